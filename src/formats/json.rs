//! A cursor over JSON text, for the large arrays of CityJSON.
//!
//! serde_json parses everything that the model shows or writes as values. The cursor adds what it
//! cannot give: the position of each member, so that saving changes nothing else; starting in the
//! middle of a file, so that all cores read; going on after a damaged object; and bare `NaN`.

use crate::base::ids::NONE;
use crate::city::Span;
use std::borrow::Cow;

/// Below serde_json's own limit, so that it can read whatever the cursor has passed.
const NESTING_LIMIT: usize = 100;

#[derive(Clone, Copy, Debug)]
pub(super) struct Fault {
    pub at: usize,
    pub cause: &'static str,
}

pub(super) type Parsed<T = ()> = Result<T, Fault>;

#[derive(Clone)]
pub(super) struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at }
    }

    #[cold]
    pub fn fault<T>(&self, cause: &'static str) -> Parsed<T> {
        let cause =
            if self.at >= self.text.len() { "the file ends in the middle of the JSON" } else { cause };
        Err(Fault { at: self.at, cause })
    }

    #[inline(always)]
    fn byte(&self) -> u8 {
        self.text.as_bytes().get(self.at).copied().unwrap_or(0)
    }

    /// Moves past white space and returns the next byte, or 0 at the end.
    #[inline(always)]
    pub fn peek(&mut self) -> u8 {
        loop {
            let byte = self.byte();
            if byte > b' ' || !matches!(byte, b' ' | b'\n' | b'\r' | b'\t') {
                return byte;
            }
            self.at += 1;
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, byte: u8) -> bool {
        let found = self.byte() == byte || self.peek() == byte;
        self.at += usize::from(found);
        found
    }

    #[inline(always)]
    pub fn expect(&mut self, byte: u8, cause: &'static str) -> Parsed {
        if self.eat(byte) { Ok(()) } else { self.fault(cause) }
    }

    /// After an item: whether another follows.
    #[inline(always)]
    pub fn more(&mut self, close: u8) -> Parsed<bool> {
        if self.eat(b',') {
            return Ok(true);
        }
        self.expect(close, if close == b']' { "expected `,` or `]`" } else { "expected `,` or `}`" })
            .map(|()| false)
    }

    #[inline(always)]
    pub fn items(&mut self, mut item: impl FnMut(&mut Self) -> Parsed) -> Parsed {
        self.expect(b'[', "expected an array")?;
        let mut more = !self.eat(b']');
        while more {
            item(self)?;
            more = self.more(b']')?;
        }
        Ok(())
    }

    #[inline(always)]
    pub fn members(&mut self, mut member: impl FnMut(&mut Self, &str) -> Parsed) -> Parsed {
        self.expect(b'{', "expected an object")?;
        let mut more = !self.eat(b'}');
        while more {
            let key = self.key()?;
            member(self, &key)?;
            more = self.more(b'}')?;
        }
        Ok(())
    }

    /// A member's name, and the colon.
    #[inline]
    pub fn key(&mut self) -> Parsed<Cow<'a, str>> {
        let key = self.string()?;
        self.expect(b':', "expected `:`").map(|()| key)
    }

    /// Moves to the next quote, backslash or control character, eight bytes at a time.
    #[inline(always)]
    fn pass_plain_text(&mut self) {
        const ONES: u64 = u64::MAX / 255;
        while let Some(word) = self.text.as_bytes().get(self.at..).and_then(<[u8]>::first_chunk) {
            let word = u64::from_le_bytes(*word);
            let below = |word: u64, limit: u64| word.wrapping_sub(ONES * limit) & !word;
            let found =
                (below(word, 32) | below(word ^ (ONES * 34), 1) | below(word ^ (ONES * 92), 1)) & (ONES << 7);
            if found != 0 {
                self.at += found.trailing_zeros() as usize / 8;
                return;
            }
            self.at += 8;
        }
        while !matches!(self.byte(), 0..32 | b'"' | b'\\') {
            self.at += 1;
        }
    }

    #[inline]
    pub fn string(&mut self) -> Parsed<Cow<'a, str>> {
        self.expect(b'"', "expected a string in double quotes")?;
        let start = self.at;
        self.pass_plain_text();
        if self.byte() != b'"' {
            return self.escaped_string(start);
        }
        self.at += 1;
        Ok(self.text[start..self.at - 1].into())
    }

    #[cold]
    fn escaped_string(&mut self, start: usize) -> Parsed<Cow<'a, str>> {
        while self.byte() == b'\\' {
            self.at += 1;
            if !b"\"\\/bfnrtu".contains(&self.byte()) {
                return self.fault("an unknown escape in a string");
            }
            self.at += 1;
            self.pass_plain_text();
        }
        if self.byte() != b'"' {
            return self.fault("a line break or control character in a string");
        }
        self.at += 1;
        // Half a surrogate pair has no character; the escape then stays as it is written.
        let raw = || self.text[start..self.at - 1].into();
        Ok(serde_json::from_str::<String>(&self.text[start - 1..self.at]).map_or_else(|_| raw(), Cow::from))
    }

    /// The digits at the cursor, if they are a whole number of at most 15.
    #[inline(always)]
    fn digits(&mut self) -> Option<u64> {
        let (start, mut value) = (self.at, 0_u64);
        while let digit @ 0..10 = self.byte().wrapping_sub(b'0') {
            value = value.wrapping_mul(10).wrapping_add(digit.into());
            self.at += 1;
        }
        ((1..16).contains(&(self.at - start)) && !matches!(self.byte(), b'.' | b'e' | b'E')).then_some(value)
    }

    /// A number; NaN for any other value that is no array or object.
    #[inline(always)]
    pub fn number(&mut self) -> Parsed<f64> {
        let negative = self.peek() == b'-';
        let start = self.at;
        self.at += usize::from(negative);
        match self.digits() {
            Some(value) => Ok(if negative { -(value as i64) } else { value as i64 } as f64),
            None => self.other_scalar(start),
        }
    }

    fn other_scalar(&mut self, start: usize) -> Parsed<f64> {
        self.at = start;
        let rest = &self.text.as_bytes()[start.min(self.text.len())..];
        if let [b'-', b'0'..=b'9', ..] | [b'0'..=b'9', ..] = rest
            && let Ok((value, length)) = fast_float2::parse_partial(rest)
        {
            self.at += length;
            return Ok(value);
        }
        let words = ["null", "true", "false", "NaN", "-NaN", "Infinity", "-Infinity"];
        match words.iter().find(|word| rest.starts_with(word.as_bytes())) {
            Some(word) => self.at += word.len(),
            None if self.byte() == b'"' => drop(self.string()?),
            None if matches!(self.byte(), b'[' | b'{') => return self.fault("expected a number"),
            None => return self.fault("expected a value"),
        }
        Ok(f64::NAN)
    }

    /// An index; `NONE` for any other value that is no array or object.
    #[inline(always)]
    pub fn index(&mut self) -> Parsed<u32> {
        self.peek();
        let start = self.at;
        match self.digits() {
            Some(value) => Ok(value.min(NONE.into()) as u32),
            None => self
                .other_scalar(start)
                .map(|value| if f64::from(value as u32) == value { value as u32 } else { NONE }),
        }
    }

    /// Runs `parse` and returns the text that it passed.
    #[inline]
    pub fn spanning(&mut self, parse: impl FnOnce(&mut Self) -> Parsed) -> Parsed<Span> {
        self.peek();
        let start = self.at;
        parse(self).map(|()| Span::new(start, self.at))
    }

    /// Checks and passes one value.
    #[inline]
    pub fn skip(&mut self) -> Parsed<Span> {
        self.spanning(|cursor| cursor.skip_nested(0))
    }

    #[inline(always)]
    fn skip_nested(&mut self, depth: usize) -> Parsed {
        match self.peek() {
            b'[' | b'{' => self.skip_container(depth),
            b'"' => self.string().map(drop),
            _ => self.number().map(drop),
        }
    }

    fn skip_container(&mut self, depth: usize) -> Parsed {
        match self.byte() {
            _ if depth == NESTING_LIMIT => {
                self.fault("arrays and objects are nested over 100 deep, which is the limit")
            }
            b'[' => self.items(|cursor| cursor.skip_nested(depth + 1)),
            _ => self.members(|cursor, _| cursor.skip_nested(depth + 1)),
        }
    }

    /// Tries `parse` on one value. If that is JSON of another shape, passes it and returns the complaint.
    #[inline]
    pub fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<Parsed<T>> {
        let start = self.at;
        let result = parse(self);
        if result.is_err() {
            self.at = start;
            self.skip()?;
        }
        Ok(result)
    }
}

