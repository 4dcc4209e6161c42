//! 404: shells touch along a closed curve, and so cut a piece off the solid.

use super::relation::{Relation, Solid};
use super::shells_cross::{near_pairs, voids};
use crate::base::groups::Partition;
use crate::finding::Code;
use crate::geometry::tolerance::TOLERANCE;
use crate::validate::defect::Defect;
use glam::DVec3;
use std::collections::BTreeSet;

pub(super) fn find(solid: &Solid) -> Vec<Defect> {
    if solid.shells.len() == 1 {
        return Vec::new();
    }
    let voids = voids(solid);
    let seams_of = |pair: [usize; 2]| Relation::between(pair.map(|void| &voids[void]), true).seams;
    let seams: Vec<[DVec3; 2]> = near_pairs(&voids).into_iter().filter_map(seams_of).flatten().collect();

    // The ends were constructed, so one point may come out twice, a hair apart.
    let mut nodes: Vec<DVec3> = Vec::new();
    let mut node = |point: DVec3| {
        let known = nodes.iter().position(|node| node.distance(point) <= TOLERANCE.no_thickness);
        known.unwrap_or_else(|| {
            nodes.push(point);
            nodes.len() - 1
        }) as u32
    };
    let ends = seams.iter().map(|seam| seam.map(&mut node));
    let links: BTreeSet<(u32, u32)> =
        ends.filter(|[a, b]| a != b).map(|[a, b]| (a.min(b), a.max(b))).collect();

    // Each link of a forest joins two trees; any more close a curve.
    let mut trees = Partition::new(nodes.len());
    links.iter().for_each(|&(a, b)| trees.join(a, b));
    if links.len() + trees.sets() == nodes.len() {
        return Vec::new();
    }
    let (parts, marks) = (
        Vec::from_iter(solid.shells.iter().map(|mesh| mesh.whole())),
        seams.into_iter().map(Vec::from).collect(),
    );
    vec![Defect::new(
        Code::SolidInPieces,
        parts,
        marks,
        "The shells touch along a closed line, which cuts the solid in two.",
    )]
}
