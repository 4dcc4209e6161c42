//! Selecting several things, and what a selection means to the tools that edit.

use super::camera::Lens;
use super::pick::PickMode;
use super::selection::Selection;
use super::stage::Stage;
use crate::base::ids::{FaceId, ObjectId, VolumeId};
use glam::DVec2;
use std::collections::BTreeSet;

impl Stage {
    /// The selection with one more thing, or without it if it had it.
    pub fn toggled(&self, item: Selection) -> Option<Selection> {
        let mut items = match self.selection() {
            Some(Selection::Several(items)) => items.to_vec(),
            Some(single @ (Selection::Object(_) | Selection::Volume(_) | Selection::Face(_))) => {
                vec![single.clone()]
            }
            _ => Vec::new(),
        };
        match items.iter().position(|known| *known == item) {
            Some(position) => drop(items.remove(position)),
            None => items.push(item),
        }
        Selection::of_all(items)
    }

    /// All that is not hidden and has a face wholly within a box of the view.
    pub fn within(&mut self, size: DVec2, [a, b]: [DVec2; 2], mode: PickMode) -> Option<Selection> {
        let (styles, lens, scene) = (self.styles(), Lens { camera: self.camera, size }, &*self.scene);
        let is_within = |&element: &u32| {
            let mut places =
                scene.points_of(element).map(|point| lens.place_of(point + self.shift_of(element)));
            places.all(|place| place.is_some_and(|place| place.clamp(a.min(b), a.max(b)) == place))
        };
        let elements: Vec<u32> = styles.visible(scene).filter(is_within).collect();
        Selection::of_all(match mode {
            PickMode::Object => BTreeSet::from_iter(elements.iter().map(|&element| scene.object_of(element)))
                .into_iter()
                .map(Selection::Object)
                .collect(),
            PickMode::Volume => scene.volumes_of(&elements).into_iter().map(Selection::Volume).collect(),
            PickMode::Face | PickMode::Edge | PickMode::Vertex => {
                elements.iter().filter_map(|&element| scene.face(element).ok()).map(Selection::Face).collect()
            }
        })
    }

    /// Whether a list shows an object as selected.
    pub fn is_selected(&self, object: ObjectId) -> bool {
        match self.selection() {
            Some(Selection::Several(items)) => items.contains(&Selection::Object(object)),
            _ => self.selected_object() == Some(object),
        }
    }

    pub fn selected_faces(&self) -> Vec<FaceId> {
        self.selected().iter().filter_map(|&element| self.scene.face(element).ok()).collect()
    }

    /// The volumes of the selection, if there are just two.
    pub fn selected_pair(&self) -> Option<[VolumeId; 2]> {
        let mut volumes = self.selected().iter().filter_map(|&element| self.scene.volume_of(element));
        let first = volumes.next()?;
        let second = volumes.find(|&volume| volume != first)?;
        volumes.all(|volume| [first, second].contains(&volume)).then_some([first, second])
    }

    /// Each once, in file order.
    pub fn selected_objects(&self) -> Vec<ObjectId> {
        let named = self.selection().into_iter().flat_map(Selection::objects);
        let of_elements = self.selected().iter().map(|&element| self.scene.object_of(element));
        BTreeSet::from_iter(named.chain(of_elements)).into_iter().collect()
    }
}
