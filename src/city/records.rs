//! The entries of a city's tables.

use super::Lod;
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::path::PathBuf;

/// A piece of JSON in the city's text; empty for a member that is absent.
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
    /// Its type, in the city's type names.
    pub kind: u32,
    /// The whole object.
    pub json: Span,
    pub attributes: Span,
    pub geometries: Span,
    /// The length of its list of geometries in the file, with those that could not be read.
    pub slots: u32,
    /// The file or feature that it came in, in the city's scopes.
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

    pub fn has_solids(self) -> bool {
        self.depth() >= 4
    }
}

/// Points and lines are stored like polygons: each is one "polygon" of one ring.
#[derive(Clone, Debug, Default)]
pub(crate) struct Geometry {
    pub kind: GeometryKind,
    pub lod: Lod,
    /// Its position in the object's list in the file; one that a patch adds counts on from there.
    pub number: u32,
    /// The whole geometry, if it was read from CityJSON.
    pub json: Span,
    /// A template, placed; `kind` is the template's.
    pub instanced: bool,
    /// What an instance's matrix must be followed by, now that the city has other axes than its text.
    pub turn: Option<Box<glam::DMat3>>,
    pub shells: Span,
    pub surfaces: Span,
    pub material: Span,
    pub texture: Span,
}

/// A semantic surface.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Surface {
    /// Its type, in the city's type names, or `NONE`.
    pub kind: u32,
    pub json: Span,
}

/// A CityJSON document or feature: what its objects' indices count from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    pub points: Span,
    pub appearance: Span,
    /// The whole of a feature that has members beyond those of the standard.
    pub extended: Span,
    /// In the city's files.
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
    /// Such as `CityGML`; empty for a city that was made here.
    pub format: &'static str,
    /// The root object of a CityJSON file, or the first line of a sequence.
    pub root: Span,
    /// The root holds all objects, so that the file can be saved by editing it.
    pub is_document: bool,
    /// The points or their reference system are no longer those of the text.
    pub is_relocated: bool,
    pub transform: Option<Transform>,
    pub reference_system: Option<String>,
    /// What the file holds and the model does not, for a warning on saving.
    pub unread: Option<&'static str>,
    /// The members of the root, by name.
    pub members: Vec<(String, Span)>,
}

impl SourceFile {
    pub fn member(&self, name: &str) -> Span {
        self.members.iter().rfind(|member| member.0 == name).map_or_else(Span::default, |member| member.1)
    }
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
