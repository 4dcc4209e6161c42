//! What sewing brings to light: noise, turned and doubled faces, and volumes that are inside out.

use super::sew_faces::Print;
use super::weld::Weld;
use super::{Complex, Sewing, Volume, VolumeKind};
use crate::base::groups::{Lists, first_equal, mix};
use crate::base::ids::{Dart, FaceId, VolumeId};
use crate::base::text::counted;
use crate::city::choice::{Choice, Used};
use crate::city::{City, Geometry, Lod};
use crate::finding::{Evidence, Finding, Kind, Site, Size};
use crate::geometry::tolerance::TOLERANCE;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// A complex with all that it takes to look for its faults.
pub(super) struct Inspection<'a> {
    pub city: &'a City,
    pub complex: &'a Complex,
    choice: &'a Choice,
    pub sewing: Sewing,
    weld: Weld<'a>,
    volumes: Lists<FaceId>,
}

/// Two free darts of one object that run the same way along an edge.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Clash {
    /// That of `turned`: the smaller of the two.
    volume: VolumeId,
    turned: Dart,
    other: Dart,
}

impl Complex {
    /// Sorted by kind.
    pub fn findings(&self, city: &City, choice: &Choice, sewing: Sewing) -> Vec<Finding> {
        let inspection = Inspection::new(self, city, choice, sewing);
        let duplicates = inspection.duplicates();
        let clashes = inspection.clashes(&duplicates);

        // A turned face also stands alone and leaves a hole, but it is one fault.
        let turned_volumes: FxHashSet<VolumeId> = clashes.iter().map(|clash| clash.volume).collect();
        let explained: FxHashSet<Dart> =
            clashes.iter().flat_map(|clash| [clash.turned, clash.other]).collect();
        let volumes = self.volume_ids().filter(|volume| !turned_volumes.contains(volume));
        let mut findings: Vec<Finding> = volumes.filter_map(|volume| inspection.fault_of(volume)).collect();
        findings.extend(inspection.openings(&explained));
        findings
            .extend(clashes.chunk_by(|a, b| a.volume == b.volume).map(|clashes| inspection.turned(clashes)));
        findings.extend(duplicates.iter().map(|faces| {
            let sentence = format!("The same face is there {} times.", faces.len());
            inspection.finding(Kind::DuplicateFace, faces, &[], inspection.area_of(&faces[..1]), sentence)
        }));
        findings.sort_by_key(|finding| finding.kind);
        findings
    }

    /// The faces with area that clash with a neighbour, on either side of the edge.
    pub fn turned_faces(&self, city: &City, choice: &Choice, sewing: Sewing) -> Vec<FaceId> {
        let inspection = Inspection::new(self, city, choice, sewing);
        let clashes = inspection.clashes(&inspection.duplicates());
        clashes.iter().flat_map(|clash| [clash.turned, clash.other]).map(|dart| self.face_of(dart)).collect()
    }
}

impl<'a> Inspection<'a> {
    fn new(complex: &'a Complex, city: &'a City, choice: &'a Choice, sewing: Sewing) -> Self {
        let (weld, volumes) =
            rayon::join(|| Weld::new(city.points(), sewing.steps_per_metre()), || complex.faces_by_volume());
        Self { city, complex, choice, sewing, weld, volumes }
    }

    pub fn geometry(&self, face: FaceId) -> &Geometry {
        &self.city.geometries()[self.complex.face(face).geometry as usize]
    }

    /// Faces meet only within one layer.
    pub fn layer(&self, face: FaceId) -> Lod {
        self.choice.layer(self.geometry(face))
    }

    fn site(&self, face: FaceId) -> Site {
        let own = self.complex.face(face);
        if !self.city.is_present(own.object) {
            return Site::object(own.object);
        }
        Site::polygon(self.city, Used { object: own.object, geometry: own.geometry }, own.polygon as usize)
    }

    fn area_of(&self, faces: &[FaceId]) -> Size {
        Size::SquareMetres(faces.iter().map(|face| self.complex.face_area[face]).sum())
    }

    /// `darts` are the edges concerned, where the faces alone do not show the fault.
    pub fn finding(
        &self,
        kind: Kind,
        faces: &[FaceId],
        darts: &[Dart],
        size: Size,
        sentence: String,
    ) -> Finding {
        let first = darts.first().copied().unwrap_or_else(|| self.complex.first_dart(faces[0]));
        Finding {
            at: Some(self.complex.start(self.city, first)),
            size,
            marks: darts.iter().map(|&dart| self.complex.edge(self.city, dart).to_vec()).collect(),
            evidence: Evidence::Dart(first),
            ..Finding::new(kind, faces.iter().map(|&face| self.site(face)).collect(), sentence)
        }
    }

