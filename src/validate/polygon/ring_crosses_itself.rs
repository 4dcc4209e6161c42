//! 104: a ring crosses or touches itself, or has collapsed to a line.

use super::view::{Touch, View, lean, ring_name};
use crate::finding::Code;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::meeting_pairs;
use crate::geometry::tolerance::TOLERANCE;
use crate::validate::defect::Defect;
use glam::DVec2;

/// How two edges meet.
enum Meeting {
    /// In one point, which is this of their four ends.
    AtEnd(usize),
    Otherwise,
}

/// An edge, by the positions of its ends among all corners.
#[derive(Clone, Copy)]
struct Edge {
    ring: usize,
    ends: [usize; 2],
}

pub(super) fn collapsed(view: &View, ring: usize) -> Defect {
    view.defect(
        Code::RingCrossesItself,
        vec![view.outline(ring)],
        format!("All corners of {} lie on one line.", ring_name(ring)),
    )
}

/// The one pass over all pairs of edges also gives the places where different rings meet.
pub(super) fn check(view: &View) -> Result<Vec<Touch>, Defect> {
    let flat = view.flat();
    if flat.len() == 1 && is_small_and_convex(&flat.items) {
        return Ok(Vec::new());
    }
    if let Some(ring) = flat
        .iter()
        .position(|ring| ring[0] != ring[1] && ring.iter().all(|&point| lean(ring[0], ring[1], point) == 0))
    {
        return Err(collapsed(view, ring));
    }
    let of_ring = |ring: usize| {
        let own = flat.range(ring);
        own.clone().map(move |from| Edge {
            ring,
            ends: [from, if from + 1 == own.end { own.start } else { from + 1 }],
        })
    };
    let edges: Vec<Edge> = (0..flat.len()).flat_map(of_ring).collect();
    let bounds =
        |edge: &Edge| Bounds::of(edge.ends.map(|end| flat.items[end].extend(0.0))).grown(TOLERANCE.on_line);
    let (mut touches, mut crossing) = (Vec::new(), None);
    meeting_pairs(&edges.iter().map(bounds).collect::<Vec<_>>(), |first, second| {
        let (first, second) = (edges[first], edges[second]);
        let ends = [first.ends[0], first.ends[1], second.ends[0], second.ends[1]];
        let Some(meeting) = meet(ends.map(|end| flat.items[end])) else { return };
        let are_neighbours = ends[1] == ends[2] || ends[3] == ends[0];
        let in_metres = |edge: Edge| edge.ends.map(|end| view.points.metres[view.rings().items[end]]);
        let corner =
            if let Meeting::AtEnd(end) = meeting { Some(view.rings().items[ends[end]]) } else { None };
        let touch =
            || Touch { rings: [first.ring, second.ring], corner, edges: [first, second].map(in_metres) };
        if first.ring != second.ring {
            touches.push(touch());
        } else if !are_neighbours || corner.is_none() {
            crossing.get_or_insert_with(touch);
        }
    });
    let Some(Touch { rings, corner, edges }) = crossing else { return Ok(touches) };
    let verb = if corner.is_some() { "touch" } else { "cross or run back along each other" };
    let place = corner.map(|corner| vec![view.points.metres[corner]]);
    let marks = place.into_iter().chain(edges.map(Vec::from)).collect();
    Err(view.defect(Code::RingCrossesItself, marks, format!("Two edges of {} {verb}.", ring_name(rings[0]))))
}

/// With up to four corners, turning left at each also means going round once.
#[inline]
fn is_small_and_convex(ring: &[DVec2]) -> bool {
    let len = ring.len();
    len <= 4
        && (0..len).all(|corner| lean(ring[corner], ring[(corner + 1) % len], ring[(corner + 2) % len]) > 0)
}

fn meet(ends @ [a, b, c, d]: [DVec2; 4]) -> Option<Meeting> {
    // An edge that stands upright on the plane has no length in it.
    if [(a, b), (c, d)].iter().any(|(from, to)| from.abs_diff_eq(*to, TOLERANCE.on_line)) {
        return Some(Meeting::Otherwise);
    }
    let leans = [lean(c, d, a), lean(c, d, b), lean(a, b, c), lean(a, b, d)];
    if leans[0] * leans[1] < 0 && leans[2] * leans[3] < 0 {
        return Some(Meeting::Otherwise);
    }
    let lies_on_other = |&end: &usize| {
        let (from, to) = if end < 2 { (c, d) } else { (a, b) };
        leans[end] == 0 && (ends[end] - from).dot(ends[end] - to) <= 0.0
    };
    let mut on_other = (0..4).filter(lies_on_other);
    let first = on_other.next()?;
    Some(if on_other.all(|end| ends[end] == ends[first]) {
        Meeting::AtEnd(first)
    } else {
        Meeting::Otherwise
    })
}
