//! Geometry objects: boundaries, semantics and template instances, with their members in any order.

use super::objects::Part;
use crate::base::ids::NONE;
use crate::city::{City, Geometry, GeometryKind, Instance, Lod, Span, Surface};
use crate::formats::json::{Cursor, Parsed};
use glam::DMat4;

/// What a geometry object holds besides its [`Geometry`].
#[derive(Default)]
struct Members {
    kind: Span,
    boundaries: Span,
    /// The depth at which the boundaries have been read already.
    read_at: Option<usize>,
    empty_parts: bool,
    template: Option<u32>,
    matrix: Span,
    misshapen_semantics: bool,
}

impl Part {
    /// Reads the next geometry of an object, which has had `slots` before.
    pub(super) fn read_own_geometry(&mut self, cursor: &mut Cursor, slots: &mut u32) -> Parsed {
        cursor.peek();
        let start = cursor.at;
        if let Some(geometry) = self.read_geometry(cursor, *slots)? {
            self.city.add_read_geometry(Geometry { json: Span::new(start, cursor.at), ..geometry });
        }
        *slots += 1;
        Ok(())
    }

    /// `None`, with a warning, for a geometry that cannot be used.
    pub(super) fn read_geometry(&mut self, cursor: &mut Cursor, number: u32) -> Parsed<Option<Geometry>> {
        let (first_shell, first_surface) = (self.city.shell_count(), self.city.surfaces().len());
        let (mut geometry, mut members) = (Geometry { number, ..Geometry::default() }, Members::default());
        self.values.clear();
        let text = cursor.text;
        let read = cursor.attempt(|c| {
            c.members(|c, key| self.read_member(c, key, &mut geometry, &mut members, first_shell))
        })?;
        let name = text[members.kind.range()].trim_matches('"');
        let kind =
            GeometryKind::NAMES.iter().find(|known| known.1.eq_ignore_ascii_case(name)).map(|known| known.0);
        let outcome = match kind {
            _ if read.is_err() => Err("a geometry is not a JSON object and is skipped"),
            Some(kind) => {
                self.settle_boundaries(text, kind, &mut members, first_shell).map(|kind| geometry.kind = kind)
            }
            None if name == "GeometryInstance" => self.note_instance(text, &members, first_shell),
            None => Err("a geometry has an unknown type and is skipped"),
        };
        if let Err(cause) = outcome {
            self.city.drop_shells_from(first_shell);
            self.city.drop_surfaces_from(first_surface);
            self.warn(cause, format_args!("geometry {number}, type {name:?}"));
            return Ok(None);
        }
        geometry.shells = Span::new(first_shell, self.city.shell_count());
        geometry.surfaces = Span::new(first_surface, self.city.surfaces().len());
        if members.empty_parts {
            self.warn("a geometry, solid, shell or polygon is empty", format_args!("geometry {number}"));
        }
        if let Some(cause) = self.assign_surfaces(&geometry, members.misshapen_semantics) {
            self.warn(cause, format_args!("geometry {number}"));
        }
        Ok(Some(geometry))
    }

    #[inline]
    fn read_member(
        &mut self,
        cursor: &mut Cursor,
        key: &str,
        geometry: &mut Geometry,
        members: &mut Members,
        first_shell: usize,
    ) -> Parsed {
        match key {
            "type" => members.kind = cursor.skip()?,
            "lod" => {
                let text = &cursor.text[cursor.skip()?.range()];
                geometry.lod = if text == "null" { Lod::Missing } else { Lod::parse(text.trim_matches('"')) };
            }
            // The type may come later, so the nesting decides first and is checked afterwards.
            "boundaries" => {
                let (mut ahead, mut depth) = (cursor.clone(), 0);
                while depth < 5 && ahead.eat(b'[') {
                    depth += 1;
                }
                self.city.drop_shells_from(first_shell);
                members.boundaries = cursor.spanning(|cursor| {
                    let read = cursor.attempt(|cursor| read_boundaries(cursor, depth, &mut self.city))?;
                    (members.read_at, members.empty_parts) =
                        (read.is_ok().then_some(depth), read.unwrap_or(false));
                    Ok(())
                })?;
            }
            "semantics" if cursor.peek() != b'n' => {
                members.misshapen_semantics = cursor.attempt(|cursor| self.read_semantics(cursor))?.is_err();
            }
            "material" => geometry.material = cursor.skip()?,
            "texture" => geometry.texture = cursor.skip()?,
            "template" => members.template = cursor.attempt(Cursor::index)?.ok(),
            "transformationMatrix" => members.matrix = cursor.skip()?,
            _ => drop(cursor.skip()?),
        }
        Ok(())
    }

