//! The positions that entries get in the lists of the file that is written.

use super::Writer;
use crate::base::ids::NONE;
use rustc_hash::FxHashMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// A list that geometries refer to by position.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum List {
    Point,
    Material,
    Texture,
    TexturePoint,
}

pub(super) trait Numbering {
    /// The position in the file of an entry of the city.
    fn number(&mut self, list: List, entry: u32) -> u32;

    /// Whether all entries that were read keep their positions, so that text can be copied unseen.
    fn is_unchanged(&self, _: List) -> bool {
        false
    }

    /// An index that led nowhere must lead nowhere in the new list either.
    fn number_or_none(&mut self, list: List, entry: Option<u32>) -> u32 {
        entry.map_or(NONE, |entry| self.number(list, entry))
    }
}

/// Finds out which entries are used, by standing in for the numbering in a trial run.
pub(super) struct Usage([Vec<AtomicBool>; 4]);

impl Usage {
    pub fn new(writer: &Writer) -> Self {
        let all = &writer.appearance;
        let lengths =
            [writer.city.points().len(), all.materials.len(), all.textures.len(), all.texture_points.len()];
        Self(lengths.map(|len| (0..len).map(|_| AtomicBool::new(false)).collect()))
    }

    pub fn into_lists(self) -> [Vec<bool>; 4] {
        self.0.map(|list| list.into_iter().map(AtomicBool::into_inner).collect())
    }
}

impl Numbering for &Usage {
    fn number(&mut self, list: List, entry: u32) -> u32 {
        self.0[list as usize][entry as usize].store(true, Relaxed);
        0
    }
}

/// The numbering of a document.
pub(super) struct Tables {
    /// For each list, each entry's position or `NONE`; empty where every entry keeps its own.
    pub positions: [Vec<u32>; 4],
    pub unchanged: [bool; 4],
}

impl Tables {
    pub fn position(&self, list: List, entry: u32) -> u32 {
        self.positions[list as usize].get(entry as usize).copied().unwrap_or(entry)
    }
}

impl Numbering for &Tables {
    fn number(&mut self, list: List, entry: u32) -> u32 {
        self.position(list, entry)
    }

    fn is_unchanged(&self, list: List) -> bool {
        self.unchanged[list as usize]
    }
}

/// The positions of the entries that are kept, in their order; `NONE` for the others.
pub(super) fn compacted(kept: impl IntoIterator<Item = bool>) -> Vec<u32> {
    let mut next = 0..;
    kept.into_iter().map(|is_kept| if is_kept { next.next().unwrap_or(NONE) } else { NONE }).collect()
}

/// The numbering of one feature of a sequence: entries count in the order of their first use.
pub(super) struct FirstUse<'a> {
    writer: &'a Writer<'a>,
    positions: FxHashMap<(usize, [u64; 3]), u32>,
    pub entries: [Vec<u32>; 4],
}

impl<'a> FirstUse<'a> {
    pub fn new(writer: &'a Writer<'a>) -> Self {
        Self { writer, positions: FxHashMap::default(), entries: Default::default() }
    }
}

impl Numbering for FirstUse<'_> {
    fn number(&mut self, list: List, entry: u32) -> u32 {
        // Points that are written alike are one.
        let key = match list {
            List::Point => self.writer.stored(entry).to_array().map(f64::to_bits),
            _ => [entry.into(), 0, 0],
        };
        let entries = &mut self.entries[list as usize];
        *self.positions.entry((list as usize, key)).or_insert_with(|| {
            entries.push(entry);
            entries.len() as u32 - 1
        })
    }
}
