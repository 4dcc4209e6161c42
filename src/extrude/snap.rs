//! Iterated snap rounding: every outline is led through each grid cell that holds a corner or a
//! crossing, so that afterwards outlines meet only in common vertices.
//!
//! Overlay crates merge two layers into one outline. Here every feature's own chain of vertices is needed.

use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use glam::I64Vec2;
use rayon::prelude::*;

/// Beyond this many crossings for each edge, the plan is a scribble.
const CROSSING_LIMIT: usize = 200;

pub(super) fn cross(a: I64Vec2, b: I64Vec2) -> i128 {
    i128::from(a.x) * i128::from(b.y) - i128::from(a.y) * i128::from(b.x)
}

pub(super) fn bounds_of(points: impl IntoIterator<Item = I64Vec2>) -> Bounds {
    Bounds::of(points.into_iter().map(|point| point.as_dvec2().extend(0.0)))
}

/// Whether a box comes within `margin` of the segment; false positives are allowed.
pub(super) fn near_segment([a, b]: [I64Vec2; 2], margin: f64) -> impl Fn(&Bounds) -> bool {
    let (bounds, from, direction) = (bounds_of([a, b]).grown(margin), a.as_dvec2(), (b - a).as_dvec2());
    move |node| {
        let reach = (node.size().truncate() / 2.0 + margin + 1.0).dot(direction.perp().abs());
        node.meets(&bounds) && direction.perp_dot(node.centre().truncate() - from).abs() <= reach
    }
}

/// The grid point nearest to where two segments cross inside both.
fn crossing([a, b]: [I64Vec2; 2], [c, d]: [I64Vec2; 2]) -> Option<I64Vec2> {
    let apart = |from: I64Vec2, to: I64Vec2, p: I64Vec2, q: I64Vec2| {
        cross(to - from, p - from).signum() * cross(to - from, q - from).signum() < 0
    };
    (apart(a, b, c, d) && apart(c, d, a, b)).then(|| {
        let (share, whole) = (cross(c - a, d - c), cross(b - a, d - c));
        let round = |run: i64| {
            (2 * i128::from(run) * share * whole.signum() + whole.abs()).div_euclid(2 * whole.abs()) as i64
        };
        a + I64Vec2::new(round(b.x - a.x), round(b.y - a.y))
    })
}

/// A cell holds its left and lower sides, as rounding does.
fn passes_cell([a, b]: [I64Vec2; 2], cell: I64Vec2) -> bool {
    let (run, offset) = (b - a, 2 * cross(b - a, cell - a));
    let within = cell.cmpge(a.min(b)).all() && cell.cmple(a.max(b)).all();
    within && (offset.abs() < i128::from(run.x.abs() + run.y.abs()) || offset == i128::from(run.x - run.y))
}

pub(super) struct Snapper {
    /// Sorted by x, then y.
    pub vertices: Vec<I64Vec2>,
    pub index: BoxIndex,
}

impl Snapper {
    pub fn new(segments: &[[I64Vec2; 2]]) -> Result<Self, String> {
        // Neighbours share edges, and files repeat whole features.
        let mut distinct = segments.to_vec();
        distinct.iter_mut().for_each(|ends| ends.sort_by_key(|end| end.to_array()));
        let mut seen = rustc_hash::FxHashSet::default();
        distinct.retain(|ends| seen.insert(*ends));
        let segments = &distinct;
        let limit = (segments.len() * CROSSING_LIMIT).min(20_000_000);
        let budget = std::sync::atomic::AtomicIsize::new(limit as isize);
        let index = BoxIndex::new(&segments.par_iter().map(|&ends| bounds_of(ends)).collect::<Vec<_>>());
        let crossings = |(position, &own): (usize, &[I64Vec2; 2])| {
            let mut found = Vec::new();
            index.passing(near_segment(own, 0.0), |other| {
                found.extend((other > position).then(|| crossing(own, segments[other])).flatten())
            });
            let count = found.len() as isize;
            (count == 0 || budget.fetch_sub(count, std::sync::atomic::Ordering::Relaxed) >= count)
                .then_some(found)
        };
        let crossings: Option<Vec<_>> = segments.par_iter().enumerate().map(crossings).collect();
        let mut vertices = crossings
            .ok_or(format!(
                "its outlines cross over {CROSSING_LIMIT} times for each edge, which is the limit"
            ))?
            .concat();
        vertices.extend(segments.as_flattened());
        vertices.par_sort_unstable_by_key(|vertex| vertex.to_array());
        vertices.dedup();
        Ok(Self {
            index: BoxIndex::new(&vertices.iter().map(|&vertex| bounds_of([vertex])).collect::<Vec<_>>()),
            vertices,
        })
    }

    /// The vertices that a segment is led through, with both ends.
    pub fn route(&self, ends: [I64Vec2; 2]) -> Vec<u32> {
        let mut route = self.cells_on(ends);
        // A piece of a bent route may pass further cells. Each step shortens it, so this ends.
        let (mut done, bent) = (0, route.len() > 2);
        while bent && done + 1 < route.len() {
            let piece =
                self.cells_on([route[done], route[done + 1]].map(|vertex| self.vertices[vertex as usize]));
            route.splice(done + 1..=done, piece[1..piece.len() - 1].iter().copied());
            done += usize::from(piece.len() == 2);
        }
        route
    }

    fn cells_on(&self, ends: [I64Vec2; 2]) -> Vec<u32> {
        let mut cells = Vec::new();
        self.index.passing(near_segment(ends, 0.0), |vertex| {
            cells.extend(passes_cell(ends, self.vertices[vertex]).then_some(vertex as u32))
        });
        cells.sort_unstable_by_key(|&vertex| (self.vertices[vertex as usize] - ends[0]).abs().element_sum());
        cells
    }
}
