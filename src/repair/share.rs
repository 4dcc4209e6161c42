//! Sharing walls across a whole city: finding what hangs together, and how far each solid must reach.

use super::block::{Block, House, Member};
use super::feature::Feature;
use super::gauge::Gauge;
use super::lump::Lump;
use super::soup::Soup;
use crate::base::error::Result;
use crate::base::groups::{Lists, Partition};
use crate::base::progress::Progress;
use crate::geometry::bvh::meeting_pairs;
use crate::geometry::facing::{Common, Faces};
use crate::geometry::meeting::Triangle;
use crate::geometry::triangulate::Triangulator;
use rayon::prelude::*;

/// Returns the positions of the features that touch others and could not share all their walls.
pub(super) fn share_walls(
    features: &mut [Feature],
    gauge: &Gauge,
    progress: &Progress,
) -> Result<Vec<usize>> {
    let members = members(features);
    let mut pairs = Vec::new();
    meeting_pairs(
        &Vec::from_iter(members.iter().map(|member| member.faces.bounds.grown(gauge.tolerance / 2.0))),
        |a, b| {
            pairs.extend((members[a].lod == members[b].lod).then_some([a, b]));
        },
    );
    let gaps: Vec<Option<f64>> =
        pairs.par_iter().map(|pair| widest_gap(pair.map(|member| &members[member]), gauge)).collect();

    // A lump reaches just as far as its contacts need, so that no more is moved than must be.
    let (mut blocks, mut reaches) = (Partition::new(members.len()), vec![0.0_f64; members.len()]);
    let (least, most) = (gauge.reaches()[0], gauge.reaches().into_iter().fold(0.0, f64::max));
    let mut neighbours = vec![Vec::new(); members.len()];
    for (&[a, b], gap) in pairs.iter().zip(gaps).filter_map(|(pair, gap)| Some((pair, gap?))) {
        blocks.join(a as u32, b as u32);
        for (own, other) in [(a, b), (b, a)] {
            reaches[own] = reaches[own].max(gap + least).min(most);
            neighbours[own].push(other);
        }
    }
    let (count, labels) = (blocks.sets(), blocks.into_labels());
    let blocks = Lists::by_key(count, labels.iter().map(|&label| label as usize).zip(0..));
    let blocks: Vec<&[usize]> = blocks.iter().filter(|block| block.len() > 1).collect();

    progress.stage("Sharing walls", blocks.len())?;
    let share = |block: &&[usize]| {
        progress.advance(1)?;
        let house = |&member: &usize| House {
            member: &members[member],
            neighbours: neighbours[member]
                .iter()
                .filter_map(|other| block.binary_search(other).ok())
                .collect(),
            sound: Some(members[member].lump.clone()),
            untried: reaches_to_try(reaches[member], gauge),
            result: None,
        };
        Ok(Block(block.iter().map(house).collect()).share(gauge))
    };
    let results: Vec<Vec<Option<Lump>>> = blocks.par_iter().map(share).collect::<Result<_>>()?;
    let mut unshared = Vec::new();
    for (&member, result) in blocks.iter().copied().flatten().zip(results.into_iter().flatten()) {
        let [feature, item, lump] = members[member].place;
        match result {
            Some(shared) => features[feature].items[item].lumps[lump] = shared,
            None => unshared.push(feature),
        }
    }
    // The members now hold the last of what was replaced, which is much to free.
    members.into_par_iter().for_each(drop);
    unshared.sort_unstable();
    unshared.dedup();
    Ok(unshared)
}

fn members(features: &[Feature]) -> Vec<Member> {
    let of_feature = |(feature, own): (usize, &Feature)| {
        let mut members = Vec::new();
        for (item, own) in own.items.iter().enumerate().filter(|(_, item)| item.may_share) {
            let has_solid = own.lumps.iter().any(Lump::is_solid);
            for (position, lump) in
                own.lumps.iter().enumerate().filter(|(_, lump)| lump.is_solid() == has_solid)
            {
                let shell = lump.outer();
                let faces = Faces::new(shell.faces.iter().map(|face| face.bounds(&shell.points)).collect());
                members.push(Member {
                    place: [feature, item, position],
                    lod: own.lod.rank(),
                    takes_up_space: own.takes_up_space || own.lumps.len() > 1,
                    lump: lump.clone(),
                    faces,
                });
            }
        }
        members
    };
    features.par_iter().enumerate().flat_map_iter(of_feature).collect()
}

/// The widest gap in any contact of the two; zero if they only come near, and `None` if not even that.
fn widest_gap(pair: [&Member; 2], gauge: &Gauge) -> Option<f64> {
    let shells = pair.map(|member| member.lump.outer());
    let triangles_of = |shell: &Soup, face: usize| -> Vec<Triangle> {
        let mut triangulator = Triangulator::default();
        shell.faces[face]
            .rings
            .iter()
            .for_each(|ring| triangulator.rings.push(ring.iter().map(|corner| shell.points[corner])));
        triangulator.run();
        triangulator.corners().collect()
    };
    let opposed = pair[0].faces.opposed(&pair[1].faces, gauge.tolerance, |which, face| {
        shells[which].normal(&shells[which].faces[face])
    });
    let contacts = opposed.iter().filter_map(|&[a, b]| {
        Common::of(&triangles_of(shells[0], a), &triangles_of(shells[1], b), gauge.tolerance)
    });
    let comes_near = || {
        [(0, 1), (1, 0)]
            .iter()
            .any(|&(own, other)| has_corner_on_an_edge(shells[own], shells[other], gauge.reaches()[0]))
    };
    // Parts of one building go together in any case, as each must keep clear of the others.
    contacts
        .map(|contact| contact.gap)
        .reduce(f64::max)
        .or_else(|| (pair[0].place[0] == pair[1].place[0] || comes_near()).then_some(0.0))
}

fn has_corner_on_an_edge(own: &Soup, other: &Soup, reach: f64) -> bool {
    let (near, edges) = (other.bounds().grown(reach), other.faces.iter().flat_map(|face| face.edges()));
    let is_on = |corner: glam::DVec3, (from, to)| {
        crate::geometry::distance::nearest_on_segment(other.points[from], other.points[to], corner)
            .distance(corner)
            <= reach
    };
    own.points
        .iter()
        .filter(|&&corner| near.holds(corner))
        .any(|&corner| edges.clone().any(|edge: crate::repair::outline::Edge| is_on(corner, edge)))
}

/// The last comes first.
fn reaches_to_try(needed: f64, gauge: &Gauge) -> Vec<f64> {
    let mut others = gauge.reaches();
    others.retain(|&reach| (reach / needed).ln().abs() > 0.2);
    others.sort_by(|a, b| (b / needed).ln().abs().total_cmp(&(a / needed).ln().abs()));
    others.push(needed);
    others
}
