//! Telling from a city's numbers whether they are degrees, and which axis comes first.

use super::{City, Geometry};
use crate::geometry::bounds::Bounds;
use crate::geometry::epsg::{System, Unit};
use crate::geometry::frame::{east_first, metres_per_degree};
use crate::geometry::ring_normal;
use crate::geometry::tolerance::TOLERANCE;
use glam::{DVec2, DVec3, Vec3Swizzles};

/// Evidence is taken from about so many polygons or geometries.
const SAMPLE: usize = 2000;
/// The latitudes between which there are towns.
const INHABITED: std::ops::Range<f64> = -60.0..79.5;

/// Whether the north comes first, and why that is taken.
pub(crate) type Order = (bool, &'static str);

/// Whether the box could be longitudes and latitudes, in either order. Longitudes may run a little past 180°.
pub(crate) fn fits_degrees(bounds: Bounds) -> bool {
    let reach = bounds.min.abs().max(bounds.max.abs()).truncate();
    !bounds.is_empty() && reach.min_element() <= 90.0 && reach.max_element() <= 190.0
}

/// The order that the place alone shows.
pub(crate) fn order_by_place(system: Option<&System>, unit: Unit, centre: DVec3) -> Option<Order> {
    let sole = |fits: &dyn Fn(DVec2) -> bool, reason: &'static str| {
        let [east, north] = [centre.xy(), centre.yx()].map(fits);
        (east != north).then_some((north, reason))
    };
    let by_area = || {
        let system = system.filter(|system| system.unit == unit)?;
        sole(&|place| system.is_used_at(place) == Some(true), "the system is used only there")
    };
    match unit {
        Unit::Degree => sole(&|place| place.y.abs() <= 90.0, "a latitude is at most 90°")
            .or_else(|| sole(&|place| INHABITED.contains(&place.y), "the other place is polar"))
            .or_else(by_area),
        _ if system.is_some_and(|system| system.is_north_first) => by_area(),
        _ => Some((false, "the system prescribes it")),
    }
}

/// The order that wins over twice as many votes as the other, which has `[east, north]` first.
fn majority([east, north]: [usize; 2], reason: &'static str) -> Option<Order> {
    (east.max(north) > 2 * east.min(north)).then_some((north > east, reason))
}

impl City {
    fn sampled_polygons(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.polygon_count()).step_by(self.polygon_count() / SAMPLE + 1)
    }

    /// Degrees are often not declared, and metres near the origin are sometimes declared as degrees.
    pub(super) fn is_in_degrees(&self, system: Option<&System>) -> bool {
        if !fits_degrees(Bounds::of(self.points.first().copied())) {
            return false;
        }
        let bounds = Bounds::of(self.points.iter().copied());
        let size_of = |polygon| Bounds::of(self.rings_of(polygon).flatten().map(|&c| self.point(c))).size();
        let sample = self.sampled_polygons();
        let mean = sample.clone().map(size_of).sum::<DVec3>() / sample.count().max(1) as f64;
        let (wide, extent) = (mean.xy().max_element(), bounds.size().xy().max_element());
        if system.is_some_and(|system| system.unit == Unit::Degree) {
            return fits_degrees(bounds) && (extent < 5.0 || wide < 0.1);
        }
        // Edges a thousand times higher than they are long are no city in metres.
        let is_off_origin = bounds.centre().xy().length() > 100.0 * bounds.size().xy().length();
        let is_flat_and_tiny = bounds.size().z == 0.0 && is_off_origin && wide < TOLERANCE.polygon_in_degrees;
        fits_degrees(bounds) && wide > 0.0 && extent < 2.0 && (mean.z > 1000.0 * wide || is_flat_and_tiny)
    }

    /// Real files break the declared order both ways, so it counts only where the numbers say nothing.
    pub(super) fn axis_order(&self, system: Option<&System>, unit: Unit) -> Order {
        let Some(&place) = self.points.first() else { return (false, "there are no points") };
        let is_gml = self.files.first().is_some_and(|file| file.format == "CityGML");
        let is_named_by_code =
            self.reference_system().is_some_and(|name| name.to_uppercase().contains("EPSG"));
        let prescribed = is_gml && is_named_by_code && system.is_none_or(|system| system.is_north_first);
        order_by_place(system, unit, place)
            .or_else(|| self.order_by_right_angles(place).filter(|_| unit == Unit::Degree))
            .or_else(|| self.order_by_outward_faces())
            .unwrap_or((prescribed, "the format prescribes it"))
    }

    /// With the wrong latitude, degrees are stretched wrongly and square corners come out skew.
    fn order_by_right_angles(&self, place: DVec3) -> Option<Order> {
        let count = |is_north_first: bool| {
            let scale = metres_per_degree(east_first(place, is_north_first).y);
            let metres = |corner: u32| east_first(self.point(corner), is_north_first).xy() * scale;
            let corners = self
                .sampled_polygons()
                .flat_map(|polygon| self.rings_of(polygon))
                .flat_map(|ring| ring.windows(3));
            let is_square = |three: &&[u32]| {
                let [a, b] = [three[0], three[2]].map(|end| metres(end) - metres(three[1]));
                a.length().min(b.length()) > 1.0 && a.dot(b).abs() < 0.02 * a.length() * b.length()
            };
            corners.filter(is_square).count()
        };
        majority([false, true].map(count), "corners come out square")
    }

    /// The wrong order mirrors a city: its solids turn inside out and its roofs look down.
    fn order_by_outward_faces(&self) -> Option<Order> {
        let sample = self.geometries.iter().step_by(self.geometries.len() / SAMPLE + 1);
        let mut votes = [0; 2];
        for geometry in sample.filter(|geometry| geometry.kind.has_polygons()) {
            let volume = self.volume_above_floor(geometry);
            votes[usize::from(volume < 0.0)] += usize::from(volume != 0.0);
        }
        majority(votes, "roofs look up")
    }

    /// The signed volume under the faces, down to the lowest point; a missing floor does not change it.
    pub(super) fn volume_above_floor(&self, geometry: &Geometry) -> f64 {
        let floor = self.bounds_of(geometry, &self.points).min.z;
        let under = |ring: &[u32]| {
            let fan = ring
                .get(1..)
                .unwrap_or_default()
                .windows(2)
                .map(|pair| [ring[0], pair[0], pair[1]].map(|c| self.point(c)));
            fan.map(|[a, b, c]| {
                ring_normal([a, b, c]).z * ((a.z - floor) + (b.z - floor) + (c.z - floor)) / 6.0
            })
            .sum::<f64>()
        };
        self.polygons_of(geometry).flat_map(|polygon| self.rings_of(polygon)).map(under).sum()
    }
}
