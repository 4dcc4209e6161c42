//! A polygon as its checks see it: snapped, and laid flat in its plane.

use crate::base::groups::Lists;
use crate::city::body::{PointId, Polygon};
use crate::finding::Code;
use crate::geometry::delaunay;
use crate::geometry::plane::Plane;
use crate::geometry::tolerance::TOLERANCE;
use crate::validate::defect::{Defect, Part};
use crate::validate::points::Points;
use glam::{DVec2, DVec3};

/// Buffers that serve one polygon after another.
#[derive(Default)]
pub(crate) struct Scratch {
    rings: Lists<PointId>,
    local: Vec<DVec3>,
    flat: Lists<DVec2>,
    triangles: Vec<[u32; 3]>,
}

pub(super) struct View<'a> {
    pub polygon: &'a Polygon,
    pub points: &'a Points,
    part: Part,
    scratch: &'a mut Scratch,
}

/// A place where two rings meet.
pub(super) struct Touch {
    pub rings: [usize; 2],
    /// A corner of one that lies on the other; `None` where they cross, or run along each other.
    pub corner: Option<PointId>,
    /// The edge of each, in metres.
    pub edges: [[DVec3; 2]; 2],
}

impl<'a> View<'a> {
    pub fn new(
        polygon: &'a Polygon,
        part: Part,
        points: &'a Points,
        snapped: &[PointId],
        scratch: &'a mut Scratch,
    ) -> Self {
        scratch.rings.truncate(0);
        polygon.rings.iter().for_each(|ring| scratch.rings.push(ring.iter().map(|corner| snapped[corner])));
        scratch.local.clear();
        scratch.local.extend(scratch.rings.items.iter().map(|corner| points.local[corner]));
        Self { polygon, points, part, scratch }
    }

    pub fn rings(&self) -> &Lists<PointId> {
        &self.scratch.rings
    }

    /// The corners of all rings, in local metres.
    pub fn local(&self) -> &[DVec3] {
        &self.scratch.local
    }

    /// The rings in the plane, once they are projected.
    pub fn flat(&self) -> &Lists<DVec2> {
        &self.scratch.flat
    }

    pub fn plane(&self) -> Option<Plane> {
        Plane::fitted(self.local(), self.rings()[0].len())
    }

    pub fn project(&mut self, plane: Plane) {
        let (Scratch { rings, flat, .. }, chart) = (&mut *self.scratch, plane.chart());
        flat.truncate(0);
        rings.iter().for_each(|ring| flat.push(ring.iter().map(|corner| chart(self.points.local[corner]))));
    }

    pub fn triangulate(&mut self, out: &mut Vec<[PointId; 3]>) {
        let Scratch { rings, flat, triangles, .. } = &mut *self.scratch;
        if let [a, b, c] = rings.items[..] {
            return out.push([a, b, c]);
        }
        triangles.clear();
        delaunay::triangulate(flat, triangles);
        let corners = triangles.iter().map(|triangle| triangle.map(|corner| rings.items[corner as usize]));
        // Rounding can leave a triangle between three corners of one straight edge.
        out.extend(corners.filter(|triangle| {
            let [a, b, c] = triangle.map(|corner| self.points.local[corner]);
            (b - a).cross(c - a).length() > TOLERANCE.on_line * a.distance(b).max(a.distance(c))
        }));
    }

    pub fn outline(&self, ring: usize) -> Vec<DVec3> {
        self.points.outline(&self.rings()[ring])
    }

    pub fn defect(&self, code: Code, marks: Vec<Vec<DVec3>>, sentence: impl Into<String>) -> Defect {
        Defect::new(code, [self.part], marks, sentence)
    }
}

/// Such as `hole 2`.
pub(super) fn ring_name(ring: usize) -> String {
    if ring == 0 { "the outer ring".into() } else { format!("hole {ring}") }
}

/// 1 if `c` is left of the line from `a` to `b`. Projecting rounds, so a hair beside the line is on it.
#[inline]
pub(super) fn lean(a: DVec2, b: DVec2, c: DVec2) -> i8 {
    let (area, slack) = ((b - a).perp_dot(c - a), TOLERANCE.on_line * (b - a).abs().max_element());
    i8::from(area > slack) - i8::from(area < -slack)
}
