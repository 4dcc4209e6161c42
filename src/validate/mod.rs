//! Validation by ISO 19107, with the codes and tolerances of val3dity (Ledoux, 2018).
//!
//! Wherever a tolerance is no part of a rule, it is decided by exact signs on the file's own numbers.

pub(crate) mod defect;
pub(crate) mod feature;
pub(crate) mod geometry;
pub(crate) mod import;
mod mesh;
mod points;
mod polygon;
pub(crate) mod report;
pub(crate) mod rules;
mod shell;
mod solid;

pub(crate) use feature::Verdict;
pub use report::{FeatureVerdict, ValidationError};
pub use rules::ValidateOptions;
pub(crate) use solid::{Solid, overlap};

use crate::base::error::{Error, Result};
use crate::base::ids::ObjectId;
use crate::base::progress::Progress;
use crate::city::choice::LodChoice;
use crate::city::{City, Grid, Lod};
use crate::model::Model;
use rayon::prelude::*;
use rules::Rules;

/// Judges each feature of the model, at all its LoDs unless the model was opened with one named.
///
/// # Errors
/// If a tolerance is negative or not finite.
pub fn validate(model: &Model, options: &ValidateOptions) -> Result<Vec<FeatureVerdict>, Error> {
    validate_with_progress(model, options, &Progress::default())
}

/// As [`validate`], for another thread to watch or cancel.
///
/// # Errors
/// Also if it is cancelled.
pub fn validate_with_progress(
    model: &Model,
    options: &ValidateOptions,
    progress: &Progress,
) -> Result<Vec<FeatureVerdict>, Error> {
    let verdicts = of_model(model, options, progress)?;
    Ok(verdicts.iter().map(|verdict| FeatureVerdict::new(&model.city, verdict)).collect())
}

pub(crate) fn of_model(
    model: &Model,
    options: &ValidateOptions,
    progress: &Progress,
) -> Result<Vec<Verdict>> {
    verdicts(&model.city, &model.choice.objects, LodChoice::parse(&model.options.lod), options, progress)
}

/// A verdict for each feature with an object that is `chosen`. Unless a LoD is named, all are judged.
pub(crate) fn verdicts(
    city: &City,
    chosen: &[bool],
    lod: LodChoice,
    options: &ValidateOptions,
    progress: &Progress,
) -> Result<Vec<Verdict>> {
    options.check()?;
    let (all, rules) = (city.features(), Rules::new(options, Grid::of(city)));
    let features: Vec<&[ObjectId]> =
        all.iter().filter(|feature| feature.iter().any(|object| chosen[object])).collect();
    progress.stage("Validating", features.len())?;
    let is_wanted = |own: Lod| !matches!(lod, LodChoice::Only(named) if !named.covers(own));
    features
        .par_iter()
        .map(|feature| progress.advance(1).map(|()| Verdict::of(city, feature, &rules, is_wanted)))
        .collect()
}

#[cfg(test)]
mod tests;
