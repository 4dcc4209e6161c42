//! Where the parser's events come from: the whole input, or a piece of it that is in memory.

use super::source::{LineCounter, Source};
use quick_xml::Reader;
use quick_xml::events::Event;

pub(super) enum Events<'a> {
    Stream { reader: Box<Reader<Source<'a>>>, buffer: Vec<u8> },
    Piece { reader: Reader<&'a [u8]>, text: &'a [u8], lines: LineCounter },
}

fn parser<R>(input: R) -> Reader<R> {
    let mut reader = Reader::from_reader(input);
    reader.config_mut().expand_empty_elements = true;
    reader
}

impl<'a> Events<'a> {
    pub fn of_stream(source: Source<'a>) -> Self {
        Self::Stream { reader: Box::new(parser(source)), buffer: Vec::new() }
    }

    pub fn of_piece(text: &'a [u8], lines_before: usize) -> Self {
        Self::Piece { reader: parser(text), text, lines: LineCounter::after(lines_before) }
    }

    /// Passing over leading white space spares half the events of an indented file.
    #[inline(always)]
    pub fn next(&mut self, passes_space: bool) -> quick_xml::Result<Event<'_>> {
        match self {
            Self::Piece { reader, .. } => {
                reader.config_mut().trim_text_start = passes_space;
                reader.read_event()
            }
            Self::Stream { reader, buffer } => {
                buffer.clear();
                reader.config_mut().trim_text_start = passes_space;
                reader.read_event_into(buffer)
            }
        }
    }

    /// The number of the current line, from 1.
    pub fn line(&self) -> usize {
        match self {
            Self::Stream { reader, .. } => reader.get_ref().line(),
            Self::Piece { reader, text, lines } => {
                lines.ends_in(&text[..text.len() - reader.get_ref().len()]) + 1
            }
        }
    }

    pub fn source(&mut self) -> Option<&mut Source<'a>> {
        if let Self::Stream { reader, .. } = self { Some(reader.get_mut()) } else { None }
    }
}
