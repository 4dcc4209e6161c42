//! What there is to draw, and how it hangs together.

use crate::base::groups::Lists;
use crate::base::ids::{FaceId, ObjectId, VolumeId};
use crate::city::City;
use crate::city::choice::Used;
use crate::finding::{Finding, Site};
use crate::formats::cityjson::attribute;
use crate::geometry::bounds::Bounds;
use crate::lcc::Complex;
use crate::model::Model;
use glam::DVec3;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::sync::{Arc, OnceLock};

/// A point or line of the city, which is drawn but is no part of the complex.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub used: Used,
    pub polygon: usize,
}

/// An *element* is what has a colour and can be hidden: each face, and after those each mark.
pub(crate) struct Elements {
    pub model: Arc<Model>,
    /// Around all but the outliers.
    pub bounds: Bounds,
    pub marks: Vec<Mark>,
    pub volume_faces: Lists<FaceId>,
    pub volume_objects: Lists<ObjectId>,
    pub volume_bounds: Vec<Bounds>,
    pub volume_component: Vec<u32>,
    pub object_elements: Lists<u32>,
    pub parents: Lists<ObjectId>,
    pub children: Lists<ObjectId>,
    /// For each object, the one that heads its feature.
    pub feature_of: Vec<ObjectId>,
    polygon_faces: OnceLock<Lists<FaceId>>,
}

impl Elements {
    pub fn new(model: Arc<Model>, bounds: Bounds) -> Self {
        let (city, complex) = (&*model.city, &model.complex);
        let volume_faces = complex.faces_by_volume();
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
        Self {
            bounds,
            volume_bounds: (0..volume_faces.len()).into_par_iter().map(bounds_of).collect(),
            volume_component: complex.components().into_labels(),
            object_elements: Lists::by_key(city.objects().len(), owners.map(ObjectId::index).zip(0..)),
            parents: city.parents(),
            children: city.children(),
            feature_of: city.feature_of_objects(),
            polygon_faces: OnceLock::new(),
            model,
            marks,
            volume_faces,
            volume_objects,
        }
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

    /// The JSON of an attribute. A part that lacks it takes its parent's.
    pub fn attribute(&self, object: ObjectId, name: &str) -> Option<&str> {
        let lineage = std::iter::successors(Some(object), |object| self.parents[object].first().copied());
        lineage.take(16).find_map(|object| attribute(self.city(), object, name))
    }

    /// The heads of the features that a finding is about, each once.
    pub fn features_of(&self, finding: &Finding) -> Vec<ObjectId> {
        let heads: BTreeSet<ObjectId> =
            finding.sites.iter().map(|site| self.feature_of[site.object]).collect();
        heads.into_iter().collect()
    }

    /// With those of its children.
    pub fn elements_of_object(&self, object: ObjectId) -> Vec<u32> {
        self.family_of(object).iter().flat_map(|member| &self.object_elements[member]).copied().collect()
    }

    /// None if the site is in a LoD that is not shown.
    pub fn elements_of_site(&self, site: Site) -> Vec<u32> {
        match site.polygons(self.city()) {
            Some(polygons) => {
                polygons.flat_map(|polygon| self.faces_of_polygon(polygon)).map(|face| face.0).collect()
            }
            None => self.elements_of_object(site.object),
        }
    }

    /// One as a rule; none for a polygon that has collapsed or is not in use.
    pub fn faces_of_polygon(&self, polygon: usize) -> &[FaceId] {
        let complex = self.complex();
        let by_polygon = || {
            let pairs = complex.face_ids().map(|face| (complex.face(face).polygon as usize, face));
            Lists::by_key(self.city().polygon_count(), pairs)
        };
        &self.polygon_faces.get_or_init(by_polygon)[polygon]
    }

    pub fn volumes_of(&self, elements: &[u32]) -> Vec<VolumeId> {
        let mut volumes: Vec<VolumeId> =
            elements.iter().filter_map(|&element| self.volume_of(element)).collect();
        volumes.dedup();
        volumes.sort_unstable();
        volumes.dedup();
        volumes
    }

    pub fn object_named(&self, id: &str) -> Option<ObjectId> {
        self.city().object_ids().find(|&object| self.city().id(object) == id)
    }

    /// The centre of what moves with the element when the scene is exploded.
    pub fn anchor_of(&self, element: u32) -> DVec3 {
        let own = || Bounds::of(self.points_of(element));
        self.volume_of(element).map_or_else(own, |volume| self.volume_bounds[volume]).centre()
    }
}
