//! Reconstruction as cityjson2lcc does it, which gives Table 1 of Vitalis et al. (2019).

use super::Complex;
use super::cycles::{Cycles, ONE_POINT, distinct_points};
use super::sew_faces::link_reversed;
use super::weld::Weld;
use crate::base::error::Result;
use crate::base::groups::around;
use crate::base::ids::NONE;
use crate::base::progress::Progress;
use crate::city::choice::{Choice, Used};
use crate::city::{City, GeometryKind};
use crate::cmap::CombinatorialMap;
use rustc_hash::FxHashMap;

pub(super) fn reconstruct(
    city: &City,
    choice: &Choice,
    weld: &Weld,
    per_object: bool,
    progress: &Progress,
) -> Result<Complex> {
    progress.stage("Making faces", choice.geometries.len())?;
    let mut geometries = choice.geometries.clone();
    geometries.sort_by_key(|used| city.id(used.object));
    let mut cycles = Cycles::default();
    for used in geometries {
        progress.advance(1)?;
        add_geometry(&mut cycles, city, used, weld);
    }

    progress.stage("Sewing edges", cycles.faces.len())?;
    let darts = cycles.corners.items.len();
    let (mut beta1, mut beta2, mut beta3) = (Vec::new(), vec![NONE; darts], vec![NONE; darts]);
    let (mut waiting_edges, mut waiting_faces) = (FxHashMap::default(), FxHashMap::default());
    for (face, corners) in cycles.corners.iter().enumerate() {
        progress.advance(1)?;
        let scope = if per_object { cycles.faces[face].object.0 } else { NONE };
        let places: Vec<u32> = corners.iter().map(|&corner| weld.place(corner)).collect();
        let own = cycles.corners.range(face);
        for (dart, (from, to)) in own.clone().zip(around(&places)) {
            beta1.push(if dart + 1 == own.end { own.start } else { dart + 1 } as u32);
            match waiting_edges.remove(&(scope, to, from)) {
                Some(other) => (beta2[dart], beta2[other]) = (other as u32, dart as u32),
                None => drop(waiting_edges.insert((scope, from, to), dart)),
            }
        }
        let mut reversed = places.clone();
        reversed[1..].reverse();
        match waiting_faces.remove(&reversed) {
            Some(other) => link_reversed(&mut beta3, &cycles.corners, face, other, 0),
            None if places.len() > 2 => drop(waiting_faces.insert(places, face)),
            None => {}
        }
    }
    Ok(Complex::unmeasured(CombinatorialMap::from_betas(vec![beta1, beta2, beta3]), cycles))
}

/// Whether these rules read the geometry at all.
pub(crate) fn reads(geometry: &crate::city::Geometry) -> bool {
    use GeometryKind::{CompositeSurface, MultiSurface, Solid};
    !geometry.instanced && matches!(geometry.kind, Solid | MultiSurface | CompositeSurface)
}

fn add_geometry(cycles: &mut Cycles, city: &City, used: Used, weld: &Weld) {
    let geometry = city.geometry(used);
    if !reads(geometry) {
        let cause = "the published rules skip all but Solid, MultiSurface and CompositeSurface";
        cycles.warnings.object(city.id(used.object), cause, format_args!("geometry {}", geometry.number));
        return;
    }
    let mut ring = Vec::new();
    for polygon in city.polygons_of(geometry) {
        let Some(outer) = city.rings_of(polygon).next().filter(|outer| outer.len() >= 3) else { continue };
        distinct_points(outer, weld, &mut ring);
        if ring.len() < 2 {
            cycles.warn(city, used, polygon, ONE_POINT);
            continue;
        }
        for piece in ring.chunk_by(|_, &next| weld.place(next) != weld.place(ring[0])) {
            cycles.corners.items.extend_from_slice(piece);
            cycles.close_face(city, used, polygon, false);
        }
    }
}
