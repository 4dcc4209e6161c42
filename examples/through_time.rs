//! Extrudes the sample plan through time, compares two years of it, and saves them linked in 4D.
//!
//! `cargo run --release --no-default-features --example through_time -- linked.json`

use lccview::{CompareOptions, ExtrudeOptions};

fn main() -> Result<(), lccview::Error> {
    let mut options = ExtrudeOptions::default();
    options.height = Some("height".into());
    options.along.push("time=built:demolished".into());
    let century = lccview::extrude("assets/sample-plan.geojson", &options)?;
    let (old, new) = (century.slice(&[("time", 1950.0)])?, century.slice(&[("time", 1996.0)])?);
    for change in lccview::compare(&old, &new, &CompareOptions::default())?.changes {
        println!("{}: {:?} to {:?}", change.kind, change.old, change.new);
    }
    if let Some(path) = std::env::args_os().nth(1) {
        lccview::link(&old, &new, &CompareOptions::default())?.save(path)?;
    }
    Ok(())
}
