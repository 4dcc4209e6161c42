//! From the prisms over the plan's pieces to solids.
//!
//! The overlay of all storeys cuts a room into pieces, and its walls at every foreign vertex. Here
//! the pieces become one volume again, and an edge or vertex stays only where a neighbour needs it.

use super::arrangement::Arrangement;
use super::claims::Claims;
use super::flags::Flags;
use super::footprints::Footprints;
use super::snap::cross;
use crate::base::groups::{Lists, Partition};
use crate::base::ids::NONE;
use crate::city::{City, GeometryKind, Lod};
use crate::geometry::ring_normal;
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

struct Polygon {
    set: u32,
    solid: u32,
    shell: u32,
    surface: &'static str,
    /// The outer ring first.
    rings: Vec<Vec<u32>>,
}

pub(super) struct Solids {
    /// In grid steps.
    pub points: Vec<DVec3>,
    /// By set, solid and shell, with outer shells first.
    polygons: Vec<Polygon>,
}

/// A dart that is not on an inner facet, with what merging asks about it again and again.
#[derive(Clone, Copy)]
struct Piece {
    dart: u32,
    ends: [u32; 2],
    edge: u32,
    /// The side of a facet that it is on, and that across its edge.
    sides: [u32; 2],
    upright: bool,
}

struct Merger<'a> {
    flags: &'a Flags,
    plan: &'a Arrangement,
    footprints: &'a Footprints,
    claims: &'a Claims<'a>,
    points: Vec<DVec3>,
    /// Facets from this number on are walls.
    first_wall: u32,
}

impl Solids {
    pub fn new(flags: &Flags, plan: &Arrangement, footprints: &Footprints, claims: &Claims) -> Self {
        let points: Vec<DVec3> = flags.coordinates.chunks(3).map(DVec3::from_slice).collect();
        let is_upright = |flag: &u32| {
            points[flags.cell(0, *flag) as usize].z != points[flags.cell(0, flags.alpha(0, *flag)) as usize].z
        };
        let first_wall = (0..flags.is_dart.len() as u32)
            .into_par_iter()
            .filter(is_upright)
            .map(|flag| flags.cell(2, flag))
            .min()
            .unwrap_or(0);
        let merger = Merger { flags, plan, footprints, claims, points, first_wall };
        Self { polygons: merger.polygons(), points: merger.points }
    }

    /// Gives the city's last object a geometry for each solid of the set.
    pub fn add_to(&self, city: &mut City, set: u32) {
        let own = &self.polygons
            [self.polygons.partition_point(|p| p.set < set)..self.polygons.partition_point(|p| p.set <= set)];
        for solid in own.chunk_by(|a, b| a.solid == b.solid) {
            city.add_geometry(GeometryKind::Solid, Lod::Level(1, None), |city| {
                let first_surface = city.surfaces().len() as u32;
                for (position, shell) in solid.chunk_by(|a, b| a.shell == b.shell).enumerate() {
                    for polygon in shell {
                        polygon.rings.iter().for_each(|ring| city.add_ring(ring.iter().copied()));
                        let surface = city.surface_named(first_surface, polygon.surface);
                        city.close_polygon(surface);
                    }
                    city.close_shell(position > 0);
                }
            });
        }
    }
}

