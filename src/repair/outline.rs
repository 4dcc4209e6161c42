//! From directed edges back to rings and polygons.

use crate::base::groups::around;
use crate::city::body::{PointId, Polygon, Ring};
use crate::geometry::ring_normal;
use glam::DVec3;
use rustc_hash::FxHashMap;

pub(super) type Edge = (PointId, PointId);

/// An edge whichever way it runs.
pub(super) fn undirected((from, to): Edge) -> [PointId; 2] {
    [from.min(to), from.max(to)]
}

/// The edges that no other runs back along, in their order.
pub(super) fn unmatched(edges: impl Iterator<Item = Edge> + Clone) -> Vec<Edge> {
    let mut surplus: FxHashMap<[PointId; 2], i32> = FxHashMap::default();
    let sign = |(from, to): Edge| i32::from(from < to) - i32::from(from > to);
    edges.clone().for_each(|edge| *surplus.entry(undirected(edge)).or_default() += sign(edge));
    let is_left_over = |&edge: &Edge| {
        let count = surplus.entry(undirected(edge)).or_default();
        let is_left_over = *count * sign(edge) > 0;
        *count -= sign(edge) * i32::from(is_left_over);
        is_left_over
    };
    edges.filter(is_left_over).collect()
}

/// Chains edges into rings that visit no point twice.
pub(super) fn loops(edges: &[Edge]) -> Vec<Ring> {
    let mut leaving: FxHashMap<PointId, Vec<PointId>> = FxHashMap::default();
    edges.iter().rev().for_each(|&(from, to)| leaving.entry(from).or_default().push(to));
    let (mut rings, mut position_of) = (Vec::new(), FxHashMap::default());
    for &(start, _) in edges {
        let mut path = vec![start];
        position_of.insert(start, 0);
        while let Some(next) = path.last().and_then(|last| leaving.get_mut(last)?.pop()) {
            // Coming back to a point of the path closes a ring.
            match position_of.get(&next).copied().filter(|&position| path.get(position) == Some(&next)) {
                Some(position) => {
                    rings.push(path[position..].to_vec());
                    path.truncate(position + 1);
                }
                None => {
                    position_of.insert(next, path.len());
                    path.push(next);
                }
            }
        }
    }
    rings.retain(|ring| ring.len() >= 3);
    rings
}

/// The rings around some connected faces that have these edges, the largest first.
pub(super) fn rings_around(points: &[DVec3], edges: impl Iterator<Item = Edge> + Clone) -> Vec<Ring> {
    let mut rings = loops(&unmatched(edges));
    let size = |ring: usize| ring_normal(rings[ring].iter().map(|corner| points[corner])).length_squared();
    if let Some(outer) = (0..rings.len()).max_by(|&a, &b| size(a).total_cmp(&size(b))) {
        rings.swap(0, outer);
    }
    rings
}

pub(super) fn rings_of_triangles(points: &[DVec3], triangles: &[[PointId; 3]]) -> Vec<Ring> {
    rings_around(points, triangles.iter().flat_map(|triangle| around(triangle)))
}

/// The same for polygons with the same edges, and whether this one runs the way that is taken as forward.
pub(super) fn print_of(face: &Polygon) -> (Vec<[PointId; 2]>, bool) {
    let mut edges: Vec<[PointId; 2]> = face.edges().map(undirected).collect();
    edges.sort_unstable();
    let is_forward = face.edges().any(|(from, to)| Some(&[from, to]) == edges.first());
    (edges, is_forward)
}
