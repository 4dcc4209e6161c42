//! A repair that is shown before and after, until it is accepted or rejected.

use super::editing::{Basis, carry_over};
use super::{Document, Move};
use crate::base::error::Result;
use crate::base::ids::ObjectId;
use crate::base::progress::Progress;
use crate::base::text::counted;
use crate::city::body::{Body, Polygon};
use crate::city::choice::Used;
use crate::city::patch::Patch;
use crate::model::Model;
use crate::repair::{Job, Outcome, RepairOptions, Status};
use crate::scene::coloring::Coloring;
use crate::scene::found::Fate;
use crate::scene::stage::Stage;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::sync::Arc;

pub(crate) struct Review {
    /// Of the features that were repaired or left, each with whether it is accepted.
    pub outcomes: Vec<(Outcome, bool)>,
    pub shows_after: bool,
    /// The stage that is not shown.
    pub(super) other: Stage,
    fates_before: Arc<[Fate]>,
    /// To return to.
    coloring: Coloring,
}

impl Basis {
    /// Repairs the features of some objects, or all. `Err` within has the outcomes if nothing would change.
    pub fn propose(
        self,
        objects: Option<&[ObjectId]>,
        options: &RepairOptions,
        progress: &Progress,
    ) -> Result<Result<Review, Vec<Outcome>>> {
        let before = self.model.clone();
        let mut chosen = if objects.is_some() {
            vec![false; before.choice.objects.len()]
        } else {
            before.choice.objects.clone()
        };
        objects.into_iter().flatten().for_each(|object| chosen[object] = true);
        let mut outcomes = Job { chosen: &chosen, ..Job::of_model(&before, options) }.run(progress)?;
        outcomes.retain(|outcome| outcome.status() != Status::Valid);
        let patches: Vec<Patch> =
            outcomes.iter().flat_map(|outcome| outcome.patches.iter().cloned()).collect();
        if patches.is_empty() {
            return Ok(Err(outcomes));
        }
        let touched: BTreeSet<ObjectId> = patches.iter().map(Patch::object).collect();
        let mut other = self.revise(Move::Make(String::new(), patches), progress)?.stage;
        let after = other.scene.model.clone();
        other.found.fates = Some(fates(&after, &before, &touched, Fate::Added, other.scene.element_count()));
        let marks = other.scene.marks.len();
        let fates_before =
            fates(&before, &after, &touched, Fate::Removed, before.complex.faces.len() + marks);
        // What is left comes first, as it needs a person's eye.
        outcomes.sort_by_key(|outcome| outcome.status() != Status::Left);
        let outcomes = outcomes.into_iter().map(|outcome| {
            let is_accepted = outcome.status() == Status::Repaired;
            (outcome, is_accepted)
        });
        Ok(Ok(Review {
            outcomes: outcomes.collect(),
            shows_after: false,
            other,
            fates_before,
            coloring: Coloring::default(),
        }))
    }
}

/// For each element of one model. A polygon has the fate `if_alone` if the other has nothing of the same origin.
fn fates(
    own: &Model,
    other: &Model,
    touched: &BTreeSet<ObjectId>,
    if_alone: Fate,
    elements: usize,
) -> Arc<[Fate]> {
    let corners =
        |body: &Body, polygon: &Polygon| Vec::from_iter(polygon.corners().map(|corner| body.points[corner]));
    let mut of_polygons = vec![Fate::Kept; own.city.polygon_count()];
    let with_polygons = |model: &Model, object: ObjectId| {
        Vec::from_iter(
            model.city.all_of(object).filter(|&used: &Used| model.city.geometry(used).kind.has_polygons()),
        )
    };
    for &object in touched {
        let mut by_origin: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for body in with_polygons(other, object).into_iter().map(|used| other.city.body(used)) {
            body.polygons().for_each(|polygon| {
                by_origin.entry(polygon.origin).or_default().push(corners(&body, polygon))
            });
        }
        for used in with_polygons(own, object) {
            let body = own.city.body(used);
            for (polygon, place) in body.polygons().zip(own.city.polygons_of(own.city.geometry(used))) {
                of_polygons[place] = match by_origin.get(&polygon.origin) {
                    Some(kin) if kin.contains(&corners(&body, polygon)) => Fate::Kept,
                    Some(_) if polygon.origin.is_some() => Fate::Changed,
                    _ => if_alone,
                };
            }
        }
    }
    let of_faces = own.complex.faces.iter().map(|face| of_polygons[face.polygon as usize]);
    of_faces.chain(std::iter::repeat(Fate::Kept)).take(elements).collect()
}

impl Document {
    /// Shows the result.
    pub fn begin_review(&mut self, mut review: Review) {
        self.stage.found.fates = Some(review.fates_before.clone());
        review.coloring = self.stage.coloring().clone();
        for stage in [&mut self.stage, &mut review.other] {
            // Both have their fates.
            let _ = stage.set_coloring(Coloring::Repair);
        }
        self.review = Some(review);
        self.flip_review();
    }

    /// From before to after, or back.
    pub fn flip_review(&mut self) {
        if let Some(review) = &mut self.review {
            carry_over(&self.stage, &mut review.other);
            review.other.filter.clone_from(&self.stage.filter);
            std::mem::swap(&mut self.stage, &mut review.other);
            review.shows_after ^= true;
        }
    }

    /// Returns to the model as it was, and gives the edit that makes the accepted repairs, if there are any.
    pub fn end_review(&mut self) -> Option<Move> {
        if self.review.as_ref()?.shows_after {
            self.flip_review();
        }
        let review = self.review.take()?;
        self.stage.found.fates = None;
        // It has been shown on this stage before.
        let _ = self.stage.set_coloring(review.coloring);
        let accepted =
            Vec::from_iter(review.outcomes.into_iter().filter(|entry| entry.1).map(|entry| entry.0));
        let title = match &accepted[..] {
            [] => return None,
            [only] => format!("Repair {}", self.whole.city.id(only.feature)),
            several => format!("Repair {}", counted(several.len(), "feature")),
        };
        Some(Move::Make(title, accepted.into_iter().flat_map(|outcome| outcome.patches).collect()))
    }
}
