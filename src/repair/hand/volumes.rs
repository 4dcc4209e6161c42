//! Merging two volumes across the faces that they share.

use super::{Chosen, chosen_polygons};
use crate::base::ids::{FaceId, ObjectId, VolumeId};
use crate::city::City;
use crate::city::body::{Body, Shell};
use crate::city::patch::{Address, Content, Patch};
use crate::model::Model;
use std::collections::{BTreeMap, BTreeSet};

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
    let mut patches =
        Vec::from_iter(changed.into_iter().map(|(address, chosen)| Patch::set(address, chosen.body)));
    let emptied = patches.iter().filter_map(|patch| match patch {
        Patch::Geometry(address, Content::Removed) => Some(*address),
        _ => None,
    });
    patches.extend(other_lods_handed_over(&model.city, &Vec::from_iter(emptied), address.object));
    Ok(patches)
}

/// An object that has lost all it had at one LoD would show at another, in the same place as the host.
/// So its other geometries go to the host, and those of a parent without other children to the host's parent.
fn other_lods_handed_over(city: &City, emptied: &[Address], host: ObjectId) -> Vec<Patch> {
    let left_in = |object: ObjectId| {
        city.all_of(object).filter(move |&used| {
            city.geometry(used).kind.has_polygons() && !emptied.contains(&city.address_of(used))
        })
    };
    let has_lost_a_lod = |&object: &ObjectId| {
        let lost = emptied.iter().filter(|address| address.object == object);
        lost.filter_map(|&address| city.at(address))
            .any(|gone| left_in(object).all(|used| city.geometry(used).lod != city.geometry(gone).lod))
    };
    let objects = BTreeSet::from_iter(emptied.iter().map(|address| address.object));
    let givers = Vec::from_iter(objects.into_iter().filter(|&object| object != host).filter(has_lost_a_lod));

    let mut heirs = BTreeMap::from_iter(givers.iter().map(|&giver| (giver, host)));
    let host_head = city.feature_of_objects()[host];
    for feature in city.features().iter().filter(|feature| feature.len() > 1 && feature[0] != host_head) {
        if feature[1..].iter().all(|part| givers.contains(part)) {
            heirs.entry(feature[0]).or_insert(host_head);
        }
    }

    let (mut patches, mut free) = (Vec::new(), BTreeMap::new());
    for (giver, heir) in heirs {
        let places = free.entry(heir).or_insert_with(|| city.free_addresses(heir));
        for (used, place) in left_in(giver).zip(places) {
            patches.push(Patch::set(place, city.body(used).into_owned()));
            patches.push(Patch::Geometry(city.address_of(used), Content::Removed));
        }
    }
    patches
}
