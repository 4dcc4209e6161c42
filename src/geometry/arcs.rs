//! Circular arcs as chains of straight edges.

use super::tolerance::is_usable;
use glam::{DQuat, DVec3};
use std::f64::consts::TAU;

/// A circle of so many edges lacks 0.05% of its area.
const EDGES_IN_A_CIRCLE: f64 = 120.0;

/// The corners along arcs through three points each, of which the last starts the next arc.
/// Two neighbours that give one arc in opposite directions get the same corners, but for rounding.
pub(crate) fn along(given: &[DVec3], is_circle: bool) -> Vec<DVec3> {
    let mut corners = Vec::from_iter(given.first().copied());
    for three in given.windows(3).step_by(2) {
        let (first, second) = (three[1] - three[0], three[2] - three[0]);
        let normal = first.cross(second);
        let to_centre = (second * first.length_squared() - first * second.length_squared()).cross(normal);
        let centre = three[0] + to_centre / (2.0 * normal.length_squared());
        for &end in three[1..].iter().chain(is_circle.then_some(&three[0])) {
            // Points on a line have no centre, and are joined straight.
            if is_usable(centre) {
                let (axis, from, to) =
                    (normal.normalize(), corners[corners.len() - 1] - centre, end - centre);
                let angle = from.cross(to).dot(axis).atan2(from.dot(to)).rem_euclid(TAU);
                let steps = (angle / TAU * EDGES_IN_A_CIRCLE).ceil();
                let turned =
                    |step: u32| centre + DQuat::from_axis_angle(axis, angle * f64::from(step) / steps) * from;
                corners.extend((1..steps as u32).map(turned));
            }
            corners.push(end);
        }
    }
    corners.extend(given.last().filter(|_| given.len().is_multiple_of(2)));
    corners
}
