//! What is wrong with a model as it stands, without any further analysis.

use super::Model;
use super::outliers::Survey;
use crate::base::error::{Error, Result};
use crate::finding::{Finding, Kind, table};
use crate::formats::output::{ending, write_file};
use std::path::Path;

impl Model {
    /// Those of sewing and the outliers, by kind, then a finding for each case of each warning.
    pub(crate) fn findings(&self) -> Vec<Finding> {
        self.survey().findings
    }

    /// The same, with the box around all that is no outlier.
    pub(crate) fn survey(&self) -> Survey {
        let (mut survey, sewn) = rayon::join(
            || Survey::new(&self.city, &self.choice),
            || self.complex.findings(&self.city, &self.choice, self.options.sewing()),
        );
        // What stands in one place at different times, or scales, is no duplicate.
        survey.findings.extend(
            sewn.into_iter().filter(|finding| self.higher.is_none() || finding.kind != Kind::DuplicateFace),
        );
        survey.findings.extend(Finding::of_warnings(&self.city, self.warnings()));
        survey
    }

    /// CSV or JSON, by the name's ending.
    pub(crate) fn save_findings<'a>(
        &self,
        findings: impl Iterator<Item = &'a Finding>,
        path: &Path,
    ) -> Result<()> {
        match ending(path).as_str() {
            "csv" => write_file(path, |out| table::write_csv(&self.city, findings, out)),
            "json" => write_file(path, |out| table::write_json(&self.city, findings, out)),
            _ => Err(Error::file(
                path.display(),
                "the name must end in .csv or .json, which chooses the format",
            )),
        }
    }
}
