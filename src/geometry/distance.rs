//! Nearest points on segments and triangles.

use glam::DVec3;

/// How far along the segment its point nearest to `point` lies, from 0 to 1.
pub(crate) fn share_along(a: DVec3, b: DVec3, point: DVec3) -> f64 {
    let length = a.distance_squared(b);
    if length > 0.0 { ((point - a).dot(b - a) / length).clamp(0.0, 1.0) } else { 0.0 }
}

pub(crate) fn nearest_on_segment(a: DVec3, b: DVec3, point: DVec3) -> DVec3 {
    a + (b - a) * share_along(a, b, point)
}

pub(crate) fn nearest_on_triangle([a, b, c]: [DVec3; 3], point: DVec3) -> DVec3 {
    let normal = (b - a).cross(c - a);
    let edges = [(a, b), (b, c), (c, a)];
    if edges.iter().all(|&(from, to)| (to - from).cross(point - from).dot(normal) > 0.0) {
        return point - (point - a).project_onto(normal);
    }
    nearest_of(edges.map(|(from, to)| nearest_on_segment(from, to, point)), point).unwrap_or(a)
}

pub(crate) fn nearest_of(candidates: impl IntoIterator<Item = DVec3>, point: DVec3) -> Option<DVec3> {
    candidates.into_iter().min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point)))
}
