//! Which points are one: those that round to the same place.

use crate::base::groups::first_equal;
use crate::geometry::{grid_key, hash_key};
use glam::DVec3;
use rayon::prelude::*;

pub(crate) struct Weld<'a> {
    points: &'a [DVec3],
    steps_per_metre: f64,
    /// For each point, the first one in its place.
    pub first: Vec<u32>,
    /// Of each point's place; unlike `first`, it does not depend on the order of the points.
    pub hashes: Vec<u64>,
}

impl<'a> Weld<'a> {
    pub fn new(points: &'a [DVec3], steps_per_metre: f64) -> Self {
        let key = |point: usize| grid_key(points[point], steps_per_metre);
        let hashes: Vec<u64> = (0..points.len()).into_par_iter().map(|point| hash_key(key(point))).collect();
        Self { points, steps_per_metre, first: first_equal(&hashes, |a, b| key(a) == key(b)), hashes }
    }

    #[inline]
    pub fn place(&self, point: u32) -> u32 {
        self.first[point as usize]
    }

    pub fn key(&self, point: u32) -> [i64; 3] {
        grid_key(self.points[point as usize], self.steps_per_metre)
    }

    /// From one place to another in grid steps: whole numbers, so that sums of products are exact.
    pub fn offset(&self, from: u32, to: u32) -> DVec3 {
        let (from, to) = (self.key(from), self.key(to));
        DVec3::from(std::array::from_fn(|axis| to[axis].saturating_sub(from[axis]) as f64))
    }

    pub fn normal(&self, ring: &[u32]) -> DVec3 {
        crate::geometry::ring_normal(ring.iter().map(|&corner| self.offset(ring[0], corner)))
    }
}
