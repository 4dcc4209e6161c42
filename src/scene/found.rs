//! What the analyses have found out about a scene so far.

use super::elements::Elements;
use crate::base::error::Result;
use crate::base::ids::ObjectId;
use crate::base::progress::Progress;
use crate::city::choice::LodChoice;
use crate::finding::{Code, Finding};
use crate::model::Model;
use crate::validate::{ValidateOptions, Verdict, verdicts};
use crate::versions::{Change, Comparison};
use crate::walls::{Contact, Walls};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub(crate) type Findings = Arc<[Arc<Finding>]>;

pub(crate) fn shared(findings: Vec<Finding>) -> Findings {
    findings.into_iter().map(Arc::new).collect()
}

/// What a repair does to a face.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Kept,
    Added,
    Removed,
    /// Moved, cut or turned.
    Changed,
}

/// Each is `None` until it has been run.
#[derive(Clone, Default)]
pub(crate) struct Found {
    pub check: Option<Findings>,
    pub comparison: Option<Arc<Comparison>>,
    pub validation: Option<Arc<Validation>>,
    pub walls: Option<Arc<Walls>>,
    /// Validation and contacts have been asked for.
    pub is_surveyed: bool,
    /// For each element, while a repair is under review.
    pub fates: Option<Arc<[Fate]>>,
}

impl Found {
    pub fn change(&self, index: usize) -> Option<&Change> {
        self.comparison.as_ref()?.changes.get(index)
    }

    /// Those of two features, by their heads.
    pub(super) fn contacts_of<'a>(
        &'a self,
        scene: &'a Elements,
        [a, b]: [ObjectId; 2],
    ) -> impl Iterator<Item = &'a Contact> {
        let features =
            |contact: &Contact| contact.faces.map(|face| scene.feature_of[scene.complex().face(face).object]);
        self.walls
            .iter()
            .flat_map(|walls| &walls.contacts)
            .filter(move |contact| [[a, b], [b, a]].contains(&features(contact)))
    }

    pub fn findings(&self) -> impl Iterator<Item = &Arc<Finding>> {
        self.validation
            .iter()
            .flat_map(|validation| validation.findings())
            .chain(self.check.iter().flat_map(|findings| findings.iter()))
    }
}

#[derive(Clone, Default)]
pub(crate) struct Validation {
    /// The name of the report that it comes from, unless it is our own.
    pub report: Option<String>,
    /// The errors of each feature that was judged.
    pub errors: BTreeMap<ObjectId, Findings>,
}

impl Validation {
    pub fn of_verdicts(verdicts: Vec<Verdict>, report: Option<String>) -> Self {
        Self {
            report,
            errors: verdicts.into_iter().map(|verdict| (verdict.feature, shared(verdict.findings))).collect(),
        }
    }

    pub fn run(model: &Model, progress: &Progress) -> Result<Self> {
        Self::default().renewed(model, &model.choice.objects, progress)
    }

    /// With the features of the `touched` objects judged again, and without those that are gone.
    pub fn renewed(&self, model: &Model, touched: &[bool], progress: &Progress) -> Result<Self> {
        let fresh = verdicts(
            &model.city,
            touched,
            LodChoice::parse(&model.options.lod),
            &ValidateOptions::default(),
            progress,
        )?;
        let mut errors = self.errors.clone();
        errors.extend(Self::of_verdicts(fresh, None).errors);
        errors.retain(|&feature, _| !model.city.edits().has_removed(feature));
        Ok(Self { report: None, errors })
    }

    pub fn findings(&self) -> impl Iterator<Item = &Arc<Finding>> {
        self.errors.values().flat_map(|findings| findings.iter())
    }

    /// Such as `valid` or `203, 601`; `None` for a feature that was not judged.
    pub fn verdict(&self, feature: ObjectId) -> Option<String> {
        let codes: BTreeSet<Code> =
            self.errors.get(&feature)?.iter().filter_map(|finding| finding.kind.code()).collect();
        Some(if codes.is_empty() {
            "valid".into()
        } else {
            Vec::from_iter(codes.iter().map(|code| code.number().to_string())).join(", ")
        })
    }
}
