//! Footprints and floor plans: polygons with attributes, from GeoJSON, a GeoPackage or a Shapefile, also zipped.

pub(crate) mod dbase;
mod geojson;
mod geopackage;
pub(crate) mod shape;
pub(crate) mod storeys;
mod wkb;

use super::archive::Archive;
use super::folders::{has_ending, is_named_like_a_model};
use super::input::{Input, Kind};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::geometry::epsg::Unit;
use glam::DVec2;
use serde_json::{Map, Value};
use std::path::{Path, PathBuf};

/// The endings of the files that are taken from an archive.
const PACKED_ENDINGS: [&str; 3] = ["shp", "gpkg", "geojson"];

#[derive(Clone, Debug, Default)]
pub(crate) struct Feature {
    pub id: Option<String>,
    pub attributes: Map<String, Value>,
    /// Each polygon's rings, in either winding. Inside is what an odd number of them enclose.
    pub polygons: Vec<Vec<Vec<DVec2>>>,
    /// The lowest z of its outline, if it has any.
    pub level: Option<f64>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Plans {
    pub path: PathBuf,
    pub features: Vec<Feature>,
    pub reference_system: Option<String>,
    /// What a projection file says of the coordinates.
    pub unit: Option<Unit>,
    /// The layers or files that there are to choose from; the one that was read is first.
    pub layers: Vec<String>,
    pub warnings: Warnings,
}

impl Plans {
    /// Without a `layer`, it is the first.
    pub fn read(path: &Path, layer: Option<&str>, progress: &Progress) -> Result<Self> {
        Self::read_input(Input::open(path)?, layer, progress)
    }

    pub fn read_input(input: Input, layer: Option<&str>, progress: &Progress) -> Result<Self> {
        let path = input.path.clone();
        match input.kind() {
            Ok(Kind::GeoPackage) => geopackage::read(input.into_bytes(progress)?, &path, layer, progress),
            Ok(Kind::Zip) => Self::read_archive(input, layer, progress),
            _ if layer.is_some() => {
                Err(Error::file(path.display(), "only a GeoPackage or a zip archive has layers"))
            }
            Ok(Kind::Shapefile) => shape::read(input, progress),
            Ok(Kind::Json) => {
                let (text, warnings) = input.into_text(progress)?;
                progress.stage("Parsing", 1)?;
                geojson::read(&text, Self { path, warnings, ..Self::default() })
            }
            _ if input.head_text().trim().is_empty() => Err(Error::file(path.display(), "the file is empty")),
            _ => Err(Error::file(
                path.display(),
                "footprints must be GeoJSON, a GeoPackage or the .shp file of a Shapefile",
            )),
        }
    }

    /// The layers of an archive are its files, unless it has just one GeoPackage.
    fn read_archive(input: Input, layer: Option<&str>, progress: &Progress) -> Result<Self> {
        let (path, mut archive) = (input.path.clone(), Archive::of(input, progress)?);
        let files = archive.names_where(|name| has_ending(name, &PACKED_ENDINGS));
        if let [only] = &files[..]
            && has_ending(Path::new(only), &["gpkg"])
        {
            return Ok(Self { path, ..Self::read_input(archive.open(only)?, layer, progress)? });
        }
        let names =
            files.iter().map(|name| name.rsplit_once('.').map_or(&**name, |parts| parts.0).to_owned());
        let mut choice = Self { path, layers: names.collect(), ..Self::default() };
        let file = &files[choice.choose_layer(layer)?];
        let plans = Self::read_input(archive.open(file)?, None, progress)?;
        choice.warnings.append(plans.warnings);
        Ok(Self { path: choice.path, layers: choice.layers, warnings: choice.warnings, ..plans })
    }

    /// Returns the position of the wanted one among `layers`, and then puts it first.
    fn choose_layer(&mut self, wanted: Option<&str>) -> Result<usize> {
        let (all, fail) = (self.layers.join(", "), |cause: String| Error::file(self.path.display(), cause));
        let is_named = |name: &String, wanted: &str| {
            name == wanted || name.rsplit('/').next().is_some_and(|last| last.eq_ignore_ascii_case(wanted))
        };
        let position = match wanted {
            _ if self.layers.is_empty() => return Err(fail("it has no layer of polygons".into())),
            Some(wanted) => self.layers.iter().position(|name| is_named(name, wanted)).ok_or_else(|| {
                fail(format!("it has no layer of polygons named {wanted:?}, but only {all}"))
            })?,
            None => 0,
        };
        if wanted.is_none() && self.layers.len() > 1 {
            self.warnings.general("only the first of its layers is read; --layer chooses another", all);
        }
        self.layers[..=position].rotate_right(1);
        Ok(position)
    }

