//! How deep two overlapping solids reach into each other, by looking for a point that is deep in both.
//!
//! The points tried lie a given depth behind the triangles where the two meet. Each is verified, so an
//! overlap is never overstated.

use super::relation::{Solid, encloses};
use crate::geometry::distance::nearest_on_triangle;
use crate::geometry::meeting::{Triangle, crossing_line};
use glam::DVec3;
use std::ops::ControlFlow;

/// A point just at the depth would fail by rounding.
const SURPLUS: f64 = 1.001;

fn normal([a, b, c]: Triangle) -> DVec3 {
    (b - a).cross(c - a).normalize_or_zero()
}

/// Whether some point lies at least `depth` metres inside both.
pub(super) fn reaches(solids: [&Solid; 2], depth: f64) -> bool {
    let triangles = solids.map(|solid| Vec::from_iter(solid.facets().map(|facet| facet.in_metres())));
    let is_deep = |point: DVec3| {
        let is_clear = |triangle: &Triangle| nearest_on_triangle(*triangle, point).distance(point) >= depth;
        triangles.iter().all(|own| encloses(own.iter().copied(), point) == Some(true))
            && triangles.iter().flatten().all(is_clear)
    };
    let behind_centre =
        |&triangle: &Triangle| triangle.iter().sum::<DVec3>() / 3.0 - normal(triangle) * depth * SURPLUS;
    let mut is_found = triangles.iter().flatten().map(behind_centre).any(is_deep);
    solids[0].near_facets(solids[1], 0.0, |facets| {
        let [first, second] = facets.map(|facet| facet.in_metres());
        let ([from, to], [n, m]) = (crossing_line(first, second), [first, second].map(normal));
        // The step that goes equally far behind both planes; faces that lie back to back have none.
        let step = -(n + m) / (1.0 + n.dot(m)) * depth * SURPLUS;
        is_found = is_found || (step.is_finite() && is_deep(from.midpoint(to) + step));
        if is_found { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    is_found
}
