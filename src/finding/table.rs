//! Findings as rows of a table, for JSON and CSV.

use super::{Finding, Severity};
use crate::base::text::spreadsheet_safe;
use crate::city::{City, tidy};
use serde::Serialize;
use std::io::{self, Write};

#[derive(Debug, Serialize)]
pub(crate) struct Row {
    pub kind: &'static str,
    pub objects: Vec<String>,
    /// In real coordinates.
    pub at: Option<[f64; 3]>,
    pub detail: String,
    severity: Severity,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unit: Option<&'static str>,
    /// Of the first offender.
    #[serde(skip_serializing_if = "Option::is_none")]
    geometry: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    polygon: Option<u32>,
}

impl Row {
    pub fn new(city: &City, finding: &Finding) -> Self {
        let (first, measure) = (finding.sites.first(), finding.size.measure());
        let code = finding.kind.code().map(|code| code.number());
        Self {
            kind: finding.kind.wording().name,
            objects: finding.objects().into_iter().map(|object| city.id(object).to_owned()).collect(),
            at: finding.at.map(|point| city.reported(point)),
            detail: code
                .map_or_else(|| finding.sentence.clone(), |code| format!("{code}: {}", finding.sentence)),
            severity: finding.kind.severity(),
            code,
            size: measure.map(|measure| tidy(measure.0)),
            unit: measure.map(|measure| measure.1),
            geometry: first.and_then(|site| site.geometry),
            polygon: first.and_then(|site| site.polygon),
        }
    }
}

pub(crate) fn write_json<'a>(
    city: &City,
    findings: impl Iterator<Item = &'a Finding>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let rows: Vec<Row> = findings.map(|finding| Row::new(city, finding)).collect();
    serde_json::to_writer_pretty(&mut *out, &serde_json::json!({ "findings": rows }))?;
    writeln!(out)
}

pub(crate) fn write_csv<'a>(
    city: &City,
    findings: impl Iterator<Item = &'a Finding>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    table.write_record(["kind", "objects", "x", "y", "z", "detail"])?;
    for row in findings.map(|finding| Row::new(city, finding)) {
        let [x, y, z] = row.at.map_or_else(Default::default, |at| at.map(|number| number.to_string()));
        let [objects, detail] = [row.objects.join("; "), row.detail].map(|text| spreadsheet_safe(&text));
        table.write_record([row.kind, &objects, &x, &y, &z, &detail])?;
    }
    table.flush()
}
