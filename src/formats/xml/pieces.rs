//! Reading the children of an element on all cores.
//!
//! The text is cut behind what looks like the end tag of a child. That is a guess, since the tag may be
//! in a comment or belong to a deeper element. A piece that starts between two children proves the guess
//! by parsing whole, and then the next one starts between two children too. From the first piece that
//! does not, the text is given back and read in turn, so a fault is reported as if nothing had been cut.

use super::source::{Source, line_ends};
use super::{Binding, Element, Xml};
use crate::base::error::Result;
use crate::base::progress::Progress;
use rayon::prelude::*;
use std::io;
use std::path::Path;

/// A child that is longer is read in turn, so that memory stays bounded.
const LONGEST_PIECE: usize = 1 << 23;
/// The pieces that each thread gets at a time.
const PIECES_PER_THREAD: usize = 8;

/// Collects what is in the children of an element.
pub(crate) trait Collector: Sized + Send {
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
    text: Vec<u8>,
    lines_before: usize,
    lines: usize,
}

/// What a piece must know of the text before it.
struct Context<'a> {
    bindings: &'a [Binding],
    depth: usize,
    path: &'a Path,
    progress: &'a Progress,
}

impl Context<'_> {
    /// `None` unless the piece is whole children and nothing else.
    fn read<C: Collector>(&self, piece: &Piece, mut collector: C) -> Option<C> {
        // The tags around it make the parser check that all which it opens is closed.
        let mut source = Source::new(io::empty(), None, self.progress);
        source.give_back([b"<piece>", &piece.text[..], b"</piece>"].concat());
        source.pass_lines(piece.lines_before);
        let mut xml = Xml::reading(source, self.path.to_owned());
        (xml.bindings, xml.depth) = (self.bindings.to_vec(), self.depth - 1);
        xml.root().ok()?;
        xml.children(|xml, child| collector.read_child(xml, child)).ok()?;
        xml.reader.get_mut().read_ahead().is_ok_and(|rest| rest.is_empty()).then_some(collector)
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

/// Takes the next pieces out of the source; fewer than `count` if the text has no more places to cut.
fn cut(source: &mut Source, name_end: &[u8], count: usize) -> io::Result<Vec<Piece>> {
    let (mut pieces, mut text, mut lines_before) = (Vec::new(), Vec::new(), source.line() - 1);
    while pieces.len() < count && text.len() < LONGEST_PIECE {
        let block = source.read_ahead()?;
        if block.is_empty() {
            break;
        }
        let Some(end) = last_cut(&block, name_end) else {
            text.extend(block);
            continue;
        };
        let whole = [&text[..], &block[..end]].concat();
        text = block[end..].to_vec();
        let lines = line_ends(&whole);
        pieces.push(Piece { text: whole, lines_before, lines });
        lines_before += lines;
    }
    source.give_back(text);
    Ok(pieces)
}

impl Xml<'_> {
    /// As [`Xml::children`], but on all cores where the text allows it.
    pub fn collect_children<C: Collector>(&mut self, collector: &mut C) -> Result<()> {
        let mut child = Element::default();
        while self.next_child(&mut child)? {
            collector.read_child(self, &child)?;
            // Text that was given back is not tried again.
            if !self.reader.get_ref().is_rereading() {
                while self.collect_wave(collector)? {}
            }
        }
        Ok(())
    }

    /// Reads some pieces at once. False if what follows must be read in turn.
    fn collect_wave<C: Collector>(&mut self, collector: &mut C) -> Result<bool> {
        let count = PIECES_PER_THREAD * rayon::current_num_threads();
        let pieces = cut(self.reader.get_mut(), C::NAME_ENDS, count).map_err(|error| self.error(error))?;
        let source = self.reader.get_mut();
        let context = Context {
            bindings: &self.bindings,
            depth: self.depth,
            path: &self.path,
            progress: source.progress,
        };
        let empty: Vec<C> = pieces.iter().map(|_| collector.for_piece()).collect();
        let tasks = pieces.par_iter().zip(empty).with_max_len(1);
        let read: Vec<Option<C>> = tasks.map(|(piece, empty)| context.read(piece, empty)).collect();

        let taken = read.into_iter().map_while(|own| collector.append(own?).then_some(())).count();
        source.pass_lines(pieces[..taken].iter().map(|piece| piece.lines).sum());
        pieces.into_iter().skip(taken).rev().for_each(|piece| source.give_back(piece.text));
        Ok(taken == count)
    }
}
