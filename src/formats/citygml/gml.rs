//! Reading GML geometries into the graph.

use super::graph::{Graph, Group, Node};
use crate::base::error::Result;
use crate::base::ids::NONE;
use crate::city::Span;
use crate::formats::xml::{Element, Xml};
use crate::geometry::arcs;
use crate::geometry::epsg::same_system;
use crate::geometry::tolerance::is_usable;
use glam::DVec3;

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
    /// The geometry that a property refers to, if it does.
    pub fn link(&mut self, property: &Element) -> Option<u32> {
        let target = property.attribute("href")?;
        Some(self.link_to(target.trim().strip_prefix('#').unwrap_or(&target)))
    }

    pub fn note_reference_system(&mut self, element: &Element) {
        let Some(name) = element.attribute("srsName").filter(|_| !self.cursor.is_in_template) else { return };
        let first = self.reference_system.get_or_insert_with(|| name.to_string());
        self.cursor.other_system = (!same_system(first, &name)).then(|| name.into_owned());
    }

    /// Starts a feature at the top of the model, and returns the position of its first node.
    pub fn start_member(&mut self) -> usize {
        // A very large feature must not leave a table that is slow to clear.
        self.cursor.recent.clear();
        self.cursor.recent.shrink_to(1024);
        self.cursor.other_system = None;
        self.nodes.len()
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
        let outer_system = self.cursor.other_system.clone();
        self.note_reference_system(element);
        let outer_dimension = self.cursor.dimension;
        self.cursor.dimension = declared_dimension(element).or(outer_dimension);
        let node = match (group_of(&element.name), element.name.as_str()) {
            (Some(group), _) => {
                let reversed = element.attribute("orientation").is_some_and(|sign| sign.trim() == "-");
                let mut members = self.cursor.spare_members.pop().unwrap_or_default();
                xml.children(|xml, property| match property.name.as_str() {
                    "stopLines" | "breakLines" | "controlPoint" => xml.skip(),
                    _ => self.read_property(xml, property, &mut members),
                })?;
                let place = Span::new(self.members.len(), self.members.len() + members.len());
                self.members.append(&mut members);
                self.cursor.spare_members.push(members);
                Node::Group(if reversed { Group::Reversed } else { group }, place)
            }
            (_, "LineString" | "Curve" | "OrientableCurve") => Node::Line(self.read_ring(xml, false)?),
            (_, "Point") => Node::Point(self.read_ring(xml, false)?),
            _ => {
                let first = self.rings.len();
                xml.children(|xml, boundary| match boundary.name.as_str() {
                    "exterior" | "interior" | "outerBoundaryIs" | "innerBoundaryIs" => {
                        self.cursor.is_in_hole = boundary.name.starts_with('i');
                        self.read_ring(xml, true).map(|_| self.cursor.is_in_hole = false)
                    }
                    _ => xml.skip(),
                })?;
                Node::Polygon(Span::new(first, self.rings.len()), NONE)
            }
        };
        (self.cursor.dimension, self.cursor.other_system) = (outer_dimension, outer_system);
        Ok(self.add(node, &element.attribute("id").unwrap_or_default()))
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
        self.cursor.ring_start = start;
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
            self.cursor.numbers.clear();
            let parse = |word: &str| fast_float2::parse(word).unwrap_or(f64::NAN);
            let dimension = match element.name.as_str() {
                "pos" | "posList" => {
                    xml.read_numbers(&mut self.cursor.numbers)?;
                    let single = (element.name == "pos" && self.cursor.numbers.len() == 2).then_some(2);
                    let closes = |size: usize| {
                        self.cursor.numbers.len().is_multiple_of(size)
                            && self.cursor.numbers.chunks(size).next()
                                == self.cursor.numbers.chunks(size).next_back()
                    };
                    let likely = if closes(2) && !closes(3) { 2 } else { 3 };
                    single.or_else(|| declared_dimension(element)).or(self.cursor.dimension).unwrap_or(likely)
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
                    self.cursor.numbers.extend(words.map(|word| parse(&word.replace(decimal, "."))));
                    let first = text.split(is_break).next().unwrap_or_default();
                    if first.split(within).filter(|word| !word.is_empty()).count() == 2 { 2 } else { 3 }
                }
                "coord" => {
                    xml.children(|xml, _| xml.text().map(|text| self.cursor.numbers.push(parse(&text))))?;
                    self.cursor.numbers.len().clamp(2, 3)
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
                    if self.cursor.is_in_hole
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
        let (start, ring_start) = (self.rings.items.len(), self.cursor.ring_start);
        self.cursor.ring_start = start;
        self.read_coordinates(xml)?;
        self.cursor.ring_start = ring_start;
        let given: Option<Vec<DVec3>> = self.rings.items[start..]
            .iter()
            .map(|&corner| self.points.get(corner as usize).copied())
            .collect();
        if let Some(given) = given.filter(|_| ["Arc", "ArcString", "Circle"].contains(&element.name.as_str()))
        {
            self.rings.items.truncate(start);
            arcs::along(&given, element.name == "Circle")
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
        let all = std::mem::take(&mut self.cursor.numbers);
        for numbers in all.chunks(dimension) {
            let point = DVec3::from(std::array::from_fn(|axis| numbers.get(axis).copied().unwrap_or(0.0)));
            if numbers.len() < dimension || !is_usable(point) {
                self.rings.items.push(NONE);
                self.damaged.push(xml.line());
                break;
            }
            self.add_corner(point);
        }
        self.cursor.numbers = all;
    }

    fn add_corner(&mut self, point: DVec3) {
        self.rings.items.push(*self.cursor.recent.entry(point.to_array().map(f64::to_bits)).or_insert_with(
            || {
                let number = self.points.len() as u32;
                self.points.push(point);
                if let Some(name) = self.cursor.other_system.as_ref().filter(|_| !self.cursor.is_in_template)
                {
                    self.foreign.entry(name.clone()).or_default().push(number);
                }
                number
            },
        ));
    }
}

fn declared_dimension(element: &Element) -> Option<usize> {
    element.attribute("srsDimension")?.trim().parse().ok().filter(|dimension| (2..=3).contains(dimension))
}
