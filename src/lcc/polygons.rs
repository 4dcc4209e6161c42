//! Polygons for a complex that came without any: a bare map, or a slice.

use super::{Complex, Face, Outline};
use crate::base::ids::{FaceId, NONE, ObjectId};
use crate::city::{City, GeometryKind, Lod};

/// A face, ordered so that those of one volume of one object are together.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    object: ObjectId,
    volume: usize,
    face: FaceId,
}

impl Complex {
    /// Gives a city that has only points a polygon for each face, and each object a solid for each of its
    /// closed volumes and one surface for the rest. `add_object` adds the owner of some faces and gives its LoD;
    /// `surface` names the semantic type of a face.
    pub fn add_polygons<'a>(
        &mut self,
        city: &mut City,
        mut add_object: impl FnMut(&mut City, ObjectId) -> (ObjectId, Lod),
        surface: impl Fn(&Face) -> Option<&'a str>,
    ) {
        let volume_of_dart = self.map.cells(3).into_labels();
        let entry = |face: FaceId| Entry {
            object: self.face(face).object,
            volume: volume_of_dart[self.first_dart(face)] as usize,
            face,
        };
        let mut entries: Vec<Entry> = self.face_ids().map(entry).collect();
        entries.sort_unstable();

        let (mut face_count, mut is_open) = (vec![0; self.map.len()], vec![false; self.map.len()]);
        entries.iter().for_each(|entry| face_count[entry.volume] += 1);
        self.map.darts().for_each(|dart| is_open[volume_of_dart[dart] as usize] |= self.map.is_free(2, dart));
        // An object has a solid only where all of a closed volume is its own.
        let is_solid = |own: &&[Entry]| {
            !is_open[own[0].volume] && own.len() == face_count[own[0].volume] && own.len() >= 4
        };

        for of_object in entries.chunk_by(|a, b| a.object == b.object) {
            let (object, lod) = add_object(city, of_object[0].object);
            let (solids, rest): (Vec<_>, Vec<_>) =
                of_object.chunk_by(|a, b| a.volume == b.volume).partition(is_solid);
            let mut add = |kind: GeometryKind, entries: &[Entry]| {
                city.add_geometry(kind, lod, |city| self.add_shell(city, object, entries, &surface));
            };
            solids.into_iter().for_each(|solid| add(GeometryKind::Solid, solid));
            if !rest.is_empty() {
                add(GeometryKind::MultiSurface, &rest.concat());
            }
        }
    }

    /// Fills the geometry that is being added, and points each face at its new polygon.
    fn add_shell<'a>(
        &mut self,
        city: &mut City,
        object: ObjectId,
        entries: &[Entry],
        surface: impl Fn(&Face) -> Option<&'a str>,
    ) {
        let (geometry, first_surface) = (city.geometries().len() as u32, city.surfaces().len() as u32);
        let mut outline = Outline::default();
        for &Entry { face, .. } in entries {
            for ring in outline.trace(self, city, face).iter() {
                city.add_ring(ring.iter().map(|dart| self.corners.items[dart]));
            }
            let polygon = city.polygon_count() as u32;
            let position =
                surface(self.face(face)).map_or(NONE, |name| city.surface_named(first_surface, name));
            city.close_polygon(position);
            let surface = first_surface.saturating_add(position);
            self.faces[face] = Face { object, geometry, polygon, surface, ..*self.face(face) };
        }
        city.close_shell(false);
    }
}
