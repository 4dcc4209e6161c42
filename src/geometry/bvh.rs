//! A static tree of boxes, packed in flat arrays.
//!
//! Unlike an R-tree crate it takes items in a given order and searches by any test on a box, which
//! picking needs in order to index GPU buffers in place.

use super::bounds::Bounds;
use rayon::prelude::*;
use std::cell::Cell;

const FAN: usize = 8;

/// `levels[0]` holds the leaves; each further level bounds `FAN` boxes of the one below.
#[derive(Debug)]
pub(crate) struct BoxTree<B> {
    levels: Vec<Vec<B>>,
}

impl<B: Copy> BoxTree<B> {
    /// Searches are fast if neighbours in `leaves` are neighbours in space.
    pub fn new(leaves: Vec<B>, union: impl Fn(B, B) -> B) -> Self {
        let mut levels = vec![leaves];
        while let Some(top) = levels.last().filter(|top| top.len() > 1) {
            levels.push(
                top.chunks(FAN).map(|boxes| boxes[1..].iter().copied().fold(boxes[0], &union)).collect(),
            );
        }
        Self { levels }
    }

    /// Visits each leaf that passes `test` together with all its ancestors.
    pub fn search(&self, test: &impl Fn(&B) -> bool, visit: &mut impl FnMut(usize)) {
        self.descend(self.levels.len() - 1, 0, test, visit);
    }

    fn descend(&self, level: usize, first: usize, test: &impl Fn(&B) -> bool, visit: &mut impl FnMut(usize)) {
        // Testing all of a node's boxes before acting on any spares the processor most of its wrong guesses.
        let nodes = self.levels[level][first..].iter().take(FAN);
        let mut passed =
            nodes.enumerate().fold(0_u32, |mask, (position, node)| mask | u32::from(test(node)) << position);
        while passed != 0 {
            let index = first + passed.trailing_zeros() as usize;
            passed &= passed - 1;
            if level == 0 { visit(index) } else { self.descend(level - 1, index * FAN, test, visit) }
        }
    }
}

/// Finds the boxes that meet a given one.
#[derive(Debug)]
pub(crate) struct BoxIndex {
    tree: BoxTree<Bounds>,
    items: Vec<u32>,
}

impl BoxIndex {
    pub fn new(boxes: &[Bounds]) -> Self {
        let mut centres: Vec<(glam::DVec3, u32)> = Vec::with_capacity(boxes.len());
        centres.extend((0..).zip(boxes).filter(|(_, b)| !b.is_empty()).map(|(i, b)| (b.centre(), i)));
        arrange(&mut centres);
        let items: Vec<u32> = centres.iter().map(|entry| entry.1).collect();
        Self { tree: BoxTree::new(items.iter().map(|&i| boxes[i as usize]).collect(), Bounds::union), items }
    }

    pub fn meeting(&self, query: &Bounds, visit: impl FnMut(usize)) {
        self.passing(|node| node.meets(query), visit);
    }

    /// As [`Self::meeting`], but it enters no further node once `enough` boxes are visited.
    pub fn meeting_some(&self, query: &Bounds, enough: usize, mut visit: impl FnMut(usize)) {
        let seen = Cell::new(0);
        self.passing(
            |node| seen.get() < enough && node.meets(query),
            |item| {
                seen.set(seen.get() + 1);
                visit(item);
            },
        );
    }

    /// `test` must pass any box that holds one that passes.
    pub fn passing(&self, test: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(usize)) {
        self.tree.search(&test, &mut |leaf| visit(self.items[leaf] as usize));
    }
}

/// Visits each two boxes that meet, the earlier one first.
pub(crate) fn meeting_pairs(boxes: &[Bounds], mut visit: impl FnMut(usize, usize)) {
    /// Up to this many boxes, a sweep is faster than an index even if it meets them all.
    const FEW: usize = 1000;
    if boxes.len() > FEW {
        let index = BoxIndex::new(boxes);
        for (first, own) in boxes.iter().enumerate() {
            index.meeting(own, |second| {
                if second > first {
                    visit(first, second)
                }
            });
        }
        return;
    }
    let whole = boxes.iter().copied().fold(Bounds::EMPTY, Bounds::union).size();
    let axis = usize::from(whole.y > whole.x);
    let mut sorted: Vec<(Bounds, usize)> = boxes.iter().copied().zip(0..).collect();
    sorted.retain(|entry| !entry.0.is_empty());
    sorted.sort_unstable_by(|a, b| a.0.min[axis].total_cmp(&b.0.min[axis]).then(a.1.cmp(&b.1)));
    let mut met = vec![0; sorted.len()];
    for (position, (own, first)) in sorted.iter().enumerate() {
        let mut count = 0;
        for (other, second) in
            sorted[position + 1..].iter().take_while(|later| later.0.min[axis] <= own.max[axis])
        {
            met[count] = *second;
            count += usize::from(own.meets(other));
        }
        met[..count].iter().for_each(|&second| visit(second.min(*first), second.max(*first)));
    }
}

/// Splits along the longest side at a power of two, so that every split falls between nodes.
fn arrange(centres: &mut [(glam::DVec3, u32)]) {
    if centres.len() <= FAN {
        return;
    }
    let axis = Bounds::of(centres.iter().map(|entry| entry.0)).size().max_position();
    let middle = centres.len().next_power_of_two() / 2;
    centres.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let large = middle > 2048;
    let mut halves: [_; 2] = centres.split_at_mut(middle).into();
    if large {
        halves.par_iter_mut().for_each(|half| arrange(half));
    } else {
        halves.iter_mut().for_each(|half| arrange(half));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use glam::DVec3;

    #[test]
    fn the_index_finds_what_a_scan_finds() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut point = || DVec3::new(random.f64(), random.f64(), random.f64()) * 30.0;
        for count in [0, 1, 9, 700, 1100] {
            let boxes: Vec<Bounds> = (0..count).map(|_| Bounds::of([point()]).grown(1.5)).collect();
            let index = BoxIndex::new(&boxes);
            let mut pairs = Vec::new();
            meeting_pairs(&boxes, |first, second| pairs.push((first, second)));
            pairs.sort();
            let all = (0..count).flat_map(|first| (first + 1..count).map(move |second| (first, second)));
            assert_eq!(pairs, Vec::from_iter(all.filter(|&(a, b)| boxes[a].meets(&boxes[b]))));
            for query in &boxes {
                let mut found = Vec::new();
                index.meeting(query, |item| found.push(item));
                found.sort();
                assert_eq!(found, Vec::from_iter((0..count).filter(|&i| boxes[i].meets(query))));
            }
        }
    }
}
