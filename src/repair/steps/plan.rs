//! Rebuilding a building as roofs over a footprint: roofs and floors are overlaid in plan, and a wall drops
//! from each step and from the outline.

use crate::base::groups::{Lists, Partition, around};
use crate::city::body::{PointId, Polygon};
use crate::geometry::regions::regions;
use crate::geometry::ring_normal;
use crate::repair::gauge::Gauge;
use crate::repair::net::{Net, Scope, seams};
use crate::repair::outline::{Edge, rings_around, unmatched};
use crate::repair::sheet::{Sheet, inner_point, is_within};
use crate::repair::soup::Soup;
use crate::repair::step::Step;
use glam::{DVec2, DVec3};
use rustc_hash::FxHashMap;

/// In metres. A narrower strip that lacks its roof or its floor is a slip of the pen; a wider roof is eaves.
const SLIP: f64 = 0.1;
/// A lone face in this lowest share of the building's height is a floor.
const FLOOR_ZONE: f64 = 0.1;
/// A new wall takes the looks of an old one that is no more metres away.
const SAME_WALL: f64 = 0.05;

const FLOOR: usize = 0;
const ROOF: usize = 1;

/// A region of the overlay.
struct Plot {
    /// Its outline, running left round it.
    edges: Vec<Edge>,
    /// The positions of its floor and its roof among the lying faces.
    layers: [Option<usize>; 2],
    is_narrow: bool,
}

struct Overlay<'a> {
    gauge: &'a Gauge<'a>,
    reach: f64,
    lying: Vec<Sheet<'a>>,
    upright: Vec<Sheet<'a>>,
    /// The points of the plan.
    plan: Soup,
    plots: Vec<Plot>,
    /// The plot to the left of each edge.
    left: FxHashMap<Edge, usize>,
    built: Soup,
}

/// Leaves closed faces in the soup, whose edges have still to be joined, and returns the eaves.
pub(in crate::repair) fn rebuild(soup: &mut Soup, reach: f64, gauge: &Gauge) -> Option<Soup> {
    add_missing_ground(soup);
    let mut overlay = Overlay::new(soup, reach, gauge)?;
    overlay.continue_layers();
    let is_closed = |plot: &Plot| plot.layers.iter().all(Option::is_some);
    let [floors, roofs] = [FLOOR, ROOF].map(|layer| overlay.faces_of(layer, is_closed));
    let eaves = overlay.faces_of(ROOF, |plot| !is_closed(plot));
    let walls = overlay.walls(is_closed);
    let mut built = overlay.built;
    built.steps = soup.steps;
    built.steps.add(Step::Planned);
    *soup = built.with_faces(floors.iter().chain(&roofs).chain(&walls));
    Some(built.with_faces(&eaves))
}

fn floor_level(soup: &Soup) -> f64 {
    soup.bounds().min.z + FLOOR_ZONE * soup.bounds().size().z
}

/// A building without any floor gets one under all of it, at the foot of its walls.
fn add_missing_ground(soup: &mut Soup) {
    let level = floor_level(soup);
    let is_floor = |sheet: Sheet| sheet.is_lying() && sheet.bounds.min.z <= level;
    if !soup.faces.iter().filter_map(|face| Sheet::new(&soup.points, face)).any(is_floor) {
        let corners = soup.bounds().corners();
        let ring = [0, 2, 3, 1].map(|corner| soup.add_point(corners[corner]));
        soup.faces.push(Polygon::new(vec![ring.into()]));
    }
}

