//! The edits that have been made, and those that have been undone.

use crate::base::ids::ObjectId;
use crate::city::patch::{Edits, Patch};

#[derive(Clone)]
struct Entry {
    title: String,
    /// No two entries ever have the same.
    serial: u64,
    /// Those that undo it if it is done, and else those that do it.
    patches: Vec<Patch>,
}

#[derive(Clone, Default)]
pub(crate) struct History {
    entries: Vec<Entry>,
    /// So many of the entries are done.
    depth: usize,
    last_serial: u64,
}

pub(crate) enum Move {
    /// A new edit, which ends all that could be redone.
    Make(String, Vec<Patch>),
    /// Undoes or redoes until so many edits are done.
    To(usize),
}

impl History {
    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn titles(&self) -> impl ExactSizeIterator<Item = &str> {
        self.entries.iter().map(|entry| entry.title.as_str())
    }

    /// The same whenever the model is in the same state again.
    pub fn state(&self) -> u64 {
        self.entries[..self.depth].last().map_or(0, |entry| entry.serial)
    }

    /// Changes the edits to match, and returns the objects that this touches.
    pub fn go(&mut self, step: Move, edits: &mut Edits) -> Vec<ObjectId> {
        let depth = match step {
            Move::To(depth) => depth.min(self.entries.len()),
            Move::Make(title, patches) => {
                self.last_serial += 1;
                self.entries.truncate(self.depth);
                self.entries.push(Entry { title, serial: self.last_serial, patches });
                self.entries.len()
            }
        };
        let mut touched = Vec::new();
        for position in (depth..self.depth).rev().chain(self.depth..depth) {
            let patches = &mut self.entries[position].patches;
            touched.extend(patches.iter().map(Patch::object));
            *patches = edits.apply_all(std::mem::take(patches));
        }
        self.depth = depth;
        touched
    }
}
