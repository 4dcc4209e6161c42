//! The constrained Delaunay triangulation of a sound polygon, which keeps every corner and avoids slivers.

use super::constrained;
use super::exact::turn;
use super::tolerance::TOLERANCE;
use crate::base::groups::Lists;
use glam::DVec2;

/// Up to this many corners, clipping ears and flipping edges is faster than the general method.
const FEW: usize = 32;

/// Appends left-turning triangles, as positions in `rings.items`. The outer ring must turn left.
pub(crate) fn triangulate(rings: &Lists<DVec2>, out: &mut Vec<[u32; 3]>) {
    let (points, first) = (&rings.items[..], out.len());
    if rings.len() == 1 && points.len() <= FEW && clip_ears(points, out) {
        return flip(points, &mut out[first..]);
    }
    out.truncate(first);
    out.extend(constrained::triangulate(rings).triangles);
}

/// Whether `c` is left of the line by more than rounding, so that corners on a straight edge make no ear.
#[inline]
fn is_left(a: DVec2, b: DVec2, c: DVec2) -> bool {
    (b - a).perp_dot(c - a) > TOLERANCE.on_line * (c - a).abs().max_element()
}

/// False if no ear is found.
fn clip_ears(points: &[DVec2], out: &mut Vec<[u32; 3]>) -> bool {
    let mut ring: [u32; FEW] = std::array::from_fn(|corner| corner as u32);
    let at = |corner: u32| points[corner as usize];
    for len in (3..=points.len()).rev() {
        let corners = |tip: usize| [ring[(tip + len - 1) % len], ring[tip], ring[(tip + 1) % len]];
        let is_ear = |&tip: &usize| {
            let [a, b, c] = corners(tip).map(at);
            let is_outside =
                |point: DVec2| is_left(a, c, point) || turn(a, b, point) < 0 || turn(b, c, point) < 0;
            is_left(a, b, c) && (2..len - 1).all(|step| is_outside(at(ring[(tip + step) % len])))
        };
        let Some(tip) = (0..len).find(is_ear) else { return false };
        out.push(corners(tip));
        ring.copy_within(tip + 1..len, tip);
    }
    true
}

/// Lawson's flips: a diagonal gives way to the other while a circle through one triangle holds the fourth point.
/// The test is exact, so that both sides of a shared face that is nearly a rectangle get the same diagonal.
fn flip(points: &[DVec2], triangles: &mut [[u32; 3]]) {
    let at = |corner: u32| points[corner as usize];
    let coord = |corner: u32| robust::Coord { x: at(corner).x, y: at(corner).y };
    // For each directed edge, its triangle and that triangle's third corner.
    let mut behind = [[None::<(u8, u8)>; FEW]; FEW];
    let note = |behind: &mut [[Option<(u8, u8)>; FEW]; FEW], triangle: usize, [a, b, c]: [u32; 3]| {
        for [from, to, apex] in [[a, b, c], [b, c, a], [c, a, b]] {
            behind[from as usize][to as usize] = Some((triangle as u8, apex as u8));
        }
    };
    triangles.iter().enumerate().for_each(|(triangle, &corners)| note(&mut behind, triangle, corners));
    // The test is slow for a rectangle, so a diagonal gets it again only after a flip beside it.
    let mut is_settled = [[false; FEW]; FEW];
    let mut has_flipped = triangles.len() > 1;
    while std::mem::take(&mut has_flipped) {
        for (own, side) in (0..triangles.len()).flat_map(|own| (0..3).map(move |side| (own, side))) {
            let [a, b, c] = [0, 1, 2].map(|step| triangles[own][(side + step) % 3]);
            let Some((other, d)) = behind[b as usize][a as usize].filter(|_| a < b) else { continue };
            let (other, d) = (usize::from(other), u32::from(d));
            if !std::mem::replace(&mut is_settled[a as usize][b as usize], true)
                && robust::incircle(coord(a), coord(b), coord(c), coord(d)) > 0.0
                && is_left(at(c), at(a), at(d))
                && is_left(at(d), at(b), at(c))
            {
                (triangles[own], triangles[other]) = ([c, a, d], [d, b, c]);
                note(&mut behind, own, triangles[own]);
                note(&mut behind, other, triangles[other]);
                for (from, to) in [(a, d), (d, b), (b, c), (c, a), (c, d)] {
                    is_settled[from.min(to) as usize][from.max(to) as usize] = (from, to) == (c, d);
                }
                has_flipped = true;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_rings_get_the_triangles_of_the_general_method() {
        let canonical = |triangles: Vec<[u32; 3]>| {
            let sorted = |mut corners: [u32; 3]| {
                corners.sort_unstable();
                corners
            };
            std::collections::BTreeSet::from_iter(triangles.into_iter().map(sorted))
        };
        for seed in 0..500 {
            let mut random = fastrand::Rng::with_seed(seed);
            let (corners, mut rings, mut ours) = (random.usize(3..=FEW), Lists::default(), Vec::new());
            let direction =
                |corner: usize| DVec2::from_angle(corner as f64 / corners as f64 * std::f64::consts::TAU);
            rings.push((0..corners).map(|corner| direction(corner) * (1.0 + 9.0 * random.f64())));
            triangulate(&rings, &mut ours);
            assert_eq!(canonical(ours), canonical(constrained::triangulate(&rings).triangles), "seed {seed}");
        }
    }
}
