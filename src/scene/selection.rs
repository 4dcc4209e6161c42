//! The one selection type of all views, and what a selection consists of.

use super::Scene;
use super::stage::Stage;
use crate::base::ids::{Dart, FaceId, ObjectId, VolumeId};
use crate::geometry::bounds::Bounds;
use glam::DVec3;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Selection {
    Object(ObjectId),
    Volume(VolumeId),
    Face(FaceId),
    Dart(Dart),
    /// The 0-cell at which the dart starts.
    Vertex(Dart),
    Volumes(Arc<[VolumeId]>),
    /// In the scene's findings.
    Finding(usize),
    /// In the check's findings.
    Contact(usize),
    NearMiss(usize),
    /// In the model's warnings.
    Warning(usize),
    /// In the comparison's changes.
    Change(usize),
}

impl Scene {
    /// With those of its children.
    pub fn elements_of_object(&self, object: ObjectId) -> Vec<u32> {
        self.family_of(object).iter().flat_map(|member| &self.object_elements[member]).copied().collect()
    }

    pub fn volumes_of(&self, elements: &[u32]) -> Vec<VolumeId> {
        let mut volumes: Vec<VolumeId> =
            elements.iter().filter_map(|&element| self.volume_of(element)).collect();
        volumes.dedup();
        volumes.sort_unstable();
        volumes.dedup();
        volumes
    }

    pub fn object_named(&self, id: &str) -> Option<ObjectId> {
        self.city().object_ids().find(|&object| self.city().id(object) == id)
    }
}

impl Stage {
    pub fn elements_of(&self, selection: &Selection) -> Vec<u32> {
        let scene = &*self.scene;
        let of_volumes = |volumes: &[VolumeId]| {
            volumes.iter().flat_map(|volume| &scene.volume_faces[volume]).map(|face| face.0).collect()
        };
        let of_polygons = |polygons: &[&crate::PolygonRef]| {
            polygons
                .iter()
                .filter_map(|polygon| scene.face_of_polygon(polygon.index))
                .map(|face| face.0)
                .collect()
        };
        let of_ids = |ids: &[String]| {
            ids.iter()
                .filter_map(|id| scene.object_named(id))
                .flat_map(|object| scene.elements_of_object(object))
                .collect()
        };
        match selection {
            Selection::Object(object) => scene.elements_of_object(*object),
            Selection::Volume(volume) => of_volumes(&[*volume]),
            Selection::Volumes(volumes) => of_volumes(volumes),
            Selection::Face(face) => vec![face.0],
            Selection::Dart(dart) | Selection::Vertex(dart) => vec![scene.complex().face_of(*dart).0],
            Selection::Finding(index) => scene.findings[*index].faces.iter().map(|face| face.0).collect(),
            Selection::Contact(index) => self.contact(*index).map_or_else(Vec::new, |found| {
                of_polygons(&Vec::from_iter([&found.a].into_iter().chain(&found.b)))
            }),
            Selection::NearMiss(index) => {
                self.near_miss(*index).map_or_else(Vec::new, |miss| of_polygons(&[&miss.a, &miss.b]))
            }
            Selection::Warning(index) => of_ids(scene.model.warnings()[*index].object.as_slice()),
            Selection::Change(index) => self
                .change(*index)
                .map_or_else(Vec::new, |change| of_ids(&[&change.old[..], &change.new].concat())),
        }
    }

    pub fn contact(&self, index: usize) -> Option<&crate::Finding> {
        self.check.as_ref()?.findings.get(index)
    }

    pub fn near_miss(&self, index: usize) -> Option<&crate::NearMiss> {
        self.check.as_ref()?.near_misses.as_ref()?.get(index)
    }

    pub fn change(&self, index: usize) -> Option<&crate::Change> {
        self.comparison.as_ref()?.changes.get(index)
    }

    /// The object that the selection is of, or the first of them.
    pub fn selected_object(&self) -> Option<ObjectId> {
        match self.selection() {
            Some(Selection::Object(object)) => Some(*object),
            _ => self.selected().first().map(|&element| self.scene.object_of(element)),
        }
    }

    /// The dart from which a walk through the map starts.
    pub fn selected_dart(&self) -> Option<Dart> {
        let first =
            || Some(self.scene.complex().first_dart(self.scene.face(*self.selected().first()?).ok()?));
        match self.selection()? {
            Selection::Dart(dart) | Selection::Vertex(dart) => Some(*dart),
            Selection::Finding(index) => self.scene.findings[*index].darts.first().copied().or_else(first),
            _ => first(),
        }
    }

    /// The selection's volumes with their neighbours through shared faces, or with all of their components.
    pub fn grown(&self, to_component: bool) -> Option<Selection> {
        let (scene, complex) = (&*self.scene, self.scene.complex());
        let own = scene.volumes_of(self.selected());
        let volumes = if to_component {
            let components: rustc_hash::FxHashSet<u32> =
                own.iter().map(|volume| scene.volume_component[volume]).collect();
            complex
                .volume_ids()
                .filter(|volume| components.contains(&scene.volume_component[volume]))
                .collect()
        } else {
            let faces = own.iter().flat_map(|volume| &scene.volume_faces[volume]);
            scene.volumes_of(
                &faces
                    .flat_map(|&face| [Some(face), complex.other_side(face)])
                    .flatten()
                    .map(|face| face.0)
                    .collect::<Vec<_>>(),
            )
        };
        match volumes[..] {
            [] => None,
            [only] => Some(Selection::Volume(only)),
            _ => Some(Selection::Volumes(volumes.into())),
        }
    }

    /// Where the elements are drawn: enough points to fit a view to.
    pub fn outline_points(&self, elements: &[u32]) -> Vec<DVec3> {
        let sample = elements.iter().step_by(elements.len() / 50_000 + 1);
        sample
            .flat_map(|&element| {
                self.scene.points_of(element).map(move |point| point + self.shift_of(element))
            })
            .collect()
    }

    /// What a section plane moves through: the selection's volumes, or else everything.
    pub fn section_bounds(&self) -> Bounds {
        let volumes = self
            .selected()
            .iter()
            .step_by(self.selected().len() / 1000 + 1)
            .filter_map(|&element| self.scene.volume_of(element));
        volumes
            .map(|volume| self.scene.volume_bounds[volume])
            .reduce(Bounds::union)
            .unwrap_or(self.scene.bounds)
    }
}
