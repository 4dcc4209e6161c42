//! Loops of 2-free darts, told apart: a T-junction, a crack, a missing face, or the mere rim of a surface.

use super::VolumeKind;
use super::findings::Inspection;
use crate::base::ids::{Dart, FaceId};
use crate::base::text::counted;
use crate::finding::{Finding, Kind, Size};
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::distance::nearest_on_segment;
use crate::geometry::ring_normal;
use crate::geometry::tolerance::TOLERANCE;
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// Types whose surfaces are meant to end somewhere.
const SHEETS: [&str; 9] = [
    "TINRelief",
    "LandUse",
    "Road",
    "Railway",
    "Waterway",
    "TransportSquare",
    "WaterBody",
    "PlantCover",
    "SolitaryVegetationObject",
];
/// Types whose surfaces are meant to enclose a space.
const ENCLOSURES: [&str; 5] = ["Building", "BuildingPart", "BuildingRoom", "BuildingStorey", "BuildingUnit"];

/// How many edges are weighed as the other side of a crack at one point. Only a fan of long edges has more
/// around a point, and would cost quadratic time.
const MOST_CANDIDATES: usize = 500;

/// All 2-free darts, to be found by place.
struct FreeDarts {
    darts: Vec<Dart>,
    index: BoxIndex,
}

impl Inspection<'_> {
    /// A loop that has only `explained` darts gives no finding.
    pub(super) fn openings(&self, explained: &FxHashSet<Dart>) -> Vec<Finding> {
        let complex = self.complex;
        let darts: Vec<Dart> = complex.map.darts().filter(|&dart| complex.map.is_free(2, dart)).collect();
        let boxes: Vec<Bounds> =
            darts.par_iter().map(|&dart| Bounds::of(complex.edge(self.city, dart))).collect();
        let free = FreeDarts { darts, index: BoxIndex::new(&boxes) };

        let (mut seen, mut loops) = (FxHashSet::default(), Vec::new());
        for &first in &free.darts {
            if complex.volume(complex.volume_of(complex.face_of(first))).kind == VolumeKind::Open {
                let onward = std::iter::successors(Some(first), |&dart| Some(self.next_free(dart)));
                let darts: Vec<Dart> = onward.take_while(|&dart| seen.insert(dart)).collect();
                loops.extend((!darts.iter().all(|dart| explained.contains(dart))).then_some(darts));
            }
        }
        loops.par_iter().filter_map(|darts| self.opening(darts, &free)).collect()
    }

    /// The 2-free dart that starts where this one ends, found by turning around the vertex.
    fn next_free(&self, dart: Dart) -> Dart {
        let mut next = self.complex.next(dart);
        while let Some(twin) = self.complex.map.beta(2, next) {
            next = self.complex.next(twin);
        }
        next
    }

    fn opening(&self, darts: &[Dart], free: &FreeDarts) -> Option<Finding> {
        let (city, complex) = (self.city, self.complex);
        let mut faces: Vec<FaceId> = darts.iter().map(|&dart| complex.face_of(dart)).collect();
        faces.sort_unstable();
        faces.dedup();
        let edges = counted(darts.len(), "edge");

        let widest_gap =
            darts.iter().try_fold(0.0_f64, |widest, &dart| Some(widest.max(self.gap(dart, free)?)));
        if let Some(gap) = widest_gap {
            let ends = darts.iter().map(|&dart| complex.edge(city, dart));
            let length = Size::Metres(ends.map(|[from, to]| from.distance(to)).sum());
            return Some(if gap * self.sewing.steps_per_metre() < 1.0 {
                self.finding(
                    Kind::TJunction,
                    &faces,
                    darts,
                    length,
                    format!("Along {edges} of {length}, the faces meet without sharing their corners."),
                )
            } else {
                let width = Size::Metres(gap);
                self.finding(
                    Kind::Crack,
                    &faces,
                    darts,
                    width,
                    format!("A crack up to {width} wide runs along {edges} of {length}."),
                )
            });
        }

        let area = ring_normal(darts.iter().map(|&dart| complex.start(city, dart))).length() / 2.0;
        let meant_closed =
            darts.iter().filter(|&&dart| self.is_meant_closed(complex.face_of(dart), area)).count();
        let size = Size::SquareMetres(area);
        (2 * meant_closed > darts.len()).then(|| {
            self.finding(Kind::Hole, &faces, darts, size, format!("A gap of {size} is open between {edges}."))
        })
    }

    /// How far the dart lies from free darts that run against it; `None` if part of it has none near.
    fn gap(&self, dart: Dart, free: &FreeDarts) -> Option<f64> {
        let (city, complex) = (self.city, self.complex);
        let ([from, to], face) = (complex.edge(city, dart), complex.face_of(dart));
        let belongs = |other: FaceId| {
            let is_related = complex.face(other).object == complex.face(face).object
                || complex.volume_of(other) == complex.volume_of(face);
            is_related && self.layer(other) == self.layer(face)
        };
        let gap_at = |point: DVec3| {
            let mut nearest = f64::INFINITY;
            let query = Bounds::of([point]).grown(TOLERANCE.crack);
            free.index.meeting_some(&query, MOST_CANDIDATES, |other| {
                let [start, end] = complex.edge(city, free.darts[other]);
                if (end - start).dot(to - from) < 0.0 && belongs(complex.face_of(free.darts[other])) {
                    nearest = nearest.min(nearest_on_segment(start, end, point).distance(point));
                }
            });
            (nearest <= TOLERANCE.crack).then_some(nearest)
        };
        // The end of a crack is an edge as short as the crack is wide.
        let across = Some(from.distance(to)).filter(|&length| length <= TOLERANCE.crack);
        across.or_else(|| {
            let widen = |widest: f64, share: f64| Some(widest.max(gap_at(from.lerp(to, share))?));
            let widest_within = [0.5, 0.1, 0.9].into_iter().try_fold(0.0, widen)?;
            Some([from, to].into_iter().filter_map(gap_at).fold(widest_within, f64::max))
        })
    }

    /// Whether a face at an opening of this area is part of something that ought to be closed.
    fn is_meant_closed(&self, face: FaceId, opening: f64) -> bool {
        let (geometry, kind) = (self.geometry(face), self.city.object_type(self.complex.face(face).object));
        if geometry.kind.has_solids() {
            true
        } else if geometry.lod.is_flat() || SHEETS.contains(&kind) {
            false
        } else {
            // The rim of a sheet spans about as much as the sheet; a box without a lid is five times its opening.
            ENCLOSURES.contains(&kind)
                || 3.0 * opening < self.complex.volume(self.complex.volume_of(face)).area
        }
    }
}
