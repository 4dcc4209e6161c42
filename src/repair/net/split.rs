//! Splitting each face along the wires that lie on it.

use super::{Net, Wire};
use crate::city::body::{PointId, Polygon};
use crate::geometry::bvh::BoxIndex;
use crate::repair::outline::undirected;
use crate::repair::sheet::Sheet;

impl Net<'_> {
    pub(super) fn split(&mut self) {
        let wires = self.wires();
        let index = BoxIndex::new(&self.boxes_of(&wires));
        for shell in 0..self.shells.len() {
            let faces = std::mem::take(&mut self.shells[shell]);
            let pieces =
                |face: Polygon| self.pieces(shell, &face, &wires, &index).unwrap_or_else(|| vec![face]);
            self.shells[shell] = faces.into_iter().flat_map(pieces).collect();
        }
    }

    /// `None` if the face stays whole.
    fn pieces(&self, shell: usize, face: &Polygon, wires: &[Wire], index: &BoxIndex) -> Option<Vec<Polygon>> {
        let (owner, mut near) = (self.owner(shell), Vec::new());
        index.meeting(&face.bounds(&self.pool.points), |wire| {
            near.extend(owner.reach_to(wires[wire].owners).map(|reach| (wire, reach)))
        });
        near.first()?;
        near.sort_by_key(|entry| entry.0);
        let sheet = Sheet::new(&self.pool.points, face)?;
        let lies_on_face = |&&(wire, reach): &&(usize, f64)| {
            let [from, to] = self.ends_of(&wires[wire]);
            [from, to].iter().all(|&end| sheet.plane.height(end).abs() <= reach + sheet.warp)
                && face.edges().all(|edge| undirected(edge) != wires[wire].ends)
                && sheet.covers(from.midpoint(to))
        };
        let cuts: Vec<[PointId; 2]> =
            near.iter().filter(lies_on_face).map(|entry| wires[entry.0].ends).collect();
        cuts.first()?;
        sheet.pieces(&cuts).filter(|pieces| pieces.len() > 1)
    }
}
