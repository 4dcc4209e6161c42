//! 503: the solids of a composite do not hang together through common faces.

use super::relation::{Relation, Solid};
use crate::base::groups::Partition;
use crate::finding::Code;
use crate::geometry::bvh::meeting_pairs;
use crate::geometry::distance::nearest_on_triangle;
use crate::validate::defect::Defect;
use crate::validate::rules::Rules;
use std::ops::ControlFlow;

/// A defect for each group of solids but the first.
pub(crate) fn find(solids: &[&Solid], rules: &Rules) -> Vec<Defect> {
    // With a tolerance, each solid is taken to be that much thicker.
    let reach = 2.0 * rules.options.overlap;
    let margin = reach / rules.grid.unit().min_element();
    let mut groups = Partition::new(solids.len());
    meeting_pairs(&Vec::from_iter(solids.iter().map(|solid| solid.bounds.grown(margin))), |first, second| {
        let pair = [solids[first], solids[second]];
        let relation = Relation::between(pair, false);
        if relation.contact.is_some()
            || relation.overlap.is_some()
            || (reach > 0.0 && are_near(pair, reach, margin))
        {
            groups.join(first as u32, second as u32);
        }
    });
    let defect = |solid: usize| {
        let outer = &solids[solid].shells[0];
        let sentence = format!("Solid {solid} shares no face with the group of solid 0.");
        Defect::new(Code::SolidsApart, [outer.whole()], vec![vec![outer.in_metres(0)[0]]], sentence)
    };
    (1..solids.len()).filter(|&solid| groups.root(solid as u32) == solid as u32).map(defect).collect()
}

/// Whether a corner of one is within `reach` metres of the other.
fn are_near(solids: [&Solid; 2], reach: f64, margin: f64) -> bool {
    let mut is_near = false;
    solids[0].near_facets(solids[1], margin, |facets| {
        let [first, second] = facets.map(|facet| facet.in_metres());
        let corners =
            first.map(|corner| (corner, second)).into_iter().chain(second.map(|corner| (corner, first)));
        is_near = corners
            .into_iter()
            .any(|(corner, other)| nearest_on_triangle(other, corner).distance(corner) <= reach);
        if is_near { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    is_near
}
