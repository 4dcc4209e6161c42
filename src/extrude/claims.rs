//! Which features claim a cell, axis by axis, until one owner is left.

use super::footprints::Footprints;
use crate::base::groups::Lists;
use rustc_hash::FxHashMap;

/// A stretch of an axis, as positions among its levels, and the set of features that claim it.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    pub from: u32,
    pub to: u32,
    pub set: u32,
}

/// Numbers the sets of features. Within a set the smaller footprint comes first and wins, and of
/// equal ones the earlier.
pub(super) struct Claims<'a> {
    pub footprints: &'a Footprints,
    /// For each axis, the sorted ends of all intervals.
    pub levels: Vec<Vec<f64>>,
    sets: Lists<u32>,
    numbers: FxHashMap<Vec<u32>, u32>,
}

impl<'a> Claims<'a> {
    pub fn new(footprints: &'a Footprints) -> Self {
        let levels = |axis: usize| {
            let mut levels: Vec<f64> = footprints
                .list
                .iter()
                .flat_map(|footprint| <[f64; 2]>::from(footprint.intervals[axis]))
                .collect();
            levels.sort_by(f64::total_cmp);
            levels.dedup();
            levels
        };
        Self {
            footprints,
            levels: (0..=footprints.axes.len()).map(levels).collect(),
            sets: Lists::default(),
            numbers: FxHashMap::default(),
        }
    }

    pub fn len(&self) -> usize {
        self.sets.len()
    }

    pub fn features(&self, set: u32) -> &[u32] {
        &self.sets[set as usize]
    }

    pub fn sets_by_feature(&self) -> Lists<u32> {
        let pairs = (0..)
            .zip(self.sets.iter())
            .flat_map(|(set, features)| features.iter().map(move |&feature| (feature as usize, set)));
        Lists::by_key(self.footprints.list.len(), pairs)
    }

    pub fn set_of(&mut self, features: &[u32]) -> u32 {
        let mut features = features.to_vec();
        features.sort_by_key(|&feature| (self.footprints.list[feature as usize].area.to_bits(), feature));
        *self.numbers.entry(features).or_insert_with_key(|features| {
            self.sets.push(features.iter().copied());
            self.sets.len() as u32 - 1
        })
    }

    /// Splits an axis among the features of a set. Also returns one that loses space, if any does.
    pub fn divide(&mut self, set: u32, axis: usize) -> (Vec<Stretch>, Option<u32>) {
        let (footprints, features) = (self.footprints, self.features(set).to_vec());
        let intervals = |feature: u32| &footprints.list[feature as usize].intervals[axis..];
        let position = |level: f64| self.levels[axis].partition_point(|&other| other < level) as u32;
        let own: Vec<[u32; 2]> =
            features.iter().map(|&feature| <[f64; 2]>::from(intervals(feature)[0]).map(position)).collect();
        let mut ends = own.concat();
        ends.sort_unstable();
        ends.dedup();
        let (mut stretches, mut loser): (Vec<Stretch>, _) = (Vec::new(), None);
        for pair in ends.windows(2) {
            let mut left: Vec<u32> = Vec::new();
            for (&feature, _) in
                features.iter().zip(&own).filter(|(_, own)| own[0] <= pair[0] && pair[1] <= own[1])
            {
                let later = |winner: u32| intervals(winner).iter().zip(intervals(feature)).skip(1);
                if left.iter().any(|&winner| later(winner).all(|(a, b)| a.0 < b.1 && b.0 < a.1)) {
                    loser.get_or_insert(feature);
                }
                if !left.iter().any(|&winner| later(winner).all(|(a, b)| a.0 <= b.0 && b.1 <= a.1)) {
                    left.push(feature);
                }
            }
            let set = if left.is_empty() { continue } else { self.set_of(&left) };
            match stretches.last_mut() {
                Some(last) if last.to == pair[0] && last.set == set => last.to = pair[1],
                _ => stretches.push(Stretch { from: pair[0], to: pair[1], set }),
            }
        }
        (stretches, loser)
    }
}
