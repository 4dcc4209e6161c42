//! Leading each edge through the points that it passes.

use super::{Net, Wire};
use crate::base::groups::around;
use crate::city::body::PointId;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::distance::nearest_on_segment;
use crate::repair::outline::undirected;
use crate::repair::step::Step;
use rustc_hash::FxHashMap;

impl Net<'_> {
    /// All faces on an edge get the same route. The `straight` wires are known to pass no point.
    /// If any edge has changed, returns the wires that passed none.
    pub(super) fn route(&mut self, straight: &[Wire]) -> Option<Vec<Wire>> {
        let mut wires = self.wires();
        let stops = self.stops(&wires, straight);
        self.crossings.clear();
        if stops.is_empty() {
            return None;
        }
        // The points of an edge, without its last.
        let path = |(from, to): (PointId, PointId)| {
            let mut path = vec![from];
            path.extend(stops.get(&undirected((from, to))).into_iter().flatten());
            if from > to {
                path[1..].reverse();
            }
            path
        };
        for ring in self.shells.iter_mut().flatten().flat_map(|face| &mut face.rings) {
            if around(ring).any(|edge| stops.contains_key(&undirected(edge))) {
                *ring = around(ring).flat_map(path).collect();
            }
        }
        let pieces = |&[from, to]: &[PointId; 2]| {
            Vec::from_iter([path((from, to)), vec![to]].concat().windows(2).map(|ends| [ends[0], ends[1]]))
        };
        self.seams = self.seams.iter().flat_map(pieces).collect();
        self.pool.steps.add(Step::SplitEdges);
        self.clean();
        wires.retain(|wire| !stops.contains_key(&wire.ends));
        Some(wires)
    }

    /// For each wire that passes any, those points in their order along it.
    fn stops(&self, wires: &[Wire], straight: &[Wire]) -> FxHashMap<[PointId; 2], Vec<PointId>> {
        let (knots, points) = (self.knots(wires), &self.pool.points);
        let index = BoxIndex::new(&Vec::from_iter(knots.iter().map(|knot| Bounds::of([points[knot.0]]))));
        // A crossing may have been welded to a point that is just out of the other wire's reach.
        let mut stops: FxHashMap<[PointId; 2], Vec<PointId>> = FxHashMap::default();
        for &[point, from, to] in
            self.crossings.iter().filter(|[point, from, to]| point != from && point != to)
        {
            stops.entry(undirected((from, to))).or_default().push(point);
        }
        let mut straight = straight.iter().peekable();
        for (wire, bounds) in wires.iter().zip(self.boxes_of(wires)) {
            while straight.next_if(|known| known.ends < wire.ends).is_some() {}
            if straight.peek() == Some(&wire) {
                continue;
            }
            let ([from, to], mut passed) = (self.ends_of(wire), stops.remove(&wire.ends).unwrap_or_default());
            index.meeting(&bounds, |knot| {
                let (point, owners) = knots[knot];
                let at = points[point];
                // Within the sphere on the edge, a point makes two shorter edges of it.
                let is_between = (at - from).dot(at - to) < 0.0;
                let is_near = |reach: f64| nearest_on_segment(from, to, at).distance(at) <= reach;
                passed.extend(
                    (is_between && wire.owners.reach_to(owners).is_some_and(is_near)).then_some(point),
                );
            });
            let along = |point: &PointId| (points[point] - from).dot(to - from);
            passed.sort_by(|a, b| along(a).total_cmp(&along(b)).then(a.cmp(b)));
            passed.dedup();
            if !passed.is_empty() {
                stops.insert(wire.ends, passed);
            }
        }
        stops
    }
}
