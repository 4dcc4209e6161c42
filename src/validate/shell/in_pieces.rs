//! 305: the shell is several pieces that share no edge.

use crate::base::groups::Lists;
use crate::base::text::counted;
use crate::finding::{Code, Size};
use crate::validate::defect::Defect;
use crate::validate::mesh::Mesh;

/// A defect for each piece but the largest.
pub(super) fn find(mesh: &Mesh) -> Vec<Defect> {
    let pieces = mesh.pieces();
    if pieces.iter().all(|&piece| piece == 0) {
        return Vec::new();
    }
    let areas = mesh.areas(&pieces);
    let largest = (0..areas.len()).max_by(|&a, &b| areas[a].total_cmp(&areas[b]));
    let triangles = Lists::by_key(areas.len(), pieces.iter().map(|&piece| piece as usize).zip(0..));
    let defect = |piece: usize| {
        let (parts, size) = (mesh.parts(triangles[piece].iter().copied()), Size::SquareMetres(areas[piece]));
        let sentence = format!(
            "A piece of {} and {size} shares no edge with the rest of the shell.",
            counted(parts.len(), "polygon")
        );
        Defect::new(Code::ShellInPieces, parts, vec![vec![mesh.in_metres(triangles[piece][0])[0]]], sentence)
            .sized(size)
    };
    (0..areas.len()).filter(|&piece| Some(piece) != largest).map(defect).collect()
}
