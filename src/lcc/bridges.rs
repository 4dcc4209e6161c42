//! Joins a polygon's holes to its outer ring, so that the face is one cycle.
//!
//! Holes are taken in the order of their least points. Each is joined from there to the nearest
//! corner that is already part of the cycle, has no bridge yet and is in plain sight. Only places
//! decide, and the direction of a ring only between coinciding corners, so both sides of a shared face choose alike.

use super::weld::Weld;
use crate::base::groups::{around, mix};
use crate::geometry::Flattening;
use crate::geometry::exact::{cross, turn};
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// Up to this many corners every one is a candidate and sight is checked, in quadratic time.
const SMALL: usize = 256;

/// A ring and a position in it.
type Corner = (usize, usize);

/// Appends the cycle's corners to `out`, and each bridge's two darts to `bridges`.
pub(super) fn join(rings: &[Vec<u32>], weld: &Weld, out: &mut Vec<u32>, bridges: &mut Vec<(u32, u32)>) {
    let mut leaving: Vec<Vec<Option<Corner>>> = rings.iter().map(|ring| vec![None; ring.len()]).collect();
    for (hole, (ring, position)) in choose(rings, weld) {
        leaving[ring][position] = Some(hole);
    }
    // A ring's first corner, the corners done, and the dart that led into it.
    let mut path = vec![((0, 0), 0, None)];
    while let Some(((ring, first), done, entry)) = path.pop() {
        let position = (first + done) % rings[ring].len();
        let dart = out.len() as u32;
        if done == rings[ring].len() {
            out.extend(entry.map(|_| rings[ring][first]));
            bridges.extend(entry.map(|entry| (entry, dart)));
        } else if let Some(hole) = leaving[ring][position].take() {
            out.push(rings[ring][position]);
            path.extend([((ring, first), done, entry), (hole, 0, Some(dart))]);
        } else {
            out.push(rings[ring][position]);
            path.push(((ring, first), done + 1, entry));
        }
    }
}

/// For each hole, its own end of the bridge and the other.
fn choose(rings: &[Vec<u32>], weld: &Weld) -> Vec<(Corner, Corner)> {
    let origin = rings[0].iter().copied().min_by_key(|&corner| weld.key(corner)).unwrap_or_default();
    let at = |(ring, position): Corner| weld.offset(origin, rings[ring][position]);
    let corners = |ring: usize| (0..rings[ring].len()).map(move |position| (ring, position));
    // A ring may pass one place twice; the way on from there then tells the corners apart.
    let rank = |(ring, position): Corner| {
        let len = rings[ring].len();
        let walk = |stride: usize| {
            let onward = (1..len.min(12))
                .map(|step| weld.hashes[rings[ring][(position + step * stride) % len] as usize]);
            onward.fold(len as u64, |hash, place| mix(hash ^ place))
        };
        let (forwards, backwards) = (walk(1), walk(len - 1));
        (
            weld.key(rings[ring][position]),
            ring > 0,
            forwards.min(backwards),
            forwards.max(backwards),
            forwards,
        )
    };
    let mut holes: Vec<Corner> =
        (1..rings.len()).filter_map(|hole| corners(hole).min_by_key(|&c| rank(c))).collect();
    holes.sort_by_cached_key(|&hole| rank(hole));

    let flattening = Flattening::along(weld.normal(&rings[0]).abs());
    let small = rings.iter().map(Vec::len).sum::<usize>() <= SMALL;
    let flat = |ring: usize| Vec::from_iter(corners(ring).map(|corner| flattening.apply(at(corner))));
    let mut edges = Vec::new();
    (0..rings.len()).filter(|_| small).for_each(|ring| edges.extend(around(&flat(ring))));

    let entry = |corner: Corner| GeomWithData::new(at(corner).to_array(), corner);
    let mut open = RTree::bulk_load(corners(0).map(entry).collect());
    let mut chosen = Vec::new();
    for hole in holes {
        let from = at(hole);
        let mut near: Vec<(f64, Corner)> = Vec::new();
        for (entry, distance) in open.nearest_neighbor_iter_with_distance_2(&from.to_array()) {
            if !small && near.last().is_some_and(|last| last.0 > 0.0 && distance > last.0) {
                break;
            }
            near.push((distance, entry.data));
        }
        near.sort_by_cached_key(|&(distance, corner)| (distance == 0.0, distance.to_bits(), rank(corner)));
        let in_sight = |corner: Corner| {
            let (a, b) = (flattening.apply(from), flattening.apply(at(corner)));
            let in_the_way = |c| turn(a, b, c) == 0 && (c - a).dot(c - b) < 0.0;
            edges.iter().all(|&(c, d)| !cross(a, b, c, d) && !in_the_way(c))
        };
        // Each hole brings two more corners than it takes, so there is always one.
        let target = near.iter().find(|near| in_sight(near.1)).unwrap_or(&near[0]).1;
        edges.extend(small.then(|| (flattening.apply(from), flattening.apply(at(target)))));
        open.remove(&entry(target));
        corners(hole.0).filter(|&corner| corner != hole).for_each(|corner| open.insert(entry(corner)));
        chosen.push((hole, target));
    }
    chosen
}
