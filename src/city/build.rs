//! Growing a city: polygon by polygon, or part by part.

use super::{City, Geometry, GeometryKind, Lod, Object, Scope, SourceFile, Span, Surface};
use crate::base::ids::{NONE, ObjectId, present};
use crate::base::text::quoted;
use crate::geometry::frame::LocalFrame;
use glam::DVec3;
use std::sync::Arc;

impl Span {
    pub fn shifted(self, by: usize) -> Self {
        Self::new(self.start as usize + by, self.end as usize + by)
    }
}

impl City {
    /// An empty city for objects that are made, or read from a file that is not CityJSON.
    pub fn for_file(file: SourceFile) -> Self {
        Self { files: vec![file], scopes: vec![Scope::default()], ..Self::default() }
    }

    /// An empty city with this one's name, grid and reference system.
    pub fn empty_like(&self) -> Self {
        let first = self.files.first().cloned().unwrap_or_default();
        Self::for_file(SourceFile {
            path: first.path,
            transform: first.transform,
            reference_system: self.reference_system().map(str::to_owned),
            ..SourceFile::default()
        })
    }

    pub fn add_json(&mut self, json: &str) -> Span {
        Arc::make_mut(&mut self.text).push_str(json);
        Span::new(self.text.len() - json.len(), self.text.len())
    }

    /// Gives a city that was made for one file the JSON of its `appearance`.
    pub fn set_appearance(&mut self, json: &str) {
        self.scopes[0].appearance = self.add_json(json);
    }

    /// Names the format that the files' text was decoded from.
    pub fn set_format(&mut self, format: &'static str) {
        self.files.iter_mut().for_each(|file| file.format = format);
    }

    pub fn add_point(&mut self, point: DVec3) -> u32 {
        self.points.push(point);
        self.points.len() as u32 - 1
    }

    pub fn add_points(&mut self, points: Vec<DVec3>) {
        if self.points.is_empty() { self.points = points } else { self.points.extend(points) }
    }

    #[inline]
    pub fn add_corner(&mut self, point: u32) {
        self.rings.items.push(point);
    }

    /// Makes a ring of the corners added since the last one.
    #[inline]
    pub fn close_ring(&mut self) {
        self.rings.close();
    }

    pub fn add_ring(&mut self, corners: impl IntoIterator<Item = u32>) {
        self.rings.push(corners);
    }

    /// Adds an object that has no JSON, which keeps it out of counts and saved files.
    pub fn add_stand_in(&mut self, id: &str) -> ObjectId {
        let kind = self.names.number("GenericCityObject");
        self.objects.push(Object { id: id.into(), kind, ..Object::default() });
        ObjectId(self.objects.len() as u32 - 1)
    }

    /// Adds an object, to which the geometries added next belong. `attributes` is JSON or empty.
    pub fn add_object(&mut self, id: &str, kind: &str, attributes: &str) -> ObjectId {
        let start = self.add_json(&format!("{{\"type\":{}", quoted(kind))).start;
        self.add_json(if attributes.is_empty() { "" } else { ",\"attributes\":" });
        let attributes = self.add_json(attributes);
        let json = Span { start, end: self.add_json("}").end };
        let geometries = Span::new(self.geometries.len(), self.geometries.len());
        let kind = self.names.number(kind);
        self.objects.push(Object { id: id.into(), kind, json, attributes, geometries, slots: 0, scope: 0 });
        ObjectId(self.objects.len() as u32 - 1)
    }

    /// Adds an object of another city without its geometries, and gives their highest LoD.
    pub fn add_object_like(&mut self, other: &City, object: ObjectId) -> (ObjectId, Lod) {
        let own = other.object(object);
        let lod = other.geometries[own.geometries.range()].iter().map(|geometry| geometry.lod).max();
        (
            self.add_object(&own.id, other.object_type(object), other.json(own.attributes)),
            lod.unwrap_or_default(),
        )
    }

    /// The position, counted from `first`, of a semantic surface that has only this type. Adds it if need be.
    pub fn surface_named(&mut self, first: u32, kind: &str) -> u32 {
        let kind = self.names.number(kind);
        let known = self.surfaces[first as usize..].iter().position(|surface| surface.kind == kind);
        known.map_or_else(
            || {
                self.surfaces.push(Surface { kind, json: Span::default() });
                self.surfaces.len() as u32 - 1 - first
            },
            |position| position as u32,
        )
    }

    /// Makes a polygon of the rings added since the last one.
    #[inline]
    pub fn close_polygon(&mut self, surface: u32) {
        self.polygon_starts.push(self.rings.len() as u32);
        self.polygon_surface.push(surface);
    }

    /// Notes that a ring of the last polygon did not end on its first point, as its format demands.
    pub fn mark_unclosed(&mut self) {
        self.unclosed.push(self.polygon_count() as u32 - 1);
    }

    /// Makes a shell of the polygons added since the last one.
    pub fn close_shell(&mut self, inner: bool) {
        self.shell_starts.push(self.polygon_count() as u32);
        self.shell_is_inner.push(inner);
    }

    /// A geometry of the shells and surfaces that are added until [`City::end_geometry`].
    pub fn start_geometry(&self, kind: GeometryKind, lod: Lod) -> Geometry {
        let (shells, surfaces) = (self.shell_is_inner.len(), self.surfaces.len());
        Geometry {
            kind,
            lod,
            shells: Span::new(shells, shells),
            surfaces: Span::new(surfaces, surfaces),
            ..Geometry::default()
        }
    }

