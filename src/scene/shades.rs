//! Assigning colours so that neighbours differ.

use super::elements::Elements;
use super::palette::{DISTINCT, hash_of};
use crate::base::groups::{Lists, mix};
use crate::base::ids::FaceId;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::tolerance::TOLERANCE;
use rayon::prelude::*;

/// Places in [`DISTINCT`] for volumes, objects and components. They follow from ids and geometry alone.
pub(super) fn of(scene: &Elements) -> [Vec<u8>; 3] {
    let (city, complex) = (scene.city(), scene.complex());
    let components = Lists::by_key(
        scene.volume_component.iter().max().map_or(0, |&last| last as usize + 1),
        scene.volume_component.iter().map(|&c| c as usize).zip(0_usize..),
    );
    let volume_seed =
        |volume: usize| hash_of(city.id(complex.face(complex.volumes[volume].first_face).object));
    let of_volumes = || {
        assign(
            scene,
            &scene.volume_bounds,
            |face| complex.volume_of(face).0,
            |volume| mix(volume_seed(volume)),
        )
    };
    let of_objects = || {
        let bounds = |object: usize| {
            Bounds::of(scene.object_elements[object].iter().flat_map(|&element| scene.points_of(element)))
        };
        let bounds: Vec<Bounds> = (0..city.objects().len()).into_par_iter().map(bounds).collect();
        assign(
            scene,
            &bounds,
            |face| complex.face(face).object.0,
            |object| hash_of(&city.objects()[object].id),
        )
    };
    let of_components = || {
        let bounds: Vec<Bounds> = components
            .iter()
            .map(|volumes| volumes.iter().map(|&v| scene.volume_bounds[v]).fold(Bounds::EMPTY, Bounds::union))
            .collect();
        assign(
            scene,
            &bounds,
            |face| scene.volume_component[complex.volume_of(face)],
            |component| volume_seed(components[component][0]),
        )
    };
    let (volumes, (objects, components)) = rayon::join(of_volumes, || rayon::join(of_objects, of_components));
    [volumes, objects, components]
}

/// Greedy colouring, the largest first. Being sewn to a neighbour outweighs any number of touching boxes.
fn assign(
    scene: &Elements,
    bounds: &[Bounds],
    group_of: impl Fn(FaceId) -> u32,
    seed: impl Fn(usize) -> u64,
) -> Vec<u8> {
    const MOST_NEIGHBOURS: usize = 200;
    let complex = scene.complex();
    let mut sewn = Vec::new();
    for face in complex.face_ids() {
        let (own, merged) = (group_of(face), scene.volume_objects[complex.volume_of(face)].len() > 1);
        let across = complex.darts_of(face).take_while(|_| merged).filter_map(|dart| complex.across(dart));
        sewn.extend(
            across
                .chain(complex.other_side(face))
                .map(&group_of)
                .filter(|&other| other != own)
                .map(|other| (own as usize, other)),
        );
    }
    let sewn = Lists::by_key(bounds.len(), sewn.into_iter());
    let index = BoxIndex::new(bounds);
    let mut order: Vec<usize> = (0..bounds.len()).filter(|&group| !bounds[group].is_empty()).collect();
    // By powers of two, so that most keep the file's order, which is kind to the cache.
    order.sort_by_cached_key(|&group| {
        std::cmp::Reverse((bounds[group].size().element_sum().max(32.0) as u64).ilog2())
    });
    let mut shades = vec![u8::MAX; bounds.len()];
    for group in order {
        let (mut clashes, query) = ([0; 256], bounds[group].grown(TOLERANCE.neighbouring));
        sewn[group].iter().for_each(|&other| clashes[usize::from(shades[other as usize])] |= 1 << 16);
        index.meeting_some(&query, MOST_NEIGHBOURS, |other| clashes[usize::from(shades[other])] += 1);
        let first = (seed(group) % DISTINCT.len() as u64) as usize;
        let choices = (0..DISTINCT.len()).map(|step| (first + 5 * step) % DISTINCT.len());
        shades[group] = choices.min_by_key(|&shade| clashes[shade]).unwrap_or(first) as u8;
    }
    shades.into_iter().map(|shade| shade % DISTINCT.len() as u8).collect()
}
