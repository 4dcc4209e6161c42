//! The members `material` and `texture` of a geometry, from the appearances that aim at its polygons.

use super::appearance::{Appearances, Look, RingPoints};
use super::gather::Leaf;
use super::graph::{Graph, Node};
use crate::base::groups::Lists;
use crate::base::text::{json_text, quoted};
use crate::city::GeometryKind;

#[derive(Default)]
pub(super) struct Dresser {
    appearances: Appearances,
    /// For each node, the positions of its uses; no lists at all if nothing is used.
    uses: Lists<u32>,
    texture_points: Vec<[f64; 2]>,
    /// The textured polygons with a ring that has no fitting points, by the ring that they name first.
    pub misfits: Vec<String>,
}

/// Writes the items with commas between them, and in brackets unless `is_bare`.
fn write_list<T>(
    out: &mut String,
    is_bare: bool,
    items: impl IntoIterator<Item = T>,
    mut write: impl FnMut(&mut String, T),
) {
    out.extend((!is_bare).then_some('['));
    for (position, item) in items.into_iter().enumerate() {
        out.extend((position > 0).then_some(','));
        write(out, item);
    }
    out.extend((!is_bare).then_some(']'));
}

fn write_number(out: &mut String, number: usize) {
    out.push_str(itoa::Buffer::new().format(number));
}

impl Dresser {
    /// `dressed` has each polygon, of so many `nodes`, with the position of each of its uses.
    pub fn new(appearances: Appearances, nodes: usize, dressed: &[(u32, u32)]) -> Self {
        let pairs = dressed.iter().map(|&(node, own)| (node as usize, own));
        Self {
            appearances,
            uses: Lists::by_key(if dressed.is_empty() { 0 } else { nodes }, pairs),
            ..Self::default()
        }
    }

    /// The JSON of both members; each is empty if the geometry has none.
    pub fn dress(&mut self, graph: &Graph, kind: GeometryKind, solids: &[Vec<Vec<Leaf>>]) -> [String; 2] {
        let mut members = [String::new(), String::new()];
        if !kind.has_polygons() || self.uses.items.is_empty() {
            return members;
        }
        let leaves = solids.iter().flatten().flatten();
        let uses = leaves
            .flat_map(|leaf| &self.uses[leaf.0 as usize])
            .map(|&own| &self.appearances.uses[own as usize]);
        let mut wanted = Vec::from_iter(uses.map(|own| (matches!(own.look, Look::Texture(..)), own.theme)));
        wanted.sort_unstable();
        wanted.dedup();
        for (is_texture, theme) in wanted {
            let out = &mut members[usize::from(is_texture)];
            out.extend([
                if out.is_empty() { "{" } else { "," },
                &quoted(&self.appearances.themes[theme]),
                ":{\"values\":",
            ]);
            // A kind without solids or shells has one of each here, which gets no brackets.
            write_list(out, kind.depth() < 5, solids, |out, shells| {
                write_list(out, kind.depth() < 4, shells, |out, shell| {
                    write_list(out, false, shell, |out, &leaf| {
                        self.write_value(out, graph, leaf, theme, is_texture)
                    });
                });
            });
            out.push('}');
        }
        members.map(|themes| if themes.is_empty() { themes } else { themes + "}" })
    }

    fn write_value(
        &mut self,
        out: &mut String,
        graph: &Graph,
        (node, is_reversed): Leaf,
        theme: usize,
        is_texture: bool,
    ) {
        let Node::Polygon(rings, _) = graph.nodes[node as usize] else { return out.push_str("null") };
        let uses = self.uses[node as usize].iter().map(|&own| &self.appearances.uses[own as usize]);
        let mut looks = uses.filter(|own| own.theme == theme).map(|own| &own.look);
        if !is_texture {
            return match looks.find(|look| matches!(look, Look::Material(_))) {
                Some(&Look::Material(material)) => write_number(out, material),
                _ => out.push_str("null"),
            };
        }
        let texture = looks.find(|look| matches!(look, Look::Texture(..)));
        write_list(out, false, rings.range(), |out, ring| {
            let Some(Look::Texture(texture, given)) = texture else { return out.push_str("[null]") };
            let Some(points) = points_of(graph, ring, rings.range(), given) else {
                self.misfits.extend(given.first().map(|first| first.0.clone()));
                return out.push_str("[null]");
            };
            let first = self.texture_points.len();
            self.texture_points.extend(points);
            if is_reversed {
                self.texture_points[first..].reverse();
            }
            write_list(
                out,
                false,
                std::iter::once(*texture).chain(first..self.texture_points.len()),
                write_number,
            );
        });
    }

    /// The JSON of the city's `appearance`, or nothing.
    pub fn to_json(&self) -> String {
        let Appearances { materials, textures, uses, .. } = &self.appearances;
        if uses.is_empty() {
            return String::new();
        }
        let mut out = String::from("{\"materials\":");
        write_list(&mut out, false, (1..).zip(materials), |out, (number, (json, has_name))| {
            if *has_name {
                return out.push_str(json);
            }
            out.extend([
                &json[..json.len() - 1],
                if json == "{}" { "" } else { "," },
                "\"name\":\"material-",
            ]);
            write_number(out, number);
            out.push_str("\"}");
        });
        out.extend([
            ",\"textures\":[",
            &textures.join(","),
            "],\"vertices-texture\":",
            &json_text(&self.texture_points),
            "}",
        ]);
        out
    }
}

/// Only holes have their ids kept, so the outer ring takes the points that are no hole's. Real files
/// list a ring twice.
fn points_of<'a>(
    graph: &Graph,
    ring: usize,
    rings: std::ops::Range<usize>,
    given: &'a [RingPoints],
) -> Option<&'a [[f64; 2]]> {
    let is_of = |entry: &RingPoints, hole: usize| graph.hole_ids.get(&hole) == Some(&entry.0);
    let is_outer = |entry: &RingPoints| !rings.clone().any(|hole| is_of(entry, hole));
    let mut own =
        given.iter().filter(|entry| if ring == rings.start { is_outer(entry) } else { is_of(entry, ring) });
    let (points, corners) =
        (&own.next().filter(|first| own.all(|again| again.0 == first.0))?.1, graph.rings[ring].len());
    (corners..=corners + 1).contains(&points.len()).then(|| &points[..corners])
}
