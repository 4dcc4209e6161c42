//! City objects and the links between them.

use super::parallel::{List, after_separators};
use crate::base::ids::ObjectId;
use crate::city::{City, Instance, Object, Span};
use crate::formats::json::{Cursor, Parsed};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// An id that an object names as its parent or child.
pub(super) struct Link {
    object: u32,
    /// Where the id starts in the text.
    other: u32,
    to_parent: bool,
}

/// Consecutive objects of a file, whose text it does not hold.
#[derive(Default)]
pub(super) struct Part {
    pub city: City,
    pub links: Vec<Link>,
    pub instances: Vec<Instance>,
    /// The id of the object being read, for warnings.
    pub id: String,
    /// Scratch: the entries of a `values` array, each with its depth.
    pub values: Vec<(u32, u8)>,
    /// Scratch: the surface of each polygon.
    pub surfaces: Vec<u32>,
}

impl Part {
    pub fn warn(&mut self, cause: &'static str, detail: impl std::fmt::Display) {
        self.city.warnings_mut().object(&self.id, cause, detail);
    }

    pub fn append(&mut self, other: Part) {
        let city = &self.city;
        let (objects, geometries, points) =
            (city.objects().len() as u32, city.geometries().len() as u32, city.points().len() as u32);
        self.links.extend(other.links.into_iter().map(|link| Link { object: link.object + objects, ..link }));
        self.instances.extend(other.instances.into_iter().map(|instance| Instance {
            object: instance.object + objects,
            geometry: instance.geometry + geometries,
            anchor: instance.anchor.saturating_add(points),
            ..instance
        }));
        self.city.append(other.city);
    }

    /// Reads the value of the member `id` of `CityObjects`.
    pub fn read_object(&mut self, cursor: &mut Cursor, id: &str) -> Parsed {
        id.clone_into(&mut self.id);
        if cursor.peek() != b'{' {
            self.warn("a city object is not a JSON object and is skipped", "");
            return cursor.skip().map(drop);
        }
        let (first_geometry, mut kind, mut attributes) =
            (self.city.geometries().len(), None, Span::default());
        let mut slots = 0;
        let json = cursor.spanning(|cursor| {
            cursor.members(|cursor, key| match (key, cursor.peek()) {
                ("type", b'"') => cursor.string().map(|name| kind = Some(self.city.type_number(&name))),
                ("attributes", b'{') => cursor.skip().map(|span| attributes = span),
                ("geometry", b'[') => cursor.items(|cursor| self.read_own_geometry(cursor, &mut slots)),
                ("geometry", b'{') => {
                    self.warn("`geometry` is not an array; it is read as one geometry", "");
                    self.read_own_geometry(cursor, &mut slots)
                }
                ("parent" | "parents", _) => self.read_links(cursor, true),
                // Before version 1.0, children were listed by their kind.
                ("children" | "Parts" | "Installations" | "ConstructionElements" | "members", _) => {
                    self.read_links(cursor, false)
                }
                _ => cursor.skip().map(drop),
            })
        })?;
        let kind = kind.unwrap_or_else(|| {
            self.warn("a city object has no type and is taken as a GenericCityObject", "");
            self.city.type_number("GenericCityObject")
        });
        let geometries = Span::new(first_geometry, self.city.geometries().len());
        let scope = self.city.scopes().len() as u32;
        self.city.add_read_object(Object { id: id.into(), kind, json, attributes, geometries, slots, scope });
        Ok(())
    }

    fn read_links(&mut self, cursor: &mut Cursor, to_parent: bool) -> Parsed {
        let object = self.city.objects().len() as u32;
        let mut link = |cursor: &mut Cursor| {
            let is_id = cursor.peek() == b'"';
            cursor
                .skip()
                .map(|span| self.links.extend(is_id.then_some(Link { object, other: span.start, to_parent })))
        };
        if cursor.peek() == b'[' { cursor.items(link) } else { link(cursor) }
    }

    /// Forgets the links of the objects from `objects` on.
    pub fn drop_links_from(&mut self, objects: usize) {
        self.links.truncate(self.links.partition_point(|link| (link.object as usize) < objects));
    }

    /// Turns the ids in the links into the city's family. An id that recurs means the object in the link's own
    /// feature, or else the first.
    pub fn resolve_links(&mut self, text: &str) {
        let objects = if self.links.is_empty() { return } else { self.city.objects() };
        let numbered =
            || objects.iter().enumerate().rev().map(|(number, object)| (object, ObjectId(number as u32)));
        let by_id: FxHashMap<&str, ObjectId> =
            numbered().map(|(object, number)| (&*object.id, number)).collect();
        let repeated = numbered().filter(|_| by_id.len() < objects.len());
        let in_feature: FxHashMap<_, _> =
            repeated.map(|(object, number)| ((object.scope, object.id.to_string()), number)).collect();
        let find = |link: &Link, id: &str| {
            let own = || in_feature.get(&(objects[link.object as usize].scope, id.to_owned()));
            (!in_feature.is_empty()).then(own).flatten().or_else(|| by_id.get(id)).copied()
        };
        let name = |link: &Link| Cursor::new(text, link.other as usize).string().unwrap_or_default();
        let others: Vec<Option<ObjectId>> =
            self.links.par_iter().map(|link| find(link, &name(link))).collect();
        for (link, other) in self.links.iter().zip(others) {
            let (own, city) = (ObjectId(link.object), &mut self.city);
            match other {
                Some(other) => city.add_links([if link.to_parent { (other, own) } else { (own, other) }]),
                None => city.warn_about(own, "a parent or child that it names does not exist", name(link)),
            }
        }
        self.city.settle_family();
    }
}

/// The members of `CityObjects`.
pub(super) struct Objects;

impl List for Objects {
    type Part = Part;

    fn new_part(&self) -> Part {
        Part::default()
    }

    /// Looks for `},"id":{"type"`, or another member that objects start with.
    fn guess(&self, text: &[u8], from: usize) -> Option<usize> {
        const OUTER: [&[u8]; 5] = [b"semantics", b"attributes", b"material", b"texture", b"address"];
        const INNER: [&[u8]; 7] =
            [b"type", b"attributes", b"geometry", b"children", b"parent", b"geographicalExtent", b"address"];
        let starts_object = |at: usize| {
            let rest = text[at..].strip_prefix(b"\"")?;
            let (id, rest) = rest.split_at(memchr::memchr(b'"', rest)?);
            let inner = [b":", b"{", b"\""]
                .iter()
                .try_fold(&rest[1..], |rest, mark| rest.trim_ascii_start().strip_prefix(*mark))?;
            Some(!OUTER.contains(&id) && INNER.iter().any(|name| inner.starts_with(name)))
        };
        after_separators(text, from, b'}').find(|&at| starts_object(at) == Some(true))
    }

    fn read(&self, cursor: &mut Cursor, part: &mut Part) -> Parsed<bool> {
        let id = cursor.key()?;
        part.read_object(cursor, &id)?;
        cursor.more(b'}')
    }
}
