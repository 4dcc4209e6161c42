//! Validates a city, repairs it into solids that share their walls, and saves it.
//!
//! `cargo run --release --no-default-features --example mend -- assets/sample.city.json mended.city.json`

use lccview::{LoadOptions, Model, RepairOptions, ValidateOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [input, output]: [std::ffi::OsString; 2] = Vec::from_iter(std::env::args_os().skip(1))
        .try_into()
        .map_err(|_| "expected an input and an output")?;
    let model = Model::open([input], &LoadOptions::default())?;
    for verdict in lccview::validate(&model, &ValidateOptions::default())? {
        for error in &verdict.errors {
            println!("{}: {} {}", verdict.id, error.code, error.info);
        }
    }

    let mut options = RepairOptions::default();
    (options.solids, options.share_walls) = (true, true);
    let (mended, report) = lccview::repair(&model, &options)?;
    println!("{} features repaired, {} left", report.features.repaired, report.features.left);

    let sides: f64 = mended.faces().filter(|face| face.other_side.is_some()).map(|face| face.area).sum();
    println!("{:.0} m² of walls are shared", sides / 2.0);
    for warning in mended.save(output)? {
        eprintln!("{warning}");
    }
    Ok(())
}
