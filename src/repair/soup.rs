//! Polygons on common points, with a record of what has been done to them.

use super::step::Steps;
use crate::base::groups::around;
use crate::city::body::{PointId, Polygon};
use crate::geometry::bounds::Bounds;
use glam::DVec3;
use rustc_hash::FxHashMap;

/// The drift of a point that stands for none of the file's, and so is free to move.
pub(super) const NEW: f64 = f64::NEG_INFINITY;

#[derive(Clone, Debug, Default)]
pub(crate) struct Soup {
    /// In metres, on the grid that is saved.
    pub points: Vec<DVec3>,
    /// For each point, how far at most it is from the file's vertices that it stands for.
    pub drift: Vec<f64>,
    pub faces: Vec<Polygon>,
    pub steps: Steps,
}

impl Soup {
    /// The faces with just the points that they use, each place once. `point` gives a corner's place and drift.
    pub fn gathered<'a>(
        faces: impl IntoIterator<Item = &'a Polygon>,
        point: impl Fn(PointId) -> (DVec3, f64),
    ) -> Self {
        let (mut soup, mut known) = (Self::default(), FxHashMap::default());
        for face in faces {
            let face = face.with_corners(|corner| {
                let (at, drift) = point(corner);
                let id = *known
                    .entry((at + 0.0).to_array().map(f64::to_bits))
                    .or_insert_with(|| soup.add_point(at));
                soup.drift[id] = soup.drift[id].max(drift);
                id
            });
            soup.faces.push(face);
        }
        soup
    }

    /// Other faces on this soup's points, with its record.
    pub fn with_faces<'a>(&self, faces: impl IntoIterator<Item = &'a Polygon>) -> Self {
        Self {
            steps: self.steps,
            ..Self::gathered(faces, |corner| (self.points[corner], self.drift[corner]))
        }
    }

    /// Makes one point of those in one place, and drops the unused ones.
    pub fn compact(&mut self) {
        *self = self.with_faces(&self.faces);
    }

    /// Takes in the points and the record of another, and returns its faces on them.
    pub fn adopt(&mut self, other: &Self) -> Vec<Polygon> {
        let first = self.points.len() as u32;
        self.points.extend(&other.points);
        self.drift.extend(&other.drift);
        self.steps = self.steps.union(other.steps);
        other.faces.iter().map(|face| face.with_corners(|corner| PointId(first + corner.0))).collect()
    }

    pub fn united<'a>(soups: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for soup in soups {
            let faces = all.adopt(soup);
            all.faces.extend(faces);
        }
        all.compact();
        all
    }

    pub fn add_point(&mut self, at: DVec3) -> PointId {
        self.points.push(at);
        self.drift.push(NEW);
        PointId(self.points.len() as u32 - 1)
    }

    /// Moves a point, unless that takes it further than `tolerance` from where the file has it.
    pub fn try_move(&mut self, point: PointId, to: DVec3, tolerance: f64) -> bool {
        let drift = self.drift[point] + self.points[point].distance(to);
        if drift <= tolerance {
            (self.points[point], self.drift[point]) = (to, drift);
        }
        drift <= tolerance
    }

    pub fn turn(&mut self) {
        self.faces.iter_mut().for_each(Polygon::turn);
    }

    pub fn normal(&self, face: &Polygon) -> DVec3 {
        face.vector_area(&self.points).normalize_or_zero()
    }

    pub fn area_of(&self, face: &Polygon) -> f64 {
        face.vector_area(&self.points).length()
    }

    pub fn area(&self) -> f64 {
        self.faces.iter().map(|face| self.area_of(face)).sum()
    }

    pub fn bounds(&self) -> Bounds {
        Bounds::of(self.points.iter().copied())
    }

    /// The signed volume between a face and the soup's first point.
    pub fn cone(&self, face: &Polygon) -> f64 {
        self.fan(face).map(|[a, b, c]| (a - self.points[0]).dot((b - a).cross(c - a)) / 6.0).sum()
    }

    /// Negative if a closed shell faces inwards.
    pub fn volume(&self) -> f64 {
        self.faces.iter().map(|face| self.cone(face)).sum()
    }

    /// Signed triangles that add up to the face, whatever its shape.
    fn fan<'a>(&'a self, face: &'a Polygon) -> impl Iterator<Item = [DVec3; 3]> + 'a {
        let of_ring = move |ring: &'a Vec<PointId>| {
            around(ring).map(move |(from, to)| [face.rings[0][0], from, to].map(|corner| self.points[corner]))
        };
        face.rings.iter().flat_map(of_ring)
    }

    /// Whether closed faces wind round a point, by the solid angle that they fill (Van Oosterom and Strackee, 1983).
    pub fn encloses<'a>(&'a self, faces: impl IntoIterator<Item = &'a Polygon>, point: DVec3) -> bool {
        let half_angle = |corners: [DVec3; 3]| {
            let [a, b, c] = corners.map(|corner| (corner - point).normalize_or_zero());
            a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
        };
        faces.into_iter().flat_map(|face| self.fan(face)).map(half_angle).sum::<f64>().abs()
            > std::f64::consts::PI
    }
}
