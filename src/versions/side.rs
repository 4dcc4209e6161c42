//! One version, with what comparing needs to know of each face and object.

use crate::base::groups::{Lists, around, mix};
use crate::base::ids::{FaceId, ObjectId};
use crate::geometry::bounds::Bounds;
use crate::geometry::frame::east_first;
use crate::geometry::{grid_key, hash_key};
use crate::lcc::{Complex, Outline};
use crate::model::Model;
use glam::DVec3;
use rayon::prelude::*;
use std::borrow::Cow;

pub(super) struct Side<'a> {
    pub model: &'a Model,
    pub complex: &'a Complex,
    /// The city's points, in the old version's metres.
    pub points: Cow<'a, [DVec3]>,
    /// A hash of each face's rounded edges.
    pub prints: Vec<u64>,
    pub faces: Lists<FaceId>,
    /// For each object, the corners of its lines and points.
    pub marks: Lists<u32>,
    /// Of each object.
    pub bounds: Vec<Bounds>,
    pub whole: Bounds,
}

impl<'a> Side<'a> {
    /// `model` in the frame of `old`, lowered by `offset`.
    pub fn new(model: &'a Model, old: &Model, offset: f64) -> Self {
        let (city, complex) = (&*model.city, &model.complex);
        let frame = old.city.frame().zip(city.frame()).filter(|(old, own)| old != own);
        let points: Cow<[DVec3]> = if frame.is_none() && offset == 0.0 {
            city.points().into()
        } else {
            let metres = |p: DVec3| {
                frame.map_or(p, |(old, own)| {
                    old.metres_from_file(east_first(
                        own.file_from_metres(p),
                        old.is_north_first != own.is_north_first,
                    ))
                })
            };
            city.points().iter().map(|&point| metres(point) - DVec3::Z * offset).collect()
        };
        let steps = old.options.sewing().steps_per_metre();
        let hashes: Vec<u64> = points.par_iter().map(|&point| hash_key(grid_key(point, steps))).collect();
        let print = |face: usize| {
            let edges = around(&complex.corners[face])
                .map(|(from, to)| mix(hashes[from as usize] ^ hashes[to as usize].rotate_left(21)));
            mix(edges.fold(0, u64::wrapping_add))
        };
        let prints = (0..complex.faces.len()).into_par_iter().map(print).collect();
        let loose = model.choice.geometries.iter().filter(|&&used| !city.geometry(used).kind.has_polygons());
        let marks = loose.flat_map(|&used| {
            city.polygons_of(city.geometry(used))
                .flat_map(|mark| city.rings_of(mark).flatten())
                .map(move |&corner| (used.object.index(), corner))
        });
        let (faces, marks) = (complex.faces_by_object(city), Lists::by_key(city.objects().len(), marks));
        let bounds = |object: usize| {
            let corners = faces[object].iter().flat_map(|face| &complex.corners[face]).chain(&marks[object]);
            Bounds::of(corners.map(|&corner| points[corner as usize]))
        };
        let bounds: Vec<Bounds> = (0..city.objects().len()).into_par_iter().map(bounds).collect();
        Self {
            model,
            complex,
            whole: bounds.iter().copied().fold(Bounds::EMPTY, Bounds::union),
            points,
            prints,
            faces,
            marks,
            bounds,
        }
    }

    pub fn objects(&self) -> impl Iterator<Item = ObjectId> {
        self.model.city.object_ids().filter(|object| self.model.choice.objects[object])
    }

    pub fn ring(&self, face: FaceId) -> impl Iterator<Item = DVec3> + Clone {
        self.complex.corners[face].iter().map(|&corner| self.points[corner as usize])
    }

    pub fn faces_of(&self, objects: &[ObjectId]) -> Vec<FaceId> {
        objects.iter().flat_map(|object| &self.faces[object]).copied().collect()
    }

    /// Does not depend on the order of the faces.
    pub fn print_of(&self, faces: &[FaceId]) -> u64 {
        faces.iter().map(|face| self.prints[face]).fold(0, u64::wrapping_add)
    }

    pub fn triangles(&self, faces: &[FaceId]) -> Vec<[DVec3; 3]> {
        let (mut outline, mut triangles) = (Outline::default(), Vec::new());
        for &face in faces {
            outline.triangulate(self.complex, &self.model.city, face);
            let point = |corner: u32| {
                self.points[self.complex.corners.items[outline.rings.items[corner as usize].index()] as usize]
            };
            triangles.extend(outline.triangulator.triangles.iter().map(|triangle| triangle.map(point)));
        }
        triangles
    }

    /// The area of the faces, and the volume that they enclose. Where they are not whole closed volumes,
    /// that is the volume between them and the level of their lowest point, which walls do not add to.
    pub fn measures(&self, faces: &[FaceId]) -> (f64, f64) {
        let area = faces.iter().map(|face| self.complex.face_area[face]).sum();
        let floor = Bounds::of(faces.iter().flat_map(|&face| self.ring(face))).min.z;
        let column = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).z / 2.0 * ((a.z + b.z + c.z) / 3.0 - floor);
        (area, self.triangles(faces).into_iter().map(column).sum())
    }

    pub fn are_closed(&self, faces: &[FaceId]) -> bool {
        faces.iter().all(|&face| {
            self.complex.volume(self.complex.volume_of(face)).kind != crate::lcc::VolumeKind::Open
        })
    }

    pub fn surface_type(&self, face: FaceId) -> Option<&str> {
        self.model.city.surface_type(self.complex.face(face).surface)
    }
}
