//! From a file's coordinates to true metres with east first, and back.

use super::bounds::Bounds;
use super::epsg::Unit;
use glam::{DVec2, DVec3, Vec2Swizzles};

const RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
/// Over more degrees of longitude or of latitude, one scale would be off by half a percent somewhere.
const WIDEST_FLAT: DVec2 = DVec2::new(5.0, 0.5);

/// For a city the map is affine, so flat faces stay flat. A whole region is projected stereographically.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LocalFrame {
    pub unit: Unit,
    pub is_north_first: bool,
    /// In the file's unit, east first; so is the scale that holds there.
    origin: DVec2,
    metres_per_unit: DVec3,
    is_curved: bool,
}

impl LocalFrame {
    /// For a model with these bounds in its file.
    pub fn new(unit: Unit, metres_per_height: f64, is_north_first: bool, bounds: Bounds) -> Self {
        let [centre, size] =
            [bounds.centre(), bounds.size()].map(|pair| east_first(pair, is_north_first).truncate());
        let (origin, across, degrees) = match unit {
            Unit::Length(metres) => (DVec2::ZERO, DVec2::splat(metres), DVec2::ZERO),
            Unit::Degree => (centre, metres_per_degree(centre.y), size),
            Unit::WebMercator => {
                let latitude = degrees_from_web_mercator(centre).y;
                let degrees_per_unit = DVec2::new(1.0, latitude.to_radians().cos()) / RADIUS.to_radians();
                (centre, metres_per_degree(latitude) * degrees_per_unit, size * degrees_per_unit)
            }
        };
        let is_curved = degrees.cmpgt(WIDEST_FLAT).any();
        Self { unit, is_north_first, origin, metres_per_unit: across.extend(metres_per_height), is_curved }
    }

    pub fn is_in_degrees(&self) -> bool {
        self.unit == Unit::Degree
    }

    /// Along each of the file's axes.
    pub fn metres_per_unit(&self) -> DVec3 {
        east_first(self.metres_per_unit, self.is_north_first)
    }

    pub fn metres_from_file(&self, point: DVec3) -> DVec3 {
        let point = east_first(point, self.is_north_first);
        let flat = (point - self.origin.extend(0.0)) * self.metres_per_unit;
        if self.is_curved {
            self.globe().project(self.degrees(point.truncate())).extend(flat.z)
        } else {
            flat
        }
    }

    pub fn file_from_metres(&self, point: DVec3) -> DVec3 {
        let flat = point / self.metres_per_unit + self.origin.extend(0.0);
        let curved = || match (self.unit, self.globe().unproject(point.truncate())) {
            (Unit::WebMercator, degrees) => web_mercator_from_degrees(degrees),
            (_, degrees) => degrees,
        };
        east_first(if self.is_curved { curved().extend(flat.z) } else { flat }, self.is_north_first)
    }

    fn degrees(&self, place: DVec2) -> DVec2 {
        if self.unit == Unit::WebMercator { degrees_from_web_mercator(place) } else { place }
    }

    fn globe(&self) -> Globe {
        let centre = self.degrees(self.origin);
        let [across, along] = radii(centre.y).to_array();
        Globe { centre, radius: across, squeeze: along / across }
    }
}

/// Swaps the first two coordinates if they are north first. That also undoes it.
pub(crate) fn east_first(point: DVec3, is_north_first: bool) -> DVec3 {
    if is_north_first { point.truncate().yx().extend(point.z) } else { point }
}

/// The radii of curvature of the WGS 84 ellipsoid, across the meridian and along it.
fn radii(latitude: f64) -> DVec2 {
    let eccentricity_squared = FLATTENING * (2.0 - FLATTENING);
    let squeeze = 1.0 - eccentricity_squared * latitude.to_radians().sin().powi(2);
    DVec2::new(1.0, (1.0 - eccentricity_squared) / squeeze) * RADIUS / squeeze.sqrt()
}

pub(crate) fn metres_per_degree(latitude: f64) -> DVec2 {
    let latitude = latitude.clamp(-89.9, 89.9);
    radii(latitude) * DVec2::new(latitude.to_radians().cos(), 1.0) * 1_f64.to_radians()
}

fn degrees_from_web_mercator(point: DVec2) -> DVec2 {
    DVec2::new((point.x / RADIUS).to_degrees(), (point.y / RADIUS).sinh().atan().to_degrees())
}

fn web_mercator_from_degrees(degrees: DVec2) -> DVec2 {
    DVec2::new(degrees.x.to_radians(), degrees.y.to_radians().tan().asinh()) * RADIUS
}

/// The sphere that fits the ellipsoid around a centre, if latitudes are squeezed towards that.
struct Globe {
    centre: DVec2,
    radius: f64,
    squeeze: f64,
}

impl Globe {
    /// Up and north at the centre, which lies in the plane y = 0.
    fn axes(&self) -> [DVec3; 2] {
        let (sin, cos) = self.centre.y.to_radians().sin_cos();
        [DVec3::new(cos, 0.0, sin), DVec3::new(-sin, 0.0, cos)]
    }

    fn project(&self, degrees: DVec2) -> DVec2 {
        let (offset, [up, north]) = (degrees - self.centre, self.axes());
        let (sin, cos) = (self.centre.y + offset.y * self.squeeze).to_radians().sin_cos();
        let direction = (DVec2::from_angle(offset.x.to_radians()) * cos).extend(sin);
        DVec2::new(direction.y, direction.dot(north)) * 2.0 * self.radius / (1.0 + direction.dot(up))
    }

    fn unproject(&self, metres: DVec2) -> DVec2 {
        let (plane, [up, north]) = (metres / (2.0 * self.radius), self.axes());
        let direction = (DVec3::Y * plane.x + north * plane.y) * 2.0 + up * (1.0 - plane.length_squared());
        let latitude = direction.z.atan2(direction.truncate().length()).to_degrees();
        let longitude = direction.y.atan2(direction.x).to_degrees();
        self.centre + DVec2::new(longitude, (latitude - self.centre.y) / self.squeeze)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_gives_true_metres_far_from_its_centre_and_can_be_undone() {
        for reach in [0.01, 3.0] {
            let centre = DVec3::new(35.6, 139.7, 0.0);
            let frame = LocalFrame::new(Unit::Degree, 1.0, true, Bounds::of([centre]).grown(reach));
            let point = centre + reach;
            let step = |by: DVec3| frame.metres_from_file(point + by * 1e-4) - frame.metres_from_file(point);
            let measured = DVec2::new(step(DVec3::Y).length(), step(DVec3::X).length());
            assert!((measured / metres_per_degree(point.x) / 1e-4).abs_diff_eq(DVec2::ONE, 2e-3), "{reach}");
            assert!(step(DVec3::Y).x > 0.0 && step(DVec3::X).y > 0.0);
            assert!(frame.file_from_metres(frame.metres_from_file(point)).abs_diff_eq(point, 1e-12));
        }
    }
}
