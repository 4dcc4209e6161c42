//! `lccview repair`.

use super::loading::Source;
use super::terminal::{print, print_json, print_rows, row, warn, with_progress};
use super::tiles::{self, Tile};
use crate::base::error::Result;
use crate::base::text::{counted, grouped};
use crate::base::warnings::Warnings;
use crate::city::City;
use crate::city::choice::LodChoice;
use crate::finding::Size;
use crate::formats::cityjson::write::{Layout, saving_grid};
use crate::model::Format;
use crate::repair::{FeatureCounts, Job, Outcome, RepairOptions, RepairReport};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

/// How many features are named for each reason.
const SHOWN: usize = 5;

/// Make invalid features valid without changing their shape, and let neighbours share their walls
#[derive(clap::Args)]
#[command(
    after_help = "All LoDs are repaired unless --lod names one. A feature that cannot be mended stays as it was.\n\n\
    Examples:\n  lccview repair city.json --solids --share-walls -o complex.city.json\n  lccview repair tiles --each -o mended"
)]
pub(super) struct Repair {
    /// The file to write; with --each, the folder
    #[arg(short, long, value_name = "OUT", required_unless_present = "dry_run")]
    output: Option<PathBuf>,
    /// Also turn the surfaces of each building or part above LoD 0 into a solid
    #[arg(long)]
    solids: bool,
    /// Also give each contact the same vertices on both sides, so that it is one face
    #[arg(long)]
    share_walls: bool,
    /// No vertex moves further
    #[arg(long, value_name = "METRES", default_value_t = RepairOptions::default().tolerance)]
    tolerance: f64,
    /// Print all that was done as JSON; with --each, one report to a line
    #[arg(long)]
    json: bool,
    /// Report what would be done, and write nothing
    #[arg(long)]
    dry_run: bool,
    /// Repair the files one by one, not as one model
    #[arg(long)]
    each: bool,
    /// With --each, pass over the files that are in the folder already
    #[arg(long, requires = "each")]
    resume: bool,
    #[command(flatten)]
    source: Source,
}

impl Repair {
    pub fn run(self) -> Result<ExitCode> {
        if self.each {
            return self.run_each();
        }
        let (city, outcomes) = self.repair(&self.source.files, self.output.as_deref())?;
        if self.json {
            print_json(&RepairReport::new(&city, &outcomes))
        } else {
            print_rows(&summary(&city, &outcomes))
        }?;
        // The process ends here, which is faster than freeing each polygon.
        std::mem::forget(outcomes);
        Ok(ExitCode::SUCCESS)
    }

    fn run_each(&self) -> Result<ExitCode> {
        let tiles = tiles::find(&self.source.files, self.output.as_deref(), saved_name)?;
        Ok(tiles::run(&tiles, |tile| self.repair_tile(tile).map(|()| true)))
    }

    fn repair_tile(&self, tile: &Tile) -> Result<()> {
        if self.resume && tile.finished_output().is_some() {
            return Ok(());
        }
        if !self.dry_run {
            tile.make_folder()?;
        }
        let (city, outcomes) = self.repair(std::slice::from_ref(&tile.file), tile.output.as_deref())?;
        if self.json {
            let mut report = serde_json::json!(RepairReport::new(&city, &outcomes));
            report["file"] = tile.file.to_string_lossy().into();
            return print(|out| writeln!(out, "{report}"));
        }
        let FeatureCounts { valid, repaired, left } = FeatureCounts::of(&outcomes);
        print_rows(&[row(
            format!("{}: {valid} valid, {repaired} repaired, {left} left", tile.file.display()),
            "",
        )])
    }

