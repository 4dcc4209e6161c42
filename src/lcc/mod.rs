//! The linear cell complex: a 3D map, a point for each dart and an owner for each face.

mod bridges;
mod cycles;
mod face_index;
pub(crate) mod findings;
mod geometric;
pub(crate) mod higher;
mod matching;
mod measure;
mod morph;
mod openings;
mod outline;
mod polygons;
pub(crate) mod published;
mod sew_edges;
mod sew_faces;
pub(crate) mod stored;
pub(crate) mod weld;

pub(crate) use outline::Outline;

use crate::base::error::Result;
use crate::base::groups::{Lists, Partition};
use crate::base::ids::{Dart, FaceId, ObjectId, VolumeId};
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::city::City;
use crate::city::choice::Choice;
use crate::cmap::CombinatorialMap;
use crate::geometry::bounds::Bounds;
use glam::DVec3;

/// How polygons are sewn into a complex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Rules {
    /// By geometry alone; the result does not depend on any order in the file.
    #[default]
    Geometric,
    /// As the program cityjson2lcc does, for the figures of its paper.
    Published,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sewing {
    pub rules: Rules,
    /// Points are one if they round to the same number of decimals.
    pub precision: u8,
    pub per_object: bool,
}

impl Sewing {
    pub fn steps_per_metre(self) -> f64 {
        10_f64.powi(self.precision.into())
    }
}

/// Where one side of a face came from. The last three index the city's arrays, or are `NONE`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Face {
    pub object: ObjectId,
    pub geometry: u32,
    pub polygon: u32,
    pub surface: u32,
    /// Its cycle takes in holes through bridges.
    pub holed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum VolumeKind {
    Closed,
    Open,
    LoneFace,
    ZeroArea,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Volume {
    pub kind: VolumeKind,
    pub first_face: FaceId,
    pub faces: u32,
    pub area: f64,
    /// Signed; zero unless the volume is closed.
    pub enclosed: f64,
}

impl Volume {
    pub fn is_noise(&self) -> bool {
        self.kind >= VolumeKind::LoneFace
    }
}

/// The darts of a face are consecutive, in the order of β1.
#[derive(Clone, Debug)]
pub(crate) struct Complex {
    pub map: CombinatorialMap,
    /// For each face, the city point at which each of its darts starts; so `items` is indexed by dart.
    pub corners: Lists<u32>,
    pub faces: Vec<Face>,
    /// The darts that join holes to their faces, sorted.
    bridges: Vec<Dart>,
    face_index: face_index::FaceIndex,
    face_volume: Vec<u32>,
    pub face_area: Vec<f64>,
    pub volumes: Vec<Volume>,
    /// Read from a file, not reconstructed.
    pub stored: bool,
    pub warnings: Warnings,
}

impl Complex {
    pub fn reconstruct(city: &City, choice: &Choice, sewing: Sewing, progress: &Progress) -> Result<Self> {
        progress.stage("Welding points", 1)?;
        let weld = weld::Weld::new(city.points(), sewing.steps_per_metre());
        let mut complex = match sewing.rules {
            Rules::Geometric => geometric::reconstruct(city, choice, &weld, sewing.per_object, progress)?,
            Rules::Published => published::reconstruct(city, choice, &weld, sewing.per_object, progress)?,
        };
        drop(weld);
        complex.measure(city, sewing, progress)?;
        Ok(complex)
    }

    fn unmeasured(map: CombinatorialMap, cycles: cycles::Cycles) -> Self {
        let cycles::Cycles { corners, faces, bridges, warnings, .. } = cycles;
        let mut bridges: Vec<Dart> = bridges.into_iter().flat_map(<[u32; 2]>::from).map(Dart).collect();
        bridges.sort_unstable();
        let (face_volume, face_area, volumes) = Default::default();
        Self {
            map,
            face_index: face_index::FaceIndex::new(&corners),
            corners,
            faces,
            bridges,
            face_volume,
            face_area,
            volumes,
            stored: false,
            warnings,
        }
    }

    pub fn face_ids(&self) -> impl ExactSizeIterator<Item = FaceId> + Clone + use<> {
        (0..self.faces.len() as u32).map(FaceId)
    }

    pub fn volume_ids(&self) -> impl ExactSizeIterator<Item = VolumeId> + Clone + use<> {
        (0..self.volumes.len() as u32).map(VolumeId)
    }

    #[inline]
    pub fn face(&self, face: FaceId) -> &Face {
        &self.faces[face]
    }

    #[inline]
    pub fn volume(&self, volume: VolumeId) -> &Volume {
        &self.volumes[volume]
    }

    #[inline]
    pub fn face_of(&self, dart: Dart) -> FaceId {
        self.face_index.face_of(dart)
    }

    #[inline]
    pub fn volume_of(&self, face: FaceId) -> VolumeId {
        VolumeId(self.face_volume[face])
    }

    #[inline]
    pub fn darts_of(&self, face: FaceId) -> impl ExactSizeIterator<Item = Dart> + Clone + use<> {
        self.corners.range(face.index()).map(|dart| Dart(dart as u32))
    }

    #[inline]
    pub fn first_dart(&self, face: FaceId) -> Dart {
        Dart(self.corners.range(face.index()).start as u32)
    }

    /// β1, closing the cycle of a stored face that is left open.
    #[inline]
    pub fn next(&self, dart: Dart) -> Dart {
        self.map.beta(1, dart).unwrap_or_else(|| self.first_dart(self.face_of(dart)))
    }

    /// The face across the dart's edge.
    #[inline]
    pub fn across(&self, dart: Dart) -> Option<FaceId> {
        self.map.beta(2, dart).map(|other| self.face_of(other))
    }

    /// The other side of a shared face.
    #[inline]
    pub fn other_side(&self, face: FaceId) -> Option<FaceId> {
        self.map.beta(3, self.first_dart(face)).map(|other| self.face_of(other))
    }

    #[inline]
    pub fn start(&self, city: &City, dart: Dart) -> DVec3 {
        city.point(self.corners.items[dart])
    }

    pub fn edge(&self, city: &City, dart: Dart) -> [DVec3; 2] {
        [self.start(city, dart), self.start(city, self.next(dart))]
    }

    #[inline]
    pub fn points_of(&self, city: &City, face: FaceId) -> impl Iterator<Item = DVec3> + Clone {
        self.corners[face].iter().map(|&corner| city.point(corner))
    }

    pub fn bounds_of(&self, city: &City, faces: impl IntoIterator<Item = FaceId>) -> Bounds {
        Bounds::of(faces.into_iter().flat_map(|face| self.points_of(city, face)))
    }

    /// Of unit length, or zero.
    pub fn normal(&self, city: &City, face: FaceId) -> DVec3 {
        crate::geometry::ring_normal(self.points_of(city, face)).normalize_or_zero()
    }

    pub fn faces_by_volume(&self) -> Lists<FaceId> {
        Lists::by_key(self.volumes.len(), self.face_ids().map(|face| (self.volume_of(face).index(), face)))
    }

    pub fn faces_by_object(&self, city: &City) -> Lists<FaceId> {
        Lists::by_key(
            city.objects().len(),
            self.face_ids().map(|face| (self.face(face).object.index(), face)),
        )
    }

    /// The volumes, joined through shared faces.
    pub fn components(&self) -> Partition {
        let mut components = Partition::new(self.volumes.len());
        for face in self.face_ids() {
            if let Some(other) = self.other_side(face) {
                components.join(self.volume_of(face).0, self.volume_of(other).0);
            }
        }
        components
    }
}

#[cfg(test)]
mod tests;
