//! The root of a CityJSON document.

use super::numbering::{List, Numbering, Tables, Usage, compacted};
use super::splice::{Change, lead, splice, splice_into};
use super::vertices::VertexList;
use super::{Writer, upgrade};
use crate::base::ids::{NONE, ObjectId};
use crate::base::text::quoted;
use crate::city::{SourceFile, Span};
use crate::formats::cityjson::{DECLARATION, darts, higher};
use crate::formats::json::{find, members_of};
use crate::formats::output::{Out, write_items};
use crate::geometry::bounds::Bounds;
use rayon::prelude::*;
use serde_json::{Map, Value, json};
use std::io;

impl Writer<'_> {
    pub(super) fn write_document(&self, out: Out) -> io::Result<()> {
        let (city, objects) = (self.city, self.written_objects());
        let (vertex_list, tables) = self.number_lists(&objects);
        let positions = self.geometry_positions();
        let write_objects = |out: Out| self.write_objects(out, &objects, &tables);
        let write_vertices = |out: Out| self.write_vertices(out, &vertex_list);
        let write_darts = |out: Out| {
            let vertex = |point: u32| tables.position(List::Point, point);
            darts::write(out, city, self.selection.complex, vertex, |geometry| positions[geometry])
        };
        let write_higher = |out: Out| {
            let real = |point| self.ordered(city.file_from_metres(point));
            self.selection.higher.map_or(Ok(()), |complex| higher::write(out, city, complex, real))
        };
        let lists =
            [("CityObjects", Change::Stream(&write_objects)), ("vertices", Change::Stream(&write_vertices))];
        let darts = ("+darts", Change::Stream(&write_darts));

        if let Some(file) = self.kept {
            let mut changes = Vec::from(lists);
            changes.extend(self.amended_appearance(file).map(|change| ("appearance", change)));
            changes.extend([("extensions", self.amended_extensions(file)), darts]);
            // The higher complex is copied unseen, unless it names objects that have gone.
            changes.extend((!self.removed.is_empty()).then_some(("+lccComplex", Change::Remove)));
            splice(out, city.text(), file.root, &file.members, &changes)?;
        } else {
            let entries = |list: List| {
                Vec::from_iter(
                    (0..)
                        .zip(&tables.positions[list as usize])
                        .filter(|entry| *entry.1 != NONE)
                        .map(|entry| entry.0),
                )
            };
            let head = self.head(Bounds::of(
                entries(List::Point).into_iter().map(|point| city.file_points()[point as usize]),
            ));
            let mut changes: Vec<(&str, Change)> =
                head.iter().map(|(name, value)| (name.as_str(), Change::to(value))).collect();
            changes.extend(lists);
            let looks = [List::Material, List::Texture, List::TexturePoint].map(entries);
            changes.push(("appearance", self.new_appearance(&looks, 0)));
            changes.extend([("geometry-templates", self.templates_member(&mut &tables)), darts]);
            changes.extend(self.selection.higher.map(|_| ("+lccComplex", Change::Stream(&write_higher))));
            splice(out, "", Span::default(), &[], &changes)?;
        }
        out.write_all(b"\n")
    }

    /// The members that a new file starts with. `extent` is in the files' real coordinates.
    pub(super) fn head(&self, extent: Bounds) -> Map<String, Value> {
        let mut head = Map::from_iter([("type".into(), "CityJSON".into()), ("version".into(), "2.0".into())]);
        if let Some(transform) = self.grid.transform {
            let [scale, translate] =
                [transform.scale, transform.translate].map(|numbers| self.ordered(numbers).to_array());
            head.insert("transform".into(), json!({"scale": scale, "translate": translate}));
        }
        let extent = Bounds { min: self.ordered(extent.min), max: self.ordered(extent.max) };
        head.extend(upgrade::root_members(self.city, extent, self.volumes.is_some()));
        head
    }

    fn number_lists(&self, objects: &[ObjectId]) -> (VertexList, Tables) {
        let usage = Usage::new(self);
        if self.kept.is_none() || !self.city.edits().is_empty() {
            objects.par_iter().for_each_init(Vec::new, |scratch, &object| {
                scratch.clear();
                self.push_object(scratch, object, &mut &usage);
            });
            self.templates_member(&mut &usage);
        }
        // The darts of a template's instance need vertices that no geometry has.
        self.selection
            .complex
            .corners
            .items
            .iter()
            .for_each(|&point| _ = (&usage).number(List::Point, point));

        let [points, materials, textures, texture_points] = usage.into_lists();
        let (vertex_list, points) = self.vertex_list(points);
        let is_kept = self.kept.is_some();
        let positions = |used: Vec<bool>| if is_kept { Vec::new() } else { compacted(used) };
        let tables = Tables {
            positions: [points, positions(materials), positions(textures), positions(texture_points)],
            unchanged: [is_kept && vertex_list.keeps_all(), is_kept, is_kept, is_kept],
        };
        (vertex_list, tables)
    }

    fn write_objects(&self, out: Out, objects: &[ObjectId], tables: &Tables) -> io::Result<()> {
        let city = self.city;
        let member = self.kept.map(|file| file.member("CityObjects"));
        // Where the text of the last object before a position ends; a stand-in has none.
        let end_before = |member: Span, position: usize| {
            let read = city.objects()[..position].iter().rfind(|object| !object.json.is_empty());
            read.map_or(member.start + 1, |object| object.json.end)
        };
        out.write_all(b"{")?;
        write_items(out, objects.len(), b",", |position, out| {
            let (object, own) = (objects[position], city.object(objects[position]));
            match member {
                Some(member) => out.extend_from_slice(lead(
                    city.text(),
                    end_before(member, object.index()),
                    own.json.start,
                )),
                None => out.extend_from_slice(format!("{}:", quoted(&own.id)).as_bytes()),
            }
            self.push_object(out, object, &mut &*tables);
        })?;
        let Some(member) = member else { return out.write_all(b"}") };
        let rest = Span { start: end_before(member, city.objects().len()), end: member.end };
        out.write_all(if objects.is_empty() {
            lead(city.text(), rest.start, rest.end)
        } else {
            city.json(rest).as_bytes()
        })
    }

    fn amended_extensions(&self, file: &SourceFile) -> Change<'static> {
        let (text, member) = (self.city.text(), file.member("extensions"));
        let members = members_of(text, member);
        let declaration = find(&members, "LCC").is_empty().then(|| ("LCC", Change::to(DECLARATION)));
        Change::written(|out| splice_into(out, text, member, &members, declaration.as_slice()))
    }

    /// The document's own appearance, with the texture points that patches made and with working paths.
    fn amended_appearance(&self, file: &SourceFile) -> Option<Change<'static>> {
        let (city, member) = (self.city, file.member("appearance"));
        let made = &self.appearance.texture_points[self.appearance.ranges(0).texture_points.end..];
        if made.is_empty() && !self.images.have_moved() {
            return None;
        }
        let (members, mut changes) = (members_of(city.text(), member), Vec::new());
        if let Some(before) =
            city.json(find(&members, "vertices-texture")).strip_suffix(']').filter(|_| !made.is_empty())
        {
            changes.push((
                "vertices-texture",
                Change::to(format!("{before},{}", &json!(made).to_string()[1..])),
            ));
        }
        if let Value::Array(textures) = city.value(find(&members, "textures")) {
            let rerouted = textures.into_iter().map(|texture| self.images.rerouted(texture, 0));
            changes.extend(
                self.images.have_moved().then(|| ("textures", Change::to(Value::from_iter(rerouted)))),
            );
        }
        (!changes.is_empty())
            .then(|| Change::written(|out| splice_into(out, city.text(), member, &members, &changes)))
    }

    /// An appearance of the given materials, textures and texture points, with the other members of a scope's.
    pub(super) fn new_appearance(
        &self,
        [materials, textures, points]: &[Vec<u32>; 3],
        scope: usize,
    ) -> Change<'static> {
        let (all, text) = (&self.appearance, self.city.text());
        let member = self.city.scopes()[scope].appearance;
        let members = members_of(text, member);
        let texture = |&texture: &u32| {
            let (json, file) = &all.textures[texture as usize];
            self.images.rerouted(json.clone(), *file)
        };
        let lists: [(&str, Vec<Value>); 3] = [
            (
                "materials",
                materials.iter().map(|&material| all.materials[material as usize].clone()).collect(),
            ),
            ("textures", textures.iter().map(texture).collect()),
            (
                "vertices-texture",
                points.iter().map(|&point| json!(all.texture_points[point as usize])).collect(),
            ),
        ];
        let has_others = members.iter().any(|member| lists.iter().all(|list| list.0 != member.0));
        if materials.is_empty() && textures.is_empty() && !has_others {
            return Change::Remove;
        }
        let changes = lists.map(|(name, list)| {
            (name, if list.is_empty() { Change::Remove } else { Change::to(Value::Array(list)) })
        });
        Change::written(|out| splice_into(out, text, member, &members, &changes))
    }
}
