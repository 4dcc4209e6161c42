//! 205: rings touch in a circle, and so cut a piece off the polygon.

use super::view::{Touch, View};
use crate::base::groups::Partition;
use crate::finding::Code;
use crate::validate::defect::Defect;
use std::collections::BTreeSet;

/// In the graph that joins each point of touch to its rings, a cycle encloses a piece.
pub(super) fn check(view: &View, touches: &[Touch]) -> Result<(), Defect> {
    let links: BTreeSet<_> = touches
        .iter()
        .flat_map(|touch| touch.rings.map(|ring| Some((touch.corner?, ring as u32))))
        .flatten()
        .collect();
    let links = Vec::from_iter(links);
    let mut joined = Partition::new(view.rings().len());
    for at_corner in links.chunk_by(|a, b| a.0 == b.0) {
        let (corner, first) = at_corner[0];
        for &(_, ring) in &at_corner[1..] {
            if joined.root(first) == joined.root(ring) {
                let marks = vec![vec![view.points.metres[corner]], view.outline(ring as usize)];
                return Err(view.defect(
                    Code::PolygonInPieces,
                    marks,
                    "The rings touch in a circle, which cuts a piece off the polygon.",
                ));
            }
            joined.join(first, ring);
        }
    }
    Ok(())
}
