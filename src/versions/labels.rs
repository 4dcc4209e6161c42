//! Which faces correspond where two volumes differ in topology.
//!
//! Each face of the coarser volume is a region, and the finer one's faces join the region that they
//! lie on. Regions whose borders then differ are merged until all agree; at worst one face and the
//! rest remain.

use super::patch::Patch;
use super::seams::{Regions, Seam, seams};
use super::side::Side;
use crate::base::groups::{Lists, Partition};
use crate::base::ids::{NONE, present};
use crate::base::progress::Progress;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::distance::nearest_on_triangle;
use crate::geometry::ring_normal;
use glam::DVec3;
use rustc_hash::FxHashSet;

/// Walls correspond if their normals agree to this cosine and their planes are this many metres apart.
const WALL_COSINE: f64 = 0.9;
const WALL_REACH: f64 = 0.5;
/// A face whose normal rises less is a wall.
const WALL_RISE: f64 = 0.1;

/// Regions merge one pair a round until so many darts have been visited. Then all that differ merge at
/// once, for so many rounds, which keeps the time for a terrain linear.
const CAREFUL_WORK: usize = 200_000;
const HASTY_ROUNDS: usize = 24;

struct Facet {
    triangles: Vec<[DVec3; 3]>,
    normal: DVec3,
    area: f64,
    /// A point well inside it.
    middle: DVec3,
}

fn facets(side: &Side, patch: &Patch) -> Vec<Facet> {
    let facet = |&face| {
        let triangles = side.triangles(&[face]);
        let largest = triangles
            .iter()
            .max_by(|&&a, &&b| ring_normal(a).length_squared().total_cmp(&ring_normal(b).length_squared()));
        let middle =
            largest.map_or_else(|| Bounds::of(side.ring(face)).centre(), |[a, b, c]| (a + b + c) / 3.0);
        Facet {
            normal: ring_normal(side.ring(face)).normalize_or_zero(),
            area: side.complex.face_area[face],
            middle,
            triangles,
        }
    };
    patch.faces.iter().map(facet).collect()
}

/// The labels of both patches' faces, and the seams between the regions. `None` also once it is cancelled.
pub(super) fn correspond(
    sides: &[Side; 2],
    patches: &[Patch; 2],
    progress: &Progress,
) -> Option<([Vec<u32>; 2], Vec<Seam>)> {
    let facets = [0, 1].map(|side| facets(&sides[side], &patches[side]));
    let coarse = usize::from(patches[1].faces.len() < patches[0].faces.len());
    let (regions, fine) = (&facets[coarse], 1 - coarse);
    let mut labels = [Vec::new(), Vec::new()];
    labels[fine] = nearest_regions(regions, &facets[fine]);
    keep_largest_pieces(&patches[fine], &facets[fine], &mut labels[fine]);
    labels[coarse] = vec![NONE; regions.len()];
    for label in labels[fine].clone().into_iter().filter_map(present) {
        labels[coarse][label] = label as u32;
    }
    (0..2).for_each(|side| fill(&patches[side], regions, &mut labels[side]));
    let attempt = |labels: &[Vec<u32>; 2]| {
        seams([0, 1].map(|side| Regions { patch: &patches[side], labels: &labels[side] }))
    };
    let careful_rounds = CAREFUL_WORK / patches[fine].len().max(1);
    for round in 0..careful_rounds + HASTY_ROUNDS {
        progress.advance(0).ok()?;
        match attempt(&labels) {
            Ok(seams) => return Some((labels, seams)),
            // Large patches cannot afford one merge a round.
            Err(differing) if merge(patches, regions, &mut labels, &differing, round > careful_rounds) => {}
            Err(_) => break,
        }
    }
    let largest = |side: usize| {
        let mut faces: Vec<usize> = (0..facets[side].len())
            .filter(|&face| !sides[side].complex.face(patches[side].faces[face]).holed)
            .collect();
        faces.sort_by(|&a, &b| facets[side][b].area.total_cmp(&facets[side][a].area));
        faces.into_iter().take(6)
    };
    let mut pairs: Vec<[usize; 2]> =
        largest(0).flat_map(|old| largest(1).map(move |new| [old, new])).collect();
    let agreement = |pair: &[usize; 2]| facets[0][pair[0]].normal.dot(facets[1][pair[1]].normal);
    pairs.sort_by(|a, b| agreement(b).total_cmp(&agreement(a)));
    pairs.into_iter().take_while(|_| progress.advance(0).is_ok()).find_map(|pair| {
        let labels =
            [0, 1].map(|side| (0..facets[side].len()).map(|face| u32::from(face == pair[side])).collect());
        attempt(&labels).ok().map(|seams| (labels, seams))
    })
}

