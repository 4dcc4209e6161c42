//! From features and their graph of geometries to a city.

use super::dressing::Dresser;
use super::family::{Share, shares};
use super::features::{Feature, Reader, Shape, Surfaces};
use super::gather::{Budget, Gathered, Gatherer, Leaf, leaves_under};
use super::graph::{Graph, Node};
use crate::base::ids::{NONE, ObjectId, present};
use crate::base::in_waves;
use crate::base::warnings::Warnings;
use crate::city::{City, Geometry, GeometryKind, Instance, Lod, SourceFile, Surface};
use crate::geometry::epsg::epsg_url;
use rustc_hash::{FxHashMap, FxHashSet};
use std::path::Path;

/// Features for one task of a thread.
const BATCH: usize = 128;

const LOST_LINK: &str = "an XLink leads nowhere, in a circle or to another file; it is skipped";

struct Assembly<'a> {
    city: City,
    graph: &'a Graph,
    gatherer: Gatherer<'a>,
    surfaces: &'a Surfaces,
    /// The city's index of each point of the graph.
    numbers: Vec<u32>,
    /// Those of the feature being added; see [`Share::labels`].
    own_labels: FxHashMap<Leaf, u32>,
    /// The position of each surface in the geometry being added.
    own_surfaces: FxHashMap<usize, u32>,
    templates: Vec<Option<Geometry>>,
    /// By node and surface; one for each kind of geometry in it.
    template_of: FxHashMap<(u32, u32), std::ops::Range<u32>>,
    instances: Vec<Instance>,
    dresser: Dresser,
}

pub(super) fn assemble(mut reader: Reader, path: &Path) -> Result<City, String> {
    for (number, feature) in (1..).zip(&mut reader.features).filter(|own| own.1.is_unnamed) {
        feature.id = format!("{}-{number}", feature.id);
    }
    let city = empty_city(&mut reader, path);
    let Reader { mut graph, mut features, surfaces, implicit, appearances, .. } = reader;
    let budget = Budget::new(&graph, features.len());

    // Follow the links between features, which may point forwards.
    graph.resolve_links_from(0);
    for shape in features.iter_mut().flat_map(|feature| &mut feature.shapes) {
        if let Node::Link(link, _) = graph.nodes[shape.node as usize]
            && let Some(linked) = implicit.get(graph.links.get(link))
        {
            (shape.node, shape.placing) = (linked.node, linked.placing.clone());
        }
    }
    adopt_linked_surfaces(&mut features, &surfaces);
    label_polygons(&mut graph, &features, &budget)?;
    let targets = appearances.uses.iter().map(|own| own.node).zip(0..);
    let dressed = leaves_under(&graph, &budget, &Vec::from_iter(targets))?;

    // Other threads share out the polygons of the next families while these are added.
    let mut assembly = Assembly {
        city,
        graph: &graph,
        gatherer: Gatherer::new(&graph, &budget),
        surfaces: &surfaces,
        numbers: vec![NONE; graph.points.len()],
        own_labels: FxHashMap::default(),
        own_surfaces: FxHashMap::default(),
        templates: Vec::new(),
        template_of: FxHashMap::default(),
        instances: Vec::new(),
        dresser: Dresser::new(appearances, graph.nodes.len(), &dressed),
    };
    let families: Vec<&[Feature]> = features.chunk_by(|_, next| next.parent.is_some()).collect();
    let share_out = |batch: &&[&[Feature]]| {
        let mut gatherer = Gatherer::new(&graph, &budget);
        batch.iter().map(|family| shares(family, &graph, &mut gatherer)).collect::<Result<Vec<_>, String>>()
    };
    // Shares are freed at the end: freeing what another thread has allocated would hold up both.
    let (mut waiting, mut spent) = (features.iter(), Vec::new());
    in_waves(&Vec::from_iter(families.chunks(BATCH)), share_out, |batch| {
        let batch = spent.push_mut(batch?);
        let mut shares = batch.iter_mut().flatten().zip(&mut waiting);
        shares.try_for_each(|(share, feature)| assembly.add_feature(feature, share))
    })?;

    let Assembly { mut city, templates, instances, dresser, .. } = assembly;
    for ring in &dresser.misfits {
        let cause = "a ring has no texture coordinates that fit it, and stays bare";
        city.warnings_mut().general(cause, format_args!("at {ring}"));
    }
    city.set_appearance(&dresser.to_json());
    city.place_instances(&instances, &templates, &graph.points)?;
    city.make_ids_unique();
    link_objects(&mut city, &features);
    // Freeing so many small things would keep the caller waiting.
    rayon::spawn(move || drop((features, graph, spent, dresser)));
    Ok(city)
}

