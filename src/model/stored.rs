//! Whether the complex that a file stores can be used.

use super::{LoadOptions, Source};
use crate::base::error::Result;
use crate::base::ids::{NONE, ObjectId};
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::city::choice::{LodChoice, Used};
use crate::city::{City, Span};
use crate::formats::cityjson::darts;
use crate::geometry::bounds::Bounds;
use crate::geometry::tolerance::TOLERANCE;
use crate::lcc::{Complex, Rules, published};
use std::sync::Arc;

/// Which geometries a stored complex holds.
pub(super) struct Held {
    pub lod: LodChoice,
    /// Also those that describe a building again.
    pub has_doubles: bool,
}

/// The unmeasured stored complex with the LoDs that it holds, or `None` if one must be reconstructed.
pub(super) fn take(
    source: &mut Source,
    options: &LoadOptions,
    warnings: &mut Warnings,
    progress: &Progress,
) -> Result<Option<(Complex, Held)>> {
    let is_stored =
        source.map.is_some() || source.city.files().iter().any(|file| !file.member("+darts").is_empty());
    if !is_stored || options.rebuild || !source.city.edits().is_empty() {
        return Ok(None);
    }
    let member = source.city.document().map(|file| file.member("+darts"));
    let stored = match (&source.map, member) {
        (Some(map), _) if options.takes_all() => {
            Some((Complex::clone(map), Held { lod: LodChoice::Best, has_doubles: true }))
        }
        (_, Some(member)) if options.takes_all() => {
            progress.stage("Reading darts", 1)?;
            read_darts(&mut source.city, member, warnings)
        }
        // The stored complex of a slice's source is beside the point.
        _ if source.higher.is_some() => None,
        _ => {
            let reason = if options.takes_all() {
                "the model comes in several pieces"
            } else {
                "only a part of the model is asked for"
            };
            warnings.general("the stored complex is not used; it is reconstructed", reason);
            None
        }
    };
    if stored.is_some() && (options.rules != Rules::Geometric || options.per_object) {
        warnings.general("the stored complex is used as it is; add --rebuild to apply other rules", "");
    }
    Ok(stored)
}

fn read_darts(city: &mut Arc<City>, member: Span, warnings: &mut Warnings) -> Option<(Complex, Held)> {
    const INVALID: &str = "+darts is not a valid map; the complex is reconstructed";
    const STALE: &str =
        "+darts does not match the geometry, which has changed since; the complex is reconstructed";
    let mut complex = darts::read(city, member).inspect_err(|cause| warnings.general(INVALID, cause)).ok()?;
    let is_held = complex
        .match_polygons(city, darts::is_ours(city))
        .inspect_err(|cause| warnings.general(STALE, cause))
        .ok()?;
    let lod = match explaining_choice(city, &is_held) {
        Ok(lod) => lod,
        // cityjson2lcc can take some objects only, and still writes them all.
        Err(missing) if !darts::is_ours(city) => {
            warnings.object(city.id(missing), "+darts leaves objects out; --rebuild takes them all", "");
            Held { lod: LodChoice::All, has_doubles: true }
        }
        Err(missing) => {
            warnings.general(STALE, format_args!("a geometry of {} has no faces", city.id(missing)));
            return None;
        }
    };
    adopt_orphans(city, &mut complex, warnings);
    Some((complex, lod))
}

/// The choice of LoD that takes just the geometries that the complex holds, or else an object that is amiss.
fn explaining_choice(city: &City, is_held: &[bool]) -> Result<Held, ObjectId> {
    // What has collapsed may have made no face at the precision that was used.
    let may_be_missing = |used: Used, by_published_rules: bool| {
        let geometry = city.geometry(used);
        let size = |polygon: usize| {
            Bounds::of(city.rings_of(polygon).flatten().map(|&corner| city.point(corner))).size()
        };
        let has_collapsed = || {
            city.polygons_of(geometry)
                .all(|polygon| size(polygon).max_element() < TOLERANCE.coarsest_precision)
        };
        !geometry.kind.has_polygons()
            || (by_published_rules && !published::reads(geometry))
            || has_collapsed()
    };
    let holds_only_published =
        city.geometries().iter().zip(is_held).all(|(geometry, &held)| !held || published::reads(geometry));
    let held_count = is_held.iter().filter(|&&held| held).count();
    let mut amiss = None;
    for lod in [LodChoice::Best, LodChoice::All]
        .into_iter()
        .chain(city.lods().into_iter().map(LodChoice::Only))
        .chain(whole_levels(city))
    {
        let Ok(mut choice) = city.choose(vec![true; city.objects().len()], lod) else { continue };
        for has_doubles in [true, false] {
            if !has_doubles {
                city.drop_doubles(&mut choice, &mut Warnings::default());
            }
            let (held, missing): (Vec<Used>, Vec<Used>) =
                choice.geometries.iter().partition(|used| is_held[used.geometry as usize]);
            match missing.into_iter().find(|&used| !may_be_missing(used, holds_only_published)) {
                None if held.len() == held_count => return Ok(Held { lod, has_doubles }),
                missing => amiss = amiss.or(missing),
            }
        }
    }
    Err(amiss.map_or(ObjectId(0), |used| used.object))
}

/// Such as `--lod 2`, which takes 2.1 and 2.2 together.
fn whole_levels(city: &City) -> impl Iterator<Item = LodChoice> {
    city.lods().into_iter().map(|lod| LodChoice::Only(lod.whole_level()))
}

/// Gives the faces that name no known object a stand-in as their owner.
fn adopt_orphans(city: &mut Arc<City>, complex: &mut Complex, warnings: &mut Warnings) {
    for face in complex.faces.iter_mut().filter(|face| face.object.0 == NONE) {
        if city.objects().last().is_none_or(|last| !last.json.is_empty()) {
            Arc::make_mut(city).add_stand_in(darts::NO_OBJECT);
        }
        face.object = ObjectId(city.objects().len() as u32 - 1);
        warnings.general(
            "a face in +darts has no known city object",
            format_args!("it is shown as {:?}", darts::NO_OBJECT),
        );
    }
}
