//! Making one point of those within reach of each other.

use super::{Net, Scope};
use crate::city::body::{PointId, Polygon};
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::meeting_pairs;
use crate::geometry::tolerance::TOLERANCE;
use crate::repair::soup::NEW;
use crate::repair::step::Step;
use std::cmp::Reverse;

impl Net<'_> {
    /// The nearest two go first. One of them stays where it is, so no chain of welds carries a point away.
    pub fn weld(&mut self) {
        let mut knots = self.knots(&self.wires());
        let (points, mut pairs) = (&self.pool.points, Vec::new());
        let boxes =
            Vec::from_iter(knots.iter().map(|(point, owners)| {
                Bounds::of([points[point]]).grown(owners.reach / 2.0 + TOLERANCE.noise)
            }));
        meeting_pairs(&boxes, |a, b| pairs.push((points[knots[a].0].distance(points[knots[b].0]), a, b)));
        if pairs.is_empty() {
            return;
        }
        pairs.sort_by_key(|&(distance, a, b)| (distance.to_bits(), a, b));

        let mut uses = vec![0; points.len()];
        // Between shells, the earlier one must win at both ends of an edge, or upright walls would tilt.
        let counted = self.shells.iter().flatten().filter(|_| self.scope != Scope::Foreign);
        counted.flat_map(Polygon::corners).for_each(|corner| uses[corner] += 1);
        let mut keeper: Vec<usize> = (0..knots.len()).collect();
        let root = |keeper: &[usize], knot: usize| {
            std::iter::successors(Some(knot), |&own| Some(keeper[own]).filter(|&next| next != own))
                .last()
                .unwrap_or(knot)
        };
        for (_, a, b) in pairs {
            let mut pair = [root(&keeper, a), root(&keeper, b)];
            let distance = points[knots[pair[0]].0].distance(points[knots[pair[1]].0]);
            if pair[0] == pair[1]
                || !knots[pair[0]]
                    .1
                    .reach_to(knots[pair[1]].1)
                    .is_some_and(|reach| distance <= reach + TOLERANCE.noise)
            {
                continue;
            }
            let drift = |knot: usize| self.pool.drift[knots[knot].0];
            let may_move = |knot: usize| drift(knot) + distance <= self.gauge.tolerance + TOLERANCE.noise;
            pair.sort_by_key(|&knot| {
                (may_move(knot), drift(knot) == NEW, Reverse(uses[knots[knot].0]), knot)
            });
            let [kept, gone] = pair;
            if may_move(gone) {
                self.pool.steps.add_if(distance > 0.0 && drift(gone) != NEW, Step::Welded);
                self.pool.drift[knots[kept].0] = drift(kept).max(drift(gone) + distance);
                knots[kept].1 = knots[kept].1.union(knots[gone].1);
                keeper[gone] = kept;
            }
        }

        let mut renamed: Vec<PointId> = (0..points.len() as u32).map(PointId).collect();
        (0..knots.len()).for_each(|knot| renamed[knots[knot].0] = knots[root(&keeper, knot)].0);
        knots.iter().for_each(|&(point, owners)| self.owners[point] = owners);
        let corners = self.shells.iter_mut().flatten().flat_map(|face| face.rings.iter_mut().flatten());
        corners
            .chain(self.seams.as_flattened_mut())
            .chain(self.crossings.as_flattened_mut())
            .for_each(|point| *point = renamed[*point]);
        self.clean();
    }
}
