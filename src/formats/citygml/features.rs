//! Features with their parts, boundary surfaces and attributes.

use super::appearance::Appearances;
use super::gml::{Graph, is_geometry};
use super::vocabulary::{is_container, is_numeric, object_type, surface_type};
use crate::base::error::Result;
use crate::base::ids::NONE;
use crate::base::warnings::Warnings;
use crate::city::Lod;
use crate::formats::xml::{Element, Xml};
use glam::DMat4;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value};

/// A geometry property of a feature or of one of its surfaces.
#[derive(Clone)]
pub(super) struct Shape {
    pub node: u32,
    pub lod: Lod,
    /// In [`Reader::surfaces`], or `NONE`.
    pub surface: u32,
    /// For implicit geometry: the matrix and the node of the reference point.
    pub placing: Option<Box<(DMat4, u32)>>,
}

#[derive(Default)]
pub(super) struct Feature {
    pub id: String,
    pub kind: String,
    /// JSON, or empty.
    pub attributes: String,
    pub parent: Option<u32>,
    /// Ids of children and surfaces that are defined elsewhere.
    pub linked: Vec<String>,
    pub shapes: Vec<Shape>,
}

#[derive(Default)]
pub(super) struct Reader {
    pub graph: Graph,
    /// Each before its parts.
    pub features: Vec<Feature>,
    /// The type and the JSON of each semantic surface.
    pub surfaces: Vec<(String, String)>,
    pub surface_ids: FxHashMap<String, u32>,
    /// The implicit geometries that have an id.
    pub implicit: FxHashMap<String, Shape>,
    pub appearances: Appearances,
    /// The feature being read is of an extension, whose own properties then count.
    is_in_extension: bool,
    pub warnings: Warnings,
}

/// Where the content being read belongs.
#[derive(Clone, Copy)]
struct Owner {
    feature: Option<u32>,
    surface: u32,
}

type Attributes = Map<String, Value>;

impl Reader {
    pub fn read_model(&mut self, xml: &mut Xml) -> Result<()> {
        xml.children(|xml, property| {
            xml.children(|xml, child| match child.name.as_str() {
                "Envelope" => {
                    self.graph.note_reference_system(child);
                    xml.skip()
                }
                "Appearance" => self.appearances.read(xml, &mut self.graph),
                _ if property.name.to_lowercase().contains("member") => self.read_member(xml, child),
                _ => xml.skip(),
            })
        })
    }

    /// Reads a feature at the top of the model.
    pub fn read_member(&mut self, xml: &mut Xml, element: &Element) -> Result<()> {
        self.graph.start_member();
        let nobody = Owner { feature: None, surface: NONE };
        let is_piece_of_road = is_container(&element.name) && element.name != "ReliefFeature";
        if is_piece_of_road || surface_type(&element.name).is_some() {
            let kind = if is_piece_of_road { "Road" } else { "GenericCityObject" };
            let feature = Some(self.add_feature(element, kind, nobody));
            return self.read_part(xml, element, Owner { feature, ..nobody }).map(drop);
        }
        if !self.read_part(xml, element, nobody)? {
            self.warnings.general(
                "a feature of an unknown type is read as a generic object",
                format_args!("<{}> at line {}", element.name, xml.line()),
            );
            self.is_in_extension = true;
            self.read_feature(xml, element, "GenericCityObject", nobody)?;
            self.is_in_extension = false;
        }
        Ok(())
    }

    fn read_feature(&mut self, xml: &mut Xml, element: &Element, kind: &str, owner: Owner) -> Result<()> {
        let feature = self.add_feature(element, kind, owner);
        let attributes =
            self.read_content(xml, Owner { feature: Some(feature), surface: NONE }, Attributes::new())?;
        self.features[feature as usize].attributes =
            if attributes.is_empty() { String::new() } else { Value::from(attributes).to_string() };
        Ok(())
    }

    fn add_feature(&mut self, element: &Element, kind: &str, owner: Owner) -> u32 {
        let id = element
            .attribute("id")
            .map_or_else(|| format!("{}-{}", element.name, self.features.len() + 1), Into::into);
        self.features.push(Feature { id, kind: kind.into(), parent: owner.feature, ..Feature::default() });
        self.features.len() as u32 - 1
    }