impl<'a> Overlay<'a> {
    fn new(soup: &'a Soup, reach: f64, gauge: &'a Gauge<'a>) -> Option<Self> {
        let (lying, upright): (Vec<Sheet>, Vec<Sheet>) =
            soup.faces.iter().filter_map(|face| Sheet::new(&soup.points, face)).partition(Sheet::is_lying);
        let (ground, level) = (soup.bounds().min.z, floor_level(soup));
        let shadow = |sheet: &Sheet| {
            Soup::gathered([sheet.face], |corner| (soup.points[corner].with_z(ground), soup.drift[corner]))
        };
        let shadows: Vec<Soup> = lying.iter().map(shadow).collect();
        let mut net = Net::new(shadows.iter().map(|shadow| (shadow, reach)), Scope::All, gauge);
        seams::among(&lying, |_| Some(reach))
            .iter()
            .for_each(|ends| net.add_seam(ends.map(|end| end.with_z(ground))));
        net.node();

        let place = |point: PointId| net.pool.points[point].truncate();
        let plot = |triangles: Vec<[PointId; 3]>| {
            let centre = inner_point(&net.pool.points, &triangles)?.truncate();
            let covers = |&face: &usize| {
                is_within(
                    net.shells[face]
                        .iter()
                        .flat_map(Polygon::edges)
                        .map(|(from, to)| [place(from), place(to)]),
                    centre,
                )
            };
            let mut stack = Vec::from_iter(
                (0..lying.len()).filter(covers).map(|face| (lying[face].height_at(centre), face)),
            );
            stack.sort_by(|a, b| a.0.total_cmp(&b.0));
            let layers = match (stack.first(), stack.last()) {
                (Some(low), Some(high)) if high.0 - low.0 > SLIP => [Some(low.1), Some(high.1)],
                (Some(only), _) if only.0 <= level => [Some(only.1), None],
                (_, only) => [None, only.map(|only| only.1)],
            };
            let edges = unmatched(triangles.iter().flat_map(|triangle| around(triangle)));
            let area: f64 = triangles
                .iter()
                .map(|triangle| ring_normal(triangle.map(|corner| net.pool.points[corner])).z / 2.0)
                .sum();
            let length: f64 = edges.iter().map(|&(from, to)| place(from).distance(place(to))).sum();
            Some(Plot { edges, layers, is_narrow: 2.0 * area < SLIP * length })
        };
        let plots: Vec<Plot> = regions(&[], &net.edges(), place)?
            .into_iter()
            .filter_map(|region| plot(region.triangles))
            .collect();
        let left = plots
            .iter()
            .enumerate()
            .flat_map(|(plot, own)| own.edges.iter().map(move |&edge| (edge, plot)))
            .collect();
        Some(Self { gauge, reach, lying, upright, plan: net.pool, plots, left, built: Soup::default() })
    }

    /// Gives each narrow plot the floor and the roof that it lacks from the neighbour with the longest border.
    fn continue_layers(&mut self) {
        const ROUNDS: usize = 3;
        for layer in [FLOOR, ROOF].repeat(ROUNDS) {
            for plot in 0..self.plots.len() {
                let own = &self.plots[plot];
                let beyond = |&(from, to): &Edge| {
                    Some((
                        self.plan.points[from].distance(self.plan.points[to]),
                        self.plots[*self.left.get(&(to, from))?].layers[layer]?,
                    ))
                };
                let borders = own.edges.iter().filter(|_| own.is_narrow).filter_map(beyond);
                self.plots[plot].layers[layer] =
                    own.layers[layer].or(borders.max_by(|a, b| a.0.total_cmp(&b.0)).map(|border| border.1));
            }
        }
    }

    /// The point of a lying face over a point of the plan: at the height of its own corner, if it has one there.
    fn lifted(&self, face: usize, point: PointId) -> DVec3 {
        let (sheet, place) = (&self.lying[face], self.plan.points[point].truncate());
        let distance = |corner: &DVec3| corner.truncate().distance(place);
        let nearest = sheet.edges().map(|ends| ends[0]).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let height = nearest
            .filter(|corner| distance(corner) <= self.reach)
            .map_or_else(|| sheet.height_at(place), |corner| corner.z);
        self.gauge.grid.snap(place.extend(height))
    }

    fn raise(&mut self, face: usize, point: PointId) -> PointId {
        let raised = self.built.add_point(self.lifted(face, point));
        self.built.drift[raised] = self.plan.drift[point];
        raised
    }

