//! Near misses: vertices close to another polygon that they do not touch.

use super::report::{NearMiss, PolygonRef};
use super::shape::Shape;
use super::{Entry, Stored};
use crate::base::ids::NONE;
use crate::geometry::Flattening;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::distance::{nearest_on_segment, nearest_on_triangle};
use crate::geometry::exact::{encloses, side};
use crate::geometry::tolerance::TOLERANCE;
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

const KINDS: [&str; 3] = ["vertex", "edge", "face"];

/// Each vertex once, with the lowest kind of cell that is within `reach` metres.
pub(super) fn find(stored: &Stored, entries: &[Entry], reach: f64) -> Vec<NearMiss> {
    let bounds = |entry: &Entry| entry.shape.as_ref().map_or(Bounds::EMPTY, |shape| shape.bounds);
    let index = BoxIndex::new(&entries.iter().map(bounds).collect::<Vec<_>>());
    let mut seen = FxHashSet::default();
    let vertices = entries.iter().flat_map(|entry| {
        entry.shape.iter().flat_map(|shape| &shape.rings.items).map(move |&point| (entry, point))
    });
    let vertices: Vec<(&Entry, DVec3)> = vertices
        .filter(|(entry, point)| seen.insert((entry.layer, point.to_array().map(f64::to_bits))))
        .collect();
    let miss = |&(entry, point): &(&Entry, DVec3)| {
        let steps = 2.0 * reach / stored.grid.unit();
        let query = Bounds::of([point - steps, point + steps]);
        let mut best: Option<(usize, f64, usize)> = None;
        index.meeting(&query, |other| {
            let shape = entries[other].shape.as_ref().ok().filter(|_| entries[other].layer == entry.layer);
            let found = shape
                .and_then(|shape| nearest_cell(stored, shape, point, &query, reach))
                .map(|(kind, distance)| (kind, distance, other));
            best = [best, found].into_iter().flatten().reduce(|a, b| if b < a { b } else { a });
        });
        best.map(|(kind, distance, other)| NearMiss {
            a: PolygonRef::of(stored.city, entry),
            b: PolygonRef::of(stored.city, &entries[other]),
            near: KINDS[kind],
            distance: crate::city::tidy(distance),
            at: stored.city.reported(stored.metres(point)),
            position: stored.metres(point),
        })
    };
    vertices.par_iter().filter_map(miss).collect()
}

/// `None` if the point is on the polygon, exactly, or too far from it.
fn nearest_cell(
    stored: &Stored,
    shape: &Shape,
    point: DVec3,
    query: &Bounds,
    reach: f64,
) -> Option<(usize, f64)> {
    let (here, mut distances, mut touches) = (stored.metres(point), [f64::INFINITY; 3], false);
    shape.triangles_meeting(query, |triangle| {
        let [a, b, c] = shape.points(triangle);
        let flat = Flattening::along((b - a).cross(c - a));
        touches |= side(a, b, c, point) == 0
            && encloses(&[a, b, c].map(|p| flat.apply(p)), flat.apply(point)) != Some(false);
        let corners = [a, b, c].map(|corner| stored.metres(corner) - here);
        let mut note = |kind: usize, nearest: DVec3| distances[kind] = distances[kind].min(nearest.length());
        note(2, nearest_on_triangle(corners, DVec3::ZERO));
        for i in 0..3 {
            note(0, corners[i]);
            if triangle.sides[i] != NONE {
                note(1, nearest_on_segment(corners[i], corners[(i + 1) % 3], DVec3::ZERO));
            }
        }
    });
    // Exactly one step of the grid must count as within one step.
    distances.into_iter().enumerate().find(|entry| !touches && entry.1 <= reach + TOLERANCE.noise)
}
