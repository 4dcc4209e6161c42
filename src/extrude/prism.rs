//! The one extrusion, from any dimension to the next.
//!
//! Each old cell `c` gives a copy at each of its levels, and a prism between each two of them. A new
//! flag starts as an old flag's cells up to dimension `k`, copied at one level, and goes on as the
//! prisms over its cells from `k` up, on one side of that level.

use super::claims::{Claims, Stretch};
use super::flags::Flags;
use crate::base::groups::Lists;
use crate::base::ids::{NONE, present};
use crate::base::text::grouped;
use rayon::prelude::*;

const DART_LIMIT: usize = 50_000_000;

/// A level and a side of it: `2 * level` looks down, and `2 * level + 1` up.
type Step = u32;

/// Extrudes along `axis`. Also returns the old top cells in which a feature loses space, each with that feature.
pub(super) fn extrude(
    old: &Flags,
    claims: &mut Claims,
    axis: usize,
) -> Result<(Flags, Vec<(u32, u32)>), String> {
    let (mut stretches, mut contested) = (Lists::default(), Vec::new());
    for (cell, &set) in (0..).zip(&old.sets) {
        let (own, loser) = if set == NONE { Default::default() } else { claims.divide(set, axis) };
        stretches.push(own);
        contested.extend(loser.map(|feature| (cell, feature)));
    }
    let levels: Vec<Lists<u32>> =
        (0..=old.dimension()).into_par_iter().map(|i| propagate(old, &stretches, i)).collect();
    let prisms = Prisms { old, steps: steps(old, &stretches, &levels)?, levels };
    let top = &prisms.levels[old.dimension()];
    let mut sets = vec![NONE; top.items.len()];
    for (cell, own) in stretches.iter().enumerate().take(top.len()) {
        own.iter().for_each(|stretch| {
            sets[top.range(cell).start + top[cell].partition_point(|&level| level < stretch.from)] =
                stretch.set
        });
    }
    let mut coordinates = Vec::new();
    for (vertex, levels) in (0..).zip(prisms.levels[0].iter()) {
        levels.iter().for_each(|&level| {
            coordinates.extend(old.point(vertex).iter().chain([&claims.levels[axis][level as usize]]))
        });
    }
    let dimensions = || (0..old.dimension() + 2).into_par_iter().with_max_len(1);
    let alphas = || {
        dimensions().map(|i| prisms.table(|flag, k, step, own| prisms.alpha(i, flag, k, step, own))).collect()
    };
    let cells =
        || dimensions().map(|i| prisms.table(|flag, k, step, _| prisms.cell(i, flag, k, step))).collect();
    // Every α flips the orientation, and a slice through the prisms has the old one.
    let is_dart = || {
        prisms.table(|flag, k, step, _| old.is_dart[flag as usize] ^ (k + step as usize).is_multiple_of(2))
    };
    let origins = || prisms.table(|flag, _, _, _| old.origins[flag as usize]);
    let ((alphas, is_dart), (cells, origins)) =
        rayon::join(|| (alphas(), is_dart()), || (cells(), origins()));
    let new = Flags { alphas, cells, is_dart, origins, sets, coordinates };
    Ok((new, contested))
}

/// Refuses a complex that is too large, or will be after more axes: each makes a prism of every cell at least.
pub(super) fn check_size(darts: usize, dimension: usize, more_axes: usize) -> Result<(), String> {
    let last = dimension + more_axes;
    if (dimension + 1..=last).fold(darts, |darts, next| darts.saturating_mul(2 * next)) > DART_LIMIT {
        return Err(format!(
            "its {last}D complex would have over {} darts, which is the limit",
            grouped(DART_LIMIT)
        ));
    }
    Ok(())
}

/// For each i-cell, the ends of the stretches of all top cells around it.
fn propagate(old: &Flags, stretches: &Lists<Stretch>, i: usize) -> Lists<u32> {
    let mut around: Vec<(u32, u32)> =
        old.cells[i].iter().copied().zip(old.cells[old.dimension()].iter().copied()).collect();
    around.dedup();
    around.sort_unstable();
    around.dedup();
    let ends = |&(cell, top): &(u32, u32)| {
        stretches[top as usize].iter().flat_map(move |stretch| [(cell, stretch.from), (cell, stretch.to)])
    };
    let mut levels: Vec<(u32, u32)> = around.iter().flat_map(ends).collect();
    levels.sort_unstable();
    levels.dedup();
    Lists::by_key(old.cell_count(i), levels.iter().map(|&(cell, level)| (cell as usize, level)))
}

