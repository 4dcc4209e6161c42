//! 307: a polygon faces the other way than its neighbours.

use crate::finding::Code;
use crate::validate::defect::Defect;
use crate::validate::mesh::{Mesh, Side};

/// Where two sides run the same way along an edge, the one in the smaller piece of the shell is blamed.
pub(super) fn find(mesh: &Mesh) -> Vec<Defect> {
    if mesh.clashes.iter().all(|sides| sides.len() > 2) {
        return Vec::new();
    }
    let pieces = mesh.pieces();
    let areas = mesh.areas(&pieces);
    let area = |side: &&Side| areas[pieces[side.triangle()] as usize];
    let pairs = mesh.clashes.iter().filter(|sides| sides.len() == 2);
    let mut turned: Vec<Side> =
        pairs.filter_map(|sides| sides.iter().min_by(|a, b| area(a).total_cmp(&area(b))).copied()).collect();
    turned.sort_unstable();
    let defect = |sides: &[Side]| {
        let sentence = "The polygon runs the same way as its neighbour along their common edge, so one of them faces the wrong way.";
        Defect::new(
            Code::PolygonTurned,
            [mesh.part(sides[0].triangle())],
            sides.iter().map(|&side| mesh.line(side)).collect(),
            sentence,
        )
    };
    turned.chunk_by(|a, b| mesh.part(a.triangle()) == mesh.part(b.triangle())).map(defect).collect()
}
