//! A stream of XML elements in any declared encoding. No entity or link is ever resolved.

mod cursor;
mod element;
mod events;
mod pieces;
mod source;

pub(super) use element::Element;
pub(super) use pieces::Collector;

use super::input::Input;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use element::Namespaces;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use events::{Events, Stream, Tag};
use source::Source;
use std::borrow::Cow;
use std::path::PathBuf;

const NESTING_LIMIT: usize = 200;

pub(crate) struct Xml<'a> {
    events: Events<'a>,
    progress: &'a Progress,
    namespaces: Namespaces,
    depth: usize,
    /// The text since the last start tag.
    text: Vec<u8>,
    /// Elements whose strings can be used again.
    #[expect(clippy::vec_box, reason = "one is taken and returned for each tag, and a box is less to move")]
    spare: Vec<Box<Element>>,
    pub path: PathBuf,
}

/// Text that claims to be UTF-8 and is not is nearly always Windows-1252.
fn decoded(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

impl<'a> Xml<'a> {
    pub fn open(input: Input, progress: &'a Progress) -> Result<Self> {
        progress.stage("Parsing", input.length.unwrap_or(usize::MAX))?;
        let (path, head) = (input.path.clone(), input.head_text());
        let declaration = head.trim_start().strip_prefix("<?xml").and_then(|rest| rest.split("?>").next());
        let label = declaration.and_then(|text| text.split_once("encoding")?.1.split(['"', '\'']).nth(1));
        let encoding = match (input.marked_encoding(), label) {
            (Some((marked, _)), _) => marked,
            // Text that can be read this far without a mark is not UTF-16, whatever it declares.
            (None, Some(label)) => Encoding::for_label(label.as_bytes())
                .map(|declared| if declared.is_ascii_compatible() { declared } else { UTF_8 })
                .ok_or_else(|| {
                    Error::file(path.display(), format!("line 1: the encoding {label:?} is unknown"))
                })?,
            (None, None) => UTF_8,
        };
        let decoder = (encoding != UTF_8).then(|| encoding.new_decoder_with_bom_removal());
        let stream = Stream::new(Source::new(input.into_reader(), decoder, progress));
        Ok(Self::reading(Events::Stream(Box::new(stream)), path, progress))
    }

    fn reading(events: Events<'a>, path: PathBuf, progress: &'a Progress) -> Self {
        let (namespaces, depth, text, spare) = Default::default();
        Self { events, progress, namespaces, depth, text, spare, path }
    }

    pub fn line(&self) -> usize {
        self.events.line()
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        let cancelled = self.progress.advance(0).err();
        cancelled
            .unwrap_or_else(|| Error::file(self.path.display(), format!("line {}: {cause}", self.line())))
    }

    pub fn root(&mut self) -> Result<Element> {
        let mut root = Element::default();
        if self.next_child(&mut root)? { Ok(root) } else { Err(self.error("the XML has no element")) }
    }

    /// Moves into the next child of the current element, or else out of that element.
    pub fn next_child(&mut self, child: &mut Element) -> Result<bool> {
        let is_piece = matches!(self.events, Events::Piece(_));
        match self.events.next_tag(&mut self.text) {
            Ok(Tag::Start { name, attributes }) if self.depth < NESTING_LIMIT => {
                self.namespaces.enter(name, attributes, self.depth, child);
                self.depth += 1;
                self.text.clear();
                Ok(true)
            }
            Ok(Tag::Start { .. }) => {
                Err(self.error(format!("elements are nested over {NESTING_LIMIT} deep, which is the limit")))
            }
            Ok(Tag::End) => {
                self.depth = self.depth.saturating_sub(1);
                self.namespaces.leave(self.depth);
                Ok(false)
            }
            // A piece ends where the root's end tag would be.
            Ok(Tag::EndOfText) if is_piece && self.depth == 1 => Ok(false),
            Ok(Tag::EndOfText) => Err(self.error("the file ends in the middle of the XML")),
            Err(cause) => Err(self.error(cause)),
        }
    }

    /// Calls `visit` on each child of the current element; it must read the child to its end.
    pub fn children(&mut self, mut visit: impl FnMut(&mut Self, &Element) -> Result<()>) -> Result<()> {
        let mut child = self.spare.pop().unwrap_or_default();
        while self.next_child(&mut child)? {
            visit(self, &child)?;
        }
        self.spare.push(child);
        Ok(())
    }

    pub fn skip(&mut self) -> Result<()> {
        let (depth, mut child) = (self.depth, self.spare.pop().unwrap_or_default());
        while self.depth >= depth {
            self.next_child(&mut child)?;
        }
        self.spare.push(child);
        Ok(())
    }

    /// The text of an element without children that has just been read to its end.
    pub fn last_text(&self) -> Cow<'_, str> {
        decoded(self.text.trim_ascii())
    }

    /// Reads the current element to its end and adds its words to `numbers`, as NaN if they are none.
    pub fn read_numbers(&mut self, numbers: &mut Vec<f64>) -> Result<()> {
        self.skip()?;
        let mut rest = self.text.trim_ascii_start();
        while !rest.is_empty() {
            let is_word = |&(_, length): &(f64, usize)| rest.get(length).is_none_or(u8::is_ascii_whitespace);
            let (number, length) =
                fast_float2::parse_partial(rest).ok().filter(is_word).unwrap_or_else(|| {
                    (f64::NAN, rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()))
                });
            numbers.push(number);
            rest = rest[length..].trim_ascii_start();
        }
        Ok(())
    }

    /// Reads the current element to its end and returns its text.
    pub fn text(&mut self) -> Result<Cow<'_, str>> {
        self.skip().map(|()| self.last_text())
    }
}
