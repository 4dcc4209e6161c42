//! One geometry: copied from its text with new indices, or made from the city's arrays.

use super::numbering::{List, Numbering};
use super::splice::{Change, copy_renumbered, push_list, push_text, splice_into};
use super::{Writer, upgrade};
use crate::base::ids::{NONE, present};
use crate::base::text::quoted;
use crate::city::choice::Used;
use crate::city::{Geometry, Lod, Span, SurfaceList, SurfaceSource};
use crate::formats::cityjson::appearance::{Mapping, global};
use crate::formats::json::{find, members_of};
use crate::formats::output::{push_array, push_integer};
use glam::DMat3;
use serde_json::{Value, json};

/// What the indices in a geometry's text count from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// With the turn that an instance has taken since it was read.
    Scope(usize, Option<DMat3>),
    Template {
        file: u32,
    },
}

impl Writer<'_> {
    pub(super) fn copy_geometry(
        &self,
        out: &mut Vec<u8>,
        json: Span,
        source: Source,
        numbering: &mut dyn Numbering,
    ) {
        let city = self.city;
        let members = members_of(city.text(), json);
        if members.is_empty() {
            return out.extend_from_slice(city.json(json).as_bytes());
        }
        let scope = match source {
            Source::Scope(scope, _) => scope,
            Source::Template { file } => city.scopes().partition_point(|scope| scope.file < file),
        };
        let (points, looks) = (city.scopes()[scope].points.range(), self.appearance.ranges(scope));
        let library = self.templates.0.get(city.scopes()[scope].file as usize);
        let mut changes = Vec::new();
        for (name, value) in &members {
            let renumbered = |renumber: &mut dyn FnMut(u64, bool) -> u32| {
                Change::written(|out| copy_renumbered(out, city.json(*value), renumber))
            };
            let shifted = |first: u32, count: usize| {
                renumbered(&mut |index, _| global(&(0..count), index).map_or(NONE, |index| first + index))
            };
            let change = match (name.as_str(), source, library) {
                ("boundaries", Source::Template { .. }, Some(own)) => {
                    shifted(own.first_vertex, own.vertices.len())
                }
                ("transformationMatrix", Source::Scope(_, Some(turn)), _) => {
                    let anchor = city.value(find(&members, "boundaries"))[0].as_u64();
                    self.turned_matrix(*value, turn, anchor.and_then(|index| global(&points, index)))
                }
                ("template", _, Some(own)) => shifted(own.first_template, own.templates.len()),
                ("boundaries", ..) if !numbering.is_unchanged(List::Point) => {
                    renumbered(&mut |index, _| numbering.number_or_none(List::Point, global(&points, index)))
                }
                ("material", ..) if self.kept.is_none() => renumbered(&mut |index, _| {
                    numbering.number_or_none(List::Material, global(&looks.materials, index))
                }),
                ("texture", ..) if self.kept.is_none() => renumbered(&mut |index, is_first| match is_first {
                    true => numbering.number_or_none(List::Texture, global(&looks.textures, index)),
                    false => {
                        numbering.number_or_none(List::TexturePoint, global(&looks.texture_points, index))
                    }
                }),
                _ => continue,
            };
            changes.push((name.as_str(), change));
        }
        if self.kept.is_none() {
            let is_instance = !find(&members, "template").is_empty();
            changes.push((
                "lod",
                if is_instance { Change::Remove } else { self.lod(find(&members, "lod"), Lod::Missing) },
            ));
        }
        splice_into(out, city.text(), json, &members, &changes);
    }

    /// The member `lod`, from its text if there is one.
    fn lod(&self, written: Span, otherwise: Lod) -> Change<'static> {
        let text = Some(self.city.json(written)).filter(|text| !["", "null"].contains(text));
        let lod = text.map_or(otherwise, |text| Lod::parse(text.trim_matches('"')));
        // Before version 1.1 it was a number.
        let is_number =
            self.kept.is_some_and(|file| self.city.json(file.member("version")).trim_matches('"') < "1.1");
        match (text, upgrade::lod(lod)) {
            (Some(text), lod) if self.kept.is_some() || matches!(lod, Lod::Named(_)) => Change::to(text),
            (_, level @ Lod::Level(..)) if is_number => Change::to(level),
            (_, lod) => Change::to(quoted(&lod.to_string())),
        }
    }

    /// Whether a polygon of the city's arrays can be written.
    pub(super) fn is_sound(&self, polygon: usize) -> bool {
        self.city.rings_of(polygon).next().is_some_and(|ring| !ring.is_empty())
    }

    /// Writes a geometry that was patched or never was JSON. It keeps the other members of `replaced`.
    pub(super) fn make_geometry(
        &self,
        out: &mut Vec<u8>,
        used: Used,
        replaced: Span,
        numbering: &mut dyn Numbering,
    ) {
        let (city, geometry) = (self.city, self.city.geometry(used));
        let members = members_of(city.text(), replaced);
        // An added geometry spells its LoD as the object's others do.
        let siblings =
            city.as_read().geometries_of(used.object).iter().filter(|other| other.lod == geometry.lod);
        let mut spellings = siblings.map(|other| find(&members_of(city.text(), other.json), "lod"));
        let lod = Some(find(&members, "lod")).filter(|own| !own.is_empty()).or_else(|| spellings.next());
        let dress = self.appearance.dress(city, used);
        let changes = [
            ("type", Change::to(quoted(geometry.kind.name()))),
            ("lod", self.lod(lod.unwrap_or_default(), geometry.lod)),
            ("boundaries", Change::written(|out| self.push_boundaries(out, geometry, numbering))),
            ("semantics", self.semantics(used, find(&members, "semantics"))),
            (
                "material",
                themes(&dress.materials, |out, materials| {
                    self.push_materials(out, geometry, materials, numbering)
                }),
            ),
            (
                "texture",
                themes(&dress.textures, |out, mappings| {
                    self.push_textures(out, geometry, mappings, numbering)
                }),
            ),
            ("template", Change::Remove),
            ("transformationMatrix", Change::Remove),
        ];
        splice_into(out, city.text(), replaced, &members, &changes);
    }

    /// Writes something for each polygon, given its position in the geometry, nested like the boundaries.
    fn per_polygon(&self, out: &mut Vec<u8>, geometry: &Geometry, mut push: impl FnMut(&mut Vec<u8>, usize)) {
        let (city, first) = (self.city, self.city.polygons_of(geometry).start);
        let polygons = |shell: usize| {
            city.polygons_of_shell(shell)
                .filter(|&polygon| self.is_sound(polygon))
                .map(|polygon| polygon - first)
        };
        let shells: Vec<usize> =
            geometry.shells.range().filter(|&shell| polygons(shell).next().is_some()).collect();
        let mut push_solid = |out: &mut Vec<u8>, shells: &[usize]| {
            push_list(out, shells, |out, &shell| push_list(out, polygons(shell), &mut push));
        };
        match geometry.kind.depth() {
            5 => push_list(out, shells.chunk_by(|_, &next| city.is_cavity(next)), push_solid),
            4 => push_solid(out, &shells),
            _ => push_list(out, shells.iter().flat_map(|&shell| polygons(shell)), push),
        }
    }

    fn push_boundaries(&self, out: &mut Vec<u8>, geometry: &Geometry, numbering: &mut dyn Numbering) {
        let (city, first) = (self.city, self.city.polygons_of(geometry).start);
        let mut vertex = |&point: &u32| i64::from(numbering.number(List::Point, point));
        self.per_polygon(out, geometry, |out, position| match geometry.kind.depth() {
            1 => push_integer(out, vertex(&city.corners_of(first + position)[0])),
            2 => push_array(out, city.corners_of(first + position).iter().map(&mut vertex)),
            _ => push_list(out, city.rings_of(first + position), |out, ring| {
                push_array(out, ring.iter().map(&mut vertex))
            }),
        });
    }

    fn semantics(&self, used: Used, replaced: Span) -> Change<'static> {
        let (city, geometry) = (self.city, self.city.geometry(used));
        if geometry.surfaces.is_empty() {
            return Change::Remove;
        }
        let address = city.address_of(used);
        let patched = city.edits().body(address).map(|body| SurfaceList::new(city.as_read(), address, body));
        let surfaces = Change::written(|out| {
            push_list(
                out,
                city.surfaces()[geometry.surfaces.range()].iter().enumerate(),
                |out, (position, surface)| {
                    let name = present(surface.kind).map(|kind| city.type_names()[kind].as_str());
                    let json = city.json(surface.json);
                    let has_links = json.contains("\"parent\"") || json.contains("\"children\"");
                    match &patched {
                        _ if json.is_empty() || name.is_none() => {
                            push_text(out, json!({"type": name.unwrap_or("+Unknown")}))
                        }
                        Some(list) if has_links => {
                            push_text(out, relinked(city.value(surface.json), list, position))
                        }
                        _ => out.extend_from_slice(json.as_bytes()),
                    }
                },
            )
        });
        let first = city.polygons_of(geometry).start;
        let values = Change::written(|out| {
            self.per_polygon(out, geometry, |out, position| {
                push_index(out, city.own_surface_of(first + position))
            })
        });
        let changes = [("surfaces", surfaces), ("values", values)];
        Change::written(|out| {
            splice_into(out, city.text(), replaced, &members_of(city.text(), replaced), &changes)
        })
    }

    fn push_materials(
        &self,
        out: &mut Vec<u8>,
        geometry: &Geometry,
        materials: &[u32],
        numbering: &mut dyn Numbering,
    ) {
        let mut number =
            |material: u32| numbering.number_or_none(List::Material, (material != NONE).then_some(material));
        if let [first, rest @ ..] = materials
            && *first != NONE
            && rest.iter().all(|material| material == first)
        {
            return push_text(out, format_args!("\"value\":{}", number(*first)));
        }
        out.extend_from_slice(b"\"values\":");
        self.per_polygon(out, geometry, |out, position| push_index(out, number(materials[position])));
    }

    fn push_textures(
        &self,
        out: &mut Vec<u8>,
        geometry: &Geometry,
        mappings: &[Vec<Mapping>],
        numbering: &mut dyn Numbering,
    ) {
        let mut push_ring = |out: &mut Vec<u8>, mapping: &Mapping| {
            let Some((texture, points)) = mapping else { return out.extend_from_slice(b"[null]") };
            let texture = numbering.number(List::Texture, *texture);
            let points = points.iter().map(|&point| numbering.number(List::TexturePoint, point));
            push_array(out, std::iter::once(texture).chain(points).map(i64::from));
        };
        out.extend_from_slice(b"\"values\":");
        self.per_polygon(out, geometry, |out, position| push_list(out, &mappings[position], &mut push_ring));
    }
}

