//! Whether segments and triangles in space meet, from exact signs alone. All of them are closed sets.

use super::Flattening;
use super::exact::{side, sides, turn};
use super::tolerance::TOLERANCE;
use glam::{DVec2, DVec3};

pub(crate) type Triangle = [DVec3; 3];

#[inline]
pub(crate) fn is_one_sided(sides: &[i8]) -> bool {
    sides[0] != 0 && sides.iter().all(|&side| side == sides[0])
}

/// Drops an axis so that the triangle turns left, without any rounding.
pub(crate) fn flattening([a, b, c]: Triangle) -> Flattening {
    let normal = (b - a).cross(c - a);
    if normal.abs().max_element()
        > TOLERANCE.covered_area * (b - a).abs().element_sum() * (c - a).abs().element_sum()
    {
        return Flattening::along(normal);
    }
    // Rounding may hide the normal of a sliver, but some axis always shows its area.
    let normals = [normal, DVec3::X, DVec3::Y, DVec3::Z, DVec3::NEG_X, DVec3::NEG_Y, DVec3::NEG_Z];
    let turns_left = |flat: &Flattening| turn(flat.apply(a), flat.apply(b), flat.apply(c)) > 0;
    normals.into_iter().map(Flattening::along).find(turns_left).unwrap_or(Flattening::along(DVec3::Z))
}

fn edges<T: Copy>([a, b, c]: [T; 3]) -> [(T, T); 3] {
    [(a, b), (b, c), (c, a)]
}

/// Whether some edge of a left-turning triangle has all the points outside it, or on it if `touching` is apart.
fn edge_separates(triangle: [DVec2; 3], points: &[DVec2], touching: bool) -> bool {
    let limit = i8::from(touching);
    edges(triangle).iter().any(|&(from, to)| points.iter().all(|&point| turn(from, to, point) < limit))
}

/// For a segment in the triangle's plane.
fn flat_segment_meets(triangle: Triangle, ends: [DVec3; 2]) -> bool {
    let flat = flattening(triangle);
    let (triangle, [from, to]) =
        (triangle.map(|point| flat.apply(point)), ends.map(|point| flat.apply(point)));
    !edge_separates(triangle, &[from, to], false)
        && !is_one_sided(&triangle.map(|corner| turn(from, to, corner)))
}

/// `sides` are those of the segment's ends.
#[inline]
pub(crate) fn segment_meets(triangle: Triangle, [from, to]: [DVec3; 2], sides: [i8; 2]) -> bool {
    if sides == [0; 2] {
        return flat_segment_meets(triangle, [from, to]);
    }
    sides[0] != sides[1] && {
        // The line passes through the triangle if it passes all its edges the same way round.
        let around = edges(triangle).map(|(a, b)| side(from, to, a, b));
        !(around.contains(&1) && around.contains(&-1))
    }
}

pub(crate) fn triangles_meet(first: Triangle, second: Triangle) -> bool {
    let of_second = sides(first, second);
    if is_one_sided(&of_second) {
        return false;
    }
    let of_first = sides(second, first);
    let has_edge_in = |own: Triangle, sides: [i8; 3], other: Triangle| {
        edges([0, 1, 2]).iter().any(|&(i, j)| segment_meets(other, [own[i], own[j]], [sides[i], sides[j]]))
    };
    !is_one_sided(&of_first)
        && (has_edge_in(first, of_first, second) || has_edge_in(second, of_second, first))
}

/// Whether the insides of two triangles that straddle each other's planes meet (Guigue and Devillers, 2003).
/// The sides are those of each one's corners to the other's plane.
pub(crate) fn pierce(
    mut first: Triangle,
    mut second: Triangle,
    of_first: [i8; 3],
    of_second: [i8; 3],
) -> bool {
    // Each is turned so that its first corner is alone on its side; the other's order then follows that side.
    let lone =
        |sides: [i8; 3]| (0..3).find(|&i| sides[i] != 0 && (0..3).all(|j| j == i || sides[j] != sides[i]));
    let straddles = |sides: [i8; 3]| sides.contains(&1) && sides.contains(&-1);
    let (true, true, Some(i), Some(j)) =
        (straddles(of_first), straddles(of_second), lone(of_first), lone(of_second))
    else {
        return false;
    };
    first.rotate_left(i);
    second.rotate_left(j);
    if of_first[i] < 0 {
        second.swap(1, 2);
    }
    if of_second[j] < 0 {
        first.swap(1, 2);
    }
    // Both cut an interval out of the planes' common line, and each must start before the other ends.
    let ([p, q, r], [a, b, c]) = (first, second);
    side(p, q, a, b) < 0 && side(p, r, c, a) < 0
}

