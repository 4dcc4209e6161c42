//! 101: a ring has fewer than three corners.

use super::view::{View, ring_name};
use crate::base::text::counted;
use crate::finding::Code;
use crate::validate::defect::Defect;

pub(super) fn check(view: &View) -> Result<(), Defect> {
    if view.rings().len() == 0 {
        return Err(view.defect(
            Code::TooFewPoints,
            Vec::new(),
            "The polygon has no ring, or a corner that is no usable vertex.",
        ));
    }
    let Some(ring) = view.rings().iter().position(|ring| ring.len() < 3) else { return Ok(()) };
    let sentence = format!(
        "There are too few corners in {}: {}.",
        ring_name(ring),
        counted(view.rings()[ring].len(), "point")
    );
    let marks = Some(view.outline(ring)).filter(|outline| !outline.is_empty());
    Err(view.defect(Code::TooFewPoints, Vec::from_iter(marks), sentence))
}
