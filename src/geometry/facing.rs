//! Where faces of different solids lie against each other.

use super::bounds::Bounds;
use super::bvh::BoxIndex;
use super::meeting::Triangle;
use super::ring_normal;
use super::tolerance::TOLERANCE;
use crate::base::groups::{Lists, around};
use glam::DVec3;
use std::sync::OnceLock;

/// Up to this many faces, looking at each is faster than an index.
const FEW: usize = 256;

/// The faces of one solid, to be found by place.
pub(crate) struct Faces {
    pub bounds: Bounds,
    boxes: Vec<Bounds>,
    index: OnceLock<BoxIndex>,
}

impl Faces {
    pub fn new(boxes: Vec<Bounds>) -> Self {
        Self {
            bounds: boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union),
            boxes,
            index: OnceLock::new(),
        }
    }

    fn meeting(&self, query: &Bounds) -> Vec<usize> {
        if self.boxes.len() <= FEW {
            return (0..self.boxes.len()).filter(|&face| self.boxes[face].meets(query)).collect();
        }
        let mut found = Vec::new();
        self.index.get_or_init(|| BoxIndex::new(&self.boxes)).meeting(query, |face| found.push(face));
        found.sort_unstable();
        found
    }

    /// The positions of a face of each that are near and opposed. `normal` is asked for the unit normal of
    /// a face of this solid (0) or of the other (1).
    pub fn opposed(&self, other: &Self, gap: f64, normal: impl Fn(usize, usize) -> DVec3) -> Vec<[usize; 2]> {
        let (limit, mut pairs) = (-TOLERANCE.opposed.to_radians().cos(), Vec::new());
        for first in self.meeting(&other.bounds.grown(gap)) {
            let near = other.meeting(&self.boxes[first].grown(gap));
            let own = if near.is_empty() { continue } else { normal(0, first) };
            pairs.extend(
                near.into_iter()
                    .filter(|&second| own.dot(normal(1, second)) <= limit)
                    .map(|second| [first, second]),
            );
        }
        pairs
    }
}

/// The common area of two opposed faces.
#[derive(Clone, Debug, Default)]
pub(crate) struct Common {
    /// Convex polygons on the first face.
    pub pieces: Lists<DVec3>,
    pub area: f64,
    /// The furthest that the two are apart there.
    pub gap: f64,
}

impl Common {
    /// Where two faces, given as triangles, lie within `gap` of each other; `None` if that is no area.
    pub fn of(first: &[Triangle], second: &[Triangle], gap: f64) -> Option<Self> {
        let normal = |triangles: &[Triangle]| {
            triangles.iter().map(|&corners| ring_normal(corners)).sum::<DVec3>().normalize_or_zero()
        };
        // Seen from half-way between the normals, neither face is preferred.
        let across = (normal(first) - normal(second)).try_normalize()?;
        let boxes = Faces::new(second.iter().map(|&corners| Bounds::of(corners)).collect());
        let (mut common, mut piece, mut spare) = (Self::default(), Vec::new(), Vec::new());
        for own in first {
            for other in boxes.meeting(&Bounds::of(*own).grown(gap)) {
                piece.clear();
                piece.extend(own);
                common.add(&mut piece, &mut spare, second[other], across, gap);
            }
        }
        let length = Bounds::of(common.pieces.items.iter().copied()).size().length();
        (common.area > TOLERANCE.thinnest_contact * length).then_some(common)
    }

    /// Adds the part of a piece that lies over a triangle, and near enough to it.
    fn add(
        &mut self,
        piece: &mut Vec<DVec3>,
        spare: &mut Vec<DVec3>,
        other: Triangle,
        across: DVec3,
        gap: f64,
    ) {
        let normal = ring_normal(other);
        if normal.dot(across) >= 0.0 {
            return;
        }
        for (from, to) in around(&other) {
            let inward = (to - from).cross(across);
            clip(piece, spare, |point| (point - from).dot(inward));
        }
        let distance = |point: DVec3| (point - other[0]).dot(normal) / across.dot(normal);
        clip(piece, spare, |point| gap + TOLERANCE.noise - distance(point));
        clip(piece, spare, |point| gap + TOLERANCE.noise + distance(point));
        let area = ring_normal(piece.iter().copied()).dot(across) / 2.0;
        if area > TOLERANCE.noise {
            self.area += area;
            self.gap = piece.iter().fold(self.gap, |widest, &point| widest.max(distance(point).abs()));
            self.pieces.push(piece.iter().copied());
        }
    }
}

/// Keeps the part of a convex polygon where a linear function is not negative.
#[inline]
fn clip(polygon: &mut Vec<DVec3>, spare: &mut Vec<DVec3>, value: impl Fn(DVec3) -> f64) {
    spare.clear();
    for (from, to) in around(polygon) {
        let (start, end) = (value(from), value(to));
        spare.extend((start >= 0.0).then_some(from));
        spare.extend((start * end < 0.0).then(|| from.lerp(to, start / (start - end))));
    }
    std::mem::swap(polygon, spare);
}
