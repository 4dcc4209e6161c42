//! From features and their graph of geometries to a city.

use super::dressing::Dresser;
use super::features::{Feature, Reader, Shape};
use super::gml::{Graph, Group, Node};
use crate::base::ids::{NONE, ObjectId, present};
use crate::base::warnings::Warnings;
use crate::city::{City, Geometry, GeometryKind, Instance, Lod, SourceFile, Surface};
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;

/// How deep links and groups may nest; a circle of links ends here.
const DEPTH_LIMIT: usize = 64;
/// How many times over links may repeat the file's geometry.
const REPEAT_LIMIT: usize = 50;

const LOST_LINK: &str = "an XLink leads nowhere, in a circle or to another file; it is skipped";

/// A polygon, line or point node, and whether it is turned over.
pub(super) type Leaf = (u32, bool);

/// The leaves under a node, by what they become.
#[derive(Default)]
struct Gathered {
    /// The shells of each solid.
    solids: Vec<Vec<Vec<Leaf>>>,
    leaves: Vec<Leaf>,
    composite: bool,
}

impl Gathered {
    fn in_solids(&self) -> impl Iterator<Item = Leaf> {
        self.solids.iter().flatten().flatten().copied()
    }

    fn all(&self) -> impl Iterator<Item = Leaf> {
        self.in_solids().chain(self.leaves.iter().copied())
    }
}

struct Assembly {
    city: City,
    graph: Graph,
    surfaces: Vec<(String, String)>,
    /// The city's index of each point of the graph.
    numbers: Vec<u32>,
    /// The surfaces that the feature being added gives its polygons; one may be a floor here and a ceiling elsewhere.
    own_labels: FxHashMap<Leaf, u32>,
    budget: usize,
    id: String,
    templates: Vec<Option<Geometry>>,
    /// By node and surface; one for each kind of geometry in it.
    template_of: FxHashMap<(u32, u32), std::ops::Range<u32>>,
    instances: Vec<Instance>,
    dresser: Dresser,
}

pub(super) fn assemble(reader: Reader, path: &Path) -> Result<City, String> {
    let Reader {
        mut graph, mut features, surfaces, surface_ids, implicit, appearances, mut warnings, ..
    } = reader;
    graph.unify_systems(&mut warnings);
    for (name, line) in &graph.unread {
        warnings.general(
            "a geometry is of a kind or an extension that is not read; it is skipped",
            format_args!("<{name}> at line {line}"),
        );
    }
    for shape in features.iter_mut().flat_map(|feature| &mut feature.shapes) {
        if let Node::Link(id) = &graph.nodes[shape.node as usize]
            && let Some(linked) = implicit.get(&**id)
        {
            (shape.node, shape.placing) = (linked.node, linked.placing.clone());
        }
    }
    adopt_linked_surfaces(&mut features, &surface_ids);
    let unread =
        appearances.has_unread.then_some("textures without coordinates, linked appearances and those of back faces are not read, and so not saved");
    let file = SourceFile {
        path: path.to_owned(),
        format: "CityGML",
        reference_system: graph.reference_system.take(),
        unread,
        ..SourceFile::default()
    };
    let mut city = City::for_file(file).with_warnings(warnings);
    for line in &graph.damaged {
        city.warnings_mut().general(
            "coordinates are links, or not whole triples of numbers; their polygon is skipped",
            format_args!("line {line}"),
        );
    }
    let budget = (graph.nodes.len() + graph.rings.items.len() + features.len()) * REPEAT_LIMIT + 1_000_000;
    let (id, templates, template_of, instances) = Default::default();
    let mut assembly = Assembly {
        numbers: vec![NONE; graph.points.len()],
        city,
        graph,
        surfaces,
        own_labels: FxHashMap::default(),
        budget,
        id,
        templates,
        template_of,
        instances,
        dresser: Dresser::default(),
    };
    let polygons_of = |target: &super::appearance::Use| {
        assembly.gathered(target.node, false).map(|own| own.all().map(|leaf| leaf.0).collect())
    };
    let polygons = appearances.uses.iter().map(polygons_of).collect::<Result<_, _>>()?;
    assembly.dresser = Dresser::new(appearances, polygons);
    for feature in &features {
        feature
            .shapes
            .iter()
            .filter(|shape| shape.surface != NONE && shape.placing.is_none())
            .try_for_each(|shape| assembly.label(shape))?;
    }
    for family in features.chunk_by(|_, next| next.parent.is_some()) {
        assembly.add_family(family)?;
    }
    let Assembly { mut city, graph, templates, instances, dresser, .. } = assembly;
    for ring in &dresser.misfits {
        city.warnings_mut().general(
            "a ring has no texture coordinates that fit it, and stays bare",
            format_args!("at {ring}"),
        );
    }
    city.set_appearance(&dresser.into_json());
    city.place_instances(&instances, &templates, &graph.points)?;
    city.make_ids_unique();
    let (by_id, mut warnings) = (city.objects_by_id(), Warnings::default());
    for feature in &features {
        feature
            .linked
            .iter()
            .filter(|id| !by_id.contains_key(id.as_str()))
            .for_each(|id| warnings.object(&feature.id, LOST_LINK, id));
    }
    let links = (0..).map(ObjectId).zip(&features).flat_map(|(own, feature)| {
        let linked =
            feature.linked.iter().filter_map(|id| by_id.get(id.as_str())).map(move |&child| (own, child));
        linked.chain(feature.parent.map(|parent| (ObjectId(parent), own)))
    });
    let links: Vec<_> = links.collect();
    city.add_links(links);
    city.warnings_mut().append(warnings);
    city.settle_family();
    Ok(city)
}