/// For each old flag and each `k`, the steps that make a new flag. A new flag's number is its place here.
fn steps(old: &Flags, stretches: &Lists<Stretch>, levels: &[Lists<u32>]) -> Result<Lists<Step>, String> {
    const BATCH: usize = 1 << 12;
    let of_batch = |&first: &usize| {
        let mut steps = Lists::default();
        for (flag, (k, levels)) in (first..old.is_dart.len().min(first + BATCH))
            .flat_map(|flag| levels.iter().enumerate().map(move |k| (flag as u32, k)))
        {
            let levels = &levels[old.cell(k, flag) as usize];
            for stretch in &stretches[old.cell(old.dimension(), flag) as usize] {
                let within = &levels[levels.partition_point(|&level| level < stretch.from)
                    ..levels.partition_point(|&level| level <= stretch.to)];
                within.windows(2).for_each(|pair| steps.items.extend([2 * pair[0] + 1, 2 * pair[1]]));
            }
            steps.close();
        }
        steps
    };
    let mut steps = Lists::default();
    crate::base::in_waves(&Vec::from_iter((0..old.is_dart.len()).step_by(BATCH)), of_batch, |batch| {
        steps.append(&batch, |&step| step);
        check_size(steps.items.len() / 2, old.dimension() + 1, 0)
    })?;
    Ok(steps)
}

struct Prisms<'a> {
    old: &'a Flags,
    /// `levels[i][cell]`.
    levels: Vec<Lists<u32>>,
    steps: Lists<Step>,
}

impl Prisms<'_> {
    /// Something for each new flag, from its old flag, its `k`, its step and its own number.
    fn table<T>(&self, entry: impl Fn(u32, usize, Step, u32) -> T) -> Vec<T> {
        let mut table = Vec::with_capacity(self.steps.items.len());
        let lists = (0..).flat_map(|flag| (0..self.levels.len()).map(move |k| (flag, k)));
        for ((flag, k), steps) in lists.zip(self.steps.iter()) {
            steps.iter().for_each(|&step| table.push(entry(flag, k, step, table.len() as u32)));
        }
        table
    }

    #[inline]
    fn find(&self, flag: u32, k: usize, step: Step) -> Option<u32> {
        let list = present(flag).filter(|_| k < self.levels.len())? * self.levels.len() + k;
        self.steps[list]
            .binary_search(&step)
            .ok()
            .map(|position| (self.steps.range(list).start + position) as u32)
    }

    #[inline]
    fn alpha(&self, i: usize, flag: u32, k: usize, step: Step, own: u32) -> u32 {
        let found = if i < k {
            self.find(self.old.alpha(i, flag), k, step)
        } else if i == 0 {
            // The other end of the same vertical edge.
            Some(if step % 2 == 1 { own + 1 } else { own - 1 })
        } else if i == k {
            self.find(flag, k - 1, step)
        } else if i == k + 1 {
            // The next cell up is either cut at this level too, or goes on beyond it.
            self.find(flag, k + 1, step).or_else(|| self.find(flag, k, step ^ 1))
        } else {
            self.find(self.old.alpha(i - 1, flag), k, step)
        };
        found.unwrap_or(NONE)
    }

    /// Copies are numbered by their place in `levels[i]`; prisms follow, by that of their lower level in `levels[i - 1]`.
    #[inline]
    fn cell(&self, i: usize, flag: u32, k: usize, step: Step) -> u32 {
        let place = |j: usize, step: Step| {
            let cell = self.old.cell(j, flag) as usize;
            self.levels[j].range(cell).start + self.levels[j][cell].partition_point(|&level| 2 * level < step)
                - 1
        };
        (if i <= k {
            place(i, step | 1)
        } else {
            self.levels.get(i).map_or(0, |copies| copies.items.len()) + place(i - 1, step)
        }) as u32
    }
}
