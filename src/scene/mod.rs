//! What is shown, as plain data: meshes, colours, visibility, selection, picking and the camera.

pub(crate) mod camera;
pub(crate) mod coloring;
pub(crate) mod document;
pub(crate) mod inspect;
pub(crate) mod lists;
mod looks;
pub(crate) mod mesh;
mod overlay;
pub(crate) mod palette;
pub(crate) mod pick;
pub(crate) mod problems;
pub(crate) mod saved_view;
pub(crate) mod selection;
pub(crate) mod stage;
pub(crate) mod styles;

pub(crate) use looks::Atlas;
pub(crate) use overlay::Overlay;

use crate::base::error::Result;
use crate::base::groups::Lists;
use crate::base::ids::{FaceId, NONE, ObjectId, VolumeId, present};
use crate::base::progress::Progress;
use crate::city::City;
use crate::city::choice::Used;
use crate::geometry::bounds::Bounds;
use crate::lcc::Complex;
use crate::lcc::findings::Finding;
use crate::model::{Model, Stats};
use glam::DVec3;
use rayon::prelude::*;
use std::sync::{Arc, OnceLock};

/// A point or line of the city, which is drawn but is no part of the complex.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub used: Used,
    pub polygon: usize,
}

/// Everything about a model that does not change while it is looked at.
///
/// An *element* is what has a colour and can be hidden: each face, and after those each mark.
pub(crate) struct Scene {
    pub model: Arc<Model>,
    pub stats: Stats,
    pub summary: Vec<(&'static str, Vec<(String, String)>)>,
    pub bounds: Bounds,
    pub marks: Vec<Mark>,
    pub chunks: Vec<mesh::Chunk>,
    pub findings: Vec<Finding>,
    pub volume_faces: Lists<FaceId>,
    pub volume_objects: Lists<ObjectId>,
    pub volume_bounds: Vec<Bounds>,
    pub volume_component: Vec<u32>,
    pub object_elements: Lists<u32>,
    pub parents: Lists<ObjectId>,
    pub children: Lists<ObjectId>,
    /// For each volume, object and component, its place in the palette.
    pub shades: [Vec<u8>; 3],
    face_polygons: OnceLock<Vec<u32>>,
    polygon_faces: OnceLock<Vec<u32>>,
}

impl Scene {
    pub fn new(model: Arc<Model>, progress: &Progress) -> Result<Self> {
        let (city, complex) = (&*model.city, &model.complex);
        progress.stage("Counting cells", 1)?;
        let stats = model.stats();
        progress.stage("Looking for faults", 1)?;
        let (findings, volume_faces) = rayon::join(|| model.findings(), || complex.faces_by_volume());
        let bounds_of = |volume: usize| complex.bounds_of(city, volume_faces[volume].iter().copied());
        let loose = model.choice.geometries.iter().filter(|&&used| !city.geometry(used).kind.has_polygons());
        let marks = loose.flat_map(|&used| {
            city.polygons_of(city.geometry(used)).map(move |polygon| Mark { used, polygon })
        });
        let marks: Vec<Mark> =
            marks.filter(|mark| city.rings_of(mark.polygon).flatten().next().is_some()).collect();
        let owners =
            complex.faces.iter().map(|face| face.object).chain(marks.iter().map(|mark| mark.used.object));
        let (mut volume_objects, mut objects) = (Lists::default(), Vec::new());
        for faces in volume_faces.iter() {
            objects.extend(faces.iter().map(|&face| complex.face(face).object));
            objects.sort_unstable();
            objects.dedup();
            volume_objects.push(objects.drain(..));
        }
        let mut scene = Self {
            summary: model.summary(&stats),
            bounds: model.bounds(city.points()),
            chunks: Vec::new(),
            volume_bounds: (0..volume_faces.len()).into_par_iter().map(bounds_of).collect(),
            volume_component: complex.components().into_labels(),
            object_elements: Lists::by_key(city.objects().len(), owners.map(ObjectId::index).zip(0..)),
            parents: city.parents(),
            children: city.children(),
            shades: Default::default(),
            face_polygons: OnceLock::new(),
            polygon_faces: OnceLock::new(),
            model,
            stats,
            marks,
            findings,
            volume_faces,
            volume_objects,
        };
        progress.stage("Choosing colours", 1)?;
        scene.shades = palette::shades(&scene);
        scene.chunks = mesh::chunks(&scene, progress)?;
        Ok(scene)
    }

    #[inline]
    pub fn city(&self) -> &City {
        &self.model.city
    }

    #[inline]
    pub fn complex(&self) -> &Complex {
        &self.model.complex
    }

    pub fn element_count(&self) -> usize {
        self.complex().faces.len() + self.marks.len()
    }

    /// `Err` for a mark.
    #[inline]
    pub fn face(&self, element: u32) -> Result<FaceId, Mark> {
        (element as usize)
            .checked_sub(self.complex().faces.len())
            .map_or(Ok(FaceId(element)), |mark| Err(self.marks[mark]))
    }

    #[inline]
    pub fn object_of(&self, element: u32) -> ObjectId {
        self.face(element).map_or_else(|mark| mark.used.object, |face| self.complex().face(face).object)
    }

    #[inline]
    pub fn volume_of(&self, element: u32) -> Option<VolumeId> {
        self.face(element).ok().map(|face| self.complex().volume_of(face))
    }

    #[inline]
    pub fn points_of(&self, element: u32) -> impl Iterator<Item = DVec3> + Clone {
        let corners = self
            .face(element)
            .map_or_else(|mark| self.city().corners_of(mark.polygon), |face| &self.complex().corners[face]);
        corners.iter().map(|&corner| self.city().point(corner))
    }

    /// The object, its children and theirs.
    pub fn family_of(&self, object: ObjectId) -> Vec<ObjectId> {
        let (mut family, mut seen, mut done) = (vec![object], rustc_hash::FxHashSet::default(), 0);
        while let Some(parent) = family.get(done) {
            family.extend(self.children[parent].iter().filter(|&&child| seen.insert(child)));
            done += 1;
        }
        family
    }

    /// The polygon of each face, or `NONE`.
    pub fn face_polygons(&self) -> &[u32] {
        self.face_polygons.get_or_init(|| {
            self.complex().polygons_of_faces(self.city(), &self.model.choice, self.model.options.sewing())
        })
    }

    pub fn face_of_polygon(&self, polygon: usize) -> Option<FaceId> {
        let faces = self.polygon_faces.get_or_init(|| {
            let mut faces = vec![NONE; self.city().polygon_count()];
            (0..).zip(self.face_polygons()).for_each(|(face, &polygon)| {
                present(polygon).into_iter().for_each(|polygon| faces[polygon] = face)
            });
            faces
        });
        present(faces[polygon]).map(|face| FaceId(face as u32))
    }
}

#[cfg(test)]
mod tests;
