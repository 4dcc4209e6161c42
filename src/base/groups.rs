//! Sorting indices into groups: by union, by equality, or by key.

use super::ids::NONE;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

/// Disjoint sets in which the smallest member is the root.
#[derive(Clone)]
pub(crate) struct Partition {
    parent: Vec<u32>,
    sets: usize,
}

impl Partition {
    pub fn new(len: usize) -> Self {
        Self { parent: (0..len as u32).collect(), sets: len }
    }

    #[inline]
    pub fn root(&mut self, mut item: u32) -> u32 {
        loop {
            let parent = self.parent[item as usize];
            let grandparent = self.parent[parent as usize];
            if parent == grandparent {
                return parent;
            }
            self.parent[item as usize] = grandparent;
            item = grandparent;
        }
    }

    #[inline]
    pub fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parent[a.max(b) as usize] = a.min(b);
        self.sets -= usize::from(a != b);
    }

    pub fn sets(&self) -> usize {
        self.sets
    }

    /// Each item's set, numbered in the order of the sets' first members.
    pub fn into_labels(mut self) -> Vec<u32> {
        let mut next = 0;
        for item in 0..self.parent.len() {
            let parent = self.parent[item] as usize;
            self.parent[item] = if parent == item { next } else { self.parent[parent] };
            next += u32::from(parent == item);
        }
        self.parent
    }
}

/// Scrambles the bits of `value`; the same on every run and platform.
#[inline]
pub(crate) fn mix(value: u64) -> u64 {
    let product = u128::from(value ^ 0x2545_f491_4f6c_dd1d) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

/// For each item, the first item that equals it. Equal items must have equal hashes.
pub(crate) fn first_equal(hashes: &[u64], equal: impl Fn(usize, usize) -> bool + Sync) -> Vec<u32> {
    let shards = rayon::current_num_threads().min(hashes.len() / 4096).clamp(1, 16);
    let shard_of = |hash: u64| ((hash as u16 as usize) * shards) >> 16;
    let first: Vec<AtomicU32> = (0..hashes.len() as u32).map(AtomicU32::new).collect();
    (0..shards).into_par_iter().for_each(|shard| {
        // Listing a shard's items without a branch keeps the probes' cache misses overlapping.
        let mut items = vec![0_u32; hashes.len() + 1];
        let mut count = 0;
        for (item, &hash) in hashes.iter().enumerate() {
            items[count] = item as u32;
            count += usize::from(shard_of(hash) == shard);
        }
        let size = (count * 2).next_power_of_two().max(2);
        let mut table = vec![NONE; size];
        for &item in &items[..count] {
            let hash = hashes[item as usize];
            let mut slot = (hash >> 24) as usize & (size - 1);
            loop {
                let other = table[slot];
                if other == NONE {
                    table[slot] = item;
                    break;
                }
                if hashes[other as usize] == hash && equal(other as usize, item as usize) {
                    first[item as usize].store(other, Relaxed);
                    break;
                }
                slot = (slot + 1) & (size - 1);
            }
        }
    });
    first.into_iter().map(AtomicU32::into_inner).collect()
}

/// The range of entry `index` in a table of start offsets.
#[inline]
pub(crate) fn span(starts: &[u32], index: usize) -> Range<usize> {
    starts[index] as usize..starts[index + 1] as usize
}

/// A list of lists in two flat arrays.
#[derive(Clone, Debug)]
pub(crate) struct Lists<T> {
    starts: Vec<u32>,
    pub items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// Puts each value into the list of its key, keeping their order.
    pub fn by_key(lists: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self
    where
        T: Copy,
    {
        let mut starts = vec![0_u32; lists + 2];
        pairs.clone().for_each(|(key, _)| starts[key + 2] += 1);
        for key in 2..starts.len() {
            starts[key] += starts[key - 1];
        }
        let total = starts[lists + 1] as usize;
        let mut items = pairs.clone().next().map_or_else(Vec::new, |(_, value)| vec![value; total]);
        for (key, value) in pairs {
            items[starts[key + 1] as usize] = value;
            starts[key + 1] += 1;
        }
        starts.pop();
        Self { starts, items }
    }

    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.close();
    }

    /// Makes a list of the items pushed since the last one.
    #[inline]
    pub fn close(&mut self) {
        self.starts.push(self.items.len() as u32);
    }

    pub fn append(&mut self, other: &Self, convert: impl Fn(&T) -> T) {
        let offset = self.items.len() as u32;
        self.starts.extend(other.starts[1..].iter().map(|start| start + offset));
        self.items.extend(other.items.iter().map(convert));
    }

    pub fn truncate(&mut self, lists: usize) {
        self.starts.truncate(lists + 1);
        self.items.truncate(self.starts[lists] as usize);
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where list `index` lies in `items`.
    #[inline]
    pub fn range(&self, index: usize) -> Range<usize> {
        span(&self.starts, index)
    }

    /// The list that holds position `item` of `items`.
    pub fn list_at(&self, item: usize) -> usize {
        self.starts.partition_point(|&start| start as usize <= item) - 1
    }

    /// Where the given lists lie in `items`.
    #[inline]
    pub fn range_of(&self, lists: Range<usize>) -> Range<usize> {
        self.starts[lists.start] as usize..self.starts[lists.end] as usize
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        (0..self.len()).map(|index| &self[index])
    }
}

impl<T> std::ops::Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, index: usize) -> &[T] {
        &self.items[self.range(index)]
    }
}

/// Each item with the next one, the last with the first.
#[inline]
pub(crate) fn around<T: Copy>(ring: &[T]) -> impl Iterator<Item = (T, T)> + Clone {
    (0..ring.len()).map(move |i| (ring[i], ring[if i + 1 == ring.len() { 0 } else { i + 1 }]))
}

/// Drops each item that is the `same` as the one before it, the last being before the first.
pub(crate) fn dedup_ring<T: Copy>(ring: &mut Vec<T>, same: impl Fn(T, T) -> bool) {
    ring.dedup_by(|a, b| same(*a, *b));
    while ring.len() > 1 && same(ring[0], ring[ring.len() - 1]) {
        ring.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_are_numbered_by_their_first_members() {
        let mut partition = Partition::new(5);
        partition.join(4, 1);
        partition.join(3, 4);
        assert_eq!(partition.sets(), 3);
        assert_eq!(partition.into_labels(), [0, 1, 2, 1, 1]);
    }

    #[test]
    fn items_with_one_hash_are_still_told_apart() {
        let values: Vec<u64> = (0..20_000).map(|i| i % 700).collect();
        let hashes: Vec<u64> = values.iter().map(|value| mix(value / 2)).collect();
        let first = first_equal(&hashes, |a, b| values[a] == values[b]);
        assert!(first.iter().zip(&values).all(|(&first, &value)| u64::from(first) == value));
    }
}
