//! An open model: where it came from, and the stage that shows it or one of its slices.

mod editing;
mod history;
mod origin;
mod review;
mod saved_view;

pub(crate) use editing::Basis;
pub(crate) use history::{History, Move};
pub(crate) use origin::{Comparing, Origin};
pub(crate) use review::Review;
pub(crate) use saved_view::SavedView;

use crate::base::error::{Error, Result};
use crate::base::ids::ObjectId;
use crate::base::progress::Progress;
use crate::consistency::{CheckOptions, check_with_progress};
use crate::model::{LoadOptions, Model};
use crate::scene::camera::Lens;
use crate::scene::coloring::{Analysis, Coloring};
use crate::scene::display::Only;
use crate::scene::found::Validation;
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use crate::scene::{Scene, found};
use crate::versions::Comparison;
use crate::walls::{Detail, MeasureOptions, Walls};
use glam::DVec2;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// How a model is first shown. What is given here overrides the view.
#[derive(Clone, Default)]
pub(crate) struct Opening {
    pub view: Option<SavedView>,
    pub coloring: Option<Coloring>,
    pub only: Option<Only>,
    pub select: Option<String>,
    pub at: Vec<(String, f64)>,
    /// The view is only carried over from what was open before, so what no longer fits is dropped.
    pub lenient: bool,
}

/// For each object, its intervals on each extra axis.
type Extents = FxHashMap<ObjectId, Vec<Vec<(f64, f64)>>>;

pub(crate) struct Document {
    pub origin: Origin,
    /// What `origin` is loaded with.
    pub options: LoadOptions,
    pub whole: Arc<Model>,
    /// The value on each extra axis, if the stage shows a slice.
    pub at: Option<Vec<f64>>,
    /// The least and greatest value on each extra axis.
    pub ranges: Vec<(f64, f64)>,
    pub stage: Stage,
    pub history: History,
    /// The state of the history that a file holds; `None` for a model that no file does.
    pub saved: Option<u64>,
    pub review: Option<Review>,
    extents: Extents,
    /// No view has placed the camera yet.
    pub needs_fit: bool,
}

impl Document {
    pub fn open(
        origin: Origin,
        options: &LoadOptions,
        opening: &Opening,
        progress: &Progress,
    ) -> Result<Self> {
        let (model, comparison) = origin.load(options, progress)?;
        Self::show(origin, options, Arc::new(model), comparison.map(Arc::new), opening, progress)
    }

    pub fn show(
        origin: Origin,
        options: &LoadOptions,
        whole: Arc<Model>,
        comparison: Option<Arc<Comparison>>,
        opening: &Opening,
        progress: &Progress,
    ) -> Result<Self> {
        let fail = |cause: String| Error::file(whole.name(), cause);
        let saved = opening.view.iter().flat_map(|view| &view.at);
        let at: Vec<(&str, f64)> = saved
            .chain(opening.at.iter().map(|(name, value)| (name, value)))
            .map(|(name, value)| (name.as_str(), *value))
            .collect();
        let at = (!at.is_empty())
            .then(|| whole.axis_values(&at))
            .filter(|at| at.is_ok() || !opening.lenient)
            .transpose()?;
        let mut stage = Self::stage_at(&whole, at.as_deref(), progress)?;
        let is_linked =
            whole.higher.as_ref().is_some_and(|higher| higher.shape == crate::lcc::higher::Shape::Versions);
        stage.found.comparison = comparison;
        let coloring =
            opening.coloring.clone().or_else(|| opening.view.as_ref().map(|view| view.color_by.clone()));
        if let Some(coloring) = coloring.or(is_linked.then_some(Coloring::Change)) {
            coloring.needs().into_iter().try_for_each(|analysis| analyse(&mut stage, analysis, progress))?;
            stage
                .set_coloring(coloring)
                .or_else(|cause| if opening.lenient { Ok(()) } else { Err(fail(cause)) })?;
        }
        opening.view.iter().for_each(|view| view.apply(&mut stage));
        let has_camera = opening.view.as_ref().is_some_and(|view| view.looks_at(&stage));
        stage.filter.only = opening.only.or(stage.filter.only);
        if stage.filter.shows_contacts() {
            analyse(&mut stage, Analysis::Walls, progress)?;
        }
        if let Some(id) = &opening.select {
            let object =
                stage.scene.object_named(id).ok_or_else(|| fail(format!("there is no city object {id:?}")));
            if object.is_ok() || !opening.lenient {
                stage.select(Some(Selection::Object(object?)), false);
            }
        }
        stage.styles();
        let ranges = whole
            .higher
            .iter()
            .flat_map(|higher| (0..higher.axes.len()).map(|axis| higher.range(axis)))
            .collect();
        let extents = whole.higher.as_ref().map(|higher| higher.extents()).unwrap_or_default();
        Ok(Self {
            history: History::default(),
            saved: (!matches!(origin, Origin::Extruded(..))).then_some(0),
            review: None,
            origin,
            options: options.clone(),
            whole,
            at,
            ranges,
            stage,
            extents,
            needs_fit: !has_camera,
        })
    }

