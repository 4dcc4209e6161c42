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
mod transverse;

pub use report::{CheckReport, Finding, NearMiss, PairCounts, PolygonRef};

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::city::choice::Used;
use crate::city::{City, Grid};
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::model::Model;
use glam::DVec3;
use rayon::prelude::*;
use report::Tally;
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
    check_listing(model, options, usize::MAX, progress)
}

/// Counts all, but lists only the invalid polygons, the first `listed` findings and a few more.
pub(crate) fn check_listing(
    model: &Model,
    options: &CheckOptions,
    listed: usize,
    progress: &Progress,
) -> Result<CheckReport> {
    if ![options.planarity, options.near_miss.unwrap_or(0.0)]
        .iter()
        .all(|distance| (0.0..f64::INFINITY).contains(distance))
    {
        return Err(Error::request("a distance must be zero or more metres"));
    }
    let (city, stored) = (&*model.city, Stored::of(&model.city));
    let geometries = model.choice.geometries.iter().filter(|&&used| city.geometry(used).kind.has_polygons());
    let polygons = geometries
        .flat_map(|&used| city.polygons_of(city.geometry(used)).map(move |polygon| (used, polygon)));
    let polygons: Vec<(Used, usize)> =
        polygons.filter(|&(_, polygon)| city.rings_of(polygon).next().is_some()).collect();
    progress.stage("Checking polygons", 1)?;
    let entry = |&(used, polygon): &(Used, usize)| Entry {
        used,
        polygon,
        shape: Shape::new(&stored, polygon, options.planarity),
    };
    let entries: Vec<Entry> = polygons.par_iter().map(entry).collect();
    let bounds: Vec<Bounds> = entries
        .iter()
        .map(|entry| entry.shape.as_ref().map_or(Bounds::EMPTY, |shape| shape.bounds))
        .collect();
    let index = BoxIndex::new(&bounds);

    progress.stage("Intersecting pairs", entries.len())?;
    let layer = |entry: &Entry| model.choice.layer(city.geometry(entry.used));
    let tally = |(batch, firsts): (usize, &[Entry])| {
        let (mut tally, mut others) = (Tally::listing(listed), Vec::new());
        for (position, a) in (batch * 256..).zip(firsts) {
            let shape = match &a.shape {
                Ok(shape) => shape,
                Err(reason) => {
                    tally.add_invalid(city, a, *reason);
                    continue;
                }
            };
            index.meeting(&shape.bounds, |other| others.extend((other > position).then_some(other)));
            others.sort_unstable();
            for b in others.drain(..).map(|other| &entries[other]).filter(|b| layer(a) == layer(b)) {
                let Ok(other) = &b.shape else { continue };
                tally.add_pair(&stored, [a, b], [shape, other], options.all);
            }
            progress.advance(1)?;
        }
        Ok(tally)
    };
    let tallies: Vec<Tally> = entries.par_chunks(256).enumerate().map(tally).collect::<Result<_>>()?;
    let mut report = report::summarise(model, &entries, tallies);
    if let Some(distance) = options.near_miss {
        progress.stage("Looking for near misses", 1)?;
        report.near_misses = Some(near::find(&stored, &entries, distance, layer));
    }
    Ok(report)
}

#[cfg(test)]
mod tests;