fn push_index(out: &mut Vec<u8>, index: u32) {
    if index == NONE { out.extend_from_slice(b"null") } else { push_integer(out, index) }
}

/// The member `material` or `texture`; `push` writes the members of one theme.
fn themes<T>(themes: &[(String, Vec<T>)], mut push: impl FnMut(&mut Vec<u8>, &[T])) -> Change<'static> {
    if themes.is_empty() {
        return Change::Remove;
    }
    Change::written(|out| {
        for (position, (name, values)) in themes.iter().enumerate() {
            push_text(out, format_args!("{}{}:{{", if position == 0 { '{' } else { ',' }, quoted(name)));
            push(out, values);
            out.push(b'}');
        }
        out.push(b'}');
    })
}

/// A semantic surface whose links, as from a window to its wall, count in the patched geometry's list.
fn relinked(mut surface: Value, list: &SurfaceList, position: usize) -> Value {
    let SurfaceSource::Read(from, _) = list.sources[position] else { return surface };
    let moved = |link: &Value| list.position(SurfaceSource::Read(from, link.as_u64()?.try_into().ok()?));
    if let Some(children) = surface["children"].as_array() {
        surface["children"] = children.iter().filter_map(moved).collect();
    }
    match (moved(&surface["parent"]), surface.as_object_mut()) {
        (Some(parent), Some(members)) => members["parent"] = parent.into(),
        (None, Some(members)) => drop(members.shift_remove("parent")),
        _ => {}
    }
    surface
}
