//! CityJSON 0.6 to 2.0, CityJSONSeq, and the `+darts` extension.

pub(crate) mod appearance;
pub(crate) mod darts;
mod document;
mod geometry;
pub(crate) mod higher;
mod objects;
mod parallel;
pub(super) mod pieces;
mod sequence;
pub(crate) mod stream;
mod transfer;
mod vertices;
pub(crate) mod write;

use super::json::Cursor;
use crate::base::ids::ObjectId;
use crate::city::City;

/// The extension's schema, in the form of CityJSON 2.0.
const SCHEMA: &str = include_str!("../../../assets/lcc.ext.json");

/// Its entry `LCC` in a file's `extensions`.
const DECLARATION: &str = r#"{"url":"lcc.ext.json","version":"1.0"}"#;

/// The extension's schema for a version of CityJSON. Validators refuse one that names another than the file.
pub(crate) fn schema(version: &str) -> String {
    SCHEMA.replace(r#""versionCityJSON": "2.0""#, &format!(r#""versionCityJSON": "{version}""#))
}

/// The JSON of an object's attribute, unless it is absent or null.
pub(crate) fn attribute<'a>(city: &'a City, object: ObjectId, name: &str) -> Option<&'a str> {
    let (json, mut found) = (city.json(city.object(object).attributes), None);
    let _ = Cursor::new(json, 0).members(|cursor, key| {
        let value = &json[cursor.skip()?.range()];
        found = (key == name).then_some(value);
        // A fault is the way to stop early.
        found.map_or(Ok(()), |_| cursor.fault(""))
    });
    found.filter(|value| !["null", "NaN"].contains(value))
}
