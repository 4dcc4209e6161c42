//! Bringing a city from its reference system into true metres, or into another system.

use super::City;
use super::axes::fits_degrees;
use crate::geometry::bounds::Bounds;
use crate::geometry::epsg::{System, Unit};
use crate::geometry::frame::{LocalFrame, east_first};
use glam::DVec3;
use rayon::prelude::*;

/// The order of the first two coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum AxisOrder {
    /// Tell from the reference system and the numbers.
    #[default]
    Auto,
    /// Longitude or easting first.
    LonLat,
    /// Latitude or northing first.
    LatLon,
    /// Metres with east first, whatever they look like.
    Metres,
}

impl City {
    pub fn system(&self) -> Option<System> {
        self.reference_system().and_then(System::named)
    }

    /// Overrules what the files say of their reference system.
    pub fn set_reference_system(&mut self, name: &str) {
        for file in &mut self.files {
            (file.reference_system, file.is_relocated) = (Some(name.to_owned()), true);
        }
    }

    /// For a mesh that was made with y as its height.
    pub fn turn_y_up_to_z(&mut self) {
        self.move_points(|point| DVec3::new(point.x, 0.0 - point.z, point.y), None);
    }

    /// Gives a city in degrees that lies across the 180th meridian longitudes that run on beyond 180°.
    pub fn join_across_date_line(&mut self) {
        let is_near_line =
            |axis: &usize| self.points.iter().all(|point| (170.0..=180.0).contains(&point[*axis].abs()));
        let has_both_sides = |axis: &usize| {
            [-1.0, 1.0].iter().all(|sign| self.points.iter().any(|point| point[*axis] * sign > 0.0))
        };
        let axis = (0..2).filter(is_near_line).find(has_both_sides);
        if let Some(axis) = axis.filter(|_| self.system().is_some_and(|system| system.unit == Unit::Degree)) {
            self.move_points(
                |point| point + DVec3::AXES[axis] * if point[axis] < 0.0 { 360.0 } else { 0.0 },
                None,
            );
            self.warnings.general(
                "the model lies across the 180th meridian; its western longitudes count on from 180°",
                "",
            );
        }
    }

    /// The files' text and grid no longer say where the points are.
    fn move_points(&mut self, place: impl Fn(DVec3) -> DVec3 + Sync, new_system: Option<&str>) {
        let mut tripods = self.tripods();
        tripods.iter_mut().for_each(|tripod| tripod.points = tripod.points.map(&place));
        self.points.par_iter_mut().for_each(|point| *point = place(*point));
        self.files.iter_mut().for_each(|file| (file.transform, file.is_relocated) = (None, true));
        new_system.into_iter().for_each(|name| self.set_reference_system(name));
        self.turn_instances(&tripods);
    }

    /// The frame of a city in its files' coordinates and the reason for its axis order; `None` if it needs none.
    pub(super) fn find_frame(&self, order: AxisOrder) -> Option<(LocalFrame, &'static str)> {
        let system = self.system().filter(|_| order != AxisOrder::Metres);
        let declared = system.as_ref().map(|system| system.unit).filter(|&unit| unit != Unit::Degree);
        let bounds = || Bounds::of(self.points.iter().copied());
        let is_in_degrees = match order {
            AxisOrder::Metres => return None,
            AxisOrder::Auto => self.is_in_degrees(system.as_ref()),
            _ => self.is_in_degrees(system.as_ref()) || (declared.is_none() && fits_degrees(bounds())),
        };
        let unit = if is_in_degrees { Unit::Degree } else { declared.unwrap_or(Unit::Length(1.0)) };
        let system = system.filter(|system| system.unit == unit);
        let (is_north_first, reason) = match order {
            AxisOrder::Auto => self.axis_order(system.as_ref(), unit),
            chosen => (chosen == AxisOrder::LatLon, "it was asked for"),
        };
        let height = system.map_or(1.0, |system| system.metres_per_height);
        let is_plain = unit == Unit::Length(1.0) && height == 1.0 && !is_north_first;
        (!is_plain && !self.points.is_empty())
            .then(|| (LocalFrame::new(unit, height, is_north_first, bounds()), reason))
    }

    /// Brings the city into true metres with east first, and says what was taken.
    pub fn bring_into_metres(&mut self, order: AxisOrder) {
        let found = self.find_frame(order);
        let is_in_degrees = found.is_some_and(|found| found.0.is_in_degrees());
        let is_said_to_be =
            order != AxisOrder::Metres && self.system().is_some_and(|system| system.unit == Unit::Degree);
        if is_said_to_be && !is_in_degrees && !self.points.is_empty() {
            let cause =
                "the reference system is in degrees, but the coordinates are not; they are taken as metres";
            self.warnings.general(cause, "--crs names another system");
        }
        let Some((frame, reason)) = found else { return };
        let metres = self.points.par_iter().map(|&point| frame.metres_from_file(point)).collect();
        self.as_filed = Some((frame, std::mem::replace(&mut self.points, metres)));
        let (axes, cause) = match frame.unit {
            Unit::Degree => {
                (["longitude", "latitude"], "the coordinates are degrees and were brought into local metres")
            }
            Unit::WebMercator => {
                (["easting", "northing"], "Web Mercator stretches lengths; they are measured in true metres")
            }
            Unit::Length(_) if frame.metres_per_unit() == DVec3::ONE => {
                (["easting", "northing"], "the coordinates have the northing first")
            }
            Unit::Length(_) => (
                ["easting", "northing"],
                "the reference system's unit is not the metre; measures are given in metres",
            ),
        };
        let first = usize::from(frame.is_north_first);
        let other = ["lat-lon", "lon-lat"][first];
        let detail = match order {
            AxisOrder::Auto => {
                format!("{} taken first, as {reason}; --axis-order {other} overrules that", axes[first])
            }
            _ => format!("{} taken first", axes[first]),
        };
        self.warnings.general(cause, detail);
    }

    /// Whether a city that is still in its files' coordinates has the north first.
    pub fn is_north_first(&self) -> bool {
        self.find_frame(AxisOrder::Auto).is_some_and(|found| found.0.is_north_first)
    }

    /// Takes a city that is in its files' coordinates into another system. `north_first` is for before and after.
    pub fn reproject(&mut self, target: &str, north_first: [bool; 2]) -> Result<(), String> {
        let own = self.system().ok_or_else(|| match self.reference_system() {
            Some(name) => {
                format!("its reference system, {name}, is none that can be reprojected; --crs names another")
            }
            None => "it names no reference system; give it with --crs".to_owned(),
        })?;
        let way = own
            .way_to(&System::named(target).ok_or_else(|| format!("{target} is not in the EPSG database"))?)?;
        let place = |point: DVec3| {
            way(east_first(point, north_first[0])).map(|point| east_first(point, north_first[1]))
        };
        if let Some(point) = self.points.par_iter().find_first(|&&point| place(point).is_none()) {
            return Err(format!("the point {point} has no place in {target}"));
        }
        self.move_points(|point| place(point).unwrap_or(point), Some(target));
        Ok(())
    }
}
