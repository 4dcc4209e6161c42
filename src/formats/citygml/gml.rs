//! GML geometries, collected as a graph whose edges may be links by id.

use crate::base::error::Result;
use crate::base::groups::Lists;
use crate::base::ids::NONE;
use crate::base::warnings::Warnings;
use crate::city::Span;
use crate::city::axes::order_by_place;
use crate::formats::xml::{Element, Xml};
use crate::geometry::epsg::{System, same_system};
use crate::geometry::frame::east_first;
use crate::geometry::tolerance::is_usable;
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
    Group(Group, Box<[u32]>),
    Link(Box<str>),
}

#[derive(Default)]
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    by_id: FxHashMap<Box<str>, u32>,
    /// The later nodes of an id that is given more than once.
    repeats: FxHashMap<Box<str>, Vec<u32>>,
    /// The first node of each feature at the top of the model.
    member_starts: Vec<u32>,
    pub rings: Lists<u32>,
    /// The rings that do not end on their first point.
    pub unclosed: FxHashSet<usize>,
    /// The ids of inner rings, by which textures name them.
    pub hole_ids: FxHashMap<usize, String>,
    is_in_hole: bool,
    pub points: Vec<DVec3>,
    /// The points of the current feature.
    recent: FxHashMap<[u64; 3], u32>,
    pub reference_system: Option<String>,
    /// The system that the current feature or geometry names, if that is not the model's.
    pub other_system: Option<String>,
    /// The points in such systems.
    foreign: BTreeMap<String, Vec<u32>>,
    pub is_in_template: bool,
    /// The names and lines of the geometries that are not read.
    pub unread: Vec<(String, usize)>,
    /// The first corner of the ring that is being read.
    ring_start: usize,
    /// The lines of coordinate lists that could not be read.
    pub damaged: Vec<usize>,
    /// The number of coordinates that an enclosing element declares.
    dimension: Option<usize>,
    numbers: Vec<f64>,
}

pub(super) fn is_geometry(name: &str) -> bool {
    group_of(name).is_some()
        || matches!(
            name,
            "Polygon"
                | "PolygonPatch"
                | "Triangle"
                | "Rectangle"
                | "LineString"
                | "Curve"
                | "OrientableCurve"
                | "Point"
        )
}

fn group_of(name: &str) -> Option<Group> {
    match name {
        "MultiSurface" | "MultiPolygon" | "MultiSolid" | "MultiGeometry" | "GeometricComplex"
        | "MultiCurve" | "CompositeCurve" | "MultiLineString" | "MultiPoint" | "Surface"
        | "OrientableSurface" => Some(Group::Multi),
        "CompositeSurface"
        | "Shell"
        | "CompositeSolid"
        | "TriangulatedSurface"
        | "Tin"
        | "PolyhedralSurface" => Some(Group::Composite),
        "Solid" => Some(Group::Solid),
        _ => None,
    }
}

impl Graph {
    fn add(&mut self, node: Node) -> u32 {
        self.nodes.push(node);
        self.nodes.len() as u32 - 1
    }

    /// The geometry that a property refers to, if it does.
    pub fn link(&mut self, property: &Element) -> Option<u32> {
        let target = property.attribute("href")?;
        Some(self.link_to(target.trim().strip_prefix('#').unwrap_or(&target)))
    }

    pub fn link_to(&mut self, id: &str) -> u32 {
        self.add(Node::Link(id.into()))
    }

    pub fn note_reference_system(&mut self, element: &Element) {
        let Some(name) = element.attribute("srsName").filter(|_| !self.is_in_template) else { return };
        let first = self.reference_system.get_or_insert_with(|| name.to_string());
        self.other_system = (!same_system(first, &name)).then(|| name.into_owned());
    }

    /// Starts a feature at the top of the model.
    pub fn start_member(&mut self) {
        (self.recent, self.other_system) = Default::default();
        self.member_starts.push(self.nodes.len() as u32);
    }

