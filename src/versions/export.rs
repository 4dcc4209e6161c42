//! Saving the changes of a comparison.

use super::Comparison;
use crate::base::error::{Error, Result};
use crate::base::text::{plain, spreadsheet_safe};
use crate::formats::output::{Out, ending, write_file};
use std::io;
use std::path::Path;

impl Comparison {
    /// CSV or JSON, by the name's ending.
    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        match ending(path).as_str() {
            "csv" => write_file(path, |out| self.write_csv(out)),
            "json" => write_file(path, |out| Ok(serde_json::to_writer_pretty(out, self)?)),
            _ => Err(Error::file(
                path.display(),
                "the name must end in .csv or .json, which chooses the format",
            )),
        }
    }

    fn write_csv(&self, out: Out) -> io::Result<()> {
        let mut table = csv::Writer::from_writer(out);
        table.write_record(["kind", "old", "new", "values", "moved", "area_change", "volume_change"])?;
        for change in &self.changes {
            let values = change.values.iter().map(|value| {
                format!("{}: {} → {}", value.name, plain(&value.values.old), plain(&value.values.new))
            });
            let texts =
                [vec![change.kind.to_owned()], change.old.clone(), change.new.clone(), values.collect()];
            let numbers = change.geometry.as_ref().map_or([None; 3], |own| {
                [Some(own.moved), Some(own.area_change), own.closed.then_some(own.volume_change)]
            });
            let numbers = numbers.map(|number| number.map(|number| number.to_string()).unwrap_or_default());
            table.write_record(
                texts.map(|parts| spreadsheet_safe(&parts.join("; "))).into_iter().chain(numbers),
            )?;
        }
        table.flush()
    }
}
