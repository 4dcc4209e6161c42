//! 201: two rings cross or share a stretch. 202: they are the same.

use super::view::{Touch, View, ring_name};
use crate::finding::Code;
use crate::validate::defect::Defect;

pub(super) fn check(view: &View, touches: &[Touch]) -> Result<(), Defect> {
    let Some(touch) = touches.iter().find(|touch| touch.corner.is_none()) else { return Ok(()) };
    let [first, second] = touch.rings.map(ring_name);
    let [own, other] = touch.rings.map(|ring| std::collections::BTreeSet::from_iter(&view.rings()[ring]));
    Err(if own == other {
        view.defect(
            Code::RingsEqual,
            vec![view.outline(touch.rings[0])],
            format!("The same corners make both {first} and {second}."),
        )
    } else {
        view.defect(
            Code::RingsCross,
            touch.edges.map(Vec::from).into(),
            format!("An edge of {second} crosses or runs along {first}."),
        )
    })
}
