//! The `vertices` array.

use super::parallel::{List, after_separators, read_list};
use crate::base::progress::Progress;
use crate::formats::json::{Cursor, Parsed};
use glam::DVec3;

/// NaN unless it is three numbers.
#[inline(always)]
fn vertex(cursor: &mut Cursor) -> Parsed<DVec3> {
    let (mut numbers, mut count) = ([0.0; 4], 0);
    let read = cursor.attempt(|cursor| {
        cursor.items(|cursor| {
            numbers[count.min(3)] = cursor.number()?;
            count += 1;
            Ok(())
        })
    })?;
    Ok(if read.is_ok() && count == 3 { DVec3::from_slice(&numbers) } else { DVec3::NAN })
}

pub(super) fn read(cursor: &mut Cursor, points: &mut Vec<DVec3>) -> Parsed {
    cursor.items(|cursor| vertex(cursor).map(|point| points.push(point)))
}

struct Vertices;

impl List for Vertices {
    type Part = Vec<DVec3>;

    fn new_part(&self) -> Self::Part {
        Vec::with_capacity(1 << 14)
    }

    fn guess(&self, text: &[u8], from: usize) -> Option<usize> {
        // Quotes or braces ahead show that the block is past the array.
        after_separators(text, from, b']')
            .next()
            .filter(|&at| memchr::memchr2(b'"', b'{', &text[from..at]).is_none())
    }

    #[inline]
    fn read(&self, cursor: &mut Cursor, part: &mut Self::Part) -> Parsed<bool> {
        part.push(vertex(cursor)?);
        cursor.more(b']')
    }
}

pub(super) fn read_in_parallel(cursor: &mut Cursor, points: &mut Vec<DVec3>, progress: &Progress) -> Parsed {
    cursor.expect(b'[', "`vertices` must be an array")?;
    if cursor.eat(b']') { Ok(()) } else { read_list(&Vertices, cursor, progress, |part| points.extend(part)) }
}
