//! `lccview compare`.

use super::loading::Loading;
use super::terminal::{print_json, print_rows, row, warn, with_progress};
use crate::base::error::Result;
use crate::base::text::{counted, decimal, grouped, signed};
use crate::model::Format;
use crate::versions::{LinkSummary, Versions};
use crate::{Change, CompareOptions, Comparison, LinkMethod, LoadOptions, Matching, Model};
use std::path::PathBuf;

/// Report what changed between two versions, and link them in 4D
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lccview compare 2024.json 2025.json\n  lccview compare city.json city.json --old-lod 1.2 --new-lod 2.2 -o linked.json"
)]
pub(super) struct Compare {
    /// The old version: a file or a folder
    old: PathBuf,
    /// The new version
    new: PathBuf,
    /// Print JSON, with every change
    #[arg(long)]
    json: bool,
    /// How objects are associated
    #[arg(long = "match", value_name = "HOW", value_enum, default_value_t)]
    matching: Matching,
    /// A corner that moves no more than this has not moved
    #[arg(long, value_name = "METRES", default_value_t = CompareOptions::default().tolerance)]
    tolerance: f64,
    /// Take a uniform offset in height out before comparing
    #[arg(long)]
    remove_offset: bool,
    /// The old version's level of detail
    #[arg(long, value_name = "LOD")]
    old_lod: Option<String>,
    /// The new version's level of detail
    #[arg(long, value_name = "LOD")]
    new_lod: Option<String>,
    /// How faces with different corners are linked [default: collapse]
    #[arg(long, value_name = "METHOD", value_enum)]
    link: Option<LinkMethod>,
    /// Save both versions as one 4D complex
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    loading: Loading,
}

#[derive(serde::Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    comparison: &'a Comparison,
    #[serde(skip_serializing_if = "Option::is_none")]
    links: Option<LinkSummary>,
}

impl Compare {
    pub fn run(self) -> Result<()> {
        let format = self.output.as_deref().map(Format::of).transpose()?;
        let load = |path: &PathBuf, lod: &Option<String>| {
            let options = self.loading.options();
            let options = LoadOptions { lod: lod.clone().unwrap_or(options.lod), ..options };
            with_progress(|progress| Model::load(std::slice::from_ref(path), &options, progress))
        };
        let (old, new) = (load(&self.old, &self.old_lod)?, load(&self.new, &self.new_lod)?);
        let link = self.link.unwrap_or_default();
        let options = CompareOptions {
            matching: self.matching,
            tolerance: self.tolerance,
            remove_offset: self.remove_offset,
            link,
        };
        let versions = with_progress(|progress| Versions::new(&old, &new, &options, progress))?;
        let linked = (self.link.is_some() || format.is_some())
            .then(|| with_progress(|progress| versions.link(link, progress)))
            .transpose()?;
        warn(linked.as_ref().map_or(&versions.comparison.warnings, |linked| &linked.0.city.warnings().0));
        if let (Some((model, _)), Some((path, format))) = (&linked, self.output.as_ref().zip(format)) {
            warn(&model.save_as(path, format)?);
        }
        let report = Report { comparison: &versions.comparison, links: linked.map(|linked| linked.1) };
        if self.json { print_json(&report) } else { print_rows(&table(&report)) }
    }
}

fn table(report: &Report) -> Vec<(String, String)> {
    const SHOWN: usize = 20;
    let counts = |title: &str, counts: &[(&str, usize)]| {
        std::iter::once(row(title, ""))
            .chain(counts.iter().map(|&(label, count)| row(label, grouped(count))))
            .collect::<Vec<_>>()
    };
    let all = report.comparison.objects;
    let mut rows = counts(
        "Objects",
        &[
            ("unchanged", all.unchanged),
            ("changed", all.changed),
            ("added", all.added),
            ("removed", all.removed),
        ],
    );
    for group in report.comparison.changes.chunk_by(|a, b| a.kind == b.kind) {
        let title = match group[0].kind {
            "changed" => "Changed in geometry",
            "added" => "Added",
            "removed" => "Removed",
            "attributes" => "Changed attributes",
            _ => "Changed semantics",
        };
        rows.push(row(title, ""));
        rows.extend(group.iter().take(SHOWN).map(|change| row(change.title(), describe(change))));
        rows.extend(
            (group.len() > SHOWN)
                .then(|| row("...", format!("{} more; --json lists all", grouped(group.len() - SHOWN)))),
        );
    }
    if let Some(links) = report.links {
        let volumes = [
            ("linked pairs", links.linked),
            ("linking 3-cells", links.linking_cells),
            ("pairs closed in both", links.closed_in_both),
        ];
        rows.extend(counts(
            "Volumes",
            &[&volumes[..], &[("closed 4-cells", links.closed), ("kept at their own end", links.unlinked)]]
                .concat(),
        ));
    }
    rows
}

fn describe(change: &Change) -> String {
    let Some(geometry) = &change.geometry else {
        let short = |value: &serde_json::Value| {
            let text = value.to_string();
            if text.len() > 40 { format!("{}...", &text[..text.floor_char_boundary(37)]) } else { text }
        };
        let values = change.values.iter().map(|value| {
            format!("{}: {} → {}", value.name, short(&value.values.old), short(&value.values.new))
        });
        return values.collect::<Vec<_>>().join("; ");
    };
    let volume =
        if geometry.closed { format!(", {} m³", signed(geometry.volume_change, 2)) } else { String::new() };
    let measures = format!("{} m²{volume}", signed(geometry.area_change, 2));
    if change.kind != "changed" {
        return format!("{}, {measures}", counted(geometry.face_count.old + geometry.face_count.new, "face"));
    }
    let faces = counted(geometry.faces.old.len().max(geometry.faces.new.len()), "face");
    let moved = if geometry.moved < 0.0005 {
        "redrawn in place".into()
    } else {
        format!("moved up to {} m", decimal(geometry.moved, 3))
    };
    format!(
        "{faces} {moved}; {measures}; {} topology",
        if geometry.topology_differs { "other" } else { "same" }
    )
}
