//! 204: the corners are all near one plane, yet a triangle between them tilts sharply.

use super::view::View;
use crate::city::body::PointId;
use crate::finding::{Code, Size};
use crate::validate::defect::Defect;
use crate::validate::rules::Rules;
use glam::DVec3;

/// Each triangle is compared with the largest, which no order of the corners changes.
pub(super) fn check(view: &View, triangles: &[[PointId; 3]], rules: &Rules) -> Result<(), Defect> {
    let normal = |triangle: &[PointId; 3]| {
        let [a, b, c] = triangle.map(|corner| view.points.local[corner]);
        (b - a).cross(c - a)
    };
    let most_tilted_from = |reference: DVec3| {
        let cosines = triangles
            .iter()
            .map(|triangle| (normal(triangle).normalize().dot(reference.normalize()), triangle));
        cosines.min_by(|a, b| a.0.total_cmp(&b.0))
    };
    let largest =
        triangles.iter().map(normal).max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()));
    let mut worst = largest.filter(|_| triangles.len() > 1).and_then(most_tilted_from);
    if rules.is_strict {
        // No two are further apart than twice the worst, so most polygons need no more than one pass.
        let is_doubtful = worst.is_some_and(|worst| 2.0 * degrees(worst.0) > rules.options.fold);
        let all = triangles.iter().filter(|_| is_doubtful).map(normal).filter_map(most_tilted_from);
        worst = all.chain(worst).min_by(|a, b| a.0.total_cmp(&b.0));
    }
    let Some((angle, triangle)) =
        worst.map(|worst| (degrees(worst.0), worst.1)).filter(|worst| worst.0 > rules.options.fold)
    else {
        return Ok(());
    };
    let (size, allowed) = (Size::Degrees(angle), Size::Degrees(rules.options.fold));
    let sentence = format!("Part of the polygon tilts {size} against the rest; {allowed} is allowed.");
    Err(view.defect(Code::Folded, vec![view.points.outline(triangle)], sentence).sized(size))
}

fn degrees(cosine: f64) -> f64 {
    cosine.clamp(-1.0, 1.0).acos().to_degrees()
}
