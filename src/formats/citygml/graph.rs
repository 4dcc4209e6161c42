//! GML geometries as a graph whose edges may be links by id.

use crate::base::groups::Lists;
use crate::base::ids::NONE;
use crate::base::warnings::Warnings;
use crate::city::Span;
use crate::city::axes::order_by_place;
use crate::geometry::epsg::System;
use crate::geometry::frame::east_first;
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Group {
    Multi,
    Composite,
    Reversed,
    /// Its members are the outer shell, then the inner ones.
    Solid,
}

pub(super) enum Node {
    /// Its rings, and its semantic surface or `NONE`.
    Polygon(Span, u32),
    /// One ring.
    Line(u32),
    Point(u32),
    /// With its place in [`Graph::members`].
    Group(Group, Span),
    /// The position of an id in [`Graph::links`], and the node that has it, or `NONE` while the link is open.
    Link(u32, u32),
}

/// Texts in one allocation.
#[derive(Default)]
pub(super) struct Texts(Lists<u8>);

impl Texts {
    pub fn push(&mut self, text: &str) -> u32 {
        self.0.items.extend_from_slice(text.as_bytes());
        self.0.close();
        self.len() - 1
    }

    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    pub fn get(&self, position: u32) -> &str {
        std::str::from_utf8(&self.0[position as usize]).unwrap_or_default()
    }

    pub fn append(&mut self, other: &Self) {
        self.0.append(&other.0, |&byte| byte);
    }
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub members: Vec<u32>,
    /// The id of each node; empty if it has none.
    ids: Texts,
    pub links: Texts,
    pub rings: Lists<u32>,
    /// The rings that do not end on their first point.
    pub unclosed: FxHashSet<usize>,
    /// The ids of inner rings, by which textures name them.
    pub hole_ids: FxHashMap<usize, String>,
    pub points: Vec<DVec3>,
    pub reference_system: Option<String>,
    /// The points in other systems than that.
    pub foreign: BTreeMap<String, Vec<u32>>,
    /// The names and lines of the geometries that are not read.
    pub unread: Vec<(String, usize)>,
    /// The lines of coordinate lists that could not be read.
    pub damaged: Vec<usize>,
    pub cursor: Cursor,
}

/// The state of reading, which no feature at the top of the model passes to the next.
#[derive(Default)]
pub(super) struct Cursor {
    /// The points of the current feature.
    pub recent: FxHashMap<[u64; 3], u32>,
    /// The system that the current feature or geometry names, if that is not the model's.
    pub other_system: Option<String>,
    pub is_in_template: bool,
    pub is_in_hole: bool,
    /// The first corner of the ring that is being read.
    pub ring_start: usize,
    /// The number of coordinates that an enclosing element declares.
    pub dimension: Option<usize>,
    pub numbers: Vec<f64>,
    /// Empty lists, to be used again.
    pub spare_members: Vec<Vec<u32>>,
}

impl Graph {
    pub fn add(&mut self, node: Node, id: &str) -> u32 {
        self.nodes.push(node);
        self.ids.push(id)
    }

    pub fn link_to(&mut self, id: &str) -> u32 {
        let link = self.links.push(id);
        self.add(Node::Link(link, NONE), "")
    }

    /// Adds the graph of a later piece of the file, whose polygons have no surfaces yet.
    pub fn append(&mut self, piece: Self) {
        let (nodes, points, rings) = (self.nodes.len() as u32, self.points.len() as u32, self.rings.len());
        let (members, links) = (self.members.len(), self.links.len());
        self.nodes.extend(piece.nodes.into_iter().map(|node| match node {
            Node::Polygon(own, surface) => Node::Polygon(own.shifted(rings), surface),
            Node::Line(ring) => Node::Line(ring + rings as u32),
            Node::Point(ring) => Node::Point(ring + rings as u32),
            Node::Group(group, own) => Node::Group(group, own.shifted(members)),
            Node::Link(link, target) => Node::Link(link + links, target.saturating_add(nodes)),
        }));
        self.members.extend(piece.members.iter().map(|node| node + nodes));
        self.ids.append(&piece.ids);
        self.links.append(&piece.links);
        self.rings.append(&piece.rings, |corner| corner.saturating_add(points));
        self.unclosed.extend(piece.unclosed.iter().map(|ring| ring + rings));
        self.hole_ids.extend(piece.hole_ids.into_iter().map(|(ring, id)| (ring + rings, id)));
        self.points.extend(piece.points);
        self.reference_system = self.reference_system.take().or(piece.reference_system);
        for (system, own) in piece.foreign {
            self.foreign.entry(system).or_default().extend(own.iter().map(|point| point + points));
        }
        self.unread.extend(piece.unread);
        self.damaged.extend(piece.damaged);
    }

    /// Gives the open links from node `start` on the first node from there that has their id.
    pub fn resolve_links_from(&mut self, start: usize) {
        let Self { nodes, ids, links, .. } = self;
        let open = nodes[start..]
            .iter()
            .filter_map(|node| if let &Node::Link(link, NONE) = node { Some(link) } else { None });
        // Listed first, so that the table is made at its full size and never grows.
        let wanted = Vec::from_iter(open.map(|link| (&links.0[link as usize], NONE)));
        let mut targets: FxHashMap<&[u8], u32> = wanted.into_iter().collect();
        if targets.is_empty() {
            return;
        }
        for node in (start..nodes.len()).rev().filter(|&node| !ids.0[node].is_empty()) {
            targets.entry(&ids.0[node]).and_modify(|target| *target = node as u32);
        }
        for node in &mut nodes[start..] {
            if let Node::Link(link, target @ NONE) = node {
                *target = targets[&links.0[*link as usize]];
            }
        }
    }

    /// Brings the points of geometries with a system of their own into the model's.
    pub fn unify_systems(&mut self, warnings: &mut Warnings) {
        let is_north_first = |name: &str, system: &System, point: DVec3| {
            let prescribed = system.is_north_first && name.to_uppercase().contains("EPSG");
            order_by_place(Some(system), system.unit, point).map_or(prescribed, |order| order.0)
        };
        let model = self.reference_system.clone().unwrap_or_default();
        let foreign = std::mem::take(&mut self.foreign);
        let native = (0..self.points.len() as u32)
            .find(|point| foreign.values().all(|list| list.binary_search(point).is_err()));
        for (name, list) in &foreign {
            let placed = System::named(name).zip(System::named(&model)).and_then(|(own, target)| {
                let from = is_north_first(name, &own, self.points[list[0] as usize]);
                let to = native.map_or(target.is_north_first, |point| {
                    is_north_first(&model, &target, self.points[point as usize])
                });
                let way = own.way_to(&target).ok()?;
                let place =
                    |&point: &u32| Some(east_first(way(east_first(self.points[point as usize], from))?, to));
                list.iter().map(place).collect::<Option<Vec<DVec3>>>()
            });
            let cause = match placed {
                Some(_) => "geometries in another reference system were brought into the model's",
                None => "geometries in another reference system cannot be transformed, and stay as they are",
            };
            warnings.general(cause, format_args!("{name}, and not {model}"));
            list.iter()
                .zip(placed.unwrap_or_default())
                .for_each(|(&point, place)| self.points[point as usize] = place);
        }
    }
}
