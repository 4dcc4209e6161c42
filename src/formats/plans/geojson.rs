//! GeoJSON (RFC 7946), with the `crs` member of its 2008 form, and one feature to a line.

use super::{Feature, Plans};
use crate::base::error::{Error, Result};
use crate::base::text::strict_json;
use crate::geometry::epsg::epsg_url;
use glam::DVec2;
use rayon::prelude::*;
use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

#[derive(Deserialize)]
struct Root<'a> {
    #[serde(default, rename = "type")]
    kind: String,
    #[serde(default)]
    crs: Value,
    #[serde(default, borrow)]
    features: Vec<&'a RawValue>,
}

pub(super) fn read(text: &str, mut plans: Plans) -> Result<Plans> {
    let text = strict_json(text);
    let text = if text.contains('\u{1e}') { text.replace('\u{1e}', " ").into() } else { text };
    let fail = |cause: &dyn std::fmt::Display| Error::file(plans.path.display(), cause);
    let mut features = Vec::new();
    for whole in serde_json::Deserializer::from_str(&text).into_iter::<&RawValue>() {
        let whole = whole.map_err(|error| fail(&error))?;
        let root: Root = serde_json::from_str(whole.get()).map_err(|error| fail(&error))?;
        match root.kind.as_str() {
            "FeatureCollection" => features.extend(root.features),
            "Feature" | "Polygon" | "MultiPolygon" | "GeometryCollection" => features.push(whole),
            "CityJSON" => {
                return Err(fail(
                    &"this is CityJSON, a city model already; footprints are GeoJSON or a Shapefile",
                ));
            }
            other => return Err(fail(&format!("this is not GeoJSON with polygons: its type is {other:?}"))),
        }
        let named = root.crs["properties"]["name"].as_str().map(str::to_owned);
        let coded = root.crs["properties"]["code"].as_u64().map(|code| epsg_url(code as u32));
        plans.reference_system = plans.reference_system.or(named).or(coded);
    }
    plans.features =
        features.par_iter().map(|raw| feature(serde_json::from_str(raw.get()).unwrap_or_default())).collect();
    Ok(plans)
}

/// A feature with a damaged geometry gets no polygons.
fn feature(mut value: Value) -> Feature {
    let mut polygons = Vec::new();
    if collect_polygons(value.get("geometry").unwrap_or(&value), &mut polygons).is_none() {
        polygons.clear();
    }
    let level = lowest(&value.get("geometry").unwrap_or(&value)["coordinates"]);
    let id = value
        .get("id")
        .filter(|id| id.is_number() || id.is_string())
        .map(|id| id.as_str().map_or_else(|| id.to_string(), Into::into));
    let attributes =
        value.get_mut("properties").and_then(Value::as_object_mut).map(std::mem::take).unwrap_or_default();
    Feature { id, attributes, polygons, level }
}

fn lowest(coordinates: &Value) -> Option<f64> {
    coordinates[2].as_f64().or_else(|| coordinates.as_array()?.iter().filter_map(lowest).reduce(f64::min))
}

fn collect_polygons(geometry: &Value, polygons: &mut Vec<Vec<Vec<DVec2>>>) -> Option<()> {
    let point = |position: &Value| Some(DVec2::new(position[0].as_f64()?, position[1].as_f64()?));
    let polygon = |rings: &Value| {
        rings
            .as_array()?
            .iter()
            .map(|ring| ring.as_array()?.iter().map(point).collect())
            .collect::<Option<_>>()
    };
    match geometry["type"].as_str()? {
        "Polygon" => polygons.push(polygon(&geometry["coordinates"])?),
        "MultiPolygon" => polygons
            .extend(geometry["coordinates"].as_array()?.iter().map(polygon).collect::<Option<Vec<_>>>()?),
        "GeometryCollection" => {
            geometry["geometries"].as_array()?.iter().try_for_each(|part| collect_polygons(part, polygons))?
        }
        _ => {}
    }
    Some(())
}
