//! The root object of a CityJSON file, and any features that follow it.

use super::objects::{Objects, Part};
use super::parallel::read_list;
use super::{sequence, vertices};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::text::strict_json;
use crate::city::{City, Scope, SourceFile, Span, Transform};
use crate::formats::json::{Cursor, Fault, Parsed};
use crate::geometry::epsg::{System, epsg_url};
use crate::geometry::tolerance::is_usable;
use glam::DVec3;
use serde_json::Value;
use std::path::Path;

/// The members of the root, by name.
struct Root(Vec<(String, Span)>);

impl Root {
    fn get(&self, name: &str) -> Span {
        self.0.iter().rfind(|member| member.0 == name).map_or_else(Span::default, |member| member.1)
    }
}

pub(super) fn read(text: String, path: &Path, progress: &Progress) -> Result<City> {
    read_after(text, path, 0, progress)
}

/// For a sequence from which so many lines after the first have been left out.
pub(super) fn read_after(
    text: String,
    path: &Path,
    lines_left_out: usize,
    progress: &Progress,
) -> Result<City> {
    progress.stage("Parsing", text.len())?;
    let (mut part, templates) = parse(&text, path, lines_left_out, progress).or_else(|fault| {
        progress.advance(0)?;
        Err(Error::after_lines(lines_left_out, path.display(), text.as_bytes(), fault.at, fault.cause))
    })?;
    progress.stage("Linking objects", 1)?;
    part.resolve_links(&text);
    part.city.make_ids_unique();
    place_templates(&mut part, &text, templates).map_err(|cause| Error::file(path.display(), cause))?;
    Ok(part.city.with_text(text))
}

/// Everything but the templates, and where those are.
fn parse(text: &str, path: &Path, lines_left_out: usize, progress: &Progress) -> Parsed<(Part, Span)> {
    let mut cursor = Cursor::new(text, 0);
    sequence::pass_separators(&mut cursor);
    let (mut part, mut points, mut root) = (Part::default(), Vec::new(), Root(Vec::new()));
    let whole = cursor.spanning(|cursor| {
        cursor.members(|cursor, key| {
            let span = cursor.spanning(|cursor| match key {
                "CityObjects" | "vertices" if !root.get(key).is_empty() => {
                    cursor.fault("`CityObjects` or `vertices` is given twice")
                }
                "CityObjects" => {
                    cursor.expect(b'{', "`CityObjects` must be an object")?;
                    if cursor.eat(b'}') {
                        Ok(())
                    } else {
                        read_list(&Objects, cursor, progress, |next| part.append(next))
                    }
                }
                "vertices" => vertices::read_in_parallel(cursor, &mut points, progress),
                _ => cursor.skip().map(drop),
            })?;
            root.0.push((key.to_owned(), span));
            Ok(())
        })
    })?;
    let value = |name: &str| {
        serde_json::from_str::<Value>(&strict_json(&text[root.get(name).range()])).unwrap_or_default()
    };
    let fault = |name: &str, cause| Fault { at: root.get(name).start.max(whole.start) as usize, cause };
    match value("type").as_str() {
        Some("CityJSON") => {}
        Some("FeatureCollection" | "Feature" | "Polygon" | "MultiPolygon") => {
            return Err(fault(
                "type",
                "this is GeoJSON, not CityJSON; `lccview extrude` makes a city model from footprints",
            ));
        }
        Some("CityJSONFeature") => {
            return Err(fault(
                "type",
                "a CityJSONSeq must start with a line of type CityJSON, which holds the transform, or have a metadata.json beside it",
            ));
        }
        _ => return Err(fault("type", "this is not CityJSON: its `type` is not \"CityJSON\"")),
    }
    let version = text[root.get("version").range()].trim_matches('"');
    if !["0.6", "0.7", "0.8", "0.9", "1.0", "1.1", "2.0"].iter().any(|known| version.starts_with(known)) {
        part.city.warnings_mut().general(
            "the CityJSON version is not one from 0.6 to 2.0; it is read like 2.0",
            format_args!("{version:?}"),
        );
    }
    let transform = read_transform(&value("transform")).map_err(|cause| fault("transform", cause))?;

    let city = &mut part.city;
    city.add_scope(Scope {
        points: Span::new(0, points.len()),
        appearance: root.get("appearance"),
        ..Scope::default()
    });
    city.add_points(points);
    city.settle_points(transform.unwrap_or(Transform::IDENTITY), Default::default());
    part.check_anchors(0, 0);
    let is_document = !sequence::pass_separators(&mut cursor);
    if !is_document {
        sequence::read_features(&mut cursor, transform, &mut part, lines_left_out, progress)?;
    } else if root.get("CityObjects").is_empty() || root.get("vertices").is_empty() {
        return Err(fault("", "the root object lacks `CityObjects` or `vertices`"));
    }
    let templates = root.get("geometry-templates");
    part.city.add_file(SourceFile {
        path: path.to_owned(),
        format: if is_document { "CityJSON" } else { "CityJSONSeq" },
        root: whole,
        is_document,
        transform,
        reference_system: reference_system(&value("metadata")),
        unread: None,
        is_relocated: false,
        members: root.0,
    });
    Ok((part, templates))
}

fn read_transform(transform: &Value) -> Result<Option<Transform>, &'static str> {
    if transform.is_null() {
        return Ok(None);
    }
    let vector = |name: &str| {
        serde_json::from_value::<[f64; 3]>(transform[name].clone())
            .ok()
            .map(DVec3::from)
            .filter(|&v| is_usable(v))
    };
    let scale = vector("scale").filter(|scale| scale.to_array().iter().all(|factor| factor.is_normal()));
    Ok(Some(Transform {
        scale: scale.ok_or("the transform's `scale` must be three numbers, none of them zero")?,
        translate: vector("translate").ok_or("the transform's `translate` must be three numbers")?,
    }))
}

fn reference_system(metadata: &Value) -> Option<String> {
    let name = metadata["referenceSystem"].as_str().map(str::to_owned);
    let name = name.or_else(|| Some(epsg_url(metadata["crs"]["epsg"].as_u64()?.try_into().ok()?)))?;
    // A pair of systems is saved as the horizontal one, with the whole name beside it.
    let gives_other_heights = |whole: &&str| {
        let systems = System::named(whole).zip(System::named(&name));
        systems.is_some_and(|(whole, own)| {
            whole.code == own.code && whole.metres_per_height != own.metres_per_height
        })
    };
    Some(metadata["referenceSystemName"].as_str().filter(gives_other_heights).map_or(name, Into::into))
}

fn place_templates(part: &mut Part, text: &str, member: Span) -> Result<(), String> {
    let instances = std::mem::take(&mut part.instances);
    let (mut templates, mut points) = (Vec::new(), Vec::new());
    "geometry-templates".clone_into(&mut part.id);
    if !instances.is_empty() && !member.is_empty() {
        let read = Cursor::new(text, member.start as usize).members(|cursor, key| match key {
            "templates" => cursor.items(|cursor| {
                part.read_geometry(cursor, templates.len() as u32).map(|t| templates.push(t))
            }),
            "vertices-templates" => vertices::read(cursor, &mut points),
            _ => cursor.skip().map(drop),
        });
        if let Err(fault) = read {
            part.warn("the templates are misshapen", fault.cause);
        }
    }
    part.city.place_instances(&instances, &templates, &points)
}
