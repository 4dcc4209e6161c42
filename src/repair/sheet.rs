//! A face laid out in the plane that fits it best.

use super::outline::rings_of_triangles;
use crate::base::groups::around;
use crate::city::body::{PointId, Polygon};
use crate::geometry::bounds::Bounds;
use crate::geometry::plane::Plane;
use crate::geometry::regions::regions;
use crate::geometry::ring_normal;
use crate::geometry::tolerance::TOLERANCE;
use glam::{DVec2, DVec3};

pub(super) struct Sheet<'a> {
    pub face: &'a Polygon,
    points: &'a [DVec3],
    pub plane: Plane,
    /// How far its farthest corner is from the plane.
    pub warp: f64,
    pub bounds: Bounds,
}

/// By the parity of the edges to one side of the point.
pub(super) fn is_within(edges: impl Iterator<Item = [DVec2; 2]>, point: DVec2) -> bool {
    let passes = |[from, to]: &[DVec2; 2]| {
        (from.y > point.y) != (to.y > point.y)
            && ((to - from).perp_dot(point - from) > 0.0) == (to.y > from.y)
    };
    edges.filter(passes).count() % 2 == 1
}

/// The centre of the largest triangle, which is well clear of the outline.
pub(super) fn inner_point(points: &[DVec3], triangles: &[[PointId; 3]]) -> Option<DVec3> {
    let corners = triangles.iter().map(|triangle| triangle.map(|corner| points[corner]));
    let largest = corners
        .max_by(|a, b| ring_normal(*a).length_squared().total_cmp(&ring_normal(*b).length_squared()))?;
    Some(largest.iter().sum::<DVec3>() / 3.0)
}

impl<'a> Sheet<'a> {
    /// `None` if the face has collapsed to a line.
    pub fn new(points: &'a [DVec3], face: &'a Polygon) -> Option<Self> {
        let corners: Vec<DVec3> = face.corners().map(|corner| points[corner]).collect();
        let fitted = Plane::fitted(&corners, face.rings.first()?.len())?;
        // A warped face slopes as its area does, which a few near corners must not outweigh.
        let mean = face.vector_area(points).normalize_or_zero();
        let is_warped = fitted.warp(&corners) > TOLERANCE.crack && mean.dot(fitted.normal) > 0.9;
        let plane = if is_warped { Plane { normal: mean, ..fitted } } else { fitted };
        Some(Self { face, points, plane, warp: plane.warp(&corners), bounds: Bounds::of(corners) })
    }

    pub fn edges(&self) -> impl Iterator<Item = [DVec3; 2]> {
        self.face.edges().map(|(from, to)| [self.points[from], self.points[to]])
    }

    /// Whether a point lies over the face, at any distance.
    pub fn covers(&self, point: DVec3) -> bool {
        let chart = self.plane.chart();
        is_within(self.edges().map(|ends| ends.map(chart)), chart(point))
    }

    pub fn ring_covers(&self, ring: &[PointId], point: DVec3) -> bool {
        let chart = self.plane.chart();
        is_within(around(ring).map(|(from, to)| [from, to].map(|end| chart(self.points[end]))), chart(point))
    }

    /// Whether it lies over or under a place on the ground.
    pub fn covers_in_plan(&self, place: DVec2) -> bool {
        self.bounds.at_any_height().holds(place.extend(0.0))
            && is_within(self.edges().map(|ends| ends.map(DVec3::truncate)), place)
    }

    /// Whether it is far enough from upright to have a height at each place.
    pub fn is_lying(&self) -> bool {
        self.plane.normal.z.abs() > 0.05
    }

    /// How far [`Sheet::height_at`] may be from the face.
    pub fn height_error(&self) -> f64 {
        self.warp / self.plane.normal.z.abs()
    }

    pub fn height_at(&self, place: DVec2) -> f64 {
        let Plane { origin, normal } = self.plane;
        origin.z - normal.truncate().dot(place - origin.truncate()) / normal.z
    }

    /// The triangles of each piece that the cuts leave; `None` if the face crosses itself.
    pub fn divided(&self, cuts: &[[PointId; 2]]) -> Option<Vec<Vec<[PointId; 3]>>> {
        let (outline, chart) =
            (Vec::from_iter(self.face.edges().map(<[PointId; 2]>::from)), self.plane.chart());
        let all = regions(&outline, cuts, |point| chart(self.points[point]))?;
        Some(all.into_iter().filter(|region| region.is_inside).map(|region| region.triangles).collect())
    }

    pub fn pieces(&self, cuts: &[[PointId; 2]]) -> Option<Vec<Polygon>> {
        let piece =
            |triangles: &Vec<[PointId; 3]>| self.face.with_rings(rings_of_triangles(self.points, triangles));
        Some(self.divided(cuts)?.iter().map(piece).filter(|piece| !piece.rings.is_empty()).collect())
    }

    pub fn inner_point(&self) -> DVec3 {
        self.divided(&[])
            .and_then(|pieces| inner_point(self.points, &pieces.concat()))
            .unwrap_or(self.plane.origin)
    }
}
