//! New points where two edges pass each other within reach.

use super::Net;
use crate::geometry::bvh::meeting_pairs;
use glam::DVec3;

/// With more crossings than this for each edge, the faces are a scribble, and get no more.
const MOST_PER_WIRE: usize = 4;

impl Net<'_> {
    /// Whether there are any.
    pub(super) fn add_crossings(&mut self) -> bool {
        let (wires, mut found) = (self.wires(), Vec::new());
        meeting_pairs(&self.boxes_of(&wires), |first, second| {
            let (first, second) = (&wires[first], &wires[second]);
            let are_apart = !first.ends.iter().any(|end| second.ends.contains(end));
            if let Some(reach) = first
                .owners
                .reach_to(second.owners)
                .filter(|_| are_apart && found.len() < MOST_PER_WIRE * wires.len())
            {
                found.extend(
                    crossing(self.ends_of(first), self.ends_of(second), reach)
                        .map(|at| (at, reach, [first.ends, second.ends])),
                );
            }
        });
        for (at, reach, pair) in found {
            let point = self.add_point(at, reach);
            self.crossings.extend(pair.map(|[from, to]| [point, from, to]));
        }
        !self.crossings.is_empty()
    }
}

fn crossing([a, b]: [DVec3; 2], [c, d]: [DVec3; 2], reach: f64) -> Option<DVec3> {
    let (first, second) = (b - a, d - c);
    let across = first.cross(second);
    let share_of = |other: DVec3| (c - a).cross(other).dot(across) / across.length_squared();
    let (on_first, on_second) = (share_of(second), share_of(first));
    let (here, there) = (a + first * on_first, c + second * on_second);
    let are_inside = [on_first, on_second].iter().all(|&share| share > 0.0 && share < 1.0);
    // An upright edge stays upright, so that its walls stay planar.
    let place = || match [first, second].map(|run| run.truncate() == glam::DVec2::ZERO) {
        [true, _] => here,
        [_, true] => there,
        _ => here.midpoint(there),
    };
    (are_inside && here.distance(there) <= reach).then(place)
}
