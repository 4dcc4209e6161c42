//! 306: polygons meet away from the edges and corners that they share.

use crate::finding::Code;
use crate::geometry::bvh::meeting_pairs;
use crate::geometry::exact::{side, sides, turn};
use crate::geometry::meeting::{crossing_line, flattening, segment_meets, triangles_meet};
use crate::validate::defect::{Defect, Part};
use crate::validate::mesh::Mesh;
use std::collections::BTreeMap;

/// More pairs than this tell a person nothing more.
const MOST_PAIRS: usize = 1000;

/// A defect for each two polygons that meet so.
pub(super) fn find(mesh: &Mesh) -> Vec<Defect> {
    let mut lines: BTreeMap<[Part; 2], Vec<_>> = BTreeMap::new();
    meeting_pairs(&mesh.boxes(), |first, second| {
        let parts = [mesh.part(first), mesh.part(second)];
        if parts[0] != parts[1] && lines.len() < MOST_PAIRS && clash(mesh, first, second) {
            lines
                .entry(parts)
                .or_default()
                .push(crossing_line(mesh.in_metres(first), mesh.in_metres(second)).to_vec());
        }
    });
    let sentence = "Two polygons cut through or touch each other away from their common edges.";
    lines
        .into_iter()
        .map(|(parts, marks)| Defect::new(Code::ShellCrossesItself, parts, marks, sentence))
        .collect()
}

/// Whether two triangles have more in common than the corners and the edge that they share.
#[inline]
fn clash(mesh: &Mesh, first: usize, second: usize) -> bool {
    let (own, other) = (mesh.triangles[first], mesh.triangles[second]);
    let is_shared = own.map(|corner| other.contains(&corner));
    let (mut s, mut t) = (mesh.exact(first), mesh.exact(second));
    let position =
        |flags: [bool; 3], wanted: bool| flags.iter().position(|&flag| flag == wanted).unwrap_or(0);
    match is_shared.iter().filter(|&&shared| shared).count() {
        0 => triangles_meet(s, t),
        // Then the far edge of one must reach the other.
        1 => {
            let from = |[a, b, c]: [_; 3], first: usize| [[a, b, c], [b, c, a], [c, a, b]][first];
            s = from(s, position(is_shared, true));
            t = from(t, position(other.map(|corner| own.contains(&corner)), true));
            let (of_s, of_t) = ([s[1], s[2]], [t[1], t[2]]);
            let sides_of_t = sides(s, of_t);
            let is_apart = sides_of_t[0] != 0 && sides_of_t[0] == sides_of_t[1];
            !is_apart && (segment_meets(s, of_t, sides_of_t) || segment_meets(t, of_s, sides(t, of_s)))
        }
        // Then one must be folded flat onto the other.
        2 => {
            let (apex, far) =
                (position(is_shared, false), t[position(other.map(|corner| own.contains(&corner)), false)]);
            side(s[0], s[1], s[2], far) == 0 && {
                let flat = flattening(s);
                turn(flat.apply(s[(apex + 1) % 3]), flat.apply(s[(apex + 2) % 3]), flat.apply(far)) > 0
            }
        }
        _ => true,
    }
}
