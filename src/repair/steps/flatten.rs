//! Flattening slightly warped roofs and floors by moving corners up or down, which keeps walls planar.

use crate::repair::gauge::Gauge;
use crate::repair::sheet::Sheet;
use crate::repair::soup::Soup;
use crate::repair::step::Step;
use glam::DVec3;

/// Corners are brought this share of the allowed distance from the plane, which shifts as they move.
const AIM: f64 = 0.7;

/// Whether any face was flattened.
pub(in crate::repair) fn flatten(soup: &mut Soup, gauge: &Gauge) -> bool {
    let mut has_flattened = false;
    for position in 0..soup.faces.len() {
        let is_slightly_warped = |sheet: &Sheet| {
            sheet.is_lying() && (gauge.planarity()..gauge.planarity() + gauge.tolerance).contains(&sheet.warp)
        };
        let Some(plane) = Sheet::new(&soup.points, &soup.faces[position])
            .filter(is_slightly_warped)
            .map(|sheet| sheet.plane)
        else {
            continue;
        };
        let face = soup.faces[position].clone();
        let before =
            Vec::from_iter(face.corners().map(|corner| (corner, soup.points[corner], soup.drift[corner])));
        let has_moved = before.iter().all(|&(corner, at, _)| {
            let (height, aim) = (plane.height(at), AIM * gauge.planarity());
            let excess = (height - height.clamp(-aim, aim)) / plane.normal.z;
            soup.try_move(corner, gauge.grid.snap(at - DVec3::Z * excess), gauge.tolerance)
        });
        if has_moved && gauge.flaw(&soup.points, &face).is_none() {
            has_flattened = true;
        } else {
            before
                .into_iter()
                .for_each(|(corner, at, drift)| (soup.points[corner], soup.drift[corner]) = (at, drift));
        }
    }
    soup.steps.add_if(has_flattened, Step::Flattened);
    has_flattened
}
