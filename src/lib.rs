//! The topology of 3D city models: CityJSON and CityGML as linear cell complexes.
//!
//! Open a [`Model`], [`validate`], [`measure`] and [`repair`] it, and save it. Walk its
//! [`CombinatorialMap`], [`check`] it, [`compare`] or [`link`] it with another version, or [`extrude`]
//! one from footprints. None of this needs the default feature `viewer`, which brings the window.
//!
//! ```
//! use lccview::{LoadOptions, Model};
//!
//! let model = Model::open(["assets/sample.city.json"], &LoadOptions::default())?;
//! let map = model.map();
//! let shared = map.one_dart_per_cell(2).into_iter().filter(|&dart| map.beta(3, dart).is_some());
//! assert_eq!(shared.count(), model.stats().shared_faces);
//! # Ok::<(), lccview::Error>(())
//! ```

#![deny(missing_docs)]
#![forbid(unsafe_code)]
// Without the window nothing draws a scene; dead code is found in the full build.
#![cfg_attr(not(feature = "viewer"), allow(dead_code, unused_imports))]

mod base;
mod city;
mod cli;
mod cmap;
mod consistency;
mod document;
mod extrude;
mod finding;
mod formats;
mod geometry;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod lcc;
mod model;
mod repair;
mod scene;
#[cfg(test)]
mod testing;
mod validate;
mod versions;
#[cfg(feature = "viewer")]
mod viewer;
mod walls;

pub use base::error::{Error, ErrorKind};
pub use base::ids::Dart;
pub use base::progress::Progress;
pub use base::warnings::Warning;
pub use city::reference::AxisOrder;
pub use cli::run_command_line;
pub use cmap::CombinatorialMap;
pub use consistency::{
    CheckOptions, CheckReport, Finding, NearMiss, PairCounts, PolygonRef, check, check_with_progress,
};
pub use extrude::{ExtrudeOptions, extrude};
pub use lcc::Rules;
pub use model::{CityObject, Face, Fault, LoadOptions, Model, Stats, Volume, VolumeCounts};
pub use repair::{FeatureChange, FeatureCounts, RepairOptions, RepairReport, repair, repair_with_progress};
pub use validate::{FeatureVerdict, ValidateOptions, ValidationError, validate, validate_with_progress};
pub use versions::{Change, CompareOptions, Comparison, LinkMethod, Matching, ObjectCounts, compare, link};
pub use walls::{
    Areas, FeatureMeasures, MeasureOptions, Measures, Neighbour, Totals, measure, measure_with_progress,
};