    /// The floors or the roofs of some plots. Neighbouring plots under one face make one polygon.
    fn faces_of(&mut self, layer: usize, is_wanted: impl Fn(&Plot) -> bool) -> Vec<Polygon> {
        let face_of = |plot: usize| self.plots[plot].layers[layer].filter(|_| is_wanted(&self.plots[plot]));
        let mut joined = Partition::new(self.plots.len());
        for (&(from, to), &plot) in &self.left {
            self.left
                .get(&(to, from))
                .filter(|&&other| face_of(other) == face_of(plot))
                .inspect(|&&other| joined.join(plot as u32, other as u32));
        }
        let (count, labels) = (joined.sets(), joined.into_labels());
        let groups = Lists::by_key(count, labels.iter().map(|&label| label as usize).zip(0..));
        let outline = |plots: &[usize]| {
            Some((
                face_of(plots[0])?,
                rings_around(
                    &self.plan.points,
                    plots.iter().flat_map(|&plot| self.plots[plot].edges.iter().copied()),
                ),
            ))
        };
        let mut faces = Vec::new();
        for (face, rings) in Vec::from_iter(groups.iter().filter_map(outline)) {
            let mut polygon =
                self.lying[face].face.with_rings(rings).with_corners(|point| self.raise(face, point));
            if layer == FLOOR {
                polygon.turn();
            }
            faces.push(polygon);
        }
        faces
    }

    fn walls(&mut self, is_closed: impl Fn(&Plot) -> bool) -> Vec<Polygon> {
        let layers =
            |plot: &Plot| Some([plot.layers[FLOOR]?, plot.layers[ROOF]?]).filter(|_| is_closed(plot));
        // Each span is an edge with the faces below and above the wall that looks to its right.
        let mut spans: Vec<(Edge, [usize; 2])> = Vec::new();
        for (plot, [floor, roof]) in self.plots.iter().filter_map(|plot| Some((plot, layers(plot)?))) {
            for &(from, to) in &plot.edges {
                match self.left.get(&(to, from)).and_then(|&other| layers(&self.plots[other])) {
                    None => spans.push(((from, to), [floor, roof])),
                    Some([other_floor, other_roof]) => spans
                        .extend([[floor, other_floor], [other_roof, roof]].map(|faces| ((from, to), faces))),
                }
            }
        }
        spans
            .into_iter()
            .filter(|(_, [low, high])| low != high)
            .filter_map(|(edge, faces)| self.wall(edge, faces))
            .collect()
    }

    /// The part of a span in which the upper face is indeed the higher.
    fn wall(&mut self, (from, to): Edge, [low, high]: [usize; 2]) -> Option<Polygon> {
        let rise = |point: PointId| {
            Some(self.lifted(high, point).z - self.lifted(low, point).z)
                .filter(|rise| rise.abs() > self.reach)
                .unwrap_or(0.0)
        };
        let (start, end) = (rise(from), rise(to));
        if start <= 0.0 && end <= 0.0 {
            return None;
        }
        let mut ring = Vec::from(
            [(low, from), (low, to), (high, to), (high, from)].map(|(face, point)| self.raise(face, point)),
        );
        if start * end < 0.0 {
            // The two faces cross over the edge. The wall beyond that is the neighbour's.
            let [below, above] = [[0, 1], [3, 2]].map(|ends| {
                self.built.points[ring[ends[0]]].lerp(self.built.points[ring[ends[1]]], start / (start - end))
            });
            let tip = self.built.add_point(self.gauge.grid.snap(below.midpoint(above)));
            ring = if start > 0.0 { vec![ring[0], tip, ring[3]] } else { vec![tip, ring[1], ring[2]] };
        }
        let centre = ring.iter().map(|corner| self.built.points[corner]).sum::<DVec3>() / ring.len() as f64;
        let along: DVec2 = (self.plan.points[to] - self.plan.points[from]).truncate().normalize_or_zero();
        let is_here = |old: &&Sheet| {
            old.plane.height(centre).abs() <= SAME_WALL
                && old.plane.normal.truncate().dot(along).abs() < 0.5
                && old.covers(centre)
        };
        Some(
            self.upright
                .iter()
                .find(is_here)
                .map_or_else(Polygon::default, |old| old.face.clone())
                .with_rings(vec![ring]),
        )
    }
}
