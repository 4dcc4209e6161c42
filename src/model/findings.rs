//! Findings as rows of a table, for JSON and CSV.

use super::Model;
use crate::base::text::spreadsheet_safe;
use crate::formats::output::Out;
use crate::lcc::findings::Finding;
use serde::Serialize;
use std::io;

#[derive(Debug, Serialize)]
pub(crate) struct FindingRow {
    pub kind: &'static str,
    pub objects: Vec<String>,
    /// In real coordinates.
    pub at: Option<[f64; 3]>,
    pub detail: String,
}

impl Model {
    pub(crate) fn findings(&self) -> Vec<Finding> {
        self.complex.findings(&self.city, &self.choice, self.options.sewing())
    }

    pub(crate) fn finding_row(&self, finding: &Finding) -> FindingRow {
        let (city, complex) = (&*self.city, &self.complex);
        FindingRow {
            kind: finding.defect.wording()[0],
            objects: finding.objects(complex).into_iter().map(|object| city.id(object).to_owned()).collect(),
            at: Some(city.reported(complex.start(city, finding.first_dart(complex)))),
            detail: format!("{}, volume {}", finding.size(), complex.volume_of(finding.faces[0]).0 + 1),
        }
    }

    /// The findings, then the warnings.
    pub(crate) fn finding_rows(&self, findings: &[Finding]) -> Vec<FindingRow> {
        let warning = |warning: &crate::Warning| {
            let detail = crate::Warning { object: None, ..warning.clone() }.to_string();
            FindingRow {
                kind: "warning",
                objects: warning.object.iter().cloned().collect(),
                at: None,
                detail,
            }
        };
        findings
            .iter()
            .map(|finding| self.finding_row(finding))
            .chain(self.warnings().iter().map(warning))
            .collect()
    }
}

impl FindingRow {
    pub fn write_csv(rows: &[Self], out: Out) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        table.write_record(["kind", "objects", "x", "y", "z", "detail"])?;
        for row in rows {
            let [x, y, z] = row.at.map_or_else(Default::default, |at| at.map(|number| number.to_string()));
            table.write_record([
                row.kind,
                &spreadsheet_safe(&row.objects.join("; ")),
                &x,
                &y,
                &z,
                &spreadsheet_safe(&row.detail),
            ])?;
        }
        table.flush()
    }

    /// CSV or JSON, by the name's ending.
    pub fn save(rows: &[Self], path: &std::path::Path) -> crate::base::error::Result<()> {
        use crate::formats::output::{ending, write_file};
        match ending(path).as_str() {
            "csv" => write_file(path, |out| Self::write_csv(rows, out)),
            "json" => write_file(path, |out| {
                Ok(serde_json::to_writer_pretty(out, &serde_json::json!({ "findings": rows }))?)
            }),
            _ => Err(crate::Error::file(
                path.display(),
                "the name must end in .csv or .json, which chooses the format",
            )),
        }
    }
}