    pub fn end_geometry(&self, mut geometry: Geometry) -> Geometry {
        (geometry.shells.end, geometry.surfaces.end) =
            (self.shell_is_inner.len() as u32, self.surfaces.len() as u32);
        geometry
    }

    /// Gives the last object a geometry.
    pub fn give_geometry(&mut self, geometry: Geometry) {
        if let Some(object) = self.objects.last_mut() {
            self.geometries.push(Geometry { number: object.geometries.range().len() as u32, ..geometry });
            object.geometries.end += 1;
            object.slots += 1;
        }
    }

    /// Gives the last object a geometry of the shells and surfaces that `fill` adds.
    pub fn add_geometry(&mut self, kind: GeometryKind, lod: Lod, fill: impl FnOnce(&mut Self)) {
        let geometry = self.start_geometry(kind, lod);
        fill(self);
        self.give_geometry(self.end_geometry(geometry));
    }

    /// Gives the last object a geometry of another city, whose points start at `first_point` here.
    pub fn copy_geometry(&mut self, other: &City, geometry: &Geometry, first_point: u32) {
        self.add_geometry(geometry.kind, geometry.lod, |city| {
            for surface in &other.surfaces[geometry.surfaces.range()] {
                let kind =
                    present(surface.kind).map_or(NONE, |kind| city.names.number(&other.names.list[kind]));
                let json = city.add_json(other.json(surface.json));
                city.surfaces.push(Surface { kind, json });
            }
            for shell in geometry.shells.range() {
                for polygon in other.polygons_of_shell(shell) {
                    other
                        .rings_of(polygon)
                        .for_each(|ring| city.rings.push(ring.iter().map(|point| point + first_point)));
                    city.close_polygon(other.polygon_surface[polygon]);
                }
                city.close_shell(other.shell_is_inner[shell]);
            }
        });
    }

    /// Marks a city whose points are all added as having the coordinates of `other`.
    pub fn take_frame_of(&mut self, other: &City) {
        let in_file =
            |frame: LocalFrame| self.points.iter().map(|&point| frame.file_from_metres(point)).collect();
        self.as_filed = other.as_filed.as_ref().map(|filed| (filed.0, in_file(filed.0)));
    }

    /// Appends another city. A part without text or scopes of its own refers to those of `self`.
    pub fn append(&mut self, mut part: City) {
        let text = if part.text.is_empty() { 0 } else { self.text.len() };
        let scopes = if part.scopes.is_empty() { 0 } else { self.scopes.len() as u32 };
        let files = if part.files.is_empty() { 0 } else { self.files.len() as u32 };
        let (objects, points) = (self.objects.len() as u32, self.points.len());
        let (geometries, surfaces, shells) =
            (self.geometries.len(), self.surfaces.len(), self.shell_is_inner.len());
        let names: Vec<u32> = part.names.list.iter().map(|name| self.names.number(name)).collect();
        if !part.text.is_empty() {
            Arc::make_mut(&mut self.text).push_str(&part.text);
        }
        self.files.extend(part.files.into_iter().map(|file| SourceFile {
            root: file.root.shifted(text),
            members: file.members.into_iter().map(|(name, span)| (name, span.shifted(text))).collect(),
            ..file
        }));
        self.scopes.extend(part.scopes.iter().map(|scope| Scope {
            points: scope.points.shifted(points),
            appearance: scope.appearance.shifted(text),
            extended: scope.extended.shifted(text),
            file: scope.file + files,
        }));
        self.objects.extend(part.objects.into_iter().map(|object| Object {
            kind: names[object.kind as usize],
            json: object.json.shifted(text),
            attributes: object.attributes.shifted(text),
            geometries: object.geometries.shifted(geometries),
            scope: object.scope + scopes,
            ..object
        }));
        self.geometries.extend(part.geometries.into_iter().map(|geometry| Geometry {
            shells: geometry.shells.shifted(shells),
            surfaces: geometry.surfaces.shifted(surfaces),
            json: geometry.json.shifted(text),
            material: geometry.material.shifted(text),
            texture: geometry.texture.shifted(text),
            ..geometry
        }));
        self.surfaces.extend(part.surfaces.iter().map(|surface| Surface {
            kind: present(surface.kind).map_or(NONE, |kind| names[kind]),
            json: surface.json.shifted(text),
        }));
        let (polygons, rings) = (self.polygon_count() as u32, self.rings.len() as u32);
        self.shell_starts.extend(part.shell_starts[1..].iter().map(|start| start + polygons));
        self.unclosed.extend(part.unclosed.iter().map(|polygon| polygon + polygons));
        self.shell_is_inner.append(&mut part.shell_is_inner);
        self.polygon_starts.extend(part.polygon_starts[1..].iter().map(|start| start + rings));
        self.polygon_surface.append(&mut part.polygon_surface);
        self.rings.append(&part.rings, |corner| corner.saturating_add(points as u32));
        self.points.append(&mut part.points);
        self.family
            .extend(part.family.iter().map(|(a, b)| (ObjectId(a.0 + objects), ObjectId(b.0 + objects))));
        self.warnings.append(part.warnings);
    }
}
