//! The city model in flat arrays. What it does not interpret stays JSON text.

mod build;
pub(crate) mod choice;
mod lod;
pub(crate) mod reference;
mod tree;

pub(crate) use build::Instance;
pub(crate) use lod::Lod;

use crate::base::groups::{Lists, span};
use crate::base::ids::{ObjectId, present};
use crate::base::warnings::Warnings;
use crate::geometry::bounds::Bounds;
use crate::geometry::degrees::LocalFrame;
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::path::PathBuf;

/// A piece of JSON in [`City::text`]; empty for a member that is absent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Object {
    pub id: Box<str>,
    /// Its type, in [`City::names`].
    pub kind: u32,
    /// The whole object.
    pub json: Span,
    pub attributes: Span,
    pub geometries: Span,
    /// The file or feature that it came in, in [`City::scopes`].
    pub scope: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum GeometryKind {
    MultiPoint,
    MultiLineString,
    #[default]
    MultiSurface,
    CompositeSurface,
    Solid,
    MultiSolid,
    CompositeSolid,
}

impl GeometryKind {
    pub const NAMES: [(Self, &str); 7] = [
        (Self::MultiPoint, "MultiPoint"),
        (Self::MultiLineString, "MultiLineString"),
        (Self::MultiSurface, "MultiSurface"),
        (Self::CompositeSurface, "CompositeSurface"),
        (Self::Solid, "Solid"),
        (Self::MultiSolid, "MultiSolid"),
        (Self::CompositeSolid, "CompositeSolid"),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].1
    }

    /// How many arrays enclose a vertex index in CityJSON.
    pub fn depth(self) -> usize {
        [1, 2, 3, 3, 4, 5, 5][self as usize]
    }

    pub fn has_polygons(self) -> bool {
        self.depth() >= 3
    }
}

/// Points and lines are stored like polygons: each is one "polygon" of one ring.
#[derive(Clone, Debug, Default)]
pub(crate) struct Geometry {
    pub kind: GeometryKind,
    pub lod: Lod,
    /// Its position in the object's list in the file.
    pub number: u32,
    /// A template, placed; `kind` is the template's.
    pub instanced: bool,
    pub shells: Span,
    pub surfaces: Span,
    pub material: Span,
    pub texture: Span,
}

/// A semantic surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Surface {
    /// Its type, in [`City::names`], or `NONE`.
    pub kind: u32,
    pub json: Span,
}

/// A CityJSON document or feature: what its objects' indices count from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub points: Span,
    pub appearance: Span,
    /// In [`City::files`].
    pub file: u32,
}

/// CityJSON's map from stored integers to real coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Transform {
    pub scale: DVec3,
    pub translate: DVec3,
}

impl Transform {
    pub const IDENTITY: Self = Self { scale: DVec3::ONE, translate: DVec3::ZERO };

    #[inline]
    pub fn real_from_stored(&self, stored: DVec3) -> DVec3 {
        stored * self.scale + self.translate
    }

    pub fn stored_from_real(&self, real: DVec3) -> DVec3 {
        (real - self.translate) / self.scale
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SourceFile {
    pub path: PathBuf,
    /// The root object of a CityJSON file, or the first line of a sequence.
    pub root: Span,
    /// The root holds all objects, so that the file can be saved by editing it.
    pub is_document: bool,
    pub transform: Option<Transform>,
    pub reference_system: Option<String>,
    /// What the file holds and the model does not, for a warning on saving.
    pub unread: Option<&'static str>,
    /// Members of the root.
    pub vertices: Span,
    pub extensions: Span,
    pub darts: Span,
    pub higher_complex: Span,
}

/// Each distinct type name once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    pub list: Vec<String>,
    numbers: FxHashMap<String, u32>,
}

impl Names {
    pub fn number(&mut self, name: &str) -> u32 {
        if let Some(&number) = self.numbers.get(name) {
            return number;
        }
        self.list.push(name.to_owned());
        *self.numbers.entry(name.to_owned()).or_insert(self.list.len() as u32 - 1)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct City {
    /// The JSON that spans point into.
    pub text: String,
    pub files: Vec<SourceFile>,
    pub scopes: Vec<Scope>,
    pub names: Names,
    pub objects: Vec<Object>,
    pub geometries: Vec<Geometry>,
    pub surfaces: Vec<Surface>,
    /// The first polygon of each shell, and the number of polygons.
    pub shell_starts: Vec<u32>,
    /// Whether a shell bounds a cavity of the solid before it.
    pub shell_is_inner: Vec<bool>,
    /// The first ring of each polygon, and the number of rings.
    pub polygon_starts: Vec<u32>,
    /// Each polygon's entry in its geometry's `surfaces`, or `NONE`.
    pub polygon_surface: Vec<u32>,
    /// Indices into `points`. A damaged polygon keeps its place, with `NONE` among its corners.
    pub rings: Lists<u32>,
    /// In metres.
    pub points: Vec<DVec3>,
    /// For a model in degrees: the way to metres, and the points as the file has them.
    pub degrees: Option<(LocalFrame, Vec<DVec3>)>,
    /// Parent and child, sorted, without cycles.
    pub family: Vec<(ObjectId, ObjectId)>,
    pub warnings: Warnings,
}

impl Default for City {
    fn default() -> Self {
        Self {
            text: String::new(),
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
            degrees: None,
            family: Vec::new(),
            warnings: Warnings::default(),
        }
    }
}

impl City {
    pub fn json(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// `Null` for an absent member.
    pub fn value(&self, span: Span) -> serde_json::Value {
        serde_json::from_str(&crate::base::text::strict_json(self.json(span))).unwrap_or_default()
    }

    pub fn object(&self, object: ObjectId) -> &Object {
        &self.objects[object.index()]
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
        self.degrees.as_ref().map_or(&self.points, |degrees| &degrees.1)
    }

    pub fn file_from_metres(&self, point: DVec3) -> DVec3 {
        self.degrees.as_ref().map_or(point, |degrees| degrees.0.file_from_metres(point))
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
