//! The short account of a validation that a terminal shows.

use crate::base::text::{counted, decimal, grouped};
use crate::cli::terminal::row;
use crate::finding::Code;
use crate::validate::report::{FeatureVerdict, Overview, Tally};
use std::collections::BTreeMap;

/// How many features are named for each code.
const SHOWN: usize = 3;

#[derive(Default)]
struct Cases {
    errors: usize,
    features: usize,
    /// The ids of the first features, each with its first error.
    first: Vec<(String, String)>,
}

#[derive(Default)]
pub(super) struct Summary(BTreeMap<u16, Cases>);

fn share(Tally { total, valid }: Tally) -> String {
    // One invalid feature in thousands must not round to all.
    let percent = (1000.0 * valid as f64 / total.max(1) as f64).floor() / 10.0;
    format!("{} of {} valid ({}%)", grouped(valid), grouped(total), decimal(percent, 1))
}

pub(super) fn one_line(overview: &Overview) -> String {
    let codes: Vec<String> = overview.codes.iter().map(u16::to_string).collect();
    let codes = if codes.is_empty() { String::new() } else { format!("; codes {}", codes.join(", ")) };
    share(overview.all_features()) + &codes
}

impl Summary {
    pub fn add(&mut self, feature: &FeatureVerdict) {
        let mut seen = Vec::new();
        for error in &feature.errors {
            let cases = self.0.entry(error.code).or_default();
            cases.errors += 1;
            if !seen.contains(&error.code) {
                seen.push(error.code);
                cases.features += 1;
                let place = error.at.map(|[x, y, z]| format!(" At {x} {y} {z}")).unwrap_or_default();
                cases.first.extend(
                    (cases.features <= SHOWN).then(|| (feature.id.clone(), format!("{}{place}", error.info))),
                );
            }
        }
    }

    pub fn rows(&self, overview: &Overview) -> Vec<(String, String)> {
        let mut rows =
            vec![row(if overview.features.is_empty() { "There are no features." } else { "Features" }, "")];
        rows.extend(overview.features.iter().map(|(kind, &tally)| row(kind, share(tally))));
        rows.extend((!overview.primitives.is_empty()).then(|| row("Geometries", "")));
        rows.extend(overview.primitives.iter().map(|(&kind, &tally)| row(kind, share(tally))));
        for (&code, cases) in &self.0 {
            let (title, features) =
                (Code::of_number(code.into()).title(), counted(cases.features, "feature"));
            rows.push(row(format!("{code} {title}: {} in {features}", counted(cases.errors, "error")), ""));
            rows.extend(cases.first.iter().cloned());
        }
        if !overview.dataset_errors.is_empty() {
            rows.push(row(
                format!("901 Damaged input: {} not judged", counted(overview.dataset_errors.len(), "part")),
                "",
            ));
            rows.extend(overview.dataset_errors.iter().take(SHOWN).map(|cause| row("", cause)));
        }
        if !self.0.is_empty() {
            rows.push(row("--csv and --json list every error, and `lccview repair` mends most.", ""));
        }
        rows
    }
}