    /// Whether the file starts like footprints and not like a city model.
    pub fn are_in(path: &Path) -> bool {
        let is_geojson = |head: String| !head.contains("\"CityObjects\"") && head.contains("\"Feature");
        path.is_file()
            && Input::open(path).is_ok_and(|input| match input.kind() {
                Ok(Kind::GeoPackage) => true,
                Ok(Kind::Zip) => are_packed_in(path).unwrap_or(false),
                Ok(Kind::Json) => is_geojson(input.head_text()),
                kind => {
                    kind.is_ok_and(|kind| kind == Kind::Shapefile) && !shape::has_multipatches(input.head())
                }
            })
    }

    /// In the order in which they first occur.
    pub fn attribute_names(&self) -> Vec<&str> {
        let mut seen = rustc_hash::FxHashSet::default();
        self.features
            .iter()
            .flat_map(|feature| feature.attributes.keys())
            .map(String::as_str)
            .filter(|&name| seen.insert(name))
            .collect()
    }
}

/// Whether an archive has footprints and no city model. `None` if it cannot be read.
fn are_packed_in(path: &Path) -> Option<bool> {
    let mut archive = Archive::new(path.to_owned(), std::fs::File::open(path).ok()?, 0).ok()?;
    let first = archive.names_where(|name| has_ending(name, &PACKED_ENDINGS)).into_iter().next()?;
    let models = archive.names_where(is_named_like_a_model);
    Some(models.is_empty() && !shape::has_multipatches(&archive.head(&first)))
}

/// The number in a value such as `12`, `"12,5"`, `"12 m"`, `"40 ft"` or, as a year, `"1966-07-01"`.
pub(crate) fn number_in(value: &Value) -> Option<f64> {
    length_in(value, 1.0)
}

/// As [`number_in`], in a unit of so many metres; a bare number is in that unit already.
pub(crate) fn length_in(value: &Value, unit: f64) -> Option<f64> {
    let Value::String(text) = value else { return value.as_f64() };
    let text = text.trim().replace('\u{2212}', "-");
    let date = text.split(['T', ' ']).next().unwrap_or_default();
    let parts: Vec<&str> = date.split(['-', '/', '.']).collect();
    let is_date = parts.iter().all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()))
        && (parts.len() == 3 || (parts.len() == 2 && !date.contains('.')));
    if is_date {
        return [parts[0], parts[parts.len() - 1]].into_iter().find(|part| part.len() == 4)?.parse().ok();
    }
    let spellings = [("″", "\""), ("′", "'"), ("''", "\""), (" ft ", "'")];
    let marked = spellings.iter().fold(text.clone(), |text, (spelt, mark)| text.replace(spelt, mark));
    if let Some((feet, inches)) = marked
        .strip_suffix("in")
        .or(marked.strip_suffix('"'))
        .map(|rest| rest.split_once('\'').unwrap_or(("0", rest)))
    {
        let [feet, inches] = [feet, inches].map(|part| part.trim().parse::<f64>().ok());
        return Some((feet? * 12.0 + inches?) * 0.0254 / unit).filter(|length| length.is_finite());
    }
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || c == '\'');
    let factor = match text[digits.len()..].to_lowercase().as_str() {
        "" => unit,
        "m" | "metre" | "metres" | "meter" | "meters" => 1.0,
        "cm" => 0.01,
        "mm" => 0.001,
        "ft" | "feet" | "'" => 0.3048,
        _ => return None,
    };
    // In a small unit, `1,200` may as well be twelve hundred.
    if factor < 1.0
        && factor != unit
        && digits.trim_end().split_once(',').is_some_and(|parts| parts.1.len() == 3)
    {
        return None;
    }
    digits
        .trim_end()
        .replacen(',', ".", 1)
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .map(|number| number * (factor / unit))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_found_in_text_or_refused() {
        let number = |text: &str| number_in(&text.into());
        assert_eq!(
            ["12", "12,5", " 12 m", "-1.5m", "10 ft"].map(number),
            [12.0, 12.5, 12.0, -1.5, 3.048].map(Some)
        );
        assert_eq!(
            ["1966-07-01", "01/07/1966", "1.7.1966", "1966-07", "1966-07-01T10:00:00Z"].map(number),
            [Some(1966.0); 5]
        );
        for text in ["12'6\"", "12′6″", "12'6''", "12 ft 6 in", "150 in"] {
            assert!((number(text).unwrap() - 3.81).abs() < 1e-12, "{text}");
        }
        assert_eq!(["3", "1 m"].map(|text| length_in(&text.into(), 0.5)), [Some(3.0), Some(2.0)]);
        assert_eq!(["", "tall", "NaN", "3 floors", "1,234.5", "3-4", "1,200 mm"].map(number), [None; 7]);
    }
}
