//! Reading a report that val3dity made onto the model that it is about.

use super::Verdict;
use crate::base::error::{Error, Result};
use crate::base::ids::ObjectId;
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::city::City;
use crate::finding::{Code, Finding, Kind, Site};
use crate::formats::input::Input;
use glam::DVec3;
use rustc_hash::FxHashMap;
use serde_json::Value;
use std::path::Path;

pub(crate) struct Imported {
    pub verdicts: Vec<Verdict>,
    pub warnings: Warnings,
}

pub(crate) fn read(city: &City, path: &Path) -> Result<Imported> {
    let (text, _) = Input::open(path)?.into_text(&Progress::default())?;
    let report = serde_json::from_str(&text).map_err(|error| Error::file(path.display(), error))?;
    onto(city, &report).map_err(|cause| Error::file(path.display(), cause))
}

pub(crate) fn is_embedded(city: &City) -> bool {
    city.files().iter().any(|file| !file.member("+val3dity-report").is_empty())
}

/// The report that the city's file carries.
pub(crate) fn embedded(city: &City) -> Result<Imported> {
    let mut members = city.files().iter().map(|file| file.member("+val3dity-report"));
    let report = city.value(members.find(|member| !member.is_empty()).unwrap_or_default());
    onto(city, &report).map_err(|cause| Error::file(city.name(), format!("+val3dity-report: {cause}")))
}

pub(super) fn onto(city: &City, report: &Value) -> Result<Imported, &'static str> {
    let features = report["features"].as_array().filter(|_| report["type"] == "val3dity_report");
    let features = features.ok_or("this is no val3dity report: it lacks that `type`, or its `features`")?;
    let (by_id, mut imported) =
        (city.objects_by_id(), Imported { verdicts: Vec::new(), warnings: Warnings::default() });
    for feature in features {
        let id = feature["id"].as_str().unwrap_or_default();
        let Some(&object) = by_id.get(id) else {
            imported.warnings.object(id, "a feature of the report is not in the model and is skipped", "");
            continue;
        };
        // Before version 2.5, errors were listed under each primitive.
        let owners = std::iter::once(feature).chain(feature["primitives"].as_array().into_iter().flatten());
        let errors = owners.flat_map(|owner| owner["errors"].as_array()).flatten();
        let findings = errors.map(|error| finding(city, &by_id, object, error)).collect();
        imported.verdicts.push(Verdict { feature: object, findings, primitives: Vec::new() });
    }
    if imported.verdicts.is_empty() && !features.is_empty() {
        return Err("none of its features is in the open model");
    }
    Ok(imported)
}

fn finding(city: &City, by_id: &FxHashMap<&str, ObjectId>, feature: ObjectId, error: &Value) -> Finding {
    let [id, info, description] =
        ["id", "info", "description"].map(|name| error[name].as_str().unwrap_or_default());
    let code = Code::of_number(error["code"].as_u64().unwrap_or(0));
    let mut sites: Vec<Site> = id.split("&&").filter_map(|id| site_of(city, by_id, id)).collect();
    sites.extend(sites.is_empty().then(|| Site::object(feature)));
    let real = serde_json::from_value::<[f64; 3]>(error["at"].clone())
        .ok()
        .map(DVec3::from)
        .or_else(|| place_in(info));
    let place = real.map(|real| city.frame().map_or(real, |frame| frame.metres_from_file(real)));
    let sentence =
        format!("The report says: {}", if info.trim().is_empty() { description } else { info.trim() });
    Finding {
        at: place,
        marks: Vec::from_iter(place.map(|place| vec![place])),
        ..Finding::new(Kind::Invalid(code), sites, sentence)
    }
}

/// The point in a text such as `Location hole: (1, 2, 3)`.
fn place_in(info: &str) -> Option<DVec3> {
    let numbers =
        info.split_once('(')?.1.split_once(')')?.0.split(',').map(|number| number.trim().parse().ok());
    let point = DVec3::from(<[f64; 3]>::try_from(numbers.collect::<Option<Vec<f64>>>()?).ok()?);
    crate::geometry::tolerance::is_usable(point).then_some(point)
}

/// As much of an id such as `coid=X|geom=0|shell=0|face=4` as the city has.
fn site_of(city: &City, by_id: &FxHashMap<&str, ObjectId>, id: &str) -> Option<Site> {
    let id = id.strip_prefix("coid=")?;
    let (name, rest) = id.split_at(id.rfind("|geom=").unwrap_or(id.len()));
    let number = |key: &str| rest.split('|').find_map(|part| part.strip_prefix(key)?.parse::<u32>().ok());
    let site = Site { geometry: number("geom="), ..Site::object(*by_id.get(name)?) };
    let Some(used) = site.used(city) else { return Some(Site::object(site.object)) };
    let shells = city.geometry(used).shells.range();
    let outer =
        shells.clone().filter(|&shell| !city.is_cavity(shell)).nth(number("solid=").unwrap_or(0) as usize);
    let shell = outer
        .map(|outer| outer + number("shell=").unwrap_or(0) as usize)
        .filter(|shell| shells.contains(shell));
    let Some(shell) = shell.filter(|_| rest.matches('|').count() > 1) else { return Some(site) };
    let polygon = number("face=").and_then(|face| city.polygons_of_shell(shell).nth(face as usize));
    let whole_shell = Site { shell: Some((shell - shells.start) as u32), ..site };
    Some(polygon.map_or(whole_shell, |polygon| Site::polygon(city, used, polygon)))
}
