//! The checks of a shell whose polygons are sound, a file for each, and the order in which they run.

mod crosses_itself;
mod in_pieces;
mod not_closed;
mod not_manifold;
mod polygon_turned;

use super::defect::Defect;
use super::mesh::Mesh;
use crate::base::text::counted;
use crate::finding::Code;

/// The fewest polygons that can enclose a volume.
const FEWEST_POLYGONS: usize = 4;

/// A surface that need not be closed skips the checks of that.
pub(super) fn judge(mesh: &Mesh, polygons: usize, must_close: bool) -> Result<(), Vec<Defect>> {
    if must_close && polygons < FEWEST_POLYGONS {
        let sentence = format!("The shell has only {}.", counted(polygons, "polygon"));
        return Err(vec![Defect::new(
            Code::TooFewPolygons,
            [mesh.whole()],
            vec![vec![mesh.in_metres(0)[0]]],
            sentence,
        )]);
    }
    let failing = |defects: Vec<Defect>| if defects.is_empty() { Ok(()) } else { Err(defects) };
    failing([polygon_turned::find(mesh), not_manifold::edges(mesh)].concat())?;
    // Open fans that meet in a vertex are where a gap begins, and are reported as that gap.
    let (closed_pinches, open_pinches) = not_manifold::vertices(mesh);
    failing(closed_pinches)?;
    failing(in_pieces::find(mesh))?;
    failing(if must_close { not_closed::find(mesh) } else { open_pinches })?;
    failing(crosses_itself::find(mesh))
}
