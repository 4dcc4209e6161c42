//! The `+darts` member (Vitalis et al. 2019), read and written.

use crate::base::ids::{Dart, NONE, ObjectId, present};
use crate::base::text::quoted;
use crate::city::patch::Address;
use crate::city::{City, Span};
use crate::cmap::CombinatorialMap;
use crate::formats::json::{Cursor, Parsed};
use crate::formats::output::{Out, push_array, push_integer, write_items};
use crate::lcc::stored::StoredMap;
use crate::lcc::{Complex, Face};
use rayon::prelude::*;
use std::io;

/// What cityjson2lcc writes as the parent of a dart without one.
pub(crate) const NO_OBJECT: &str = "nothing";

/// Whether lccview wrote the city's darts: it declares the extension, and cityjson2lcc does not.
pub(crate) fn is_ours(city: &City) -> bool {
    city.document().is_some_and(|file| city.value(file.member("extensions"))["LCC"].is_object())
}

/// Reads a list of one-based betas, `-1` being free, into one table for each of β1 to β`dimension`.
pub(super) fn read_betas(cursor: &mut Cursor, dimension: usize) -> Parsed<Vec<Vec<u32>>> {
    let mut betas = vec![Vec::new(); dimension];
    cursor.items(|cursor| {
        let mut tables = betas.iter_mut();
        cursor.items(|cursor| {
            let (number, Some(table)) = (cursor.number()?, tables.next()) else {
                return cursor.fault("a dart has too many betas");
            };
            // What is no dart's number stays out of range, for the validity check to name.
            let is_dart = number >= 1.0 && f64::from(number as u32) == number;
            table.push(if is_dart { number as u32 - 1 } else { NONE - u32::from(number != -1.0) });
            Ok(())
        })?;
        if tables.next().is_some() { cursor.fault("a dart has too few betas") } else { Ok(()) }
    })?;
    Ok(betas)
}

pub(super) fn read_indices(cursor: &mut Cursor) -> Parsed<Vec<u32>> {
    let mut indices = Vec::new();
    cursor.items(|cursor| cursor.index().map(|index| indices.push(index))).map(|()| indices)
}

/// The map, if its axioms hold and each dart has one of `point_count` points.
pub(super) fn checked_map(
    betas: Vec<Vec<u32>>,
    points: &[u32],
    point_count: usize,
) -> Result<CombinatorialMap, String> {
    let map = CombinatorialMap::from_betas(betas);
    if points.len() != map.len() {
        return Err(format!("it has {} betas and {} vertices", map.len(), points.len()));
    }
    if let Some(dart) = points.iter().position(|&point| point as usize >= point_count) {
        return Err(format!("the vertex of dart {} does not exist", dart + 1));
    }
    map.first_defect().map_or(Ok(map), |defect| Err(defect.to_string()))
}

/// The unmeasured complex, or why the member is none. Darts without a known parent get the object `NONE`.
pub(crate) fn read(city: &City, member: Span) -> Result<Complex, String> {
    let (mut betas, mut points, mut count) = (None, Vec::new(), None);
    let (mut parents, mut slots) = (Vec::new(), Vec::new());
    let by_id = city.objects_by_id();
    let read = Cursor::new(city.text(), member.start as usize).members(|cursor, key| match key {
        "betas" => read_betas(cursor, 3).map(|read| betas = Some(read)),
        "vertices" => read_indices(cursor).map(|read| points = read),
        "count" => cursor.number().map(|read| count = Some(read)),
        "parentCityObjects" => {
            // Neighbouring darts nearly always have one parent.
            let mut last = ("\"\"", by_id.get("").copied());
            cursor.items(|cursor| {
                if cursor.text.as_bytes()[cursor.at..].starts_with(last.0.as_bytes()) {
                    cursor.at += last.0.len();
                } else {
                    let (start, id) = (cursor.at, cursor.string()?);
                    last = (&cursor.text[start..cursor.at], by_id.get(&*id).copied());
                }
                parents.push(last.1.unwrap_or(ObjectId(NONE)));
                Ok(())
            })
        }
        "semanticSurfaces" => cursor.items(|cursor| {
            let mut slot = None;
            cursor.items(|cursor| cursor.index().map(|index| _ = slot.get_or_insert(index)))?;
            slots.push(slot.unwrap_or(0));
            Ok(())
        }),
        _ => cursor.skip().map(drop),
    });
    read.map_err(|fault| fault.cause)?;
    let map = checked_map(betas.ok_or("it has no betas")?, &points, city.scopes()[0].points.range().len())?;
    if parents.len() != map.len()
        || ![0, map.len()].contains(&slots.len())
        || count.is_some_and(|n| n != map.len() as f64)
    {
        return Err(format!("its count and lists do not all agree with its {} betas", map.len()));
    }
    let owner = |dart: Dart| {
        // The geometry is a hint for finding the polygon, which then gives the semantics.
        let (object, slot) = (parents[dart], slots.get(dart.index()).copied().unwrap_or(0));
        let used = (object.0 != NONE).then(|| city.at(Address { object, slot })).flatten();
        Face {
            object,
            geometry: used.map_or(NONE, |used| used.geometry),
            surface: NONE,
            polygon: NONE,
            holed: false,
        }
    };
    Ok(StoredMap { map, points }.into_complex(city, owner))
}

