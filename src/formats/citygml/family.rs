//! Which of a feature and its parts gets which polygon, and in which geometry.

use super::features::{Feature, Shape};
use super::gather::{Gathered, Gatherer, Leaf};
use super::graph::{Graph, Node};
use crate::base::ids::NONE;
use crate::city::Lod;
use rustc_hash::{FxHashMap, FxHashSet};

/// What a feature gets, implicit geometry apart.
pub(super) struct Share {
    pub geometries: Vec<(Lod, Gathered)>,
    /// The polygons that are another surface here than in the graph: a floor may be a ceiling elsewhere.
    pub labels: FxHashMap<Leaf, u32>,
    /// See [`Gatherer::lost`].
    pub lost: Vec<u32>,
}

type Shapes<'a> = Vec<(&'a Shape, Gathered)>;

/// The share of each member of a family, which is a feature and its parts.
pub(super) fn shares(
    family: &[Feature],
    graph: &Graph,
    gatherer: &mut Gatherer,
) -> Result<Vec<Share>, String> {
    let (mut all, mut shares) = (Vec::new(), Vec::new());
    for feature in family {
        let explicit = feature.shapes.iter().filter(|shape| shape.placing.is_none());
        let shapes: Shapes =
            explicit.map(|shape| Ok((shape, gatherer.under(shape.node)?))).collect::<Result<_, String>>()?;
        shares.push(Share {
            geometries: Vec::new(),
            labels: own_labels(graph, &shapes),
            lost: std::mem::take(&mut gatherer.lost),
        });
        all.push(shapes);
    }
    let mut nodes: Vec<u32> =
        all.iter().flatten().flat_map(|shape| shape.1.all()).map(|leaf| leaf.0).collect();
    nodes.sort_unstable();
    if nodes.windows(2).any(|pair| pair[0] == pair[1]) {
        drop_repeats(family, &mut all, nodes.len());
    }
    for ((feature, shapes), share) in family.iter().zip(all).zip(&mut shares) {
        share.geometries = geometries(feature, shapes);
    }
    Ok(shares)
}

fn set_for<T>(count: usize) -> FxHashSet<T> {
    FxHashSet::with_capacity_and_hasher(count, Default::default())
}

fn own_labels(graph: &Graph, shapes: &Shapes) -> FxHashMap<Leaf, u32> {
    let mut labels = FxHashMap::default();
    for (shape, gathered) in shapes.iter().filter(|(shape, _)| shape.surface != NONE) {
        for leaf in gathered.all() {
            match graph.nodes[leaf.0 as usize] {
                Node::Polygon(_, surface) if surface == shape.surface => labels.remove(&leaf),
                _ => labels.insert(leaf, shape.surface),
            };
        }
    }
    labels
}

/// Within one LoD, a polygon that a part and its whole both refer to is kept once; parts beside each
/// other each keep it. `count` is that of all their leaves.
fn drop_repeats(family: &[Feature], all: &mut [Shapes], count: usize) {
    // The first part's parent is the feature itself.
    let first = family.get(1).and_then(|part| part.parent).unwrap_or(0) as usize;
    // Parts come after their feature and take their polygons first.
    let (mut in_solids, mut seen) = (set_for(count), set_for(count));
    for (shape, gathered) in all.iter_mut().rev().flatten() {
        gathered
            .solids
            .retain(|solid| !solid.iter().flatten().all(|&leaf| in_solids.contains(&(shape.lod, leaf))));
        in_solids.extend(gathered.in_solids().map(|leaf| (shape.lod, leaf)));
    }
    let lineage = |member: usize| {
        std::iter::successors(Some(member), |&own| Some(family[own].parent? as usize - first))
    };
    let (mut own_solids, mut solids_below) = (set_for(count), set_for(count));
    for (member, shapes) in all.iter().enumerate() {
        for key in
            shapes.iter().flat_map(|(shape, gathered)| gathered.in_solids().map(|leaf| (shape.lod, leaf.0)))
        {
            own_solids.insert((member, key));
            solids_below.extend(lineage(member).skip(1).map(|above| (above, key)));
        }
    }
    for (member, shapes) in all.iter_mut().enumerate().rev() {
        for (shape, gathered) in shapes {
            gathered.leaves.retain(|&leaf| {
                let key = (shape.lod, leaf.0);
                let is_in_solid = solids_below.contains(&(member, key))
                    || lineage(member).any(|own| own_solids.contains(&(own, key)));
                let is_new = !is_in_solid && !seen.contains(&(member, shape.lod, leaf));
                seen.extend(lineage(member).map(|own| (own, shape.lod, leaf)));
                is_new
            });
        }
    }
}

fn geometries(feature: &Feature, mut shapes: Shapes) -> Vec<(Lod, Gathered)> {
    // CityJSON has no solids for these, so their faces stay a surface.
    let is_flat =
        ["Road", "Railway", "Waterway", "TransportSquare", "LandUse"].contains(&feature.kind.as_str());
    for (_, Gathered { solids, leaves, .. }) in shapes.iter_mut().filter(|_| is_flat) {
        leaves.extend(solids.drain(..).flatten().flatten());
    }
    // All boundary surfaces of one LoD make one geometry, after the feature's own.
    shapes.sort_by_key(|(shape, _)| (shape.surface != NONE).then_some(shape.lod));
    shapes.dedup_by(|next, last| {
        let merge = last.0.surface != NONE && last.0.lod == next.0.lod;
        if merge {
            last.1.leaves.append(&mut next.1.leaves);
            last.1.solids.append(&mut next.1.solids);
            last.1.composite = false;
        }
        merge
    });
    shapes.into_iter().map(|(shape, gathered)| (shape.lod, gathered)).collect()
}
