//! A generalised map whose flags know their cells: the form in which a complex is extruded.
//!
//! Cells are numbered by their place, not as orbits. So two buildings that touch only at a corner
//! still split each other's edge there.

use super::arrangement::Arrangement;
use crate::base::ids::{NONE, present};
use crate::city::City;
use crate::cmap::CombinatorialMap;
use crate::lcc::Complex;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

pub(super) struct Flags {
    /// `alphas[i][flag]` differs from the flag in its i-cell alone, or is `NONE`.
    pub alphas: Vec<Vec<u32>>,
    /// `cells[i][flag]` is the flag's i-cell.
    pub cells: Vec<Vec<u32>>,
    /// The flags that are darts; α0 of each is not.
    pub is_dart: Vec<bool>,
    /// For each flag, the face that it was extruded from.
    pub origins: Vec<u32>,
    /// For each cell of the top dimension, the set of features that claim it; `NONE` for an unused number.
    pub sets: Vec<u32>,
    /// One number per dimension for each 0-cell.
    pub coordinates: Vec<f64>,
}

impl Flags {
    /// Flags `2d` and `2d + 1` are at the start and the end of dart `d`. `cells` are those above 0.
    fn of_darts(
        betas: &[&[u32]],
        points: &[u32],
        cells: &[Vec<u32>],
        faces: &[u32],
        sets: Vec<u32>,
        coordinates: Vec<f64>,
    ) -> Self {
        let flags = 0..2 * points.len();
        let mut alphas = vec![flags.clone().map(|flag| flag as u32 ^ 1).collect(), vec![NONE; flags.len()]];
        for (dart, &next) in betas[0].iter().enumerate() {
            (alphas[1][2 * dart + 1], alphas[1][2 * next as usize]) = (2 * next, 2 * dart as u32 + 1);
        }
        let across = |beta: &[u32], flag: usize| {
            present(beta[flag / 2]).map_or(NONE, |other| (2 * other + 1 - flag % 2) as u32)
        };
        alphas.extend(betas[1..].iter().map(|beta| flags.clone().map(|flag| across(beta, flag)).collect()));
        let doubled = |per_dart: &[u32]| per_dart.iter().flat_map(|&value| [value; 2]).collect();
        let vertices =
            points.iter().zip(betas[0]).flat_map(|(&point, &next)| [point, points[next as usize]]).collect();
        let cells = std::iter::once(vertices).chain(cells.iter().map(|cells| doubled(cells))).collect();
        Self {
            alphas,
            cells,
            is_dart: flags.map(|flag| flag % 2 == 0).collect(),
            origins: doubled(faces),
            sets,
            coordinates,
        }
    }

    /// Of the covered faces. The rings of a face with holes share its number, and nothing else.
    pub fn of_plan(plan: &Arrangement, sets: Vec<u32>) -> Self {
        let covered: Vec<usize> = (0..plan.starts.len())
            .filter(|&half| !plan.covers[plan.face[half] as usize].is_empty())
            .collect();
        let mut numbers = vec![NONE; plan.starts.len()];
        (0..).zip(&covered).for_each(|(dart, &half)| numbers[half] = dart);
        let table =
            |entry: &dyn Fn(usize) -> u32| covered.iter().map(|&half| entry(half)).collect::<Vec<u32>>();
        let (next, twin) =
            (table(&|half| numbers[plan.next[half] as usize]), table(&|half| numbers[half ^ 1]));
        let cells = [table(&|half| half as u32 / 2), table(&|half| plan.face[half])];
        let coordinates = plan.vertices().iter().flat_map(|vertex| vertex.as_dvec2().to_array()).collect();
        let flags = Self::of_darts(
            &[&next, &twin],
            &table(&|half| plan.starts[half]),
            &cells,
            &cells[1],
            sets,
            coordinates,
        );
        // Faces that run clockwise give volumes that face outwards.
        Self { is_dart: flags.is_dart.iter().map(|is_dart| !is_dart).collect(), ..flags }
    }

    /// Of closed volumes with distinct points, whose objects' numbers are their sets.
    pub fn of_complex(complex: &Complex, city: &City) -> Self {
        let (points, mut edges) = (&complex.corners.items, FxHashMap::default());
        let (mut cells, mut faces) = ([const { Vec::new() }; 3], Vec::new());
        for dart in complex.map.darts() {
            let (face, from, to) = (complex.face_of(dart), points[dart], points[complex.next(dart)]);
            let count = edges.len() as u32;
            cells[0].push(*edges.entry((from.min(to), from.max(to))).or_insert(count));
            cells[1].push(complex.other_side(face).map_or(face, |other| other.min(face)).0);
            cells[2].push(complex.volume_of(face).0);
            faces.push(face.0);
        }
        let sets = complex.volumes.iter().map(|volume| complex.face(volume.first_face).object.0).collect();
        let betas: Vec<&[u32]> = complex.map.betas[1..].iter().map(Vec::as_slice).collect();
        Self::of_darts(
            &betas,
            points,
            &cells,
            &faces,
            sets,
            city.points().iter().flat_map(glam::DVec3::to_array).collect(),
        )
    }

    pub fn dimension(&self) -> usize {
        self.alphas.len() - 1
    }

    #[inline]
    pub fn alpha(&self, i: usize, flag: u32) -> u32 {
        self.alphas[i][flag as usize]
    }

    #[inline]
    pub fn cell(&self, i: usize, flag: u32) -> u32 {
        self.cells[i][flag as usize]
    }

    pub fn cell_count(&self, i: usize) -> usize {
        self.cells[i].iter().max().map_or(0, |&last| last as usize + 1)
    }

    pub fn point(&self, vertex: u32) -> &[f64] {
        &self.coordinates[vertex as usize * self.dimension()..][..self.dimension()]
    }

    #[inline]
    pub fn set_of(&self, flag: u32) -> u32 {
        self.sets[self.cell(self.dimension(), flag) as usize]
    }

    /// The set on the other side of the flag's facet.
    #[inline]
    pub fn set_across(&self, flag: u32) -> Option<u32> {
        present(self.alpha(self.dimension(), flag)).map(|other| self.set_of(other as u32))
    }

    /// Whether the flag's facet lies between two pieces of one owner, and so is to go.
    #[inline]
    pub fn is_inner(&self, flag: u32) -> bool {
        self.set_across(flag) == Some(self.set_of(flag))
    }

    pub fn outer_darts(&self) -> Vec<u32> {
        (0..self.is_dart.len() as u32)
            .into_par_iter()
            .filter(|&flag| self.is_dart[flag as usize] && !self.is_inner(flag))
            .collect()
    }

    /// βi of a dart once the inner facets are gone.
    pub fn beta(&self, i: usize, dart: u32) -> u32 {
        let top = self.dimension();
        let mut other = self.alpha(i, self.alpha(0, dart));
        while i == top - 1 && self.is_inner(other) {
            other = self.alpha(i, self.alpha(top, other));
        }
        other
    }

    /// The combinatorial map without the inner facets, and the flag of each dart.
    pub fn to_map(&self) -> (CombinatorialMap, Vec<u32>) {
        let darts = self.outer_darts();
        let mut numbers = vec![NONE; self.is_dart.len()];
        (0..).zip(&darts).for_each(|(number, &flag)| numbers[flag as usize] = number);
        let beta = |i: usize| {
            darts
                .par_iter()
                .map(|&dart| present(self.beta(i, dart)).map_or(NONE, |other| numbers[other]))
                .collect()
        };
        (CombinatorialMap::from_betas((1..=self.dimension()).map(beta).collect()), darts)
    }
}
