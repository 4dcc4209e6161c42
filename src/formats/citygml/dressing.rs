//! The members `material` and `texture` of a geometry, from the appearances that aim at its polygons.

use super::appearance::{Appearances, Look, RingPoints};
use super::gather::Leaf;
use super::graph::{Graph, Node};
use crate::city::GeometryKind;
use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

#[derive(Default)]
pub(super) struct Dresser {
    appearances: Appearances,
    /// For each polygon, the positions of its uses.
    uses: FxHashMap<u32, Vec<usize>>,
    texture_points: Vec<[f64; 2]>,
    /// The textured polygons with a ring that has no fitting points, by the ring that they name first.
    pub misfits: Vec<String>,
}

impl Dresser {
    /// `polygons` has those of each use.
    pub fn new(appearances: Appearances, polygons: Vec<Vec<u32>>) -> Self {
        let mut uses: FxHashMap<u32, Vec<usize>> = FxHashMap::default();
        for (position, polygons) in polygons.into_iter().enumerate() {
            polygons.into_iter().for_each(|polygon| uses.entry(polygon).or_default().push(position));
        }
        Self { appearances, uses, ..Self::default() }
    }

    /// The JSON of both members; each is empty if the geometry has none.
    pub fn dress(&mut self, graph: &Graph, kind: GeometryKind, solids: &[Vec<Vec<Leaf>>]) -> [String; 2] {
        let leaves =
            solids.iter().flatten().flatten().filter(|_| kind.has_polygons() && !self.uses.is_empty());
        let uses =
            leaves.flat_map(|leaf| self.uses.get(&leaf.0)).flatten().map(|&own| &self.appearances.uses[own]);
        let wanted: std::collections::BTreeSet<(bool, usize)> =
            uses.map(|own| (matches!(own.look, Look::Texture(..)), own.theme)).collect();
        let mut members = [Map::new(), Map::new()];
        for (is_texture, theme) in wanted {
            let mut of_shell = |shell: &Vec<Leaf>| {
                Value::from_iter(shell.iter().map(|&leaf| self.value(graph, leaf, theme, is_texture)))
            };
            let mut values = Value::from_iter(
                solids.iter().map(|shells| Value::from_iter(shells.iter().map(&mut of_shell))),
            );
            (kind.depth()..5).for_each(|_| values = values[0].take());
            members[usize::from(is_texture)]
                .insert(self.appearances.themes[theme].clone(), json!({"values": values}));
        }
        members.map(|themes| if themes.is_empty() { String::new() } else { Value::from(themes).to_string() })
    }

    fn value(&mut self, graph: &Graph, (node, is_reversed): Leaf, theme: usize, is_texture: bool) -> Value {
        let Node::Polygon(rings, _) = graph.nodes[node as usize] else { return Value::Null };
        let uses = self.uses.get(&node).into_iter().flatten().map(|&own| &self.appearances.uses[own]);
        let mut looks = uses.filter(|own| own.theme == theme).map(|own| &own.look);
        if !is_texture {
            return looks
                .find_map(|look| if let Look::Material(material) = look { Some(*material) } else { None })
                .into();
        }
        let texture = looks.find_map(|look| {
            if let Look::Texture(texture, given) = look { Some((*texture, given)) } else { None }
        });
        let of_ring = |ring: usize| {
            let (texture, given) = texture?;
            let fitting = points_of(graph, ring, rings.range(), given);
            self.misfits.extend(given.first().filter(|_| fitting.is_none()).map(|first| first.0.clone()));
            let mut points = fitting?.to_vec();
            if is_reversed {
                points.reverse();
            }
            let first = self.texture_points.len();
            self.texture_points.extend(points);
            Some(Value::from_iter(std::iter::once(texture).chain(first..self.texture_points.len())))
        };
        rings.range().map(of_ring).map(|mapping| mapping.unwrap_or_else(|| json!([null]))).collect()
    }

    /// The JSON of the city's `appearance`, or nothing.
    pub fn into_json(self) -> String {
        let Appearances { mut materials, textures, uses, .. } = self.appearances;
        for (number, material) in (1..).zip(&mut materials).filter(|own| own.1["name"].is_null()) {
            material["name"] = format!("material-{number}").into();
        }
        let appearance =
            json!({"materials": materials, "textures": textures, "vertices-texture": self.texture_points});
        if uses.is_empty() { String::new() } else { appearance.to_string() }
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
