//! A stream of XML elements in any declared encoding. No entity or link is ever resolved.

mod pieces;
mod source;

pub(super) use pieces::Collector;

use super::input::Input;
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesStart, Event};
use source::Source;
use std::borrow::Cow;
use std::path::PathBuf;

const NESTING_LIMIT: usize = 200;

/// A start tag.
#[derive(Default)]
pub(crate) struct Element {
    /// Without its prefix.
    pub name: String,
    /// It is in a namespace of GML or CityGML, or in none.
    pub standard: bool,
    attributes: String,
}

impl Element {
    /// The attribute with this name, whatever its prefix.
    pub fn attribute(&self, name: &str) -> Option<Cow<'_, str>> {
        if !self.attributes.contains(name) {
            return None;
        }
        let mut attributes = Attributes::new(&self.attributes, 0);
        let found = attributes
            .with_checks(false)
            .flatten()
            .find(|a| a.key.local_name().as_ref() == name.as_bytes())?;
        found
            .unescape_value()
            .ok()
            .or_else(|| Some(String::from_utf8_lossy(&found.value).into_owned().into()))
    }
}

/// A namespace prefix in scope.
#[derive(Clone)]
struct Binding {
    prefix: Vec<u8>,
    standard: bool,
    /// Of the element that declares it.
    depth: usize,
}

pub(crate) struct Xml<'a> {
    reader: quick_xml::Reader<Source<'a>>,
    buffer: Vec<u8>,
    bindings: Vec<Binding>,
    depth: usize,
    /// The text since the last start tag.
    text: Vec<u8>,
    /// Elements whose strings can be used again.
    spare: Vec<Element>,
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
        Ok(Self::reading(Source::new(input.into_reader(), decoder, progress), path))
    }

    fn reading(source: Source<'a>, path: PathBuf) -> Self {
        let mut reader = quick_xml::Reader::from_reader(source);
        reader.config_mut().expand_empty_elements = true;
        let (buffer, bindings, depth, text, spare) = Default::default();
        Self { reader, buffer, bindings, depth, text, spare, path }
    }

    pub fn line(&self) -> usize {
        self.reader.get_ref().line()
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        let cancelled = self.reader.get_ref().progress.advance(0).err();
        cancelled
            .unwrap_or_else(|| Error::file(self.path.display(), format!("line {}: {cause}", self.line())))
    }

    pub fn root(&mut self) -> Result<Element> {
        let mut root = Element::default();
        if self.next_child(&mut root)? { Ok(root) } else { Err(self.error("the XML has no element")) }
    }

    /// Moves into the next child of the current element, or else out of that element.
    pub fn next_child(&mut self, child: &mut Element) -> Result<bool> {
        loop {
            self.buffer.clear();
            match self.reader.read_event_into(&mut self.buffer) {
                Ok(Event::Start(tag)) if self.depth < NESTING_LIMIT => {
                    describe(&tag, self.depth, &mut self.bindings, child);
                    self.depth += 1;
                    self.text.clear();
                    return Ok(true);
                }
                Ok(Event::Start(_)) => {
                    return Err(self.error(format!(
                        "elements are nested over {NESTING_LIMIT} deep, which is the limit"
                    )));
                }
                Ok(Event::End(_)) => {
                    self.depth = self.depth.saturating_sub(1);
                    while self.bindings.pop_if(|binding| binding.depth >= self.depth).is_some() {}
                    return Ok(false);
                }
                Ok(Event::Text(text)) => self.text.extend_from_slice(&text),
                Ok(Event::CData(text)) => self.text.extend_from_slice(&text),
                Ok(Event::GeneralRef(name)) => {
                    let entity = format!("&{};", decoded(&name));
                    self.text.extend_from_slice(
                        quick_xml::escape::unescape(&entity).as_deref().unwrap_or(&entity).as_bytes(),
                    );
                }
                Ok(Event::Eof) => return Err(self.error("the file ends in the middle of the XML")),
                Ok(_) => {}
                Err(error) => return Err(self.error(error)),
            }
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

    /// Reads the current element to its end and returns its text.
    pub fn text(&mut self) -> Result<Cow<'_, str>> {
        self.skip().map(|()| self.last_text())
    }
}

fn describe(tag: &BytesStart, depth: usize, bindings: &mut Vec<Binding>, element: &mut Element) {
    element.name.clear();
    element.name.push_str(&decoded(tag.local_name().as_ref()));
    element.attributes.clear();
    element.attributes.push_str(&decoded(tag.attributes_raw()));
    if element.attributes.contains("xmlns") {
        for attribute in tag.attributes().with_checks(false).flatten().take(256) {
            let Some(prefix) = attribute.key.as_ref().strip_prefix(b"xmlns") else { continue };
            let (prefix, uri) = (prefix.strip_prefix(b":").unwrap_or(prefix), decoded(&attribute.value));

            let standard = ["opengis.net/citygml", "opengis.net/gml", "citygml.org/citygml"]
                .iter()
                .any(|host| uri.contains(host));
            bindings.push(Binding { prefix: prefix.to_vec(), standard: standard || uri.is_empty(), depth });
        }
    }
    let prefix = tag.name().prefix().map_or(&b""[..], |prefix| prefix.into_inner());
    element.standard = bindings
        .iter()
        .rev()
        .take(512)
        .find(|binding| binding.prefix == prefix)
        .is_none_or(|binding| binding.standard);
}