    /// The node that the link at `node` leads to. Of several with that id, the one in its own feature.
    pub fn target(&self, node: u32, id: &str) -> Option<u32> {
        let member = self.member_starts.partition_point(|&start| start <= node);
        let start = member.checked_sub(1).map_or(0, |member| self.member_starts[member]);
        let own = start..self.member_starts.get(member).copied().unwrap_or(NONE);
        let first = *self.by_id.get(id)?;
        let later =
            self.repeats.get(id).and_then(|later| later.get(later.partition_point(|&other| other < start)));
        Some(later.copied().filter(|other| !own.contains(&first) && own.contains(other)).unwrap_or(first))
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

    /// Skips an element that stands where a geometry should.
    pub fn skip_unread(&mut self, xml: &mut Xml, element: &Element) -> Result<()> {
        self.unread.push((element.name.clone(), xml.line()));
        xml.skip()
    }

    /// Skips an element, and notes any geometry inside.
    pub fn skip_noting(&mut self, xml: &mut Xml) -> Result<()> {
        xml.children(|xml, child| {
            if is_geometry(&child.name) { self.skip_unread(xml, child) } else { self.skip_noting(xml) }
        })
    }

    /// Reads the geometry `element` to its end.
    pub fn read(&mut self, xml: &mut Xml, element: &Element) -> Result<u32> {
        let outer_system = self.other_system.clone();
        self.note_reference_system(element);
        let outer_dimension = self.dimension;
        self.dimension = declared_dimension(element).or(outer_dimension);
        let node = match (group_of(&element.name), element.name.as_str()) {
            (Some(group), _) => {
                let reversed = element.attribute("orientation").is_some_and(|sign| sign.trim() == "-");
                let mut members = Vec::new();
                xml.children(|xml, property| match property.name.as_str() {
                    "stopLines" | "breakLines" | "controlPoint" => xml.skip(),
                    _ => self.read_property(xml, property, &mut members),
                })?;
                Node::Group(if reversed { Group::Reversed } else { group }, members.into())
            }
            (_, "LineString" | "Curve" | "OrientableCurve") => Node::Line(self.read_ring(xml, false)?),
            (_, "Point") => Node::Point(self.read_ring(xml, false)?),
            _ => {
                let first = self.rings.len();
                xml.children(|xml, boundary| match boundary.name.as_str() {
                    "exterior" | "interior" | "outerBoundaryIs" | "innerBoundaryIs" => {
                        self.is_in_hole = boundary.name.starts_with('i');
                        self.read_ring(xml, true).map(|_| self.is_in_hole = false)
                    }
                    _ => xml.skip(),
                })?;
                Node::Polygon(Span::new(first, self.rings.len()), NONE)
            }
        };
        (self.dimension, self.other_system) = (outer_dimension, outer_system);
        let node = self.add(node);
        if let Some(id) = element.attribute("id")
            && *self.by_id.entry((*id).into()).or_insert(node) != node
        {
            self.repeats.entry(id.into()).or_default().push(node);
        }
        Ok(node)
    }

    /// Reads a property that holds or refers to geometries.
    pub fn read_property(&mut self, xml: &mut Xml, property: &Element, nodes: &mut Vec<u32>) -> Result<()> {
        let before = nodes.len();
        xml.children(|xml, child| {
            if is_geometry(&child.name) {
                self.read(xml, child).map(|node| nodes.push(node))
            } else {
                self.skip_unread(xml, child)
            }
        })?;
        if nodes.len() == before {
            nodes.extend(self.link(property));
        }
        Ok(())
    }

    /// Makes one ring of all coordinates inside the current element.
    fn read_ring(&mut self, xml: &mut Xml, closed: bool) -> Result<u32> {
        let start = self.rings.items.len();
        self.ring_start = start;
        self.read_coordinates(xml)?;
        let corners = &mut self.rings.items;
        if closed && corners.len() > start + 1 && corners[start] == corners[corners.len() - 1] {
            corners.pop();
        } else if closed {
            self.unclosed.insert(self.rings.len());
        }
        self.rings.close();
        Ok(self.rings.len() as u32 - 1)
    }

    fn read_coordinates(&mut self, xml: &mut Xml) -> Result<()> {
        xml.children(|xml, element| {
            self.numbers.clear();
            let parse = |word: &str| fast_float2::parse(word).unwrap_or(f64::NAN);
            let dimension = match element.name.as_str() {
                "pos" | "posList" => {
                    self.numbers.extend(xml.text()?.split_ascii_whitespace().map(parse));
                    let single = (element.name == "pos" && self.numbers.len() == 2).then_some(2);
                    let closes = |size: usize| {
                        self.numbers.len().is_multiple_of(size)
                            && self.numbers.chunks(size).next() == self.numbers.chunks(size).next_back()
                    };
                    let likely = if closes(2) && !closes(3) { 2 } else { 3 };
                    single.or_else(|| declared_dimension(element)).or(self.dimension).unwrap_or(likely)
                }
                "coordinates" => {
                    let mark = |name: &str, usual: char| {
                        element.attribute(name).and_then(|mark| mark.chars().next()).unwrap_or(usual)
                    };
                    let (within, between, decimal) = (mark("cs", ','), mark("ts", ' '), mark("decimal", '.'));
                    let text = xml.text()?;
                    let is_break = |c: char| c == between || (c.is_whitespace() && between == ' ');
                    let words = text
                        .split(|c: char| c == within || c == between || c.is_whitespace())
                        .filter(|word| !word.is_empty());
                    self.numbers.extend(words.map(|word| parse(&word.replace(decimal, "."))));
                    let first = text.split(is_break).next().unwrap_or_default();
                    if first.split(within).filter(|word| !word.is_empty()).count() == 2 { 2 } else { 3 }
                }
                "coord" => {
                    xml.children(|xml, _| xml.text().map(|text| self.numbers.push(parse(&text))))?;
                    self.numbers.len().clamp(2, 3)
                }
                "Arc" | "ArcString" | "Circle" | "OrientableCurve" | "LineString" | "LineStringSegment" => {
                    return self.read_segment(xml, element);
                }
                "ArcByCenterPoint"
                | "CircleByCenterPoint"
                | "ArcByBulge"
                | "BSpline"
                | "Bezier"
                | "CubicSpline"
                | "Clothoid" => {
                    self.rings.items.push(NONE);
                    return self.skip_unread(xml, element);
                }
                _ => {
                    if self.is_in_hole
                        && let Some(id) = element.attribute("id")
                    {
                        self.hole_ids.entry(self.rings.len()).or_insert_with(|| id.into());
                    }
                    // A corner that is given as a link is not followed, which must not pass for a smaller ring.
                    if element.attribute("href").is_some() {
                        self.rings.items.push(NONE);
                        self.damaged.push(xml.line());
                    }
                    return self.read_coordinates(xml);
                }
            };
            self.add_points(dimension, xml);
            Ok(())
        })
    }

    /// Reads a piece of a curve, which starts where the one before it ends.
    fn read_segment(&mut self, xml: &mut Xml, element: &Element) -> Result<()> {
        let (start, ring_start) = (self.rings.items.len(), self.ring_start);
        self.ring_start = start;
        self.read_coordinates(xml)?;
        self.ring_start = ring_start;
        let given: Option<Vec<DVec3>> = self.rings.items[start..]
            .iter()
            .map(|&corner| self.points.get(corner as usize).copied())
            .collect();
        if let Some(given) = given.filter(|_| ["Arc", "ArcString", "Circle"].contains(&element.name.as_str()))
        {
            self.rings.items.truncate(start);
            super::arcs::along(&given, element.name == "Circle")
                .into_iter()
                .for_each(|point| self.add_corner(point));
        }
        let corners = &mut self.rings.items;
        if element.attribute("orientation").is_some_and(|sign| sign.trim() == "-") {
            corners[start..].reverse();
        }
        if start > ring_start && corners.get(start) == Some(&corners[start - 1]) {
            corners.remove(start);
        }
        Ok(())
    }

    fn add_points(&mut self, dimension: usize, xml: &Xml) {
        let all = std::mem::take(&mut self.numbers);
        for numbers in all.chunks(dimension) {
            let point = DVec3::from(std::array::from_fn(|axis| numbers.get(axis).copied().unwrap_or(0.0)));
            if numbers.len() < dimension || !is_usable(point) {
                self.rings.items.push(NONE);
                self.damaged.push(xml.line());
                break;
            }
            self.add_corner(point);
        }
        self.numbers = all;
    }

    fn add_corner(&mut self, point: DVec3) {
        self.rings.items.push(*self.recent.entry(point.to_array().map(f64::to_bits)).or_insert_with(|| {
            let number = self.points.len() as u32;
            self.points.push(point);
            if let Some(name) = self.other_system.as_ref().filter(|_| !self.is_in_template) {
                self.foreign.entry(name.clone()).or_default().push(number);
            }
            number
        }));
    }
}

fn declared_dimension(element: &Element) -> Option<usize> {
    element.attribute("srsDimension")?.trim().parse().ok().filter(|dimension| (2..=3).contains(dimension))
}
