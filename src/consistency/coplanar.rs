//! Two triangles in one plane.

use super::contact::{Cell, Meeting};
use crate::base::groups::around;
use crate::geometry::Flattening;
use crate::geometry::exact::turn;
use glam::{DVec2, DVec3};

pub(super) fn meet(triangles: [[DVec3; 3]; 2], out: &mut impl Meeting) {
    let [a, b, c] = triangles[0];
    // Rounding may hide the normal of a sliver, but some axis always shows its area.
    let mut flattenings =
        [(b - a).cross(c - a), DVec3::X, DVec3::Y, DVec3::Z].into_iter().map(Flattening::along);
    let Some(flattening) = flattenings.find(|f| turn(f.apply(a), f.apply(b), f.apply(c)) != 0) else {
        return;
    };
    let flat = triangles.map(|triangle| triangle.map(|point| flattening.apply(point)));
    let winding = flat.map(|[a, b, c]| turn(a, b, c));
    // `inside[k][i][j]`: whether corner j of the other triangle is on the inner side of side i of triangle k.
    let inside = [0, 1].map(|k| {
        [0, 1, 2].map(|i| flat[1 - k].map(|point| winding[k] * turn(flat[k][i], flat[k][(i + 1) % 3], point)))
    });
    if inside.iter().flatten().any(|row| *row == [-1; 3]) {
        return;
    }
    let side_of = |k: usize, i: usize| [triangles[k][i], triangles[k][(i + 1) % 3]];
    let clipped = |points: &[DVec3], k: usize| clip(points, flat[k], winding[k], flattening);
    for k in 0..2 {
        let pair = |own: Cell, other: Cell| if k == 0 { [own, other] } else { [other, own] };
        for j in 0..3 {
            let signs = inside[1 - k].map(|row| row[j]);
            let host = match signs {
                [1, 1, 1] => Some(Cell::Inside),
                _ if signs.contains(&-1) => None,
                [0, 1, 1] | [1, 0, 1] | [1, 1, 0] => signs.iter().position(|&sign| sign == 0).map(Cell::Side),
                _ => signs
                    .iter()
                    .position(|&sign| sign == 1)
                    .map(|far| Cell::Corner((far + 2) % 3))
                    .filter(|_| k == 0),
            };
            if let Some(host) = host {
                out.meet(pair(Cell::Corner(j), host), 0, || vec![triangles[k][j]]);
            }
            let splits = inside[k][j].contains(&1) && inside[k][j].contains(&-1);
            if splits && inside[1 - k].iter().all(|row| row[j] > 0 || row[(j + 1) % 3] > 0) {
                out.meet(pair(Cell::Side(j), Cell::Inside), 1, || {
                    let points = clipped(&side_of(k, j), 1 - k);
                    let farthest = points
                        .iter()
                        .copied()
                        .max_by(|a, b| a.distance(points[0]).total_cmp(&b.distance(points[0])));
                    vec![points[0], farthest.unwrap_or(points[0])]
                });
            }
        }
    }
    for (i, j) in (0..3).flat_map(|i| (0..3).map(move |j| (i, j))) {
        let ends =
            |k: usize, side: usize, other: usize| [inside[k][side][other], inside[k][side][(other + 1) % 3]];
        let (cells, [p, q], [r, s]) = ([Cell::Side(i), Cell::Side(j)], side_of(0, i), side_of(1, j));
        if ends(0, i, j) == [0, 0] {
            let key = |point: &DVec3| point[(q - p).abs().max_position()];
            let order = |a: &DVec3, b: &DVec3| key(a).total_cmp(&key(b));
            let from = std::cmp::max_by(std::cmp::min_by(p, q, order), std::cmp::min_by(r, s, order), order);
            let to = std::cmp::min_by(std::cmp::max_by(p, q, order), std::cmp::max_by(r, s, order), order);
            if key(&from) < key(&to) {
                out.meet(cells, 1, || vec![from, to]);
            }
        } else if [ends(0, i, j), ends(1, j, i)].iter().all(|ends| ends[0] * ends[1] < 0) {
            out.meet(cells, 0, || {
                vec![crossing([p, q], [r, s].map(|point| flattening.apply(point)), flattening)]
            });
        }
    }
    if inside.iter().flatten().all(|row| row.contains(&1)) {
        out.meet([Cell::Inside; 2], 2, || clipped(&triangles[0], 1));
    }
}

/// Roughly where a segment crosses a line.
fn crossing([from, to]: [DVec3; 2], [a, b]: [DVec2; 2], flattening: Flattening) -> DVec3 {
    let [start, end] = [from, to].map(|point| (b - a).perp_dot(flattening.apply(point) - a));
    from + (to - from) * if start == end { 0.5 } else { (start / (start - end)).clamp(0.0, 1.0) }
}

/// Roughly the part of a segment or triangle that is inside a triangle.
fn clip(points: &[DVec3], triangle: [DVec2; 3], winding: i8, flattening: Flattening) -> Vec<DVec3> {
    let clipped = around(&triangle).fold(points.to_vec(), |points, (a, b)| {
        let is_in = |point: DVec3| winding * turn(a, b, flattening.apply(point)) >= 0;
        let kept = |(from, to)| {
            [
                is_in(from).then_some(from),
                (is_in(from) != is_in(to)).then(|| crossing([from, to], [a, b], flattening)),
            ]
        };
        around(&points).flat_map(kept).flatten().collect()
    });
    if clipped.is_empty() { vec![points[0]] } else { clipped }
}
