//! The regions into which some edges divide the plane.

use crate::base::groups::{Lists, Partition};
use glam::DVec2;
use rustc_hash::FxHashSet;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};
use std::hash::Hash;

type Mesh = ConstrainedDelaunayTriangulation<Point2<f64>>;

/// A bounded region, as left-turning triangles.
pub(crate) struct Region<P> {
    pub triangles: Vec<[P; 3]>,
    /// It lies within an odd number of the outline's rings.
    pub is_inside: bool,
}

/// Divides the plane by the edges of an `outline` and by further `cuts`. No point is added, so a cut that
/// crosses an earlier edge is left out; `None` if the outline crosses itself.
pub(crate) fn regions<P: Copy + Eq + Hash>(
    outline: &[[P; 2]],
    cuts: &[[P; 2]],
    place: impl Fn(P) -> DVec2,
) -> Option<Vec<Region<P>>> {
    let (mut mesh, mut handles, mut names) = (Mesh::new(), rustc_hash::FxHashMap::default(), Vec::new());
    for &point in outline.iter().chain(cuts).flatten() {
        if let std::collections::hash_map::Entry::Vacant(entry) = handles.entry(point) {
            let at = place(point);
            let handle = *entry.insert(mesh.insert(spade::mitigate_underflow(Point2::new(at.x, at.y))).ok()?);
            names.extend((handle.index() == names.len()).then_some(point));
        }
    }
    let mut odd = FxHashSet::default();
    for (position, ends) in outline.iter().chain(cuts).enumerate() {
        let [from, to] = ends.map(|end| handles[&end]);
        let pieces = if from == to { continue } else { mesh.try_add_constraint(from, to) };
        if position < outline.len() {
            pieces.first()?;
            for edge in pieces.iter().map(|piece| piece.as_undirected()) {
                _ = odd.remove(&edge) || odd.insert(edge);
            }
        }
    }

    // Triangles are in one region unless an edge parts them. Face 0 is all that is outside.
    let faces = mesh.num_all_faces();
    // Each face is there twice in `sides`, as inside and as outside, and the outline swaps the two.
    let (mut parts, mut sides) = (Partition::new(faces), Partition::new(2 * faces));
    for edge in mesh.undirected_edges() {
        let [left, right] =
            [edge.as_directed(), edge.as_directed().rev()].map(|side| side.face().index() as u32);
        if !edge.is_constraint_edge() {
            parts.join(left, right);
        }
        let swap = u32::from(odd.contains(&edge.fix()));
        sides.join(2 * left, 2 * right + swap);
        sides.join(2 * left + 1, 2 * right + 1 - swap);
    }
    let (count, labels) = (parts.sets(), parts.into_labels());
    let inner = Vec::from_iter(mesh.inner_faces().map(|face| (labels[face.index()] as usize, face)));
    let by_region = Lists::by_key(count, inner.into_iter());
    let bounded =
        by_region.iter().enumerate().filter(|&(label, own)| label != labels[0] as usize && !own.is_empty());
    let region =
        |(_, own): (usize, &[spade::handles::FaceHandle<spade::handles::InnerTag, _, _, _, _>])| Region {
            triangles: own.iter().map(|face| face.vertices().map(|vertex| names[vertex.index()])).collect(),
            is_inside: sides.root(2 * own[0].index() as u32) != sides.root(0),
        };
    Some(bounded.map(region).collect())
}
