//! Corresponding paths of darts, around regions of faces that carry the same label in both versions.

use super::patch::Patch;
use crate::base::ids::{NONE, present};
use std::collections::BTreeMap;

/// A patch with a label for each face.
#[derive(Clone, Copy)]
pub(super) struct Regions<'a> {
    pub patch: &'a Patch,
    pub labels: &'a [u32],
}

/// The old and the new path along one border between two regions, as darts of one of the two.
pub(super) type Seam = [Vec<usize>; 2];

/// A stretch of a region's border with one neighbour.
struct Run {
    darts: Vec<usize>,
    /// It is a whole loop, and may start anywhere.
    is_loop: bool,
}

impl Regions<'_> {
    pub fn label(&self, dart: usize) -> u32 {
        self.labels[self.patch.face[dart] as usize]
    }

    /// `NONE` beyond the border of the patch.
    pub fn label_across(&self, dart: usize) -> u32 {
        self.patch.across(dart).map_or(NONE, |face| self.labels[face])
    }

    pub fn is_border(&self, dart: usize) -> bool {
        self.label(dart) != self.label_across(dart)
    }

    /// The next dart along the region's border, over β1 and β2.
    pub fn along(&self, dart: usize) -> usize {
        let mut next = self.patch.next[dart] as usize;
        while !self.is_border(next) {
            next = self.patch.next[self.patch.twin[next] as usize] as usize;
        }
        next
    }

    /// For each label its loops, each as runs from junction to junction.
    fn loops(&self) -> BTreeMap<u32, Vec<Vec<Run>>> {
        let (mut loops, mut seen) = (BTreeMap::<_, Vec<_>>::new(), vec![false; self.patch.len()]);
        let goes_on =
            |&a: &usize, &b: &usize| match (present(self.patch.twin[a]), present(self.patch.twin[b])) {
                (Some(a), Some(b)) => self.along(b) == a,
                (a, b) => a == b,
            };
        for first in (0..seen.len()).filter(|&dart| self.is_border(dart)) {
            let onward = std::iter::successors(Some(first), |&dart| Some(self.along(dart)));
            let mut darts: Vec<usize> =
                onward.take_while(|&dart| !std::mem::replace(&mut seen[dart], true)).collect();
            let junction =
                (0..darts.len()).find(|&i| !goes_on(&darts[(i + darts.len() - 1) % darts.len()], &darts[i]));
            darts.rotate_left(junction.unwrap_or(0));
            let runs: Vec<Run> = darts
                .chunk_by(goes_on)
                .map(|darts| Run { darts: darts.to_vec(), is_loop: junction.is_none() })
                .collect();
            loops.entry(self.label(first)).or_default().extend((!runs.is_empty()).then_some(runs));
        }
        loops
    }
}

/// One seam for each border, or the labels of the regions whose borders differ between the versions.
pub(super) fn seams(regions: [Regions; 2]) -> Result<Vec<Seam>, Vec<u32>> {
    let [old, new] = regions;
    let (old_loops, mut new_loops) = (old.loops(), new.loops());
    let gap = |a: usize, b: usize| old.patch.start[a].distance_squared(new.patch.start[b]);
    let (mut pairs, mut differing): (Vec<(&Run, Run)>, Vec<u32>) = (Vec::new(), Vec::new());
    for (&label, loops) in &old_loops {
        let mut others = new_loops.remove(&label).unwrap_or_default();
        let mut fits = others.len() == loops.len();
        for runs in loops.iter().take_while(|_| others.len() == loops.len()).collect::<Vec<_>>() {
            let cost = |other: &[Run], turn: usize| {
                let pairs = runs.iter().zip(other[turn..].iter().chain(other));
                let alike = |(a, b): (&Run, &Run)| {
                    a.is_loop == b.is_loop && old.label_across(a.darts[0]) == new.label_across(b.darts[0])
                };
                let nearest = |(a, b): (&Run, &Run)| {
                    b.darts[..if b.is_loop { b.darts.len() } else { 1 }]
                        .iter()
                        .map(|&b| gap(a.darts[0], b))
                        .fold(f64::MAX, f64::min)
                };
                (other.len() == runs.len() && pairs.clone().all(alike))
                    .then(|| pairs.map(nearest).sum::<f64>())
            };
            let options = others.iter().enumerate().flat_map(|(which, other)| {
                (0..other.len()).filter_map(move |turn| Some((cost(other, turn)?, which, turn)))
            });
            let Some((_, which, turn)) = options.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                fits = false;
                break;
            };
            let mut other = others.swap_remove(which);
            other.rotate_left(turn);
            pairs.extend(runs.iter().zip(other));
        }
        differing.extend((!fits).then_some(label));
    }
    differing.extend(new_loops.keys());

    // The two sides of a border must have found the same partner.
    let mut pair_of = regions.map(|regions| vec![usize::MAX; regions.patch.len()]);
    for (number, (a, b)) in pairs.iter().enumerate() {
        [&a.darts, &b.darts]
            .iter()
            .zip(&mut pair_of)
            .for_each(|(darts, pair_of)| darts.iter().for_each(|&dart| pair_of[dart] = number));
    }
    let opposite = |side: usize, run: &Run| {
        present(regions[side].patch.twin[run.darts[0]]).map(|twin| pair_of[side][twin])
    };
    differing.extend(
        pairs.iter().filter(|(a, b)| opposite(0, a) != opposite(1, b)).map(|(a, _)| old.label(a.darts[0])),
    );
    if !differing.is_empty() || pairs.is_empty() {
        return Err(differing);
    }
    let seam = |(a, mut b): (&Run, Run)| {
        let nearest = (0..b.darts.len())
            .filter(|_| b.is_loop)
            .min_by(|&i, &j| gap(a.darts[0], b.darts[i]).total_cmp(&gap(a.darts[0], b.darts[j])));
        b.darts.rotate_left(nearest.unwrap_or(0));
        [a.darts.clone(), b.darts]
    };
    Ok(pairs
        .into_iter()
        .filter(|(a, _)| old.label(a.darts[0]) < old.label_across(a.darts[0]))
        .map(seam)
        .collect())
}
