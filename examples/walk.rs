//! Opens a model, walks its darts to list which objects share a wall, and checks it.
//!
//! `cargo run --release --no-default-features --example walk -- assets/sample.city.json`

use lccview::{CheckOptions, LoadOptions, Model};

fn main() -> Result<(), lccview::Error> {
    let model = Model::open(std::env::args_os().skip(1), &LoadOptions::default())?;
    let map = model.map();
    for dart in map.one_dart_per_cell(2) {
        if let Some(other_side) = map.beta(3, dart) {
            println!(
                "{:?} and {:?} share a face at {:?}",
                model.object_id(dart),
                model.object_id(other_side),
                model.point(dart)
            );
        }
    }
    let report = lccview::check(&model, &CheckOptions::default())?;
    println!(
        "{} of {} touching pairs are inconsistent",
        report.pairs.inconsistent, report.pairs.intersecting
    );
    Ok(())
}
