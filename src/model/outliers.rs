//! Objects with a vertex absurdly far away, as a missing height or a lost translation leaves them.

use crate::base::ids::ObjectId;
use crate::city::City;
use crate::city::choice::{Choice, Used};
use crate::finding::{Finding, Kind, Site, Size};
use crate::geometry::bounds::Bounds;
use crate::geometry::distance::nearest_of;
use glam::DVec3;
use rayon::prelude::*;

/// No building is larger than this, in metres.
const LARGEST_BUILDING: DVec3 = DVec3::new(5e3, 5e3, 2e3);
/// Nor any terrain, road or other object.
const LARGEST_OBJECT: DVec3 = DVec3::new(2e5, 2e5, 2e4);
/// An object is astray if it is this many times as far from the middle as three in four are,
const ASTRAY_FACTOR: f64 = 100.0;
/// and also this many metres away.
const ASTRAY_DISTANCE: DVec3 = DVec3::new(5e4, 5e4, 1e4);

pub(crate) struct Survey {
    pub findings: Vec<Finding>,
    /// Around all that is not far out.
    pub core: Bounds,
}

/// An object with its geometries in use.
struct Extent<'a> {
    geometries: &'a [Used],
    bounds: Bounds,
    largest: DVec3,
}

impl Extent<'_> {
    fn object(&self) -> ObjectId {
        self.geometries[0].object
    }

    fn is_oversized(&self) -> bool {
        self.bounds.size().cmpgt(self.largest).any()
    }

    fn points(&self, city: &City) -> Vec<DVec3> {
        let polygons = self.geometries.iter().flat_map(|&used| city.polygons_of(city.geometry(used)));
        polygons
            .flat_map(|polygon| city.rings_of(polygon).flatten())
            .map(|&corner| city.point(corner))
            .collect()
    }
}

/// The value on each axis below which the given share of the points lies.
fn quantile(points: &[DVec3], share: f64) -> Option<DVec3> {
    let rank = (points.len().checked_sub(1)? as f64 * share) as usize;
    let on_axis = |axis: usize| {
        *Vec::from_iter(points.iter().map(|point| point[axis])).select_nth_unstable_by(rank, f64::total_cmp).1
    };
    Some(DVec3::from([0, 1, 2].map(on_axis)))
}

impl Survey {
    pub fn new(city: &City, choice: &Choice) -> Self {
        let extent = |geometries| {
            let geometries: &[Used] = geometries;
            let bounds = geometries.iter().map(|&used| city.bounds_of(city.geometry(used), city.points()));
            let is_building = city.object_type(geometries[0].object).starts_with("Building");
            let largest = if is_building { LARGEST_BUILDING } else { LARGEST_OBJECT };
            Extent { geometries, bounds: bounds.fold(Bounds::EMPTY, Bounds::union), largest }
        };
        let extents: Vec<Extent> =
            choice.geometries.par_chunk_by(|a, b| a.object == b.object).map(extent).collect();
        let plain = extents.iter().filter(|extent| !extent.bounds.is_empty() && !extent.is_oversized());
        let centres: Vec<DVec3> = plain.map(|extent| extent.bounds.centre()).collect();
        let middle = quantile(&centres, 0.5);
        let offsets: Vec<DVec3> =
            centres.iter().map(|&centre| (centre - middle.unwrap_or_default()).abs()).collect();
        // Of two objects, neither is the one that is astray.
        let usual = quantile(&offsets, 0.75).filter(|_| centres.len() > 2);
        let reach = usual.map_or(DVec3::INFINITY, |usual| {
            ASTRAY_DISTANCE.max(DVec3::splat(ASTRAY_FACTOR * usual.max_element()))
        });

        let mut survey = Self { findings: Vec::new(), core: Bounds::EMPTY };
        for extent in extents.iter().filter(|extent| !extent.bounds.is_empty()) {
            let offset = extent.bounds.centre() - middle.unwrap_or_default();
            if extent.is_oversized() {
                survey.add_oversized(city, extent, middle);
            } else if offset.abs().cmpgt(reach).any() {
                let size = Size::Metres(offset.length());
                survey.add(
                    extent,
                    extent.bounds.centre(),
                    size,
                    format!("It lies {size} from the rest of the model."),
                );
            } else {
                survey.core = survey.core.union(extent.bounds);
            }
        }
        survey
    }

    /// The sound end of the object is the one nearest to the other objects, or else to sea level.
    fn add_oversized(&mut self, city: &City, extent: &Extent, middle: Option<DVec3>) {
        let points = extent.points(city);
        let likely = middle.or(quantile(&points, 0.5).map(|own| own.with_z(0.0))).unwrap_or_default();
        let anchor = nearest_of(points.iter().copied(), likely).unwrap_or_default();
        let is_near = |point: &DVec3| (*point - anchor).abs().cmple(extent.largest / 2.0).all();
        self.core = self.core.union(Bounds::of(points.iter().copied().filter(is_near)));
        let farthest = points
            .iter()
            .copied()
            .max_by(|a, b| a.distance(anchor).total_cmp(&b.distance(anchor)))
            .unwrap_or(anchor);
        let size = Size::Metres(farthest.distance(anchor));
        self.add(extent, farthest, size, format!("A vertex lies {size} from the rest of the object."));
    }

    fn add(&mut self, extent: &Extent, at: DVec3, size: Size, sentence: String) {
        let finding = Finding::new(Kind::Outlier, vec![Site::object(extent.object())], sentence);
        self.findings.push(Finding { at: Some(at), size, ..finding });
    }
}
