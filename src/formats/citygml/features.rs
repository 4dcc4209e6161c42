//! Features with their parts, boundary surfaces and attributes.

use super::appearance::Appearances;
use super::attributes::{Attributes, insert, read_generic, read_tree, scalar, surface_json};
use super::gml::is_geometry;
use super::graph::{Graph, Texts};
use super::vocabulary::{is_container, is_numeric, object_type, surface_type};
use crate::base::error::Result;
use crate::base::ids::NONE;
use crate::base::text::json_text;
use crate::base::warnings::Warnings;
use crate::city::Lod;
use crate::formats::xml::{Collector, Element, Xml};
use crate::geometry::epsg::same_system;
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
    /// It has no id; `id` is what one is made from.
    pub is_unnamed: bool,
    pub kind: String,
    /// JSON, or empty.
    pub attributes: String,
    pub parent: Option<u32>,
    /// Ids of children and surfaces that are defined elsewhere.
    pub linked: Vec<String>,
    pub shapes: Vec<Shape>,
}

/// The semantic surfaces.
#[derive(Default)]
pub(super) struct Surfaces {
    pub kinds: Texts,
    /// Empty for a surface without one.
    pub ids: Texts,
    /// A surface ends after those inside it, so its JSON is at `json_of` its position.
    jsons: Texts,
    json_of: Vec<u32>,
}

impl Surfaces {
    pub fn json(&self, surface: u32) -> &str {
        self.jsons.get(self.json_of[surface as usize])
    }

    fn append(&mut self, piece: &Self) {
        self.json_of.extend(piece.json_of.iter().map(|json| json + self.jsons.len()));
        self.kinds.append(&piece.kinds);
        self.ids.append(&piece.ids);
        self.jsons.append(&piece.jsons);
    }
}

#[derive(Default)]
pub(super) struct Reader {
    pub graph: Graph,
    /// Each before its parts.
    pub features: Vec<Feature>,
    pub surfaces: Surfaces,
    /// The implicit geometries that have an id.
    pub implicit: FxHashMap<String, Shape>,
    /// The feature and the line of each implicit geometry that is skipped.
    pub lost_implicit: Vec<(Option<u32>, usize)>,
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

/// Reads the properties of the model.
impl Collector for Reader {
    const NAME_ENDS: &'static [u8] = b"cityObjectMember";

    fn read_child(&mut self, xml: &mut Xml, property: &Element) -> Result<()> {
        let holds_features = ["Member", "member"].iter().any(|word| property.name.contains(word));
        xml.children(|xml, child| match child.name.as_str() {
            "Envelope" => {
                self.graph.note_reference_system(child);
                xml.skip()
            }
            "Appearance" => self.appearances.read(xml, &mut self.graph),
            _ if holds_features => self.read_member(xml, child),
            _ => xml.skip(),
        })
    }

    fn for_piece(&self) -> Self {
        let mut piece = Self::default();
        piece.graph.reference_system.clone_from(&self.graph.reference_system);
        piece
    }

    fn append(&mut self, mut piece: Self) -> bool {
        // The first system that is named is the model's, and the piece may have taken a later one for it.
        let systems = self.graph.reference_system.as_ref().zip(piece.graph.reference_system.as_ref());
        if systems.is_some_and(|(first, own)| !same_system(first, own)) {
            return false;
        }
        let (nodes, features) = (self.graph.nodes.len() as u32, self.features.len() as u32);
        let shapes = piece.features.iter_mut().flat_map(|feature| &mut feature.shapes);
        for shape in shapes.chain(piece.implicit.values_mut()) {
            shape.node += nodes;
            shape.surface = shape.surface.saturating_add(self.surfaces.kinds.len());
            shape.placing.iter_mut().for_each(|placing| placing.1 += nodes);
        }
        let shifted = |feature: Option<u32>| feature.map(|feature| feature + features);
        self.features
            .extend(piece.features.into_iter().map(|own| Feature { parent: shifted(own.parent), ..own }));
        self.lost_implicit.extend(piece.lost_implicit.iter().map(|&(own, line)| (shifted(own), line)));
        self.graph.append(piece.graph);
        self.surfaces.append(&piece.surfaces);
        self.implicit.extend(piece.implicit);
        self.appearances.append(piece.appearances, nodes);
        self.warnings.append(piece.warnings);
        true
    }
}

impl Reader {
    /// Reads a feature at the top of the model.
    pub fn read_member(&mut self, xml: &mut Xml, element: &Element) -> Result<()> {
        let start = self.graph.start_member();
        self.read_any_feature(xml, element)?;
        // An id that is given more than once means the geometry in the link's own feature.
        self.graph.resolve_links_from(start);
        Ok(())
    }

    fn read_any_feature(&mut self, xml: &mut Xml, element: &Element) -> Result<()> {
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
        let attributes = self.read_content(xml, Owner { feature: Some(feature), surface: NONE })?;
        self.features[feature as usize].attributes =
            if attributes.is_empty() { String::new() } else { json_text(&attributes) };
        Ok(())
    }

    fn add_feature(&mut self, element: &Element, kind: &str, owner: Owner) -> u32 {
        let id = element.attribute("id");
        self.features.push(Feature {
            is_unnamed: id.is_none(),
            id: id.map_or_else(|| element.name.clone(), Into::into),
            kind: kind.into(),
            parent: owner.feature,
            ..Feature::default()
        });
        self.features.len() as u32 - 1
    }

    /// Reads `element` if it is a feature, a surface or a container of them.
    fn read_part(&mut self, xml: &mut Xml, element: &Element, owner: Owner) -> Result<bool> {
        if let Some(kind) = object_type(&element.name).filter(|_| element.standard) {
            self.read_feature(xml, element, kind, owner)?;
        } else if ["RasterRelief", "PointCloud"].contains(&element.name.as_str()) {
            self.graph.skip_unread(xml, element)?;
        } else if let Some(kind) = surface_type(&element.name) {
            let (surface, id) = (self.surfaces.kinds.push(kind), element.attribute("id"));
            self.surfaces.ids.push(id.as_deref().unwrap_or_default());
            self.surfaces.json_of.push(NONE);
            let properties = self.read_content(xml, Owner { surface, ..owner })?;
            let json = surface_json(kind, id.as_deref(), properties);
            self.surfaces.json_of[surface as usize] = self.surfaces.jsons.push(&json);
        } else if is_container(&element.name) {
            self.read_content(xml, owner)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Reads the properties of a feature or surface, and returns those that are attributes.
    fn read_content(&mut self, xml: &mut Xml, owner: Owner) -> Result<Attributes> {
        let (mut attributes, mut own_lod) = (Attributes::new(), Lod::Missing);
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
                self.graph.cursor.is_in_template = true;
                self.graph
                    .read_property(xml, property, &mut template)
                    .map(|()| self.graph.cursor.is_in_template = false)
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
        self.lost_implicit.push((owner.feature, xml.line()));
        Ok(None)
    }
}
