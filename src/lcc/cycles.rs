//! Polygons to β1 cycles, before any sewing.

use super::weld::Weld;
use super::{Face, bridges};
use crate::base::groups::{Lists, dedup_ring};
use crate::base::warnings::Warnings;
use crate::city::City;
use crate::city::choice::Used;

#[derive(Default)]
pub(super) struct Cycles {
    pub corners: Lists<u32>,
    pub faces: Vec<Face>,
    /// The two darts of each bridge.
    pub bridges: Vec<(u32, u32)>,
    /// The face after the last of each shell.
    pub shell_ends: Vec<u32>,
    pub warnings: Warnings,
}

impl Cycles {
    /// Ends the face whose corners were just pushed.
    #[inline]
    pub fn close_face(&mut self, city: &City, used: Used, polygon: usize, holed: bool) {
        let surface = city.surface_of(city.geometry(used), polygon);
        self.corners.close();
        self.faces.push(Face {
            object: used.object,
            geometry: used.geometry,
            polygon: polygon as u32,
            surface,
            holed,
        });
    }

    pub fn warn(&mut self, city: &City, used: Used, polygon: usize, cause: &'static str) {
        let geometry = city.geometry(used);
        let detail = format_args!(
            "geometry {}, polygon {}",
            geometry.number,
            polygon - city.polygons_of(geometry).start
        );
        self.warnings.object(city.id(used.object), cause, detail);
    }

    /// Adds a face for each polygon, with its holes.
    pub fn add_geometry(&mut self, city: &City, used: Used, weld: &Weld) {
        let geometry = city.geometry(used);
        let mut outer = Vec::new();
        for shell in geometry.shells.range().filter(|_| geometry.kind.has_polygons()) {
            for polygon in city.polygons_of_shell(shell) {
                let mut rings = city.rings_of(polygon);
                let Some(ring) = rings.next() else { continue };
                distinct_points(ring, weld, &mut outer);
                if outer.len() < 2 {
                    self.warn(city, used, polygon, ONE_POINT);
                    continue;
                }
                let mut kept = Vec::new();
                for ring in rings {
                    let mut hole = Vec::new();
                    distinct_points(ring, weld, &mut hole);
                    if hole.len() < 3 || outer.len() < 3 {
                        self.warn(
                            city,
                            used,
                            polygon,
                            "a hole, or the ring around it, has under three points; the hole is left out",
                        );
                    } else {
                        kept.push(hole);
                    }
                }
                let holed = !kept.is_empty();
                if holed {
                    kept.insert(0, outer.clone());
                    bridges::join(&kept, weld, &mut self.corners.items, &mut self.bridges);
                } else {
                    self.corners.items.extend_from_slice(&outer);
                }
                self.close_face(city, used, polygon, holed);
            }
            self.shell_ends.push(self.faces.len() as u32);
        }
    }

    pub fn append(&mut self, other: Cycles) {
        let (darts, faces) = (self.corners.items.len() as u32, self.faces.len() as u32);
        self.bridges.extend(other.bridges.iter().map(|(a, b)| (a + darts, b + darts)));
        self.shell_ends.extend(other.shell_ends.iter().map(|end| end + faces));
        self.corners.append(&other.corners, |&corner| corner);
        self.faces.extend_from_slice(&other.faces);
        self.warnings.append(other.warnings);
    }
}

pub(super) const ONE_POINT: &str = "a ring has collapsed to one point and makes no face";

/// The ring without the points that equal their neighbour.
#[inline]
pub(super) fn distinct_points(ring: &[u32], weld: &Weld, out: &mut Vec<u32>) {
    out.clear();
    out.extend_from_slice(ring);
    dedup_ring(out, |a, b| weld.place(a) == weld.place(b));
}
