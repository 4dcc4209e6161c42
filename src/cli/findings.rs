//! `lccview findings`.

use super::loading::Source;
use super::terminal::{print, print_rows, row};
use crate::base::error::Result;
use crate::base::text::grouped;
use crate::finding::{Finding, Kind, table};
use std::path::PathBuf;

/// List outliers, noise, holes, cracks, turned and duplicate faces, and inside-out volumes
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lccview findings city.json -o findings.csv")]
pub(super) struct Findings {
    /// Print every finding as JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print every finding as CSV
    #[arg(long)]
    csv: bool,
    /// Write every finding to a .csv or .json file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    source: Source,
}

impl Findings {
    pub fn run(self) -> Result<()> {
        const SHOWN: usize = 5;
        let model = self.source.load_3d()?;
        let findings = model.findings();
        self.output.iter().try_for_each(|path| model.save_findings(findings.iter(), path))?;
        if self.json {
            return print(|out| table::write_json(&model.city, findings.iter(), out));
        } else if self.csv {
            return print(|out| table::write_csv(&model.city, findings.iter(), out));
        }
        // The warnings have been printed already.
        let faults: Vec<&Finding> =
            findings.iter().filter(|finding| !matches!(finding.kind, Kind::Warning(_))).collect();
        let mut rows = Vec::from_iter(
            faults.is_empty().then(|| row("No findings. `lccview validate` judges each geometry.", "")),
        );
        for group in faults.chunk_by(|a, b| a.kind == b.kind) {
            let wording = group[0].kind.wording();
            rows.push(row(format!("{}: {}. {}", wording.title, grouped(group.len()), wording.meaning), ""));
            for table::Row { objects, at, detail, .. } in
                group.iter().take(SHOWN).map(|finding| table::Row::new(&model.city, finding))
            {
                let [x, y, z] = at.unwrap_or_default();
                rows.push(row(&objects[0], format!("{detail} At {x} {y} {z}")));
            }
            rows.extend((group.len() > SHOWN).then(|| row("...", "--csv and --json list all")));
        }
        print_rows(&rows)
    }
}
