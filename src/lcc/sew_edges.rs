//! 2-sewing: the free darts on an edge pair off with darts that run the other way.

use super::sew_faces::Print;
use super::weld::Weld;
use crate::base::groups::{Lists, mix};
use crate::base::ids::NONE;
use crate::geometry::tolerance::TOLERANCE;
use glam::DVec3;
use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use std::f64::consts::TAU;

/// A window on the tables of consecutive faces, which begin at `first_dart` and `first_face`.
pub(super) struct EdgeSewer<'a> {
    pub corners: &'a Lists<u32>,
    pub weld: &'a Weld<'a>,
    pub first_dart: u32,
    pub first_face: u32,
    pub next: &'a [u32],
    pub face: &'a [u32],
    pub prints: &'a [Print],
    pub beta2: &'a mut [u32],
}

#[derive(Default)]
pub(super) struct Scratch {
    /// A hash table of positions in the list of darts: the latest on each edge.
    latest: Vec<u32>,
    /// For each position, the one before it on the same edge.
    earlier: Vec<u32>,
    /// The edges that have come up a second time, as slots of `latest`.
    met: Vec<u32>,
    normals: FxHashMap<u32, DVec3>,
}

/// A face leaving an edge.
struct Fin {
    dart: u32,
    /// The volume lies at the greater angles, so this is an opening bracket.
    opens: bool,
    angle: f64,
}

impl EdgeSewer<'_> {
    #[inline]
    fn local(&self, dart: u32) -> usize {
        (dart - self.first_dart) as usize
    }

    #[inline]
    pub fn is_free(&self, dart: u32) -> bool {
        self.beta2[self.local(dart)] == NONE
    }

    #[inline]
    fn ends(&self, dart: u32) -> (u32, u32) {
        let place = |dart: u32| self.weld.place(self.corners.items[dart as usize]);
        (place(dart), place(self.next[self.local(dart)]))
    }

    #[inline]
    fn edge(&self, dart: u32) -> u64 {
        let (from, to) = self.ends(dart);
        u64::from(from.min(to)) << 32 | u64::from(from.max(to))
    }

    #[inline]
    fn link(&mut self, a: u32, b: u32) {
        self.beta2[self.local(a)] = b;
        self.beta2[self.local(b)] = a;
    }

    /// Sews those of `darts` that are free to each other.
    pub fn sew(&mut self, darts: &[u32], scratch: &mut Scratch) {
        let Scratch { latest, earlier, met, normals } = scratch;
        let size = (darts.len() * if darts.len() < 4096 { 4 } else { 1 } + 1).next_power_of_two();
        latest.clear();
        latest.resize(size, NONE);
        earlier.clear();
        earlier.resize(darts.len(), NONE);
        for (position, &dart) in darts.iter().enumerate().filter(|entry| self.is_free(*entry.1)) {
            let edge = self.edge(dart);
            let mut slot = mix(edge) as usize & (size - 1);
            while latest[slot] != NONE && self.edge(darts[latest[slot] as usize]) != edge {
                slot = (slot + 1) & (size - 1);
            }
            let before = std::mem::replace(&mut latest[slot], position as u32);
            earlier[position] = before;
            if before != NONE && earlier[before as usize] == NONE {
                met.push(slot as u32);
            }
        }
        for slot in met.drain(..) {
            let last = latest[slot as usize] as usize;
            let before = earlier[last] as usize;
            if earlier[before] != NONE {
                let positions = std::iter::successors(Some(last), |&p| crate::base::ids::present(earlier[p]));
                self.sew_around(positions.map(|position| darts[position]).collect(), normals);
            } else if self.ends(darts[last]).0 != self.ends(darts[before]).0 {
                self.link(darts[last], darts[before]);
            }
        }
    }

    /// Pairs each face on one edge with the next on its inner side, nested like brackets.
    fn sew_around(&mut self, darts: Vec<u32>, normals: &mut FxHashMap<u32, DVec3>) {
        let (mut low, mut high) = self.ends(darts[0]);
        if self.weld.key(low) > self.weld.key(high) {
            (low, high) = (high, low);
        }
        let axis = self.weld.offset(low, high).normalize();
        let (zero, _) = axis.any_orthonormal_pair();
        let (mut fins, mut flat) = (Vec::new(), Vec::new());
        for dart in darts {
            let face = self.face[self.local(dart)];
            let normal =
                *normals.entry(face).or_insert_with(|| self.weld.normal(&self.corners[face as usize]));
            let opens = self.ends(dart).0 == high;
            let inward = normal.cross(if opens { -axis } else { axis });
            let fin = Fin { dart, opens, angle: inward.dot(axis.cross(zero)).atan2(inward.dot(zero)) };
            if inward == DVec3::ZERO { flat.push(fin) } else { fins.push(fin) }
        }
        level_equal_angles(&mut fins);
        // At one angle the closing faces come first, so that back-to-back faces go to different sides.
        fins.sort_by(|a, b| {
            a.angle.total_cmp(&b.angle).then(a.opens.cmp(&b.opens)).then_with(|| self.rank(a, b))
        });
        self.match_brackets(&fins);
        // Faces without area have no angle, and take what is left.
        flat.extend(fins.into_iter().filter(|fin| self.is_free(fin.dart)));
        flat.sort_by(|a, b| b.opens.cmp(&a.opens).then_with(|| self.rank(a, b)));
        self.match_brackets(&flat);
    }

    /// An order of coinciding faces that follows from their places alone. It is mirrored between
    /// opening and closing faces, so that a doubled surface comes apart into its two copies.
    fn rank(&self, a: &Fin, b: &Fin) -> Ordering {
        let print = |fin: &Fin| self.prints[(self.face[self.local(fin.dart)] - self.first_face) as usize];
        let walk = |fin: &Fin| {
            let darts = std::iter::successors(Some(fin.dart), |&dart| Some(self.next[self.local(dart)]));
            darts.take(64).map(|dart| self.weld.hashes[self.corners.items[dart as usize] as usize])
        };
        let order = (print(a).context, print(a).forward).cmp(&(print(b).context, print(b).forward));
        let order = order.then_with(|| walk(a).cmp(walk(b))).then(a.dart.cmp(&b.dart));
        if a.opens { order } else { order.reverse() }
    }

    fn match_brackets(&mut self, fins: &[Fin]) {
        let mut waiting = Vec::new();
        for (round, fin) in [0, 1].into_iter().flat_map(|round| fins.iter().map(move |fin| (round, fin))) {
            if fin.opens {
                waiting.extend((round == 0).then_some(fin.dart));
            } else if self.is_free(fin.dart)
                && let Some(opener) = waiting.pop()
            {
                self.link(opener, fin.dart);
            }
        }
    }
}

/// Gives back-to-back faces the very same angle, also across the cut of the circle.
fn level_equal_angles(fins: &mut [Fin]) {
    fins.sort_by(|a, b| a.angle.total_cmp(&b.angle));
    let Some(first) = fins.first().map(|fin| fin.angle) else { return };
    // Among thousands of faces on one edge, near angles are no sign of rounding.
    let tolerance = TOLERANCE.same_angle.min(TAU / (16.0 * fins.len() as f64));
    let mut level = first;
    for fin in fins {
        if first + TAU - fin.angle <= tolerance {
            level = first;
        } else if fin.angle - level > tolerance {
            level = fin.angle;
        }
        fin.angle = level;
    }
}
