//! From a face's one cycle back to its rings, and on to its triangles.

use super::Complex;
use crate::base::groups::Lists;
use crate::base::ids::{Dart, FaceId};
use crate::city::City;
use crate::geometry::ring_normal;
use crate::geometry::triangulate::{Flaw, Triangulator};
use glam::DVec3;

/// Reusable buffers that describe one face at a time.
#[derive(Default)]
pub(crate) struct Outline {
    /// The outer ring, then the holes, without the bridges.
    pub rings: Lists<Dart>,
    /// Its corners are positions in `rings.items`.
    pub triangulator: Triangulator,
}

impl Outline {
    pub fn trace(&mut self, complex: &Complex, city: &City, face: FaceId) -> &Lists<Dart> {
        self.rings.truncate(0);
        if complex.face(face).holed
            && let Some(mut rings) = rings_between(complex, face, &complex.bridges)
        {
            if complex.stored {
                put_outer_first(complex, city, &mut rings);
            }
            rings.into_iter().for_each(|ring| self.rings.push(ring));
        } else {
            self.rings.push(complex.darts_of(face));
        }
        &self.rings
    }

    pub fn triangulate(&mut self, complex: &Complex, city: &City, face: FaceId) -> Option<Flaw> {
        self.trace(complex, city, face);
        self.triangulator.rings.truncate(0);
        for ring in self.rings.iter() {
            self.triangulator.rings.push(ring.iter().map(|&dart| complex.start(city, dart)));
        }
        self.triangulator.run()
    }
}

/// The rings of a face if the given darts, sorted, are its bridges; `None` if those do not nest.
pub(super) fn rings_between(complex: &Complex, face: FaceId, bridges: &[Dart]) -> Option<Vec<Vec<Dart>>> {
    let mut rings = vec![Vec::new()];
    // The rings entered and not yet left, each with the dart that leaves it.
    let mut path: Vec<(usize, Dart)> = Vec::new();
    for dart in complex.darts_of(face) {
        match complex.map.beta(2, dart).filter(|_| bridges.binary_search(&dart).is_ok()) {
            None => rings[path.last().map_or(0, |entry| entry.0)].push(dart),
            Some(twin) if twin > dart => {
                path.push((rings.len(), twin));
                rings.push(Vec::new());
            }
            Some(_) => drop(path.pop().filter(|entry| entry.1 == dart)?),
        }
    }
    rings.retain(|ring| ring.len() >= 3);
    Some(rings).filter(|rings| !rings.is_empty())
}

/// Puts the largest ring first, as another program may start a cycle anywhere.
pub(super) fn put_outer_first(complex: &Complex, city: &City, rings: &mut [Vec<Dart>]) {
    let size = |ring: usize| normal_of(complex, city, &rings[ring]).length_squared();
    let largest = (0..rings.len()).rev().max_by(|&a, &b| size(a).total_cmp(&size(b)));
    rings.swap(0, largest.unwrap_or(0));
}

pub(super) fn normal_of(complex: &Complex, city: &City, ring: &[Dart]) -> DVec3 {
    ring_normal(ring.iter().map(|&dart| complex.start(city, dart)))
}
