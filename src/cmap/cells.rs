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
        let all = 0..=self.dimension();
        let mut seen = FxHashSet::from_iter([dart]);
        let mut darts = vec![dart];
        let mut done = 0;
        while let Some(&dart) = darts.get(done) {
            done += 1;
            let mut visit = |next: Option<Dart>| darts.extend(next.filter(|&next| seen.insert(next)));
            if i > 0 {
                all.clone().filter(|&j| j.max(1) != i).for_each(|j| visit(self.beta(j, dart)));
                continue;
            }
            // Two steps that each lead to the edge's other end come back to the vertex.
            for j in all.clone().filter(|&j| j != 1) {
                let Some(across) = self.beta(j, dart) else { continue };
                let onward = if j == 0 { 2 } else { 1 };
                (onward..=self.dimension()).for_each(|k| visit(self.beta(k, across)));
            }
        }
        darts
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
        self.darts().filter(|dart| is_first(labels[dart.index()])).collect()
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
