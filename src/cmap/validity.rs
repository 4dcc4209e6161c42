//! The axioms of a combinatorial map, checked.

use super::{CombinatorialMap, inverse};
use crate::base::ids::{Dart, NONE};
use rayon::prelude::*;

/// A broken axiom. Its text numbers darts from one, as files do.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Defect {
    #[error("β{i} of dart {} is no dart", dart.0 + 1)]
    OutOfRange { dart: Dart, i: usize },
    #[error("β{i} of dart {} does not lead back to it", dart.0 + 1)]
    NoInverse { dart: Dart, i: usize },
    #[error("β{i} of dart {} is the dart itself", dart.0 + 1)]
    FixedPoint { dart: Dart, i: usize },
    #[error("β{j} joins only a part of a cell at dart {}: β{i}∘β{j} is no involution", dart.0 + 1)]
    PartlySewn { dart: Dart, i: usize, j: usize },
}

impl CombinatorialMap {
    /// Whether β0 and β1 are inverses, each higher βi is an involution without fixed points, and
    /// βi∘βj is an involution wherever i + 2 ≤ j.
    pub fn is_valid(&self) -> bool {
        self.first_defect().is_none()
    }

    pub(crate) fn first_defect(&self) -> Option<Defect> {
        const BATCH: usize = 1 << 14;
        let batches = (0..self.len().div_ceil(BATCH)).into_par_iter();
        let darts =
            |batch: usize| (batch * BATCH..self.len().min((batch + 1) * BATCH)).map(|d| Dart(d as u32));
        batches.find_map_first(|batch| darts(batch).find_map(|dart| self.defect_at(dart)))
    }

    #[inline]
    fn defect_at(&self, dart: Dart) -> Option<Defect> {
        let step = |i: usize, from: u32| self.betas[i].get(from as usize).copied().unwrap_or(NONE);
        for (j, beta) in self.betas.iter().enumerate() {
            let other = beta[dart];
            if other == NONE {
                continue;
            } else if other as usize >= beta.len() {
                return Some(Defect::OutOfRange { dart, i: j });
            } else if step(inverse(j), other) != dart.0 {
                return Some(Defect::NoInverse { dart, i: j });
            } else if j >= 2 && other == dart.0 {
                return Some(Defect::FixedPoint { dart, i: j });
            }
            for i in (0..j.saturating_sub(1)).filter(|_| j >= 3) {
                let (here, there) = (step(i, dart.0), step(inverse(i), other));
                if (here == NONE) != (there == NONE) || step(j, here) != there {
                    return Some(Defect::PartlySewn { dart, i: i.max(1), j });
                }
            }
        }
        None
    }
}
