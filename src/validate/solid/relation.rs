//! How two solids lie to each other, decided by exact signs and without constructing any point.
//!
//! If their insides meet, then either one shell lies wholly in the other solid, or it passes in somewhere.
//! It can do that in three ways: two triangles pierce each other, two lie on each other facing the same
//! way, or a triangle enters the wedge at an edge that lies on it.

use crate::city::Grid;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::exact::{side, sides, turn};
use crate::geometry::meeting::{
    Triangle, clipped, common_area, crossing_line, is_one_sided, pierce, runs_through, segment_meets,
};
use crate::validate::defect::Part;
use crate::validate::mesh::{Mesh, Side};
use crate::validate::points::Points;
use glam::DVec3;
use rustc_hash::FxHashSet;
use std::ops::ControlFlow;
use std::sync::Arc;

/// The space behind some sound, closed shells.
#[derive(Clone)]
pub(crate) struct Solid {
    pub shells: Vec<Mesh>,
    /// In exact coordinates.
    pub bounds: Bounds,
    /// It is all that lies outside a shell.
    is_unbounded: bool,
}

/// Where the insides of two solids meet.
pub(super) struct Overlap {
    pub parts: [Part; 2],
    /// In metres.
    pub mark: Vec<DVec3>,
}

#[derive(Default)]
pub(super) struct Relation {
    pub overlap: Option<Overlap>,
    /// Two polygons that lie back to back.
    pub contact: Option<Overlap>,
    /// If asked for, the lines along which the two touch, in metres.
    pub seams: Option<Vec<[DVec3; 2]>>,
    /// The triangles of each that are part of a contact, by shell.
    in_contact: [FxHashSet<(Part, usize)>; 2],
}

/// A triangle of a shell.
#[derive(Clone, Copy)]
pub(super) struct Facet<'a> {
    pub mesh: &'a Mesh,
    pub triangle: usize,
}

impl Facet<'_> {
    fn part(self) -> Part {
        self.mesh.part(self.triangle)
    }

    pub fn in_metres(self) -> Triangle {
        self.mesh.in_metres(self.triangle)
    }
}

impl Solid {
    pub fn new(shells: Vec<Mesh>) -> Self {
        let corners = shells
            .iter()
            .flat_map(|mesh| mesh.triangles.as_flattened().iter().map(|corner| mesh.points.exact[corner]));
        Self { bounds: Bounds::of(corners), shells, is_unbounded: false }
    }

    /// The same triangles with the exact coordinates of another grid.
    pub fn on(&self, grid: Grid) -> Self {
        let (points, mut shells) =
            (Arc::new(Points::new(&self.shells[0].points.metres, grid)), self.shells.clone());
        shells.iter_mut().for_each(|mesh| mesh.points = points.clone());
        Self::new(shells)
    }

    /// All space but that within a shell.
    pub(super) fn outside_of(shell: &Mesh) -> Self {
        Self { is_unbounded: true, ..Self::new(vec![shell.turned()]) }
    }

    pub fn volume(&self) -> f64 {
        self.shells.iter().map(Mesh::volume).sum()
    }

    pub(super) fn facets(&self) -> impl Iterator<Item = Facet<'_>> {
        self.shells
            .iter()
            .flat_map(|mesh| (0..mesh.triangles.len()).map(move |triangle| Facet { mesh, triangle }))
    }

    /// Whether both have the same corners and the same volume.
    pub(super) fn is_same_as(&self, other: &Self) -> bool {
        let corners = |solid: &Self| -> FxHashSet<[u64; 3]> {
            solid
                .facets()
                .flat_map(|facet| facet.mesh.exact(facet.triangle))
                .map(|point| point.to_array().map(f64::to_bits))
                .collect()
        };
        let has_same_volume = || {
            (self.volume() - other.volume()).abs()
                <= crate::geometry::tolerance::TOLERANCE.covered_area * self.volume().abs()
        };
        self.bounds == other.bounds && corners(self) == corners(other) && has_same_volume()
    }

    /// Whether a point in exact coordinates is inside; `None` if it is on a shell.
    fn holds(&self, point: DVec3) -> Option<bool> {
        let triangles = self.facets().map(|facet| facet.mesh.exact(facet.triangle));
        encloses(triangles, point).map(|is_enclosed| is_enclosed != self.is_unbounded)
    }

    /// Visits the triangles of two solids whose boxes meet, until told to stop.
    pub(super) fn near_facets<'a>(
        &'a self,
        other: &'a Self,
        margin: f64,
        mut visit: impl FnMut([Facet<'a>; 2]) -> ControlFlow<()>,
    ) {
        let common = self.bounds.grown(margin).intersection(other.bounds.grown(margin));
        let near = |solid: &'a Self| -> (Vec<Facet<'a>>, Vec<Bounds>) {
            let most = solid.shells.iter().map(|mesh| mesh.triangles.len()).sum();
            let mut near = (Vec::with_capacity(most), Vec::with_capacity(most));
            let boxed = solid.facets().map(|facet| (facet, Bounds::of(facet.mesh.exact(facet.triangle))));
            near.extend(boxed.filter(|(_, bounds)| bounds.meets(&common)));
            near
        };
        let ((firsts, first_boxes), (seconds, second_boxes)) = (near(self), near(other));
        let (index, mut found) = (BoxIndex::new(&second_boxes), Vec::with_capacity(seconds.len()));
        for (first, bounds) in firsts.into_iter().zip(first_boxes) {
            index.meeting(&bounds.grown(margin), |second| found.push(seconds[second]));
            if found.drain(..).try_for_each(|second| visit([first, second])).is_break() {
                return;
            }
        }
    }
}