/// Gives a feature the geometry of the boundary surfaces that it only links to.
fn adopt_linked_surfaces(features: &mut [Feature], surface_ids: &FxHashMap<String, u32>) {
    let mut shapes: FxHashMap<u32, Vec<Shape>> = features
        .iter()
        .flat_map(|feature| &feature.linked)
        .filter_map(|id| Some((*surface_ids.get(id)?, Vec::new())))
        .collect();
    for shape in features.iter().flat_map(|feature| &feature.shapes) {
        shapes.get_mut(&shape.surface).into_iter().for_each(|own| own.push(shape.clone()));
    }
    for Feature { linked, shapes: own, .. } in features {
        linked.sort_unstable();
        linked.dedup();
        linked.retain(|id| {
            surface_ids.get(id).inspect(|surface| own.extend_from_slice(&shapes[surface])).is_none()
        });
    }
}

impl Assembly {
    fn spend(&mut self, amount: usize) -> Result<(), String> {
        let cause =
            || format!("its XLinks repeat its geometry over {REPEAT_LIMIT} times, which is the limit");
        self.budget.checked_sub(amount).map(|left| self.budget = left).ok_or_else(cause)
    }

    fn gather(
        &mut self,
        node: u32,
        reversed: bool,
        path: &mut Vec<u32>,
        into: &mut Gathered,
        warn: bool,
    ) -> Result<(), String> {
        self.spend(1)?;
        let (group, members) = match &self.graph.nodes[node as usize] {
            Node::Link(id) => match self
                .graph
                .target(node, id)
                .filter(|target| path.len() < DEPTH_LIMIT && !path.contains(target))
            {
                Some(target) => (None, vec![target]),
                None if warn => {
                    self.city.warnings_mut().object(&self.id, LOST_LINK, id);
                    return Ok(());
                }
                None => return Ok(()),
            },
            Node::Group(group, members) => (Some(*group), members.to_vec()),
            Node::Polygon(rings, _) => {
                into.leaves.push((node, reversed));
                return self.spend(self.graph.rings.range_of(rings.range()).len());
            }
            &(Node::Line(ring) | Node::Point(ring)) => {
                into.leaves.push((node, reversed));
                return self.spend(self.graph.rings[ring as usize].len());
            }
        };
        into.composite |= group == Some(Group::Composite)
            && path.iter().all(|&outer| matches!(self.graph.nodes[outer as usize], Node::Link(_)));
        path.push(node);
        let mut shells = Vec::new();
        for member in members {
            let mut shell = Gathered::default();
            let target = if group == Some(Group::Solid) { &mut shell } else { &mut *into };
            self.gather(member, reversed ^ (group == Some(Group::Reversed)), path, target, warn)?;
            shell.leaves.retain(|leaf| matches!(self.graph.nodes[leaf.0 as usize], Node::Polygon(..)));
            shells.extend((!shell.leaves.is_empty()).then_some(shell.leaves));
        }
        into.solids.extend((!shells.is_empty()).then_some(shells));
        path.pop();
        Ok(())
    }

    fn gathered(&mut self, node: u32, warn: bool) -> Result<Gathered, String> {
        let mut gathered = Gathered::default();
        self.gather(node, false, &mut Vec::new(), &mut gathered, warn).map(|()| gathered)
    }

    /// Gives the polygons of a surface's geometry that surface.
    fn label(&mut self, shape: &Shape) -> Result<(), String> {
        for (node, _) in self.gathered(shape.node, false)?.all() {
            if let Node::Polygon(_, surface @ NONE) = &mut self.graph.nodes[node as usize] {
                *surface = shape.surface;
            }
        }
        Ok(())
    }