/// For triangles in one plane that share an area: whether they face the same way.
pub(crate) fn common_area(first: Triangle, second: Triangle) -> Option<bool> {
    let flat = flattening(first);
    let [first, mut second] = [first, second].map(|triangle| triangle.map(|point| flat.apply(point)));
    let faces_alike = turn(second[0], second[1], second[2]) > 0;
    if !faces_alike {
        second.reverse();
    }
    (!edge_separates(first, &second, true) && !edge_separates(second, &first, true)).then_some(faces_alike)
}

/// Whether a segment in the triangle's plane has more than a point in common with it.
pub(crate) fn runs_through(triangle: Triangle, ends: [DVec3; 2]) -> bool {
    let flat = flattening(triangle);
    let (triangle, [from, to]) =
        (triangle.map(|point| flat.apply(point)), ends.map(|point| flat.apply(point)));
    let turns = triangle.map(|corner| turn(from, to, corner));
    if turns.contains(&1) && turns.contains(&-1) {
        return !edge_separates(triangle, &[from, to], true);
    }
    // Otherwise it can only lie along an edge.
    let on_line = edges([0, 1, 2]).into_iter().find(|&(i, j)| turns[i] == 0 && turns[j] == 0);
    on_line.is_some_and(|(i, j)| {
        let axis = (to - from).abs().max_position();
        let [own, other] = [[from, to], [triangle[i], triangle[j]]]
            .map(|[a, b]| (a[axis].min(b[axis]), a[axis].max(b[axis])));
        own.0.max(other.0) < own.1.min(other.1)
    })
}

/// Roughly, the part of a segment in or near the triangle's plane that lies within the triangle.
pub(crate) fn clipped(triangle: Triangle, [from, to]: [DVec3; 2]) -> [DVec3; 2] {
    let normal = (triangle[1] - triangle[0]).cross(triangle[2] - triangle[0]);
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for (a, b) in edges(triangle) {
        let inward = normal.cross(b - a).normalize_or_zero();
        let [start, end] = [from, to].map(|point| (point - a).dot(inward));
        if (end - start).abs() > TOLERANCE.noise {
            let share = start / (start - end);
            if end > start { enters = enters.max(share) } else { leaves = leaves.min(share) }
        }
    }
    [enters.min(1.0), leaves.clamp(enters.min(1.0), 1.0)].map(|share| from.lerp(to, share))
}

/// Roughly where two triangles that meet do so: a segment, which may be a point.
pub(crate) fn crossing_line(first: Triangle, second: Triangle) -> [DVec3; 2] {
    let normal = (second[1] - second[0]).cross(second[2] - second[0]).normalize_or_zero();
    let height = |point: DVec3| {
        Some((point - second[0]).dot(normal)).filter(|height| height.abs() > TOLERANCE.noise).unwrap_or(0.0)
    };
    let in_plane = |(from, to): (DVec3, DVec3)| match (height(from), height(to)) {
        (0.0, _) => Some(from),
        (start, end) => (start * end < 0.0).then(|| from.lerp(to, start / (start - end))),
    };
    let points: Vec<DVec3> = edges(first).into_iter().filter_map(in_plane).collect();
    let pieces = crate::base::groups::around(&points).map(|(from, to)| clipped(second, [from, to]));
    pieces.max_by(|a, b| a[0].distance(a[1]).total_cmp(&b[0].distance(b[1]))).unwrap_or([first[0]; 2])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Random triangles meet only by piercing, so the two tests must agree.
    #[test]
    fn piercing_agrees_with_meeting_in_general_position() {
        let mut random = fastrand::Rng::with_seed(4);
        let mut triangle = || [(); 3].map(|()| DVec3::new(random.f64(), random.f64(), random.f64()));
        let pairs = Vec::from_iter((0..3000).map(|_| (triangle(), triangle())));
        assert!(pairs.iter().filter(|(a, b)| triangles_meet(*a, *b)).count() > 300);
        assert!(pairs.iter().all(|&(a, b)| pierce(a, b, sides(b, a), sides(a, b)) == triangles_meet(a, b)));
    }

    #[test]
    fn touching_is_meeting_but_no_piercing() {
        let floor = [DVec3::ZERO, DVec3::X * 4.0, DVec3::Y * 4.0];
        let wall = |x: f64| [DVec3::new(x, 0.0, -1.0), DVec3::new(x, 0.0, 1.0), DVec3::new(x, -1.0, 0.0)];
        assert!(triangles_meet(floor, wall(2.0)) && !triangles_meet(floor, wall(5.0)));
        assert!(!pierce(floor, wall(2.0), sides(wall(2.0), floor), sides(floor, wall(2.0))));
    }
}
