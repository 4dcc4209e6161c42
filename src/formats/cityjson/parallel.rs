//! Reading a long list on all cores without scanning it first.
//!
//! Each core guesses where the first item of its block starts. A guess is used only if the reading
//! before it ends exactly there, so a wrong one costs time and never changes the result.

use crate::base::in_waves;
use crate::base::progress::Progress;
use crate::formats::json::{Cursor, Fault, Parsed};

const BLOCK: usize = if cfg!(test) { 256 } else { 1 << 18 };

/// A list of items that are read into parts.
pub(super) trait List: Sync {
    type Part: Send;

    fn new_part(&self) -> Self::Part;

    /// Where an item seems to start in `text`, at or after `from`.
    fn guess(&self, text: &[u8], from: usize) -> Option<usize>;

    /// Reads one item and what separates it from the next; false if it was the last.
    fn read(&self, cursor: &mut Cursor, part: &mut Self::Part) -> Parsed<bool>;
}

/// Items from one position on, and where the next starts or the list ended.
struct Run<P> {
    part: P,
    end: usize,
    more: bool,
}

fn run<L: List>(list: &L, text: &str, start: usize, stop: usize) -> Parsed<Run<L::Part>> {
    let (mut cursor, mut part) = (Cursor::new(text, start), list.new_part());
    loop {
        let more = list.read(&mut cursor, &mut part)?;
        if more {
            cursor.peek();
        }
        if !more || cursor.at >= stop {
            return Ok(Run { part, end: cursor.at, more });
        }
    }
}

/// Reads from the first item, which is at the cursor, to the end of the list.
pub(super) fn read_list<L: List>(
    list: &L,
    cursor: &mut Cursor,
    progress: &Progress,
    mut take: impl FnMut(L::Part) + Send,
) -> Parsed {
    cursor.peek();
    let (text, first) = (cursor.text, cursor.at);
    let blocks: Vec<usize> = (first..=text.len()).step_by(BLOCK).collect();
    let ahead = |&block: &usize| {
        let stop = block + BLOCK;
        let start = if block == first {
            Some(first)
        } else {
            list.guess(&text.as_bytes()[..stop.min(text.len())], block)
        };
        (stop, start.map(|start| (start, run(list, text, start, stop))))
    };
    // `Err(None)` is the end of the list.
    let mut accept = |at: &mut usize, run: Parsed<Run<L::Part>>| {
        let run = run.map_err(Some)?;
        take(run.part);
        progress.advance(run.end - *at).map_err(|_| Some(Fault { at: run.end, cause: "cancelled" }))?;
        *at = run.end;
        if run.more { Ok(()) } else { Err(None) }
    };
    let at = &mut cursor.at;
    let outcome = in_waves(&blocks, ahead, |(stop, guessed)| {
        if let Some((start, guessed)) = guessed {
            if *at < start {
                accept(at, run(list, text, *at, start))?;
            }
            if *at == start {
                accept(at, guessed)?;
            }
        }
        if *at < stop { accept(at, run(list, text, *at, stop)) } else { Ok(()) }
    });
    match outcome {
        Err(None) => Ok(()),
        Err(Some(fault)) => Err(fault),
        Ok(()) => cursor.fault("the list does not end"),
    }
}

/// The positions after each `close` that a comma follows, past the comma and white space.
pub(super) fn after_separators(text: &[u8], from: usize, close: u8) -> impl Iterator<Item = usize> {
    let solid = |at: usize| text.len() - text[at..].trim_ascii_start().len();
    let from = from.min(text.len());
    memchr::memchr_iter(close, &text[from..]).filter_map(move |offset| {
        let comma = solid(from + offset + 1);
        (text.get(comma) == Some(&b',')).then(|| solid(comma + 1))
    })
}
