//! The one selection type of all views, and what a selection consists of.

use super::elements::Elements;
use super::found::Found;
use crate::base::ids::{Dart, FaceId, ObjectId, VolumeId};
use crate::finding::Finding;
use std::collections::BTreeSet;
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
    /// Objects, volumes or faces.
    Several(Arc<[Selection]>),
    /// Where two features touch, by their heads.
    Contact([ObjectId; 2]),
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
    pub fn of_all(mut items: Vec<Self>) -> Option<Self> {
        if items.len() > 1 { Some(Self::Several(items.into())) } else { items.pop() }
    }

    /// The objects that it names, which may have no geometry of their own.
    pub(super) fn objects(&self) -> Vec<ObjectId> {
        match self {
            Self::Object(object) => vec![*object],
            Self::Several(items) => items.iter().flat_map(Self::objects).collect(),
            Self::Finding(finding) => finding.objects(),
            _ => Vec::new(),
        }
    }

    pub(super) fn elements(&self, scene: &Elements, found: &Found) -> Vec<u32> {
        let of_volumes = |volumes: &[VolumeId]| {
            volumes.iter().flat_map(|volume| &scene.volume_faces[volume]).map(|face| face.0).collect()
        };
        match self {
            Self::Object(object) => scene.elements_of_object(*object),
            Self::Volume(volume) => of_volumes(&[*volume]),
            Self::Volumes(volumes) => of_volumes(volumes),
            Self::Several(items) => {
                BTreeSet::from_iter(items.iter().flat_map(|item| item.elements(scene, found)))
                    .into_iter()
                    .collect()
            }
            Self::Contact(pair) => {
                found.contacts_of(scene, *pair).flat_map(|contact| contact.faces.map(|face| face.0)).collect()
            }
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
