//! A small geometry that owns its points: what validation, repair and editing work on.

use super::choice::Used;
use super::{City, GeometryKind, Lod};
use crate::base::groups::around;
use crate::base::ids::index_type;
use crate::geometry::bounds::Bounds;
use crate::geometry::ring_normal;
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

index_type!(
    /// A point of a [`Body`].
    pub(crate) PointId
);

pub(crate) type Ring = Vec<PointId>;

/// A polygon of the city as it was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    pub used: Used,
    /// Its position in that geometry, through all shells.
    pub polygon: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Semantic {
    /// The surface of the polygon's origin, with all its attributes.
    #[default]
    Inherited,
    /// A surface that has only this type.
    Named(&'static str),
    Cleared,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Polygon {
    /// The outer ring, then the holes; none where the file's polygon is damaged.
    pub rings: Vec<Ring>,
    /// What it is, or is a piece of. That gives its material, and the texture coordinates at any place on it.
    pub origin: Option<Origin>,
    pub semantic: Semantic,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Shell {
    pub polygons: Vec<Polygon>,
    /// It bounds a cavity of the solid before it.
    pub is_cavity: bool,
}

/// Surfaces or solids.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Body {
    pub kind: GeometryKind,
    pub lod: Lod,
    /// In metres.
    pub points: Vec<DVec3>,
    pub shells: Vec<Shell>,
}

impl Polygon {
    /// A new polygon, which has no looks.
    pub fn new(rings: Vec<Ring>) -> Self {
        Self { rings, ..Self::default() }
    }

    /// Another outline with this one's semantics, material and texture.
    pub fn with_rings(&self, rings: Vec<Ring>) -> Self {
        Self { rings, ..*self }
    }

    /// The same polygon on other points.
    pub fn with_corners(&self, mut corner: impl FnMut(PointId) -> PointId) -> Self {
        self.with_rings(
            self.rings.iter().map(|ring| ring.iter().copied().map(&mut corner).collect()).collect(),
        )
    }

    pub fn corners(&self) -> impl Iterator<Item = PointId> + Clone {
        self.rings.iter().flatten().copied()
    }

    pub fn edges(&self) -> impl Iterator<Item = (PointId, PointId)> + Clone {
        self.rings.iter().flat_map(|ring| around(ring))
    }

    /// Makes it face the other way.
    pub fn turn(&mut self) {
        self.rings.iter_mut().for_each(|ring| ring.reverse());
    }

    /// The normal, as long as the area without the holes is large.
    pub fn vector_area(&self, points: &[DVec3]) -> DVec3 {
        let mut rings =
            self.rings.iter().map(|ring| ring_normal(ring.iter().map(|corner| points[corner])) / 2.0);
        let outer = rings.next().unwrap_or_default();
        // A hole cuts out whichever way it runs.
        rings.fold(outer, |sum, hole| if hole.dot(outer) < 0.0 { sum + hole } else { sum - hole })
    }

    pub fn bounds(&self, points: &[DVec3]) -> Bounds {
        Bounds::of(self.corners().map(|corner| points[corner]))
    }
}

impl Body {
    pub fn polygons(&self) -> impl Iterator<Item = &Polygon> + Clone {
        self.shells.iter().flat_map(|shell| &shell.polygons)
    }

    pub fn polygons_mut(&mut self) -> impl Iterator<Item = &mut Polygon> {
        self.shells.iter_mut().flat_map(|shell| &mut shell.polygons)
    }

    /// Each solid's outer shell with its cavities.
    pub fn solids(&self) -> impl Iterator<Item = &[Shell]> + Clone {
        self.shells.chunk_by(|_, next| next.is_cavity)
    }

    /// Adds the polygons of another body to a shell.
    pub fn absorb(&mut self, shell: usize, other: &Self) {
        let first = self.points.len() as u32;
        self.points.extend_from_slice(&other.points);
        let moved = |polygon: &Polygon| polygon.with_corners(|corner| PointId(first + corner.0));
        self.shells[shell].polygons.extend(other.polygons().map(moved));
    }

    /// Keeps the polygons whose positions, counted through all shells, pass the test.
    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        let mut positions = 0..;
        for shell in &mut self.shells {
            shell.polygons.retain(|_| positions.next().is_some_and(&mut keep));
        }
    }

    /// Drops damaged polygons, and the shells that have none left.
    pub fn prune(&mut self) {
        for shell in &mut self.shells {
            shell.polygons.retain(|polygon| polygon.rings.first().is_some_and(|outer| !outer.is_empty()));
        }
        // A cavity whose solid has gone is a solid of its own.
        let mut has_solid = false;
        self.shells.retain_mut(|shell| {
            let is_kept = !shell.polygons.is_empty();
            shell.is_cavity &= has_solid;
            has_solid = shell.is_cavity || is_kept;
            is_kept
        });
    }
}

impl City {
    /// The polygons of a geometry, as patched.
    pub fn body(&self, used: Used) -> Cow<'_, Body> {
        let address = self.address_of(used);
        match (self.edits.body(address), &self.original) {
            (Some(body), _) => Cow::Borrowed(body),
            (None, Some(original)) => {
                original.at(address).map(|used| original.body(used)).unwrap_or_default()
            }
            (None, None) => Cow::Owned(self.body_as_read(used)),
        }
    }

    fn body_as_read(&self, used: Used) -> Body {
        let geometry = self.geometry(used);
        let all = self.polygons_of(geometry);
        let mut points = Vec::with_capacity(2 * all.len());
        let mut known = FxHashMap::with_capacity_and_hasher(2 * all.len(), Default::default());
        let mut point_id = |&corner: &u32| {
            *known.entry(corner).or_insert_with(|| {
                points.push(self.point(corner));
                PointId(points.len() as u32 - 1)
            })
        };
        let mut polygon = |polygon: usize| Polygon {
            rings: self.rings_of(polygon).map(|ring| ring.iter().map(&mut point_id).collect()).collect(),
            origin: Some(Origin { used, polygon: (polygon - all.start) as u32 }),
            semantic: Semantic::Inherited,
        };
        let shell = |shell: usize| Shell {
            polygons: self.polygons_of_shell(shell).map(&mut polygon).collect(),
            is_cavity: self.is_cavity(shell),
        };
        let shells = geometry.shells.range().map(shell).collect();
        Body { kind: geometry.kind, lod: geometry.lod, points, shells }
    }

    /// The origin's place among all polygons of the city as read.
    pub fn polygon_of(&self, origin: Origin) -> usize {
        let city = self.as_read();
        city.polygons_of(city.geometry(origin.used)).start + origin.polygon as usize
    }

    /// Such as `RoofSurface`.
    pub fn semantic_type(&self, polygon: &Polygon) -> Option<&str> {
        match (polygon.semantic, polygon.origin) {
            (Semantic::Named(name), _) => Some(name),
            (Semantic::Inherited, Some(origin)) => {
                let city = self.as_read();
                city.surface_type(city.surface_of(city.geometry(origin.used), city.polygon_of(origin)))
            }
            _ => None,
        }
    }
}
