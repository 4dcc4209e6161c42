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

/// A closed border, as runs from junction to junction.
type Loop = Vec<Run>;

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

    /// Whether two consecutive darts of a border run along the same stretch of the same neighbour.
    fn goes_on(&self, dart: usize, next: usize) -> bool {
        match (present(self.patch.twin[dart]), present(self.patch.twin[next])) {
            (Some(twin), Some(twin_of_next)) => self.along(twin_of_next) == twin,
            (twin, twin_of_next) => twin == twin_of_next,
        }
    }

    /// Cuts a closed border at its junctions, where the neighbour changes.
    fn runs_of(&self, mut darts: Vec<usize>) -> Loop {
        let before = |position: usize| darts[(position + darts.len() - 1) % darts.len()];
        let junction = (0..darts.len()).find(|&position| !self.goes_on(before(position), darts[position]));
        darts.rotate_left(junction.unwrap_or(0));
        let stretches = darts.chunk_by(|&dart, &next| self.goes_on(dart, next));
        stretches.map(|darts| Run { darts: darts.to_vec(), is_loop: junction.is_none() }).collect()
    }

    /// For each label, the borders of its region.
    fn loops(&self) -> BTreeMap<u32, Vec<Loop>> {
        let mut loops = BTreeMap::<u32, Vec<Loop>>::new();
        let mut seen = vec![false; self.patch.len()];
        for first in (0..seen.len()).filter(|&dart| self.is_border(dart)) {
            let onward = std::iter::successors(Some(first), |&dart| Some(self.along(dart)));
            let darts: Vec<usize> =
                onward.take_while(|&dart| !std::mem::replace(&mut seen[dart], true)).collect();
            if !darts.is_empty() {
                loops.entry(self.label(first)).or_default().push(self.runs_of(darts));
            }
        }
        loops
    }
}

/// A run of the old version, and its partner in the new.
type Partners<'a> = (&'a Run, Run);

struct Matcher<'a> {
    old: Regions<'a>,
    new: Regions<'a>,
}

impl Matcher<'_> {
    /// The squared distance between the starts of an old and a new dart.
    fn gap(&self, old: usize, new: usize) -> f64 {
        self.old.patch.start[old].distance_squared(self.new.patch.start[new])
    }

    /// Where `new` should start to follow `old`. Only a whole loop has a choice.
    fn nearest_start(&self, old: &Run, new: &Run) -> usize {
        let gap = |&position: &usize| self.gap(old.darts[0], new.darts[position]);
        let starts = 0..if new.is_loop { new.darts.len() } else { 1 };
        starts.min_by(|a, b| gap(a).total_cmp(&gap(b))).unwrap_or(0)
    }

    /// How far two loops lie apart if the new one starts at run `turn`; `None` if their neighbours differ.
    fn cost(&self, old: &Loop, new: &Loop, turn: usize) -> Option<f64> {
        if old.len() != new.len() {
            return None;
        }
        let cost_of_runs = |(old, new): (&Run, &Run)| {
            let same_neighbour = self.old.label_across(old.darts[0]) == self.new.label_across(new.darts[0]);
            let is_alike = same_neighbour && old.is_loop == new.is_loop;
            is_alike.then(|| self.gap(old.darts[0], new.darts[self.nearest_start(old, new)]))
        };
        old.iter().zip(new[turn..].iter().chain(new)).map(cost_of_runs).sum()
    }

    /// Gives each old loop of a region the nearest new one that is alike. False if one has none.
    fn pair_loops<'a>(&self, old: &'a [Loop], mut new: Vec<Loop>, pairs: &mut Vec<Partners<'a>>) -> bool {
        if old.len() != new.len() {
            return false;
        }
        for runs in old {
            let options = new.iter().enumerate().flat_map(|(which, other)| {
                (0..other.len()).filter_map(move |turn| Some((self.cost(runs, other, turn)?, which, turn)))
            });
            let Some((_, which, turn)) = options.min_by(|a, b| a.0.total_cmp(&b.0)) else { return false };
            let mut partner = new.swap_remove(which);
            partner.rotate_left(turn);
            pairs.extend(runs.iter().zip(partner));
        }
        true
    }

    /// The labels of the regions whose neighbour has matched their common border differently.
    fn disputed(&self, pairs: &[Partners]) -> Vec<u32> {
        let [mut old_pair, mut new_pair] =
            [self.old, self.new].map(|regions| vec![None; regions.patch.len()]);
        for (number, (old, new)) in pairs.iter().enumerate() {
            old.darts.iter().for_each(|&dart| old_pair[dart] = Some(number));
            new.darts.iter().for_each(|&dart| new_pair[dart] = Some(number));
        }
        let is_disputed = |(old, new): &&Partners| {
            let behind_old = present(self.old.patch.twin[old.darts[0]]).map(|twin| old_pair[twin]);
            let behind_new = present(self.new.patch.twin[new.darts[0]]).map(|twin| new_pair[twin]);
            behind_old != behind_new
        };
        pairs.iter().filter(is_disputed).map(|(old, _)| self.old.label(old.darts[0])).collect()
    }
}

/// One seam for each border, or the labels of the regions whose borders differ between the versions.
pub(super) fn seams([old, new]: [Regions; 2]) -> Result<Vec<Seam>, Vec<u32>> {
    let matcher = Matcher { old, new };
    let (old_loops, mut new_loops) = (old.loops(), new.loops());
    let (mut pairs, mut differing) = (Vec::new(), Vec::new());
    for (&label, loops) in &old_loops {
        if !matcher.pair_loops(loops, new_loops.remove(&label).unwrap_or_default(), &mut pairs) {
            differing.push(label);
        }
    }
    // What is left has a border in the new version only.
    differing.extend(new_loops.keys());
    differing.extend(matcher.disputed(&pairs));
    if !differing.is_empty() || pairs.is_empty() {
        return Err(differing);
    }

    // Each border was found from both sides; the region with the lower label keeps it.
    pairs.retain(|(run, _)| old.label(run.darts[0]) < old.label_across(run.darts[0]));
    let seam = |(old_run, mut new_run): Partners| {
        let start = matcher.nearest_start(old_run, &new_run);
        new_run.darts.rotate_left(start);
        [old_run.darts.clone(), new_run.darts]
    };
    Ok(pairs.into_iter().map(seam).collect())
}
