//! Buildings that a file gives twice, and that must count once.

use super::choice::{Choice, Used};
use super::{City, Geometry};
use crate::base::ids::{NONE, ObjectId};
use crate::base::warnings::Warnings;
use crate::geometry::bounds::Bounds;
use crate::geometry::{grid_key, ring_normal};
use glam::Vec3Swizzles;

/// Two descriptions of one body agree this well; eaves and details make the difference.
const LIKENESS: f64 = 0.9;
/// Parts stand for their whole if they fill this much of its volume.
const FILLED: f64 = 0.5;

const AS_SURFACES: &str =
    "an object is given as a solid and again as surfaces, and counts once; --lod all takes both";
const AS_PARTS: &str =
    "an object is given whole and again as finer parts, and counts once; --lod all takes both";
const IN_TWO_TILES: &str =
    "an object is given again with the same id and geometry, and counts once; --lod all takes both";

impl City {
    /// Leaves out each geometry that others of the choice describe again.
    pub fn drop_doubles(&self, choice: &mut Choice, warnings: &mut Warnings) {
        let all = choice.geometries.clone();
        let bodies = |object: ObjectId| -> Vec<Used> {
            let own = all[all.partition_point(|used| used.object < object)..]
                .iter()
                .take_while(|used| used.object == object);
            own.copied().filter(|&used| self.geometry(used).kind.has_polygons()).collect()
        };
        let mut dropped = vec![false; self.geometries.len()];
        let mut drop_all = |doubles: &[Used], cause: &'static str| {
            doubles.iter().for_each(|used| dropped[used.geometry as usize] = true);
            doubles.first().into_iter().for_each(|used| warnings.object(self.id(used.object), cause, ""));
        };
        for own in all.chunk_by(|a, b| a.object == b.object).filter(|own| own.len() > 1) {
            drop_all(&self.lesser_description(bodies(own[0].object)), AS_SURFACES);
        }
        // Tiles often both hold a building on their border. The later one has been renamed.
        let renamed =
            self.object_ids().filter_map(|object| Some((object, self.id(object).rsplit_once('~')?.0)));
        let by_id = std::cell::LazyCell::new(|| self.objects_by_id());
        for (object, id) in renamed {
            let corners = |object: ObjectId| {
                let polygons =
                    bodies(object).into_iter().flat_map(|used| self.polygons_of(self.geometry(used)));
                polygons
                    .flat_map(|polygon| self.rings_of(polygon).flatten())
                    .map(|&corner| grid_key(self.point(corner), 1000.0))
            };
            if by_id.get(id).is_some_and(|&first| corners(first).eq(corners(object))) {
                drop_all(&bodies(object), IN_TWO_TILES);
            }
        }
        for links in self.family.chunk_by(|a, b| a.0 == b.0) {
            let whole = bodies(links[0].0);
            let parts =
                links.iter().filter(|link| !whole.is_empty() && self.object_type(link.1).ends_with("Part"));
            let parts: Vec<Used> = parts.flat_map(|link| bodies(link.1)).collect();
            let lod = |used: &Used| self.geometry(*used).lod.rank();
            if parts.iter().map(lod).min() > whole.iter().map(lod).max() && self.cover(&parts, &whole) {
                drop_all(&whole, AS_PARTS);
            }
        }
        choice.geometries.retain(|used| !dropped[used.geometry as usize]);
    }

    /// Of solids and surfaces that describe one body, the surfaces, unless they are whole and alone have semantics.
    fn lesser_description(&self, own: Vec<Used>) -> Vec<Used> {
        let (solids, surfaces): (Vec<Used>, Vec<Used>) =
            own.into_iter().partition(|&used| self.geometry(used).kind.has_solids());
        if solids.is_empty() || surfaces.is_empty() {
            return Vec::new();
        }
        let [a, b] = [&solids, &surfaces].map(|list| self.volume_of_all(list));
        if a.min(b) <= LIKENESS * a.max(b) || !self.cover(&surfaces, &solids) {
            return Vec::new();
        }
        let polygons = |list: &[Used]| -> Vec<usize> {
            list.iter().flat_map(|&used| self.polygons_of(self.geometry(used))).collect()
        };
        let has_semantics =
            |list: &[Used]| polygons(list).iter().any(|&polygon| self.polygon_surface[polygon] != NONE);
        let area_of = |polygon: usize| {
            let rings =
                self.rings_of(polygon).map(|ring| ring_normal(ring.iter().map(|&corner| self.point(corner))));
            rings.sum::<glam::DVec3>().length()
        };
        let area = |list: &[Used]| polygons(list).into_iter().map(area_of).sum::<f64>();
        let are_surfaces_better =
            has_semantics(&surfaces) && !has_semantics(&solids) && area(&surfaces) > 0.99 * area(&solids);
        if are_surfaces_better { solids } else { surfaces }
    }

    fn volume_of_all(&self, list: &[Used]) -> f64 {
        list.iter().map(|&used| self.volume_above_floor(self.geometry(used)).abs()).sum()
    }

    fn cover(&self, pieces: &[Used], whole: &[Used]) -> bool {
        let bounds = |list: &[Used]| {
            let of = |geometry: &Geometry| self.bounds_of(geometry, &self.points);
            list.iter()
                .map(|&used| of(self.geometry(used)))
                .fold(Bounds::EMPTY, Bounds::union)
                .at_any_height()
        };
        let (outline, common) = (bounds(whole), bounds(whole).intersection(bounds(pieces)));
        !common.is_empty()
            && common.size().xy().cmpge(outline.size().xy() * LIKENESS).all()
            && self.volume_of_all(pieces) >= FILLED * self.volume_of_all(whole)
    }
}
