//! `lccview measure`.

use super::loading::Source;
use super::terminal::{print_csv, print_json, print_table, warn, with_progress};
use crate::base::error::Result;
use crate::base::text::decimal;
use crate::city::City;
use crate::formats::cityjson::write::attributes::Attributes;
use crate::model::Format;
use crate::walls::{Detail, MeasureOptions, Measures, Quantity, Sums, Walls};
use serde_json::{Value, json};
use std::path::PathBuf;

/// Measure each building: volume, areas, party walls and neighbours
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  lccview measure city.json --csv > areas.csv\n  lccview measure tiles -o measured.city.json"
)]
pub(super) struct Measure {
    /// Print JSON
    #[arg(long, conflicts_with = "csv")]
    json: bool,
    /// Print CSV
    #[arg(long)]
    csv: bool,
    /// List who touches whom instead, each pair once
    #[arg(long)]
    pairs: bool,
    /// Save the model with the measures as attributes, and nothing else changed
    #[arg(short, long, value_name = "OUT.city.json")]
    output: Option<PathBuf>,
    /// Faces that are no further apart are in contact
    #[arg(long, value_name = "METRES", default_value_t = MeasureOptions::default().tolerance)]
    tolerance: f64,
    #[command(flatten)]
    source: Source,
}

impl Measure {
    pub fn run(self) -> Result<()> {
        let output = self
            .output
            .as_ref()
            .map(|path| Format::layout_of(path).map(|layout| (path, layout)))
            .transpose()?;
        let model = self.source.load_3d()?;
        let walls = with_progress(|progress| {
            Walls::find(&model, &MeasureOptions { tolerance: self.tolerance }, Detail::Area, progress)
        })?;
        if let Some((path, layout)) = output {
            let added = walls.features.iter().map(|sums| (sums.feature, attributes(&model.city, sums)));
            warn(&model.save_with_attributes(path, layout, added.collect())?);
        }
        let printed = match (self.pairs, self.json) {
            (true, _) => self.print_pairs(&walls.report(&model.city)),
            (false, true) => print_json(&walls.report(&model.city)),
            (false, false) => self.print_features(&model.city, &walls),
        };
        // The process ends here, and frees a large model faster than its parts would one by one.
        std::mem::forget(model);
        printed
    }

    fn print_features(&self, city: &City, walls: &Walls) -> Result<()> {
        let row = |first: &str, cell: &dyn Fn(Quantity) -> String| {
            Vec::from_iter([first.to_owned()].into_iter().chain(Quantity::ALL.map(cell)))
        };
        let number = |quantity: Quantity, value: Option<f64>| match (value, self.csv) {
            (Some(value), true) => value.to_string(),
            (Some(value), false) => decimal(value, quantity.decimals()),
            (None, true) => String::new(),
            (None, false) => "open".to_owned(),
        };
        let features = walls
            .features
            .iter()
            .map(|sums| row(city.id(sums.feature), &|quantity| number(quantity, quantity.of(sums))));
        if self.csv {
            return print_csv(
                &Vec::from_iter([row("id", &|quantity| quantity.name().into())].into_iter().chain(features)),
                1,
            );
        }
        // With a file to write, the table would only scroll by.
        let features = features.filter(|_| self.output.is_none());
        let total = row("Total", &|quantity| number(quantity, Some(walls.total(quantity))));
        print_table(
            &Vec::from_iter([row("Feature", &Quantity::heading)].into_iter().chain(features).chain([total])),
            1,
        )
    }

    fn print_pairs(&self, measures: &Measures) -> Result<()> {
        let sides = measures
            .objects
            .iter()
            .flat_map(|own| own.neighbours.iter().map(move |other| (&own.id, &other.id, other.area)));
        let pairs = sides.filter(|(own, other, _)| own < other);
        if self.json {
            return print_json(
                &json!({"pairs": Value::from_iter(pairs.map(|(a, b, area)| json!({"a": a, "b": b, "area": area})))}),
            );
        }
        let heading = if self.csv { ["a", "b", "area"] } else { ["Feature", "Neighbour", "Contact m²"] };
        let rows = pairs.map(|(a, b, area)| {
            vec![a.clone(), b.clone(), if self.csv { area.to_string() } else { decimal(area, 2) }]
        });
        let rows = Vec::from_iter([heading.map(String::from).to_vec()].into_iter().chain(rows));
        if self.csv { print_csv(&rows, 2) } else { print_table(&rows, 2) }
    }
}

/// The names start with `lcc_`, so that none of the file's own is overwritten.
fn attributes(city: &City, sums: &Sums) -> Attributes {
    let value = |quantity: Quantity| match quantity {
        Quantity::Neighbours => {
            Value::from_iter(sums.neighbours.iter().map(|neighbour| city.id(neighbour.0)))
        }
        _ => quantity.of(sums).into(),
    };
    Quantity::ALL.map(|quantity| (format!("lcc_{}", quantity.name()), value(quantity))).into()
}
