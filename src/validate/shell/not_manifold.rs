//! 303: the shell branches at an edge, or is pinched at a vertex.

use crate::base::groups::Partition;
use crate::city::body::PointId;
use crate::finding::Code;
use crate::validate::defect::Defect;
use crate::validate::mesh::{Mesh, Side};

pub(super) fn edges(mesh: &Mesh) -> Vec<Defect> {
    let defect = |sides: &Vec<Side>| {
        let sentence = format!("{} polygons meet in one edge, where there may be two.", sides.len());
        Defect::new(
            Code::NotManifold,
            mesh.parts(sides.iter().map(|side| side.triangle())),
            vec![mesh.line(sides[0])],
            sentence,
        )
    };
    mesh.clashes.iter().filter(|sides| sides.len() > 2).map(defect).collect()
}

/// The vertices with several fans of triangles around them: those where one fan is closed, and the others.
pub(super) fn vertices(mesh: &Mesh) -> (Vec<Defect>, Vec<Defect>) {
    // A corner goes by the side that starts at it.
    let mut fans = Partition::new(3 * mesh.triangles.len());
    for (side, twin) in mesh.sides().filter_map(|side| Some((side, mesh.twin(side)?))) {
        fans.join(side.0, twin.next().0);
    }
    let (mut has_fan, mut pinched) = (vec![false; mesh.points.exact.len()], Vec::new());
    for first in mesh.sides().filter(|side| fans.root(side.0) == side.0) {
        pinched.extend(std::mem::replace(&mut has_fan[mesh.start(first)], true).then(|| mesh.start(first)));
    }
    pinched.sort_unstable();
    pinched.dedup();

    let (mut closed, mut open) = (Vec::new(), Vec::new());
    let is_pinched = |side: &Side| pinched.binary_search(&mesh.start(*side)).is_ok();
    let mut corners: Vec<(PointId, u32, Side)> =
        mesh.sides().filter(is_pinched).map(|side| (mesh.start(side), fans.root(side.0), side)).collect();
    corners.sort_unstable();
    for at_vertex in corners.chunk_by(|a, b| a.0 == b.0) {
        let has_closed_fan = at_vertex
            .chunk_by(|a, b| a.1 == b.1)
            .any(|fan| fan.iter().all(|corner| mesh.twin(corner.2).is_some()));
        let parts = mesh.parts(at_vertex.iter().map(|corner| corner.2.triangle()));
        let marks = vec![vec![mesh.points.metres[at_vertex[0].0]]];
        let defect = Defect::new(
            Code::NotManifold,
            parts,
            marks,
            "Parts of the shell touch in this one corner, and share no edge there.",
        );
        if has_closed_fan { closed.push(defect) } else { open.push(defect) }
    }
    (closed, open)
}
