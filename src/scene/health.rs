//! How a city is doing, in a few figures.

use super::stage::Stage;
use crate::finding::Kind;
use crate::walls::Sums;
use std::collections::BTreeMap;

/// So many features of so many.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Share {
    pub part: usize,
    pub whole: usize,
}

/// Each share is `None` until it has been worked out.
#[derive(Debug, Default)]
pub(crate) struct Health {
    pub valid: Option<Share>,
    pub closed: Option<Share>,
    pub touching: Option<Share>,
    /// The number of findings of each kind: the most severe first, and of those the commonest.
    pub faults: Vec<(Kind, usize)>,
}

impl Stage {
    pub fn health(&self) -> Health {
        let by_walls = |test: fn(&Sums) -> bool| {
            let features = &self.found.walls.as_ref()?.features;
            Some(Share { part: features.iter().filter(|sums| test(sums)).count(), whole: features.len() })
        };
        let errors = self.found.validation.as_ref().map(|validation| &validation.errors);
        let mut counts = BTreeMap::new();
        self.findings().for_each(|finding| *counts.entry(finding.kind).or_insert(0) += 1);
        let mut faults: Vec<(Kind, usize)> = counts.into_iter().collect();
        faults.sort_by_key(|&(kind, count)| (kind.severity(), std::cmp::Reverse(count)));
        Health {
            valid: errors.map(|errors| Share {
                part: errors.values().filter(|own| own.is_empty()).count(),
                whole: errors.len(),
            }),
            closed: by_walls(|sums| sums.volume.is_some()),
            touching: by_walls(|sums| sums.areas.shared_wall_area > 0.0),
            faults,
        }
    }
}
