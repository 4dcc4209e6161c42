//! Joins a polygon's holes to its outer ring, so that the face is one cycle.
//!
//! Holes are taken in the order of their least points. Each is joined from there to the nearest
//! corner that is already part of the cycle, has no bridge yet and is in plain sight. Only places
//! decide, and the direction of a ring only between coinciding corners, so both sides of a shared face choose alike.

use super::weld::Weld;
use crate::base::groups::{around, mix};
use crate::geometry::Flattening;
use crate::geometry::exact::{cross, turn};
use glam::{DVec2, DVec3};
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Up to this many corners every one is a candidate and sight is checked, in quadratic time.
const SMALL: usize = 256;
/// How many corners onward tell apart two that are in one place.
const LOOKAHEAD: usize = 12;

#[derive(Clone, Copy, PartialEq)]
struct Corner {
    ring: usize,
    position: usize,
}

struct Bridge {
    hole: Corner,
    /// On the outer ring, or on a hole that was joined before.
    target: Corner,
}

/// A ring that the walk around the face is in the middle of.
struct Visit {
    first: Corner,
    corners_done: usize,
    /// The dart of the bridge that led here.
    entry: Option<u32>,
}

/// Appends the cycle's corners to `out`, and each bridge's two darts to `bridges`.
pub(super) fn join(rings: &[Vec<u32>], weld: &Weld, out: &mut Vec<u32>, bridges: &mut Vec<(u32, u32)>) {
    let mut hole_at: Vec<Vec<Option<Corner>>> = rings.iter().map(|ring| vec![None; ring.len()]).collect();
    for Bridge { hole, target } in Polygon::new(rings, weld).bridges() {
        hole_at[target.ring][target.position] = Some(hole);
    }
    let mut visits = vec![Visit { first: Corner { ring: 0, position: 0 }, corners_done: 0, entry: None }];
    while let Some(visit) = visits.pop() {
        let ring = &rings[visit.first.ring];
        let position = (visit.first.position + visit.corners_done) % ring.len();
        let dart = out.len() as u32;
        if visit.corners_done == ring.len() {
            // Around a hole: go back over the bridge that led here.
            if let Some(entry) = visit.entry {
                out.push(ring[position]);
                bridges.push((entry, dart));
            }
            continue;
        }
        out.push(ring[position]);
        match hole_at[visit.first.ring][position].take() {
            // This dart crosses to a hole; the same corner comes up again on the return.
            Some(hole) => visits.extend([visit, Visit { first: hole, corners_done: 0, entry: Some(dart) }]),
            None => visits.push(Visit { corners_done: visit.corners_done + 1, ..visit }),
        }
    }
}

/// The rings, in whole steps of the grid from their least outer corner.
struct Polygon<'a> {
    rings: &'a [Vec<u32>],
    weld: &'a Weld<'a>,
    origin: u32,
    flattening: Flattening,
    is_small: bool,
}

type Candidates = RTree<GeomWithData<[f64; 3], Corner>>;

impl<'a> Polygon<'a> {
    fn new(rings: &'a [Vec<u32>], weld: &'a Weld<'a>) -> Self {
        Self {
            rings,
            weld,
            origin: rings[0].iter().copied().min_by_key(|&corner| weld.key(corner)).unwrap_or_default(),
            flattening: Flattening::along(weld.normal(&rings[0]).abs()),
            is_small: rings.iter().map(Vec::len).sum::<usize>() <= SMALL,
        }
    }

    fn corners(&self, ring: usize) -> impl Iterator<Item = Corner> + use<> {
        (0..self.rings[ring].len()).map(move |position| Corner { ring, position })
    }

    fn place(&self, corner: Corner) -> DVec3 {
        self.weld.offset(self.origin, self.rings[corner.ring][corner.position])
    }

    fn flat(&self, corner: Corner) -> DVec2 {
        self.flattening.apply(self.place(corner))
    }

    /// Orders corners by place. A ring may pass one place twice; the way on from there then decides.
    fn rank(&self, corner: Corner) -> impl Ord + use<> {
        let ring = &self.rings[corner.ring];
        let way_on = |stride: usize| {
            let onward = (1..ring.len().min(LOOKAHEAD))
                .map(|step| ring[(corner.position + step * stride) % ring.len()]);
            onward.fold(ring.len() as u64, |hash, point| mix(hash ^ self.weld.hashes[point as usize]))
        };
        let (forwards, backwards) = (way_on(1), way_on(ring.len() - 1));
        let is_hole = corner.ring > 0;
        (
            self.weld.key(ring[corner.position]),
            is_hole,
            forwards.min(backwards),
            forwards.max(backwards),
            forwards,
        )
    }

    fn bridges(&self) -> Vec<Bridge> {
        let least_corner = |ring: usize| self.corners(ring).min_by_key(|&corner| self.rank(corner));
        let mut holes: Vec<Corner> = (1..self.rings.len()).filter_map(least_corner).collect();
        holes.sort_by_cached_key(|&hole| self.rank(hole));

        // What a bridge must not cross: the rings, and the bridges so far.
        let mut obstacles = Vec::new();
        for ring in (0..self.rings.len()).filter(|_| self.is_small) {
            let points: Vec<DVec2> = self.corners(ring).map(|corner| self.flat(corner)).collect();
            obstacles.extend(around(&points));
        }

        let entry = |corner: Corner| GeomWithData::new(self.place(corner).to_array(), corner);
        let mut candidates = Candidates::bulk_load(self.corners(0).map(entry).collect());
        let mut bridges = Vec::new();
        for hole in holes {
            // Each hole brings two more candidates than it takes, so there is always one.
            let nearest = self.nearest_first(&candidates, hole);
            let in_sight = |&corner: &Corner| is_clear(self.flat(hole), self.flat(corner), &obstacles);
            let target = nearest.iter().copied().find(in_sight).unwrap_or(nearest[0]);
            if self.is_small {
                obstacles.push((self.flat(hole), self.flat(target)));
            }
            candidates.remove(&entry(target));
            for corner in self.corners(hole.ring).filter(|&corner| corner != hole) {
                candidates.insert(entry(corner));
            }
            bridges.push(Bridge { hole, target });
        }
        bridges
    }

    /// The candidates by distance, with those in the hole's own place last. Of a large polygon, only the nearest.
    fn nearest_first(&self, candidates: &Candidates, hole: Corner) -> Vec<Corner> {
        let mut near: Vec<(f64, Corner)> = Vec::new();
        for (entry, distance) in
            candidates.nearest_neighbor_iter_with_distance_2(&self.place(hole).to_array())
        {
            let has_nearer = near.last().is_some_and(|&(last, _)| 0.0 < last && last < distance);
            if has_nearer && !self.is_small {
                break;
            }
            near.push((distance, entry.data));
        }
        near.sort_by_cached_key(|&(distance, corner)| {
            (distance == 0.0, distance.to_bits(), self.rank(corner))
        });
        near.into_iter().map(|(_, corner)| corner).collect()
    }
}

/// Whether the segment neither crosses an obstacle nor passes through the start of one.
fn is_clear(from: DVec2, to: DVec2, obstacles: &[(DVec2, DVec2)]) -> bool {
    let is_in_the_way = |point: DVec2| turn(from, to, point) == 0 && (point - from).dot(point - to) < 0.0;
    obstacles.iter().all(|&(start, end)| !cross(from, to, start, end) && !is_in_the_way(start))
}
