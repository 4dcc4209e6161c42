//! Topological consistency after Giovanella et al. (2019): any two cells are equal or disjoint.
//!
//! Each polygon is split into the open cells of a triangulation. Whether two such cells meet follows
//! from exact signs alone, so no point is ever constructed in order to decide.

mod contact;
mod coplanar;
mod findings;
mod near;
mod report;
mod shape;
mod survey;
mod transverse;

pub use report::{CheckReport, Finding, NearMiss, PairCounts, PolygonRef};
pub(crate) use survey::{Survey, is_consistent};

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::city::choice::Used;
use crate::city::{City, Grid, Lod};
use crate::model::Model;
use glam::DVec3;
use shape::{Invalid, Shape};

/// What [`check`] looks for. Start from the default and set what differs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CheckOptions {
    /// How far a valid polygon's corners may be from its plane, in metres; by default 0.01.
    pub planarity: f64,
    /// Also find the vertices within this many metres of another polygon that do not touch it.
    pub near_miss: Option<f64>,
    /// List the consistent pairs too.
    pub all: bool,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self { planarity: 0.01, near_miss: None, all: false }
    }
}

/// Finds every pair of polygons that touch without sharing their cells.
///
/// # Errors
/// If a distance in the options is negative or not finite.
pub fn check(model: &Model, options: &CheckOptions) -> Result<CheckReport, Error> {
    check_with_progress(model, options, &Progress::default())
}

/// The coordinates as the file stores them, and the way from there to metres.
struct Stored<'a> {
    city: &'a City,
    grid: Grid,
}

impl<'a> Stored<'a> {
    fn of(city: &'a City) -> Self {
        Self { city, grid: Grid::of(city) }
    }

    fn point(&self, index: u32) -> DVec3 {
        self.grid.stored_from_real(self.city.file_points()[index as usize])
    }

    fn metres(&self, stored: DVec3) -> DVec3 {
        self.grid.metres_from_stored(stored)
    }
}

/// A polygon that is checked.
struct Entry {
    used: Used,
    polygon: usize,
    /// Only polygons of one layer are paired.
    layer: Lod,
    shape: Result<Shape, Invalid>,
}

/// As [`check`], for another thread to watch or cancel.
///
/// # Errors
/// Also if it is cancelled.
pub fn check_with_progress(
    model: &Model,
    options: &CheckOptions,
    progress: &Progress,
) -> Result<CheckReport> {
    let (mut report, survey) = Survey::of(model, options, progress)?;
    let count = report.invalid_polygons
        + if options.all { report.pairs.intersecting } else { report.pairs.inconsistent };
    progress.stage("Locating contacts", count)?;
    report.findings.reserve_exact(count);
    for finding in survey.findings() {
        report.findings.push(finding);
        progress.advance(1)?;
    }
    Ok(report)
}

#[cfg(test)]
mod tests;
