//! 405: a whole shell faces into the material.

use super::relation::Solid;
use crate::finding::{Code, Size};
use crate::validate::defect::Defect;

pub(super) fn find(solid: &Solid) -> Vec<Defect> {
    let mut defects = Vec::new();
    for (position, mesh) in solid.shells.iter().enumerate() {
        let sentence = match (position, mesh.volume() > 0.0) {
            (0, false) => "All polygons of the outer shell face inwards.",
            (1.., true) => "All polygons of a cavity face into the material, and should face the void.",
            _ => continue,
        };
        let defect =
            Defect::new(Code::ShellTurned, [mesh.whole()], vec![vec![mesh.in_metres(0)[0]]], sentence);
        defects.push(defect.sized(Size::CubicMetres(mesh.volume().abs())));
    }
    defects
}
