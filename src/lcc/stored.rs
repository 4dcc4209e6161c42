//! A complex that a file stores, taken as it is.

use super::cycles::Cycles;
use super::outline::{normal_of, put_outer_first, rings_between};
use super::{Complex, Face, Sewing};
use crate::base::error::Result;
use crate::base::groups::{Lists, around};
use crate::base::ids::{Dart, FaceId, NONE, present};
use crate::base::progress::Progress;
use crate::city::City;
use crate::cmap::CombinatorialMap;
use crate::geometry::bounds::Bounds;
use glam::DVec3;
use rayon::prelude::*;

/// Two triangles and both darts of a bridge.
const FEWEST_DARTS_WITH_HOLE: usize = 8;

/// A valid 3D map with the city point of each dart.
#[derive(Clone, Debug)]
pub(crate) struct StoredMap {
    pub map: CombinatorialMap,
    pub points: Vec<u32>,
}

impl StoredMap {
    /// The darts of each face in the order of β1, which may end without coming round.
    fn cycles(&self) -> Lists<u32> {
        let walk = |i: usize, from: Dart| {
            std::iter::successors(Some(from), move |&dart| {
                self.map.beta(i, dart).filter(|&next| next != from)
            })
        };
        let (mut cycles, mut seen) = (Lists::default(), vec![false; self.map.len()]);
        for dart in self.map.darts() {
            if seen[dart] {
                continue;
            }
            // A face that is left open starts at its loose end.
            let loose_end = walk(0, dart).last().filter(|&first| self.map.is_free(0, first));
            for own in walk(1, loose_end.unwrap_or(dart)) {
                seen[own] = true;
                cycles.items.push(own.0);
            }
            cycles.close();
        }
        cycles
    }

    /// Gives the darts new numbers: their positions in `order`.
    fn reorder(&mut self, order: &[u32]) {
        let mut renamed = vec![0; order.len()];
        (0..).zip(order).for_each(|(new, &old)| renamed[old as usize] = new);
        for beta in &mut self.map.betas {
            let renamed_beta = |&old: &u32| present(beta[old as usize]).map_or(NONE, |other| renamed[other]);
            *beta = order.iter().map(renamed_beta).collect();
        }
    }

    /// An unmeasured complex, whose darts are renumbered only if those of a face were not consecutive.
    /// `owner` is asked about one dart of each face, by its number in the file.
    pub fn into_complex(mut self, city: &City, mut owner: impl FnMut(Dart) -> Face) -> Complex {
        let mut cycles = self.cycles();
        let faces = cycles.iter().map(|darts| owner(Dart(darts[0]))).collect();
        if !cycles.items.is_sorted() {
            self.reorder(&cycles.items);
        }
        // Each dart gives way to its point, which makes the cycles the faces' corners.
        cycles.items.iter_mut().for_each(|dart| *dart = self.points[*dart as usize]);
        let mut complex =
            Complex::unmeasured(self.map, Cycles { corners: cycles, faces, ..Cycles::default() });
        complex.stored = true;

        let faces = (0..complex.faces.len() as u32).into_par_iter().map(FaceId);
        complex.bridges = faces.filter_map(|face| complex.bridges_of(city, face)).flatten_iter().collect();
        for &bridge in &complex.bridges {
            complex.faces[complex.face_index.face_of(bridge)].holed = true;
        }
        complex
    }
}

impl Complex {
    pub fn measured(mut self, city: &City, sewing: Sewing, progress: &Progress) -> Result<Self> {
        self.measure(city, sewing, progress).map(|()| self)
    }

    /// The other dart of an edge that a face sews to itself.
    fn twin_within(&self, face: FaceId, dart: Dart) -> Option<Dart> {
        self.map.beta(2, dart).filter(|twin| self.corners.range(face.index()).contains(&twin.index()))
    }

    /// The file does not say which darts are bridges to holes. `None` if the face has no hole.
    fn bridges_of(&self, city: &City, face: FaceId) -> Option<Vec<Dart>> {
        let mut darts = self.darts_of(face);
        if darts.len() < FEWEST_DARTS_WITH_HOLE || darts.all(|dart| self.twin_within(face, dart).is_none()) {
            return None;
        }
        let mut bridges = self.darts_between_rings(face);
        let mut rings = rings_between(self, face, &bridges).or_else(|| {
            // Rings that touch along an edge are sewn there too. The polygons have that edge, and no bridge.
            let edges = self.edges_of_geometry(city, face);
            let is_edge = |dart: Dart| edges.contains(&self.edge(city, dart));
            bridges.retain(|&dart| !is_edge(dart) && !self.twin_within(face, dart).is_some_and(is_edge));
            rings_between(self, face, &bridges)
        })?;
        put_outer_first(self, city, &mut rings);

        // Two lobes that lie side by side and turn the same way are one ring that touches itself.
        let bounds = |ring: &[Dart]| Bounds::of(ring.iter().map(|&dart| self.start(city, dart)));
        let (normal, outer) = (normal_of(self, city, &rings[0]), bounds(&rings[0]));
        let is_hole = |ring: &Vec<Dart>| {
            normal_of(self, city, ring).dot(normal) < 0.0 || outer.union(bounds(ring)) == outer
        };
        rings[1..].iter().any(is_hole).then_some(bridges)
    }

    /// The darts that the face sews to itself with ordinary darts on either side, unlike those of a spike.
    fn darts_between_rings(&self, face: FaceId) -> Vec<Dart> {
        let (mut ordinary, mut ordinary_before) = (0_usize, Vec::new());
        for dart in self.darts_of(face) {
            ordinary_before.push(ordinary);
            ordinary += usize::from(self.twin_within(face, dart).is_none());
        }
        let before = |dart: Dart| ordinary_before[dart.index() - self.first_dart(face).index()];
        let parts_rings =
            |dart: Dart, twin: Dart| (1..ordinary).contains(&before(dart).abs_diff(before(twin)));
        self.darts_of(face)
            .filter(|&dart| self.twin_within(face, dart).is_some_and(|twin| parts_rings(dart, twin)))
            .collect()
    }

    fn edges_of_geometry(&self, city: &City, face: FaceId) -> Vec<[DVec3; 2]> {
        let geometry = present(self.face(face).geometry).map(|geometry| &city.geometries()[geometry]);
        let polygons = geometry.into_iter().flat_map(|geometry| city.polygons_of(geometry));
        let edges = polygons.flat_map(|polygon| city.rings_of(polygon)).flat_map(around);
        edges.map(|(from, to)| [city.point(from), city.point(to)]).collect()
    }
}
