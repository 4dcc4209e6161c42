//! Some faces of a version as a small 2D map of their own, and isomorphisms between two such.

use super::side::Side;
use crate::base::ids::{Dart, FaceId, NONE, present};
use crate::geometry::bounds::Bounds;
use crate::geometry::{grid_key, hash_key};
use glam::DVec3;
use rustc_hash::FxHashMap;

#[derive(Clone, Default)]
pub(super) struct Patch {
    pub faces: Vec<FaceId>,
    pub next: Vec<u32>,
    /// `NONE` at the border of the patch.
    pub twin: Vec<u32>,
    /// Positions in `faces`.
    pub face: Vec<u32>,
    pub start: Vec<DVec3>,
    /// The dart of the version that each one is, or is a piece of.
    pub source: Vec<Dart>,
}

impl Patch {
    pub fn new(side: &Side, faces: &[FaceId]) -> Self {
        let complex = side.complex;
        let source: Vec<Dart> = faces.iter().flat_map(|&face| complex.darts_of(face)).collect();
        let numbers: FxHashMap<Dart, u32> = source.iter().copied().zip(0..).collect();
        let local = |dart: Option<Dart>| dart.and_then(|dart| numbers.get(&dart)).copied().unwrap_or(NONE);
        Self {
            faces: faces.to_vec(),
            next: source.iter().map(|&dart| local(Some(complex.next(dart)))).collect(),
            twin: source.iter().map(|&dart| local(complex.map.beta(2, dart))).collect(),
            face: (0..)
                .zip(faces)
                .flat_map(|(number, &face)| complex.darts_of(face).map(move |_| number))
                .collect(),
            start: faces.iter().flat_map(|&face| side.ring(face)).collect(),
            source,
        }
    }

    pub fn len(&self) -> usize {
        self.next.len()
    }

    pub fn ends(&self, dart: usize) -> [DVec3; 2] {
        [self.start[dart], self.start[self.next[dart] as usize]]
    }

    /// The position of the face across a dart.
    pub fn across(&self, dart: usize) -> Option<usize> {
        present(self.twin[dart]).map(|twin| self.face[twin] as usize)
    }

    /// Puts a vertex into the edge of `dart`, on both sides. Returns the dart of the second half.
    pub fn split(&mut self, dart: usize, point: DVec3) -> usize {
        let second = self.split_one_side(dart, point);
        if let Some(twin) = present(self.twin[dart]) {
            let twins_second = self.split_one_side(twin, point);
            for (a, b) in [(dart, twins_second), (second, twin)] {
                (self.twin[a], self.twin[b]) = (b as u32, a as u32);
            }
        }
        second
    }

    fn split_one_side(&mut self, dart: usize, point: DVec3) -> usize {
        let second = self.len();
        let onward = std::mem::replace(&mut self.next[dart], second as u32);
        self.next.push(onward);
        self.twin.push(NONE);
        self.face.push(self.face[dart]);
        self.start.push(point);
        self.source.push(self.source[dart]);
        second
    }

    /// For each dart its partner in `other`, if both have the same topology. Of several isomorphisms
    /// it takes the one that moves the darts least.
    pub fn isomorphism(&self, other: &Self) -> Option<Vec<u32>> {
        if self.len() != other.len() || self.faces.len() != other.faces.len() {
            return None;
        }
        let centre = |patch: &Self| Bounds::of(patch.start.iter().copied()).centre();
        let shift = centre(other) - centre(self);
        let gap = |a: usize, b: usize| {
            self.ends(a).iter().zip(other.ends(b)).map(|(&a, b)| b.distance_squared(a + shift)).sum::<f64>()
        };
        let key = |patch: &Self, dart: usize| patch.ends(dart).map(|point| hash_key(grid_key(point, 1000.0)));
        let unmoved: FxHashMap<_, usize> = (0..other.len()).map(|dart| (key(other, dart), dart)).collect();
        let mut walk = Walk {
            patches: [self, other],
            partners: [vec![NONE; self.len()], vec![NONE; self.len()]],
            taken: Vec::new(),
        };
        // Darts that have not moved pair off first, and carry their whole piece with them.
        let mut budget = 64 * self.len() + 500_000;
        for (dart, partner) in
            (0..self.len()).filter_map(|dart| Some((dart, *unmoved.get(&key(self, dart))?)))
        {
            if walk.partners[0][dart] == NONE && !walk.extend(dart, partner, &mut budget)? {
                walk.undo();
            }
        }
        for seed in 0..self.len() {
            if walk.partners[0][seed] != NONE {
                continue;
            }
            let mut candidates: Vec<usize> =
                (0..other.len()).filter(|&dart| walk.partners[1][dart] == NONE).collect();
            budget = budget.checked_sub(other.len() / 16)?;
            candidates.sort_by_cached_key(|&candidate| gap(seed, candidate).to_bits());
            let mut fits = Vec::new();
            for candidate in candidates {
                if walk.extend(seed, candidate, &mut budget)? {
                    fits.push((
                        walk.taken
                            .iter()
                            .map(|&dart| gap(dart, walk.partners[0][dart] as usize))
                            .sum::<f64>(),
                        candidate,
                    ));
                }
                walk.undo();
                if fits.len() == 8 {
                    break;
                }
            }
            walk.extend(seed, fits.iter().min_by(|a, b| a.0.total_cmp(&b.0))?.1, &mut budget)?;
        }
        Some(std::mem::take(&mut walk.partners[0]))
    }
}

/// Walks two patches together.
struct Walk<'a> {
    patches: [&'a Patch; 2],
    partners: [Vec<u32>; 2],
    /// The darts that the last walk paired.
    taken: Vec<usize>,
}

impl Walk<'_> {
    /// Pairs all that hangs together with two darts; false where the maps differ, `None` if the budget ends.
    fn extend(&mut self, first: usize, second: usize, budget: &mut usize) -> Option<bool> {
        self.taken.clear();
        let mut pending = vec![(first as u32, second as u32)];
        while let Some((a, b)) = pending.pop() {
            *budget = budget.checked_sub(1)?;
            let (Some(a), Some(b)) = (present(a), present(b)) else {
                if a == b { continue } else { return Some(false) }
            };
            if self.partners[0][a] == b as u32 {
                continue;
            } else if self.partners[0][a] != NONE || self.partners[1][b] != NONE {
                return Some(false);
            }
            (self.partners[0][a], self.partners[1][b]) = (b as u32, a as u32);
            self.taken.push(a);
            let [old, new] = self.patches;
            pending.extend([(old.twin[a], new.twin[b]), (old.next[a], new.next[b])]);
        }
        Some(true)
    }

    fn undo(&mut self) {
        for dart in self.taken.drain(..) {
            let partner = std::mem::replace(&mut self.partners[0][dart], NONE);
            self.partners[1][partner as usize] = NONE;
        }
    }
}
