//! The one selection type of all views, and what a selection consists of.

use super::elements::Elements;
use super::found::Found;
use crate::base::ids::{Dart, FaceId, ObjectId, VolumeId};
use crate::finding::Finding;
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
    Finding(Arc<Finding>),
    /// In the comparison's changes.
    Change(usize),
}

/// The selection of a stage, worked out.
#[derive(Default)]
pub(super) struct Chosen {
    pub selection: Option<Selection>,
    pub elements: Vec<u32>,
    /// All else is see-through.
    pub is_focused: bool,
}

impl Selection {
    pub(super) fn elements(&self, scene: &Elements, found: &Found) -> Vec<u32> {
        let of_volumes = |volumes: &[VolumeId]| {
            volumes.iter().flat_map(|volume| &scene.volume_faces[volume]).map(|face| face.0).collect()
        };
        match self {
            Self::Object(object) => scene.elements_of_object(*object),
            Self::Volume(volume) => of_volumes(&[*volume]),
            Self::Volumes(volumes) => of_volumes(volumes),
            Self::Face(face) => vec![face.0],
            Self::Dart(dart) | Self::Vertex(dart) => vec![scene.complex().face_of(*dart).0],
            Self::Finding(finding) => {
                let own: Vec<u32> =
                    finding.sites.iter().flat_map(|&site| scene.elements_of_site(site)).collect();
                // A polygon that has no face is shown by its object.
                let objects =
                    || finding.objects().into_iter().flat_map(|object| scene.elements_of_object(object));
                if own.is_empty() { objects().collect() } else { own }
            }
            Self::Change(index) => {
                let ids =
                    found.change(*index).into_iter().flat_map(|change| change.old.iter().chain(&change.new));
                ids.filter_map(|id| scene.object_named(id))
                    .flat_map(|object| scene.elements_of_object(object))
                    .collect()
            }
        }
    }
}
