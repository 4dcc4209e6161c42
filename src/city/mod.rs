//! The city model in flat arrays. What it does not interpret stays JSON text.

pub(crate) mod axes;
pub(crate) mod body;
mod build;
pub(crate) mod choice;
mod doubles;
mod grid;
mod instances;
mod lod;
pub(crate) mod patch;
mod patched;
mod reading;
mod records;
pub(crate) mod reference;
pub(crate) mod tree;

pub(crate) use grid::Grid;
pub(crate) use instances::Instance;
pub(crate) use lod::Lod;
pub(crate) use patched::{SurfaceList, SurfaceSource};
pub(crate) use records::{
    Geometry, GeometryKind, Names, Object, Scope, SourceFile, Span, Surface, Transform,
};

use crate::base::groups::{Lists, span};
use crate::base::ids::{ObjectId, present};
use crate::base::warnings::Warnings;
use crate::geometry::bounds::Bounds;
use crate::geometry::frame::LocalFrame;
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct City {
    /// The JSON that spans point into.
    text: Arc<String>,
    files: Vec<SourceFile>,
    scopes: Vec<Scope>,
    names: Names,
    objects: Vec<Object>,
    geometries: Vec<Geometry>,
    surfaces: Vec<Surface>,
    /// The first polygon of each shell, and the number of polygons.
    shell_starts: Vec<u32>,
    /// Whether a shell bounds a cavity of the solid before it.
    shell_is_inner: Vec<bool>,
    /// The first ring of each polygon, and the number of rings.
    polygon_starts: Vec<u32>,
    /// Each polygon's entry in its geometry's `surfaces`, or `NONE`.
    polygon_surface: Vec<u32>,
    /// Indices into `points`. A damaged polygon keeps its place, with `NONE` among its corners.
    rings: Lists<u32>,
    /// In metres.
    points: Vec<DVec3>,
    /// For a model that is not in metres with east first: the way to metres, and the points as the file has them.
    as_filed: Option<(LocalFrame, Vec<DVec3>)>,
    /// Parent and child, sorted, without cycles.
    family: Vec<(ObjectId, ObjectId)>,
    warnings: Warnings,
    /// The polygons with a ring that the file leaves open, sorted.
    unclosed: Vec<u32>,
    /// For a patched city, the one that was read. Its objects and points keep their numbers here.
    original: Option<Arc<City>>,
    edits: patch::Edits,
}

impl Default for City {
    fn default() -> Self {
        Self {
            text: Arc::default(),
            files: Vec::new(),
            scopes: Vec::new(),
            names: Names::default(),
            objects: Vec::new(),
            geometries: Vec::new(),
            surfaces: Vec::new(),
            shell_starts: vec![0],
            shell_is_inner: Vec::new(),
            polygon_starts: vec![0],
            polygon_surface: Vec::new(),
            rings: Lists::default(),
            points: Vec::new(),
            as_filed: None,
            family: Vec::new(),
            warnings: Warnings::default(),
            unclosed: Vec::new(),
            original: None,
            edits: Default::default(),
        }
    }
}

impl City {
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn scopes(&self) -> &[Scope] {
        &self.scopes
    }

    /// The types of objects and of semantic surfaces.
    pub fn type_names(&self) -> &[String] {
        &self.names.list
    }

    #[inline]
    pub fn objects(&self) -> &[Object] {
        &self.objects
    }

    #[inline]
    pub fn geometries(&self) -> &[Geometry] {
        &self.geometries
    }

    pub fn geometries_of(&self, object: ObjectId) -> &[Geometry] {
        &self.geometries[self.object(object).geometries.range()]
    }

    #[inline]
    pub fn surfaces(&self) -> &[Surface] {
        &self.surfaces
    }

    /// In metres.
    #[inline]
    pub fn points(&self) -> &[DVec3] {
        &self.points
    }

    /// For a model in other coordinates, the way to metres.
    pub fn frame(&self) -> Option<LocalFrame> {
        self.as_filed.as_ref().map(|filed| filed.0)
    }

    /// Parent and child, sorted, without cycles.
    pub fn family(&self) -> &[(ObjectId, ObjectId)] {
        &self.family
    }

    pub fn warnings(&self) -> &Warnings {
        &self.warnings
    }

    pub fn shell_count(&self) -> usize {
        self.shell_is_inner.len()
    }

    /// Whether a shell bounds a cavity of the solid before it.
    pub fn is_cavity(&self, shell: usize) -> bool {
        self.shell_is_inner[shell]
    }

