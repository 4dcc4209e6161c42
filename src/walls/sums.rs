//! Adding up the faces and contacts of each feature.

use super::{Areas, Contact};
use crate::base::groups::Lists;
use crate::base::ids::{FaceId, ObjectId, VolumeId};
use crate::geometry::slope::Slope;
use crate::lcc::VolumeKind;
use crate::model::Model;
use rayon::prelude::*;
use std::collections::BTreeMap;

#[derive(Clone, Debug)]
pub(crate) struct Sums {
    pub feature: ObjectId,
    /// `None` unless all its solids are closed.
    pub volume: Option<f64>,
    pub areas: Areas,
    /// The features that it touches, with the area of all contacts, largest first.
    pub neighbours: Vec<(ObjectId, f64)>,
}

pub(super) fn of_features(model: &Model, feature_of: &[ObjectId], contacts: &[Contact]) -> Vec<Sums> {
    let (city, complex) = (&*model.city, &model.complex);
    let feature = |face: FaceId| feature_of[complex.face(face).object];
    let outer = complex.face_ids().filter(|&face| !city.is_interior(complex.face(face).object));
    let faces = Lists::by_key(feature_of.len(), outer.map(|face| (feature(face).index(), face)));
    // Each contact is listed under both sides, with the feature's own face first.
    let sides = contacts.iter().flat_map(|&Contact { faces: [a, b], area, .. }| [(a, b, area), (b, a, area)]);
    let sides = Lists::by_key(feature_of.len(), sides.map(|side| (feature(side.0).index(), side)));

    let sums = |head: ObjectId| {
        let (mut areas, mut neighbours) = (Areas::default(), BTreeMap::new());
        faces[head].iter().for_each(|&face| *areas.of_mut(slope(model, face)) += complex.face_area[face]);
        for &(own, other, area) in &sides[head] {
            let slope = slope(model, own);
            let wall_area = if slope == Slope::Wall { area } else { 0.0 };
            if feature(other) == head {
                *areas.of_mut(slope) -= area;
                areas.inner_wall_area += wall_area / 2.0;
            } else {
                areas.shared_wall_area += wall_area;
                *neighbours.entry(feature(other)).or_insert(0.0) += area;
            }
        }
        let mut neighbours: Vec<(ObjectId, f64)> = neighbours.into_iter().collect();
        neighbours.sort_by(|a, b| b.1.total_cmp(&a.1));
        Sums { feature: head, volume: volume(model, &faces[head]), areas, neighbours }
    };
    let heads: Vec<ObjectId> = city.object_ids().filter(|head| !faces[head].is_empty()).collect();
    heads.into_par_iter().map(sums).collect()
}

fn slope(model: &Model, face: FaceId) -> Slope {
    let by_semantics =
        model.city.surface_type(model.complex.face(face).surface).and_then(Slope::of_semantic_type);
    by_semantics.unwrap_or_else(|| Slope::of(model.complex.normal(&model.city, face)))
}

/// Surfaces beside solids, such as eaves, have no say. Without solids, the surfaces must close by themselves.
fn volume(model: &Model, faces: &[FaceId]) -> Option<f64> {
    let complex = &model.complex;
    let is_of_solid = |face: FaceId| {
        model
            .city
            .geometries()
            .get(complex.face(face).geometry as usize)
            .is_some_and(|geometry| geometry.kind.has_solids())
    };
    let has_solids = faces.iter().any(|&face| is_of_solid(face));
    let mut volumes: Vec<VolumeId> = faces
        .iter()
        .filter(|&&face| !has_solids || is_of_solid(face))
        .map(|&face| complex.volume_of(face))
        .collect();
    volumes.sort_unstable();
    let enclosed = |own: &[VolumeId]| match complex.volume(own[0]) {
        volume if volume.kind == VolumeKind::ZeroArea => Some(0.0),
        volume => (volume.kind == VolumeKind::Closed && volume.faces as usize == own.len())
            .then_some(volume.enclosed),
    };
    // A building that is inside out is as large as it would be the right way round.
    volumes.chunk_by(|a, b| a == b).map(enclosed).sum::<Option<f64>>().map(f64::abs)
}
