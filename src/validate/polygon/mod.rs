//! The checks of one polygon, a file for each, and the order in which they run.

mod folded;
mod hole_misplaced;
mod hole_turned;
mod in_pieces;
mod off_plane;
mod repeated_point;
mod ring_crosses_itself;
mod rings_cross;
mod too_few_points;
mod view;

use super::defect::{Defect, Part};
use super::points::Points;
use super::rules::Rules;
use crate::city::body::{PointId, Polygon};
use view::View;

pub(crate) use view::Scratch;

/// What is wrong with a polygon: the first defect, which for a fold is found only if there is no other.
pub(super) enum Verdict {
    Sound,
    Folded(Defect),
    Broken(Defect),
}

/// Judges a polygon whose corners stand for the points in `snapped`. Unless it is broken, its
/// triangles are appended to `triangles`.
pub(super) fn judge(
    polygon: &Polygon,
    part: Part,
    (points, snapped): (&Points, &[PointId]),
    rules: &Rules,
    scratch: &mut Scratch,
    triangles: &mut Vec<[PointId; 3]>,
) -> Verdict {
    let mut view = View::new(polygon, part, points, snapped, scratch);
    if let Err(defect) = run_checks(&mut view, rules) {
        return Verdict::Broken(defect);
    }
    let first = triangles.len();
    view.triangulate(triangles);
    folded::check(&view, &triangles[first..], rules).map_or_else(Verdict::Folded, |()| Verdict::Sound)
}

fn run_checks(view: &mut View, rules: &Rules) -> Result<(), Defect> {
    too_few_points::check(view)?;
    repeated_point::check(view)?;
    let plane = view.plane().ok_or_else(|| ring_crosses_itself::collapsed(view, 0))?;
    off_plane::check(view, plane, rules)?;
    view.project(plane);
    let touches = ring_crosses_itself::check(view)?;
    if view.rings().len() > 1 {
        hole_turned::check(view)?;
        rings_cross::check(view, &touches)?;
        hole_misplaced::check(view)?;
        in_pieces::check(view, &touches)?;
    }
    Ok(())
}
