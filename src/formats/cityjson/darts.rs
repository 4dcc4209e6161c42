//! The `+darts` member (Vitalis et al. 2019), read and written.

use crate::base::ids::{Dart, NONE, ObjectId, present};
use crate::base::text::quoted;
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
    let (mut parents, mut surfaces) = (Vec::new(), Vec::new());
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
            let (mut pair, mut at) = ([NONE; 3], 0..);
            cursor.items(|cursor| cursor.index().map(|index| pair[at.next().unwrap_or(2).min(2)] = index))?;
            surfaces.push([pair[0], pair[1]]);
            Ok(())
        }),
        _ => cursor.skip().map(drop),
    });
    read.map_err(|fault| fault.cause)?;
    let map = checked_map(betas.ok_or("it has no betas")?, &points, city.scopes()[0].points.range().len())?;
    if parents.len() != map.len()
        || ![0, map.len()].contains(&surfaces.len())
        || count.is_some_and(|n| n != map.len() as f64)
    {
        return Err(format!("its count and lists do not all agree with its {} betas", map.len()));
    }
    let owner = |dart: Dart| {
        let (object, [number, surface]) =
            (parents[dart], surfaces.get(dart.index()).copied().unwrap_or([0, NONE]));
        let own = city.objects().get(object.index()).map_or_else(Span::default, |object| object.geometries);
        let found = city.geometries()[own.range()].binary_search_by_key(&number, |geometry| geometry.number);
        let geometry = found.map_or(NONE, |position| own.start + position as u32);
        let all =
            present(geometry).map_or_else(Span::default, |geometry| city.geometries()[geometry].surfaces);
        let surface =
            Some(all.start.saturating_add(surface)).filter(|&surface| surface < all.end).unwrap_or(NONE);
        Face { object, geometry, surface, polygon: NONE, holed: false }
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
