//! `lccview validate`.

mod summary;

use super::loading::Source;
use super::terminal::{Forgiving, print, print_rows, row, warn, with_progress};
use super::tiles::{self, Tile};
use crate::base::error::{Error, Result};
use crate::base::text::spreadsheet_safe;
use crate::base::warnings::Warnings;
use crate::city::choice::LodChoice;
use crate::formats::cityjson::stream::Batches;
use crate::formats::input::Input;
use crate::formats::output::{Out, write_file};
use crate::validate::report::{FeatureVerdict, Overview, ReportWriter};
use crate::validate::{ValidateOptions, verdicts};
use crate::{formats, model};
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use summary::Summary;

/// Say which features are valid by ISO 19107, with val3dity's codes and report
#[derive(clap::Args)]
#[command(
    after_help = "All LoDs are judged unless --lod names one. The exit status is 1 if anything is invalid.\n\n\
    Examples:\n  lccview validate city.json --report report.json\n  lccview validate tiles --each --csv > errors.csv"
)]
pub(super) struct Validate {
    /// Print the report as JSON; with --each, one report to a line
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print every error as CSV
    #[arg(long)]
    csv: bool,
    /// Save the report; with --each, a report for each file in this folder
    #[arg(short, long, value_name = "OUT.json")]
    report: Option<PathBuf>,
    /// Judge the files one by one, not as one model
    #[arg(long)]
    each: bool,
    /// With --each, take the verdicts of the files that have a report already
    #[arg(long, requires_all = ["each", "report"], conflicts_with_all = ["json", "csv"])]
    resume: bool,
    /// Judge the surfaces of a building or part above LoD 0 as one shell
    #[arg(long)]
    solids: bool,
    /// Within a shell, points nearer than this are one
    #[arg(long, alias = "snap_tol", value_name = "METRES", default_value_t = ValidateOptions::default().snap)]
    snap_tol: f64,
    /// How far a corner may be from its polygon's plane
    #[arg(long, alias = "planarity_d2p_tol", value_name = "METRES", default_value_t = ValidateOptions::default().planarity)]
    planarity_d2p_tol: f64,
    /// How far a polygon's triangles may tilt against each other
    #[arg(long, alias = "planarity_n_tol", value_name = "DEGREES", default_value_t = ValidateOptions::default().fold)]
    planarity_n_tol: f64,
    /// Let them tilt by any angle
    #[arg(long)]
    ignore204: bool,
    /// Solids may overlap where neither is this deep [default: none]
    #[arg(long, alias = "overlap_tol", value_name = "METRES", allow_negative_numbers = true)]
    overlap_tol: Option<f64>,
    #[command(flatten)]
    source: Source,
}

/// The cities of an input: the whole of it, or batch after batch of a sequence.
type Cities<'a> = Box<dyn Iterator<Item = Result<model::Source>> + Send + 'a>;

impl Validate {
    fn options(&self) -> ValidateOptions {
        ValidateOptions {
            snap: self.snap_tol,
            planarity: self.planarity_d2p_tol,
            fold: if self.ignore204 { 180.0 } else { self.planarity_n_tol },
            // val3dity writes -1 for none.
            overlap: self.overlap_tol.filter(|&depth| depth != -1.0).unwrap_or(0.0),
            solids: self.solids,
        }
    }

    pub fn run(self) -> Result<ExitCode> {
        self.options().check()?;
        if self.csv {
            print(|out| writeln!(out, "file,feature,type,code,description,id,x,y,z,info"))?;
        }
        if self.each {
            return self.run_each();
        }
        let (overview, summary) = self.judge(&self.source.files, self.report.as_deref())?;
        if !self.json && !self.csv {
            print_rows(&summary.rows(&overview))?;
        }
        Ok(ExitCode::from(u8::from(!overview.is_valid())))
    }

    fn run_each(&self) -> Result<ExitCode> {
        let report_name = |name: &Path| name.with_added_extension("report.json");
        let tiles = tiles::find(&self.source.files, self.report.as_deref(), report_name)?;
        Ok(tiles::run(&tiles, |tile| self.judge_tile(tile)))
    }

    /// Whether it is valid.
    fn judge_tile(&self, tile: &Tile) -> Result<bool> {
        let earlier = tile.finished_output().filter(|_| self.resume);
        let overview = match earlier.and_then(|report| Overview::of_saved_report(report, &self.options())) {
            Some(overview) => overview,
            None => {
                tile.make_folder()?;
                self.judge(std::slice::from_ref(&tile.file), tile.output.as_deref())?.0
            }
        };
        if !self.json && !self.csv {
            print_rows(&[row(format!("{}: {}", tile.file.display(), summary::one_line(&overview)), "")])?;
        }
        Ok(overview.is_valid())
    }

