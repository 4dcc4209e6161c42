//! What is wrong with a complex, as values that hold the offenders.

use super::sew_faces::Print;
use super::weld::Weld;
use super::{Complex, Sewing, VolumeKind};
use crate::base::groups::{Lists, first_equal, mix};
use crate::base::ids::{Dart, FaceId, NONE, ObjectId, present};
use crate::base::text::counted;
use crate::city::City;
use crate::city::choice::Choice;
use crate::geometry::tolerance::TOLERANCE;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Defect {
    ZeroArea,
    LoneFace,
    Hole,
    TurnedFace,
    InsideOut,
    DuplicateFace,
}

impl Defect {
    /// Its name in reports, its title, and what it means.
    pub fn wording(self) -> [&'static str; 3] {
        match self {
            Self::ZeroArea => [
                "zero_area",
                "Zero-area cells",
                "A polygon has collapsed to a line. It bounds nothing, yet counts as a volume of its own.",
            ],
            Self::LoneFace => [
                "lone_face",
                "Lone faces",
                "A face shares no edge with the rest of its geometry, so it is a volume of its own.",
            ],
            Self::Hole => [
                "hole",
                "Holes in open volumes",
                "A loop of edges has a face on one side only. A face is missing here, or its corners do not match.",
            ],
            Self::TurnedFace => [
                "turned_face",
                "Turned faces",
                "A face runs the same way as its neighbours along their common edges. Reverse its ring.",
            ],
            Self::InsideOut => [
                "inside_out",
                "Inside-out volumes",
                "A closed volume has all its faces pointing inwards, and is not the cavity of a solid.",
            ],
            Self::DuplicateFace => [
                "duplicate_face",
                "Duplicate faces",
                "Two or more faces have the same corners and point the same way.",
            ],
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finding {
    pub defect: Defect,
    pub faces: Vec<FaceId>,
    /// The edges concerned, where the faces alone do not show it.
    pub darts: Vec<Dart>,
}

impl Finding {
    /// The owners of its faces, sorted.
    pub fn objects(&self, complex: &Complex) -> Vec<ObjectId> {
        let mut objects: Vec<_> = self.faces.iter().map(|&face| complex.face(face).object).collect();
        objects.sort_unstable();
        objects.dedup();
        objects
    }

    pub fn first_dart(&self, complex: &Complex) -> Dart {
        self.darts.first().copied().unwrap_or_else(|| complex.first_dart(self.faces[0]))
    }

    /// Such as `4 edges` or `1 face`.
    pub fn size(&self) -> String {
        if self.darts.is_empty() {
            counted(self.faces.len(), "face")
        } else {
            counted(self.darts.len(), "edge")
        }
    }
}

impl Complex {
    /// Sorted by defect.
    pub fn findings(&self, city: &City, choice: &Choice, sewing: Sewing) -> Vec<Finding> {
        let weld = Weld::new(city.points(), sewing.steps_per_metre());
        let layer =
            |face: FaceId| present(self.face(face).geometry).map(|g| choice.layer(&city.geometries()[g]));
        let (duplicates, (mut findings, volumes)) = rayon::join(
            || self.duplicate_faces(&weld, layer),
            || {
                let volumes = self.faces_by_volume();
                ([self.faulty_volumes(city, &volumes), self.holes()].concat(), volumes)
            },
        );
        let repeated: FxHashSet<FaceId> =
            duplicates.iter().flat_map(|finding| &finding.faces).copied().collect();
        findings.extend(self.turned_faces(&weld, &volumes, &repeated, layer));
        findings.extend(duplicates);
        findings.sort_by_key(|finding| finding.defect);
        findings
    }

    fn faulty_volumes(&self, city: &City, volumes: &Lists<FaceId>) -> Vec<Finding> {
        let is_cavity = |face: FaceId| {
            let Some(geometry) = present(self.face(face).geometry) else { return false };
            let mut inner = city.geometries()[geometry].shells.range().filter(|&shell| city.is_cavity(shell));
            // A stored face does not know its polygon.
            inner.any(|shell| {
                present(self.face(face).polygon).is_none_or(|p| city.polygons_of_shell(shell).contains(&p))
            })
        };
        let faulty = self.volumes.iter().zip(volumes.iter()).filter_map(|(volume, faces)| {
            let thickness = volume.enclosed / volume.area;
            let defect = match volume.kind {
                VolumeKind::ZeroArea => Defect::ZeroArea,
                VolumeKind::LoneFace => Defect::LoneFace,
                VolumeKind::Closed
                    if faces.len() > 2
                        && thickness < -TOLERANCE.no_thickness
                        && !is_cavity(volume.first_face) =>
                {
                    Defect::InsideOut
                }
                _ => return None,
            };
            Some(Finding { defect, faces: faces.to_vec(), darts: Vec::new() })
        });
        faulty.collect()
    }

    /// The 2-free dart that starts where this one ends, found by turning around the vertex.
    fn next_free(&self, dart: Dart) -> Dart {
        let mut next = self.next(dart);
        while let Some(twin) = self.map.beta(2, next) {
            next = self.next(twin);
        }
        next
    }

    fn holes(&self) -> Vec<Finding> {
        let mut seen = FxHashSet::default();
        let mut holes = Vec::new();
        for first in self.map.darts().filter(|&dart| self.map.is_free(2, dart)) {
            if self.volume(self.volume_of(self.face_of(first))).kind != VolumeKind::Open
                || seen.contains(&first)
            {
                continue;
            }
            let onward = std::iter::successors(Some(first), |&dart| Some(self.next_free(dart)));
            let darts: Vec<Dart> = onward.take_while(|&dart| seen.insert(dart)).collect();
            let mut faces: Vec<FaceId> = darts.iter().map(|&dart| self.face_of(dart)).collect();
            faces.sort_unstable();
            faces.dedup();
            holes.push(Finding { defect: Defect::Hole, faces, darts });
        }
        holes
    }

    /// Where two free darts of one object run the same way along an edge, the smaller volume is the turned one.
    fn turned_faces<L: Eq + std::hash::Hash>(
        &self,
        weld: &Weld,
        volumes: &Lists<FaceId>,
        repeated: &FxHashSet<FaceId>,
        layer: impl Fn(FaceId) -> L,
    ) -> Vec<Finding> {
        let place = |dart: Dart| weld.place(self.corners.items[dart]);
        let mut waiting = FxHashMap::default();
        let mut turned = Vec::new();
        for dart in self.map.darts().filter(|&dart| self.map.is_free(2, dart)) {
            let face = self.face_of(dart);
            if self.face_area[face] == 0.0 || repeated.contains(&face) {
                continue;
            }
            let edge = (self.face(face).object, layer(face), place(dart), place(self.next(dart)));
            if let Some(other) = waiting.insert(edge, dart) {
                let size = |dart: &Dart| {
                    let face = self.face_of(*dart);
                    (self.volume(self.volume_of(face)).faces, self.face_area[face].to_bits(), face)
                };
                let smaller = std::cmp::min_by_key(dart, other, size);
                turned.push((
                    self.volume_of(self.face_of(smaller)),
                    smaller,
                    self.volume_of(self.face_of(other)) == self.volume_of(face),
                ));
            }
        }
        turned.sort_unstable();
        let finding = |group: &[(crate::base::ids::VolumeId, Dart, bool)]| {
            // A volume that meets itself the wrong way round is not turned as a whole.
            let mut faces: Vec<FaceId> = group.iter().map(|entry| self.face_of(entry.1)).collect();
            faces.dedup();
            let faces =
                if group.iter().all(|entry| entry.2) { faces } else { volumes[group[0].0.index()].to_vec() };
            Finding { defect: Defect::TurnedFace, faces, darts: group.iter().map(|entry| entry.1).collect() }
        };
        turned.chunk_by(|a, b| a.0 == b.0).map(finding).collect()
    }

    fn duplicate_faces<L: Eq>(&self, weld: &Weld, layer: impl Fn(FaceId) -> L + Sync) -> Vec<Finding> {
        let print = |face: usize| mix(Print::of(&self.corners[face], weld).forward);
        let hashes: Vec<u64> = (0..self.faces.len()).into_par_iter().map(print).collect();
        let first = first_equal(&hashes, |a, b| layer(FaceId(a as u32)) == layer(FaceId(b as u32)));
        let mut finding_of = vec![NONE; first.len()];
        let mut findings: Vec<Finding> = Vec::new();
        for (face, first) in self.face_ids().zip(first) {
            if face.0 != first && self.face_area[face] > 0.0 {
                if finding_of[first as usize] == NONE {
                    finding_of[first as usize] = findings.len() as u32;
                    findings.push(Finding {
                        defect: Defect::DuplicateFace,
                        faces: vec![FaceId(first)],
                        darts: Vec::new(),
                    });
                }
                findings[finding_of[first as usize] as usize].faces.push(face);
            }
        }
        findings
    }
}
