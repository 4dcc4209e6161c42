//! The partition of the plane by all outlines, with the features that cover each face.

use super::footprints::Footprints;
use super::snap::{Snapper, bounds_of, cross, near_segment};
use crate::base::groups::{Lists, around};
use crate::base::ids::NONE;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::distance::nearest_on_segment;
use glam::I64Vec2;
use rayon::prelude::*;
use std::sync::OnceLock;

/// Half-edges `2e` and `2e + 1` are the two directions of edge `e`; each has its face on the left.
pub(super) struct Arrangement {
    snapper: Snapper,
    /// The vertex at which each half-edge starts.
    pub starts: Vec<u32>,
    pub next: Vec<u32>,
    /// Face 0 is the outside.
    pub face: Vec<u32>,
    /// The features that cover each face.
    pub covers: Vec<Vec<u32>>,
    /// In squared grid steps.
    pub areas: Vec<f64>,
    /// For each vertex, the features that have a corner of their own there.
    pub corners: Lists<u32>,
    crowded: OnceLock<Vec<bool>>,
}

impl Arrangement {
    pub fn new(footprints: &Footprints) -> Result<Self, String> {
        // Inside a polygon is where an odd number of its rings are; a feature is the union of its polygons.
        let (mut segments, mut polygon_of, mut feature_of) = (Vec::new(), Vec::new(), Vec::new());
        for (feature, footprint) in (0_u32..).zip(&footprints.list) {
            for polygon in &footprint.polygons {
                segments.extend(polygon.iter().flat_map(|ring| around(ring).map(<[I64Vec2; 2]>::from)));
                polygon_of.resize(segments.len(), feature_of.len() as u32);
                feature_of.push(feature);
            }
        }
        let snapper = Snapper::new(&segments)?;
        let routes: Vec<Vec<u32>> = segments.par_iter().map(|&ends| snapper.route(ends)).collect();
        let routes = routes.iter().zip(&polygon_of);
        let corners = Lists::by_key(
            snapper.vertices.len(),
            routes.clone().map(|(route, &polygon)| (route[0] as usize, feature_of[polygon as usize])),
        );
        let mut pieces: Vec<[u32; 3]> = routes
            .flat_map(|(route, &polygon)| {
                route.windows(2).map(move |w| [w[0].min(w[1]), w[0].max(w[1]), polygon])
            })
            .collect();
        pieces.par_sort_unstable();
        let odd: Vec<[u32; 3]> =
            pieces.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect();
        let (mut starts, mut toggles) = (Vec::new(), Lists::default());
        for edge in odd.chunk_by(|a, b| a[..2] == b[..2]) {
            starts.extend_from_slice(&edge[0][..2]);
            toggles.push(edge.iter().map(|piece| piece[2]));
        }
        let (next, face, covers, areas, crowded) = Default::default();
        let mut arrangement = Self { snapper, starts, next, face, covers, areas, corners, crowded };
        arrangement.link_half_edges();
        arrangement.find_faces(&toggles);
        for cover in &mut arrangement.covers {
            cover.iter_mut().for_each(|polygon| *polygon = feature_of[*polygon as usize]);
            cover.dedup();
        }
        Ok(arrangement)
    }

    pub fn vertices(&self) -> &[I64Vec2] {
        &self.snapper.vertices
    }

    fn ends(&self, half: usize) -> [I64Vec2; 2] {
        [half, half ^ 1].map(|half| self.vertices()[self.starts[half] as usize])
    }

    fn link_half_edges(&mut self) {
        let mut leaving: Vec<usize> = (0..self.starts.len()).collect();
        let direction = |half: usize| self.ends(half)[1] - self.ends(half)[0];
        let lower = |half: usize| (direction(half).y, direction(half).x) < (0, 0);
        leaving.par_sort_unstable_by(|&a, &b| {
            self.starts[a]
                .cmp(&self.starts[b])
                .then_with(|| lower(a).cmp(&lower(b)).then(0.cmp(&cross(direction(a), direction(b)))))
        });
        self.next = vec![NONE; self.starts.len()];
        for (clockwise, half) in leaving.chunk_by(|&a, &b| self.starts[a] == self.starts[b]).flat_map(around)
        {
            self.next[half ^ 1] = clockwise as u32;
        }
    }

