//! The lines along which faces cut through each other.

use super::Net;
use crate::geometry::bvh::meeting_pairs;
use crate::repair::sheet::Sheet;
use glam::DVec3;

/// With more seams than this for each face, the faces are a scribble, and get no more.
const MOST_PER_FACE: usize = 16;

impl Net<'_> {
    /// Whether there are any.
    pub(super) fn add_seams(&mut self) -> bool {
        let faces = self
            .shells
            .iter()
            .enumerate()
            .flat_map(|(shell, faces)| faces.iter().map(move |face| (shell, face)));
        let (shells, sheets): (Vec<usize>, Vec<Sheet>) =
            faces.filter_map(|(shell, face)| Some((shell, Sheet::new(&self.pool.points, face)?))).unzip();
        let found =
            among(&sheets, |[first, second]| self.owner(shells[first]).reach_to(self.owner(shells[second])));
        found.iter().for_each(|&ends| self.add_seam(ends));
        !found.is_empty()
    }
}

/// The seams of each two faces for which there is a reach.
pub(in crate::repair) fn among(
    sheets: &[Sheet],
    reach: impl Fn([usize; 2]) -> Option<f64>,
) -> Vec<[DVec3; 2]> {
    let mut found = Vec::new();
    meeting_pairs(&Vec::from_iter(sheets.iter().map(|sheet| sheet.bounds)), |first, second| {
        if let Some(reach) = reach([first, second]).filter(|_| found.len() < MOST_PER_FACE * sheets.len()) {
            found.extend(between(&sheets[first], &sheets[second], reach).into_iter().flatten());
        }
    });
    found
}

/// `None` unless each reaches through the other's plane; an edge that merely lies on a face is a wire already.
fn between(first: &Sheet, second: &Sheet, reach: f64) -> Option<Vec<[DVec3; 2]>> {
    let mut stations =
        [outline_in_plane(first, second, reach)?, outline_in_plane(second, first, reach)?].concat();
    let line = first.plane.normal.cross(second.plane.normal);
    let along = |point: &DVec3| (point - first.plane.origin).dot(line);
    stations.sort_by(|a, b| along(a).total_cmp(&along(b)));
    let is_in_both = |[from, to]: &[DVec3; 2]| {
        from != to && first.covers(from.midpoint(*to)) && second.covers(from.midpoint(*to))
    };
    Some(stations.windows(2).map(|ends| [ends[0], ends[1]]).filter(is_in_both).collect())
}

/// Where the outline of one face meets the plane of another; `None` unless it gets to both sides.
fn outline_in_plane(own: &Sheet, other: &Sheet, reach: f64) -> Option<Vec<DVec3>> {
    let (mut points, mut sides) = (Vec::new(), [false; 2]);
    for [from, to] in own.edges() {
        let (start, end) = (other.plane.height(from), other.plane.height(to));
        if start.abs() <= reach {
            points.push(from);
            continue;
        }
        sides[usize::from(start > 0.0)] = true;
        points.extend((end.abs() > reach && start * end < 0.0).then(|| from.lerp(to, start / (start - end))));
    }
    (sides == [true; 2]).then_some(points)
}