/// By the parity of the triangles straight above the point; `None` if it is on one.
pub(super) fn encloses(triangles: impl Iterator<Item = Triangle>, point: DVec3) -> Option<bool> {
    // A point on an edge's line is taken to lie a hair further along x, and far less along y.
    let lean = |from: DVec3, to: DVec3| match turn(from.truncate(), to.truncate(), point.truncate()) {
        0 if from.y != to.y => {
            if from.y > to.y {
                1
            } else {
                -1
            }
        }
        0 => i8::from(to.x > from.x) - i8::from(to.x < from.x),
        turn => turn,
    };
    let mut is_inside = false;
    for triangle @ [a, b, c] in triangles {
        let bounds = Bounds::of(triangle);
        if !bounds.at_any_height().holds(point) || bounds.max.z < point.z {
            continue;
        }
        let (height, leans) = (side(a, b, c, point), [lean(a, b), lean(b, c), lean(c, a)]);
        if height == 0 && segment_meets(triangle, [point; 2], [0; 2]) {
            return None;
        }
        is_inside ^= is_one_sided(&leans) && height == -leans[0];
    }
    Some(is_inside)
}

impl Relation {
    pub fn between(solids: [&Solid; 2], with_seams: bool) -> Self {
        let mut relation = Self { seams: with_seams.then(Vec::new), ..Self::default() };
        solids[0].near_facets(solids[1], 0.0, |facets| {
            relation.add(facets);
            if relation.overlap.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if relation.overlap.is_none() {
            relation.overlap = (0..2).find_map(|inner| relation.shell_within(solids, inner));
        }
        relation
    }

    fn add(&mut self, facets: [Facet; 2]) {
        let [first, second] = facets.map(|facet| facet.mesh.exact(facet.triangle));
        let of_second = sides(first, second);
        // A triangle that has no more than a corner in the other's plane decides nothing.
        let is_clear = |sides: [i8; 3]| sides.iter().sum::<i8>().abs() >= 2;
        if is_clear(of_second) {
            return;
        }
        let of_first = if of_second == [0; 3] { [0; 3] } else { sides(second, first) };
        if is_clear(of_first) {
            return;
        }
        let here = || {
            Some(Overlap {
                parts: facets.map(Facet::part),
                mark: crossing_line(facets[0].in_metres(), facets[1].in_metres()).into(),
            })
        };
        let faces_alike = if of_first == [0; 3] { common_area(first, second) } else { None };
        if faces_alike == Some(false) {
            self.contact = self.contact.take().or_else(here);
            (0..2).for_each(|which| {
                _ = self.in_contact[which].insert((facets[which].part(), facets[which].triangle))
            });
        }
        if faces_alike == Some(true)
            || pierce(first, second, of_first, of_second)
            || self.enters_a_wedge([facets[0], facets[1]], [of_first, of_second])
            || self.enters_a_wedge([facets[1], facets[0]], [of_second, of_first])
        {
            self.overlap = here();
        }
    }

    /// Whether an edge of `own` lies on `other`, which from there runs into the solid behind that edge.
    /// The sides are those of each one's corners to the other's plane.
    fn enters_a_wedge(&mut self, [own, other]: [Facet; 2], [of_own, of_other]: [[i8; 3]; 2]) -> bool {
        let (mesh, target) = (own.mesh, other.mesh.exact(other.triangle));
        let in_plane = (0..3).filter(|&corner| of_own[corner] == 0 && of_own[(corner + 1) % 3] == 0);
        for edge in in_plane.map(|corner| Side::of(own.triangle, corner)) {
            let [from, to] = mesh.ends(edge).map(|end| mesh.points.exact[end]);
            if let Some(seams) = self.seams.as_mut().filter(|_| runs_through(target, [from, to])) {
                seams.push(clipped(other.in_metres(), mesh.ends(edge).map(|end| mesh.points.metres[end])));
            }
            // The triangle on the edge's other side answers for what is behind it alone.
            let Some(twin) = mesh.twin(edge).filter(|_| of_other.contains(&-1)) else { continue };
            let [apex, far_apex] = [edge, twin].map(|side| mesh.points.exact[mesh.start(side.next().next())]);
            let [bend, beyond @ ..] = sides([to, from, far_apex], [apex, target[0], target[1], target[2]]);
            let is_within = |corner: usize| of_other[corner] < 0 && (bend >= 0 || beyond[corner] < 0);
            if (0..3).any(is_within) && runs_through(target, [from, to]) {
                return true;
            }
        }
        false
    }

    /// No shell passes in or out, so one point off the other's shells speaks for a whole shell.
    fn shell_within(&self, solids: [&Solid; 2], inner: usize) -> Option<Overlap> {
        let outer = solids[1 - inner];
        let could_fit = |mesh: &&Mesh| {
            outer.is_unbounded
                || mesh
                    .triangles
                    .as_flattened()
                    .iter()
                    .all(|corner| outer.bounds.holds(mesh.points.exact[corner]))
        };
        let is_inside = |mesh: &&Mesh| {
            let corners = mesh.triangles.as_flattened().iter().map(|corner| mesh.points.exact[corner]);
            // A centre is rounded, so it is taken only from a triangle that is clear of the other's.
            let clear = (0..mesh.triangles.len())
                .filter(|&own| !self.in_contact[inner].contains(&(mesh.part(own), own)));
            let centres = clear.map(|triangle| mesh.exact(triangle).iter().sum::<DVec3>() / 3.0);
            corners.chain(centres).find_map(|point| outer.holds(point)) == Some(true)
        };
        let mesh = solids[inner].shells.iter().filter(could_fit).find(is_inside)?;
        let mut parts = [mesh.whole(), outer.shells[0].whole()];
        parts.rotate_left(inner);
        Some(Overlap { parts, mark: vec![mesh.in_metres(0)[0]] })
    }
}
