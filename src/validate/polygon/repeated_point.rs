//! 102: two corners in a row are one point.

use super::view::{View, ring_name};
use crate::base::groups::around;
use crate::finding::{Code, Size};
use crate::validate::defect::Defect;

pub(super) fn check(view: &View) -> Result<(), Defect> {
    for (ring, (snapped, given)) in view.rings().iter().zip(&view.polygon.rings).enumerate() {
        let Some((_, (a, b))) = around(snapped).zip(around(given)).find(|((a, b), _)| a == b) else {
            continue;
        };
        let [a, b] = [a, b].map(|corner| view.points.metres[corner]);
        let how = if a == b {
            "in one place".into()
        } else {
            format!("only {} apart", Size::Metres(a.distance(b)))
        };
        let sentence = format!("Two corners in a row of {} are {how}.", ring_name(ring));
        return Err(view.defect(Code::RepeatedPoint, vec![vec![a]], sentence));
    }
    Ok(())
}