    fn cities(&self, files: &[PathBuf]) -> Result<Cities<'_>> {
        let options = self.source.loading.options();
        let whole = match files {
            [file] if !file.is_dir() => match Batches::open(Input::open(file)?)? {
                Ok(batches) => {
                    return Ok(Box::new(batches.map(move |city| model::Source::of(city?.into(), &options))));
                }
                Err(input) => {
                    let contents = with_progress(|progress| {
                        formats::read_input(input, options.crs.as_deref(), progress)
                    })?;
                    self.source.sliced(model::Source::of(contents, &options)?)?
                }
            },
            _ => self.source.read(files)?,
        };
        Ok(Box::new(std::iter::once(Ok(whole))))
    }

    /// Judges one input, and writes its report and its rows as the features come.
    fn judge(&self, files: &[PathBuf], report: Option<&Path>) -> Result<(Overview, Summary)> {
        let mut cities = self.cities(files)?;
        // Nothing is written for an input that cannot be read at all.
        let first =
            cities.next().ok_or_else(|| Error::file(files[0].display(), "it holds no features"))??;
        let mut run =
            Run { command: self, overview: Overview::default(), summary: Summary::default(), failure: None };
        let write_all = |file: Option<Out>| {
            let mut terminal = Forgiving::buffered();
            let head = [&first.city.name(), first.city.files()[0].format].map(String::from);
            let start = |out, on_one_line| {
                ReportWriter::start(out, [&head[0], &head[1]], &self.options(), on_one_line)
            };
            let (json, mut csv) = if self.json {
                (Some(&mut terminal as Out), None)
            } else {
                (None, Some(csv::Writer::from_writer(&mut terminal)))
            };
            let reports = file
                .map(|out| start(out as Out, false))
                .into_iter()
                .chain(json.map(|out| start(out, self.each)));
            let mut reports = reports.collect::<io::Result<Vec<_>>>()?;
            run.all(std::iter::once(Ok(first)).chain(cities), |feature| {
                csv.iter_mut()
                    .filter(|_| self.csv)
                    .try_for_each(|table| write_rows(table, &head[0], feature))?;
                reports.iter_mut().try_for_each(|report| report.add(feature))
            })?;
            reports.into_iter().try_for_each(|report| report.finish(&run.overview))?;
            csv.map_or(Ok(()), |mut table| table.flush())
        };
        let written = match report {
            Some(path) => write_file(path, |out| write_all(Some(out))),
            None => write_all(None).map_err(|error| Error::file("standard output", error)),
        };
        run.failure.map_or(written, Err).map(|()| (run.overview, run.summary))
    }
}

struct Run<'a> {
    command: &'a Validate,
    overview: Overview,
    summary: Summary,
    /// What stopped the run, if that was no fault of the writing.
    failure: Option<Error>,
}

impl Run<'_> {
    fn all(
        &mut self,
        cities: impl Iterator<Item = Result<model::Source>>,
        mut write: impl FnMut(&FeatureVerdict) -> io::Result<()>,
    ) -> io::Result<()> {
        let (loading, options) = (self.command.source.loading.options(), self.command.options());
        let (lod, mut warnings, mut lods) =
            (LodChoice::parse(&loading.lod), Warnings::default(), std::collections::BTreeSet::new());
        for source in cities {
            let city = match source {
                Ok(source) => source.city,
                Err(error) => {
                    self.overview.add_damage(error.to_string());
                    continue;
                }
            };
            let chosen = city.filter(loading.filter.as_deref(), loading.bbox, None);
            let judged = with_progress(|progress| verdicts(&city, &chosen, lod, &options, progress));
            for verdict in judged.map_err(|error| self.fail(error))? {
                let feature = FeatureVerdict::new(&city, &verdict);
                self.overview.add(&verdict, &feature);
                self.summary.add(&feature);
                write(&feature)?;
            }
            self.overview.add_warnings(&city, &city.warnings().0);
            warnings.append(city.warnings().without_cases());
            lods.extend(matches!(lod, LodChoice::Only(_)).then(|| city.lods()).into_iter().flatten());
        }
        warn(&warnings.0);
        // Judging nothing must not pass for a valid model.
        lod.check(&lods).map_err(|cause| self.fail(Error::request(cause)))?;
        if self.overview.features.is_empty() && loading.narrows() {
            return Err(self.fail(Error::request("no city object passes the filter")));
        }
        Ok(())
    }

    fn fail(&mut self, error: Error) -> io::Error {
        self.failure = Some(error);
        io::ErrorKind::Other.into()
    }
}

fn write_rows(
    table: &mut csv::Writer<impl io::Write>,
    file: &str,
    feature: &FeatureVerdict,
) -> io::Result<()> {
    for error in &feature.errors {
        let [x, y, z] = error.at.map_or_else(Default::default, |at| at.map(|number| number.to_string()));
        let [file, id, kind] = [file, &feature.id, &feature.kind].map(spreadsheet_safe);
        table.write_record([
            &file,
            &id,
            &kind,
            &error.code.to_string(),
            error.description,
            &error.id,
            &x,
            &y,
            &z,
            &error.info,
        ])?;
    }
    Ok(())
}
