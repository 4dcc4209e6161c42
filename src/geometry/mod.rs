//! Normals, exact signs, triangulation, spatial search and map projections.

pub(crate) mod arcs;
pub(crate) mod bounds;
pub(crate) mod bvh;
pub(crate) mod constrained;
pub(crate) mod delaunay;
pub(crate) mod distance;
pub(crate) mod epsg;
pub(crate) mod exact;
pub(crate) mod facing;
pub(crate) mod frame;
pub(crate) mod meeting;
pub(crate) mod plane;
pub(crate) mod regions;
pub(crate) mod slope;
pub(crate) mod tolerance;
pub(crate) mod triangulate;
pub(crate) mod wkt;

use glam::{DVec2, DVec3};

/// The ring's normal, twice as long as its area is large.
#[inline]
pub(crate) fn ring_normal(ring: impl IntoIterator<Item = DVec3>) -> DVec3 {
    let mut points = ring.into_iter();
    let Some(origin) = points.next() else { return DVec3::ZERO };
    let (mut sum, mut previous) = (DVec3::ZERO, DVec3::ZERO);
    for point in points {
        let offset = point - origin;
        sum += previous.cross(offset);
        previous = offset;
    }
    sum
}

/// The normal of a large triangle among the points: that of their plane even where a ring's own
/// area cancels out, and zero if they lie on a line.
pub(crate) fn spanning_normal(points: &[DVec3]) -> DVec3 {
    let longest = |a: &DVec3, b: &DVec3| a.length_squared().total_cmp(&b.length_squared());
    let offsets = points.iter().map(|&point| point - points[0]);
    let far = offsets.clone().max_by(longest).unwrap_or_default();
    offsets.map(|offset| far.cross(offset)).max_by(longest).unwrap_or_default()
}

/// How far the farthest point lies from the plane with this normal through the points' mean.
pub(crate) fn warp(points: &[DVec3], normal: DVec3) -> f64 {
    let unit = normal.normalize_or_zero();
    let heights = points.iter().map(|&point| (point - points[0]).dot(unit));
    let mean = heights.clone().sum::<f64>() / points.len() as f64;
    heights.fold(0.0, |most, height| most.max((height - mean).abs()))
}

/// Drops one coordinate, so that a ring turning left around a normal turns left in the plane. No
/// arithmetic is done, so exact signs survive.
#[derive(Clone, Copy)]
pub(crate) struct Flattening(usize, usize);

impl Flattening {
    #[inline]
    pub fn along(normal: DVec3) -> Self {
        let size = normal.abs();
        let (u, v, sign) = if size.z >= size.x && size.z >= size.y {
            (0, 1, normal.z)
        } else if size.x >= size.y {
            (1, 2, normal.x)
        } else {
            (2, 0, normal.y)
        };
        if sign < 0.0 { Self(v, u) } else { Self(u, v) }
    }

    #[inline]
    pub fn apply(self, point: DVec3) -> DVec2 {
        let point = point.to_array();
        DVec2::new(point[self.0], point[self.1])
    }
}

/// Twice the signed area.
pub(crate) fn doubled_area(ring: &[DVec2]) -> f64 {
    ring.windows(2).map(|edge| (edge[0] - ring[0]).perp_dot(edge[1] - ring[0])).sum()
}

/// Rounds halves up, without the library call that `f64::round` costs on older processors.
#[inline]
pub(crate) fn nearest(value: f64) -> i64 {
    let raised = value + 0.5;
    let whole = raised as i64;
    whole.saturating_sub(i64::from(whole as f64 > raised))
}

/// A point in whole steps of a grid with `per_metre` steps to the metre.
#[inline]
pub(crate) fn grid_key(point: DVec3, per_metre: f64) -> [i64; 3] {
    (point * per_metre).to_array().map(nearest)
}

#[inline]
pub(crate) fn hash_key(key: [i64; 3]) -> u64 {
    key.iter().fold(0, |hash, &value| crate::base::groups::mix(hash ^ value as u64))
}