/// For each face the region that it lies on, or above or below; `NONE` if there is none.
fn nearest_regions(regions: &[Facet], faces: &[Facet]) -> Vec<u32> {
    let index = BoxIndex::new(
        &regions
            .iter()
            .map(|region| Bounds::of(region.triangles.iter().flatten().copied()))
            .collect::<Vec<_>>(),
    );
    let nearest = |face: &Facet| {
        let mut best = (f64::MAX, NONE);
        index.meeting(&Bounds::of([face.middle]).grown(WALL_REACH).at_any_height(), |label| {
            let region = &regions[label];
            let lies_on = face.normal.dot(region.normal) > WALL_COSINE
                && (face.middle - region.middle).dot(region.normal).abs() <= WALL_REACH;
            let faces_alike = face.normal.z.abs().min(region.normal.z.abs()) > WALL_RISE
                && face.normal.z * region.normal.z > 0.0;
            for &triangle in region.triangles.iter().filter(|_| lies_on || faces_alike) {
                let own = (nearest_on_triangle(triangle, face.middle).distance(face.middle), label as u32);
                best = if own < best { own } else { best };
            }
        });
        best.1
    };
    faces.iter().map(nearest).collect()
}

/// Takes a label away from all but its largest connected piece.
fn keep_largest_pieces(patch: &Patch, facets: &[Facet], labels: &mut [u32]) {
    let mut pieces = Partition::new(labels.len());
    for (face, other) in neighbours(patch).filter(|&(face, other)| labels[face] == labels[other]) {
        pieces.join(face as u32, other as u32);
    }
    let (mut areas, pieces) = (vec![0.0; pieces.sets()], pieces.into_labels());
    pieces.iter().zip(facets).for_each(|(&piece, facet)| areas[piece as usize] += facet.area);
    let mut largest = rustc_hash::FxHashMap::default();
    for (&label, &piece) in labels.iter().zip(&pieces) {
        let known = largest.entry(label).or_insert(piece);
        *known = if areas[piece as usize] > areas[*known as usize] { piece } else { *known };
    }
    labels
        .iter_mut()
        .zip(&pieces)
        .filter(|(label, piece)| largest[label] != **piece)
        .for_each(|(label, _)| *label = NONE);
}

fn neighbours(patch: &Patch) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..patch.len()).filter_map(|dart| Some((patch.face[dart] as usize, patch.across(dart)?)))
}

/// Spreads the labels over the faces without one; roofs first, as that is where detail is added.
fn fill(patch: &Patch, regions: &[Facet], labels: &mut [u32]) {
    let around = Lists::by_key(labels.len(), neighbours(patch));
    for roofs_only in [true, false] {
        let spreads = |label: u32| {
            present(label).is_some_and(|label| !roofs_only || regions[label].normal.z > WALL_RISE)
        };
        let mut pending: std::collections::VecDeque<usize> =
            (0..labels.len()).filter(|&face| spreads(labels[face])).collect();
        while let Some(face) = pending.pop_front() {
            for &other in &around[face] {
                if labels[other] == NONE {
                    labels[other] = labels[face];
                    pending.push_back(other);
                }
            }
        }
    }
    labels.iter_mut().filter(|label| **label == NONE).for_each(|label| *label = 0);
}

/// Merges the most alike two neighbours of which one differs, or `all` such at once. False if there are none.
fn merge(
    patches: &[Patch; 2],
    regions: &[Facet],
    labels: &mut [Vec<u32>; 2],
    differing: &[u32],
    all: bool,
) -> bool {
    let differing: FxHashSet<u32> = differing.iter().copied().collect();
    let mut pairs: Vec<(u32, u32)> = Vec::new();
    for (patch, labels) in patches.iter().zip(labels.iter()) {
        pairs.extend(
            neighbours(patch)
                .map(|(a, b)| (labels[a], labels[b]))
                .filter(|(a, b)| a != b && differing.contains(a)),
        );
    }
    let cost = |&(a, b): &(u32, u32)| {
        let (first, second) = (&regions[a as usize], &regions[b as usize]);
        let size = first.area.min(second.area);
        (
            !differing.contains(&b),
            ((2.0 - first.normal.dot(second.normal)) * (size + 0.1 * (first.area + second.area))).to_bits(),
        )
    };
    pairs.sort_by_cached_key(cost);
    let (mut merged, mut touched) = (Partition::new(regions.len()), FxHashSet::default());
    pairs
        .iter()
        .take(if all { usize::MAX } else { 1 })
        .filter(|pair| touched.insert(pair.0))
        .for_each(|&(a, b)| merged.join(a, b));
    labels.iter_mut().flatten().for_each(|label| *label = merged.root(*label));
    !pairs.is_empty()
}
