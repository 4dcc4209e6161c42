//! The hand tools that move a vertex, in every geometry that has it.

use super::change_shells;
use crate::base::ids::{Dart, FaceId};
use crate::city::patch::Patch;
use crate::geometry::distance::nearest_of;
use crate::model::Model;
use crate::repair::steps::clean_rings::clean;
use glam::DVec3;

pub(super) fn moved(model: &Model, dart: Dart, destination: impl FnOnce(DVec3) -> DVec3) -> Vec<Patch> {
    let (city, complex) = (&*model.city, &model.complex);
    let darts = complex.map.darts_of_cell(0, dart);
    let faces: Vec<FaceId> = darts.iter().map(|&dart| complex.face_of(dart)).collect();
    // The corners of one vertex may differ below the precision.
    let places: Vec<DVec3> = darts.iter().map(|&dart| complex.start(city, dart)).collect();
    let to = destination(complex.start(city, dart));
    change_shells(model, &faces, &|soup, _| {
        soup.points.iter_mut().filter(|point| places.contains(point)).for_each(|point| *point = to);
        soup.compact();
        clean(&mut soup.faces, &mut soup.steps);
    })
}

pub(super) fn welded(model: &Model, dart: Dart) -> Vec<Patch> {
    let city = &*model.city;
    let geometry = &city.geometries()[model.complex.face(model.complex.face_of(dart)).geometry as usize];
    let corners = city
        .polygons_of(geometry)
        .flat_map(|polygon| city.corners_of(polygon))
        .map(|&corner| city.point(corner));
    moved(model, dart, |from| nearest_of(corners.filter(|&corner| corner != from), from).unwrap_or(from))
}
