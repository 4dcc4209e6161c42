//! Polygons in space to triangles: a fan where that is right, earcutr where it is safe, and a
//! constrained triangulation for the rest.

use super::exact::{cross, encloses, is_convex, turn};
use super::tolerance::TOLERANCE;
use super::{Flattening, constrained, doubled_area, ring_normal, spanning_normal};
use crate::base::groups::{Lists, around};
use glam::{DVec2, DVec3};

/// Ear clipping and its guards take quadratic time; above this many points the fallback is faster.
const EAR_CLIPPING_LIMIT: usize = 160;

/// Why a polygon's triangles may not be what its author meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    StrayHole,
    CrossesItself,
}

/// Reusable buffers. Fill `rings`, outer ring first, and call [`Triangulator::run`].
#[derive(Default)]
pub(crate) struct Triangulator {
    pub rings: Lists<DVec3>,
    /// Indices into `rings.items`, turning the way the outer ring does.
    pub triangles: Vec<[u32; 3]>,
    flat: Lists<DVec2>,
}

impl Triangulator {
    pub fn corners(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|corner| self.rings.items[corner as usize]))
    }

    pub fn run(&mut self) -> Option<Flaw> {
        self.triangles.clear();
        let points = &self.rings.items;
        if points.len() <= 3 {
            self.triangles.extend((points.len() == 3).then_some([0, 1, 2]));
            return None;
        }
        let mut normal = ring_normal(self.rings[0].iter().copied());
        let size = (points[1] - points[0]).length_squared();
        if normal.length_squared() <= size * size * TOLERANCE.covered_area {
            let spanning = spanning_normal(points);
            normal = if spanning.dot(normal) < 0.0 { -spanning } else { spanning };
        }
        if normal == DVec3::ZERO {
            return None;
        }
        let flattening = Flattening::along(normal);
        self.flat.truncate(0);
        for ring in self.rings.iter() {
            self.flat.push(ring.iter().map(|&point| flattening.apply(point)));
        }
        if self.flat.len() == 1 && (self.fan_if_convex() || self.fan_if_star()) {
            return None;
        }
        if self.is_safe_to_clip() && self.clip_ears() {
            return None;
        }
        let result = constrained::triangulate(&self.flat);
        self.triangles = result.triangles;
        let stray = (result.stray_hole || result.crossing) && self.keep_outline_if_simple();
        if stray { Some(Flaw::StrayHole) } else { result.crossing.then_some(Flaw::CrossesItself) }
    }

    /// Where the holes are at fault, draws the polygon without the holes that leave the outline.
    fn keep_outline_if_simple(&mut self) -> bool {
        if self.flat.len() == 1 {
            return false;
        }
        let affordable = self.flat[0].len() * self.flat.items.len() < 1 << 24;
        for keep_inner in [affordable, false] {
            let mut kept = Lists::default();
            let mut original = Vec::new();
            for (index, ring) in self.flat.iter().enumerate() {
                if index == 0
                    || (keep_inner && ring.iter().all(|&p| encloses(&self.flat[0], p) != Some(false)))
                {
                    kept.push(ring.iter().copied());
                    original.extend(self.flat.range(index));
                }
            }
            let result = constrained::triangulate(&kept);
            if !result.crossing {
                self.triangles =
                    result.triangles.iter().map(|t| t.map(|c| original[c as usize] as u32)).collect();
                return true;
            }
        }
        false
    }

    fn fan(&mut self, hub: usize) {
        let len = self.flat.items.len();
        let corner = |step: usize| (if hub + step >= len { hub + step - len } else { hub + step }) as u32;
        self.triangles.extend((1..len - 1).map(|step| [hub as u32, corner(step), corner(step + 1)]));
    }

    /// The hub is the least point, so that both sides of a warped face fold the same way.
    fn fan_if_convex(&mut self) -> bool {
        let convex = is_convex(&self.flat.items);
        if convex {
            let points = &self.rings.items;
            let lower = |least: usize, i: usize| {
                if points[i].to_array() < points[least].to_array() { i } else { least }
            };
            self.fan((1..points.len()).fold(0, lower));
        }
        convex
    }

    /// Small rings, such as a wall with a corner in a straight edge, are mostly seen whole from one corner.
    fn fan_if_star(&mut self) -> bool {
        let ring = &self.flat.items;
        let len = ring.len();
        let sees_all = |&hub: &usize| {
            let at = |step: usize| ring[if hub + step >= len { hub + step - len } else { hub + step }];
            // The rays must sweep left all the way, and pass the first one no second time.
            (1..len - 1).all(|step| {
                turn(at(0), at(step), at(step + 1)) > 0
                    && !(turn(at(0), at(1), at(step)) < 0 && turn(at(0), at(1), at(step + 1)) >= 0)
            })
        };
        let hub = (0..len).take_while(|_| len <= 12).find(sees_all);
        hub.inspect(|&hub| self.fan(hub)).is_some()
    }

    /// earcutr never ends on a hole outside its ring, so it gets only holes that are clearly inside.
    fn is_safe_to_clip(&self) -> bool {
        let rings = &self.flat;
        let apart = |hole: usize, other: usize| {
            rings[hole].iter().all(|&point| encloses(&rings[other], point) == Some(other == 0))
                && around(&rings[hole]).all(|(a, b)| around(&rings[other]).all(|(c, d)| !cross(a, b, c, d)))
        };
        rings.items.len() <= EAR_CLIPPING_LIMIT
            && rings.items.iter().all(|point| point.is_finite())
            && (1..rings.len()).all(|hole| {
                doubled_area(&rings[hole]) != 0.0
                    && (0..rings.len()).all(|other| other == hole || apart(hole, other))
            })
    }

    /// False if the triangles do not add up to the polygon.
    fn clip_ears(&mut self) -> bool {
        let points = &self.flat.items;
        let coordinates: Vec<f64> = points.iter().flat_map(|&point| (point - points[0]).to_array()).collect();
        let holes: Vec<usize> = (1..self.flat.len()).map(|hole| self.flat.range(hole).start).collect();
        let Ok(corners) = earcutr::earcut(&coordinates, &holes, 2) else { return false };
        let mut covered = 0.0;
        for &[a, b, c] in corners.as_chunks().0 {
            let area = (points[b] - points[a]).perp_dot(points[c] - points[a]);
            covered += area.abs();
            self.triangles.push(if area < 0.0 { [a, c, b] } else { [a, b, c] }.map(|corner| corner as u32));
        }
        let cut: f64 = self.flat.iter().skip(1).map(|hole| doubled_area(hole).abs()).sum();
        let expected = doubled_area(&self.flat[0]) - cut;
        expected > 0.0 && (covered - expected).abs() <= expected * TOLERANCE.covered_area
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn area_and_flaw(rings: &[&[[f64; 2]]]) -> (f64, Option<Flaw>) {
        let mut triangulator = Triangulator::default();
        rings
            .iter()
            .for_each(|ring| triangulator.rings.push(ring.iter().map(|p| DVec3::new(p[0], 7.0, p[1]))));
        let flaw = triangulator.run();
        (triangulator.corners().map(|corners| ring_normal(corners).length() / 2.0).sum(), flaw)
    }

    fn square(x: f64, y: f64, size: f64) -> [[f64; 2]; 4] {
        [[x, y], [x + size, y], [x + size, y + size], [x, y + size]]
    }

    #[test]
    fn only_holes_inside_the_ring_cut() {
        let (outer, hole) = (square(0.0, 0.0, 4.0), square(1.0, 1.0, 1.0));
        assert_eq!(area_and_flaw(&[&outer, &hole]), (15.0, None));
        assert_eq!(area_and_flaw(&[&outer, &[[0.0, 0.0], [1.0, 2.0], [2.0, 1.0]]]), (14.5, None));
        assert_eq!(area_and_flaw(&[&outer, &square(0.0, 1.0, 1.0)]), (15.0, None));
        assert_eq!(area_and_flaw(&[&outer, &square(-3.0, 0.0, 1.0), &hole]), (15.0, Some(Flaw::StrayHole)));
        assert_eq!(area_and_flaw(&[&outer, &square(3.0, 3.0, 2.0), &hole]), (15.0, Some(Flaw::StrayHole)));
        assert_eq!(area_and_flaw(&[&hole, &outer]), (1.0, Some(Flaw::StrayHole)));
    }

    #[test]
    fn a_bow_tie_is_reported_and_a_line_has_no_area() {
        assert_eq!(
            area_and_flaw(&[&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]]).1,
            Some(Flaw::CrossesItself)
        );
        assert_eq!(area_and_flaw(&[&[[0.0, 0.0], [1.0, 1.0], [3.0, 3.0], [2.0, 2.0]]]), (0.0, None));
    }

    #[test]
    fn tilted_stars_of_any_size_keep_their_area_and_side() {
        for seed in 0..300 {
            let mut random = fastrand::Rng::with_seed(seed);
            let corners = random.usize(4..if seed % 10 == 0 { 400 } else { 20 });
            let tilt =
                glam::DQuat::from_scaled_axis(DVec3::new(random.f64(), random.f64(), random.f64()) * 4.0);
            let mut triangulator = Triangulator::default();
            triangulator.rings.push((0..corners).map(|i| {
                let direction = DVec2::from_angle(i as f64 / corners as f64 * std::f64::consts::TAU);
                tilt * (direction * (1.0 + 9.0 * random.f64())).extend(0.0) + 5e5
            }));
            assert_eq!(triangulator.run(), None, "seed {seed}");
            let normal = ring_normal(triangulator.rings[0].iter().copied());
            let parts: Vec<f64> =
                triangulator.corners().map(|t| ring_normal(t).dot(normal.normalize())).collect();
            assert!(parts.iter().all(|&part| part > -1e-6), "seed {seed}");
            assert!((parts.iter().sum::<f64>() - normal.length()).abs() < 1e-5, "seed {seed}");
        }
    }

    #[test]
    fn any_rings_end_without_a_panic() {
        for seed in 0..3000 {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut triangulator = Triangulator::default();
            for _ in 0..random.usize(1..4) {
                let corners = random.usize(3..9);
                triangulator
                    .rings
                    .push((0..corners).map(|_| DVec3::from([6, 6, 2].map(|n| random.u8(..n).into()))));
            }
            triangulator.run();
            assert!(triangulator.triangles.len() <= 2 * triangulator.rings.items.len(), "seed {seed}");
        }
    }
}
