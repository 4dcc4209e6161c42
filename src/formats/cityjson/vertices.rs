//! The `vertices` array, and the check of what refers to it.

use super::parallel::{List, after_separators, read_list};
use crate::base::ids::NONE;
use crate::base::progress::Progress;
use crate::city::{City, Transform};
use crate::formats::json::{Cursor, Parsed};
use crate::geometry::tolerance::is_usable;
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

/// Makes the points from `first_point` on real, and the corners of the objects from `first_object`
/// on count from there. A corner without a usable point becomes `NONE`, with a warning.
pub(super) fn settle(
    city: &mut City,
    transform: Transform,
    first_point: usize,
    first_object: usize,
    first_corner: usize,
) {
    let points = &mut city.points[first_point..];
    let mut sound = true;
    for point in points.iter_mut() {
        *point = transform.real_from_stored(*point);
        sound &= is_usable(*point);
    }
    let corners = &city.rings.items[first_corner..];
    if !sound || corners.iter().max().is_some_and(|&corner| corner as usize >= points.len()) {
        mark_damage(city, first_point, first_object);
    }
    if first_point > 0 {
        city.rings.items[first_corner..]
            .iter_mut()
            .for_each(|corner| *corner = corner.saturating_add(first_point as u32));
    }
}

#[cold]
fn mark_damage(city: &mut City, first_point: usize, first_object: usize) {
    for object in &city.objects[first_object..] {
        for geometry in &city.geometries[object.geometries.range()] {
            for (number, polygon) in city.polygons_of(geometry).enumerate() {
                let corners = city.rings.range_of(crate::base::groups::span(&city.polygon_starts, polygon));
                let points = &city.points[first_point..];
                let is_bad =
                    |corner: &&mut u32| !points.get(**corner as usize).is_some_and(|&point| is_usable(point));
                for (nth, corner) in city.rings.items[corners].iter_mut().filter(is_bad).enumerate() {
                    let what = match std::mem::replace(corner, NONE) {
                        NONE => "an entry that is no index".to_owned(),
                        index if (index as usize) < points.len() => {
                            format!("vertex {index}, which is not three finite numbers")
                        }
                        index => format!("vertex {index} of {}", points.len()),
                    };
                    if nth == 0 {
                        let detail = format_args!("geometry {}, polygon {number}: {what}", geometry.number);
                        city.warnings.object(
                            &object.id,
                            "a polygon refers to a missing or unusable vertex and is skipped",
                            detail,
                        );
                    }
                }
            }
        }
    }
    // Nothing refers to them now, and they must not widen any bounds.
    let points = &mut city.points[first_point..];
    let stand_in = points.iter().copied().find(|&point| is_usable(point)).unwrap_or_default();
    points.iter_mut().filter(|point| !is_usable(**point)).for_each(|point| *point = stand_in);
}
