//! What a model consists of, as the library's users see it.

use super::Model;
use crate::base::ids::Dart;
use crate::finding::table::Row;
use crate::lcc::VolumeKind;

/// A city object of a model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CityObject<'a> {
    /// Unique within the model.
    pub id: &'a str,
    /// Such as `Building`.
    pub kind: &'a str,
    /// The ids of the objects that it is a part or a member of.
    pub parents: Vec<&'a str>,
    /// Its own attributes, without those of its parents.
    pub attributes: serde_json::Map<String, serde_json::Value>,
}

/// One side of a 2-cell of the 3D geometry.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Face<'a> {
    /// The id of its city object.
    pub object: &'a str,
    /// Such as `RoofSurface`.
    pub semantic: Option<&'a str>,
    /// In m².
    pub area: f64,
    /// Its position in [`Model::volumes`].
    pub volume: usize,
    /// The position in [`Model::faces`] of its other side, if two volumes share it.
    pub other_side: Option<usize>,
    /// One of its darts in [`Model::map`]; `None` if that has more than three dimensions.
    pub dart: Option<Dart>,
}

/// A 3-cell of the 3D geometry.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Volume<'a> {
    /// The id of the city object of its first face.
    pub object: &'a str,
    /// Of all its faces, in m².
    pub area: f64,
    /// In m³, if it is closed; negative if its faces point inwards.
    pub enclosed: Option<f64>,
}

/// One finding of `lccview findings`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fault {
    /// Such as `hole` or `turned_face`.
    pub kind: &'static str,
    /// The ids of the city objects concerned.
    pub objects: Vec<String>,
    /// In the file's real coordinates.
    pub at: Option<[f64; 3]>,
    /// In plain words.
    pub detail: String,
}

impl Model {
    /// The city objects that were kept, in file order.
    pub fn objects(&self) -> impl Iterator<Item = CityObject<'_>> {
        let (city, parents) = (&*self.city, self.city.parents());
        let is_real = |&object: &_| self.choice.objects[object] && !city.object(object).json.is_empty();
        let kept: Vec<crate::base::ids::ObjectId> = city.object_ids().filter(is_real).collect();
        kept.into_iter().map(move |object| CityObject {
            id: city.id(object),
            kind: city.object_type(object),
            parents: parents[object].iter().map(|&parent| city.id(parent)).collect(),
            attributes: serde_json::from_value(city.value(city.object(object).attributes))
                .unwrap_or_default(),
        })
    }

    /// The faces of the 3D geometry; a shared one comes once for each side.
    pub fn faces(&self) -> impl Iterator<Item = Face<'_>> {
        let (city, complex) = (&*self.city, &self.complex);
        complex.face_ids().map(move |face| Face {
            object: city.id(complex.face(face).object),
            semantic: city.surface_type(complex.face(face).surface),
            area: complex.face_area[face],
            volume: complex.volume_of(face).index(),
            other_side: complex.other_side(face).map(|other| other.index()),
            dart: self.higher.is_none().then(|| complex.first_dart(face)),
        })
    }

    /// The volumes of the 3D geometry, closed or not.
    pub fn volumes(&self) -> impl Iterator<Item = Volume<'_>> {
        self.complex.volumes.iter().map(|volume| Volume {
            object: self.city.id(self.complex.face(volume.first_face).object),
            area: volume.area,
            enclosed: (volume.kind == VolumeKind::Closed).then_some(volume.enclosed),
        })
    }

    /// As [`Model::point`], followed by the value on each of [`Model::axes`].
    ///
    /// # Panics
    /// If the dart is not of this model.
    pub fn coordinates(&self, dart: Dart) -> Vec<f64> {
        let further = self.higher.as_ref().map_or(&[][..], |higher| {
            let dimension = 3 + higher.axes.len();
            &higher.coordinates[higher.dart_points[dart] as usize * dimension..][3..dimension]
        });
        [&self.point(dart)[..], further].concat()
    }

    /// The holes, cracks, turned faces and noise that sewing has found, and each case of a warning.
    pub fn faults(&self) -> Vec<Fault> {
        let rows = self.findings().into_iter().map(|finding| Row::new(&self.city, &finding));
        rows.map(|Row { kind, objects, at, detail, .. }| Fault { kind, objects, at, detail }).collect()
    }
}
