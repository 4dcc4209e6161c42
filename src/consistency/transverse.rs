//! Two triangles in different planes. Each meets the planes' common line in a point or an interval,
//! and the order of those ends along the line is the sign of one determinant.

use super::contact::{Cell, Meeting};
use crate::geometry::exact::side;
use glam::DVec3;

/// Where a triangle's boundary passes the other plane.
#[derive(Clone, Copy)]
struct End {
    cell: Cell,
    /// Two points on a line through it, in the direction of the other plane's normal.
    through: [DVec3; 2],
}

/// A triangle's stretch of the common line.
struct Stretch {
    /// Where the boundary rises through the other plane, and where it falls.
    ends: [End; 2],
    /// What lies between, unless the two are one.
    middle: Option<Cell>,
}

#[inline]
fn stretch(points: [DVec3; 3], sides: [i8; 3]) -> Option<Stretch> {
    let (mut rising, mut falling, mut middle) = (None, None, Some(Cell::Inside));
    for (here, next, before) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
        let end = |cell, other: usize| {
            let through = if sides[other] > sides[here] { [here, other] } else { [other, here] };
            Some(End { cell, through: through.map(|corner| points[corner]) })
        };
        match (sides[before], sides[here], sides[next]) {
            (_, -1, 1) => rising = end(Cell::Side(here), next),
            (_, 1, -1) => falling = end(Cell::Side(here), next),
            (from, 0, to) => {
                let end = end(Cell::Corner(here), if to == 0 { before } else { next });
                rising = if from < 0 || to > 0 { end } else { rising };
                falling = if from > 0 || to < 0 { end } else { falling };
                middle = if to == 0 { Some(Cell::Side(here)) } else { middle.filter(|_| from != to) };
            }
            _ => {}
        }
    }
    Some(Stretch { ends: [rising?, falling?], middle })
}

/// Roughly where an end of one triangle is, given the other.
fn place(end: End, own: [DVec3; 3], [a, b, c]: [DVec3; 3]) -> DVec3 {
    if let Cell::Corner(corner) = end.cell {
        return own[corner];
    }
    let [from, to] = end.through;
    let [below, above] = end.through.map(|point| (b - a).cross(c - a).dot(point - a));
    from + (to - from) * if below < above { (below / (below - above)).clamp(0.0, 1.0) } else { 0.5 }
}

/// `sides` holds, for each triangle, the side of the other's plane that each corner is on.
#[inline]
pub(super) fn meet([first, second]: [[DVec3; 3]; 2], sides: [[i8; 3]; 2], out: &mut impl Meeting) {
    let (Some(s), Some(mut t)) = (stretch(first, sides[0]), stretch(second, sides[1])) else { return };
    // Along first normal × second normal, the first triangle rises first and the second falls first.
    t.ends.reverse();
    // `after[i][j]`: whether end j of the second comes after end i of the first.
    let compare = |i: usize, j: usize| {
        side(s.ends[i].through[0], s.ends[i].through[1], t.ends[j].through[0], t.ends[j].through[1])
    };
    let (reaches, starts) = (compare(0, 1), compare(1, 0));
    if reaches < 0 || starts > 0 {
        return;
    }
    let after = [[compare(0, 0), reaches], [starts, compare(1, 1)]];
    let (on_first, on_second) =
        (|i: usize| place(s.ends[i], first, second), |j: usize| place(t.ends[j], second, first));
    for (i, order) in after.into_iter().enumerate().take(1 + usize::from(s.middle.is_some())) {
        let cell = match order {
            [0, _] => Some(t.ends[0].cell),
            [_, 0] => Some(t.ends[1].cell),
            [-1, 1] => t.middle,
            _ => None,
        };
        if let Some(cell) = cell {
            out.meet([s.ends[i].cell, cell], 0, || vec![on_first(i)]);
        }
    }
    let Some(middle) = s.middle else { return };
    for j in (0..1 + usize::from(t.middle.is_some())).filter(|&j| after[0][j] > 0 && after[1][j] < 0) {
        out.meet([middle, t.ends[j].cell], 0, || vec![on_second(j)]);
    }
    if let Some(other) = t.middle.filter(|_| reaches > 0 && starts < 0) {
        let from = || if after[0][0] > 0 { on_second(0) } else { on_first(0) };
        out.meet([middle, other], 1, || {
            vec![from(), if after[1][1] < 0 { on_second(1) } else { on_first(1) }]
        });
    }
}
