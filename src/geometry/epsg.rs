//! What the EPSG database says about a reference system, under any of its usual names.

use glam::{DVec2, DVec3};
use proj_core::{AxisOrder, CrsDef, ProjectionMethod, SelectionOptions, Transform, lookup_epsg};

pub(crate) const WGS_84: u32 = 4326;
pub(super) const WEB_MERCATOR: u32 = 3857;

/// The horizontal EPSG code in a name of any usual form.
pub(crate) fn epsg_code(name: &str) -> Option<u32> {
    let upper = name.to_ascii_uppercase();
    if upper.contains("CRS84") || upper.contains("CRS:84") {
        return Some(4326);
    }
    if let Ok(code @ 1024..) = name.parse() {
        return Some(code);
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

/// Compound systems count as their horizontal part.
pub(crate) fn same_system(a: &str, b: &str) -> bool {
    a == b
        || epsg_code(a).is_some_and(|code| epsg_code(b) == Some(code))
        || System::named(a).zip(System::named(b)).is_some_and(|(a, b)| a.is_like(&b))
}

/// What the first two coordinates count.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Unit {
    Degree,
    /// A metre only at the equator.
    WebMercator,
    /// So many metres.
    Length(f64),
}

#[derive(Clone, Debug)]
pub(crate) struct System {
    pub code: u32,
    pub unit: Unit,
    pub metres_per_height: f64,
    /// The database puts the latitude or the northing first.
    pub is_north_first: bool,
    horizontal: CrsDef,
}

impl System {
    pub fn with_code(code: u32) -> Option<Self> {
        let whole = lookup_epsg(if code == 900_913 { WEB_MERCATOR } else { code })?;
        let horizontal = whole.horizontal_crs()?;
        let unit = match horizontal.as_projected() {
            None => Unit::Degree,
            Some(own) if matches!(own.method(), ProjectionMethod::WebMercator) => Unit::WebMercator,
            Some(own) => Unit::Length(own.linear_unit_to_meter()),
        };
        let across = if let Unit::Length(metres) = unit { metres } else { 1.0 };
        let order = [code, horizontal.epsg()].into_iter().find_map(proj_core::lookup_authority_axis_order);
        Some(Self {
            code,
            unit,
            metres_per_height: whole.vertical_crs().map_or(across, |own| own.linear_unit_to_meter()),
            is_north_first: order == Some(AxisOrder::NorthEast),
            horizontal,
        })
    }

    /// A name that joins two codes has the vertical system last.
    pub fn named(name: &str) -> Option<Self> {
        let mut system = Self::with_code(epsg_code(name)?)?;
        let last = name.rsplit(|c: char| !c.is_ascii_digit()).next().and_then(|code| code.parse().ok());
        if let Some(vertical) = last.and_then(proj_core::lookup_vertical_epsg) {
            system.metres_per_height = vertical.linear_unit_to_meter();
        }
        Some(system)
    }

    pub fn is_like(&self, other: &Self) -> bool {
        self.horizontal.semantically_equivalent(&other.horizontal)
    }

    /// Whether a place, east first, is where the system's datum is used; `None` if that is not known.
    pub fn is_used_at(&self, place: DVec2) -> Option<bool> {
        let base = lookup_epsg(self.horizontal.base_geographic_crs_epsg()?)?;
        let shifts = proj_core::operations_between(&base, &lookup_epsg(WGS_84)?);
        let mut areas = shifts.iter().flat_map(|shift| &shift.areas_of_use).peekable();
        areas.peek()?;
        let degrees = Transform::from_crs_defs(&self.horizontal, &base).ok()?.convert((place.x, place.y));
        Some(degrees.is_ok_and(|(x, y)| areas.any(|area| area.contains_point(proj_core::Coord::new(x, y)))))
    }

    /// Takes points, east first, into another system. Heights change their unit, but not their datum.
    pub fn way_to(&self, target: &Self) -> Result<impl Fn(DVec3) -> Option<DVec3> + Sync + use<>, String> {
        let step = |from: &CrsDef, to: &CrsDef| {
            Transform::from_crs_defs_with_selection_options(
                from,
                to,
                SelectionOptions::default().with_wgs84_pivot(),
            )
        };
        // Where the direct way needs a correction grid, there mostly is one without through WGS 84.
        let detour = || {
            let middle = lookup_epsg(WGS_84)?;
            Some(vec![step(&self.horizontal, &middle).ok()?, step(&middle, &target.horizontal).ok()?])
        };
        let steps =
            step(&self.horizontal, &target.horizontal).ok().map(|direct| vec![direct]).or_else(detour);
        let steps = steps.ok_or_else(|| {
            format!(
                "no way without a correction grid is known from EPSG:{} to EPSG:{}",
                self.code, target.code
            )
        })?;
        let height = self.metres_per_height / target.metres_per_height;
        Ok(move |point: DVec3| {
            let (x, y) = steps.iter().try_fold((point.x, point.y), |place, step| step.convert(place)).ok()?;
            Some(DVec3::new(x, y, point.z * height)).filter(|point| point.is_finite())
        })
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

    #[test]
    fn the_database_gives_units_axes_and_likeness() {
        let system = |name: &str| System::named(name).unwrap();
        assert_eq!(system("EPSG:5498").unit, Unit::Degree);
        assert!((system("EPSG:2263").metres_per_height - 0.304_800_61).abs() < 1e-8);
        assert_eq!(system("urn:ogc:def:crs,crs:EPSG::2263,crs:EPSG::5703").metres_per_height, 1.0);
        assert!(system("EPSG:2180").is_north_first && !system("EPSG:7415").is_north_first);
        assert!(same_system("EPSG:7415", "EPSG:28992") && same_system("EPSG:4979", "EPSG:4326"));
        let new_swiss =
            system("EPSG:21781").way_to(&system("2056")).unwrap()(DVec3::new(6e5, 2e5, 0.0)).unwrap();
        assert!(new_swiss.abs_diff_eq(DVec3::new(26e5, 12e5, 0.0), 2.0), "{new_swiss}");
        assert!(!same_system("EPSG:25832", "EPSG:25833"));
        let place = DVec2::new(3_500_000.0, 5_400_000.0);
        assert_eq!(system("EPSG:31467").is_used_at(place), Some(true));
        assert_eq!(system("EPSG:31467").is_used_at(DVec2::new(place.y, place.x)), Some(false));
    }
}
