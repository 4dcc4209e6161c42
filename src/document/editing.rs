//! Editing a document. The work is done on a copy, so that the window never waits and a failure costs nothing.

use super::Document;
use super::history::{History, Move};
use crate::base::error::Result;
use crate::base::ids::{Dart, FaceId, ObjectId};
use crate::base::progress::Progress;
use crate::city::body::{Body, Polygon};
use crate::finding::Site;
use crate::model::Model;
use crate::scene::found::Validation;
use crate::scene::selection::Selection;
use crate::scene::spotlight::Spotlight;
use crate::scene::stage::Stage;
use std::collections::BTreeSet;
use std::sync::Arc;

/// What an edit starts from, and can be sent to another thread.
pub(crate) struct Basis {
    pub model: Arc<Model>,
    history: History,
    validation: Option<Arc<Validation>>,
}

/// A document's next state.
pub(crate) struct Revision {
    pub(super) stage: Stage,
    history: History,
}

impl Basis {
    pub fn revise(mut self, step: Move, progress: &Progress) -> Result<Revision> {
        let (mut edits, mut touched) =
            (self.model.city.edits().clone(), vec![false; self.model.city.objects().len()]);
        self.history.go(step, &mut edits).into_iter().for_each(|object| touched[object] = true);
        let mut stage =
            Document::stage_at(&Arc::new(self.model.with_edits(edits, progress)?), None, progress)?;
        // Another program's report no longer holds.
        if let Some(validation) = self.validation.filter(|validation| validation.report.is_none()) {
            stage.found.validation =
                Some(Arc::new(validation.renewed(&stage.scene.model, &touched, progress)?));
        }
        Ok(Revision { stage, history: self.history })
    }
}

impl Document {
    /// A slice, a comparison or a model of more dimensions is only looked at.
    pub fn is_editable(&self) -> bool {
        self.whole.higher.is_none() && self.stage.found.comparison.is_none() && self.review.is_none()
    }

    pub fn is_unsaved(&self) -> bool {
        self.saved != Some(self.history.state())
    }

    pub fn basis(&self) -> Basis {
        Basis {
            model: self.whole.clone(),
            history: self.history.clone(),
            validation: self.stage.found.validation.clone(),
        }
    }

    /// Returns the stage that was shown, which is slow to free.
    pub fn take(&mut self, Revision { mut stage, history }: Revision) -> Stage {
        carry_over(&self.stage, &mut stage);
        let _ = stage.set_coloring(self.stage.coloring().clone());
        stage.filter.clone_from(&self.stage.filter);
        (self.whole, self.history) = (stage.scene.model.clone(), history);
        std::mem::replace(&mut self.stage, stage)
    }
}

/// Gives a stage of the same city with other edits the camera, the selection and what is hidden.
pub(super) fn carry_over(old: &Stage, new: &mut Stage) {
    (new.camera, new.display) = (old.camera, old.display);
    let (before, after) = (old.scene.clone(), new.scene.clone());
    for (own, now) in before.object_elements.iter().zip(after.object_elements.iter()) {
        let presence = |element: &u32| old.presence()[*element as usize];
        match own.first().map(presence) {
            Some(all) if own.iter().all(|element| presence(element) == all) => {
                new.set_presence(now.iter().copied(), all)
            }
            _ => own.iter().for_each(|element| {
                let face = before.face(*element).ok().and_then(|face| same_face(old, new, face));
                new.set_presence(face.map(|face| face.0), presence(element));
            }),
        }
    }
    let is_left = |spotlight: &&Spotlight| !matches!(spotlight, Spotlight::Fault(kind) if new.findings().all(|finding| finding.kind != *kind));
    new.set_spotlight(old.spotlight().filter(is_left).cloned());
    let its_object =
        || old.selected_object().filter(|&object| after.city().is_present(object)).map(Selection::Object);
    let selection =
        old.selection().and_then(|selection| same_selection(old, new, selection)).or_else(its_object);
    new.select(selection, old.is_focused());
}

/// The face that is the same, or has come of it.
fn same_face(old: &Stage, new: &Stage, face: FaceId) -> Option<FaceId> {
    let (before, after, own) = (old.scene.city(), new.scene.city(), old.scene.complex().face(face));
    let used = crate::city::choice::Used { object: own.object, geometry: own.geometry };
    let site = Site::polygon(before, used, own.polygon as usize);
    let (position, address) = (site.polygon? as usize, before.address_of(used));
    let position = if before.edits().content(address) == after.edits().content(address) {
        position
    } else {
        successor(&before.body(used), position, &after.body(site.used(after)?))?
    };
    new.scene
        .elements_of_site(Site { polygon: Some(position as u32), ..site })
        .first()
        .map(|&element| FaceId(element))
}

/// The polygon with the same corners, or else a new piece of the same original. An old piece is another face.
fn successor(before: &Body, position: usize, after: &Body) -> Option<usize> {
    let corners = |body: &Body, polygon: &Polygon| -> BTreeSet<[u64; 3]> {
        polygon.corners().map(|corner| body.points[corner].to_array().map(f64::to_bits)).collect()
    };
    let own = before.polygons().nth(position)?;
    let kin_in = |body: &Body| -> Vec<(usize, BTreeSet<[u64; 3]>)> {
        let kin = body.polygons().enumerate().filter(|(_, polygon)| polygon.origin == own.origin);
        kin.map(|(position, polygon)| (position, corners(body, polygon))).collect()
    };
    let (old, new, own) = (kin_in(before), kin_in(after), corners(before, own));
    let fresh = new.iter().filter(|piece| old.iter().all(|other| other.1 != piece.1));
    let nearest = || fresh.min_by_key(|piece| piece.1.symmetric_difference(&own).count());
    new.iter().find(|piece| piece.1 == own).or_else(nearest).map(|piece| piece.0)
}

fn same_selection(old: &Stage, new: &Stage, selection: &Selection) -> Option<Selection> {
    let (before, after) = (old.scene.complex(), new.scene.complex());
    let same_dart = |dart: Dart| {
        let distance = |other: &Dart| {
            after.start(new.scene.city(), *other).distance(before.start(old.scene.city(), dart))
        };
        after
            .darts_of(same_face(old, new, before.face_of(dart))?)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    };
    let is_present = |object: ObjectId| new.scene.city().is_present(object);
    match selection {
        Selection::Object(object) => is_present(*object).then(|| selection.clone()),
        Selection::Face(face) => same_face(old, new, *face).map(Selection::Face),
        Selection::Dart(dart) => same_dart(*dart).map(Selection::Dart),
        Selection::Vertex(dart) => same_dart(*dart).map(Selection::Vertex),
        Selection::Volume(volume) => {
            let face = old.scene.volume_faces[volume].iter().find_map(|&face| same_face(old, new, face))?;
            Some(Selection::Volume(after.volume_of(face)))
        }
        Selection::Several(items) => {
            Selection::of_all(items.iter().filter_map(|item| same_selection(old, new, item)).collect())
        }
        Selection::Finding(finding) => {
            let same = new.findings().find(|other| {
                (other.kind, &other.sites, other.at) == (finding.kind, &finding.sites, finding.at)
            });
            same.cloned().map(Selection::Finding)
        }
        Selection::Volumes(_) | Selection::Contact(_) | Selection::Change(_) => None,
    }
}
