//! Exact signs: -1, 0 or 1, free of rounding.

use glam::{DVec2, DVec3, Vec3Swizzles};

/// A bound on a determinant's rounding error, relative to the sum of its terms (Shewchuk, 1997).
const ROUNDING: f64 = 4.0 * f64::EPSILON;
/// Below this, sums and products of whole numbers are exact.
const WHOLE_LIMIT: f64 = (1_u64 << 52) as f64;

#[inline]
fn sign(value: f64) -> i8 {
    i8::from(value > 0.0) - i8::from(value < 0.0)
}

/// 1 if `c` is left of the line from `a` to `b`.
#[inline]
pub(crate) fn turn(a: DVec2, b: DVec2, c: DVec2) -> i8 {
    let coord = |p: DVec2| robust::Coord { x: p.x, y: p.y };
    sign(robust::orient2d(coord(a), coord(b), coord(c)))
}

/// 1 if `d` is on the side from which `a`, `b`, `c` turn left.
#[inline]
pub(crate) fn side(a: DVec3, b: DVec3, c: DVec3, d: DVec3) -> i8 {
    sides([a, b, c], [d])[0]
}

/// The [`side`] of a triangle's plane that each point is on.
#[inline]
pub(crate) fn sides<const N: usize>([a, b, c]: [DVec3; 3], points: [DVec3; N]) -> [i8; N] {
    let (u, v) = (b - a, c - a);
    let (plus, minus) = (u.yzx() * v.zxy(), u.zxy() * v.yzx());
    let (normal, weights) = (plus - minus, plus.abs() + minus.abs());
    let mut sides = [0; N];
    for (side, point) in sides.iter_mut().zip(points) {
        let (volume, size) = (normal.dot(point - a), weights.dot((point - a).abs()));
        if volume.abs() > ROUNDING * size {
            *side = sign(volume);
        } else if size > 0.0 && point != b && point != c {
            *side = doubtful_side([a, b, c, point], volume, size);
        }
    }
    sides
}

/// For a volume that is so small beside its terms that it may be all rounding.
fn doubtful_side(points: [DVec3; 4], volume: f64, size: f64) -> i8 {
    // There is no rounding with a file's integers. Adding so much leaves no room for a fraction.
    let is_whole = |point: &DVec3| (*point + 1.5 * WHOLE_LIMIT) - 1.5 * WHOLE_LIMIT == *point;
    if size < WHOLE_LIMIT && points.iter().all(is_whole) {
        return sign(volume);
    }
    // Real coordinates are most often in one plane by standing over two places.
    let places = points.map(DVec3::truncate);
    let second = places.iter().find(|&&place| place != places[0]).unwrap_or(&places[0]);
    if places.iter().all(|place| [&places[0], second].contains(&place)) {
        return 0;
    }
    let [a, b, c, d] = points.map(|point| robust::Coord3D { x: point.x, y: point.y, z: point.z });
    -sign(robust::orient3d(a, b, c, d))
}

/// Whether two segments cross at a point inside both.
pub(crate) fn cross(a: DVec2, b: DVec2, c: DVec2, d: DVec2) -> bool {
    turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0
}

/// Whether `point` is inside the ring by the even-odd rule; `None` if it is on it.
pub(crate) fn encloses(ring: &[DVec2], point: DVec2) -> Option<bool> {
    let mut inside = false;
    for (a, b) in crate::base::groups::around(ring) {
        if a.y.min(b.y) > point.y || a.y.max(b.y) < point.y {
            continue;
        }
        let turn = turn(a, b, point);
        if turn == 0 && a.x.min(b.x) <= point.x && point.x <= a.x.max(b.x) {
            return None;
        }
        inside ^= (a.y > point.y) != (b.y > point.y) && (turn > 0) == (b.y > a.y);
    }
    Some(inside)
}

/// Whether the ring turns strictly left at every corner, and goes round once.
#[inline]
pub(crate) fn is_convex(ring: &[DVec2]) -> bool {
    let [.., mut a, mut b] = *ring else { return false };
    let mut reversals = 0;
    for &c in ring {
        if turn(a, b, c) <= 0 {
            return false;
        }
        reversals += u32::from(((a.x, a.y) < (b.x, b.y)) != ((b.x, b.y) < (c.x, c.y)));
        (a, b) = (b, c);
    }
    reversals == 2
}
