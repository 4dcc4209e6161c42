//! How two polygons meet, gathered from the pairs of their triangles' open cells.

use super::shape::{Shape, Triangle};
use super::{coplanar, transverse};
use crate::base::ids::NONE;
use crate::geometry::bounds::Bounds;
use crate::geometry::exact::side;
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

#[derive(Debug, Default)]
pub(super) struct Contact {
    pub matrix: u8,
    pub dimension: u8,
    pub inconsistent: bool,
    /// The Euler characteristic of the intersection: its number of parts, less its loops.
    pub parts: i32,
    /// If asked for: the outlines of the pieces, each with its rank. Those that break consistency rank
    /// above the others, and of those, the ones on a border above the ones inside both polygons.
    pub pieces: Vec<(u8, Vec<DVec3>)>,
}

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
        // Each cell as the polygon has it: its dimension there, and its edge.
        let describe = |which: usize| {
            let triangle = self.triangles[which];
            match cells[which] {
                Cell::Corner(i) => (triangle.owned & 1 << i != 0, 0, NONE),
                Cell::Side(i) => (
                    triangle.owned & 8 << i != 0,
                    if triangle.sides[i] == NONE { 2 } else { 1 },
                    triangle.sides[i],
                ),
                Cell::Inside => (true, 2, NONE),
            }
        };
        let ((true, a, edge_a), (true, b, edge_b)) = (describe(0), describe(1)) else { return };
        let equal = match (a, b) {
            (0, 0) => true,
            (1, 1) => self.shapes[0].edge(edge_a) == self.shapes[1].edge(edge_b),
            _ => false,
        };
        let contact = &mut *self.contact;
        contact.matrix |= 1 << ([0_usize, 2, 3][usize::min(a, b)] + a.max(b));
        contact.dimension = contact.dimension.max(dimension);
        contact.inconsistent |= !equal;
        contact.parts += if dimension == 1 { -1 } else { 1 };
        if self.locate && contact.pieces.len() < 4096 {
            let is_inside_overlap = (a, b) == (2, 2) && self.coplanar;
            contact.pieces.push((if equal { 0 } else { 2 - u8::from(is_inside_overlap) }, outline()));
        }
    }
}

impl Contact {
    /// The matrix is zero if the polygons are apart.
    pub fn between(shapes: [&Shape; 2], locate: bool) -> Self {
        let [a, b] = shapes;
        if a.same_as(b) {
            let pieces = if locate { vec![(0, a.points(&a.triangles[0]).to_vec())] } else { Vec::new() };
            return Self { matrix: 0b101_001, dimension: 2, inconsistent: false, parts: 1, pieces };
        }
        let mut contact = Self::default();
        a.triangles_meeting(&b.bounds, |s| {
            let first = a.points(s);
            b.triangles_meeting(&Bounds::of(first), |t| {
                let second = b.points(t);
                let sides = |of: [DVec3; 3], [p, q, r]: [DVec3; 3]| of.map(|point| side(p, q, r, point));
                let is_apart = |sides: [i8; 3]| sides == [1; 3] || sides == [-1; 3];

                let of_first = sides(first, second);
                let coplanar = of_first == [0; 3];
                let mut gatherer =
                    Gatherer { contact: &mut contact, shapes, triangles: [s, t], coplanar, locate };
                if coplanar {
                    coplanar::meet([first, second], &mut gatherer);
                } else if let Some(of_second) =
                    (!is_apart(of_first)).then(|| sides(second, first)).filter(|&sides| !is_apart(sides))
                {
                    transverse::meet([first, second], [of_first, of_second], &mut gatherer);
                }
            });
        });
        contact
    }
}
