//! Constrained Delaunay triangulation of rings: slower than ear clipping, but exact, and safe on any input.

use crate::base::groups::{Lists, mix};
use crate::base::ids::NONE;
use glam::DVec2;
use spade::{ConstrainedDelaunayTriangulation, Point2, Triangulation};

type Mesh = ConstrainedDelaunayTriangulation<Point2<f64>, (), Carried>;

/// The ring edges that run along an edge of the mesh.
#[derive(Default)]
struct Carried {
    count: u32,
    /// The first corner of one of them.
    corner: u32,
    outer: bool,
}

#[derive(Default)]
pub(crate) struct Constrained {
    /// Left-turning, as indices into the rings' points.
    pub triangles: Vec<[u32; 3]>,
    /// For each side of each triangle, the first corner of the ring edge that it lies on, or `NONE`.
    pub sides: Vec<[u32; 3]>,
    /// Edges cross, so the triangles are only a guess.
    pub crossing: bool,
    /// A ring touches itself, or two edges overlap.
    pub touching: bool,
    /// A hole lies outside the outer ring or in another hole; it cuts nothing out.
    pub stray_hole: bool,
}

/// Triangulates what is inside the first ring and outside the others. No point is dropped or added.
pub(crate) fn triangulate(rings: &Lists<DVec2>) -> Constrained {
    let mut result = Constrained::default();
    let mut mesh = Mesh::new();
    let mut handles = vec![spade::handles::FixedVertexHandle::from_index(0); rings.items.len()];
    // Random samples that double in size keep flips few; within each, the rings' order keeps searches short.
    let mut order: Vec<usize> = (0..handles.len()).collect();
    if order.len() > 64 {
        order.sort_by_cached_key(|&corner| std::cmp::Reverse(mix(mix(corner as u64)).trailing_zeros()));
    }
    let mut corner_of = Vec::new();
    for corner in order {
        let point = rings.items[corner];
        let Ok(handle) = mesh.insert(spade::mitigate_underflow(Point2::new(point.x, point.y))) else {
            return Constrained { crossing: true, ..result };
        };
        handles[corner] = handle;
        if handle.index() == corner_of.len() {
            corner_of.push(corner as u32);
        }
    }
    let mut visitor = vec![NONE; corner_of.len()];
    let mut carried = Vec::new();
    for ring in 0..rings.len() {
        let corners = rings.range(ring);
        for corner in corners.clone() {
            let next = if corner + 1 == corners.end { corners.start } else { corner + 1 };
            if handles[corner] == handles[next] {
                continue;
            }
            let pieces = mesh.try_add_constraint(handles[corner], handles[next]);
            result.crossing |= pieces.is_empty();
            for piece in pieces {
                let end = mesh.directed_edge(piece).to().index();
                result.touching |= std::mem::replace(&mut visitor[end], ring as u32) == ring as u32;
                carried.push((piece.as_undirected(), corner as u32, ring == 0));
            }
        }
    }
    for (edge, corner, outer) in carried {
        let data = mesh.undirected_edge_data_mut(edge).data_mut();
        *data = Carried { count: data.count + 1, corner, outer: data.outer ^ outer };
        result.touching |= data.count > 1;
    }
    let inside =
        if result.crossing { enclosed(&mesh, &rings[0]) } else { flood(&mesh, &mut result.stray_hole) };
    for face in mesh.inner_faces().filter(|face| inside[face.index()]) {
        let edges = face.adjacent_edges();
        result.triangles.push(edges.map(|edge| corner_of[edge.from().index()]));
        result.sides.push(edges.map(|edge| {
            let edge = edge.as_undirected();
            if edge.data().data().count > 0 { edge.data().data().corner } else { NONE }
        }));
    }
    result
}

/// Walks in from outside, counting the rings crossed.
fn flood(mesh: &Mesh, stray_hole: &mut bool) -> Vec<bool> {
    let mut state: Vec<Option<(bool, u32)>> = vec![None; mesh.num_all_faces()];
    state[0] = Some((false, 0));
    // Faces behind no hole's edge come first, so that each is reached across the fewest holes.
    let mut queue: std::collections::VecDeque<_> = mesh.convex_hull().map(|edge| (edge, false, 0)).collect();
    let holes_on = |data: &Carried| data.count - u32::from(data.outer);
    queue.make_contiguous().sort_by_key(|entry| holes_on(entry.0.as_undirected().data().data()));
    while let Some((edge, within, depth)) = queue.pop_front() {
        let entered = edge.rev();
        if state[entered.face().index()].is_some() {
            continue;
        }
        let crossed = edge.as_undirected();
        let (within, depth) =
            (within ^ crossed.data().data().outer, depth + holes_on(crossed.data().data()) % 2);
        state[entered.face().index()] = Some((within, depth));
        *stray_hole |= depth > u32::from(within);
        for next in [entered.next(), entered.prev()] {
            if holes_on(next.as_undirected().data().data()) == 0 {
                queue.push_front((next, within, depth));
            } else {
                queue.push_back((next, within, depth));
            }
        }
    }
    state.into_iter().map(|state| state == Some((true, 0))).collect()
}

/// For rings that cross: the triangles whose centres the outer ring encloses.
fn enclosed(mesh: &Mesh, outer: &[DVec2]) -> Vec<bool> {
    // A thinned outline bounds the work, as the result is a guess anyway.
    let outline: Vec<DVec2> = outer.iter().copied().step_by(outer.len().div_ceil(2000).max(1)).collect();
    let mut inside = vec![false; mesh.num_all_faces()];
    for face in mesh.inner_faces() {
        let centre = DVec2::new(face.center().x, face.center().y);
        inside[face.index()] = super::exact::encloses(&outline, centre) == Some(true);
    }
    inside
}