    /// A fresh stage for a slice, or for the whole.
    pub fn stage_at(whole: &Arc<Model>, at: Option<&[f64]>, progress: &Progress) -> Result<Stage> {
        let shown = at.map_or_else(|| Ok(whole.clone()), |at| whole.slice_at(at, progress).map(Arc::new))?;
        Ok(Stage::new(Arc::new(Scene::new(shown, progress)?)))
    }

    /// Takes another slice's stage, and keeps the way of looking and the selected object.
    pub fn swap_stage(&mut self, mut stage: Stage, at: Option<Vec<f64>>) {
        let (view, old) = (self.view(), &self.stage);
        stage.found.comparison.clone_from(&old.found.comparison);
        // A slice that lacks the attribute keeps its plain colours.
        let _ = stage.set_coloring(view.color_by.clone());
        view.apply(&mut stage);
        let object =
            old.selected_object().and_then(|object| stage.scene.object_named(old.scene.city().id(object)));
        let change = old.selection().filter(|selection| matches!(selection, Selection::Change(_))).cloned();
        stage.select(change.or(object.map(Selection::Object)), old.is_focused());
        (self.stage, self.at) = (stage, at);
    }

    /// The stage that shows a scene, now or at the other side of a review.
    pub fn stage_of(&mut self, scene: &Arc<Scene>) -> Option<&mut Stage> {
        let mut stages =
            [&mut self.stage].into_iter().chain(self.review.as_mut().map(|review| &mut review.other));
        stages.find(|stage| Arc::ptr_eq(&stage.scene, scene))
    }

    /// The present way of looking.
    pub fn view(&self) -> SavedView {
        let at = self.whole.axes().iter().cloned().zip(self.at.iter().flatten().copied());
        SavedView::of(&self.stage, &self.whole.options, at.collect())
    }

    /// Places the camera, unless a view has. All slices of a model get the same place.
    pub fn fit_once(&mut self, size: DVec2) {
        if std::mem::take(&mut self.needs_fit) {
            let stage = &mut self.stage;
            stage.camera = match (stage.selected(), &self.at) {
                ([_, ..], _) => stage.camera_on_selection(size),
                (_, Some(_)) => Lens { camera: stage.camera, size }.fitted(self.whole.city.points(), 0.9),
                _ => stage.camera_on_all(stage.camera, size),
            };
        }
    }

    /// For each extra axis, its name and the stretches of it that an object takes up.
    pub fn intervals(&self, id: &str) -> Vec<(String, String)> {
        let own = self.extents.iter().find(|(object, _)| self.whole.city.id(**object) == id);
        let text = |intervals: &Vec<(f64, f64)>| {
            Vec::from_iter(intervals.iter().map(|(from, to)| format!("{from} to {to}"))).join(", ")
        };
        self.whole.axes().iter().cloned().zip(own.into_iter().flat_map(|own| own.1).map(text)).collect()
    }
}

/// Runs an analysis at once, for a first view that shows it.
fn analyse(stage: &mut Stage, analysis: Analysis, progress: &Progress) -> Result<()> {
    let (model, found) = (&*stage.scene.model, &mut stage.found);
    match analysis {
        Analysis::Check => {
            found.check = Some(found::shared(
                check_with_progress(model, &CheckOptions::default(), progress)?.to_findings(&model.city),
            ))
        }
        Analysis::Validation => found.validation = Some(Arc::new(Validation::run(model, progress)?)),
        Analysis::Walls if found.walls.is_some() => {}
        Analysis::Walls => {
            found.walls =
                Some(Arc::new(Walls::find(model, &MeasureOptions::default(), Detail::Shape, progress)?))
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests;
