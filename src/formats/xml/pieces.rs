//! Reading the children of the root on all cores.
//!
//! The text is cut behind what looks like the end tag of a child. That is a guess, since the tag may be
//! in a comment or belong to a deeper element. A piece that starts between two children proves the guess
//! by parsing whole, and then the next one starts between two children too. From the first piece that
//! does not, the text is given back and read in turn, so a fault is reported as if nothing had been cut.

use super::cursor::Cursor;
use super::events::Events;
use super::source::{Source, line_ends};
use super::{Element, Xml};
use crate::base::error::Result;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::io;
use std::sync::{Mutex, PoisonError};

/// A child that is longer is read in turn, so that memory stays bounded.
const LONGEST_PIECE: usize = 1 << 23;

/// Collects what is in the children of the root.
pub(crate) trait Collector: Sized + Send + Sync {
    /// How the names of the children end behind which the text may be cut.
    const NAME_ENDS: &'static [u8];

    /// Reads a child to its end.
    fn read_child(&mut self, xml: &mut Xml, child: &Element) -> Result<()>;

    /// An empty collector for a later piece of the text.
    fn for_piece(&self) -> Self;

    /// Adds the next piece, unless it would have been read otherwise after what is here.
    fn append(&mut self, piece: Self) -> bool;
}

struct Piece {
    /// Its position among the pieces of one run.
    number: usize,
    text: Vec<u8>,
    lines_before: usize,
    lines: usize,
}

/// Hands the pieces to the collector in their order, whichever is read first.
struct Queue<'a, C> {
    collector: &'a mut C,
    /// By number, each with what was collected from it if it is whole children and nothing else.
    waiting: BTreeMap<usize, (Piece, Option<C>)>,
    taken: usize,
    lines_taken: usize,
    /// The next piece cannot be taken, and so neither can those after it.
    is_stuck: bool,
}

impl<C: Collector> Queue<'_, C> {
    fn add(&mut self, piece: Piece, own: Option<C>) {
        self.waiting.insert(piece.number, (piece, own));
        while !self.is_stuck
            && let Some((piece, own)) = self.waiting.get_mut(&self.taken)
        {
            self.is_stuck = !own.take().is_some_and(|own| self.collector.append(own));
            if !self.is_stuck {
                self.lines_taken += piece.lines;
                self.waiting.remove(&self.taken);
                self.taken += 1;
            }
        }
    }
}

/// The position behind the last end tag whose name ends in `name_end`.
fn last_cut(text: &[u8], name_end: &[u8]) -> Option<usize> {
    let is_end_tag = |end: usize| {
        let start = memchr::memrchr(b'<', &text[end.saturating_sub(64)..end]);
        start.is_some_and(|start| text[end.saturating_sub(64) + start + 1] == b'/')
    };
    let ending = [name_end, b">"].concat();
    memchr::memmem::rfind_iter(text, &ending).find(|&at| is_end_tag(at)).map(|at| at + ending.len())
}

/// Takes the next piece out of the source, unless there is no place to cut within reach.
fn cut(source: &mut Source, name_end: &[u8]) -> io::Result<Option<Vec<u8>>> {
    let mut text = Vec::new();
    while text.len() < LONGEST_PIECE {
        let mut block = source.read_ahead()?;
        if block.is_empty() {
            break;
        }
        let end = last_cut(&block, name_end);
        source.give_back(block.split_off(end.unwrap_or(block.len())));
        text.extend(block);
        if end.is_some() {
            return Ok(Some(text));
        }
    }
    source.give_back(text);
    Ok(None)
}

impl Xml<'_> {
    /// As [`Xml::children`] for the root, but on all cores where the text allows it.
    pub fn collect_children<C: Collector>(&mut self, collector: &mut C) -> Result<()> {
        let mut child = Element::default();
        while self.next_child(&mut child)? {
            collector.read_child(self, &child)?;
            // Text that was given back is not tried again.
            if self.events.source().is_some_and(|source| !source.is_rereading()) {
                self.collect_pieces(collector).map_err(|error| self.error(error))?;
            }
        }
        Ok(())
    }

    /// Reads pieces on all cores, until what follows must be read in turn.
    fn collect_pieces<C: Collector>(&mut self, collector: &mut C) -> io::Result<()> {
        let Self { events, progress, namespaces, path, .. } = self;
        let Some(source) = events.source() else { return Ok(()) };
        let queue = Queue { collector, waiting: BTreeMap::new(), taken: 0, lines_taken: 0, is_stuck: false };
        let (queue, mut lines_before) = (Mutex::new(queue), source.line() - 1);
        let locked = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let next_piece = |number: usize| {
            if locked().is_stuck {
                return None;
            }
            let text = cut(source, C::NAME_ENDS).transpose()?;
            let lines = text.as_deref().map_or(0, line_ends);
            lines_before += lines;
            Some(text.map(|text| Piece { number, text, lines_before: lines_before - lines, lines }))
        };
        let read = |piece: &Piece| {
            let cursor = Cursor::new(&piece.text, piece.lines_before);
            let mut xml = Xml::reading(Events::Piece(cursor), path.clone(), progress);
            (xml.namespaces, xml.depth) = (namespaces.clone(), 1);
            let mut own = locked().collector.for_piece();
            xml.children(|xml, child| own.read_child(xml, child)).ok().map(|()| own)
        };
        (0..).map_while(next_piece).fuse().par_bridge().try_for_each(|piece| {
            let piece = piece?;
            let own = read(&piece);
            locked().add(piece, own);
            io::Result::Ok(())
        })?;

        let queue = queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        source.pass_lines(queue.lines_taken);
        queue.waiting.into_values().rev().for_each(|(piece, _)| source.give_back(piece.text));
        Ok(())
    }
}
