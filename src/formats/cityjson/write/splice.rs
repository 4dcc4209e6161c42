//! Copying JSON text with some members or some numbers changed, and all else as it is.

use crate::base::text::quoted;
use crate::city::Span;
use crate::formats::output::{Out, push_integer};
use std::io;

/// What becomes of a member.
pub(super) enum Change<'a> {
    Remove,
    Set(Vec<u8>),
    /// For a value that is too large to hold.
    Stream(&'a dyn Fn(Out) -> io::Result<()>),
}

impl Change<'_> {
    pub fn to(value: impl std::fmt::Display) -> Self {
        Self::Set(value.to_string().into())
    }

    /// Sets the member to what `write` writes.
    pub fn written(write: impl FnOnce(&mut Vec<u8>)) -> Self {
        let mut text = Vec::with_capacity(1000);
        write(&mut text);
        Self::Set(text)
    }

    fn write(&self, out: Out) -> io::Result<()> {
        match self {
            Self::Remove => Ok(()),
            Self::Set(text) => out.write_all(text),
            Self::Stream(write) => write(out),
        }
    }
}

/// The text between one entry of an object or array and the value of the next, less its comma.
pub(super) fn lead(text: &str, from: u32, to: u32) -> &[u8] {
    let gap = &text[from as usize..to as usize];
    gap.trim_start().strip_prefix(',').unwrap_or(gap).as_bytes()
}

/// Copies the object at `whole`, whose `members` are given. A member that it lacks is added at its
/// end, and an empty span stands for `{}`.
pub(super) fn splice(
    out: Out,
    text: &str,
    whole: Span,
    members: &[(String, Span)],
    changes: &[(&str, Change)],
) -> io::Result<()> {
    let (mut done, mut separator) = (whole.start + 1, "");
    out.write_all(b"{")?;
    for (name, value) in members {
        let lead = lead(text, std::mem::replace(&mut done, value.end), value.start);
        let change = changes.iter().find(|change| change.0 == name).map(|change| &change.1);
        if matches!(change, Some(Change::Remove)) {
            continue;
        }
        out.write_all(std::mem::replace(&mut separator, ",").as_bytes())?;
        out.write_all(lead)?;
        match change {
            Some(change) => change.write(out)?,
            None => out.write_all(text[value.range()].as_bytes())?,
        }
    }
    for (name, change) in changes {
        if !matches!(change, Change::Remove) && members.iter().all(|member| member.0 != *name) {
            write!(out, "{}{}:", std::mem::replace(&mut separator, ","), quoted(name))?;
            change.write(out)?;
        }
    }
    // White space before the brace stays there.
    let is_object = text[whole.range()].starts_with('{');
    out.write_all(if is_object { &text.as_bytes()[done as usize..whole.end as usize] } else { b"}" })
}

/// As [`splice`], into memory, which cannot fail.
pub(super) fn splice_into(
    out: &mut Vec<u8>,
    text: &str,
    whole: Span,
    members: &[(String, Span)],
    changes: &[(&str, Change)],
) {
    let _ = splice(out, text, whole, members, changes);
}

/// Copies JSON with each index replaced. `renumber` is told whether the index is the first of its array.
pub(super) fn copy_renumbered(out: &mut Vec<u8>, json: &str, mut renumber: impl FnMut(u64, bool) -> u32) {
    let bytes = json.as_bytes();
    let (mut at, mut is_first) = (0, false);
    while let Some(&byte) = bytes.get(at) {
        let start = at;
        at += 1;
        match byte {
            b'"' => {
                while bytes.get(at).is_some_and(|&byte| byte != b'"') {
                    at += if bytes[at] == b'\\' { 2 } else { 1 };
                }
                at = bytes.len().min(at + 1);
            }
            b'-' | b'0'..=b'9' => {
                while matches!(bytes.get(at), Some(b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-')) {
                    at += 1;
                }
                if let Some(index) = as_index(&json[start..at]) {
                    push_integer(out, renumber(index, is_first));
                    continue;
                }
            }
            b'[' => is_first = true,
            b',' => is_first = false,
            _ => {}
        }
        out.extend_from_slice(&bytes[start..at]);
    }
}

/// The reader takes `7.0` for 7.
fn as_index(number: &str) -> Option<u64> {
    let whole = || number.parse::<f64>().ok().filter(|value| value.fract() == 0.0 && *value >= 0.0);
    number.parse().ok().or_else(|| whole().map(|value| value as u64))
}

/// Writes `[a,b,c]`.
pub(super) fn push_list<T>(
    text: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    mut push: impl FnMut(&mut Vec<u8>, T),
) {
    text.push(b'[');
    for (index, item) in items.into_iter().enumerate() {
        text.extend((index > 0).then_some(b','));
        push(text, item);
    }
    text.push(b']');
}

pub(super) fn push_text(text: &mut Vec<u8>, value: impl std::fmt::Display) {
    text.extend_from_slice(value.to_string().as_bytes());
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::json::members_of;

    #[test]
    fn members_change_and_the_white_space_stays() {
        let text = "{\n \"a\": 1,\n \"b\": [ 2 ],\n \"c\": 3.0\n}";
        let (whole, mut out) = (Span::new(0, text.len()), Vec::new());
        let changes =
            [("a", Change::Remove), ("b", Change::to(7)), ("d", Change::to(8)), ("e", Change::Remove)];
        splice_into(&mut out, text, whole, &members_of(text, whole), &changes);
        assert_eq!(String::from_utf8(out).unwrap(), "{\n \"b\": 7,\n \"c\": 3.0,\"d\":8\n}");
    }

    #[test]
    fn only_indices_are_renumbered() {
        let mut out = Vec::new();
        let json = r#"{"a\"1":[[ 1,2.0,null],[-1,0.5,"3"]]}"#;
        copy_renumbered(&mut out, json, |index, is_first| index as u32 + if is_first { 100 } else { 10 });
        assert_eq!(String::from_utf8(out).unwrap(), r#"{"a\"1":[[ 101,12,null],[-1,0.5,"3"]]}"#);
    }
}
