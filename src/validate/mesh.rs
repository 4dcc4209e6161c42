//! A shell as triangles that know their neighbours.

use super::defect::Part;
use super::points::Points;
use crate::city::body::PointId;
use crate::geometry::bounds::Bounds;
use crate::geometry::meeting::Triangle;
use std::sync::Arc;

/// A side of a triangle, which runs from the corner of the same number to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Side(pub u32);

impl Side {
    pub fn of(triangle: usize, corner: usize) -> Self {
        Self((3 * triangle + corner) as u32)
    }

    pub fn triangle(self) -> usize {
        self.0 as usize / 3
    }

    pub fn next(self) -> Self {
        Self::of(self.triangle(), (self.0 as usize + 1) % 3)
    }
}

#[derive(Clone)]
pub(crate) struct Mesh {
    pub points: Arc<Points>,
    pub triangles: Vec<[PointId; 3]>,
    /// For each triangle, its polygon's position in the body.
    polygons: Vec<u32>,
    shell: u32,
    /// The side that runs against each one, if there is just one.
    twins: Vec<Option<Side>>,
    /// The sides on each edge that has more than two, or two that run the same way.
    pub clashes: Vec<Vec<Side>>,
}

impl Mesh {
    pub fn new(points: Arc<Points>, triangles: Vec<[PointId; 3]>, polygons: Vec<u32>, shell: u32) -> Self {
        let mut mesh = Self {
            points,
            twins: vec![None; 3 * triangles.len()],
            triangles,
            polygons,
            shell,
            clashes: Vec::new(),
        };
        let edge = |side: Side| {
            let [from, to] = mesh.ends(side);
            (u64::from(from.min(to).0) << 32 | u64::from(from.max(to).0), side)
        };
        let mut edges: Vec<(u64, Side)> = mesh.sides().map(edge).collect();
        edges.sort_unstable_by_key(|edge| edge.0);
        for on_edge in edges.chunk_by(|a, b| a.0 == b.0) {
            match *on_edge {
                [_] => {}
                [(_, a), (_, b)] if mesh.start(a) != mesh.start(b) => {
                    mesh.twins[a.0 as usize] = Some(b);
                    mesh.twins[b.0 as usize] = Some(a);
                }
                _ => mesh.clashes.push(on_edge.iter().map(|entry| entry.1).collect()),
            }
        }
        mesh
    }

    /// The same surface facing the other way.
    pub fn turned(&self) -> Self {
        let triangles = self.triangles.iter().map(|&[a, b, c]| [a, c, b]).collect();
        Self::new(self.points.clone(), triangles, self.polygons.clone(), self.shell)
    }

    pub fn sides(&self) -> impl Iterator<Item = Side> + Clone + use<> {
        (0..3 * self.triangles.len() as u32).map(Side)
    }

    #[inline]
    pub fn start(&self, side: Side) -> PointId {
        self.triangles.as_flattened()[side.0 as usize]
    }

    #[inline]
    pub fn ends(&self, side: Side) -> [PointId; 2] {
        [self.start(side), self.start(side.next())]
    }

    #[inline]
    pub fn twin(&self, side: Side) -> Option<Side> {
        self.twins[side.0 as usize]
    }

    #[inline]
    pub fn exact(&self, triangle: usize) -> Triangle {
        self.triangles[triangle].map(|corner| self.points.exact[corner])
    }

    pub fn in_metres(&self, triangle: usize) -> Triangle {
        self.triangles[triangle].map(|corner| self.points.metres[corner])
    }

    /// A side, to be drawn.
    pub fn line(&self, side: Side) -> Vec<glam::DVec3> {
        self.ends(side).map(|end| self.points.metres[end]).into()
    }

    /// Around each triangle, in exact coordinates.
    pub fn boxes(&self) -> Vec<Bounds> {
        (0..self.triangles.len()).map(|triangle| Bounds::of(self.exact(triangle))).collect()
    }

    /// In m³; negative if the shell faces inwards.
    pub fn volume(&self) -> f64 {
        let cone = |triangle: &[PointId; 3]| {
            let [a, b, c] = triangle.map(|corner| self.points.local[corner]);
            a.dot((b - a).cross(c - a)) / 6.0
        };
        self.triangles.iter().map(cone).sum()
    }

    pub fn whole(&self) -> Part {
        Part { shell: self.shell, polygon: None }
    }

    /// The polygon that a triangle is of.
    #[inline]
    pub fn part(&self, triangle: usize) -> Part {
        Part { shell: self.shell, polygon: Some(self.polygons[triangle]) }
    }

    /// The polygons of some triangles, each once.
    pub fn parts(&self, triangles: impl IntoIterator<Item = usize>) -> Vec<Part> {
        let mut parts: Vec<Part> = triangles.into_iter().map(|triangle| self.part(triangle)).collect();
        parts.sort_unstable();
        parts.dedup();
        parts
    }

    /// For each triangle, the number of its piece: of the triangles that hang together through twins.
    pub fn pieces(&self) -> Vec<u32> {
        let mut pieces = crate::base::groups::Partition::new(self.triangles.len());
        for (side, twin) in
            self.sides().filter_map(|side| Some((side, self.twin(side).filter(|&twin| twin < side)?)))
        {
            pieces.join(side.triangle() as u32, twin.triangle() as u32);
        }
        pieces.into_labels()
    }

    /// The area of each of the [`Mesh::pieces`].
    pub fn areas(&self, pieces: &[u32]) -> Vec<f64> {
        let mut areas = vec![0.0; pieces.iter().max().map_or(0, |&last| last as usize + 1)];
        for (triangle, &piece) in self.triangles.iter().zip(pieces) {
            let [a, b, c] = triangle.map(|corner| self.points.local[corner]);
            areas[piece as usize] += (b - a).cross(c - a).length() / 2.0;
        }
        areas
    }
}
