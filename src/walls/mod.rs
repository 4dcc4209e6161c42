//! Where buildings touch, and the areas that follow from that. Nothing here changes any geometry.

pub(crate) mod contacts;
mod report;
mod sums;

pub(crate) use contacts::{Contact, Detail};
pub(crate) use report::Quantity;
pub use report::{Areas, FeatureMeasures, Measures, Neighbour, Totals};
pub(crate) use sums::Sums;

use crate::base::error::{Error, Result};
use crate::base::ids::ObjectId;
use crate::base::progress::Progress;
use crate::model::Model;

/// How [`measure`] finds contacts. Start from the default and set what differs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MeasureOptions {
    /// Faces that are no more metres apart are in contact; by default 0.01.
    pub tolerance: f64,
}

impl Default for MeasureOptions {
    fn default() -> Self {
        Self { tolerance: 0.01 }
    }
}

/// Measures each feature: its volume, its areas, and the walls that it shares.
///
/// # Errors
/// If the tolerance is negative or not finite.
pub fn measure(model: &Model, options: &MeasureOptions) -> Result<Measures, Error> {
    measure_with_progress(model, options, &Progress::default())
}

/// As [`measure`], for another thread to watch or cancel.
///
/// # Errors
/// Also if it is cancelled.
pub fn measure_with_progress(
    model: &Model,
    options: &MeasureOptions,
    progress: &Progress,
) -> Result<Measures, Error> {
    Ok(Walls::find(model, options, Detail::Area, progress)?.report(&model.city))
}

/// The contacts of a model, and the measures of its features.
pub(crate) struct Walls {
    pub contacts: Vec<Contact>,
    /// For each object, the one that heads its feature.
    pub feature_of: Vec<ObjectId>,
    /// Of the features that have polygons, in file order.
    pub features: Vec<Sums>,
}

impl Walls {
    pub fn find(
        model: &Model,
        options: &MeasureOptions,
        detail: Detail,
        progress: &Progress,
    ) -> Result<Self> {
        if !(0.0..f64::INFINITY).contains(&options.tolerance) {
            return Err(Error::request("the tolerance must be zero or more metres"));
        }
        let (contacts, feature_of) =
            (contacts::find(model, options.tolerance, detail, progress)?, model.city.feature_of_objects());
        progress.stage("Measuring features", 1)?;
        Ok(Self { features: sums::of_features(model, &feature_of, &contacts), contacts, feature_of })
    }

    /// The measures of the feature that an object is in.
    pub fn of(&self, object: ObjectId) -> Option<&Sums> {
        let position =
            self.features.binary_search_by_key(&self.feature_of[object], |sums| sums.feature).ok()?;
        Some(&self.features[position])
    }
}

#[cfg(test)]
mod tests;
