//! The `+lccComplex` member: a map of four or more dimensions with its points.

use super::darts::{checked_map, read_betas, read_indices, write_betas};
use crate::base::ids::{NONE, present};
use crate::city::{City, Names, Span, tidy};
use crate::formats::json::{Cursor, members_of};
use crate::formats::output::{Out, push_integer, write_items};
use crate::geometry::tolerance::is_usable;
use crate::lcc::higher::{HigherComplex, Owner, Shape};
use glam::DVec3;
use serde::de::DeserializeOwned;
use serde_json::json;
use std::io::{self, Write};

const VERSION: u64 = 1;

/// Each further axis multiplies the darts by eight or more.
pub(crate) const MOST_AXES: usize = 3;

pub(crate) fn read(city: &City, member: Span) -> Result<HigherComplex, String> {
    let members = members_of(city.text(), member);
    let find = |name: &str| {
        members
            .iter()
            .find(|member| member.0 == name)
            .map(|member| member.1)
            .ok_or(format!("it lacks `{name}`"))
    };
    fn parsed<T: DeserializeOwned>(city: &City, span: Result<Span, String>) -> Result<T, String> {
        serde_json::from_str(city.json(span?)).map_err(|error| error.to_string())
    }
    let version: u64 = parsed(city, find("version"))?;
    if version > VERSION {
        return Err(format!("its version {version} needs a newer lccview"));
    }
    let (shape, axes): (Shape, Vec<String>) = (parsed(city, find("shape"))?, parsed(city, find("axes"))?);
    if !(1..=if shape == Shape::Versions { 1 } else { MOST_AXES }).contains(&axes.len()) {
        return Err(format!("it has {} extra axes", axes.len()));
    }
    let dimension = 3 + axes.len();
    let cursor = |name: &str| find(name).map(|span| Cursor::new(city.text(), span.start as usize));
    let indices =
        |name: &str| read_indices(&mut cursor(name)?).map_err(|fault| format!("`{name}`: {}", fault.cause));
    let mut coordinates = Vec::new();
    let read = cursor("points")?.items(|cursor| {
        let start = coordinates.len();
        cursor.items(|cursor| cursor.number().map(|number| coordinates.push(number)))?;
        let point = &mut coordinates[start..];
        if point.len() != dimension
            || !point.iter().all(|number| number.is_finite())
            || !is_usable(DVec3::from_slice(point))
        {
            return cursor.fault("a point lacks a number for an axis");
        }
        if let Some(frame) = city.frame() {
            frame.metres_from_file(DVec3::from_slice(point)).write_to_slice(point);
        }
        Ok(())
    });
    read.map_err(|fault| fault.cause)?;
    let dart_points = indices("vertices")?;
    let betas = read_betas(&mut cursor("betas")?, dimension).map_err(|fault| fault.cause)?;
    let map = checked_map(betas, &dart_points, coordinates.len() / dimension)?;

    let by_id = city.objects_by_id();
    let objects: Vec<_> = parsed::<Vec<String>>(city, find("objects"))?
        .iter()
        .map(|id| by_id.get(id.as_str()).copied())
        .collect();
    let mut surfaces = Names::default();
    let types: Vec<u32> =
        parsed::<Vec<String>>(city, find("surfaceTypes"))?.iter().map(|name| surfaces.number(name)).collect();
    let owner = |(object, surface): (u32, u32)| {
        Some(Owner {
            object: (*objects.get(object as usize)?)?,
            surface: types.get(surface as usize).copied().unwrap_or(NONE),
        })
    };
    let owners: Option<Vec<Owner>> =
        indices("parentCityObjects")?.into_iter().zip(indices("semanticSurfaces")?).map(owner).collect();
    let owners =
        owners.filter(|owners| owners.len() == map.len()).ok_or("not every dart has a city object")?;
    Ok(HigherComplex { shape, axes, map, coordinates, dart_points, owners, surfaces })
}

/// Writes the member's value. `real` gives a point as the file has it.
pub(super) fn write(
    out: Out,
    city: &City,
    complex: &HigherComplex,
    real: impl Fn(DVec3) -> DVec3 + Sync,
) -> io::Result<()> {
    let (dimension, darts) = (complex.map.dimension(), complex.map.len());
    let ids: Vec<&str> = city.objects().iter().map(|object| &*object.id).collect();
    let head = json!({"version": VERSION, "shape": complex.shape, "axes": complex.axes, "objects": ids, "surfaceTypes": complex.surfaces.list});
    write!(out, "{},\"points\":[", head.to_string().trim_end_matches('}'))?;
    write_items(out, complex.coordinates.len() / dimension, b",", |point, text| {
        let point = &complex.coordinates[point * dimension..][..dimension];
        let numbers =
            real(DVec3::from_slice(point)).to_array().map(tidy).into_iter().chain(point[3..].iter().copied());
        for (axis, number) in numbers.enumerate() {
            let _ = write!(text, "{}{number}", if axis == 0 { '[' } else { ',' });
        }
        text.push(b']');
    })?;
    out.write_all(b"],\"betas\":[")?;
    write_betas(out, &complex.map)?;
    let lists: [(&str, &(dyn Fn(usize) -> u32 + Sync)); 3] = [
        ("vertices", &|dart| complex.dart_points[dart]),
        ("parentCityObjects", &|dart| complex.owners[dart].object.0),
        ("semanticSurfaces", &|dart| complex.owners[dart].surface),
    ];
    for (name, entry) in lists {
        write!(out, "],\"{name}\":[")?;
        write_items(out, darts, b",", |dart, text| {
            push_integer(text, present(entry(dart)).map_or(-1, |index| index as i64))
        })?;
    }
    out.write_all(b"]}")
}
