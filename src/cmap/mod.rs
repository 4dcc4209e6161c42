//! A combinatorial map of any dimension: darts, betas, orbits and sewing. It knows no coordinates.

mod cells;
mod validity;

use crate::base::ids::{Dart, NONE};
use rustc_hash::FxHashMap;

/// A combinatorial map. β1 leads to the next dart of a face and β0 to the previous one; each higher
/// βi leads to the neighbouring i-cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CombinatorialMap {
    /// `betas[i][dart]`, `NONE` where the dart is i-free.
    pub(crate) betas: Vec<Vec<u32>>,
}

impl CombinatorialMap {
    pub(crate) fn new(dimension: usize) -> Self {
        Self { betas: vec![Vec::new(); dimension + 1] }
    }

    /// Takes the tables of β1 and up, and derives β0.
    pub(crate) fn from_betas(mut betas: Vec<Vec<u32>>) -> Self {
        let mut previous = vec![NONE; betas[0].len()];
        for (dart, &next) in betas[0].iter().enumerate() {
            if let Some(slot) = previous.get_mut(next as usize) {
                *slot = dart as u32;
            }
        }
        betas.insert(0, previous);
        Self { betas }
    }

    /// The highest i for which there is a βi.
    pub fn dimension(&self) -> usize {
        self.betas.len() - 1
    }

    /// All darts, in order.
    pub fn darts(&self) -> impl ExactSizeIterator<Item = Dart> + Clone + use<> {
        (0..self.len() as u32).map(Dart)
    }

    pub(crate) fn len(&self) -> usize {
        self.betas[0].len()
    }

    /// βi of `dart`, or `None` where it is i-free.
    ///
    /// # Panics
    /// If `i` exceeds the dimension or the dart is not of this map.
    #[inline]
    pub fn beta(&self, i: usize, dart: Dart) -> Option<Dart> {
        let other = self.betas[i][dart];
        (other != NONE).then_some(Dart(other))
    }

    #[inline]
    pub(crate) fn is_free(&self, i: usize, dart: Dart) -> bool {
        self.beta(i, dart).is_none()
    }

    pub(crate) fn count_free(&self, i: usize) -> usize {
        self.betas[i].iter().filter(|&&other| other == NONE).count()
    }

    pub(crate) fn add_dart(&mut self) -> Dart {
        self.betas.iter_mut().for_each(|beta| beta.push(NONE));
        Dart(self.len() as u32 - 1)
    }

    /// Sets βi between two darts and nothing else; the map may be invalid until the rest is linked.
    pub(crate) fn link(&mut self, i: usize, a: Dart, b: Dart) {
        self.betas[i][a] = b.0;
        self.betas[inverse(i)][b] = a.0;
    }

    /// Glues two i-cells (i ≥ 2) along the (i-1)-cells of `a` and `b`. Changes nothing and returns
    /// false unless those are free and mirror each other.
    pub(crate) fn sew(&mut self, i: usize, a: Dart, b: Dart) -> bool {
        let steps: Vec<usize> = (0..=self.dimension()).filter(|&j| j.max(1).abs_diff(i) >= 2).collect();
        let mut partner = FxHashMap::from_iter([(a, b), (b, a)]);
        let mut pending = vec![(a, b)];
        while let Some((a, b)) = pending.pop() {
            if a == b || !self.is_free(i, a) || !self.is_free(i, b) {
                return false;
            }
            for &j in &steps {
                match (self.beta(j, a), self.beta(inverse(j), b)) {
                    (None, None) => {}
                    (Some(a), Some(b)) => match (partner.insert(a, b), partner.insert(b, a)) {
                        (None, None) => pending.push((a, b)),
                        known if known == (Some(b), Some(a)) => {}
                        _ => return false,
                    },
                    _ => return false,
                }
            }
        }
        partner.into_iter().for_each(|(a, b)| self.link(i, a, b));
        true
    }
}

/// The index of βi's inverse.
pub(crate) fn inverse(i: usize) -> usize {
    if i < 2 { 1 - i } else { i }
}

#[cfg(test)]
mod tests;
