//! GML geometries, collected as a graph whose edges may be links by id.

use crate::base::error::Result;
use crate::base::groups::Lists;
use crate::base::ids::NONE;
use crate::city::Span;
use crate::formats::xml::{Element, Xml};
use crate::geometry::tolerance::is_usable;
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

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
    pub by_id: FxHashMap<Box<str>, u32>,
    pub rings: Lists<u32>,
    /// The rings that do not end on their first point.
    pub unclosed: FxHashSet<usize>,
    pub points: Vec<DVec3>,
    /// The points of the current feature.
    pub recent: FxHashMap<[u64; 3], u32>,
    pub reference_system: Option<String>,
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
            "Polygon" | "PolygonPatch" | "Triangle" | "Rectangle" | "LineString" | "Curve" | "Point"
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
        Some(self.add(Node::Link(target.trim().strip_prefix('#').unwrap_or(&target).into())))
    }

    pub fn note_reference_system(&mut self, element: &Element) {
        if self.reference_system.is_none() {
            self.reference_system = element.attribute("srsName").map(Into::into);
        }
    }

    /// Reads the geometry `element` to its end.
    pub fn read(&mut self, xml: &mut Xml, element: &Element) -> Result<u32> {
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
            (_, "LineString" | "Curve") => Node::Line(self.read_ring(xml, false)?),
            (_, "Point") => Node::Point(self.read_ring(xml, false)?),
            _ => {
                let first = self.rings.len();
                xml.children(|xml, boundary| match boundary.name.as_str() {
                    "exterior" | "interior" | "outerBoundaryIs" | "innerBoundaryIs" => {
                        self.read_ring(xml, true).map(drop)
                    }
                    _ => xml.skip(),
                })?;
                Node::Polygon(Span::new(first, self.rings.len()), NONE)
            }
        };
        self.dimension = outer_dimension;
        let node = self.add(node);
        if let Some(id) = element.attribute("id") {
            self.by_id.entry(id.into()).or_insert(node);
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
                xml.skip()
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
                _ => {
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

    fn add_points(&mut self, dimension: usize, xml: &Xml) {
        for numbers in self.numbers.chunks(dimension) {
            let point = DVec3::from(std::array::from_fn(|axis| numbers.get(axis).copied().unwrap_or(0.0)));
            if numbers.len() < dimension || !is_usable(point) {
                self.rings.items.push(NONE);
                return self.damaged.push(xml.line());
            }
            self.rings.items.push(*self.recent.entry(point.to_array().map(f64::to_bits)).or_insert_with(
                || {
                    self.points.push(point);
                    self.points.len() as u32 - 1
                },
            ));
        }
    }
}

fn declared_dimension(element: &Element) -> Option<usize> {
    element.attribute("srsDimension")?.trim().parse().ok().filter(|dimension| (2..=3).contains(dimension))
}
