//! `lccview findings`.

use super::loading::Source;
use super::terminal::{print, print_json, print_rows, row};
use crate::base::error::Result;
use crate::base::text::grouped;
use crate::model::FindingRow;
use std::path::PathBuf;

/// List noise, holes, turned and duplicate faces, and inside-out volumes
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
        self.output.iter().try_for_each(|path| FindingRow::save(&model.finding_rows(&findings), path))?;
        if self.json {
            return print_json(&serde_json::json!({ "findings": model.finding_rows(&findings) }));
        } else if self.csv {
            return print(|out| FindingRow::write_csv(&model.finding_rows(&findings), out));
        }
        let mut rows = Vec::from_iter(findings.is_empty().then(|| row("No findings.", "")));
        for group in findings.chunk_by(|a, b| a.defect == b.defect) {
            let [_, title, meaning] = group[0].defect.wording();
            rows.push(row(format!("{title}: {}. {meaning}", grouped(group.len())), ""));
            for FindingRow { objects, at, detail, .. } in
                group.iter().take(SHOWN).map(|finding| model.finding_row(finding))
            {
                let [x, y, z] = at.unwrap_or_default();
                rows.push(row(&objects[0], format!("{detail}, at {x} {y} {z}")));
            }
            rows.extend((group.len() > SHOWN).then(|| row("...", "--csv and --json list all")));
        }
        print_rows(&rows)
    }
}
