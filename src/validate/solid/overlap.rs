//! 501 and 601: the insides of two solids meet. 502: they are the same.

use super::depth;
use super::relation::{Overlap, Relation, Solid};
use crate::finding::Code;
use crate::geometry::bvh::meeting_pairs;
use crate::validate::defect::Defect;

/// The positions of the solids that overlap by more than the tolerance, each pair with its defect.
pub(crate) fn find(solids: &[&Solid], tolerance: f64, code: Code) -> Vec<([usize; 2], Defect)> {
    let mut found = Vec::new();
    meeting_pairs(&Vec::from_iter(solids.iter().map(|solid| solid.bounds)), |first, second| {
        let pair = [solids[first], solids[second]];
        // Boxes that only touch hold nothing in common.
        if pair[0].bounds.intersection(pair[1].bounds).size().min_element() == 0.0 {
            return;
        }
        let Some(Overlap { parts, mark }) = Relation::between(pair, false).overlap else { return };
        let (code, sentence) = match (pair[0].is_same_as(pair[1]), code) {
            (true, Code::SolidsOverlap) => (Code::SolidsEqual, "The same solid is there twice."),
            (true, _) => (code, "The same solid is there twice."),
            _ if tolerance > 0.0 && !depth::reaches(pair, tolerance) => return,
            _ if parts[0].polygon.is_none() => (code, "One solid lies inside the other."),
            _ => (code, "The two solids reach into each other here."),
        };
        found.push(([first, second], Defect::new(code, parts, vec![mark], sentence)));
    });
    found
}
