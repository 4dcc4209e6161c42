//! 206: a hole is outside the outer ring. 207: it is inside another hole.

use super::view::{View, lean, ring_name};
use crate::base::groups::around;
use crate::finding::Code;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::meeting_pairs;
use crate::geometry::exact::encloses;
use crate::validate::defect::Defect;
use glam::DVec2;

/// No edges cross, so a ring can pass from inside another to outside only at a corner.
pub(super) fn check(view: &View) -> Result<(), Defect> {
    let flat = view.flat();
    let mut pairs: Vec<(usize, usize)> = (1..flat.len()).map(|hole| (hole, 0)).collect();
    let boxes: Vec<Bounds> =
        flat.iter().skip(1).map(|hole| Bounds::of(hole.iter().map(|point| point.extend(0.0)))).collect();
    meeting_pairs(&boxes, |a, b| pairs.extend([(a + 1, b + 1), (b + 1, a + 1)]));
    for (hole, other) in pairs {
        let (code, sentence) = match (sides_reached(&flat[hole], &flat[other]), other) {
            ([true, true], _) => {
                (Code::RingsCross, format!("Hole {hole} crosses {} at a corner.", ring_name(other)))
            }
            ([_, true], 0) => (Code::HoleOutside, format!("Hole {hole} lies outside the outer ring.")),
            ([true, _], 1..) => (Code::HolesNested, format!("Hole {hole} lies inside hole {other}.")),
            _ => continue,
        };
        return Err(view.defect(code, vec![view.outline(hole)], sentence));
    }
    Ok(())
}

/// Whether the ring gets inside the other, and whether outside.
fn sides_reached(ring: &[DVec2], other: &[DVec2]) -> [bool; 2] {
    let is_on = |point: DVec2| {
        around(other).any(|(a, b)| lean(a, b, point) == 0 && (point - a).dot(point - b) <= 0.0)
    };
    let samples = around(ring).flat_map(|(a, b)| [a, a.midpoint(b)]).filter(|&point| !is_on(point));
    let sides: Vec<Option<bool>> = samples.map(|point| encloses(other, point)).collect();
    [true, false].map(|side| sides.contains(&Some(side)))
}
