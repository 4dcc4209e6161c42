//! What other formats and older versions say, in the words of CityJSON 2.0.

use crate::city::{City, Lod};
use crate::formats::cityjson::DECLARATION;
use crate::geometry::bounds::Bounds;
use crate::geometry::epsg::{epsg_code, epsg_url};
use serde_json::{Map, Value, json};

/// A part must have a parent.
pub(super) fn object_type(name: &str, has_parent: bool) -> &str {
    match name {
        "BridgeConstructionElement" => "BridgeConstructiveElement",
        "BuildingPart" | "BridgePart" | "TunnelPart" if !has_parent => name.trim_end_matches("Part"),
        _ => name,
    }
}

/// CityJSON 2.0 demands a LoD from 0 to 3.3. A name has no number to stand for it, and stays.
pub(super) fn lod(lod: Lod) -> Lod {
    match lod {
        Lod::Level(4.., _) => Lod::Level(3, Some(3)),
        Lod::Level(major, minor) => Lod::Level(major, minor.map(|minor| minor.min(3))),
        Lod::Missing => Lod::Level(1, None),
        Lod::Named(_) => lod,
    }
}

/// An object's `address` with the vertices of its locations renumbered; as a list if it is to be `upgraded`.
pub(super) fn address(value: Value, upgraded: bool, mut vertex: impl FnMut(u64) -> Option<u32>) -> Value {
    let is_list = value.is_array();
    let mut list = if let Value::Array(list) = value { list } else { vec![value] };
    for location in list.iter_mut().filter_map(|address| address.get_mut("location")?.as_object_mut()) {
        let old = location.get("boundaries").and_then(Value::as_array).into_iter().flatten();
        let new: Vec<u32> = old.filter_map(|index| vertex(index.as_u64()?)).collect();
        location.insert("boundaries".into(), new.into());
        if upgraded {
            let level =
                Lod::parse(location.get("lod").map(Value::to_string).unwrap_or_default().trim_matches('"'));
            location.insert("lod".into(), lod(level).to_string().into());
        }
    }
    if is_list || upgraded { list.into() } else { list.remove(0) }
}

/// The members of the files' roots that are carried over, with the metadata brought up to date.
pub(super) fn root_members(city: &City, extent: Bounds, has_darts: bool) -> Map<String, Value> {
    const REWRITTEN: [&str; 9] = [
        "type",
        "version",
        "transform",
        "CityObjects",
        "vertices",
        "appearance",
        "geometry-templates",
        "+darts",
        "+lccComplex",
    ];
    let mut members = Map::new();
    let all = city.files().iter().flat_map(|file| &file.members);
    for (name, span) in all.filter(|member| !REWRITTEN.contains(&member.0.as_str())) {
        // Of several files the first has its way, and the others add what it lacks.
        match (members.get_mut(name), city.value(*span)) {
            (None, value) => drop(members.insert(name.clone(), value)),
            (Some(Value::Object(known)), Value::Object(more)) => {
                more.into_iter().for_each(|(name, value)| _ = known.entry(name).or_insert(value))
            }
            _ => {}
        }
    }
    let mut take =
        |name: &str| if let Some(Value::Object(map)) = members.shift_remove(name) { map } else { Map::new() };
    let (metadata, mut extensions) = (take("metadata"), take("extensions"));
    members.insert("metadata".into(), upgraded_metadata(metadata, city, extent).into());
    extensions.shift_remove("LCC");
    if has_darts {
        extensions.insert("LCC".into(), serde_json::from_str(DECLARATION).unwrap_or_default());
    }
    members.extend((!extensions.is_empty()).then(|| ("extensions".into(), extensions.into())));
    members
}

fn upgraded_metadata(mut metadata: Map<String, Value>, city: &City, extent: Bounds) -> Map<String, Value> {
    let whole_name = metadata
        .get("referenceSystemName")
        .cloned()
        .filter(|_| city.files().iter().all(|file| !file.is_relocated));
    metadata.retain(|name, _| {
        !["bbox", "crs", "geographicalExtent", "referenceSystem", "referenceSystemName"]
            .contains(&name.as_str())
    });
    // In version 1.1 this was one text.
    let address = metadata.get_mut("pointOfContact").and_then(|contact| contact.get_mut("address"));
    if let Some(address) = address.filter(|address| address.is_string()) {
        *address = json!({"text": address.take()});
    }
    if !extent.is_empty() {
        let numbers = [extent.min, extent.max].map(|corner| corner.to_array().map(crate::city::tidy));
        metadata.insert("geographicalExtent".into(), json!(numbers.as_flattened()));
    }
    metadata.extend(whole_name.map(|name| ("referenceSystemName".into(), name)));
    if let Some(name) = city.reference_system() {
        let is_url = name
            .trim_start_matches("http")
            .trim_start_matches('s')
            .starts_with("://www.opengis.net/def/crs/");
        let url = if is_url { Some(name.to_owned()) } else { epsg_code(name).map(epsg_url) };
        // The schema allows only such an address; a name that says more is kept beside it.
        if url.is_none() || name.matches("EPSG").count() != 1 || name.contains('+') {
            metadata.insert("referenceSystemName".into(), name.into());
        }
        metadata.extend(url.map(|url| ("referenceSystem".into(), url.into())));
    }
    metadata
}