    /// The polygon's position in its own geometry's surfaces, or `NONE`.
    pub fn own_surface_of(&self, polygon: usize) -> u32 {
        self.polygon_surface[polygon]
    }

    pub fn is_unclosed(&self, polygon: usize) -> bool {
        self.unclosed.binary_search(&(polygon as u32)).is_ok()
    }

    /// The CityJSON file that the city is the whole of.
    pub fn document(&self) -> Option<&SourceFile> {
        self.files.first().filter(|file| self.files.len() == 1 && file.is_document)
    }

    /// The file's name, for messages.
    pub fn name(&self) -> String {
        let first = self.files.first().map(|file| file.path.display().to_string()).unwrap_or_default();
        if self.files.len() > 1 { format!("{first} and {} more", self.files.len() - 1) } else { first }
    }

    pub fn json(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// `Null` for an absent member.
    pub fn value(&self, span: Span) -> serde_json::Value {
        serde_json::from_str(&crate::base::text::strict_json(self.json(span))).unwrap_or_default()
    }

    pub fn object(&self, object: ObjectId) -> &Object {
        &self.objects[object]
    }

    pub fn object_ids(&self) -> impl Iterator<Item = ObjectId> + Clone + use<> {
        (0..self.objects.len() as u32).map(ObjectId)
    }

    pub fn id(&self, object: ObjectId) -> &str {
        &self.object(object).id
    }

    pub fn object_type(&self, object: ObjectId) -> &str {
        &self.names.list[self.object(object).kind as usize]
    }

    pub fn objects_by_id(&self) -> FxHashMap<&str, ObjectId> {
        self.object_ids().map(|object| (self.id(object), object)).collect()
    }

    pub fn surface_type(&self, surface: u32) -> Option<&str> {
        Some(&self.names.list[present(self.surfaces[present(surface)?].kind)?])
    }

    pub fn polygon_count(&self) -> usize {
        self.polygon_starts.len() - 1
    }

    pub fn polygons_of_shell(&self, shell: usize) -> Range<usize> {
        span(&self.shell_starts, shell)
    }

    pub fn polygons_of(&self, geometry: &Geometry) -> Range<usize> {
        let start = |shell: u32| self.shell_starts[shell as usize] as usize;
        start(geometry.shells.start)..start(geometry.shells.end)
    }

    /// The corners of all of a polygon's rings.
    #[inline]
    pub fn corners_of(&self, polygon: usize) -> &[u32] {
        &self.rings.items[self.rings.range_of(span(&self.polygon_starts, polygon))]
    }

    /// The outer ring, then the holes; none for a damaged polygon.
    #[inline]
    pub fn rings_of(&self, polygon: usize) -> impl Iterator<Item = &[u32]> + Clone {
        let sound = self.corners_of(polygon).iter().all(|&corner| (corner as usize) < self.points.len());
        (if sound { span(&self.polygon_starts, polygon) } else { 0..0 }).map(|ring| &self.rings[ring])
    }

    /// The polygon's entry in `surfaces`, or `NONE`.
    #[inline]
    pub fn surface_of(&self, geometry: &Geometry, polygon: usize) -> u32 {
        geometry.surfaces.start.saturating_add(self.polygon_surface[polygon])
    }

    #[inline]
    pub fn point(&self, index: u32) -> DVec3 {
        self.points[index as usize]
    }

    /// The points in the file's real coordinates.
    pub fn file_points(&self) -> &[DVec3] {
        self.as_filed.as_ref().map_or(&self.points, |filed| &filed.1)
    }

    pub fn file_from_metres(&self, point: DVec3) -> DVec3 {
        self.as_filed.as_ref().map_or(point, |filed| filed.0.file_from_metres(point))
    }

    /// A point in the file's real coordinates, without the noise of binary fractions.
    pub fn reported(&self, point: DVec3) -> [f64; 3] {
        self.file_from_metres(point).to_array().map(tidy)
    }

    /// The box around a geometry, over `points` or `file_points`.
    pub fn bounds_of(&self, geometry: &Geometry, points: &[DVec3]) -> Bounds {
        let corners = self.polygons_of(geometry).flat_map(|polygon| self.rings_of(polygon).flatten());
        Bounds::of(corners.map(|&corner| points[corner as usize]))
    }

    pub fn reference_system(&self) -> Option<&str> {
        self.files.iter().find_map(|file| file.reference_system.as_deref())
    }
}

/// Rounds to 13 significant digits and at most 10 decimals.
pub(crate) fn tidy(value: f64) -> f64 {
    let factor = 10_f64.powi((12 - value.abs().log10().floor().max(2.0) as i32).max(0));
    (value * factor).round() / factor + 0.0
}
