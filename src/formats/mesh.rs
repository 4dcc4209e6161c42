//! OFF and OBJ: polygons without topology. A face with holes is written as one ring with its bridges.

use super::output::Out;
use crate::base::error::{Error, Result};
use crate::base::ids::NONE;
use crate::base::progress::Progress;
use crate::base::text::printable;
use crate::city::{City, GeometryKind, Lod, SourceFile, tidy};
use crate::geometry::epsg::epsg_code;
use crate::geometry::tolerance::is_usable;
use crate::lcc::Complex;
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::io;
use std::path::Path;

const SYSTEM_COMMENT: &str = "# Coordinates in ";

/// The lines that hold anything, with their numbers and without comments.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    let content = text.split(ending).map(|line| {
        if line.starts_with("o ") { line } else { line.split('#').next().unwrap_or_default() }.trim()
    });
    (1..).zip(content).filter(|line| !line.1.is_empty())
}

fn point<'a>(words: &mut impl Iterator<Item = &'a str>) -> Option<DVec3> {
    let mut number = || words.next()?.parse().ok();
    Some(DVec3::new(number()?, number()?, number()?)).filter(|&point| is_usable(point))
}

/// The metres in the unit that a comment at the top names, as in `# File units = millimeters`.
fn stated_unit(text: &str, city: &mut City) -> f64 {
    const UNITS: [(&str, f64); 8] = [
        ("millimet", 0.001),
        ("mm", 0.001),
        ("centimet", 0.01),
        ("cm", 0.01),
        ("inch", 0.0254),
        ("feet", 0.3048),
        ("foot", 0.3048),
        ("yard", 0.9144),
    ];
    let comments = text.lines().take(20).filter(|line| line.starts_with('#')).map(str::to_lowercase);
    let stated = comments.into_iter().find_map(|line| {
        // The name follows the word, or comes before it as in Maya's `uses centimeters as units`.
        let (before, after) = line.split_once("unit")?;
        let before = before.strip_suffix(" as ").and_then(|words| words.rsplit(' ').next());
        let word = before.unwrap_or(after.trim_start_matches('s').trim_start_matches([' ', '=', ':']));
        Some((word.to_owned(), UNITS.iter().find(|unit| word.starts_with(unit.0))?.1))
    });
    stated.map_or(1.0, |(word, metres)| {
        city.warnings_mut().general("the file states its unit, and was brought into metres", word);
        metres
    })
}

/// Meshes have no place for a reference system, so a comment says where their metres lie.
fn write_place(out: Out, city: &City) -> io::Result<()> {
    let system = printable(city.reference_system().unwrap_or("the model's coordinates"));
    match city.frame() {
        Some(_) => {
            let [x, y, z] = city.reported(DVec3::ZERO);
            writeln!(out, "# Metres east, north and up from {x} {y} {z} in {system}")
        }
        None if city.reference_system().is_some() => writeln!(out, "{SYSTEM_COMMENT}{system}"),
        None => Ok(()),
    }
}

/// An empty city, and the file's name as an id.
pub(super) fn city_for(path: &Path, format: &'static str) -> (City, String) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    (
        City::for_file(SourceFile { path: path.to_owned(), format, ..SourceFile::default() }),
        name.split('.').next().unwrap_or_default().to_owned(),
    )
}

/// Adds polygons or lines to the last object; each has the line that it is on.
fn add_rings(city: &mut City, kind: GeometryKind, rings: &[(usize, Vec<u32>)]) {
    if rings.is_empty() {
        return;
    }
    city.add_geometry(kind, Lod::Missing, |city| {
        for (line, ring) in rings {
            if ring.iter().any(|&corner| corner as usize >= city.points().len()) {
                city.warn_about(
                    crate::base::ids::ObjectId(city.objects().len() as u32 - 1),
                    "a face refers to a vertex that does not exist and is skipped",
                    format_args!("line {line}"),
                );
            } else {
                city.add_ring(ring.iter().copied());
            }
            city.close_polygon(NONE);
        }
        city.close_shell(false);
    });
}

pub(super) fn read_off(text: String, path: &Path, _: &Progress) -> Result<City> {
    let (mut city, name) = city_for(path, "OFF");
    let (unit, mut lines) = (stated_unit(&text, &mut city), lines(&text));
    let fail = |line: usize, cause: &str| Error::file(path.display(), format!("line {line}: {cause}"));
    let mut next = |what: &str| {
        lines
            .next()
            .ok_or_else(|| fail(text.lines().count(), &format!("the file ends before all its {what}")))
    };
    let (line, header) = next("counts")?;
    let is_homogeneous = header.contains("4OFF");
    let (line, counts) = match header.split_once("OFF").map(|parts| parts.1.trim()) {
        None => (line, header),
        Some("") => next("counts")?,
        Some(counts) => (line, counts),
    };
    let mut counts = counts.split_whitespace().map(|word| word.parse::<usize>().ok());
    let (points, faces) = counts
        .next()
        .flatten()
        .zip(counts.next().flatten())
        .ok_or_else(|| fail(line, "expected the numbers of vertices and faces"))?;
    for _ in 0..points {
        let (line, text) = next("vertices")?;
        let mut words = text.split_whitespace();
        let place = point(&mut words).ok_or_else(|| fail(line, "expected three coordinates"))?;
        let weight = if is_homogeneous { words.next().and_then(|word| word.parse().ok()) } else { Some(1.0) };
        let place = weight.map(|weight: f64| place / weight * unit).filter(|&place| is_usable(place));
        city.add_point(place.ok_or_else(|| fail(line, "expected a fourth coordinate that is not zero"))?);
    }
    let mut rings = Vec::new();
    for _ in 0..faces {
        let (line, text) = next("faces")?;
        let mut numbers = text.split_whitespace().map(|word| word.parse().unwrap_or(NONE));
        let count = numbers.next().unwrap_or(NONE) as usize;
        let ring: Vec<u32> = numbers.take(count).collect();
        rings.push(if ring.len() == count {
            (line, ring)
        } else {
            return Err(fail(line, "expected a count and as many indices"));
        });
    }
    city.add_object(&name, "GenericCityObject", "");
    add_rings(&mut city, GeometryKind::MultiSurface, &rings);
    Ok(city)
}

