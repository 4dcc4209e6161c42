//! The colours, and their assignment so that neighbours differ.

use super::Scene;
use crate::base::groups::{Lists, mix};
use crate::base::ids::FaceId;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::tolerance::TOLERANCE;
use rayon::prelude::*;
use std::cell::Cell;

/// In sRGB.
pub(crate) type Rgb = [u8; 3];

pub(crate) const fn rgb(hex: u32) -> Rgb {
    [(hex >> 16) as u8, (hex >> 8) as u8, hex as u8]
}

/// For things that only need telling apart. They differ in hue, since shading changes lightness,
/// and leave yellow to the selection.
pub(crate) const DISTINCT: [Rgb; 12] = [
    rgb(0x4f8fdd),
    rgb(0xf28e3c),
    rgb(0x5cb85c),
    rgb(0xe0595b),
    rgb(0xa57bd9),
    rgb(0x8490a3),
    rgb(0x3fc1c0),
    rgb(0xf097c8),
    rgb(0xa47a55),
    rgb(0xb3d765),
    rgb(0xa9cdf2),
    rgb(0xc04d9a),
];

/// Okabe and Ito's set, then some of Paul Tol's: safe for colour-blind readers.
pub(crate) const SAFE: [Rgb; 10] = [
    rgb(0x56b4e9),
    rgb(0xe69f00),
    rgb(0x009e73),
    rgb(0xd55e00),
    rgb(0xcc79a7),
    rgb(0xf0e442),
    rgb(0x0072b2),
    rgb(0x882255),
    rgb(0x999933),
    rgb(0x332288),
];

pub(crate) const NEUTRAL: Rgb = rgb(0xd3d5d9);
pub(crate) const UNKNOWN: Rgb = rgb(0x9a9ea6);

/// Viridis, from 0 to 1.
pub(crate) fn ramp(share: f64) -> Rgb {
    let stops = [0x440154, 0x414487, 0x2a788e, 0x22a884, 0x7ad151, 0xfde725].map(rgb);
    let place = share.clamp(0.0, 1.0) * 5.0;
    let below = (place as usize).min(4);
    [0, 1, 2].map(|i| {
        (f64::from(stops[below][i]) * (1.0 + below as f64 - place)
            + f64::from(stops[below + 1][i]) * (place - below as f64))
            .round() as u8
    })
}

fn hash_of(name: &str) -> u64 {
    name.bytes().fold(0, |hash, byte| mix(hash ^ u64::from(byte)))
}

/// Every semantic type of CityJSON 2.0 has its own colour; an extension's type gets one by its name.
pub(crate) fn semantic(name: &str) -> Rgb {
    rgb(match name {
        "RoofSurface" => 0xd8372d,
        "WallSurface" => 0xf6f4ef,
        "GroundSurface" => 0x6b6f76,
        "ClosureSurface" => 0xc9a8e0,
        "OuterCeilingSurface" => 0xe3b778,
        "OuterFloorSurface" => 0xb98a5e,
        "Window" => 0x6db7e8,
        "Door" => 0x7d4a22,
        "InteriorWallSurface" => 0xeadfb4,
        "CeilingSurface" => 0xf2c6c2,
        "FloorSurface" => 0xa8935a,
        "WaterSurface" => 0x3f8fd6,
        "WaterGroundSurface" => 0x27496d,
        "WaterClosureSurface" => 0x8fdde0,
        "TrafficArea" => 0x4b4f57,
        "AuxiliaryTrafficArea" => 0x8db36b,
        "TransportationMarking" => 0xf5e04a,
        "TransportationHole" => 0x22252a,
        _ => return DISTINCT[(hash_of(name) % DISTINCT.len() as u64) as usize],
    })
}

/// Places in [`DISTINCT`] for volumes, objects and components. They follow from ids and geometry alone.
pub(super) fn shades(scene: &Scene) -> [Vec<u8>; 3] {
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
    scene: &Scene,
    bounds: &[Bounds],
    group_of: impl Fn(FaceId) -> u32,
    seed: impl Fn(usize) -> u64,
) -> Vec<u8> {
    const MOST_NEIGHBOURS: u32 = 200;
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
        let (mut clashes, seen, query) =
            ([0; 256], Cell::new(0), bounds[group].grown(TOLERANCE.neighbouring));
        sewn[group].iter().for_each(|&other| clashes[usize::from(shades[other as usize])] |= 1 << 16);
        index.passing(
            |node| seen.get() < MOST_NEIGHBOURS && node.meets(&query),
            |other| {
                seen.set(seen.get() + 1);
                clashes[usize::from(shades[other])] += 1;
            },
        );
        let first = (seed(group) % DISTINCT.len() as u64) as usize;
        let choices = (0..DISTINCT.len()).map(|step| (first + 5 * step) % DISTINCT.len());
        shades[group] = choices.min_by_key(|&shade| clashes[shade]).unwrap_or(first) as u8;
    }
    shades.into_iter().map(|shade| shade % DISTINCT.len() as u8).collect()
}
