//! `lccview check`.

use super::loading::Source;
use super::terminal::{print, print_json, print_rows, row, with_progress};
use crate::base::error::Result;
use crate::base::text::{grouped, spreadsheet_safe};
use crate::consistency::{Survey, is_consistent};
use crate::formats::output::Out;
use crate::{CheckOptions, CheckReport, PairCounts, PolygonRef};
use serde::ser::{Error, Serialize, SerializeMap, Serializer};
use std::process::ExitCode;

/// How many findings the table names.
const SHOWN: usize = 10;

/// Find polygons that touch without sharing their vertices and edges
#[derive(clap::Args)]
#[command(
    after_help = "The exit status is 1 if there are findings.\n\nExample:\n  lccview check city.gml --near-miss 0.002 --csv > findings.csv"
)]
pub(super) struct Check {
    /// Print JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print the findings as CSV
    #[arg(long)]
    csv: bool,
    /// Print nothing and stop at the first finding; the exit status is the verdict
    #[arg(long, conflicts_with_all = ["json", "csv", "all"])]
    quiet: bool,
    /// List the consistent pairs too
    #[arg(long)]
    all: bool,
    /// How far a valid polygon's corners may be from its plane
    #[arg(long, value_name = "METRES", default_value_t = CheckOptions::default().planarity)]
    planarity: f64,
    /// Also list vertices this close to a polygon that they do not touch
    #[arg(long, value_name = "METRES")]
    near_miss: Option<f64>,
    #[command(flatten)]
    source: Source,
}

impl Check {
    pub fn run(self) -> Result<ExitCode> {
        let model = self.source.load_3d()?;
        let options = CheckOptions { planarity: self.planarity, near_miss: self.near_miss, all: self.all };
        if self.quiet {
            let is_clean = with_progress(|progress| is_consistent(&model, &options, progress))?;
            return Ok(ExitCode::from(u8::from(!is_clean)));
        }
        let (report, survey) = with_progress(|progress| Survey::of(&model, &options, progress))?;
        match (self.json, self.csv) {
            (true, _) => print_json(&WholeReport(&report, &survey)),
            (_, true) => print(|out| write_csv(&report, &survey, out)),
            _ => print_rows(&table(&report, &survey, self.all)),
        }?;
        // The process ends here, which is faster than freeing each polygon.
        std::mem::forget(survey);
        Ok(ExitCode::from(u8::from(!report.is_clean())))
    }
}

/// A report whose findings are made while they are written, so that they are never all in memory.
struct WholeReport<'a>(&'a CheckReport, &'a Survey<'a>);

impl Serialize for WholeReport<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let others = serde_json::to_value(self.0).map_err(S::Error::custom)?;
        let mut members = serializer.serialize_map(None)?;
        for (name, value) in others.as_object().into_iter().flatten() {
            match name.as_str() {
                "findings" => members.serialize_entry(name, self.1),
                _ => members.serialize_entry(name, value),
            }?;
        }
        members.end()
    }
}

/// As the list of its findings.
impl Serialize for Survey<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.findings())
    }
}

fn table(report: &CheckReport, survey: &Survey, all: bool) -> Vec<(String, String)> {
    let share = |part: usize, whole: usize| {
        format!("{:>9}  {:5.1}%", grouped(part), 100.0 * part as f64 / whole.max(1) as f64)
    };
    let whole = |count: usize| format!("{:>9}", grouped(count));
    let mut rows = vec![
        row("Polygons", ""),
        row("checked", whole(report.polygons)),
        row("invalid", share(report.invalid_polygons, report.polygons)),
    ];
    let reasons = tally(survey.reasons());
    rows.extend(reasons.map(|(reason, count)| row(format!("  {reason}"), whole(count))));
    let pairs = |counts: PairCounts| {
        format!(
            "{}  {} inconsistent",
            share(counts.intersecting, report.pairs.intersecting),
            whole(counts.inconsistent)
        )
    };
    rows.extend([row("Intersecting pairs", ""), row("all", pairs(report.pairs))]);
    rows.extend(
        ["point", "points", "line", "lines", "surface"]
            .map(|shape| row(shape, pairs(report.intersections[shape]))),
    );
    rows.push(row("Contacts in one point", ""));
    let points = report.intersections["point"].intersecting;
    rows.extend(report.point_contacts.iter().rev().map(|(kind, &count)| row(*kind, share(count, points))));
    rows.extend([
        row("Objects", ""),
        row("with polygons", whole(report.objects)),
        row("inconsistent", share(report.inconsistent_objects, report.objects)),
    ]);
    if let Some(misses) = &report.near_misses {
        rows.extend([row("Near misses", ""), row("all", whole(misses.len()))]);
        rows.extend(
            tally(misses.iter().map(|miss| miss.near))
                .map(|(near, count)| row(format!("vertex-{near}"), whole(count))),
        );
    }
    let shown = if all { usize::MAX } else { SHOWN };
    let mut findings = survey.findings();
    let first: Vec<_> = findings.by_ref().take(shown).collect();
    if !first.is_empty() {
        let is_all = findings.next().is_none();
        rows.push(row(
            if is_all { "Findings" } else { "The first findings (--csv and --json list all)" },
            "",
        ));
    }
    let name = |polygon: &PolygonRef| format!("{} {}/{}", polygon.object, polygon.geometry, polygon.polygon);
    for finding in first {
        let ([x, y, z], other) =
            (finding.at, finding.b.as_ref().map(|b| format!(" and {}", name(b))).unwrap_or_default());
        let verdict = if finding.consistent { ", consistent" } else { "" };
        rows.push(row(finding.summary(), format!("{}{other} at {x} {y} {z}{verdict}", name(&finding.a))));
    }
    rows
}

fn tally(names: impl Iterator<Item = &'static str>) -> impl Iterator<Item = (&'static str, usize)> {
    let mut counts = std::collections::BTreeMap::new();
    names.for_each(|name| *counts.entry(name).or_default() += 1);
    counts.into_iter()
}

fn write_csv(report: &CheckReport, survey: &Survey, out: Out) -> std::io::Result<()> {
    let mut table = csv::Writer::from_writer(out);
    table.write_record(
        "kind,object_a,geometry_a,polygon_a,object_b,geometry_b,polygon_b,x,y,z,dimension,detail".split(','),
    )?;
    let mut write = |kind: &str,
                     polygons: [Option<&PolygonRef>; 2],
                     at: [f64; 3],
                     dimension: Option<u8>,
                     detail: String| {
        let fields =
            |p: &PolygonRef| [spreadsheet_safe(&p.object), p.geometry.to_string(), p.polygon.to_string()];
        let polygons = polygons.into_iter().flat_map(|polygon| polygon.map(fields).unwrap_or_default());
        let rest = at
            .map(|number| number.to_string())
            .into_iter()
            .chain([dimension.map(|d| d.to_string()).unwrap_or_default(), detail]);
        table.write_record(std::iter::once(kind.to_owned()).chain(polygons).chain(rest))
    };
    for finding in survey.findings() {
        let kind = if finding.b.is_none() {
            "invalid"
        } else if finding.consistent {
            "consistent"
        } else {
            "inconsistent"
        };
        let detail = finding.summary();
        write(kind, [Some(&finding.a), finding.b.as_ref()], finding.at, finding.dimension, detail)?;
    }
    for miss in report.near_misses.iter().flatten() {
        write("near_miss", [Some(&miss.a), Some(&miss.b)], miss.at, None, miss.summary())?;
    }
    table.flush()
}