pub(super) fn write_betas(out: Out, map: &CombinatorialMap) -> io::Result<()> {
    let one_based = |other: u32| present(other).map_or(-1, |other| other as i64 + 1);
    write_items(out, map.len(), b",", |dart, text| {
        push_array(text, map.betas[1..].iter().map(|beta| one_based(beta[dart])))
    })
}

/// Writes the member's value. `vertex` and `number` give the file's indices of a city point and a geometry.
pub(super) fn write(
    out: Out,
    city: &City,
    complex: &Complex,
    vertex: impl Fn(u32) -> u32 + Sync,
    number: impl Fn(usize) -> u32 + Sync,
) -> io::Result<()> {
    // What is the same for all darts of a face is formatted once.
    let per_dart = |out: Out, format: &(dyn Fn(&Face, &mut Vec<u8>) + Sync)| {
        write_items(out, complex.faces.len(), b",", |face, text| {
            let start = text.len();
            format(&complex.faces[face], text);
            let once = start..text.len();
            for _ in 1..complex.corners[face].len() {
                text.push(b',');
                text.extend_from_within(once.clone());
            }
        })
    };
    let ids: Vec<String> = city.objects().par_iter().map(|object| quoted(&object.id)).collect();
    write!(out, "{{\"count\":{},\"betas\":[", complex.map.len())?;
    write_betas(out, &complex.map)?;
    out.write_all(b"],\"parentCityObjects\":[")?;
    per_dart(out, &|face, text| text.extend_from_slice(ids[face.object].as_bytes()))?;
    out.write_all(b"],\"semanticSurfaces\":[")?;
    per_dart(out, &|face, text| {
        let geometry = present(face.geometry);
        let surface = geometry
            .zip(present(face.surface))
            .map(|(g, surface)| surface as i64 - i64::from(city.geometries()[g].surfaces.start));
        push_array(text, [geometry.map_or(0, &number).into(), surface.unwrap_or(-1)]);
    })?;
    out.write_all(b"],\"vertices\":[")?;
    write_items(out, complex.map.len(), b",", |dart, text| {
        push_integer(text, vertex(complex.corners.items[dart]))
    })?;
    out.write_all(b"]}")
}

/// For each object, the one-based number of one of its darts in each volume that it has a face in.
pub(super) fn volumes_of_objects(city: &City, complex: &Complex) -> crate::base::groups::Lists<i64> {
    let mut entries: Vec<_> = Vec::new();
    for face in complex.face_ids() {
        let entry = (complex.face(face).object, complex.volume_of(face), complex.first_dart(face));
        if entries.last().is_none_or(|last: &(_, _, _)| (last.0, last.1) != (entry.0, entry.1)) {
            entries.push(entry);
        }
    }
    entries.sort_unstable();
    entries.dedup_by_key(|entry| (entry.0, entry.1));
    crate::base::groups::Lists::by_key(
        city.objects().len(),
        entries.iter().map(|entry| (entry.0.index(), i64::from(entry.2.0) + 1)),
    )
}
