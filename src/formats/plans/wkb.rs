//! Polygons in well-known binary, with arcs as chains of straight edges.

use super::Feature;
use crate::geometry::arcs;
use glam::{DVec2, DVec3};

const LINE_STRING: u32 = 2;
const POLYGON: u32 = 3;
const CIRCULAR_STRING: u32 = 8;
const COMPOUND_CURVE: u32 = 9;
const CURVE_POLYGON: u32 = 10;
/// MultiPolygon, GeometryCollection and MultiSurface.
const COLLECTIONS: [u32; 3] = [6, 7, 12];
const DEPTH_LIMIT: usize = 8;

/// Adds the polygons to the feature. `None` if the bytes are damaged, or hold anything else.
pub(super) fn read(bytes: &[u8], feature: &mut Feature) -> Option<()> {
    Reader { rest: bytes, is_little_endian: true, has_z: false, has_measure: false, feature }.surfaces(0)
}

struct Reader<'a> {
    rest: &'a [u8],
    /// These three are of the geometry whose header was read last.
    is_little_endian: bool,
    has_z: bool,
    has_measure: bool,
    feature: &'a mut Feature,
}

impl Reader<'_> {
    /// With the lowest byte first.
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes: [u8; N] = self.rest.split_off(..N)?.try_into().ok()?;
        if !self.is_little_endian {
            bytes.reverse();
        }
        Some(bytes)
    }

    /// Reads a count, and then so many items.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.take().map(u32::from_le_bytes)?).map(|_| item(self)).collect()
    }

    /// Returns the kind of the geometry that starts here.
    fn header(&mut self) -> Option<u32> {
        self.is_little_endian = self.take::<1>()? == [1];
        // The thousands say whether points have a z, a measure or both.
        let code = self.take().map(u32::from_le_bytes)?;
        (self.has_z, self.has_measure) = (code / 1000 % 2 == 1, code / 1000 >= 2);
        Some(code % 1000)
    }

    fn surfaces(&mut self, depth: usize) -> Option<()> {
        let rings = match self.header()? {
            POLYGON => self.list(|reader| reader.list(Self::point))?,
            CURVE_POLYGON => self.list(|reader| reader.curve(depth))?,
            kind if COLLECTIONS.contains(&kind) && depth < DEPTH_LIMIT => {
                return self.list(|reader| reader.surfaces(depth + 1)).map(drop);
            }
            _ => return None,
        };
        self.feature.polygons.push(rings);
        Some(())
    }

    fn curve(&mut self, depth: usize) -> Option<Vec<DVec2>> {
        match self.header()? {
            LINE_STRING => self.list(Self::point),
            CIRCULAR_STRING => self.list(Self::point).map(|given| along_arcs(&given)),
            COMPOUND_CURVE if depth < DEPTH_LIMIT => {
                Some(self.list(|reader| reader.curve(depth + 1))?.concat())
            }
            _ => None,
        }
    }

    fn point(&mut self) -> Option<DVec2> {
        let (has_z, has_measure) = (self.has_z, self.has_measure);
        let mut number = || self.take().map(f64::from_le_bytes);
        let point = DVec2::new(number()?, number()?);
        let z = if has_z { Some(number()?) } else { None };
        if has_measure {
            number()?;
        }
        self.feature.level = self.feature.level.into_iter().chain(z).reduce(f64::min);
        Some(point)
    }
}

fn along_arcs(given: &[DVec2]) -> Vec<DVec2> {
    let (given, is_circle) = match *given {
        // A whole circle is given by the two ends of a diameter.
        [start, far, end] if start == end => {
            (&[start, start.midpoint(far) + (start - far).perp() / 2.0, far][..], true)
        }
        _ => (given, false),
    };
    let given = Vec::from_iter(given.iter().map(|point| point.extend(0.0)));
    arcs::along(&given, is_circle).into_iter().map(DVec3::truncate).collect()
}
