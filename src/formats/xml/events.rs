//! Where the parser's tags come from: the whole input, or a piece of it that is in memory.

use super::cursor::Cursor;
use super::decoded;
use super::source::Source;
use quick_xml::Reader;
use quick_xml::events::Event;
use std::io::BufRead;

pub(super) enum Tag<'a> {
    /// An empty element gives a start and an end.
    Start {
        name: &'a [u8],
        attributes: &'a [u8],
    },
    End,
    EndOfText,
}

pub(super) enum Events<'a> {
    Stream(Box<Stream<Source<'a>>>),
    Piece(Cursor<'a>),
}

/// The tags that quick-xml finds.
pub(super) struct Stream<R> {
    reader: Reader<R>,
    buffer: Vec<u8>,
    /// The name and attributes of the last start tag.
    tag: Vec<u8>,
}

/// Adds what `&name;` stands for; that of a document's own entity stays as it is written.
pub(super) fn add_entity(text: &mut Vec<u8>, name: &[u8]) {
    let entity = format!("&{};", decoded(name));
    text.extend_from_slice(quick_xml::escape::unescape(&entity).as_deref().unwrap_or(&entity).as_bytes());
}

impl<R: BufRead> Stream<R> {
    pub fn new(input: R) -> Self {
        let mut reader = Reader::from_reader(input);
        reader.config_mut().expand_empty_elements = true;
        Self { reader, buffer: Vec::new(), tag: Vec::new() }
    }

    /// Adds the text before the tag to `text`, without its leading white space.
    pub fn next_tag(&mut self, text: &mut Vec<u8>) -> quick_xml::Result<Tag<'_>> {
        self.reader.config_mut().trim_text_start = true;
        loop {
            self.buffer.clear();
            match self.reader.read_event_into(&mut self.buffer)? {
                Event::Start(tag) => {
                    (*tag).clone_into(&mut self.tag);
                    let (name, attributes) = self.tag.split_at(tag.name().as_ref().len());
                    return Ok(Tag::Start { name, attributes });
                }
                Event::End(_) => return Ok(Tag::End),
                Event::Eof => return Ok(Tag::EndOfText),
                Event::Text(own) => text.extend_from_slice(&own),
                Event::CData(own) => text.extend_from_slice(&own),
                Event::GeneralRef(name) => add_entity(text, &name),
                _ => {}
            }
            self.reader.config_mut().trim_text_start = false;
        }
    }
}

impl<'a> Events<'a> {
    /// See [`Stream::next_tag`]. The error is the cause.
    #[inline(always)]
    pub fn next_tag(&mut self, text: &mut Vec<u8>) -> Result<Tag<'_>, String> {
        match self {
            Self::Piece(cursor) => cursor.next_tag(text).ok_or_else(|| "it must be read in turn".into()),
            Self::Stream(stream) => stream.next_tag(text).map_err(|error| error.to_string()),
        }
    }

    /// The number of the current line, from 1.
    pub fn line(&self) -> usize {
        match self {
            Self::Stream(stream) => stream.reader.get_ref().line(),
            Self::Piece(cursor) => cursor.line(),
        }
    }

    pub fn source(&mut self) -> Option<&mut Source<'a>> {
        if let Self::Stream(stream) = self { Some(stream.reader.get_mut()) } else { None }
    }
}
