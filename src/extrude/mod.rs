//! Footprints and floor plans to consistent complexes of three and more dimensions, after Arroyo
//! Ohori et al. (2015) and Shi and He (2012).
//!
//! The plans are cleaned into one partition of the plane, which is extruded in height. The pieces of
//! each feature are merged into its solid, and the complex of these is extruded along each further axis.

mod arrangement;
mod claims;
mod flags;
mod footprints;
mod prism;
mod projection;
mod snap;
mod solids;
mod values;

use crate::base::error::{Error, Result};
use crate::base::ids::{NONE, ObjectId};
use crate::base::progress::Progress;
use crate::base::text::decimal;
use crate::city::{City, SourceFile, Transform};
use crate::formats::cityjson::higher::MOST_AXES;
use crate::formats::plans::Plans;
use crate::lcc::higher::{HigherComplex, Owner, Shape};
use crate::model::{LoadOptions, Model};
use arrangement::Arrangement;
use claims::Claims;
use flags::Flags;
use footprints::Footprints;
use glam::DVec3;
use solids::Solids;
use std::path::{Path, PathBuf};

/// How plans are extruded. Start from the default and set what differs. Wherever a value is asked
/// for, it is an attribute's name, a number, or `z` for the outline's own height. Fallbacks and factors
/// are written as in `height,building:levels*3`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExtrudeOptions {
    /// The height above the base. It may be left out where the elevation table gives it.
    pub height: Option<String>,
    /// The level of the floor, 0 if left out; with storeys, it is added to their elevation.
    pub base: Option<String>,
    /// The level of the roof, in place of a height.
    pub top: Option<String>,
    /// The attribute that names a feature's storey, and the CSV file with each storey's elevation.
    pub storeys: Option<(String, PathBuf)>,
    /// Further axes, each as `NAME=FROM:TO`. A `TO` without a value, or a `FROM` left out, stays
    /// open to that end of the axis.
    pub along: Vec<String>,
    /// Coordinates are snapped to this many decimals of a metre; by default 3.
    pub precision: u8,
    /// The layer of a GeoPackage, or the file in a zip archive without its ending; by default the first.
    pub layer: Option<String>,
    /// The reference system, such as `EPSG:28992`, in place of what the file says.
    pub crs: Option<String>,
}

impl Default for ExtrudeOptions {
    fn default() -> Self {
        Self {
            height: None,
            base: None,
            top: None,
            storeys: None,
            along: Vec::new(),
            precision: 3,
            layer: None,
            crs: None,
        }
    }
}

/// Extrudes the polygons of a GeoJSON file, a GeoPackage or a Shapefile.
///
/// # Errors
/// If the file cannot be read, an attribute is unknown, or no feature has usable values.
pub fn extrude(plans: impl AsRef<Path>, options: &ExtrudeOptions) -> Result<Model, Error> {
    let progress = Progress::default();
    extrude_plans(&Plans::read(plans.as_ref(), options.layer.as_deref(), &progress)?, options, &progress)
}

