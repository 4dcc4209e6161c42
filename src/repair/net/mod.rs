//! Making faces that nearly meet do so in common points and edges.
//!
//! Everything within a *reach* is taken to touch: points are welded, edges are led through the points that
//! they pass, and faces are split along the edges that lie on them. New points go onto the grid at once.
//! This is snap rounding without its guarantees, so every result is validated, and another reach is tried
//! if it fails.

mod crossings;
mod route;
pub(super) mod seams;
mod split;
mod weld;

use super::gauge::Gauge;
use super::outline::undirected;
use super::soup::Soup;
use super::steps::clean_rings;
use crate::base::groups::{Lists, around};
use crate::base::ids::NONE;
use crate::city::body::{PointId, Polygon};
use crate::geometry::bounds::Bounds;
use glam::DVec3;

/// Which edges and points take part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    /// Those that have a face on one side only.
    Open,
    All,
    /// All, but each meets only what is of other shells.
    Foreign,
}

/// The shells that have a point or an edge, and the least of their reaches.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Owners {
    /// More are too rare to matter.
    shells: [u32; 4],
    reach: f64,
}

impl Owners {
    fn nobody(reach: f64) -> Self {
        Self { shells: [NONE; 4], reach }
    }

    fn union(mut self, other: Self) -> Self {
        for shell in other.shells {
            if let Some(slot) = self.shells.iter_mut().find(|own| **own == shell || **own == NONE) {
                *slot = shell;
            }
        }
        Self { reach: self.reach.min(other.reach), ..self }
    }

    /// Within what distance the two meet; `None` if they are of one shell.
    fn reach_to(self, other: Self) -> Option<f64> {
        let is_common = |shell: &u32| *shell != NONE && other.shells.contains(shell);
        (!self.shells.iter().any(is_common)).then(|| self.reach.min(other.reach))
    }
}

/// An edge of some faces, or a seam.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Wire {
    /// The lesser first.
    ends: [PointId; 2],
    owners: Owners,
}

pub(super) struct Net<'a> {
    gauge: &'a Gauge<'a>,
    scope: Scope,
    /// The points of all shells.
    pub pool: Soup,
    pub shells: Vec<Vec<Polygon>>,
    reaches: Vec<f64>,
    /// Lines along which faces cut through each other.
    seams: Vec<[PointId; 2]>,
    /// Points that are on no wire yet, each followed by the ends of a wire that must be led through it.
    crossings: Vec<[PointId; 3]>,
    /// For each point, the shells that brought it. One that it has been put on may get it a second time.
    owners: Vec<Owners>,
}

impl<'a> Net<'a> {
    /// Each shell comes with its reach.
    pub fn new<'s>(
        shells: impl IntoIterator<Item = (&'s Soup, f64)>,
        scope: Scope,
        gauge: &'a Gauge<'a>,
    ) -> Self {
        let (pool, seams, crossings, owners) = Default::default();
        let mut net =
            Self { gauge, scope, pool, shells: Vec::new(), reaches: Vec::new(), seams, crossings, owners };
        for (position, (shell, reach)) in shells.into_iter().enumerate() {
            net.shells.push(net.pool.adopt(shell));
            net.reaches.push(reach);
            net.owners.resize(net.pool.points.len(), net.owner(position));
        }
        net
    }

    /// Runs some steps on a net of one shell.
    pub fn on(
        soup: &mut Soup,
        reach: f64,
        scope: Scope,
        gauge: &'a Gauge<'a>,
        steps: impl FnOnce(&mut Self),
    ) {
        let mut net = Self::new([(&*soup, reach)], scope, gauge);
        steps(&mut net);
        *soup = net.pool.with_faces(&net.shells[0]);
    }

    /// Welds points, and gives T-junctions their vertex.
    pub fn join(&mut self) {
        self.weld();
        // An edge that has been bent may pass further points. Where only open edges count, so may any other.
        if let Some(straight) = self.route(&[]) {
            self.route(if self.scope == Scope::Open { &[] } else { &straight });
        }
    }

