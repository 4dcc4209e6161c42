//! 203: a corner is too far from the polygon's least-squares plane.

use super::view::View;
use crate::finding::{Code, Size};
use crate::geometry;
use crate::geometry::plane::Plane;
use crate::geometry::tolerance::TOLERANCE;
use crate::validate::defect::Defect;
use crate::validate::rules::Rules;

pub(super) fn check(view: &View, plane: Plane, rules: &Rules) -> Result<(), Defect> {
    let (warp, allowed) = (plane.warp(view.local()), rules.options.planarity);
    let mean_warp = || {
        geometry::warp(
            view.local(),
            geometry::ring_normal(view.local()[view.rings().range(0)].iter().copied()),
        )
    };
    if view.local().len() == 3
        || (warp <= allowed + TOLERANCE.on_line && (!rules.is_strict || mean_warp() <= allowed))
    {
        return Ok(());
    }
    let farthest = view.local().iter().position(|&point| plane.height(point).abs() == warp).unwrap_or(0);
    let marks = vec![vec![view.points.metres[view.rings().items[farthest]]]];
    let sentence = format!(
        "A corner is {} off the polygon's plane; {} is allowed.",
        Size::Metres(warp),
        Size::Metres(allowed)
    );
    Err(view.defect(Code::OffPlane, marks, sentence).sized(Size::Metres(warp)))
}
