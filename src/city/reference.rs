//! Reference systems: their codes, and telling degrees from metres.

use super::City;
use crate::geometry::bounds::Bounds;
use crate::geometry::degrees::LocalFrame;
use crate::geometry::tolerance::TOLERANCE;
use glam::{DVec3, Vec2Swizzles};
use rayon::prelude::*;

/// The order of the first two coordinates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum AxisOrder {
    /// Tell from the reference system and the numbers.
    #[default]
    Auto,
    /// Degrees, longitude first.
    LonLat,
    /// Degrees, latitude first.
    LatLon,
    /// Not degrees, whatever they look like.
    Metres,
}

/// The horizontal EPSG code in a name of any usual form.
pub(crate) fn epsg_code(name: &str) -> Option<u32> {
    let upper = name.to_ascii_uppercase();
    if upper.contains("CRS84") || upper.contains("CRS:84") {
        return Some(4326);
    }
    // German surveying names, which carry no code.
    for (prefix, base) in [("ETRS89_UTM", 25800), ("DHDN_3GK", 31464)] {
        if let Some((_, rest)) = upper.split_once(prefix) {
            return Some(
                base + u32::from(rest.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u8>().ok()?),
            );
        }
    }
    let mut words = upper.split_once("EPSG")?.1.split([':', '/', '#', ',', '&', '+', '*', '"', ' ']);
    words.find_map(|word| word.parse().ok().filter(|&code| code >= 1024))
}

/// The form that CityJSON 2.0 asks for.
pub(crate) fn epsg_url(code: u32) -> String {
    format!("https://www.opengis.net/def/crs/EPSG/0/{code}")
}

pub(crate) fn same_system(a: &str, b: &str) -> bool {
    // Compound systems count as their horizontal part.
    let horizontal = |code: u32| match code {
        7415 => 28992,
        5555 => 25832,
        5556 => 25833,
        4979 => 4326,
        6697 => 6668,
        other => other,
    };
    a == b || epsg_code(a).zip(epsg_code(b)).is_some_and(|(a, b)| horizontal(a) == horizontal(b))
}

/// Whether the code is one of the usual geographic systems. For others, the numbers decide.
pub(crate) fn is_geographic(code: u32) -> bool {
    matches!(code, 4120..=4200 | 4230..=4329 | 4490 | 4612 | 4617 | 4619 | 4674 | 4737 | 4937 | 4979 | 6317..=6319 | 6349 | 6667 | 6668 | 6697 | 6706 | 7843 | 7844 | 9518 | 9707 | 9755)
}

/// Whether the code is in a block of State Plane systems that are all in feet.
pub(crate) fn is_in_feet(code: u32) -> bool {
    matches!(code, 2222..=2289 | 2867..=2930 | 2965..=2968 | 3417..=3438 | 3734..=3739)
}

pub(crate) const NOT_METRES: &str =
    "the reference system's unit is not the metre; lengths and measures are in its own unit";

/// Whether the box could be longitudes and latitudes, in either order.
pub(crate) fn fits_degrees(bounds: Bounds) -> bool {
    let reach = bounds.min.abs().max(bounds.max.abs()).truncate();
    !bounds.is_empty() && reach.min_element() <= 90.0 && reach.max_element() <= 180.0
}

impl City {
    /// Without a reference system: edges a thousand times higher than they are long are no city in metres.
    fn looks_like_degrees(&self, bounds: Bounds) -> bool {
        let sample = (0..self.polygon_count()).step_by(self.polygon_count() / 2000 + 1);
        let sizes =
            sample.map(|polygon| Bounds::of(self.rings_of(polygon).flatten().map(|&c| self.point(c))).size());
        let sum: DVec3 = sizes.sum();
        let (wide, extent) = (sum.truncate().max_element(), bounds.size());
        let off_origin = bounds.centre().truncate().length() > 100.0 * extent.truncate().length();
        let flat_and_tiny = extent.z == 0.0
            && off_origin
            && wide < TOLERANCE.polygon_in_degrees * self.polygon_count().min(2000) as f64;
        wide > 0.0 && extent.truncate().max_element() < 2.0 && (sum.z > 1000.0 * wide || flat_and_tiny)
    }

    /// Brings a model in degrees into local metres.
    /// `latitude_first` is the order that the file's format prescribes.
    pub fn bring_into_metres(&mut self, order: AxisOrder, latitude_first: bool) {
        if let Some(code) = self.reference_system().and_then(epsg_code).filter(|&code| is_in_feet(code)) {
            self.warnings.general(NOT_METRES, format_args!("EPSG:{code}"));
        }
        let first = Bounds::of(self.points.first().copied());
        if order == AxisOrder::Metres || (order == AxisOrder::Auto && !fits_degrees(first)) {
            return;
        }
        let bounds = Bounds::of(self.points.iter().copied());
        let declared = self.reference_system().and_then(epsg_code).is_some_and(is_geographic);
        let plausible = fits_degrees(bounds) && bounds.size().truncate().max_element() < 5.0;
        if order == AxisOrder::Auto && !(plausible && (declared || self.looks_like_degrees(bounds))) {
            return;
        }
        let centre = bounds.centre().truncate();
        let ambiguous = order == AxisOrder::Auto && centre.abs().max_element() <= 90.0;
        let latitude_first = match order {
            AxisOrder::Auto if ambiguous => {
                latitude_first
                    && self.reference_system().is_some_and(|name| name.to_uppercase().contains("EPSG"))
            }
            AxisOrder::Auto => centre.y.abs() > 90.0,
            chosen => chosen == AxisOrder::LatLon,
        };
        let frame = LocalFrame::new(if latitude_first { centre.yx() } else { centre }, latitude_first);
        let metres = self.points.par_iter().map(|&point| frame.metres_from_file(point)).collect();
        self.degrees = Some((frame, std::mem::replace(&mut self.points, metres)));
        let (taken, other) = if latitude_first { ("latitude", "lon-lat") } else { ("longitude", "lat-lon") };
        let hint =
            if ambiguous { format!("; if that is wrong, use --axis-order {other}") } else { String::new() };
        let cause = "the coordinates are degrees and were brought into local metres";
        self.warnings.general(cause, format_args!("{taken} taken first{hint}"));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_found_in_every_usual_form() {
        for (name, code) in [
            ("EPSG:7415", 7415),
            ("urn:ogc:def:crs:EPSG::28992", 28992),
            ("https://www.opengis.net/def/crs/EPSG/0/2056", 2056),
            ("urn:ogc:def:crs,crs:EPSG:6.12:25833,crs:EPSG:6.12:5783", 25833),
            ("urn:adv:crs:DE_DHDN_3GK4*DE_DHN92_NH", 31468),
            ("urn:adv:crs:ETRS89_UTM32", 25832),
            ("urn:ogc:def:crs:OGC:1.3:CRS84", 4326),
        ] {
            assert_eq!(epsg_code(name), Some(code), "{name}");
        }
        assert_eq!(epsg_code("local"), None);
    }
}
