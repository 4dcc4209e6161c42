//! Merging two volumes across the faces that they share.

use super::{Chosen, chosen_polygons};
use crate::base::ids::{FaceId, VolumeId};
use crate::city::body::{Body, Shell};
use crate::city::patch::Patch;
use crate::model::Model;

/// The first takes in the second, whose faces keep their semantics and looks. No patches if they share no face.
pub(super) fn merged(model: &Model, [first, second]: [VolumeId; 2]) -> Result<Vec<Patch>, &'static str> {
    let complex = &model.complex;
    let faces_of = |own: VolumeId, other: VolumeId| -> (Vec<FaceId>, Vec<FaceId>) {
        let is_shared =
            |&face: &FaceId| complex.other_side(face).is_some_and(|twin| complex.volume_of(twin) == other);
        complex.face_ids().filter(|&face| complex.volume_of(face) == own).partition(is_shared)
    };
    let ((walls, _), (other_walls, taken)) = (faces_of(first, second), faces_of(second, first));
    let Some((address, host)) = chosen_polygons(model, walls.first().copied()).pop_first() else {
        return Ok(Vec::new());
    };
    let mut additions = Vec::new();
    for Chosen { body, is_chosen } in chosen_polygons(model, taken.iter().copied()).into_values() {
        if body.shells.iter().any(|shell| shell.is_cavity) {
            return Err("The second volume's geometry has a cavity, which cannot move with it.");
        }
        let polygons = body
            .polygons()
            .zip(is_chosen.concat())
            .filter(|entry| entry.1)
            .map(|entry| entry.0.clone())
            .collect();
        additions.push(Body { shells: vec![Shell { polygons, is_cavity: false }], ..body });
    }

    let mut changed = chosen_polygons(model, [walls, other_walls, taken].concat());
    for Chosen { body, is_chosen } in changed.values_mut() {
        body.polygons_mut()
            .zip(is_chosen.concat())
            .filter(|entry| entry.1)
            .for_each(|entry| entry.0.rings.clear());
    }
    if let Some((chosen, shell)) =
        changed.get_mut(&address).zip(host.is_chosen.iter().position(|own| own.contains(&true)))
    {
        additions.iter().for_each(|addition| chosen.body.absorb(shell, addition));
    }
    Ok(changed.into_iter().map(|(address, chosen)| Patch::set(address, chosen.body)).collect())
}