impl Merger<'_> {
    fn ends(&self, dart: u32) -> [u32; 2] {
        [dart, self.flags.alpha(0, dart)].map(|flag| self.flags.cell(0, flag))
    }

    fn is_wall(&self, dart: u32) -> bool {
        self.flags.cell(2, dart) >= self.first_wall
    }

    fn piece(&self, dart: u32) -> Piece {
        let flags = self.flags;
        // Each facet has a side for each of its two volumes at most.
        let side = |dart: u32| {
            let other = flags.alpha(3, dart);
            2 * flags.cell(2, dart) + u32::from(other != NONE && flags.cell(3, other) < flags.cell(3, dart))
        };
        let ends = self.ends(dart);
        let upright = self.points[ends[0] as usize].z != self.points[ends[1] as usize].z;
        Piece {
            dart,
            ends,
            edge: flags.cell(1, dart),
            sides: [side(dart), side(flags.beta(2, dart))],
            upright,
        }
    }

    /// For each edge, whether it lies inside a merged face.
    fn dissolved_edges(&self, pieces: &[Piece]) -> Vec<bool> {
        let flags = self.flags;
        // Up to three pieces on each edge, in different facets.
        let mut around = vec![[NONE; 3]; flags.cell_count(1)];
        for (number, piece) in (0..).zip(pieces) {
            let is_free = |slot: &&mut u32| {
                pieces.get(**slot as usize).is_none_or(|other| other.sides[0] / 2 == piece.sides[0] / 2)
            };
            around[piece.edge as usize].iter_mut().find(is_free).into_iter().for_each(|slot| *slot = number);
        }
        let dissolves = |slots: &[u32; 3]| {
            let [Some(a), Some(b), None] = slots.map(|slot| pieces.get(slot as usize)) else { return false };
            self.is_wall(a.dart) == self.is_wall(b.dart)
                && (!a.upright || self.continues_straight(a.dart, b.dart))
        };
        let mut dissolved: Vec<bool> = around.par_iter().map(dissolves).collect();
        // A wall that is needed split at some height is split all the way, or it would be left with a slit.
        let seam = |piece: &Piece| {
            let sets = [Some(flags.set_of(piece.dart)), flags.set_across(piece.dart)];
            (
                self.points[piece.ends[0] as usize].truncate().as_i64vec2(),
                sets[0].min(sets[1]),
                sets[0].max(sets[1]),
            )
        };
        let (merging, kept): (Vec<&Piece>, Vec<&Piece>) =
            pieces.iter().filter(|piece| piece.upright).partition(|piece| dissolved[piece.edge as usize]);
        let mut whole: FxHashSet<_> = merging.iter().map(|piece| seam(piece)).collect();
        if !whole.is_empty() {
            kept.into_iter().for_each(|piece| _ = whole.remove(&seam(piece)));
        }
        merging.iter().for_each(|piece| dissolved[piece.edge as usize] = whole.contains(&seam(piece)));
        dissolved
    }

    /// Whether two walls that meet in an upright edge are pieces of one.
    fn continues_straight(&self, a: u32, b: u32) -> bool {
        let place = |vertex: u32| self.points[vertex as usize].truncate().as_i64vec2();
        let here = place(self.ends(a)[0]);
        let far_end = |dart: u32| {
            let onward = std::iter::successors(Some(dart), |&dart| Some(self.flags.beta(1, dart)));
            onward.map(|dart| place(self.ends(dart)[0])).find(|&other| other != here).unwrap_or(here)
        };
        let (before, after) = (far_end(a), far_end(b));
        let number = |point: glam::I64Vec2| {
            self.plan.vertices().partition_point(|other| other.to_array() < point.to_array()) as u32
        };
        let height = |feature: u32| self.footprints.list[feature as usize].intervals[0];
        let mut owners = [Some(self.flags.set_of(a)), self.flags.set_across(a)]
            .into_iter()
            .flatten()
            .flat_map(|set| self.claims.features(set));
        // A corner of a feature on another storey only marks the slab.
        let corners = &self.plan.corners[number(here) as usize];
        if owners.any(|&owner| {
            corners
                .iter()
                .any(|&other| height(other).0 < height(owner).1 && height(owner).0 < height(other).1)
        }) {
            return false;
        }
        // Snapping bends a wall by up to a step. That is within the check's planarity only on a fine
        // grid, and safe to straighten only where nothing else is near.
        let bend = cross(here - before, after - before).abs() as f64 / (after - before).as_dvec2().length();
        let is_slight = || {
            bend <= 1.5
                && self.footprints.steps_per_unit >= 1000.0
                && ![before, here, after].iter().any(|&p| self.plan.is_crowded(number(p)))
        };
        (here - before).as_dvec2().dot((after - here).as_dvec2()) > 0.0 && (bend == 0.0 || is_slight())
    }

    /// For each vertex, whether it is more than a point in the run of one edge.
    fn needed_vertices(&self, pieces: &[Piece], dissolved: &[bool]) -> Vec<bool> {
        let (mut counted, mut edges) = (dissolved.to_vec(), vec![[0_u32; 2]; self.points.len()]);
        for piece in pieces.iter().filter(|piece| !std::mem::replace(&mut counted[piece.edge as usize], true))
        {
            piece.ends.iter().for_each(|&vertex| edges[vertex as usize][usize::from(piece.upright)] += 1);
        }
        edges.iter().map(|edges| !matches!(edges, [2, 0] | [0, 2])).collect()
    }

    /// The shell of each side of a facet, and the height of each shell's top.
    fn shells(&self, pieces: &[Piece], sides: usize) -> (Vec<u32>, Vec<f64>) {
        let mut shells = Partition::new(sides);
        pieces.iter().for_each(|piece| shells.join(piece.sides[0], piece.sides[1]));
        let (mut tops, shells) = (vec![f64::MIN; shells.sets()], shells.into_labels());
        for piece in pieces {
            let top = &mut tops[shells[piece.sides[0] as usize] as usize];
            *top = top.max(self.points[piece.ends[0] as usize].z);
        }
        (shells, tops)
    }

    /// The solid of each prism.
    fn solids(&self) -> Vec<u32> {
        let (flags, mut solids) = (self.flags, Partition::new(self.flags.sets.len()));
        let inner = (0..flags.is_dart.len() as u32)
            .filter(|&flag| flags.is_dart[flag as usize] && flags.is_inner(flag));
        inner.for_each(|flag| solids.join(flags.cell(3, flag), flags.cell(3, flags.alpha(3, flag))));
        solids.into_labels()
    }

    /// For each merged face the pieces of its outline; and which vertices are needed.
    fn outlines(&self, pieces: &[Piece], sides: usize) -> (Lists<u32>, Vec<bool>) {
        let (dissolved, mut faces) = (self.dissolved_edges(pieces), Partition::new(sides));
        pieces
            .iter()
            .filter(|piece| dissolved[piece.edge as usize])
            .for_each(|piece| faces.join(piece.sides[0], piece.sides[1]));
        let (count, faces) = (faces.sets(), faces.into_labels());
        let outline = (0..).zip(pieces).filter(|(_, piece)| !dissolved[piece.edge as usize]);
        let by_face = outline.map(|(number, piece)| (faces[piece.sides[0] as usize] as usize, number));
        rayon::join(|| Lists::by_key(count, by_face), || self.needed_vertices(pieces, &dissolved))
    }

    fn polygons(&self) -> Vec<Polygon> {
        let (flags, sides) = (self.flags, 2 * self.flags.cell_count(2));
        let pieces: Vec<Piece> = flags.outer_darts().into_par_iter().map(|dart| self.piece(dart)).collect();
        let ((outlines, needed), ((shells, tops), solids)) =
            rayon::join(|| self.outlines(&pieces, sides), || (self.shells(&pieces, sides), self.solids()));
        let polygon = |face: usize| {
            let Piece { dart, sides: [side, _], .. } = pieces[*outlines[face].first()? as usize];
            let rings = self
                .rings(outlines[face].iter().map(|&piece| pieces[piece as usize].ends).collect(), &needed);
            let up = ring_normal(rings.first()?.iter().map(|&vertex| self.points[vertex as usize])).z > 0.0;
            let surface = match (self.is_wall(dart), up, flags.set_across(dart).is_some()) {
                (true, _, _) => "WallSurface",
                (_, true, false) => "RoofSurface",
                (_, false, false) => "GroundSurface",
                (_, true, true) => "CeilingSurface",
                (_, false, true) => "FloorSurface",
            };
            let (solid, shell) = (solids[flags.cell(3, dart) as usize], shells[side as usize]);
            Some(Polygon { set: flags.set_of(dart), solid, shell, surface, rings })
        };
        let mut polygons: Vec<Polygon> = (0..outlines.len()).into_par_iter().filter_map(polygon).collect();
        polygons.par_sort_by_cached_key(|polygon| {
            (polygon.set, polygon.solid, -tops[polygon.shell as usize] as i64, polygon.shell)
        });
        polygons
    }

    /// Chains a face's edges into rings that pass no vertex twice, the largest first.
    fn rings(&self, mut edges: Vec<[u32; 2]>, needed: &[bool]) -> Vec<Vec<u32>> {
        edges.sort_unstable();
        let (mut used, mut rings, mut path) =
            (vec![false; edges.len()], Vec::new(), Vec::with_capacity(edges.len()));
        // A vertex goes by its first edge here.
        let first_edge = |vertex: u32| edges.partition_point(|edge| edge[0] < vertex);
        let mut positions = vec![None; edges.len() + 1];
        for first in 0..edges.len() {
            let mut next = Some(first).filter(|&edge| !used[edge]);
            while let Some(edge) = next {
                let [from, to] = edges[edge];
                used[edge] = true;
                positions[first_edge(from)] = Some(path.len());
                path.push(from);
                if let Some(start) = positions[first_edge(to)] {
                    let ring = path.drain(start..).inspect(|&vertex| positions[first_edge(vertex)] = None);
                    rings.push(ring.filter(|&vertex| needed[vertex as usize]).collect::<Vec<u32>>());
                }
                next = (first_edge(to)..edges.len()).take_while(|&e| edges[e][0] == to).find(|&e| !used[e]);
            }
        }
        let size =
            |ring: &Vec<u32>| ring_normal(ring.iter().map(|&vertex| self.points[vertex as usize])).length();
        rings.sort_by_cached_key(|ring| std::cmp::Reverse(size(ring).to_bits()));
        rings
    }
}
