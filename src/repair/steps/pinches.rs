//! Parting closed faces into shells that touch themselves nowhere.
//!
//! Around an edge with more than two faces, those that bound one wedge of material belong together. What
//! then hangs together is a shell. Where a shell has several fans of faces around one vertex, each fan
//! gets a vertex of its own, a little way into itself.

use crate::base::groups::{Lists, Partition, around};
use crate::city::body::{PointId, Polygon};
use crate::repair::fins::{Fin, Fins};
use crate::repair::gauge::Gauge;
use crate::repair::outline::{Edge, rings_around, undirected};
use crate::repair::soup::Soup;
use crate::repair::step::Step;
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

/// The sides of all faces, in their order, and how they are joined. A corner goes by the side that starts at it.
struct Sides {
    edges: Vec<Edge>,
    face: Vec<usize>,
    next: Vec<usize>,
    twin: Vec<usize>,
}

impl Sides {
    /// `None` unless the faces are closed, and their fronts and backs alternate around each edge.
    fn of(soup: &Soup) -> Option<Self> {
        let fins = Fins::of(soup);
        let mut sides =
            Self { edges: Vec::new(), face: Vec::new(), next: Vec::new(), twin: vec![0; fins.sides()] };
        for on_edge in fins.by_edge() {
            for (before, fin) in around::<Fin>(on_edge) {
                (before.is_forward != fin.is_forward).then_some(())?;
                if fin.is_forward {
                    (sides.twin[fin.side], sides.twin[before.side]) = (before.side, fin.side);
                }
            }
        }
        for (position, face) in soup.faces.iter().enumerate() {
            let first = sides.edges.len();
            for ring in &face.rings {
                let start = sides.edges.len();
                sides.next.extend((1..=ring.len()).map(|step| start + step % ring.len()));
                sides.edges.extend(around(ring));
            }
            sides.face.resize(sides.edges.len(), position);
            // Where two rings touch, the face's own corners lead from one ring to the other.
            let mut arriving = FxHashMap::default();
            for side in (first..sides.edges.len()).filter(|_| face.rings.len() > 1) {
                arriving
                    .insert(sides.edges[side].1, side)
                    .into_iter()
                    .for_each(|other| sides.next.swap(side, other));
            }
        }
        Some(sides)
    }

    /// For each corner, the number of its fan.
    fn fans(&self) -> Vec<u32> {
        let mut fans = Partition::new(self.edges.len());
        self.twin.iter().enumerate().for_each(|(side, &twin)| fans.join(side as u32, self.next[twin] as u32));
        fans.into_labels()
    }
}

/// The shells that closed faces make up; `None` if they are not closed.
pub(in crate::repair) fn shells(soup: &Soup) -> Option<Vec<Soup>> {
    let (sides, mut shells) = (Sides::of(soup)?, Partition::new(soup.faces.len()));
    sides
        .twin
        .iter()
        .enumerate()
        .for_each(|(side, &twin)| shells.join(sides.face[side] as u32, sides.face[twin] as u32));
    let (count, labels) = (shells.sets(), shells.into_labels());
    let faces = Lists::by_key(count, labels.iter().map(|&label| label as usize).zip(&soup.faces));
    Some(faces.iter().map(|own| soup.with_faces(own.iter().copied())).collect())
}

/// Moves each fan at a pinch by `gap`. Whether the shell had any.
pub(in crate::repair) fn part(shell: &mut Soup, gap: f64, gauge: &Gauge) -> bool {
    halve_doubled_edges(shell, gauge);
    let Some(sides) = Sides::of(shell) else { return false };
    let fans = sides.fans();
    let mut at_vertex: Vec<(PointId, u32)> =
        sides.edges.iter().zip(&fans).map(|(edge, &fan)| (edge.0, fan)).collect();
    at_vertex.sort_unstable();
    at_vertex.dedup();
    let pinched = Vec::from_iter(at_vertex.chunk_by(|a, b| a.0 == b.0).filter(|own| own.len() > 1).flatten());
    if pinched.is_empty() {
        return false;
    }

    // The sum of the directions within each corner of a fan points into the fan.
    let mut inward = vec![DVec3::ZERO; fans.len()];
    let normals = Vec::from_iter(shell.faces.iter().map(|face| shell.normal(face)));
    for (side, &(from, to)) in sides.edges.iter().enumerate() {
        let into_face =
            normals[sides.face[side]].cross(shell.points[to] - shell.points[from]).normalize_or_zero();
        [side, sides.next[side]].iter().for_each(|&corner| inward[fans[corner] as usize] += into_face);
    }
    let mut own_vertex = FxHashMap::default();
    for &(vertex, fan) in pinched {
        let (at, inward) = (shell.points[vertex], inward[fan as usize]);
        let copy = shell.add_point(at);
        shell.drift[copy] = shell.drift[vertex];
        // A fan that is nearly flat has no inside to move to.
        if inward.length() > 0.1 {
            shell.try_move(copy, gauge.grid.snap(at + inward.normalize() * gap), gauge.tolerance);
        }
        own_vertex.insert(fan, copy);
    }
    let start = |side: usize| own_vertex.get(&fans[side]).copied().unwrap_or(sides.edges[side].0);
    let edges = Lists::by_key(
        shell.faces.len(),
        (0..fans.len()).map(|side| (sides.face[side], (start(side), start(sides.next[side])))),
    );
    for (face, edges) in shell.faces.iter_mut().zip(edges.iter()) {
        face.rings = rings_around(&shell.points, edges.iter().copied());
    }
    shell.faces.retain(|face| !face.rings.is_empty());
    shell.steps.add(Step::PartedPinches);
    shell.compact();
    true
}

/// An edge with four faces whose ends each have one fan can only be parted in its middle.
fn halve_doubled_edges(shell: &mut Soup, gauge: &Gauge) {
    let Some(sides) = Sides::of(shell) else { return };
    let (fans, mut seen, mut middles) = (sides.fans(), FxHashSet::default(), FxHashMap::default());
    for (side, &edge) in sides.edges.iter().enumerate() {
        if !seen.insert((fans[side], fans[sides.next[side]])) {
            let middle = gauge.grid.snap(shell.points[edge.0].midpoint(shell.points[edge.1]));
            middles.entry(undirected(edge)).or_insert_with(|| shell.add_point(middle));
        }
    }
    let halved = |edge: Edge| [Some(edge.0), middles.get(&undirected(edge)).copied()];
    for ring in
        shell.faces.iter_mut().flat_map(|face: &mut Polygon| &mut face.rings).filter(|_| !middles.is_empty())
    {
        *ring = around(ring).flat_map(halved).flatten().collect();
    }
}
