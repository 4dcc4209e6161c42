//! Materials and textures with the geometries that they are for, in the terms of CityJSON.

use super::graph::Graph;
use crate::base::error::Result;
use crate::base::text::json_text;
use crate::formats::xml::{Element, Xml};
use serde_json::{Map, Value, json};

#[derive(Default)]
pub(super) struct Appearances {
    pub themes: Vec<String>,
    /// The JSON of each, and whether it has a name.
    pub materials: Vec<(String, bool)>,
    /// The JSON of each.
    pub textures: Vec<String>,
    pub uses: Vec<Use>,
    /// Something is for the back of faces, or is placed otherwise than by texture coordinates.
    pub has_unread: bool,
}

/// A material or a texture on one target.
pub(super) struct Use {
    pub theme: usize,
    /// The link to the target, in the graph.
    pub node: u32,
    pub look: Look,
}

pub(super) enum Look {
    Material(usize),
    Texture(usize, Vec<RingPoints>),
}

/// The id of a ring, and a texture point for each of its corners.
pub(super) type RingPoints = (String, Vec<[f64; 2]>);

/// A target's id with its rings.
type Target = (String, Vec<RingPoints>);

fn id_in(link: &str) -> String {
    link.trim().trim_start_matches('#').to_owned()
}

fn numbers(text: &str) -> Option<Vec<f64>> {
    text.split_ascii_whitespace()
        .map(|word| word.parse().ok().filter(|number: &f64| number.is_finite()))
        .collect()
}

impl Appearances {
    /// Reads the content of an `Appearance`.
    pub fn read(&mut self, xml: &mut Xml, graph: &mut Graph) -> Result<()> {
        let (first, mut name) = (self.uses.len(), String::from("default"));
        xml.children(|xml, property| match property.name.as_str() {
            "theme" => xml.text().map(|text| name = text.into()),
            "surfaceDataMember" | "surfaceData" => {
                self.has_unread |= property.attribute("href").is_some();
                xml.children(|xml, data| self.read_data(xml, data, graph))
            }
            _ => xml.skip(),
        })?;
        let theme = self.theme_named(name);
        self.uses[first..].iter_mut().for_each(|own| own.theme = theme);
        Ok(())
    }

    fn theme_named(&mut self, name: String) -> usize {
        self.themes.iter().position(|known| *known == name).unwrap_or_else(|| {
            self.themes.push(name);
            self.themes.len() - 1
        })
    }

    /// Adds those of a later piece of the file, whose nodes come after `nodes` others.
    pub fn append(&mut self, piece: Self, nodes: u32) {
        let themes: Vec<usize> = piece.themes.into_iter().map(|name| self.theme_named(name)).collect();
        for Use { theme, node, look } in piece.uses {
            let look = match look {
                Look::Material(material) => Look::Material(material + self.materials.len()),
                Look::Texture(texture, rings) => Look::Texture(texture + self.textures.len(), rings),
            };
            self.uses.push(Use { theme: themes[theme], node: node + nodes, look });
        }
        self.materials.extend(piece.materials);
        self.textures.extend(piece.textures);
        self.has_unread |= piece.has_unread;
    }

    fn read_data(&mut self, xml: &mut Xml, data: &Element, graph: &mut Graph) -> Result<()> {
        let (mut members, mut targets, mut is_front) = (Map::new(), Vec::new(), true);
        xml.children(|xml, property| match property.name.as_str() {
            "target" | "textureParameterization" => read_targets(xml, property, &mut targets),
            "isFront" => xml.text().map(|text| is_front = !["false", "0"].contains(&&*text)),
            name => xml.text().map(|text| members.extend(member(name, &text))),
        })?;
        let is_material = data.name == "X3DMaterial";
        if !is_front
            || !(is_material || (data.name == "ParameterizedTexture" && members.contains_key("image")))
        {
            self.has_unread = true;
            return Ok(());
        }
        if is_material {
            members.extend(data.attribute("id").map(|id| ("name".into(), id.into())));
        } else {
            let is_png =
                members["image"].as_str().is_some_and(|image| image.to_lowercase().ends_with(".png"));
            members.insert("type".into(), if is_png { "PNG" } else { "JPG" }.into());
        }
        for (id, rings) in targets {
            self.has_unread |= !is_material && rings.is_empty();
            let look = if is_material {
                Look::Material(self.materials.len())
            } else {
                Look::Texture(self.textures.len(), rings)
            };
            self.uses.push(Use { theme: 0, node: graph.link_to(&id), look });
        }
        let (has_name, json) = (members.contains_key("name"), json_text(&members));
        if is_material {
            self.materials.push((json, has_name))
        } else {
            self.textures.push(json)
        }
        Ok(())
    }
}

/// The member of a CityJSON material or texture that a property stands for.
fn member(name: &str, text: &str) -> Option<(String, Value)> {
    let value = match name {
        "imageURI" => return Some(("image".into(), text.into())),
        "wrapMode" | "textureType" => text.into(),
        "isSmooth" => ["true", "1"].contains(&text).into(),
        "diffuseColor" | "emissiveColor" | "specularColor" => {
            json!(numbers(text).filter(|color| color.len() == 3)?)
        }
        "ambientIntensity" | "shininess" | "transparency" => json!(numbers(text)?.first()?),
        _ => return None,
    };
    Some((name.into(), value))
}

/// Up to version 2.0 targets and rings are named in XML attributes, and from 3.0 on in elements.
fn read_targets(xml: &mut Xml, element: &Element, targets: &mut Vec<Target>) -> Result<()> {
    match (element.name.as_str(), element.attribute("uri").or_else(|| element.attribute("href"))) {
        ("target", None) => xml.text().map(|text| targets.push((id_in(&text), Vec::new()))),
        ("textureCoordinates", _) => xml.text().map(|text| {
            let points = numbers(&text).unwrap_or_default().as_chunks().0.to_vec();
            let ring = (id_in(&element.attribute("ring").unwrap_or_default()), points);
            targets.last_mut().into_iter().for_each(|target| target.1.push(ring.clone()));
        }),
        ("ring", _) => xml.text().map(|text| {
            let unnamed =
                targets.last_mut().and_then(|target| target.1.iter_mut().find(|ring| ring.0.is_empty()));
            unnamed.into_iter().for_each(|ring| ring.0 = id_in(&text));
        }),
        (name, link) => {
            targets.extend(link.filter(|_| name == "target").map(|link| (id_in(&link), Vec::new())));
            xml.children(|xml, child| read_targets(xml, child, targets))
        }
    }
}