/// The members of the object at `span`, which has been checked before.
pub(super) fn members_of(text: &str, span: Span) -> Vec<(String, Span)> {
    let mut members = Vec::new();
    if !span.is_empty() {
        // Anything but an object has no members.
        let _ = Cursor::new(text, span.start as usize)
            .members(|c, key| c.skip().map(|value| members.push((key.to_owned(), value))));
    }
    members
}

/// The items of the array at `span`, which has been checked before.
pub(super) fn items_of(text: &str, span: Span) -> Vec<Span> {
    let mut items = Vec::new();
    if !span.is_empty() {
        // Anything but an array has no items.
        let _ =
            Cursor::new(text, span.start as usize).items(|cursor| cursor.skip().map(|item| items.push(item)));
    }
    items
}

/// The value of a member; empty if there is none.
pub(super) fn find(members: &[(String, Span)], name: &str) -> Span {
    members.iter().rfind(|member| member.0 == name).map_or_else(Span::default, |member| member.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cursor_accepts_what_serde_json_accepts() {
        let sound = r#"{"a":[1,-2.5e3,true,null,{"b":"x\"\u00e9\\"}],"c":{},"d":[[],[10]]}"#;
        let mut random = fastrand::Rng::with_seed(3);
        for round in 0..3000 {
            let mut text = sound.to_owned();
            if round > 0 {
                let at = random.usize(..text.len());
                text.replace_range(at..=at, random.choice(["", ",", "]", "}", "\"", ":", "[", "x"]).unwrap());
            }
            let mut cursor = Cursor::new(&text, 0);
            let ours = cursor.skip().is_ok() && cursor.at == text.len();
            let lenient = text.contains("2.e") || !text.contains("\\u00e9");
            assert!(lenient || ours == serde_json::from_str::<serde_json::Value>(&text).is_ok(), "{text}");
        }
    }

    #[test]
    fn numbers_are_read_exactly() {
        for number in ["0", "-17", "0.1", "5400000.2", "-1e-7", "12345678901234567890", "1E3"] {
            assert_eq!(Cursor::new(number, 0).number().unwrap(), number.parse::<f64>().unwrap());
        }
        assert_eq!(
            ["7", "7.0", "7.5", "-1", "null"].map(|t| Cursor::new(t, 0).index().unwrap()),
            [7, 7, NONE, NONE, NONE]
        );
    }
}