pub(super) fn read_obj(text: String, path: &Path, _: &Progress) -> Result<City> {
    let (mut city, name) = city_for(path, "OBJ");
    let text = if text.contains('\\') { text.replace("\\\r\n", " ").replace("\\\n", " ") } else { text };
    let unit = stated_unit(&text, &mut city);
    let system = text.lines().next().and_then(|line| line.strip_prefix(SYSTEM_COMMENT));
    system
        .into_iter()
        .filter(|name| epsg_code(name).is_some())
        .for_each(|name| city.set_reference_system(name.trim()));
    // Groups stand for objects only in a file that names none.
    let naming = if lines(&text).any(|line| line.1.starts_with("o ")) { "o" } else { "g" };
    let mut objects: Vec<(&str, [Vec<_>; 2])> = vec![(&name, Default::default())];
    let (mut by_name, mut current) = (FxHashMap::default(), 0);
    for (line, text) in lines(&text) {
        let mut words = text.split_whitespace();
        match words.next().unwrap_or_default() {
            "v" => {
                let fail = || Error::file(path.display(), format!("line {line}: expected three coordinates"));
                city.add_point(point(&mut words).ok_or_else(fail)? * unit);
            }
            keyword @ ("f" | "l") => {
                let corner = |word: &str| {
                    let index: i64 = word.split('/').next()?.parse().ok()?;
                    u32::try_from(if index < 0 { index + city.points().len() as i64 } else { index - 1 }).ok()
                };
                objects[current].1[usize::from(keyword == "l")]
                    .push((line, words.map(|word| corner(word).unwrap_or(NONE)).collect()));
            }
            keyword if keyword == naming => {
                let id = text[1..].trim();
                current = *by_name.entry(id).or_insert_with(|| {
                    objects.push((id, Default::default()));
                    objects.len() - 1
                });
            }
            _ => {}
        }
    }
    for (id, [faces, lines]) in objects.iter().filter(|object| object.1.iter().any(|rings| !rings.is_empty()))
    {
        city.add_object(id, "GenericCityObject", "");
        add_rings(&mut city, GeometryKind::MultiSurface, faces);
        add_rings(&mut city, GeometryKind::MultiLineString, lines);
    }
    city.make_ids_unique();
    Ok(city)
}

/// The distinct points of the darts as text, and each dart's index among them.
fn distinct_points(city: &City, complex: &Complex) -> (Vec<String>, Vec<usize>) {
    let (mut points, mut numbers) = (Vec::new(), FxHashMap::default());
    let number = |&corner: &u32| {
        let [x, y, z] = city.point(corner).to_array().map(tidy);
        *numbers.entry([x, y, z].map(f64::to_bits)).or_insert_with(|| {
            points.push(format!("{x} {y} {z}"));
            points.len() - 1
        })
    };
    let indices = complex.corners.items.iter().map(number).collect();
    (points, indices)
}

pub(crate) fn write_off(out: Out, city: &City, complex: &Complex) -> io::Result<()> {
    let (points, indices) = distinct_points(city, complex);
    writeln!(out, "OFF\n{} {} 0", points.len(), complex.faces.len())?;
    points.iter().try_for_each(|point| writeln!(out, "{point}"))?;
    for face in complex.face_ids() {
        write!(out, "{}", complex.darts_of(face).len())?;
        complex.darts_of(face).try_for_each(|dart| write!(out, " {}", indices[dart]))?;
        writeln!(out)?;
    }
    // Not every reader of OFF expects a comment, so only local metres get one.
    city.frame().map_or(Ok(()), |_| write_place(out, city))
}

pub(crate) fn write_obj(out: Out, city: &City, complex: &Complex) -> io::Result<()> {
    let (points, indices) = distinct_points(city, complex);
    write_place(out, city)?;
    points.iter().try_for_each(|point| writeln!(out, "v {point}"))?;
    for (object, faces) in
        city.objects().iter().zip(complex.faces_by_object(city).iter()).filter(|entry| !entry.1.is_empty())
    {
        // A backslash at the end would join the next line to the name.
        let name = printable(&object.id);
        writeln!(out, "o {name}{}", if name.ends_with('\\') || name.trim().is_empty() { "_" } else { "" })?;
        for &face in faces {
            out.write_all(b"f")?;
            complex.darts_of(face).try_for_each(|dart| write!(out, " {}", indices[dart] + 1))?;
            writeln!(out)?;
        }
    }
    Ok(())
}
