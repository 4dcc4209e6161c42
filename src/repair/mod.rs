//! Repair: making features valid without changing their shape, and letting them share their walls.
//!
//! Every step is a heuristic, and none is trusted. A result counts only when validation passes it on the
//! grid that it is saved on, and when it is still the same building.

mod block;
mod feature;
mod fins;
mod gauge;
mod hand;
mod imprint;
mod item;
mod ladder;
mod likeness;
mod lump;
mod net;
mod outcome;
mod outline;
mod overlaps;
mod report;
mod share;
mod sheet;
mod soup;
mod step;
mod steps;

pub(crate) use hand::Edit;
pub(crate) use outcome::{Outcome, Status};
pub use report::{FeatureChange, FeatureCounts, RepairReport};

use crate::base::error::{Error, Result};
use crate::base::ids::ObjectId;
use crate::base::progress::Progress;
use crate::city::choice::LodChoice;
use crate::city::patch::Edits;
use crate::city::{City, Grid, Lod};
use crate::finding::Code;
use crate::formats::cityjson::write::{Layout, saving_grid};
use crate::model::Model;
use crate::validate::rules::Rules;
use crate::validate::{ValidateOptions, Verdict};
use feature::{Feature, Obstacle};
use gauge::Gauge;
use rayon::prelude::*;
use std::sync::Arc;

/// What [`repair`] does. Start from the default, which only makes invalid features valid, and set what differs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RepairOptions {
    /// Also turn the surfaces of each building or part above LoD 0 into a solid.
    pub solids: bool,
    /// Also give each contact the same vertices on both sides, so that it is one face of the complex.
    pub share_walls: bool,
    /// No vertex moves further than this many metres; by default 0.01.
    pub tolerance: f64,
}

impl Default for RepairOptions {
    fn default() -> Self {
        Self { solids: false, share_walls: false, tolerance: 0.01 }
    }
}

/// The repaired model, and what was done to each feature. A feature that cannot be mended stays as it was.
///
/// # Errors
/// If the tolerance is negative or above a metre.
pub fn repair(model: &Model, options: &RepairOptions) -> Result<(Model, RepairReport), Error> {
    repair_with_progress(model, options, &Progress::default())
}

/// As [`repair`], for another thread to watch or cancel.
///
/// # Errors
/// Also if it is cancelled.
pub fn repair_with_progress(
    model: &Model,
    options: &RepairOptions,
    progress: &Progress,
) -> Result<(Model, RepairReport), Error> {
    let (outcomes, city) = Job::of_model(model, options).run_to_city(progress)?;
    Ok((model.with_city(city, progress)?, RepairReport::new(&model.city, &outcomes)))
}

/// The city's edits, with those of some outcomes on top.
pub(crate) fn edits<'a>(city: &City, outcomes: impl IntoIterator<Item = &'a Outcome>) -> Edits {
    let mut edits = city.edits().clone();
    edits.apply_all(outcomes.into_iter().flat_map(|outcome| outcome.patches.iter().cloned()));
    edits
}

pub(crate) struct Job<'a> {
    pub city: &'a Arc<City>,
    /// A feature is repaired if any of its objects is chosen.
    pub chosen: &'a [bool],
    /// Unless one is named, all LoDs are repaired.
    pub lod: LodChoice,
    /// Where the result will be saved.
    pub grid: Grid,
    pub options: &'a RepairOptions,
}

impl<'a> Job<'a> {
    pub fn of_model(model: &'a Model, options: &'a RepairOptions) -> Self {
        let grid =
            saving_grid(&model.city, Layout::Document, !model.options.narrows(), model.options.precision);
        Self {
            city: &model.city,
            chosen: &model.choice.objects,
            lod: LodChoice::parse(&model.options.lod),
            grid,
            options,
        }
    }

    /// An outcome for each chosen feature, in file order.
    pub fn run(&self, progress: &Progress) -> Result<Vec<Outcome>> {
        self.run_to_city(progress).map(|(outcomes, _)| outcomes)
    }

    /// The outcomes, and the city with all of them.
    pub fn run_to_city(&self, progress: &Progress) -> Result<(Vec<Outcome>, Arc<City>)> {
        if !(0.0..=1.0).contains(&self.options.tolerance) {
            return Err(Error::request("the tolerance must be between 0 and 1 metre"));
        }
        let (all, gauge) = (self.city.features(), Gauge::new(self.city, self.grid, self.options.tolerance));
        let families: Vec<&[ObjectId]> =
            all.iter().filter(|objects| objects.iter().any(|object| self.chosen[object])).collect();
        progress.stage("Repairing", families.len())?;
        let mended =
            families.par_iter().map(|objects| progress.advance(1).map(|()| self.mend(objects, &gauge)));
        let (mut features, mut outcomes): (Vec<Feature>, Vec<Outcome>) = mended.collect::<Result<_>>()?;
        if self.options.share_walls {
            share::share_walls(&mut features, &gauge, progress)?
                .into_iter()
                .for_each(|feature| outcomes[feature].is_unshared = true);
        }
        outcomes.par_iter_mut().zip(features).for_each(|(outcome, feature)| outcome.record(&feature, &gauge));

        // The last word is validation's, on the very city that is saved.
        progress.stage("Validating the result", 1)?;
        let result = self.city.with_edits(edits(self.city, &outcomes));
        let is_spoilt = |(outcome, objects): &(&mut Outcome, &[ObjectId])| {
            !outcome.patches.is_empty() && !self.codes(&result, objects, self.grid).is_empty()
        };
        let take_back = |(outcome, _): (&mut Outcome, _)| {
            *outcome = Outcome {
                obstacle: Some(Obstacle::StillInvalid),
                ..Outcome::new(outcome.feature, outcome.before.clone())
            };
        };
        let spoilt = outcomes.par_iter_mut().zip(families).filter(is_spoilt).map(take_back).count();
        let result = if spoilt == 0 { result } else { self.city.with_edits(edits(self.city, &outcomes)) };
        Ok((outcomes, result))
    }

    fn is_wanted(&self, lod: Lod) -> bool {
        !matches!(self.lod, LodChoice::Only(named) if !named.covers(lod))
    }

    fn codes(&self, city: &City, objects: &[ObjectId], grid: Grid) -> Vec<Code> {
        let rules =
            Rules::new(&ValidateOptions { solids: self.options.solids, ..ValidateOptions::default() }, grid);
        Verdict::of(city, objects, &rules, |lod| self.is_wanted(lod)).codes()
    }

    fn mend(&self, objects: &[ObjectId], gauge: &Gauge) -> (Feature, Outcome) {
        let mut outcome = Outcome::new(objects[0], self.codes(self.city, objects, Grid::of(self.city)));
        if outcome.before.is_empty() && !self.options.solids && !self.options.share_walls {
            return (Feature::default(), outcome);
        }
        let mut feature = Feature::new(objects, self.options.solids, |lod| self.is_wanted(lod), gauge);
        outcome.obstacle = match &outcome.before[..] {
            [] => None,
            [.., Code::Other] => Some(Obstacle::Unreadable),
            _ => feature
                .mend(gauge)
                .err()
                .or_else(|| feature.steps().is_empty().then_some(Obstacle::StillInvalid)),
        };
        (if outcome.obstacle.is_some() { Feature::default() } else { feature }, outcome)
    }
}

#[cfg(test)]
mod tests;
