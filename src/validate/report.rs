//! Verdicts in the form of val3dity's report, so that the programs which open that open ours.

use super::{ValidateOptions, Verdict};
use crate::base::warnings::Warning;
use crate::city::City;
use crate::finding::{Code, Finding, Site};
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

/// One way in which a feature is invalid.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ValidationError {
    /// val3dity's number for it, such as 302.
    pub code: u16,
    /// val3dity's name for the code, such as `SHELL_NOT_CLOSED`.
    pub description: &'static str,
    /// Such as `coid=X|geom=0|shell=0|face=4`, counted from 0; a pair is joined by `&&`.
    pub id: String,
    /// What is wrong in this case, in plain words.
    pub info: String,
    /// In the file's real coordinates.
    pub at: Option<[f64; 3]>,
}

/// The verdict on a city object without parents, with its descendants.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FeatureVerdict {
    /// The id of the city object.
    pub id: String,
    /// Its type, such as `Building`.
    #[serde(rename = "type")]
    pub kind: String,
    /// Whether it has no error.
    pub validity: bool,
    /// All of them.
    pub errors: Vec<ValidationError>,
}

impl FeatureVerdict {
    pub(crate) fn new(city: &City, verdict: &Verdict) -> Self {
        let error = |finding: &Finding| {
            let code = finding.kind.code().unwrap_or(Code::Other);
            // Only what is between two things is named by both; anything else, by the first of its polygons.
            let is_pair = matches!(code.number(), 306 | 401..=403 | 501 | 502 | 601);
            let ids: Vec<String> = finding
                .sites
                .iter()
                .take(if is_pair { 2 } else { 1 })
                .map(|&site| id_of(city, site))
                .collect();
            let at = finding.at.map(|point| city.reported(point));
            ValidationError {
                code: code.number(),
                description: code.description(),
                id: ids.join("&&"),
                info: finding.sentence.clone(),
                at,
            }
        };
        Self {
            id: city.id(verdict.feature).to_owned(),
            kind: city.object_type(verdict.feature).to_owned(),
            validity: verdict.findings.is_empty(),
            errors: verdict.findings.iter().map(error).collect(),
        }
    }
}

