//! The elevation table of floor plans: a CSV of storey, elevation and optionally height.

use super::number_in;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::formats::input::Input;
use std::path::Path;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Storey {
    pub name: String,
    pub elevation: f64,
    /// As given, or else up to the next storey; the top one may have none.
    pub height: Option<f64>,
}

/// `1`, `1.0` and `01` name one storey.
pub(crate) fn same_name(a: &str, b: &str) -> bool {
    a.trim().to_lowercase() == b.trim().to_lowercase()
        || a.trim().parse::<f64>().is_ok_and(|a| b.trim().parse() == Ok(a))
}

/// The storeys from the lowest up.
pub(crate) fn read(path: &Path) -> Result<Vec<Storey>> {
    let (text, _) = Input::open(path)?.into_text(&Progress::default())?;
    parse(&text).map_err(|cause| Error::file(path.display(), cause))
}

pub(crate) fn parse(text: &str) -> Result<Vec<Storey>, String> {
    // Commas come last, as they may be decimal commas between semicolons.
    let lines = text.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
    let on_most_lines = |mark: &u8| {
        2 * lines.clone().filter(|line| line.contains(char::from(*mark))).count() > lines.clone().count()
    };
    let delimiter = b"\t;|".iter().copied().find(on_most_lines).unwrap_or(b',');
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    let (mut storeys, mut columns): (Vec<Storey>, _) = (Vec::new(), [0, 1, 2]);
    // The metres in the unit that a title gives in brackets.
    let mut units: Vec<Option<f64>> = Vec::new();
    for record in reader.records() {
        let record = record.map_err(|error| error.to_string())?;
        let line = record.position().map_or(0, csv::Position::line);
        let [name, elevation, height] = columns.map(|column| record.get(column).unwrap_or_default());
        let number = |text: &str| number_in(&text.into());
        match number(elevation) {
            _ if record.iter().all(str::is_empty) || record[0].starts_with('#') => {}
            // Anything above the first storey is a title or the header, which may name the columns.
            None if storeys.is_empty() && number(name).is_none() => {
                let find = |words: &[&str]| {
                    record
                        .iter()
                        .position(|title| words.iter().any(|word| title.to_lowercase().contains(word)))
                };
                let level = || {
                    record
                        .iter()
                        .enumerate()
                        .skip(1)
                        .find(|(_, title)| title.to_lowercase().contains("level"))
                        .map(|found| found.0)
                };
                let elevation = find(&["elev", "base"]).or_else(level);
                if elevation.is_none() && find(&["height"]) == Some(1) {
                    return Err(format!(
                        "line {line}: there is a column of heights, but none named elevation"
                    ));
                }
                units = record
                    .iter()
                    .map(|title| {
                        title
                            .rsplit_once(['(', '['])
                            .and_then(|parts| number(&format!("1 {}", parts.1.trim_end_matches([')', ']']))))
                    })
                    .collect();
                if let Some(elevation) = elevation {
                    let height =
                        find(&["height"]).filter(|&height| height != elevation).unwrap_or(usize::MAX);
                    let named = |column: &usize| {
                        ![elevation, height].contains(column)
                            && record.get(*column).is_some_and(|title| !title.is_empty())
                    };
                    let name = find(&["stor", "floor", "level"])
                        .filter(named)
                        .or_else(|| (0..record.len()).find(named));
                    columns = [name.unwrap_or(0), elevation, height];
                }
            }
            None => return Err(format!("line {line}: the elevation {elevation:?} is no number")),
            Some(_) if !height.is_empty() && number(height).is_none() => {
                return Err(format!("line {line}: the height {height:?} is no number"));
            }
            Some(_) if storeys.len() >= 10_000 => {
                return Err(format!("line {line}: over 10,000 storeys, which is the limit"));
            }
            Some(_) if storeys.iter().any(|known| same_name(&known.name, name)) => {
                return Err(format!("line {line}: the storey {name:?} is listed twice"));
            }
            Some(elevation) => {
                let metres = |value: f64, column: usize| {
                    value * units.get(columns[column]).copied().flatten().unwrap_or(1.0)
                };
                storeys.push(Storey {
                    name: name.into(),
                    elevation: metres(elevation, 1),
                    height: number(height).map(|height| metres(height, 2)),
                });
            }
        }
    }
    if storeys.is_empty() {
        return Err("it lists no storey; each line needs a storey and its elevation, as in `0,0.0`".into());
    }
    storeys.sort_by(|a, b| a.elevation.total_cmp(&b.elevation));
    let elevations: Vec<f64> = storeys.iter().map(|storey| storey.elevation).collect();
    for storey in &mut storeys {
        let above = elevations.get(elevations.partition_point(|&other| other <= storey.elevation));
        storey.height = storey.height.or(above.map(|above| above - storey.elevation));
    }
    Ok(storeys)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spreadsheet_forms_give_the_same_table() {
        let plain = parse("0,0\n1,3.5,3\n").unwrap();
        assert_eq!(plain[0], Storey { name: "0".into(), elevation: 0.0, height: Some(3.5) });
        assert_eq!(parse("Town hall\r\nheight;elevation;storey\r\n\r\n3;3,5;1\r\n;0;0\r\n").unwrap(), plain);
        assert_eq!(parse("storey,height (cm),level (mm)\n0,,0\n1,300,3500\n").unwrap(), plain);
        assert!(parse("storey,height\n0,3\n").unwrap_err().contains("none named elevation"));
        assert_eq!(parse("0,0\n1,high\n").unwrap_err(), "line 2: the elevation \"high\" is no number");
    }
}
