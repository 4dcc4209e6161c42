//! A body's points in the coordinates that the checks need, and the snapping of near ones.

use crate::city::Grid;
use crate::city::body::{PointId, Shell};
use crate::geometry::bounds::Bounds;
use glam::DVec3;

pub(crate) struct Points {
    /// As the body has them.
    pub metres: Vec<DVec3>,
    /// As the file stores them, for exact signs; mirrored back if the file's axes are left-handed.
    pub exact: Vec<DVec3>,
    /// In metres from a corner of the body, for distances and angles. Moving the model changes none of them.
    pub local: Vec<DVec3>,
}

impl Points {
    pub fn new(metres: &[DVec3], grid: Grid) -> Self {
        let stored: Vec<DVec3> = metres.iter().map(|&point| grid.stored_from_metres(point)).collect();
        let handedness = DVec3::new(if grid.is_mirrored() { -1.0 } else { 1.0 }, 1.0, 1.0);
        let exact: Vec<DVec3> = stored.into_iter().map(|point| point * handedness).collect();
        let (origin, unit) = (Bounds::of(exact.iter().copied()).min, grid.unit());
        let local = exact.iter().map(|&point| (point - origin) * unit).collect();
        Self { metres: metres.to_vec(), exact, local }
    }

    /// For each point of the shell, the one that stands for it. The points are taken in their order along a
    /// line, so that the order of the polygons has no say.
    ///
    /// Distances are those between the real coordinates as any program reads them. So two points that are
    /// exactly one tolerance apart fall to the same side here as in val3dity.
    pub fn snapped(&self, shell: &Shell, tolerance: f64) -> Vec<PointId> {
        /// Of unit length, and along no wall.
        const LINE: DVec3 = DVec3::new(0.803_219_328_902_499, 0.535_479_552_601_666, 0.260_951_306_262_302);
        let mut order: Vec<(f64, PointId)> = Vec::with_capacity(self.local.len());
        let mut stand_in = vec![PointId(u32::MAX); self.local.len()];
        for corner in shell.polygons.iter().flat_map(|polygon| polygon.corners()) {
            if std::mem::replace(&mut stand_in[corner], corner) != corner {
                order.push((self.local[corner].dot(LINE), corner));
            }
        }
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut kept = 0;
        for position in 0..order.len() {
            let (along, point) = order[position];
            let candidates =
                order[..kept].iter().rev().take_while(|earlier| along - earlier.0 <= 2.0 * tolerance);
            let is_near = |&earlier: &PointId| {
                let distance = self.metres[earlier].distance_squared(self.metres[point]);
                distance < tolerance * tolerance || self.exact[earlier] == self.exact[point]
            };
            match candidates.map(|earlier| earlier.1).find(is_near) {
                Some(earlier) => stand_in[point] = earlier,
                None => {
                    order[kept] = (along, point);
                    kept += 1;
                }
            }
        }
        stand_in
    }

    /// A closed line through the corners, to be drawn.
    pub fn outline(&self, ring: &[PointId]) -> Vec<DVec3> {
        ring.iter().chain(ring.first()).map(|corner| self.metres[corner]).collect()
    }
}