    /// Adds a feature and its parts. Within one LoD, a polygon that a part and its whole both refer to is
    /// added once; parts beside each other each get it.
    fn add_family(&mut self, family: &[Feature]) -> Result<(), String> {
        let (mut all, first) = (Vec::new(), self.city.objects().len());
        for feature in family {
            self.id.clone_from(&feature.id);
            let explicit = feature.shapes.iter().filter(|shape| shape.placing.is_none());
            all.push(
                explicit
                    .map(|shape| self.gathered(shape.node, true).map(|gathered| (shape, gathered)))
                    .collect::<Result<Vec<_>, _>>()?,
            );
        }
        let mut labels = Vec::new();
        for shapes in &all {
            let of_surfaces = shapes.iter().filter(|(shape, _)| shape.surface != NONE);
            labels.push(
                of_surfaces
                    .flat_map(|(shape, gathered)| gathered.all().map(|leaf| (leaf, shape.surface)))
                    .collect(),
            );
        }
        // Parts come after their feature and take their polygons first.
        let (mut in_solids, mut seen) = (FxHashSet::default(), FxHashSet::default());
        for (shape, gathered) in all.iter_mut().rev().flatten() {
            gathered
                .solids
                .retain(|solid| !solid.iter().flatten().all(|&leaf| in_solids.contains(&(shape.lod, leaf))));
            in_solids.extend(gathered.in_solids().map(|leaf| (shape.lod, leaf)));
        }
        let lineage = |member: usize| {
            std::iter::successors(Some(member), |&own| Some(family[own].parent? as usize - first))
        };
        let (mut own_solids, mut solids_below) = (FxHashSet::default(), FxHashSet::default());
        for (member, shapes) in all.iter().enumerate() {
            for key in shapes
                .iter()
                .flat_map(|(shape, gathered)| gathered.in_solids().map(|leaf| (shape.lod, leaf.0)))
            {
                own_solids.insert((member, key));
                solids_below.extend(lineage(member).skip(1).map(|above| (above, key)));
            }
        }
        for (member, shapes) in all.iter_mut().enumerate().rev() {
            for (shape, gathered) in shapes {
                gathered.leaves.retain(|&leaf| {
                    let key = (shape.lod, leaf.0);
                    let is_in_solid = solids_below.contains(&(member, key))
                        || lineage(member).any(|own| own_solids.contains(&(own, key)));
                    let is_new = !is_in_solid && !seen.contains(&(member, shape.lod, leaf));
                    seen.extend(lineage(member).map(|own| (own, shape.lod, leaf)));
                    is_new
                });
            }
        }
        for ((feature, mut shapes), labels) in family.iter().zip(all).zip(labels) {
            self.id.clone_from(&feature.id);
            self.own_labels = labels;
            self.city.add_object(&feature.id, &feature.kind, &feature.attributes);
            // CityJSON has no solids for these, so their faces stay a surface.
            let is_flat = ["Road", "Railway", "Waterway", "TransportSquare", "LandUse"]
                .contains(&feature.kind.as_str());
            for (_, Gathered { solids, leaves, .. }) in shapes.iter_mut().filter(|_| is_flat) {
                leaves.extend(solids.drain(..).flatten().flatten());
            }
            // All boundary surfaces of one LoD make one geometry, after the feature's own.
            shapes.sort_by_key(|(shape, _)| (shape.surface != NONE).then_some(shape.lod));
            shapes.dedup_by(|next, last| {
                let merge = last.0.surface != NONE && last.0.lod == next.0.lod;
                if merge {
                    last.1.leaves.append(&mut next.1.leaves);
                    last.1.solids.append(&mut next.1.solids);
                    last.1.composite = false;
                }
                merge
            });
            for (shape, gathered) in shapes {
                self.geometries(gathered, shape.lod, None)
                    .into_iter()
                    .for_each(|geometry| self.city.give_geometry(geometry));
            }
            feature.shapes.iter().try_for_each(|shape| self.add_instance(shape))?;
        }
        Ok(())
    }

