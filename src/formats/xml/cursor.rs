//! The tags of well-formed XML in memory, found with less work than a general parser's.
//!
//! It gives up on whatever is faulty or rare. That text is then read by quick-xml, which words the error.

use super::events::{Tag, add_entity};
use super::source::LineCounter;
use memchr::{memchr, memchr2, memchr3, memmem};

pub(super) struct Cursor<'a> {
    whole: &'a [u8],
    rest: &'a [u8],
    /// The names of the elements that have started and not ended.
    open: Vec<&'a [u8]>,
    /// The last start tag ended in `/>`.
    is_in_empty: bool,
    lines: LineCounter,
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

fn after_space(text: &[u8]) -> &[u8] {
    &text[text.iter().position(|&byte| !is_space(byte)).unwrap_or(text.len())..]
}

/// The bytes that end a name, or have no place in one.
const ENDS_NAME: [bool; 256] = {
    let (mut table, mut ends) = ([false; 256], b" \t\r\n/>\"'".as_slice());
    while let [first, rest @ ..] = ends {
        table[*first as usize] = true;
        ends = rest;
    }
    table
};

/// The length of the name at the start of `text`.
#[inline(always)]
fn name_length(text: &[u8]) -> Option<usize> {
    /// A 1 in each of eight bytes.
    const EACH: u64 = u64::MAX / 255;
    // A byte below the limit borrows in the subtraction, which sets its top bit. Bits after the first may be wrong.
    let first_below = |word: u64, limit: u8| word.wrapping_sub(EACH * u64::from(limit)) & !word & (EACH << 7);
    // Pass eight bytes at a time, up to the first that is a `>` or comes before the digits, as all ends do.
    let mut start = 0;
    while let Some(&bytes) = text[start..].first_chunk() {
        let word = u64::from_le_bytes(bytes);
        let stops = first_below(word, b'0') | first_below(word ^ (EACH * u64::from(b'>')), 1);
        start += stops.trailing_zeros() as usize / 8;
        if stops != 0 {
            break;
        }
    }
    text[start..].iter().position(|&byte| ENDS_NAME[usize::from(byte)]).map(|length| start + length)
}

/// The position of the first `>` that is not in quotes.
fn tag_end(text: &[u8]) -> Option<usize> {
    let mut at = 0;
    loop {
        at += memchr3(b'>', b'"', b'\'', &text[at..])?;
        if text[at] == b'>' {
            return Some(at);
        }
        at += memchr(text[at], &text[at + 1..])? + 2;
    }
}

impl<'a> Cursor<'a> {
    pub fn new(whole: &'a [u8], lines_before: usize) -> Self {
        Self {
            whole,
            rest: whole,
            open: Vec::new(),
            is_in_empty: false,
            lines: LineCounter::after(lines_before),
        }
    }

    /// The number of the current line, from 1.
    pub fn line(&self) -> usize {
        self.lines.ends_in(&self.whole[..self.whole.len() - self.rest.len()]) + 1
    }

    /// Adds the text before the tag to `text`, without its leading white space. `None` if it gives up.
    #[inline(always)]
    pub fn next_tag(&mut self, text: &mut Vec<u8>) -> Option<Tag<'a>> {
        if std::mem::take(&mut self.is_in_empty) {
            return Some(Tag::End);
        }
        self.rest = after_space(self.rest);
        loop {
            match self.rest {
                [b'<', b'/', inside @ ..] => {
                    self.rest = after_space(inside.strip_prefix(self.open.pop()?)?).strip_prefix(b">")?;
                    return Some(Tag::End);
                }
                [b'<', b'!' | b'?', ..] | [b'&', ..] => self.pass_markup(text)?,
                [b'<', inside @ ..] => return self.start_tag(inside),
                [] => return Some(Tag::EndOfText),
                rest => {
                    let (own, after) = rest.split_at(memchr2(b'<', b'&', rest).unwrap_or(rest.len()));
                    text.extend_from_slice(own);
                    self.rest = after;
                }
            }
        }
    }

    /// `inside` starts behind the `<`.
    #[inline(always)]
    fn start_tag(&mut self, inside: &'a [u8]) -> Option<Tag<'a>> {
        let name_end = name_length(inside).filter(|&end| end > 0)?;
        let (name, after) = inside.split_at(name_end);
        let end = match after {
            [b'>', ..] => 0,
            [b'/', b'>', ..] => 1,
            _ if is_space(after[0]) => tag_end(after)?,
            _ => return None,
        };
        let of_empty = after[..end].strip_suffix(b"/");
        (self.rest, self.is_in_empty) = (&after[end + 1..], of_empty.is_some());
        if !self.is_in_empty {
            self.open.push(name);
        }
        Some(Tag::Start { name, attributes: of_empty.unwrap_or(&after[..end]) })
    }

    /// Passes a comment, a CDATA section or an entity, and adds what text it stands for.
    #[cold]
    fn pass_markup(&mut self, text: &mut Vec<u8>) -> Option<()> {
        let rest = self.rest;
        let between = |start: &[u8], end: &[u8]| {
            let inside = rest.strip_prefix(start)?;
            memmem::find(inside, end).map(|length| (&inside[..length], &inside[length + end.len()..]))
        };
        self.rest = if let Some((_, after)) = between(b"<!--", b"-->") {
            after
        } else if let Some((own, after)) = between(b"<![CDATA[", b"]]>") {
            text.extend_from_slice(own);
            after
        } else {
            let (name, after) = between(b"&", b";").filter(|found| memchr2(b'<', b'&', found.0).is_none())?;
            add_entity(text, name);
            after
        };
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::xml::events::Stream;

    fn described(tag: Tag, text: &[u8]) -> String {
        match tag {
            Tag::Start { name, attributes } => format!("{text:?} {name:?} {attributes:?}"),
            Tag::End => format!("{text:?} end"),
            Tag::EndOfText => format!("{text:?} last"),
        }
    }

    #[test]
    fn whatever_it_reads_quick_xml_reads_alike() {
        let sound = "<a:b c='>\"' d=\"/\">\n x &amp;&#65; y<e/><!-- <f> --> <g h='1' /><![CDATA[<&]]></a:b\n> <a-long.name:of_é>1</a-long.name:of_é>";
        for seed in 0..20_000 {
            let (mut random, mut xml) = (fastrand::Rng::with_seed(seed), sound.as_bytes().to_vec());
            for _ in 0..seed % 4 {
                let (at, byte) = (random.usize(..xml.len()), xml[random.usize(..xml.len())]);
                xml.splice(at..at + random.usize(..2), random.bool().then_some(byte));
            }
            let (mut cursor, mut stream) = (Cursor::new(&xml, 0), Stream::new(&xml[..]));
            let (mut own_text, mut text, mut last) = (Vec::new(), Vec::new(), String::new());
            while !last.ends_with("last")
                && let Some(own) = cursor.next_tag(&mut own_text)
            {
                last = described(own, &own_text);
                let expected = stream.next_tag(&mut text).map(|tag| described(tag, &text));
                assert_eq!(Some(&last), expected.as_ref().ok(), "{}", String::from_utf8_lossy(&xml));
            }
            assert!(seed % 4 > 0 || last.ends_with("last"), "it gave up on sound XML");
        }
    }
}
