//! One 4-cell: the two volumes, and for each region a linking 3-cell of its old faces, its new faces
//! and a strip of faces along each seam.

use super::LinkMethod;
use super::patch::Patch;
use super::seams::{Regions, Seam};
use crate::base::ids::{Dart, present};
use crate::cmap::CombinatorialMap;
use glam::DVec3;

/// Positions on the old and on the new path, joined by an edge.
type Rung = [usize; 2];

/// A 4D map in the making.
pub(super) struct Cell {
    pub map: CombinatorialMap,
    /// For each dart: its version, where it starts, and the dart of that version that it stands for.
    pub darts: Vec<(usize, DVec3, Dart)>,
}

impl Cell {
    /// A volume without a partner, alone at its end.
    pub fn alone(patch: &Patch, side: usize) -> Self {
        let mut cell = Self { map: CombinatorialMap::new(4), darts: Vec::new() };
        cell.add_copy(patch, side, side == 1, |_| true);
        cell
    }

    fn add_dart(&mut self, patch: &Patch, side: usize, dart: usize, end: usize) -> Dart {
        self.darts.push((side, patch.ends(dart)[end], patch.source[dart]));
        self.map.add_dart()
    }

    /// Adds a patch's faces, 2-sewn where `joined`. Returns the number of the first dart.
    fn add_copy(
        &mut self,
        patch: &Patch,
        side: usize,
        reversed: bool,
        joined: impl Fn(usize) -> bool,
    ) -> u32 {
        let first = self.map.len() as u32;
        (0..patch.len()).for_each(|dart| _ = self.add_dart(patch, side, dart, reversed.into()));
        for dart in 0..patch.len() {
            let own = Dart(first + dart as u32);
            self.map.link(usize::from(!reversed), own, Dart(first + patch.next[dart]));
            if let Some(twin) = present(patch.twin[dart]).filter(|_| joined(dart)) {
                self.map.link(2, own, Dart(first + twin as u32));
            }
        }
        first
    }

    /// The old volume comes first, then its mirror image inside the linking cells.
    pub fn linking(
        mut patches: [Patch; 2],
        labels: &[Vec<u32>; 2],
        mut seams: Vec<Seam>,
        method: LinkMethod,
    ) -> Self {
        let ladders: Vec<Vec<Rung>> =
            seams.iter_mut().map(|seam| ladder(&mut patches, seam, method)).collect();
        let regions = [0, 1].map(|side| Regions { patch: &patches[side], labels: &labels[side] });
        let mut cell = Self { map: CombinatorialMap::new(4), darts: Vec::new() };
        let inside = [0, 1].map(|side| {
            let end = cell.add_copy(&patches[side], side, side == 1, |_| true);
            let inside =
                cell.add_copy(&patches[side], side, side == 0, |dart| !regions[side].is_border(dart));
            (0..patches[side].len() as u32)
                .for_each(|dart| cell.map.link(3, Dart(end + dart), Dart(inside + dart)));
            inside
        });
        // The first rung of the strip that starts at each old dart, and each strip's last dart and rung.
        let (mut openings, mut closings) = (vec![None; patches[0].len()], Vec::new());
        for (seam, rungs) in seams.iter().zip(&ladders) {
            let mut add = |cell: &mut Self, seam: &Seam, rungs: &[Rung]| {
                let faces = cell.add_strip(&patches, inside, seam, rungs);
                openings[seam[0][0]] = Some(faces[0][0]);
                closings.push((seam[0][seam[0].len() - 1], faces[faces.len() - 1][1]));
                faces
            };
            let front = add(&mut cell, seam, rungs);
            let twins = |side: usize| {
                seam[side]
                    .iter()
                    .rev()
                    .map(|&dart| present(patches[side].twin[dart]))
                    .collect::<Option<Vec<usize>>>()
            };
            let Some((old, new)) = twins(0).zip(twins(1)) else { continue };
            let mirrored: Vec<Rung> =
                rungs.iter().rev().map(|rung| [old.len() - rung[0], new.len() - rung[1]]).collect();
            for (front, back) in front.iter().zip(add(&mut cell, &[old, new], &mirrored).iter().rev()) {
                cell.map.sew(3, front[0], back[1]);
            }
        }
        for (last, rung) in closings {
            openings[regions[0].along(last)].into_iter().for_each(|opening| cell.map.link(2, rung, opening));
        }
        cell
    }