    fn add_instance(&mut self, shape: &Shape) -> Result<(), String> {
        let Some(&(matrix, anchor)) = shape.placing.as_deref() else { return Ok(()) };
        let target = if let Node::Link(id) = &self.graph.nodes[shape.node as usize] {
            self.graph.target(shape.node, id)
        } else {
            None
        };
        let key = (target.unwrap_or(shape.node), shape.surface);
        if !self.template_of.contains_key(&key) {
            let (gathered, first) = (self.gathered(shape.node, true)?, self.templates.len() as u32);
            let templates = self.geometries(gathered, shape.lod, Some(shape.surface));
            self.templates.extend(templates.into_iter().map(Some));
            self.template_of.insert(key, first..self.templates.len() as u32);
        }
        let point = self.gathered(anchor, true)?.leaves.first().and_then(|leaf| {
            match self.graph.nodes[leaf.0 as usize] {
                Node::Point(ring) => self.graph.rings[ring as usize].first().copied(),
                _ => None,
            }
        });
        let anchor = point.map_or(NONE, |point| self.number(point));
        for template in self.template_of[&key].clone() {
            let (object, geometry) =
                (self.city.objects().len() as u32 - 1, self.city.geometries().len() as u32);
            self.instances.push(Instance { object, geometry, template, anchor, matrix });
            self.city.give_geometry(Geometry { lod: shape.lod, ..Geometry::default() });
        }
        Ok(())
    }

    fn number(&mut self, point: u32) -> u32 {
        let Some(number) = self.numbers.get_mut(point as usize) else { return NONE };
        if *number == NONE {
            *number = self.city.add_point(self.graph.points[point as usize]);
        }
        *number
    }

    /// One geometry for each of solids, polygons, lines and points. A `template` keeps the graph's
    /// point numbers, and has the given surface where its polygons have none.
    fn geometries(&mut self, gathered: Gathered, lod: Lod, template: Option<u32>) -> Vec<Geometry> {
        use GeometryKind::{
            CompositeSolid, CompositeSurface, MultiLineString, MultiPoint, MultiSolid, MultiSurface, Solid,
        };
        let several = if gathered.composite { CompositeSolid } else { MultiSolid };
        let mut parts = vec![(if gathered.solids.len() == 1 { Solid } else { several }, gathered.solids)];
        let surfaces = if gathered.composite { CompositeSurface } else { MultiSurface };
        let kind_of = |leaf: &Leaf| match self.graph.nodes[leaf.0 as usize] {
            Node::Line(_) => MultiLineString,
            Node::Point(_) => MultiPoint,
            _ => surfaces,
        };
        for kind in [surfaces, MultiLineString, MultiPoint] {
            let leaves: Vec<Leaf> =
                gathered.leaves.iter().copied().filter(|leaf| kind_of(leaf) == kind).collect();
            parts.extend((!leaves.is_empty()).then(|| (kind, vec![vec![leaves]])));
        }
        let filled = parts.into_iter().filter(|part| !part.1.is_empty());
        filled.map(|(kind, solids)| self.geometry(kind, lod, &solids, template)).collect()
    }

    fn geometry(
        &mut self,
        kind: GeometryKind,
        lod: Lod,
        solids: &[Vec<Vec<Leaf>>],
        template: Option<u32>,
    ) -> Geometry {
        let start = self.city.start_geometry(kind, lod);
        let mut own_surfaces = FxHashMap::default();
        for (position, shell) in solids.iter().flat_map(|shells| shells.iter().enumerate()) {
            for &(node, reversed) in shell {
                let (rings, surface) = match self.graph.nodes[node as usize] {
                    Node::Polygon(rings, surface) => {
                        (rings.range(), if surface == NONE { template.unwrap_or(NONE) } else { surface })
                    }
                    Node::Line(ring) | Node::Point(ring) => (ring as usize..ring as usize + 1, NONE),
                    _ => continue,
                };
                let is_unclosed = rings.clone().any(|ring| self.graph.unclosed.contains(&ring));
                for ring in rings {
                    let corners = self.graph.rings.range(ring);
                    for step in 0..corners.len() {
                        let point = self.graph.rings.items
                            [if reversed { corners.end - 1 - step } else { corners.start + step }];
                        let point = if template.is_some() { point } else { self.number(point) };
                        self.city.add_corner(point);
                    }
                    self.city.close_ring();
                }
                let surface = self.own_labels.get(&(node, reversed)).copied().unwrap_or(surface);
                let surface = present(surface).map_or(NONE, |surface| {
                    *own_surfaces.entry(surface).or_insert_with(|| {
                        let (kind, json) = &self.surfaces[surface];
                        let surface =
                            Surface { kind: self.city.type_number(kind), json: self.city.add_json(json) };
                        self.city.add_surface(surface);
                        self.city.surfaces().len() as u32 - 1 - start.surfaces.start
                    })
                });
                self.city.close_polygon(surface);
                if is_unclosed {
                    self.city.mark_unclosed();
                }
            }
            self.city.close_shell(position > 0);
        }
        let [material, texture] =
            self.dresser.dress(&self.graph, kind, solids).map(|json| self.city.add_json(&json));
        Geometry { material, texture, ..self.city.end_geometry(start) }
    }
}
