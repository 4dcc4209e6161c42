//! Cells as orbits of darts.

use super::CombinatorialMap;
use crate::base::groups::Partition;
use crate::base::ids::{Dart, NONE};
use rustc_hash::FxHashSet;

impl CombinatorialMap {
    /// The darts of the i-cell that holds `dart`, starting with it.
    ///
    /// # Panics
    /// If the dart is not of this map.
    pub fn darts_of_cell(&self, i: usize, dart: Dart) -> Vec<Dart> {
        let (mut seen, mut darts, mut done) = (FxHashSet::from_iter([dart]), vec![dart], 0);
        while let Some(&dart) = darts.get(done) {
            self.visit_neighbours(i, dart, |next| darts.extend(seen.insert(next).then_some(next)));
            done += 1;
        }
        darts
    }

    /// Visits the darts that are one step from `dart` within its i-cell.
    #[inline]
    fn visit_neighbours(&self, i: usize, dart: Dart, mut visit: impl FnMut(Dart)) {
        let all = 0..self.betas.len();
        if i > 0 {
            return all.filter(|&j| j.max(1) != i).filter_map(|j| self.beta(j, dart)).for_each(visit);
        }
        // Two steps that each lead to the edge's other end come back to the vertex.
        for (j, across) in all.clone().filter(|&j| j != 1).filter_map(|j| Some((j, self.beta(j, dart)?))) {
            let onward =
                if j == 0 { 2..all.end } else { 1..if self.is_free(1, across) { all.end } else { 2 } };
            onward.filter_map(|k| self.beta(k, across)).for_each(&mut visit);
        }
    }

    /// The number of i-cells, in one bit of memory for each dart. An `i` above the dimension counts components.
    pub(crate) fn cell_count(&self, i: usize) -> usize {
        let (mut seen, mut pending, mut cells) = (vec![0_u64; self.len().div_ceil(64)], Vec::new(), 0);
        let mut is_new = |dart: Dart| {
            let (word, bit) = (&mut seen[dart.index() / 64], 1 << (dart.0 % 64));
            std::mem::replace(word, *word | bit) & bit == 0
        };
        for first in self.darts() {
            let mut next = is_new(first).then_some(first);
            cells += usize::from(next.is_some());
            while let Some(dart) = next {
                self.visit_neighbours(i, dart, |other| pending.extend(is_new(other).then_some(other)));
                next = pending.pop();
            }
        }
        cells
    }

    /// The first dart of each i-cell.
    pub fn one_dart_per_cell(&self, i: usize) -> Vec<Dart> {
        let mut cells = 0;
        let labels = self.cells(i).into_labels();
        let mut is_first = |label: u32| {
            let first = label == cells;
            cells += u32::from(first);
            first
        };
        self.darts().filter(|dart| is_first(labels[dart])).collect()
    }

    /// The darts, joined into i-cells. An `i` above the dimension gives the connected components.
    pub(crate) fn cells(&self, i: usize) -> Partition {
        if i == 0 {
            return self.vertices();
        }
        let mut cells = Partition::new(self.len());
        for j in (1..=self.dimension()).filter(|&j| j != i) {
            for (dart, &other) in self.betas[j].iter().enumerate() {
                // An involution gives each pair twice, and `NONE` is above every dart.
                if other < dart as u32 || (j == 1 && other != NONE) {
                    cells.join(dart as u32, other);
                }
            }
        }
        cells
    }

    fn vertices(&self) -> Partition {
        let mut cells = Partition::new(self.len());
        for (dart, &next) in self.betas[1].iter().enumerate() {
            // β1 and every higher beta start where this dart ends.
            let mut at_end = next;
            for beta in &self.betas[2..] {
                match beta[dart] {
                    NONE => {}
                    other if at_end == NONE => at_end = other,
                    other => cells.join(at_end, other),
                }
            }
        }
        cells
    }
}