    /// Reads `element` if it is a feature, a surface or a container of them.
    fn read_part(&mut self, xml: &mut Xml, element: &Element, owner: Owner) -> Result<bool> {
        if let Some(kind) = object_type(&element.name).filter(|_| element.standard) {
            self.read_feature(xml, element, kind, owner)?;
        } else if ["RasterRelief", "PointCloud"].contains(&element.name.as_str()) {
            self.graph.skip_unread(xml, element)?;
        } else if let Some(kind) = surface_type(&element.name) {
            let surface = self.surfaces.len();
            self.surfaces.push((kind.into(), String::new()));
            self.surface_ids.extend(element.attribute("id").map(|id| (id.into(), surface as u32)));
            let id = element.attribute("id").map(|id| ("id".to_owned(), id.into()));
            let nested =
                self.read_content(xml, Owner { surface: surface as u32, ..owner }, id.into_iter().collect())?;
            let mut attributes = Attributes::new();
            nested.into_iter().for_each(|(name, value)| insert_flat(&mut attributes, name, value));
            if let Some(own) = attributes.shift_remove("type") {
                attributes.insert("type_".into(), own);
            }
            attributes.shift_insert(0, "type".into(), kind.into());
            self.surfaces[surface].1 = Value::from(attributes).to_string();
        } else if is_container(&element.name) {
            self.read_content(xml, owner, Attributes::new())?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Reads the properties of a feature or surface, and returns those that are attributes.
    fn read_content(
        &mut self,
        xml: &mut Xml,
        owner: Owner,
        mut attributes: Attributes,
    ) -> Result<Attributes> {
        let mut own_lod = Lod::Missing;
        xml.children(|xml, property| {
            let name = property.name.as_str();
            let level = name.strip_prefix("lod").and_then(|rest| rest.get(..1)?.parse().ok());
            match name {
                _ if name.contains("TerrainIntersection") => xml.skip(),
                _ if (!property.standard && !self.is_in_extension) || name.starts_with("adeOf") => {
                    self.graph.skip_noting(xml)
                }
                _ if is_geometry(name) => self.read_bare_geometry(xml, property, owner),
                "appearance" | "appearanceMember" => {
                    xml.children(|xml, _| self.appearances.read(xml, &mut self.graph))
                }
                "lod" => xml.text().map(|text| own_lod = Lod::parse(&text)),
                "extent" | "relatedTo" | "generalizesTo" | "parent" => xml.skip(),
                "tin" | "reliefPoints" | "breaklines" | "ridgeOrValleyLines" | "geometry" => {
                    self.read_shapes(xml, property, own_lod, owner)
                }
                _ if level.is_some() => {
                    self.read_shapes(xml, property, Lod::Level(level.unwrap_or(0), None), owner)
                }
                _ if name.ends_with("Attribute") && name != "genericAttribute" => {
                    read_generic(xml, property, &mut attributes)
                }
                "genericAttributeSet" => read_generic(xml, property, &mut attributes),
                _ => self.read_other(xml, property, owner, &mut attributes),
            }
        })?;
        Ok(attributes)
    }

    /// A property that holds parts, or else an attribute.
    fn read_other(
        &mut self,
        xml: &mut Xml,
        property: &Element,
        owner: Owner,
        attributes: &mut Attributes,
    ) -> Result<()> {
        let mut has_children = false;
        xml.children(|xml, child| {
            has_children = true;
            match child.name.as_str() {
                _ if !child.standard => self.graph.skip_noting(xml),
                name if is_geometry(name) => self.read_bare_geometry(xml, child, owner),
                "Envelope" => {
                    self.graph.note_reference_system(child);
                    xml.skip()
                }
                _ if property.name == "genericAttribute" => read_generic(xml, child, attributes),
                _ if self.read_part(xml, child, owner)? => Ok(()),
                // An object inside a property, such as an address, stands for the property.
                name if name.starts_with(char::is_uppercase) => {
                    read_tree(xml).map(|value| insert(attributes, &property.name, value))
                }
                _ => read_tree(xml).map(|value| {
                    if let Value::Object(members) =
                        attributes.entry(&property.name).or_insert_with(|| Map::new().into())
                    {
                        insert(members, &child.name, value);
                    }
                }),
            }
        })?;
        if let (Some(target), Some(feature)) = (property.attribute("href"), owner.feature) {
            let name = property.name.to_lowercase();
            let names_a_part = [
                "bound",
                "member",
                "part",
                "opening",
                "filling",
                "installation",
                "room",
                "unit",
                "subdivision",
                "furniture",
                "element",
                "area",
            ];
            if !has_children && names_a_part.iter().any(|word| name.contains(word)) {
                self.features[feature as usize].linked.push(target.trim_start_matches('#').into());
            }
        } else if !has_children {
            insert(attributes, &property.name, scalar(&xml.last_text(), is_numeric(&property.name)));
        }
        Ok(())
    }

    /// Reads a geometry that has no property to give it a LoD.
    fn read_bare_geometry(&mut self, xml: &mut Xml, element: &Element, owner: Owner) -> Result<()> {
        let Some(feature) = owner.feature else { return self.graph.skip_unread(xml, element) };
        let shape = Shape {
            node: self.graph.read(xml, element)?,
            lod: Lod::Missing,
            surface: owner.surface,
            placing: None,
        };
        self.features[feature as usize].shapes.push(shape);
        Ok(())
    }

    fn read_shapes(&mut self, xml: &mut Xml, property: &Element, lod: Lod, owner: Owner) -> Result<()> {
        let mut shapes = Vec::new();
        xml.children(|xml, child| match child.name.as_str() {
            "ImplicitGeometry" => self.read_implicit(xml, owner).map(|shape| {
                if let Some((id, (node, placing))) = child.attribute("id").zip(shape.clone()) {
                    self.implicit.insert(id.into(), Shape { node, lod, surface: NONE, placing });
                }
                shapes.extend(shape);
            }),
            name if is_geometry(name) => self.graph.read(xml, child).map(|node| shapes.push((node, None))),
            _ => self.graph.skip_unread(xml, child),
        })?;
        if shapes.is_empty() {
            shapes.extend(self.graph.link(property).map(|node| (node, None)));
        }
        if let Some(feature) = owner.feature {
            let shapes = shapes.into_iter().map(|(node, placing)| Shape {
                node,
                lod,
                surface: owner.surface,
                placing,
            });
            self.features[feature as usize].shapes.extend(shapes);
        }
        Ok(())
    }

    #[expect(clippy::type_complexity, reason = "the two fields of a `Shape` that differ")]
    fn read_implicit(
        &mut self,
        xml: &mut Xml,
        owner: Owner,
    ) -> Result<Option<(u32, Option<Box<(DMat4, u32)>>)>> {
        let (mut template, mut anchor, mut matrix) = (Vec::new(), Vec::new(), Some(DMat4::IDENTITY));
        xml.children(|xml, property| match property.name.as_str() {
            "relativeGMLGeometry" | "relativeGeometry" => {
                // A template's own reference system is not the model's.
                self.graph.is_in_template = true;
                self.graph
                    .read_property(xml, property, &mut template)
                    .map(|()| self.graph.is_in_template = false)
            }
            "appearance" => xml.children(|xml, _| self.appearances.read(xml, &mut self.graph)),
            "referencePoint" => self.graph.read_property(xml, property, &mut anchor),
            "transformationMatrix" => xml.text().map(|text| {
                let rows: Option<Vec<f64>> =
                    text.split_ascii_whitespace().map(|word| word.parse().ok()).collect();
                matrix = rows
                    .filter(|rows| rows.len() == 16)
                    .map(|rows| DMat4::from_cols_slice(&rows).transpose());
            }),
            _ => xml.skip(),
        })?;
        if let (Some(&template), Some(&anchor), Some(matrix)) = (template.first(), anchor.first(), matrix) {
            return Ok(Some((template, Some(Box::new((matrix, anchor))))));
        }
        let id = owner.feature.map_or("", |feature| &self.features[feature as usize].id);
        let cause = "an implicit geometry is in another file, or lacks its point or matrix; it is skipped";
        self.warnings.object(id, cause, format_args!("line {}", xml.line()));
        Ok(None)
    }
}

fn scalar(text: &str, numeric: bool) -> Value {
    let number = text
        .parse::<i64>()
        .map(Value::from)
        .ok()
        .or_else(|| text.parse().ok().filter(|n: &f64| n.is_finite()).map(Value::from));
    number.filter(|_| numeric).unwrap_or_else(|| text.into())
}

/// A name that comes again makes a list.
fn insert(attributes: &mut Attributes, name: &str, value: Value) {
    match attributes.get_mut(name) {
        None => drop(attributes.insert(name.into(), value)),
        Some(Value::Array(list)) => list.push(value),
        Some(first) => *first = vec![first.take(), value].into(),
    }
}

/// A semantic surface of CityJSON may hold no object, so the members of one get names such as `set.member`.
fn insert_flat(attributes: &mut Attributes, name: String, value: Value) {
    let inner: Vec<(String, Value)> = match value {
        Value::Object(members) => members.into_iter().collect(),
        Value::Array(list) if list.iter().any(Value::is_object) => {
            (1..).map(|n: u32| n.to_string()).zip(list).collect()
        }
        plain => return drop(attributes.insert(name, plain)),
    };
    inner.into_iter().for_each(|(member, value)| insert_flat(attributes, format!("{name}.{member}"), value));
}

/// Any element as nested members, or as its text.
fn read_tree(xml: &mut Xml) -> Result<Value> {
    let mut members = Attributes::new();
    xml.children(|xml, child| read_tree(xml).map(|value| insert(&mut members, &child.name, value)))?;
    Ok(if members.is_empty() { xml.last_text().into() } else { members.into() })
}

/// A generic attribute or a set of them, named by an XML attribute up to 2.0 and by a child in 3.0.
fn read_generic(xml: &mut Xml, element: &Element, attributes: &mut Attributes) -> Result<()> {
    let kind = element.name.to_ascii_lowercase();
    let numeric = ["int", "double", "measure"].iter().any(|start| kind.starts_with(start));
    let (mut name, mut value, mut set) =
        (element.attribute("name").unwrap_or_default().into_owned(), None, Attributes::new());
    xml.children(|xml, child| match child.name.as_str() {
        "name" => xml.text().map(|text| name = text.into()),
        "value" => xml.text().map(|text| value = Some(scalar(&text, numeric))),
        "genericAttribute" => xml.children(|xml, inner| read_generic(xml, inner, &mut set)),
        name if name.contains("Attribute") => read_generic(xml, child, &mut set),
        _ => xml.skip(),
    })?;
    insert(attributes, &name, value.unwrap_or_else(|| set.into()));
    Ok(())
}
