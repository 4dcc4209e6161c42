//! What `lccview repair --json` prints.

use super::{Outcome, Status};
use crate::city::City;
use serde::Serialize;

/// How many features there are of each outcome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct FeatureCounts {
    /// They were valid, and are untouched.
    pub valid: usize,
    /// They are changed, and valid.
    pub repaired: usize,
    /// They are invalid, and untouched.
    pub left: usize,
}

/// What was done to a feature, or why nothing was.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FeatureChange {
    /// The id of its city object.
    pub id: String,
    /// `valid`, `repaired` or `left`.
    pub status: &'static str,
    /// Its error codes before.
    pub before: Vec<u16>,
    /// Its error codes now.
    pub after: Vec<u16>,
    /// Such as `filled_holes`, gentlest first.
    pub steps: Vec<&'static str>,
    /// No vertex has moved further, in metres.
    pub furthest_move: f64,
    /// In m².
    pub area_added: f64,
    /// In m².
    pub area_removed: f64,
    /// Why it was left, or why not all its walls are shared.
    pub reason: Option<&'static str>,
}

/// What `lccview repair --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RepairReport {
    /// By outcome.
    pub features: FeatureCounts,
    /// For each feature that was touched or left, in file order.
    pub changes: Vec<FeatureChange>,
}

impl FeatureCounts {
    pub(crate) fn of(outcomes: &[Outcome]) -> Self {
        let count = |status: Status| outcomes.iter().filter(|outcome| outcome.status() == status).count();
        Self { valid: count(Status::Valid), repaired: count(Status::Repaired), left: count(Status::Left) }
    }
}

impl RepairReport {
    pub(crate) fn new(city: &City, outcomes: &[Outcome]) -> Self {
        let rounded = |value: f64| (value * 1e4).round() / 1e4 + 0.0;
        let change = |outcome: &Outcome| {
            let before: Vec<u16> = outcome.before.iter().map(|code| code.number()).collect();
            let (status, after) = match outcome.status() {
                Status::Valid => ("valid", Vec::new()),
                Status::Repaired => ("repaired", Vec::new()),
                Status::Left => ("left", before.clone()),
            };
            FeatureChange {
                id: city.id(outcome.feature).to_owned(),
                status,
                before,
                after,
                steps: outcome.steps.iter().map(|step| step.name()).collect(),
                furthest_move: rounded(outcome.furthest_move),
                area_added: rounded(outcome.area_added),
                area_removed: rounded(outcome.area_removed),
                reason: outcome.reason(),
            }
        };
        let is_news = |outcome: &&Outcome| outcome.status() != Status::Valid || outcome.is_unshared;
        Self {
            features: FeatureCounts::of(outcomes),
            changes: outcomes.iter().filter(is_news).map(change).collect(),
        }
    }
}
