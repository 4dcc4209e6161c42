//! IndoorGML: each cell is a room with its solid. The graph of states follows from the shared faces.

use super::features::{Feature, Reader, Shape};
use super::gml::is_geometry;
use crate::base::error::Result;
use crate::base::ids::NONE;
use crate::city::Lod;
use crate::formats::xml::{Element, Xml};
use serde_json::{Map, Value};

impl Reader {
    /// Finds the cells at any depth below the current element.
    pub(super) fn read_indoor(&mut self, xml: &mut Xml, parent: &Element) -> Result<()> {
        xml.children(|xml, element| match element.name.as_str() {
            _ if parent.name == "cellSpaceMember" => self.read_cell(xml, element),
            "Envelope" => {
                self.graph.note_reference_system(element);
                xml.skip()
            }
            name if is_geometry(name) => {
                self.warnings.general(
                    "of IndoorGML only the cells are read, not their boundaries or the graph",
                    format_args!("line {}", xml.line()),
                );
                xml.skip()
            }
            _ => self.read_indoor(xml, element),
        })
    }

    fn read_cell(&mut self, xml: &mut Xml, element: &Element) -> Result<()> {
        let start = self.graph.start_member();
        let (mut nodes, mut attributes) =
            (Vec::new(), Map::from_iter([("cellType".into(), element.name.clone().into())]));
        xml.children(|xml, property| match property.name.as_str() {
            "Geometry3D" | "Geometry2D" => self.graph.read_property(xml, property, &mut nodes),
            name if name.eq_ignore_ascii_case("cellSpaceGeometry") => {
                xml.children(|xml, inner| self.graph.read_property(xml, inner, &mut nodes))
            }
            "name" | "description" | "class" | "function" | "usage" => {
                xml.text().map(|text| drop(attributes.insert(property.name.clone(), text.into())))
            }
            _ => self.graph.skip_noting(xml),
        })?;
        self.graph.resolve_links_from(start);
        let shape = |node: u32| Shape { node, lod: Lod::Missing, surface: NONE, placing: None };
        self.features.push(Feature {
            id: element
                .attribute("id")
                .map_or_else(|| format!("cell-{}", self.features.len() + 1), Into::into),
            // CityJSON allows a room only inside a building, which IndoorGML does not name.
            kind: "GenericCityObject".into(),
            attributes: Value::from(attributes).to_string(),
            shapes: nodes.into_iter().map(shape).collect(),
            ..Feature::default()
        });
        Ok(())
    }
}