    /// What is wrong with a volume as a whole.
    fn fault_of(&self, id: VolumeId) -> Option<Finding> {
        let (volume, faces) = (self.complex.volume(id), &self.volumes[id]);
        let (kind, size, sentence) = match volume.kind {
            VolumeKind::ZeroArea => {
                let size =
                    Size::Metres(self.complex.bounds_of(self.city, faces.iter().copied()).size().length());
                (Kind::ZeroArea, size, format!("It has collapsed to a line of {size}."))
            }
            VolumeKind::LoneFace => {
                let size = self.area_of(faces);
                (Kind::LoneFace, size, format!("A face of {size} shares no edge with any other."))
            }
            VolumeKind::Closed if self.is_inside_out(volume) => {
                let size = Size::CubicMetres(volume.enclosed.abs());
                let what = if volume.enclosed > 0.0 {
                    "cavity faces into the material"
                } else {
                    "volume faces inwards"
                };
                (Kind::InsideOut, size, format!("A {what}; it holds {size}."))
            }
            VolumeKind::Closed | VolumeKind::Open => return None,
        };
        Some(self.finding(kind, faces, &[], size, sentence))
    }

    /// A solid encloses a positive volume, and a cavity a negative one.
    fn is_inside_out(&self, volume: &Volume) -> bool {
        let polygon = self.complex.face(volume.first_face).polygon as usize;
        let mut cavities =
            self.geometry(volume.first_face).shells.range().filter(|&shell| self.city.is_cavity(shell));
        let is_cavity = cavities.any(|shell| self.city.polygons_of_shell(shell).contains(&polygon));
        let thickness = volume.enclosed / volume.area * if is_cavity { -1.0 } else { 1.0 };
        volume.faces > 2 && thickness < -TOLERANCE.no_thickness
    }

    /// Sorted. Faces without area have no side, and duplicates clash for another reason.
    fn clashes(&self, duplicates: &[Vec<FaceId>]) -> Vec<Clash> {
        let complex = self.complex;
        let repeated: FxHashSet<FaceId> = duplicates.iter().flatten().copied().collect();
        let place = |dart: Dart| self.weld.place(complex.corners.items[dart]);
        let weight = |&dart: &Dart| {
            let face = complex.face_of(dart);
            (complex.volume(complex.volume_of(face)).faces, complex.face_area[face].to_bits(), face)
        };
        let (mut waiting, mut clashes) = (FxHashMap::default(), Vec::new());
        for dart in complex.map.darts().filter(|&dart| complex.map.is_free(2, dart)) {
            let face = complex.face_of(dart);
            if complex.face_area[face] == 0.0 || repeated.contains(&face) {
                continue;
            }
            let edge = (complex.face(face).object, self.layer(face), place(dart), place(complex.next(dart)));
            if let Some(earlier) = waiting.insert(edge, dart) {
                let (turned, other) =
                    if weight(&dart) <= weight(&earlier) { (dart, earlier) } else { (earlier, dart) };
                clashes.push(Clash { volume: complex.volume_of(complex.face_of(turned)), turned, other });
            }
        }
        clashes.sort_unstable();
        clashes
    }

    /// The finding of one volume's clashes.
    fn turned(&self, clashes: &[Clash]) -> Finding {
        let (complex, volume) = (self.complex, clashes[0].volume);
        let darts: Vec<Dart> = clashes.iter().map(|clash| clash.turned).collect();
        // A volume that meets only itself the wrong way round is not turned as a whole.
        let is_twisted =
            clashes.iter().all(|clash| complex.volume_of(complex.face_of(clash.other)) == volume);
        let mut faces = if is_twisted {
            darts.iter().map(|&dart| complex.face_of(dart)).collect()
        } else {
            self.volumes[volume].to_vec()
        };
        faces.dedup();
        let size = self.area_of(&faces);
        let sentence = format!("Turned over: {} of {size}.", counted(faces.len(), "face"));
        self.finding(Kind::TurnedFace, &faces, &darts, size, sentence)
    }

    /// The groups of faces with the same corners in the same direction.
    fn duplicates(&self) -> Vec<Vec<FaceId>> {
        let complex = self.complex;
        let print = |face: usize| mix(Print::of(&complex.corners[face], &self.weld).forward);
        let hashes: Vec<u64> = (0..complex.faces.len()).into_par_iter().map(print).collect();
        let first = first_equal(&hashes, |a, b| self.layer(FaceId(a as u32)) == self.layer(FaceId(b as u32)));
        let pairs = first.into_iter().map(FaceId).zip(complex.face_ids());
        let mut repeats: Vec<(FaceId, FaceId)> =
            pairs.filter(|&(first, face)| first != face && complex.face_area[face] > 0.0).collect();
        repeats.sort_unstable();
        let group = |repeats: &[(FaceId, FaceId)]| {
            [repeats[0].0].into_iter().chain(repeats.iter().map(|repeat| repeat.1)).collect()
        };
        repeats.chunk_by(|a, b| a.0 == b.0).map(group).collect()
    }
}
