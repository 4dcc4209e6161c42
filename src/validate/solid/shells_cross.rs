//! 401: shells cross or lie against each other. 402: two are the same. 403: a cavity is outside.

use super::relation::{Overlap, Relation, Solid};
use crate::finding::Code;
use crate::geometry::bvh::meeting_pairs;
use crate::validate::defect::Defect;

/// The spaces that are not the solid's material: first all that is outside, then each cavity.
pub(super) fn voids(solid: &Solid) -> Vec<Solid> {
    let cavities = solid.shells[1..].iter().map(|mesh| Solid::new(vec![mesh.turned()]));
    std::iter::once(Solid::outside_of(&solid.shells[0])).chain(cavities).collect()
}

/// The positions of the voids that may touch.
pub(super) fn near_pairs(voids: &[Solid]) -> Vec<[usize; 2]> {
    let mut pairs: Vec<[usize; 2]> = (1..voids.len()).map(|cavity| [0, cavity]).collect();
    meeting_pairs(&Vec::from_iter(voids[1..].iter().map(|void| void.bounds)), |a, b| {
        pairs.push([a + 1, b + 1])
    });
    pairs
}

/// Voids may touch each other in points and lines only.
pub(super) fn find(solid: &Solid) -> Vec<Defect> {
    if solid.shells.len() == 1 {
        return Vec::new();
    }
    let (voids, filled) = (voids(solid), Solid::new(solid.shells[..1].to_vec()));
    let defect = |[first, second]: [usize; 2]| {
        let relation = Relation::between([&voids[first], &voids[second]], false);
        let overlaps = relation.overlap.is_some();
        let Overlap { parts, mark } = relation.overlap.or(relation.contact)?;
        let (code, sentence) = match first {
            0 if Relation::between([&filled, &voids[second]], false).overlap.is_none() => {
                (Code::CavityOutside, format!("Cavity {second} lies outside the outer shell."))
            }
            0 if filled.is_same_as(&voids[second]) => {
                (Code::ShellsEqual, format!("Cavity {second} is the outer shell again."))
            }
            0 if overlaps => (Code::ShellsCross, format!("Cavity {second} breaks through the outer shell.")),
            0 => (
                Code::ShellsCross,
                format!("Cavity {second} lies against the outer shell, with no material between."),
            ),
            _ if voids[first].is_same_as(&voids[second]) => {
                (Code::ShellsEqual, format!("Cavities {first} and {second} are the same."))
            }
            _ => (
                Code::ShellsCross,
                format!("Cavities {first} and {second} overlap or lie against each other."),
            ),
        };
        Some(Defect::new(code, parts, vec![mark], sentence))
    };
    near_pairs(&voids).into_iter().filter_map(defect).collect()
}
