//! The faces on each edge, in their order around it.

use super::outline::undirected;
use super::soup::Soup;
use crate::city::body::PointId;

/// One face on an edge.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fin {
    /// The lesser end first.
    pub edge: [PointId; 2],
    pub face: usize,
    /// The position of the face's side among all sides of all faces.
    pub side: usize,
    /// It runs from the lesser end. Its front then looks at the next fin.
    pub is_forward: bool,
}

pub(super) struct Fins(Vec<Fin>);

impl Fins {
    pub fn of(soup: &Soup) -> Self {
        let sides =
            soup.faces.iter().enumerate().flat_map(|(face, own)| own.edges().map(move |edge| (face, edge)));
        let fin = |(side, (face, edge)): (usize, (usize, (PointId, PointId)))| Fin {
            edge: undirected(edge),
            face,
            side,
            is_forward: edge.0 < edge.1,
        };
        let mut fins: Vec<Fin> = sides.enumerate().map(fin).collect();
        fins.sort_by_key(|fin| fin.edge);
        for on_edge in fins.chunk_by_mut(|a, b| a.edge == b.edge).filter(|on_edge| on_edge.len() > 2) {
            let [from, to] = on_edge[0].edge.map(|end| soup.points[end]);
            let axis = (to - from).normalize_or(glam::DVec3::X);
            let zero = axis.any_orthonormal_vector();
            let angle = |fin: &Fin| {
                let inward =
                    soup.normal(&soup.faces[fin.face]).cross(if fin.is_forward { axis } else { -axis });
                inward.dot(axis.cross(zero)).atan2(inward.dot(zero))
            };
            on_edge.sort_by(|a, b| angle(a).total_cmp(&angle(b)));
        }
        Self(fins)
    }

    pub fn sides(&self) -> usize {
        self.0.len()
    }

    pub fn by_edge(&self) -> impl Iterator<Item = &[Fin]> {
        self.0.chunk_by(|a, b| a.edge == b.edge)
    }
}
