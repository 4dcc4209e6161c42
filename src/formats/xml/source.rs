//! The input as UTF-8, block by block, with a count of its lines.

use crate::base::progress::Progress;
use encoding_rs::Decoder;
use std::cell::Cell;
use std::collections::VecDeque;
use std::io::{self, BufRead, Read};

const BLOCK: usize = 1 << 18;

pub(super) struct Source<'a> {
    input: Box<dyn Read + Send + 'a>,
    decoder: Option<Decoder>,
    /// Blocks that were read ahead and given back. They come before the rest of the input.
    returned: VecDeque<Vec<u8>>,
    block: Vec<u8>,
    used: usize,
    is_block_returned: bool,
    /// Within the block.
    lines: LineCounter,
    progress: &'a Progress,
}

pub(super) fn line_ends(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}

/// A position in a text, with the number of line ends before it in the whole input.
#[derive(Default)]
pub(super) struct LineCounter(Cell<(usize, usize)>);

impl LineCounter {
    /// For a text that comes after so many line ends.
    pub fn after(ends: usize) -> Self {
        Self(Cell::new((0, ends)))
    }

    /// The line ends up to the end of `read`, which is the text so far and never shrinks.
    pub fn ends_in(&self, read: &[u8]) -> usize {
        let (position, before) = self.0.get();
        let ends = before + line_ends(&read[position..]);
        self.0.set((read.len(), ends));
        ends
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?.read(buffer).inspect(|&read| self.consume(read))
    }
}

impl BufRead for Source<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used == self.block.len() {
            self.refill()?;
        }
        Ok(&self.block[self.used..])
    }

    #[inline]
    fn consume(&mut self, bytes: usize) {
        self.used += bytes;
    }
}

impl<'a> Source<'a> {
    pub fn new(input: impl Read + Send + 'a, decoder: Option<Decoder>, progress: &'a Progress) -> Self {
        let (returned, block, used, is_block_returned, lines) = Default::default();
        Self { input: Box::new(input), decoder, returned, block, used, is_block_returned, lines, progress }
    }

    /// The number of the current line, from 1.
    pub fn line(&self) -> usize {
        self.lines.ends_in(&self.block[..self.used]) + 1
    }

    #[cold]
    fn refill(&mut self) -> io::Result<()> {
        self.lines = LineCounter::after(self.line() - 1);
        (self.block, self.used) = (Vec::new(), 0);
        self.is_block_returned = !self.returned.is_empty();
        self.block = self.next_block()?;
        Ok(())
    }

    /// Empty at the end of the input.
    fn next_block(&mut self) -> io::Result<Vec<u8>> {
        if let Some(block) = self.returned.pop_front() {
            return Ok(block);
        }
        let mut block = Vec::with_capacity(BLOCK);
        let read = (&mut self.input).take(BLOCK as u64).read_to_end(&mut block)?;
        if let Some(decoder) = &mut self.decoder {
            let mut text = String::with_capacity(read * 3 + 16);
            let _ = decoder.decode_to_string(&block, &mut text, false);
            block = text.into_bytes();
        }
        self.progress.advance(read).map(|()| block).map_err(io::Error::other)
    }

    /// Takes out the next bytes, without counting their lines. Empty at the end of the input.
    pub fn read_ahead(&mut self) -> io::Result<Vec<u8>> {
        if self.used < self.block.len() { Ok(self.block.split_off(self.used)) } else { self.next_block() }
    }

    /// Puts bytes that were read ahead in front of all that is unread.
    pub fn give_back(&mut self, bytes: Vec<u8>) {
        if !bytes.is_empty() {
            self.returned.push_front(bytes);
        }
    }

    /// Moves on by so many lines of what was read ahead.
    pub fn pass_lines(&mut self, lines: usize) {
        let line = self.line();
        self.lines.0.set((self.used, line - 1 + lines));
    }

    /// Whether what comes next has been read ahead before.
    pub fn is_rereading(&self) -> bool {
        self.is_block_returned || !self.returned.is_empty()
    }
}
