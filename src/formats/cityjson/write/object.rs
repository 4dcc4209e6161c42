//! One city object, with its relatives and its list of geometries.

use super::geometry::Source;
use super::numbering::{List, Numbering};
use super::splice::{Change, push_list, splice_into};
use super::{Writer, upgrade};
use crate::base::ids::ObjectId;
use crate::base::text::{quoted, strict_json};
use crate::city::choice::Used;
use crate::city::patch::{Address, Content};
use crate::city::tree::with_descendants;
use crate::city::{Span, tidy};
use crate::formats::cityjson::appearance::global;
use crate::formats::json::{find, items_of, members_of};
use crate::formats::output::push_array;
use crate::geometry::bounds::Bounds;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use std::borrow::Cow;

/// Before version 1.0, children were listed by their kind.
const OLD_LINKS: [&str; 5] = ["parent", "Parts", "Installations", "ConstructionElements", "members"];
const VOLUMES: &str = "+lccVolumes";

type Members = [(String, Span)];
type Changes = Vec<(&'static str, Change<'static>)>;

impl Writer<'_> {
    pub(super) fn push_object(&self, out: &mut Vec<u8>, object: ObjectId, numbering: &mut dyn Numbering) {
        let (city, json) = (self.city, self.city.object(object).json);
        let volumes = self.volumes.as_ref().map_or(&[][..], |all| &all[object]);
        let keeps_geometry =
            self.kept.is_some() && numbering.is_unchanged(List::Point) && !city.edits().touches(object);
        if keeps_geometry && self.removed.is_empty() && !city.json(json).contains(VOLUMES) {
            return append_volumes(out, city.json(json), volumes);
        }

        let members = members_of(city.text(), json);
        let mut changes = if self.kept.is_some() {
            self.without_removed(&members)
        } else {
            self.upgraded(object, &members)
        };
        if !keeps_geometry {
            changes.extend(self.address(object, &members, numbering));
            changes.extend(self.geometries(object, &members, numbering));
        }
        let listed = Change::written(|out| push_array(out, volumes.iter().copied()));
        changes.push((VOLUMES, if volumes.is_empty() { Change::Remove } else { listed }));
        let start = out.len();
        splice_into(out, city.text(), json, &members, &changes);
        if self.kept.is_none()
            && let Cow::Owned(strict) = strict_json(&String::from_utf8_lossy(&out[start..]))
        {
            out.truncate(start);
            out.extend_from_slice(strict.as_bytes());
        }
    }

    /// The type and the links as version 2.0 has them, to those objects that are written.
    fn upgraded(&self, object: ObjectId, members: &Members) -> Changes {
        let city = self.city;
        let ids = |relatives: &[ObjectId]| -> Vec<&str> {
            relatives.iter().filter(|&other| self.written[other]).map(|&other| city.id(other)).collect()
        };
        let (parents, children) = (ids(&self.parents[object]), ids(&self.children[object]));
        let kind = upgrade::object_type(city.object_type(object), !parents.is_empty());
        let listed = |ids: &[&str], is_needed: bool| {
            if ids.is_empty() && !is_needed { Change::Remove } else { Change::to(json!(ids)) }
        };
        let mut changes = vec![
            ("type", Change::to(quoted(kind))),
            ("parents", listed(&parents, false)),
            ("children", listed(&children, kind == "CityObjectGroup")),
        ];
        changes.extend(OLD_LINKS.map(|name| (name, Change::Remove)));
        changes.extend(self.roles(members, &children));
        let has_moved = self.swaps_axes() || city.files().iter().any(|file| file.is_relocated);
        if has_moved && !find(members, "geographicalExtent").is_empty() {
            let family = with_descendants(object, &self.children);
            let geometries = family.iter().flat_map(|&member| city.geometries_of(member));
            let extent = geometries
                .map(|own| city.bounds_of(own, city.file_points()))
                .fold(Bounds::EMPTY, Bounds::union);
            let numbers = [extent.min, extent.max].map(|corner| self.ordered(corner).to_array().map(tidy));
            let change =
                if extent.is_empty() { Change::Remove } else { Change::to(json!(numbers.as_flattened())) };
            changes.push(("geographicalExtent", change));
        }
        changes
    }

    /// The links without those to objects that patches removed.
    fn without_removed(&self, members: &Members) -> Changes {
        let mut changes = Vec::new();
        let is_removed = |id: &Value| id.as_str().is_some_and(|id| self.removed.contains_key(id));
        for name in ["parents", "children"].into_iter().chain(OLD_LINKS).filter(|_| !self.removed.is_empty())
        {
            match self.city.value(find(members, name)) {
                Value::Array(mut ids) if ids.iter().any(is_removed) => {
                    ids.retain(|id| !is_removed(id));
                    if name == "children" {
                        changes.extend(
                            self.roles(members, &Vec::from_iter(ids.iter().filter_map(Value::as_str))),
                        );
                    }
                    changes.push((name, Change::to(Value::Array(ids))));
                }
                id if is_removed(&id) => changes.push((name, Change::Remove)),
                _ => {}
            }
        }
        changes
    }

    /// A group's `children_roles` for a new list of children.
    fn roles(&self, members: &Members, children: &[&str]) -> Option<(&'static str, Change<'static>)> {
        let roles = self.city.value(find(members, "children_roles"));
        let roles = roles.as_array()?;
        let before = self.city.value(find(members, "children"));
        let before = before.as_array().into_iter().flatten().map(|child| child.as_str().unwrap_or_default());
        let role_of: FxHashMap<&str, &Value> = before.zip(roles).collect();
        Some((
            "children_roles",
            Change::to(json!(Vec::from_iter(children.iter().map(|child| role_of.get(child))))),
        ))
    }

    /// An address may have a location, which refers to vertices.
    fn address(
        &self,
        object: ObjectId,
        members: &Members,
        numbering: &mut dyn Numbering,
    ) -> Option<(&'static str, Change<'static>)> {
        let member = find(members, "address");
        if member.is_empty() || (self.kept.is_some() && !self.city.json(member).contains("\"location\"")) {
            return None;
        }
        let points = self.city.scopes()[self.city.object(object).scope as usize].points.range();
        let vertex = |index: u64| global(&points, index).map(|point| numbering.number(List::Point, point));
        Some(("address", Change::to(upgrade::address(self.city.value(member), self.kept.is_none(), vertex))))
    }

    fn geometries(
        &self,
        object: ObjectId,
        members: &Members,
        numbering: &mut dyn Numbering,
    ) -> Option<(&'static str, Change<'static>)> {
        let (city, member) = (self.city, find(members, "geometry"));
        if !self.has_geometry(object) {
            return Some(("geometry", Change::Remove));
        }
        let texts =
            if city.json(member).starts_with('{') { vec![member] } else { items_of(city.text(), member) };
        let read = (0..).zip(&texts).map(|(slot, &json)| (Address { object, slot }, json));
        let read = read.filter(|&(address, _)| *city.edits().content(address) != Content::Removed);
        let made = self.written_geometries(object).map(|used| (city.address_of(used), Span::default()));
        let all: Vec<(Address, Span)> =
            read.chain(made.filter(|(address, _)| address.slot as usize >= texts.len())).collect();
        if all.is_empty() && texts.is_empty() {
            return None;
        }
        let scope = city.object(object).scope as usize;
        let push = |out: &mut Vec<u8>, (address, json): (Address, Span)| match city.at(address) {
            Some(used) if city.geometry(used).json.is_empty() => {
                self.make_geometry(out, used, json, numbering)
            }
            used => {
                let turn = used.and_then(|used| city.geometry(used).turn.as_deref().copied());
                self.copy_geometry(out, json, Source::Scope(scope, turn), numbering)
            }
        };
        Some(("geometry", Change::written(|out| push_list(out, all, push))))
    }

    /// Those of the city's geometries that are written: all that have text, and any other that holds something.
    fn written_geometries(&self, object: ObjectId) -> impl Iterator<Item = Used> {
        self.city.all_of(object).filter(|&used| {
            let geometry = self.city.geometry(used);
            !geometry.json.is_empty() || self.city.polygons_of(geometry).any(|polygon| self.is_sound(polygon))
        })
    }

    /// For each geometry of the city, its position in its object's list as written.
    pub(super) fn geometry_positions(&self) -> Vec<u32> {
        let mut positions = vec![0; self.city.geometries().len()];
        for object in self.city.object_ids() {
            let (read, slots) = (self.city.as_read().geometries_of(object), self.city.object(object).slots);
            for (rank, used) in (0..).zip(self.written_geometries(object)) {
                // Geometries that could not be read are written all the same.
                let slot = self.city.geometry(used).number;
                let unread_before =
                    slot.min(slots) - read.partition_point(|other| other.number < slot) as u32;
                positions[used.geometry as usize] = rank + unread_before;
            }
        }
        positions
    }
}

/// The commonest change by far, which needs no look at the object's members.
fn append_volumes(out: &mut Vec<u8>, json: &str, volumes: &[i64]) {
    let (members, end) = json.split_at(json[..json.len() - 1].trim_end().len());
    out.extend_from_slice(members.as_bytes());
    if !volumes.is_empty() {
        out.extend_from_slice(b",\"+lccVolumes\":");
        push_array(out, volumes.iter().copied());
    }
    out.extend_from_slice(end.as_bytes());
}