    /// Gives each cycle its face and each face its polygons, from left to right and from outside in.
    fn find_faces(&mut self, toggles: &Lists<u32>) {
        let index =
            BoxIndex::new(&(0..toggles.len()).map(|edge| bounds_of(self.ends(2 * edge))).collect::<Vec<_>>());
        (self.face, self.covers, self.areas) = (vec![NONE; self.starts.len()], vec![Vec::new()], vec![0.0]);
        let mut first = 0;
        while let Some(skipped) = self.face[first..].iter().position(|&face| face == NONE) {
            // Edges are sorted by their lesser vertex, so this one is at the leftmost vertex of a new island.
            first += skipped;
            let leaving = (first..self.starts.len())
                .step_by(2)
                .take_while(|&half| self.starts[half] == self.starts[first]);
            let direction = |half: usize| self.ends(half)[1] - self.ends(half)[0];
            let outermost =
                leaving.max_by(|&a, &b| 0.cmp(&cross(direction(a), direction(b)))).unwrap_or(first);
            let outside = self.edge_left_of(self.ends(first)[0], &index).map_or(0, |half| self.face[half]);
            let mut pending = Vec::new();
            self.assign(outermost, outside, &mut pending);
            while let Some(half) = pending.pop() {
                if self.face[half ^ 1] == NONE {
                    let (known, toggled) = (&self.covers[self.face[half] as usize], &toggles[half / 2]);
                    let mut cover: Vec<u32> = known
                        .iter()
                        .chain(toggled)
                        .copied()
                        .filter(|p| known.binary_search(p).is_ok() != toggled.binary_search(p).is_ok())
                        .collect();
                    cover.sort_unstable();
                    self.covers.push(cover);
                    self.areas.push(0.0);
                    self.assign(half ^ 1, self.covers.len() as u32 - 1, &mut pending);
                }
            }
        }
    }

    fn assign(&mut self, first: usize, face: u32, pending: &mut Vec<usize>) {
        let (mut half, origin) = (first, self.ends(first)[0]);
        while self.face[half] == NONE {
            self.face[half] = face;
            self.areas[face as usize] +=
                cross(self.ends(half)[0] - origin, self.ends(half)[1] - origin) as f64 / 2.0;
            pending.push(half);
            half = self.next[half] as usize;
        }
    }

    /// The nearest downward half-edge to the left of a point just above `point`.
    fn edge_left_of(&self, point: I64Vec2, index: &BoxIndex) -> Option<usize> {
        let mut reach = 4096;
        loop {
            // An edge, how far left it is and how it slopes, both times its rise, and that rise.
            let mut best: Option<(usize, [i128; 2], i128)> = None;
            index.meeting(&bounds_of([point, point - I64Vec2::X * reach]), |edge| {
                let down = 2 * edge + usize::from(self.ends(2 * edge)[0].y < self.ends(2 * edge)[1].y);
                let [top, bottom] = self.ends(down);
                let (key, rise) = (
                    [-cross(top - bottom, point - bottom), i128::from(bottom.x - top.x)],
                    i128::from(top.y - bottom.y),
                );
                let is_hit =
                    (bottom.y..top.y).contains(&point.y) && key[0] > 0 && key[0] <= rise * i128::from(reach);
                if is_hit
                    && best.is_none_or(|(_, other, other_rise)| {
                        key.map(|k| k * other_rise) < other.map(|k| k * rise)
                    })
                {
                    best = Some((down, key, rise));
                }
            });
            if best.is_some() || point.x - reach < self.vertices()[0].x {
                return best.map(|best| best.0);
            }
            reach *= 4;
        }
    }

    /// Whether a vertex, or an edge at it, is within a few steps of something that it does not touch.
    pub fn is_crowded(&self, vertex: u32) -> bool {
        const ROOM: f64 = 6.0;
        let find = || {
            let mut crowded = vec![false; self.vertices().len()];
            for (edge, ends) in self.starts.chunks(2).enumerate() {
                let lift = |point: I64Vec2| point.as_dvec2().extend(0.0);
                let [a, b] = self.ends(2 * edge).map(lift);
                self.snapper.index.passing(near_segment(self.ends(2 * edge), ROOM), |other| {
                    let point = lift(self.vertices()[other]);
                    if !ends.contains(&(other as u32))
                        && nearest_on_segment(a, b, point).distance(point) <= ROOM
                    {
                        [ends[0] as usize, ends[1] as usize, other]
                            .iter()
                            .for_each(|&vertex| crowded[vertex] = true);
                    }
                });
            }
            crowded
        };
        self.crowded.get_or_init(find)[vertex as usize]
    }
}