    /// Makes sure that the boundaries are read as `kind`, or else as the kind that their nesting shows.
    fn settle_boundaries(
        &mut self,
        text: &str,
        kind: GeometryKind,
        members: &mut Members,
        first_shell: usize,
    ) -> Result<GeometryKind, &'static str> {
        if members.read_at == Some(kind.depth()) {
            return Ok(kind);
        }
        let nested_like = [GeometryKind::MultiSurface, GeometryKind::Solid, GeometryKind::MultiSolid]
            .into_iter()
            .find(|other| kind.has_polygons() && members.read_at == Some(other.depth()));
        for taken in
            [Some(kind), nested_like].into_iter().flatten().filter(|_| !members.boundaries.is_empty())
        {
            self.city.drop_shells_from(first_shell);
            let mut cursor = Cursor::new(text, members.boundaries.start as usize);
            let Ok(empty_parts) = read_boundaries(&mut cursor, taken.depth(), &mut self.city) else {
                continue;
            };
            members.empty_parts = empty_parts;
            if taken != kind {
                let detail = format_args!("a {} read as a {}", kind.name(), taken.name());
                self.warn("a geometry's boundaries are nested like another type's", detail);
            }
            return Ok(taken);
        }
        Err("a geometry's boundaries are missing or misshapen; it is skipped")
    }

    fn note_instance(
        &mut self,
        text: &str,
        members: &Members,
        first_shell: usize,
    ) -> Result<(), &'static str> {
        const CAUSE: &str =
            "an instance lacks its template, its one reference point or its 16 matrix entries; it is skipped";
        self.city.drop_shells_from(first_shell);
        let [anchor]: [u32; 1] =
            serde_json::from_str(&text[members.boundaries.range()]).map_err(|_| CAUSE)?;
        let rows: [f64; 16] = serde_json::from_str(&text[members.matrix.range()]).map_err(|_| CAUSE)?;
        self.instances.push(Instance {
            object: self.city.objects().len() as u32,
            geometry: self.city.geometries().len() as u32,
            template: members.template.ok_or(CAUSE)?,
            anchor,
            matrix: DMat4::from_cols_array(&rows).transpose(),
        });
        Ok(())
    }

    fn read_semantics(&mut self, cursor: &mut Cursor) -> Parsed {
        cursor.members(|cursor, key| match key {
            "values" => read_values(cursor, 0, &mut self.values),
            "surfaces" => cursor.items(|cursor| {
                let mut kind = NONE;
                let json = cursor.spanning(|cursor| match cursor.peek() {
                    b'{' => cursor.members(|cursor, key| match (key, cursor.peek()) {
                        ("type", b'"') => cursor.string().map(|name| kind = self.city.type_number(&name)),
                        _ => cursor.skip().map(drop),
                    }),
                    _ => cursor.skip().map(drop),
                })?;
                self.city.add_surface(Surface { kind, json });
                Ok(())
            }),
            _ => cursor.skip().map(drop),
        })
    }

    /// Returns what is wrong with the semantics, if anything.
    fn assign_surfaces(&mut self, geometry: &Geometry, misshapen: bool) -> Option<&'static str> {
        const IGNORED: &str = "semantics do not fit the boundaries and are ignored";
        if misshapen || self.values.is_empty() {
            return misshapen.then_some(IGNORED);
        }
        let own = &mut self.surfaces;
        own.clear();
        own.resize(self.city.polygons_of(geometry).len(), NONE);
        let mut fault = match spread_values(&self.city, geometry, &self.values, own) {
            Fit::Exact => None,
            Fit::InOrder => Some("semantics are nested to the wrong depth and are taken in order"),
            Fit::None => Some(IGNORED),
        };
        for value in own
            .iter_mut()
            .filter(|value| **value != NONE && **value as usize >= geometry.surfaces.range().len())
        {
            (*value, fault) = (NONE, Some("semantics name a surface that does not exist"));
        }
        self.city.set_surfaces(geometry, own);
        fault
    }
}