pub(crate) fn extrude_plans(plans: &Plans, options: &ExtrudeOptions, progress: &Progress) -> Result<Model> {
    LoadOptions { precision: options.precision, crs: options.crs.clone(), ..LoadOptions::default() }
        .check()?;
    if options.along.len() > MOST_AXES {
        return Err(Error::request(format!("at most {MOST_AXES} axes can be added")));
    }
    let fail = |cause: String| Error::file(plans.path.display(), cause);
    progress.stage("Cleaning the plan", 1)?;
    let mut footprints = Footprints::new(plans, options)?;
    let arrangement = Arrangement::new(&footprints).map_err(fail)?;

    progress.stage("Extruding", 1)?;
    let mut warnings = std::mem::take(&mut footprints.warnings);
    let mut claims = Claims::new(&footprints);
    let covers: Vec<u32> = arrangement.covers.iter().map(|features| claims.set_of(features)).collect();
    let (prisms, contested) =
        prism::extrude(&Flags::of_plan(&arrangement, covers), &mut claims, 0).map_err(fail)?;
    if let Some(&(_, loser)) = contested.first() {
        let area: f64 = contested.iter().map(|&(face, _)| arrangement.areas[face as usize]).sum::<f64>()
            * (footprints.unit / footprints.steps_per_unit).powi(2);
        let detail =
            format!("{} m² in {}", decimal(area, 3), crate::base::text::counted(contested.len(), "place"));
        warnings.object(
            &footprints.list[loser as usize].id,
            "footprints overlap; each overlap goes to the smaller one",
            detail,
        );
    }
    progress.stage("Merging solids", 1)?;
    let solids = Solids::new(&prisms, &arrangement, &footprints, &claims);
    drop((prisms, arrangement));
    progress.stage("Making objects", 1)?;
    let attributes = |footprint: &footprints::Footprint| {
        let own = Some(&plans.features[footprint.feature].attributes).filter(|own| !own.is_empty());
        own.and_then(|own| serde_json::to_string(own).ok()).unwrap_or_default()
    };

    let scale = DVec3::splat(1.0 / footprints.steps_per_unit);
    let transform = Transform { scale, translate: footprints.origin.extend(0.0) };
    let file = SourceFile {
        path: plans.path.clone(),
        transform: Some(transform),
        reference_system: footprints.reference_system.clone(),
        ..SourceFile::default()
    };
    let mut empty = City::for_file(file);
    empty.add_points(solids.points.iter().map(|&point| transform.real_from_stored(point)).collect());
    empty = empty.with_warnings(warnings);
    if footprints.unit != 1.0 {
        empty.bring_into_metres(crate::AxisOrder::LonLat);
    }
    let mut city = empty.clone();
    for (footprint, sets) in footprints.list.iter().zip(claims.sets_by_feature().iter()) {
        let object = city.add_object(&footprint.id, "Building", &attributes(footprint));
        sets.iter().for_each(|&set| solids.add_to(&mut city, set));
        if city.object(object).geometries.is_empty() {
            city.warnings_mut().object(
                &footprint.id,
                "a footprint has no area left after cleaning, and gets no solid",
                "",
            );
        }
    }
    city.make_ids_unique();
    if city.geometries().is_empty() {
        return Err(fail(format!(
            "no footprint has any area at a precision of {} decimals",
            options.precision
        )));
    }
    let model = Model::of_city(city, options.precision, progress)?;
    if footprints.axes.is_empty() {
        return Ok(model);
    }
    Ok(model.with_higher(extrude_further(empty, &solids, &mut claims, options.precision, progress)?))
}

/// Features that share space at different times share those volumes, so each set of features is one object here.
fn extrude_further(
    mut city: City,
    solids: &Solids,
    claims: &mut Claims,
    precision: u8,
    progress: &Progress,
) -> Result<HigherComplex> {
    for set in 0..claims.len() as u32 {
        city.add_object("", "Building", "");
        solids.add_to(&mut city, set);
    }
    let base = Model::of_city(city, precision, progress)?;
    progress.stage("Extruding further", 1)?;
    let mut flags = Flags::of_complex(&base.complex, &base.city);
    let axes = claims.footprints.axes.clone();
    for axis in 1..=axes.len() {
        let darts = flags.is_dart.len() / 2;
        prism::check_size(darts, flags.dimension(), axes.len() + 1 - axis)
            .map_err(|cause| Error::file(base.name(), cause))?;
        flags = prism::extrude(&flags, claims, axis).map_err(|cause| Error::file(base.name(), cause))?.0;
        progress.advance(1)?;
    }
    let (map, kept) = flags.to_map();
    let mut surfaces = crate::city::Names::default();
    let of_face: Vec<u32> = base
        .complex
        .faces
        .iter()
        .map(|face| base.city.surface_type(face.surface).map_or(NONE, |name| surfaces.number(name)))
        .collect();
    let owner = |&flag: &u32| Owner {
        object: ObjectId(claims.features(flags.set_of(flag))[0]),
        surface: of_face[flags.origins[flag as usize] as usize],
    };
    let (owners, dart_points) =
        (kept.iter().map(owner).collect(), kept.iter().map(|&flag| flags.cell(0, flag)).collect());
    Ok(HigherComplex {
        shape: Shape::Prisms,
        axes,
        map,
        coordinates: flags.coordinates,
        dart_points,
        owners,
        surfaces,
    })
}

#[cfg(test)]
mod tests;
