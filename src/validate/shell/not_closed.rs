//! 302: edges have a polygon on one side only.

use crate::base::text::counted;
use crate::finding::{Code, Size};
use crate::geometry::ring_normal;
use crate::geometry::tolerance::TOLERANCE;
use crate::validate::defect::Defect;
use crate::validate::mesh::{Mesh, Side};

/// A defect for each loop of open edges.
pub(super) fn find(mesh: &Mesh) -> Vec<Defect> {
    let next_open = |&side: &Side| {
        let mut next = side.next();
        while let Some(twin) = mesh.twin(next) {
            next = twin.next();
        }
        Some(next)
    };
    let (mut seen, mut defects) = (rustc_hash::FxHashSet::default(), Vec::new());
    for first in mesh.sides().filter(|&side| mesh.twin(side).is_none()) {
        let sides: Vec<Side> =
            std::iter::successors(Some(first), next_open).take_while(|&side| seen.insert(side.0)).collect();
        defects.extend((!sides.is_empty()).then(|| gap(mesh, &sides)));
    }
    defects
}

fn gap(mesh: &Mesh, sides: &[Side]) -> Defect {
    let corners: Vec<_> = sides.iter().map(|&side| mesh.start(side)).collect();
    let outline = mesh.points.outline(&corners);
    let area = ring_normal(outline.iter().copied()).length() / 2.0;
    let length: f64 = outline.windows(2).map(|edge| edge[0].distance(edge[1])).sum();
    let (size, edges) = (Size::SquareMetres(area), counted(sides.len(), "edge"));
    let sentence = if area < TOLERANCE.crack * length / 2.0 {
        format!(
            "The polygons do not share their corners along {edges} of {}, which leaves a slit.",
            Size::Metres(length)
        )
    } else {
        format!("A gap of {size} is open between {edges}.")
    };
    Defect::new(
        Code::NotClosed,
        mesh.parts(sides.iter().map(|side| side.triangle())),
        vec![outline],
        sentence,
    )
    .sized(size)
}