    /// As [`Net::join`], and gives edges that cross a vertex there.
    pub fn node(&mut self) {
        self.join();
        if self.add_crossings() {
            self.join();
        }
    }

    /// As [`Net::node`], and splits the faces along all that lies on them, or, if asked, cuts through them.
    pub fn refine(&mut self, with_seams: bool) {
        self.node();
        if with_seams && self.add_seams() {
            self.node();
        }
        self.split();
    }

    fn owner(&self, shell: usize) -> Owners {
        let mut owners = Owners::nobody(self.reaches[shell]);
        owners.shells[0] = if self.scope == Scope::Foreign { shell as u32 } else { NONE };
        owners
    }

    fn widest_reach(&self) -> f64 {
        self.reaches.iter().copied().fold(0.0, f64::max)
    }

    /// Each wire that takes part, once, sorted by its ends.
    fn wires(&self) -> Vec<Wire> {
        // The sides are put in order of their lesser end by counting, which leaves only short runs to sort.
        let mut sides: Vec<([PointId; 2], u32)> = Vec::with_capacity(6 * self.pool.points.len());
        for (shell, faces) in (0..).zip(&self.shells) {
            for ring in faces.iter().flat_map(|face| &face.rings) {
                sides.extend(around(ring).map(|edge| (undirected(edge), shell)));
            }
        }
        sides.extend(self.seams.iter().map(|&[from, to]| (undirected((from, to)), NONE)));
        let mut by_start =
            Lists::by_key(self.pool.points.len(), sides.iter().map(|&side| (side.0[0].0 as usize, side)));
        for start in 0..by_start.len() {
            let run = by_start.range(start);
            by_start.items[run]
                .sort_unstable_by_key(|&([_, end], shell)| u64::from(end.0) << 32 | u64::from(shell));
        }

        let (nobody, mut wires) = (Owners::nobody(self.widest_reach()), Vec::with_capacity(sides.len()));
        for uses in by_start.items.chunk_by(|a, b| a.0 == b.0) {
            let ends = uses[0].0;
            if ends[0] != ends[1] && (self.scope != Scope::Open || uses.len() % 2 == 1) {
                let shells =
                    uses.chunk_by(|a, b| a.1 == b.1).map(|same| same[0].1).filter(|&shell| shell != NONE);
                let owners = shells.map(|shell| self.owner(shell as usize)).reduce(Owners::union);
                wires.push(Wire { ends, owners: owners.unwrap_or(nobody) });
            }
        }
        wires
    }

    /// Each point that takes part, with its owners.
    fn knots(&self, wires: &[Wire]) -> Vec<(PointId, Owners)> {
        let mut is_used = vec![false; self.pool.points.len()];
        wires.iter().for_each(|wire| wire.ends.iter().for_each(|&end| is_used[end] = true));
        self.crossings.iter().for_each(|entry| is_used[entry[0]] = true);
        let mut knots = Vec::from_iter((0..).map(PointId).zip(self.owners.iter().copied()));
        knots.retain(|knot| is_used[knot.0]);
        knots
    }

    fn ends_of(&self, wire: &Wire) -> [DVec3; 2] {
        wire.ends.map(|end| self.pool.points[end])
    }

    fn boxes_of(&self, wires: &[Wire]) -> Vec<Bounds> {
        wires.iter().map(|wire| Bounds::of(self.ends_of(wire)).grown(wire.owners.reach)).collect()
    }

    fn add_point(&mut self, at: DVec3, reach: f64) -> PointId {
        self.owners.push(Owners::nobody(reach));
        self.pool.add_point(self.gauge.grid.snap(at))
    }

    pub fn add_seam(&mut self, ends: [DVec3; 2]) {
        let ends = ends.map(|end| self.add_point(end, self.reaches[0]));
        self.seams.push(ends);
    }

    /// The ends of all wires.
    pub fn edges(&self) -> Vec<[PointId; 2]> {
        self.wires().iter().map(|wire| wire.ends).collect()
    }

    fn clean(&mut self) {
        self.shells.iter_mut().for_each(|faces| clean_rings::clean(faces, &mut self.pool.steps));
    }
}
