//! What other formats and older versions say, in the words of CityJSON 2.0.

use crate::city::reference::{epsg_code, epsg_url};
use crate::city::{City, Lod};
use crate::formats::json::members_of;
use crate::geometry::bounds::Bounds;
use serde_json::{Map, Value, json};
use std::path::Path;

/// A part must have a parent.
pub(super) fn object_type(name: &str, has_parent: bool) -> &str {
    match name {
        "BridgeConstructionElement" => "BridgeConstructiveElement",
        "BuildingPart" | "BridgePart" | "TunnelPart" if !has_parent => name.trim_end_matches("Part"),
        _ => name,
    }
}

/// The path of an image from the folder of the `first` file, where its own file is in another.
pub(super) fn image_path(first: &Path, own: &Path, image: &str) -> Option<String> {
    let [first, own] =
        [first, own].map(|file| file.canonicalize().ok().and_then(|file| Some(file.parent()?.to_owned())));
    let (first, own) = first
        .zip(own)
        .filter(|(first, own)| first != own && !image.contains(':') && !image.starts_with('/'))?;
    let common = first.iter().zip(&own).take_while(|(a, b)| a == b).count();
    let steps = first
        .iter()
        .skip(common)
        .map(|_| "..".into())
        .chain(own.iter().skip(common).map(|name| name.to_string_lossy()));
    Some(steps.map(|step| step + "/").collect::<String>() + image)
}

/// CityJSON 2.0 demands a LoD from 0 to 3.3.
pub(super) fn lod(lod: Lod) -> Lod {
    match lod {
        Lod::Level(4.., _) => Lod::Level(3, Some(3)),
        Lod::Level(major, minor) => Lod::Level(major, minor.map(|minor| minor.min(3))),
        _ => Lod::Level(1, None),
    }
}

/// Addresses as a list, with the vertices of their locations renumbered.
pub(super) fn addresses(value: Value, mut vertex: impl FnMut(u64) -> Option<u32>) -> Value {
    let mut list = if let Value::Array(list) = value { list } else { vec![value] };
    for location in list.iter_mut().filter_map(|address| address.get_mut("location")?.as_object_mut()) {
        let old = location.get("boundaries").and_then(Value::as_array).into_iter().flatten();
        let new: Vec<u32> = old.filter_map(|index| vertex(index.as_u64()?)).collect();
        let level =
            Lod::parse(location.get("lod").map(Value::to_string).unwrap_or_default().trim_matches('"'));
        location.insert("boundaries".into(), new.into());
        location.insert("lod".into(), lod(level).to_string().into());
    }
    list.into()
}

/// The members of the files' roots that are carried over, with the metadata brought up to date.
pub(super) fn root_members(city: &City, extent: Bounds) -> Map<String, Value> {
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
    for (name, span) in city.files().iter().flat_map(|file| members_of(city.text(), file.root)) {
        if REWRITTEN.contains(&name.as_str()) {
            continue;
        }
        match (members.get_mut(&name), city.value(span)) {
            (None, value) => drop(members.insert(name, value)),
            (Some(Value::Object(all)), Value::Object(more)) if name == "extensions" => all.extend(more),
            _ => {}
        }
    }
    let mut take =
        |name: &str| if let Some(Value::Object(map)) = members.shift_remove(name) { map } else { Map::new() };
    let (mut metadata, mut extensions) = (take("metadata"), take("extensions"));
    metadata
        .retain(|name, _| !["bbox", "crs", "geographicalExtent", "referenceSystem"].contains(&name.as_str()));
    if let Some(contact) = metadata.get_mut("pointOfContact").and_then(Value::as_object_mut) {
        // In version 1.1 this was one text.
        contact
            .get_mut("address")
            .filter(|address| address.is_string())
            .into_iter()
            .for_each(|address| *address = json!({"text": address.take()}));
    }
    if !extent.is_empty() {
        let numbers = [extent.min, extent.max].map(|corner| corner.to_array().map(crate::city::tidy));
        metadata.insert("geographicalExtent".into(), json!(numbers.as_flattened()));
    }
    if let Some(name) = city.reference_system() {
        let url = if name
            .trim_start_matches("http")
            .trim_start_matches('s')
            .starts_with("://www.opengis.net/def/crs/")
        {
            Some(name.to_owned())
        } else {
            epsg_code(name).map(epsg_url)
        };
        // The schema allows only such an address; a name that says more is kept beside it.
        if url.is_none() || name.matches("EPSG").count() != 1 {
            metadata.insert("referenceSystemName".into(), name.into());
        }
        metadata.extend(url.map(|url| ("referenceSystem".into(), url.into())));
    }
    extensions.shift_remove("LCC");
    extensions.extend(
        serde_json::from_str::<Map<_, _>>(&format!("{{{}}}", super::DECLARATION)).unwrap_or_default(),
    );
    members.insert("metadata".into(), metadata.into());
    members.insert("extensions".into(), extensions.into());
    members
}