    fn repair(&self, files: &[PathBuf], output: Option<&Path>) -> Result<(Arc<City>, Vec<Outcome>)> {
        let format = output.map_or(Ok(Format::CityJson(Layout::Document)), Format::of)?;
        let layout = if let Format::CityJson(layout) = format { layout } else { Layout::Document };
        let (source, loading) = (self.source.read(files)?, self.source.loading.options());
        let (lod, mut warnings) = (LodChoice::parse(&loading.lod), Warnings::default());
        let choice = source.choose(&loading, lod, &mut warnings)?;
        let is_building = |object| matches!(source.city.object_type(object), "Building" | "BuildingPart");
        if self.solids && !source.city.object_ids().any(is_building) {
            let mut idle = Warnings::default();
            idle.general(
                "--solids does nothing, as no object is a Building or a BuildingPart",
                source.city.name(),
            );
            warn(&idle.0);
        }
        let options =
            RepairOptions { solids: self.solids, share_walls: self.share_walls, tolerance: self.tolerance };
        let grid = saving_grid(&source.city, layout, !loading.narrows(), loading.precision);
        let job = Job { city: &source.city, chosen: &choice.objects, lod, grid, options: &options };
        let (outcomes, repaired) = with_progress(|progress| job.run_to_city(progress))?;
        match output.filter(|_| !self.dry_run) {
            Some(path) => {
                let model = with_progress(|progress| source.with_city(repaired).build(&loading, progress))?;
                warn(model.warnings());
                warn(&model.save_as(path, format)?);
            }
            None => warn(&[&source.city.warnings().0[..], &warnings.0].concat()),
        }
        Ok((source.city, outcomes))
    }
}

/// A tile keeps its name if that is CityJSON's, and else gets that ending.
fn saved_name(name: &Path) -> PathBuf {
    let name = if name.extension().is_some_and(|ending| ending == "gz") {
        name.with_extension("")
    } else {
        name.to_owned()
    };
    if Format::layout_of(&name).is_ok() { name } else { name.with_extension("city.json") }
}

fn summary(city: &City, outcomes: &[Outcome]) -> Vec<(String, String)> {
    let FeatureCounts { valid, repaired, left } = FeatureCounts::of(outcomes);
    let mut rows = vec![
        row("Features", ""),
        row("Valid and untouched", grouped(valid)),
        row("Repaired", grouped(repaired)),
        row("Left invalid", grouped(left)),
    ];
    if repaired > 0 {
        let mut steps = BTreeMap::new();
        outcomes
            .iter()
            .flat_map(|outcome| outcome.steps.iter())
            .for_each(|step| *steps.entry(step).or_insert(0) += 1);
        rows.push(row("Steps", ""));
        rows.extend(
            steps.into_iter().map(|(step, features)| row(step.words(), counted(features, "feature"))),
        );
        let area = |of: fn(&Outcome) -> f64| Size::SquareMetres(outcomes.iter().map(of).sum()).to_string();
        let furthest = Size::Metres(outcomes.iter().map(|outcome| outcome.furthest_move).fold(0.0, f64::max));
        rows.extend([row("Change", ""), row("Furthest move", furthest.to_string())]);
        rows.extend([
            row("Area added", area(|outcome| outcome.area_added)),
            row("Area removed", area(|outcome| outcome.area_removed)),
        ]);
    }
    let mut by_reason: BTreeMap<&str, Vec<&Outcome>> = BTreeMap::new();
    outcomes.iter().for_each(|outcome| {
        outcome.reason().into_iter().for_each(|reason| by_reason.entry(reason).or_default().push(outcome))
    });
    for (reason, cases) in by_reason {
        rows.push(row(format!("{}: {reason}", counted(cases.len(), "feature")), ""));
        for outcome in cases.iter().take(SHOWN) {
            let codes = Vec::from_iter(
                outcome
                    .before
                    .iter()
                    .filter(|_| outcome.obstacle.is_some())
                    .map(|code| format!("{} {}", code.number(), code.title())),
            );
            rows.push(row(
                city.id(outcome.feature),
                if codes.is_empty() { "valid".to_owned() } else { codes.join(", ") },
            ));
        }
    }
    rows
}
