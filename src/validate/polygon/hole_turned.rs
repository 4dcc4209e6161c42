//! 208: a hole runs the same way as the outer ring.

use super::view::View;
use crate::finding::Code;
use crate::geometry::doubled_area;
use crate::validate::defect::Defect;

pub(super) fn check(view: &View) -> Result<(), Defect> {
    let turns_left = |ring: usize| doubled_area(&view.flat()[ring]) > 0.0;
    match (1..view.flat().len()).find(|&hole| turns_left(hole) == turns_left(0)) {
        Some(hole) => Err(view.defect(
            Code::HoleTurned,
            vec![view.outline(hole)],
            format!("Hole {hole} runs the same way as the outer ring."),
        )),
        None => Ok(()),
    }
}
