//! How two polygons meet, gathered from the pairs of their triangles' open cells.

use super::shape::{Shape, Triangle};
use super::{coplanar, transverse};
use crate::base::ids::NONE;
use crate::geometry::bounds::Bounds;
use crate::geometry::exact::sides;
use glam::DVec3;

/// An open cell of a triangle; side `i` runs from corner `i` to the next.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cell {
    Corner(usize),
    Side(usize),
    Inside,
}

/// Told of each two cells that meet: the dimension of what they share, and a way to get its outline.
pub(super) trait Meeting {
    fn meet(&mut self, cells: [Cell; 2], dimension: u8, outline: impl FnOnce() -> Vec<DVec3>);
}

/// The entries of the matrix, in the order of their bits.
pub(super) const ENTRIES: [&str; 6] = ["VV", "VE", "VF", "EE", "EF", "FF"];
/// The matrix of a polygon with its twin: `VV`, `EE` and `FF`.
const TWINS: u8 = 0b101_001;
/// Enough points and lines to show any contact. All areas are kept, for their sum.
const MOST_PIECES: usize = 4096;

/// What a cell of a triangle is part of in its polygon.
#[derive(Clone, Copy)]
enum Part {
    Vertex,
    /// By its first corner.
    Edge(u32),
    Face,
}

impl Part {
    /// `None` if another triangle of the polygon reports the cell, so that each is counted once.
    #[inline]
    fn of(triangle: &Triangle, cell: Cell) -> Option<Self> {
        let owns = |bit: usize| triangle.owned & (1 << bit) != 0;
        match cell {
            Cell::Corner(i) => owns(i).then_some(Self::Vertex),
            Cell::Side(i) if triangle.sides[i] == NONE => owns(3 + i).then_some(Self::Face),
            Cell::Side(i) => owns(3 + i).then_some(Self::Edge(triangle.sides[i])),
            Cell::Inside => Some(Self::Face),
        }
    }

    /// The position in [`ENTRIES`] of this part's meeting with another.
    #[inline]
    fn entry_with(self, other: Self) -> u8 {
        use Part::{Edge, Face, Vertex};
        match (self, other) {
            (Vertex, Vertex) => 0,
            (Vertex, Edge(_)) | (Edge(_), Vertex) => 1,
            (Vertex, Face) | (Face, Vertex) => 2,
            (Edge(_), Edge(_)) => 3,
            (Edge(_), Face) | (Face, Edge(_)) => 4,
            (Face, Face) => 5,
        }
    }
}

/// How well a piece of the intersection shows what is wrong; the best are drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Consistent,
    InsideOverlap,
    Border,
}

#[derive(Debug, Default)]
pub(super) struct Contact {
    pub matrix: u8,
    pub dimension: u8,
    pub inconsistent: bool,
    /// The Euler characteristic of the intersection: its number of parts, less its loops.
    pub parts: i32,
    /// If asked for: the outline of each piece.
    pub pieces: Vec<(Rank, Vec<DVec3>)>,
}

/// Adds the meetings of one pair of triangles to the contact of their polygons.
struct Gatherer<'a> {
    contact: &'a mut Contact,
    shapes: [&'a Shape; 2],
    triangles: [&'a Triangle; 2],
    coplanar: bool,
    locate: bool,
}

impl Meeting for Gatherer<'_> {
    #[inline]
    fn meet(&mut self, cells: [Cell; 2], dimension: u8, outline: impl FnOnce() -> Vec<DVec3>) {
        let [Some(first), Some(second)] = [0, 1].map(|which| Part::of(self.triangles[which], cells[which]))
        else {
            return;
        };
        let are_equal = match (first, second) {
            (Part::Vertex, Part::Vertex) => true,
            (Part::Edge(a), Part::Edge(b)) => self.shapes[0].edge(a) == self.shapes[1].edge(b),
            _ => false,
        };
        let contact = &mut *self.contact;
        contact.matrix |= 1 << first.entry_with(second);
        contact.dimension = contact.dimension.max(dimension);
        contact.inconsistent |= !are_equal;
        // Euler's sum: points and areas count for, lines against.
        contact.parts += if dimension == 1 { -1 } else { 1 };
        if self.locate && (dimension == 2 || contact.pieces.len() < MOST_PIECES) {
            let rank = match (first, second) {
                _ if are_equal => Rank::Consistent,
                (Part::Face, Part::Face) if self.coplanar => Rank::InsideOverlap,
                _ => Rank::Border,
            };
            contact.pieces.push((rank, outline()));
        }
    }
}

impl Contact {
    /// The matrix is zero if the polygons are apart. `locate` asks for the outlines.
    pub fn between(shapes: [&Shape; 2], locate: bool) -> Self {
        let [a, b] = shapes;
        if a.same_as(b) {
            let piece = locate.then(|| (Rank::Consistent, a.points(&a.triangles[0]).to_vec()));
            return Self {
                matrix: TWINS,
                dimension: 2,
                inconsistent: false,
                parts: 1,
                pieces: Vec::from_iter(piece),
            };
        }
        let mut contact = Self::default();
        a.triangles_meeting(&b.bounds, |of_a| {
            let reach = Bounds::of(a.points(of_a));
            b.triangles_meeting(&reach, |of_b| contact.add_triangles(shapes, [of_a, of_b], locate));
        });
        contact
    }

    #[inline]
    fn add_triangles(&mut self, shapes: [&Shape; 2], triangles: [&Triangle; 2], locate: bool) {
        let [first, second] = [0, 1].map(|which| shapes[which].points(triangles[which]));
        let is_on_one_side = |sides: [i8; 3]| sides == [1; 3] || sides == [-1; 3];

        let of_first = sides(second, first);
        let coplanar = of_first == [0; 3];
        let mut gatherer = Gatherer { contact: self, shapes, triangles, coplanar, locate };
        if coplanar {
            return coplanar::meet([first, second], &mut gatherer);
        }
        // They can meet only if each reaches the other's plane.
        if is_on_one_side(of_first) {
            return;
        }
        if !locate && meet_in_common_cell([first, second], of_first, &mut gatherer) {
            return;
        }
        let of_second = sides(first, second);
        if !is_on_one_side(of_second) {
            transverse::meet([first, second], [of_first, of_second], &mut gatherer);
        }
    }
}

/// The usual case: all of the first triangle that lies in the second's plane is a corner or a side of both.
#[inline]
fn meet_in_common_cell([first, second]: [[DVec3; 3]; 2], of_first: [i8; 3], out: &mut impl Meeting) -> bool {
    if of_first.contains(&1) && of_first.contains(&-1) {
        return false;
    }
    let twins = first.map(|corner| second.iter().position(|&other| other == corner));
    if (0..3).any(|corner| of_first[corner] == 0 && twins[corner].is_none()) {
        return false;
    }
    for (corner, twin) in twins.into_iter().enumerate() {
        let Some(twin) = twin else { continue };
        out.meet([Cell::Corner(corner), Cell::Corner(twin)], 0, Vec::new);
        if let Some(next) = twins[(corner + 1) % 3] {
            let side = if next == (twin + 1) % 3 { twin } else { next };
            out.meet([Cell::Side(corner), Cell::Side(side)], 1, Vec::new);
        }
    }
    true
}