/// A city with the file's reference system, and warnings of what was not read.
fn empty_city(reader: &mut Reader, path: &Path) -> City {
    let Reader { graph, features, appearances, lost_implicit, warnings, .. } = reader;
    for &(feature, line) in &*lost_implicit {
        let id = feature.map_or("", |feature| &features[feature as usize].id);
        let cause = "an implicit geometry is in another file, or lacks its point or matrix; it is skipped";
        warnings.object(id, cause, format_args!("line {line}"));
    }
    graph.unify_systems(warnings);
    // German surveying has one name for UTM with and without the zone in front of the easting.
    if graph.reference_system.as_ref().is_some_and(|name| name.contains("ETRS89_UTM")) {
        let zone = graph.points.first().map_or(0, |point| (point.x / 1e6) as u32);
        let code = [(31, 5649), (32, 4647), (33, 5650)].into_iter().find(|own| own.0 == zone);
        graph.reference_system = code.map(|own| epsg_url(own.1)).or(graph.reference_system.take());
    }
    for (name, line) in &graph.unread {
        let cause = "a geometry is of a kind or an extension that is not read; it is skipped";
        warnings.general(cause, format_args!("<{name}> at line {line}"));
    }
    for line in &graph.damaged {
        let cause = "coordinates are links, or not whole triples of numbers; their polygon is skipped";
        warnings.general(cause, format_args!("line {line}"));
    }
    let unread = "textures without coordinates, linked appearances and those of back faces are not read, and so not saved";
    let file = SourceFile {
        path: path.to_owned(),
        format: "CityGML",
        reference_system: graph.reference_system.take(),
        unread: appearances.has_unread.then_some(unread),
        ..SourceFile::default()
    };
    City::for_file(file).with_warnings(std::mem::take(warnings))
}

/// Gives each polygon the first surface whose geometry holds it.
fn label_polygons(graph: &mut Graph, features: &[Feature], budget: &Budget) -> Result<(), String> {
    let shapes = features.iter().flat_map(|feature| &feature.shapes);
    let of_surfaces = shapes.filter(|shape| shape.surface != NONE && shape.placing.is_none());
    let roots = Vec::from_iter(of_surfaces.map(|shape| (shape.node, shape.surface)));
    for (node, label) in leaves_under(graph, budget, &roots)? {
        if let Node::Polygon(_, surface @ NONE) = &mut graph.nodes[node as usize] {
            *surface = label;
        }
    }
    Ok(())
}

/// Makes parents and children of the features that hold or link to each other.
fn link_objects(city: &mut City, features: &[Feature]) {
    let is_linking = features.iter().any(|feature| !feature.linked.is_empty());
    let by_id = if is_linking { city.objects_by_id() } else { Default::default() };
    let (mut links, mut warnings) = (Vec::new(), Warnings::default());
    for (own, feature) in (0..).map(ObjectId).zip(features) {
        for id in &feature.linked {
            match by_id.get(id.as_str()) {
                Some(&child) => links.push((own, child)),
                None => warnings.object(&feature.id, LOST_LINK, id),
            }
        }
        links.extend(feature.parent.map(|parent| (ObjectId(parent), own)));
    }
    city.add_links(links);
    city.warnings_mut().append(warnings);
    city.settle_family();
}

