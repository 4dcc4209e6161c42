//! `lccview stats`.

use super::loading::Source;
use super::terminal::{print_json, print_rows, row};
use crate::Model;
use crate::base::error::Result;

/// Count the objects, volumes, faces and shared walls of a model, with their area and volume
#[derive(clap::Args)]
#[command(after_help = "Example:\n  lccview stats city.json --lod 2.2 --json")]
pub(super) struct Stats {
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    source: Source,
}

impl Stats {
    pub fn run(self) -> Result<()> {
        let model = self.source.load()?;
        let printed = if self.json { print_json(&model.stats()) } else { print_table(&model) };
        // The process ends here, and frees a large model faster than its parts would one by one.
        std::mem::forget(model);
        printed
    }
}

pub(super) fn print_table(model: &Model) -> Result<()> {
    let sections = model.summary(&model.stats()).into_iter();
    print_rows(
        &sections.flat_map(|(title, rows)| std::iter::once(row(title, "")).chain(rows)).collect::<Vec<_>>(),
    )
}
