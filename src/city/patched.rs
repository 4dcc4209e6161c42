//! The flat arrays of a city with its edits worked in.
//!
//! They are a copy of those as read, with each patched geometry appended. What it replaces stays
//! behind unused, so that no other number changes.

use super::body::{Body, Polygon, Semantic};
use super::choice::Used;
use super::patch::{Address, Content, Edits};
use super::{City, Geometry, Span, Surface};
use crate::base::ids::{NONE, ObjectId, present};
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Where a semantic surface of a patched geometry comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SurfaceSource {
    /// A geometry as read, and a position in its surfaces.
    Read(Used, u32),
    Named(&'static str),
}

/// The semantic surfaces of a patched geometry. Those of the geometry that it replaces keep their positions.
pub(crate) struct SurfaceList {
    pub sources: Vec<SurfaceSource>,
    positions: FxHashMap<SurfaceSource, u32>,
    /// The position of each polygon's surface, or `NONE`.
    of_polygons: Vec<u32>,
}

impl SurfaceList {
    pub fn new(read: &City, address: Address, body: &Body) -> Self {
        let mut list = Self { sources: Vec::new(), positions: FxHashMap::default(), of_polygons: Vec::new() };
        if let Some(replaced) = read.at(address) {
            for position in 0..read.geometry(replaced).surfaces.range().len() {
                list.add(SurfaceSource::Read(replaced, position as u32));
            }
        }
        let source = |polygon: &Polygon| match polygon.semantic {
            Semantic::Inherited => {
                let origin = polygon.origin?;
                let position = present(read.own_surface_of(read.polygon_of(origin)))?;
                Some(SurfaceSource::Read(origin.used, position as u32))
            }
            Semantic::Named(name) => Some(SurfaceSource::Named(name)),
            Semantic::Cleared => None,
        };
        list.of_polygons =
            body.polygons().map(|polygon| source(polygon).map_or(NONE, |own| list.add(own))).collect();
        list
    }

    fn add(&mut self, source: SurfaceSource) -> u32 {
        *self.positions.entry(source).or_insert_with(|| {
            self.sources.push(source);
            self.sources.len() as u32 - 1
        })
    }

    pub fn position(&self, source: SurfaceSource) -> Option<u32> {
        self.positions.get(&source).copied()
    }
}

impl City {
    /// The city as read with these edits, in place of any that it has.
    pub fn with_edits(self: &Arc<Self>, edits: Edits) -> Arc<Self> {
        let read = self.original.as_ref().unwrap_or(self);
        if edits.is_empty() {
            return read.clone();
        }
        let mut city = City { geometries: Vec::new(), original: Some(read.clone()), ..City::clone(read) };
        for object in read.object_ids() {
            let first = city.geometries.len();
            if !edits.has_removed(object) {
                city.add_geometries(read, &edits, object);
            }
            city.objects[object].geometries = Span::new(first, city.geometries.len());
        }
        city.family.retain(|&(parent, child)| !edits.has_removed(parent) && !edits.has_removed(child));
        Arc::new(City { edits, ..city })
    }

    fn add_geometries(&mut self, read: &City, edits: &Edits, object: ObjectId) {
        let first = self.geometries.len();
        let is_as_read = |geometry: &&Geometry| {
            matches!(edits.content(Address { object, slot: geometry.number }), Content::AsRead)
        };
        self.geometries.extend(read.geometries_of(object).iter().filter(is_as_read).cloned());
        if !edits.touches(object) {
            return;
        }
        // A point that has not moved keeps its number, and so its text in the file.
        let polygons = read.geometries_of(object).iter().flat_map(|geometry| read.polygons_of(geometry));
        let corners = polygons.flat_map(|polygon| read.rings_of(polygon).flatten());
        let mut known: FxHashMap<[u64; 3], u32> =
            corners.map(|&corner| (bits(read.point(corner)), corner)).collect();
        for (address, content) in edits.of_object(object) {
            if let Content::Body(body) = content {
                let geometry = self.add_body(read, address, body, &mut known);
                self.geometries.push(geometry);
            }
        }
        self.geometries[first..].sort_by_key(|geometry| geometry.number);
    }

    fn add_body(
        &mut self,
        read: &City,
        address: Address,
        body: &Body,
        known: &mut FxHashMap<[u64; 3], u32>,
    ) -> Geometry {
        let geometry = Geometry { number: address.slot, ..self.start_geometry(body.kind, body.lod) };
        let surfaces = SurfaceList::new(read, address, body);
        for &source in &surfaces.sources {
            let surface = match source {
                SurfaceSource::Read(used, position) => {
                    read.surfaces[(read.geometry(used).surfaces.start + position) as usize]
                }
                SurfaceSource::Named(name) => {
                    Surface { kind: self.names.number(name), json: Span::default() }
                }
            };
            self.surfaces.push(surface);
        }
        let mut surface_of = surfaces.of_polygons.into_iter();
        for shell in &body.shells {
            for polygon in &shell.polygons {
                for ring in &polygon.rings {
                    for point in ring.iter().map(|corner| body.points[corner]) {
                        let number =
                            *known.entry(bits(point)).or_insert_with(|| self.add_point_in_metres(point));
                        self.add_corner(number);
                    }
                    self.close_ring();
                }
                self.close_polygon(surface_of.next().unwrap_or(NONE));
            }
            self.close_shell(shell.is_cavity);
        }
        self.end_geometry(geometry)
    }

    fn add_point_in_metres(&mut self, point: DVec3) -> u32 {
        if let Some((frame, file_points)) = &mut self.as_filed {
            file_points.push(frame.file_from_metres(point));
        }
        self.add_point(point)
    }
}

fn bits(point: DVec3) -> [u64; 3] {
    point.to_array().map(f64::to_bits)
}