/// Gives a feature the geometry of the boundary surfaces that it only links to.
fn adopt_linked_surfaces(features: &mut [Feature], surfaces: &Surfaces) {
    let wanted: FxHashSet<&str> =
        features.iter().flat_map(|feature| &feature.linked).map(String::as_str).collect();
    if wanted.is_empty() {
        return;
    }
    let all_ids = (0..surfaces.ids.len()).map(|surface| (surfaces.ids.get(surface), surface));
    let by_id: FxHashMap<&str, u32> =
        all_ids.filter(|(id, _)| !id.is_empty() && wanted.contains(id)).collect();
    let mut shapes: FxHashMap<u32, Vec<Shape>> =
        by_id.values().map(|&surface| (surface, Vec::new())).collect();
    for shape in features.iter().flat_map(|feature| &feature.shapes) {
        shapes.get_mut(&shape.surface).into_iter().for_each(|own| own.push(shape.clone()));
    }
    for Feature { linked, shapes: own, .. } in features {
        linked.sort_unstable();
        linked.dedup();
        linked.retain(|id| {
            by_id.get(id.as_str()).inspect(|surface| own.extend_from_slice(&shapes[surface])).is_none()
        });
    }
}

impl Assembly<'_> {
    fn add_feature(&mut self, feature: &Feature, share: &mut Share) -> Result<(), String> {
        std::mem::swap(&mut self.own_labels, &mut share.labels);
        self.city.add_object(&feature.id, &feature.kind, &feature.attributes);
        for (lod, gathered) in &share.geometries {
            self.geometries(gathered, *lod, None)
                .into_iter()
                .for_each(|geometry| self.city.give_geometry(geometry));
        }
        feature.shapes.iter().try_for_each(|shape| self.add_instance(shape))?;
        for link in share.lost.drain(..).chain(self.gatherer.lost.drain(..)) {
            self.city.warnings_mut().object(&feature.id, LOST_LINK, self.graph.links.get(link));
        }
        Ok(())
    }

    fn add_instance(&mut self, shape: &Shape) -> Result<(), String> {
        let Some(&(matrix, anchor)) = shape.placing.as_deref() else { return Ok(()) };
        let key = match self.graph.nodes[shape.node as usize] {
            Node::Link(_, target) if target != NONE => (target, shape.surface),
            _ => (shape.node, shape.surface),
        };
        if !self.template_of.contains_key(&key) {
            let (gathered, first) = (self.gatherer.under(shape.node)?, self.templates.len() as u32);
            let templates = self.geometries(&gathered, shape.lod, Some(shape.surface));
            self.templates.extend(templates.into_iter().map(Some));
            self.template_of.insert(key, first..self.templates.len() as u32);
        }
        let point = self.gatherer.under(anchor)?.leaves.first().and_then(|leaf| {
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
    fn geometries(&mut self, gathered: &Gathered, lod: Lod, template: Option<u32>) -> Vec<Geometry> {
        use GeometryKind::{
            CompositeSolid, CompositeSurface, MultiLineString, MultiPoint, MultiSolid, MultiSurface, Solid,
        };
        let several = if gathered.composite { CompositeSolid } else { MultiSolid };
        let mut geometries = Vec::new();
        if !gathered.solids.is_empty() {
            let kind = if gathered.solids.len() == 1 { Solid } else { several };
            geometries.push(self.geometry(kind, lod, &gathered.solids, template));
        }
        let surfaces = if gathered.composite { CompositeSurface } else { MultiSurface };
        let graph = self.graph;
        let kind_of = |leaf: &Leaf| match graph.nodes[leaf.0 as usize] {
            Node::Line(_) => MultiLineString,
            Node::Point(_) => MultiPoint,
            _ => surfaces,
        };
        for kind in [surfaces, MultiLineString, MultiPoint] {
            let leaves: Vec<Leaf> =
                gathered.leaves.iter().copied().filter(|leaf| kind_of(leaf) == kind).collect();
            if !leaves.is_empty() {
                geometries.push(self.geometry(kind, lod, &[vec![leaves]], template));
            }
        }
        geometries
    }

    fn geometry(
        &mut self,
        kind: GeometryKind,
        lod: Lod,
        solids: &[Vec<Vec<Leaf>>],
        template: Option<u32>,
    ) -> Geometry {
        let start = self.city.start_geometry(kind, lod);
        self.own_surfaces.clear();
        self.own_surfaces.shrink_to(256);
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
                    *self.own_surfaces.entry(surface).or_insert_with(|| {
                        let (kind, json) =
                            (self.surfaces.kinds.get(surface as u32), self.surfaces.json(surface as u32));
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
            self.dresser.dress(self.graph, kind, solids).map(|json| self.city.add_json(&json));
        Geometry { material, texture, ..self.city.end_geometry(start) }
    }
}
