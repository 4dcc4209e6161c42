//! Longitude and latitude, brought into metres on the WGS 84 ellipsoid.

use glam::{DVec2, DVec3};

const RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;

/// Metres east and north of an origin, with the scale that holds there. The map is affine, so flat
/// faces stay flat and it can be undone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LocalFrame {
    /// Longitude and latitude.
    pub origin: DVec2,
    metres_per_degree: DVec2,
    pub latitude_first: bool,
}

impl LocalFrame {
    pub fn new(origin: DVec2, latitude_first: bool) -> Self {
        let eccentricity_squared = FLATTENING * (2.0 - FLATTENING);
        let (sin, cos) = origin.y.clamp(-89.9, 89.9).to_radians().sin_cos();
        let squeeze = 1.0 - eccentricity_squared * sin * sin;
        let across = RADIUS / squeeze.sqrt();
        let radii = DVec2::new(across * cos, across * (1.0 - eccentricity_squared) / squeeze);
        Self { origin, metres_per_degree: radii * 1_f64.to_radians(), latitude_first }
    }

    fn reorder(&self, pair: DVec2) -> DVec2 {
        if self.latitude_first { DVec2::new(pair.y, pair.x) } else { pair }
    }

    /// Along each of the file's axes.
    pub fn metres_per_unit(&self) -> DVec3 {
        self.reorder(self.metres_per_degree).extend(1.0)
    }

    pub fn metres_from_file(&self, point: DVec3) -> DVec3 {
        ((self.reorder(point.truncate()) - self.origin) * self.metres_per_degree).extend(point.z)
    }

    pub fn file_from_metres(&self, point: DVec3) -> DVec3 {
        self.reorder(point.truncate() / self.metres_per_degree + self.origin).extend(point.z)
    }
}

/// Longitude and latitude of a point in Web Mercator, whose "metres" are true only at the equator.
pub(crate) fn degrees_from_web_mercator(point: DVec2) -> DVec2 {
    DVec2::new((point.x / RADIUS).to_degrees(), (point.y / RADIUS).sinh().atan().to_degrees())
}

/// A zone of the Universal Transverse Mercator projection.
#[derive(Clone, Copy)]
pub(crate) struct UtmZone {
    number: u32,
    south: bool,
}

impl UtmZone {
    pub fn around(lon_lat: DVec2) -> Self {
        Self { number: ((lon_lat.x + 180.0).rem_euclid(360.0) / 6.0) as u32 % 60 + 1, south: lon_lat.y < 0.0 }
    }

    pub fn epsg(self) -> u32 {
        self.number + if self.south { 32700 } else { 32600 }
    }

    /// Krüger's series to the third order, good to a millimetre within the zone.
    pub fn project(self, lon_lat: DVec2) -> DVec2 {
        let n = FLATTENING / (2.0 - FLATTENING);
        let (n2, n3) = (n * n, n * n * n);
        let radius = 0.9996 * RADIUS / (1.0 + n) * (1.0 + n2 / 4.0 + n2 * n2 / 64.0);
        let terms =
            [n / 2.0 - n2 * 2.0 / 3.0 + n3 * 5.0 / 16.0, n2 * 13.0 / 48.0 - n3 * 0.6, n3 * 61.0 / 240.0];
        let longitude = (lon_lat.x - (f64::from(self.number) * 6.0 - 183.0)).to_radians();
        let (sin, eccentricity) = (lon_lat.y.to_radians().sin(), 2.0 * n.sqrt() / (1.0 + n));
        let t = (sin.atanh() - eccentricity * (eccentricity * sin).atanh()).sinh();
        let (xi, eta) = (t.atan2(longitude.cos()), (longitude.sin() / t.hypot(1.0)).atanh());
        let mut sum = DVec2::new(eta, xi);
        for (order, term) in [2.0, 4.0, 6.0].into_iter().zip(terms) {
            let (xi, eta) = (order * xi, order * eta);
            sum += term * DVec2::new(xi.cos() * eta.sinh(), xi.sin() * eta.cosh());
        }
        sum * radius + DVec2::new(500_000.0, if self.south { 1e7 } else { 0.0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn utm_scales_the_central_meridian_by_its_factor() {
        // The meridian arc from the equator to 45° measures 4,984,944.378 m.
        let point = DVec2::new(9.0, 45.0);
        let zone = UtmZone::around(point);
        assert_eq!(zone.epsg(), 32632);
        assert!(zone.project(point).abs_diff_eq(DVec2::new(500_000.0, 4_984_944.378 * 0.9996), 2e-3));
        assert!((zone.project(DVec2::new(12.0, 0.0)).x - 833_978.557).abs() < 2e-3);
    }

    #[test]
    fn a_local_frame_can_be_undone() {
        let frame = LocalFrame::new(DVec2::new(139.7, 35.6), true);
        let point = DVec3::new(35.601, 139.7, 4.0);
        let metres = frame.metres_from_file(point);
        assert!(metres.abs_diff_eq(DVec3::new(0.0, 110.95, 4.0), 0.01));
        assert!(frame.file_from_metres(metres).abs_diff_eq(point, 1e-12));
    }
}