    /// Adds a face between each two rungs. Returns each face's dart down the first rung and up the second.
    fn add_strip(
        &mut self,
        patches: &[Patch; 2],
        inside: [u32; 2],
        seam: &Seam,
        rungs: &[Rung],
    ) -> Vec<[Dart; 2]> {
        let mut faces: Vec<[Dart; 2]> = Vec::new();
        for pair in rungs.windows(2) {
            let mut cycle = Vec::new();
            let mut ends = [Dart(0); 2];
            for side in 0..2 {
                let (patch, path) = (&patches[side], &seam[side]);
                let mut darts = path[pair[0][side]..pair[1][side]].to_vec();
                if side == 1 {
                    darts.reverse();
                }
                for dart in darts {
                    cycle.push(self.add_dart(patch, side, dart, side));
                    self.map.link(2, cycle[cycle.len() - 1], Dart(inside[side] + dart as u32));
                }
                let position = pair[1 - side][side];
                ends[1 - side] = self.add_dart(
                    patch,
                    side,
                    path[position.min(path.len() - 1)],
                    usize::from(position == path.len()),
                );
                cycle.push(ends[1 - side]);
            }
            crate::base::groups::around(&cycle).for_each(|(dart, next)| self.map.link(1, dart, next));
            faces.last().into_iter().for_each(|before| self.map.link(2, before[1], ends[0]));
            faces.push(ends);
        }
        faces
    }
}

/// The rungs between two paths, from both starts to both ends. `Modify` adds vertices to the paths.
fn ladder(patches: &mut [Patch; 2], seam: &mut Seam, method: LinkMethod) -> Vec<Rung> {
    if seam.iter().all(|path| path.len() == 1) {
        return vec![[0, 0], [1, 1]];
    }
    let points = [0, 1].map(|side| {
        let (patch, path) = (&patches[side], &seam[side]);
        path.iter()
            .map(|&dart| patch.start[dart])
            .chain([patch.ends(path[path.len() - 1])[1]])
            .collect::<Vec<DVec3>>()
    });
    let nearest = align(&points);
    if method == LinkMethod::Collapse {
        return nearest;
    }
    // Of the rungs that share a vertex only the shortest stays, and the first and last always do.
    let length = |rung: Rung| points[0][rung[0]].distance(points[1][rung[1]]);
    let last = nearest[nearest.len() - 1];
    let mut rungs = vec![[0, 0]];
    for &rung in nearest.iter().filter(|rung| (0..2).all(|side| 0 < rung[side] && rung[side] < last[side])) {
        let before = rungs.len() - 1;
        if (0..2).all(|side| rung[side] > rungs[before][side]) {
            rungs.push(rung);
        } else if length(rung) < length(rungs[before]) {
            rungs[before] = rung;
        }
    }
    rungs.push(last);
    if method == LinkMethod::Simple {
        return rungs;
    }
    let old_seam = std::mem::take(seam);
    for pair in rungs.windows(2) {
        let shares = [0, 1].map(|side| shares_of_length(&points[side][pair[0][side]..=pair[1][side]]));
        for side in 0..2 {
            let mut foreign = shares[1 - side][1..shares[1 - side].len() - 1].iter().peekable();
            for (step, position) in (pair[0][side]..pair[1][side]).enumerate() {
                let (from, to, mut dart) =
                    (shares[side][step], shares[side][step + 1], old_seam[side][position]);
                let is_last = position + 1 == pair[1][side];
                seam[side].push(dart);
                while let Some(share) = foreign.next_if(|&&share| share < to || is_last) {
                    let along = if to > from { (share - from) / (to - from) } else { 0.5 };
                    dart = patches[side]
                        .split(dart, points[side][position].lerp(points[side][position + 1], along));
                    seam[side].push(dart);
                }
            }
        }
    }
    (0..=seam[0].len()).map(|position| [position; 2]).collect()
}

/// How far along the path each point is, from 0 to 1.
fn shares_of_length(points: &[DVec3]) -> Vec<f64> {
    let mut lengths = vec![0.0];
    points.windows(2).for_each(|edge| lengths.push(lengths[lengths.len() - 1] + edge[0].distance(edge[1])));
    lengths.iter().map(|length| length / lengths[lengths.len() - 1].max(f64::MIN_POSITIVE)).collect()
}

/// The rungs of least total length that leave out no vertex and never cross (dynamic time warping).
fn align([old, new]: &[Vec<DVec3>; 2]) -> Vec<Rung> {
    let (rows, columns) = (old.len(), new.len());
    if rows * columns > 1 << 22 {
        let steps = rows.max(columns) - 1;
        return (0..=steps).map(|step| [rows, columns].map(|len| step * (len - 1) / steps)).collect();
    }
    let before = |[i, j]: Rung| {
        [[1, 1], [1, 0], [0, 1]]
            .into_iter()
            .filter_map(move |[a, b]| Some([i.checked_sub(a)?, j.checked_sub(b)?]))
    };
    let mut costs = vec![0.0; rows * columns];
    let cheapest = |costs: &[f64], rung: Rung| {
        before(rung).min_by(|a, b| costs[a[0] * columns + a[1]].total_cmp(&costs[b[0] * columns + b[1]]))
    };
    for [i, j] in (0..rows).flat_map(|i| (0..columns).map(move |j| [i, j])) {
        costs[i * columns + j] =
            old[i].distance(new[j]) + cheapest(&costs, [i, j]).map_or(0.0, |[i, j]| costs[i * columns + j]);
    }
    let mut rungs: Vec<Rung> =
        std::iter::successors(Some([rows - 1, columns - 1]), |&rung| cheapest(&costs, rung)).collect();
    rungs.reverse();
    rungs
}