/// Reads boundaries with indices `depth` arrays deep. True if any of the arrays is empty.
fn read_boundaries(cursor: &mut Cursor, depth: usize, city: &mut City) -> Parsed<bool> {
    #[inline(always)]
    fn ring(cursor: &mut Cursor, city: &mut City) -> Parsed {
        cursor
            .items(|cursor| cursor.index().map(|corner| city.add_corner(corner)))
            .map(|()| city.close_ring())
    }
    fn shell(cursor: &mut Cursor, city: &mut City, inner: bool, empty: &mut bool) -> Parsed {
        let first = city.polygon_count();
        cursor.items(|cursor| {
            let mut has_ring = false;
            cursor.items(|cursor| ring(cursor, city).map(|()| has_ring = true))?;
            *empty |= !has_ring;
            city.close_polygon(NONE);
            Ok(())
        })?;
        *empty |= first == city.polygon_count();
        city.close_shell(inner);
        Ok(())
    }
    fn solid(cursor: &mut Cursor, city: &mut City, empty: &mut bool) -> Parsed {
        let mut inner = false;
        cursor.items(|cursor| shell(cursor, city, std::mem::replace(&mut inner, true), empty))?;
        if !inner {
            // An empty shell keeps the place of an empty solid.
            city.close_shell(false);
            *empty = true;
        }
        Ok(())
    }
    let mut empty = false;
    match depth {
        5 => cursor.items(|cursor| solid(cursor, city, &mut empty))?,
        4 => solid(cursor, city, &mut empty)?,
        3 => shell(cursor, city, false, &mut empty)?,
        _ => {
            cursor.items(|cursor| {
                if depth == 2 {
                    ring(cursor, city)?
                } else {
                    city.add_ring([cursor.index()?])
                }
                city.close_polygon(NONE);
                Ok(())
            })?;
            city.close_shell(false);
        }
    }
    Ok(empty)
}

/// Flattens the `values` of semantics or materials.
pub(super) fn read_values(cursor: &mut Cursor, depth: u8, values: &mut Vec<(u32, u8)>) -> Parsed {
    if cursor.peek() != b'[' || depth > 8 {
        return cursor.index().map(|value| values.push((value, depth)));
    }
    cursor.items(|cursor| match cursor.peek() {
        b'[' => read_values(cursor, depth + 1, values),
        _ => cursor.index().map(|value| values.push((value, depth + 1))),
    })
}

pub(super) enum Fit {
    Exact,
    /// The nesting is wrong, but there is one value for each polygon.
    InOrder,
    None,
}

/// Gives each polygon its value, where one `null` may stand for a shell, a solid or everything.
pub(super) fn spread_values(city: &City, geometry: &Geometry, values: &[(u32, u8)], out: &mut [u32]) -> Fit {
    let full_depth = geometry.kind.depth().max(3) as u8 - 2;
    if values.len() == out.len() {
        out.iter_mut().zip(values).for_each(|(out, value)| *out = value.0);
        let exact = values.iter().all(|&(value, depth)| depth == full_depth || value == NONE);
        return if exact { Fit::Exact } else { Fit::InOrder };
    }
    let first = city.polygons_of(geometry).start;
    let (mut done, mut shell) = (0, geometry.shells.start as usize);
    let (shells, count) = (geometry.shells.range(), out.len());
    let start_of =
        |shell: usize| if shell < shells.end { city.polygons_of_shell(shell).start - first } else { count };
    for &(value, depth) in values {
        while shell + 1 < geometry.shells.end as usize && start_of(shell + 1) <= done {
            shell += 1;
        }
        done = match (value, full_depth.saturating_sub(depth)) {
            (_, 0) if done < out.len() => {
                out[done] = value;
                done + 1
            }
            (NONE, _) if depth == 0 => out.len(),
            (NONE, 1) => start_of(shell + 1),
            (NONE, 2) => {
                start_of((shell + 1..shells.end).find(|&next| !city.is_cavity(next)).unwrap_or(shells.end))
            }
            _ => usize::MAX,
        };
        if done > out.len() {
            break;
        }
    }
    if done != out.len() {
        out.fill(NONE);
    }
    if done == out.len() { Fit::Exact } else { Fit::None }
}