/// val3dity counts a shell within its solid, and a face within its shell.
fn id_of(city: &City, site: Site) -> String {
    let mut id = format!("coid={}", city.id(site.object));
    let mut add = |name: &str, position: usize| id += &format!("|{name}={position}");
    site.geometry.into_iter().for_each(|slot| add("geom", slot as usize));
    let geometry = site.used(city).map(|used| city.geometry(used));
    if let Some((geometry, shell)) = geometry.zip(site.shell) {
        let shells = geometry.shells.start as usize..=(geometry.shells.start + shell) as usize;
        if geometry.kind.depth() == 5 {
            add("solid", shells.clone().skip(1).filter(|&shell| !city.is_cavity(shell)).count());
        }
        if geometry.kind.has_solids() {
            add("shell", shells.clone().rev().take_while(|&shell| city.is_cavity(shell)).count());
        }
        let before = city.polygons_of_shell(*shells.end()).start - city.polygons_of(geometry).start;
        site.polygon.into_iter().for_each(|polygon| add("face", polygon as usize - before));
    }
    id
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tally {
    pub total: usize,
    pub valid: usize,
}

impl Tally {
    fn add(&mut self, is_valid: bool) {
        self.total += 1;
        self.valid += usize::from(is_valid);
    }
}

/// The counts of a report, which grow as its features come.
#[derive(Debug, Default)]
pub(crate) struct Overview {
    pub features: BTreeMap<String, Tally>,
    pub primitives: BTreeMap<&'static str, Tally>,
    pub codes: BTreeSet<u16>,
    /// What of the input was skipped, and so has not been judged.
    pub dataset_errors: Vec<String>,
}

/// val3dity's code for a damaged file.
const DAMAGED_INPUT: u16 = 901;

impl Overview {
    /// The codes and the counts of features in a report, if it is whole and was made with these options.
    pub fn of_saved_report(path: &std::path::Path, options: &ValidateOptions) -> Option<Self> {
        #[derive(serde::Deserialize)]
        struct Saved {
            parameters: Value,
            all_errors: BTreeSet<u16>,
            features_overview: Vec<Entry>,
        }
        #[derive(serde::Deserialize)]
        struct Entry {
            r#type: String,
            total: usize,
            valid: usize,
        }
        let saved: Saved =
            serde_json::from_reader(io::BufReader::new(std::fs::File::open(path).ok()?)).ok()?;
        let counts = saved.features_overview.into_iter();
        let features =
            counts.map(|Entry { r#type, total, valid }| (r#type, Tally { total, valid })).collect();
        (saved.parameters == parameters(options)).then(|| Self {
            features,
            codes: saved.all_errors,
            ..Self::default()
        })
    }

    pub fn add(&mut self, verdict: &Verdict, feature: &FeatureVerdict) {
        self.features.entry(feature.kind.clone()).or_default().add(feature.validity);
        verdict
            .primitives
            .iter()
            .for_each(|&(kind, is_valid)| self.primitives.entry(kind).or_default().add(is_valid));
        self.codes.extend(feature.errors.iter().map(|error| error.code));
    }

    /// What is skipped within a feature gets a code there; this takes the rest.
    pub fn add_warnings(&mut self, city: &City, warnings: &[Warning]) {
        let skips: Vec<Warning> =
            warnings.iter().filter(|warning| warning.cause.contains("skipped")).cloned().collect();
        // A link of CityGML that leads nowhere leaves no trace in the geometry.
        let has_links = city.files().iter().any(|file| file.format == "CityGML");
        let uncoded = Finding::of_warnings(city, &skips)
            .into_iter()
            .filter(|finding| has_links || finding.sites.is_empty());
        uncoded.for_each(|finding| self.add_damage(finding.sentence));
    }

    pub fn add_damage(&mut self, cause: String) {
        self.dataset_errors.push(cause);
        self.codes.insert(DAMAGED_INPUT);
    }

    pub fn all_features(&self) -> Tally {
        self.features.values().fold(Tally::default(), |all, own| Tally {
            total: all.total + own.total,
            valid: all.valid + own.valid,
        })
    }

    pub fn is_valid(&self) -> bool {
        self.codes.is_empty()
    }
}

fn parameters(options: &ValidateOptions) -> Value {
    json!({
        "snap_tol": options.snap,
        "overlap_tol": if options.overlap > 0.0 { options.overlap } else { -1.0 },
        "planarity_d2p_tol": options.planarity,
        "planarity_n_tol": options.fold,
        "solids": options.solids,
    })
}

/// Writes a report feature by feature, so that it need never be in memory.
pub(crate) struct ReportWriter<W> {
    out: W,
    /// Between features: a line break, or nothing where a report must be one line.
    gap: &'static str,
    has_feature: bool,
}

impl<W: Write> ReportWriter<W> {
    pub fn start(
        mut out: W,
        [file, format]: [&str; 2],
        options: &ValidateOptions,
        on_one_line: bool,
    ) -> io::Result<Self> {
        let head = json!({
            "type": "val3dity_report",
            "val3dity_version": concat!("lccview ", env!("CARGO_PKG_VERSION")),
            "input_file": file,
            "input_file_type": format,
            "parameters": parameters(options),
        });
        write!(out, "{},\"features\":[", head.to_string().strip_suffix('}').unwrap_or_default())?;
        Ok(Self { out, gap: if on_one_line { "" } else { "\n" }, has_feature: false })
    }

    pub fn add(&mut self, feature: &FeatureVerdict) -> io::Result<()> {
        write!(
            self.out,
            "{}{}",
            if std::mem::replace(&mut self.has_feature, true) { "," } else { "" },
            self.gap
        )?;
        Ok(serde_json::to_writer(&mut self.out, feature)?)
    }

    pub fn finish(mut self, overview: &Overview) -> io::Result<()> {
        let entry =
            |kind: &str, tally: &Tally| json!({"type": kind, "total": tally.total, "valid": tally.valid});
        let damage = |cause: &String| json!({"code": DAMAGED_INPUT, "description": "INVALID_INPUT_FILE", "id": "", "info": cause});
        let tail = json!({
            "validity": overview.is_valid(),
            "all_errors": overview.codes,
            "dataset_errors": Value::from_iter(overview.dataset_errors.iter().map(damage)),
            "features_overview": Value::from_iter(overview.features.iter().map(|(kind, tally)| entry(kind, tally))),
            "primitives_overview": Value::from_iter(overview.primitives.iter().map(|(kind, tally)| entry(kind, tally))),
        });
        writeln!(self.out, "{}],{}", self.gap, &tail.to_string()[1..])?;
        self.out.flush()
    }
}
