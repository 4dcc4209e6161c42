//! A shape between two linked versions.
//!
//! Of each 4-cell the end with more darts is shown, with every vertex on its way to the other end:
//! along its link if it has one, and otherwise to the nearest place in its linking cell.

use super::higher::HigherComplex;
use crate::base::groups::Lists;
use crate::base::ids::{Dart, NONE};
use crate::cmap::CombinatorialMap;
use crate::geometry::distance::{nearest_of, nearest_on_triangle};
use crate::geometry::triangulate::Triangulator;
use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

impl HigherComplex {
    fn is_new(&self, dart: Dart) -> bool {
        self.point(dart)[3] > 0.5
    }

    pub(super) fn morph(&self, version: f64) -> HigherComplex {
        let volume_of = self.map.cells(3).into_labels();
        let cell_of = self.map.cells(4).into_labels();
        let count = |labels: &[u32]| labels.iter().max().map_or(0, |&last| last as usize + 1);
        let volumes = Lists::by_key(count(&volume_of), self.map.darts().map(|d| (volume_of[d] as usize, d)));
        let is_end = |darts: &&[Dart]| darts.iter().all(|&dart| self.is_new(dart) == self.is_new(darts[0]));
        let mut sizes = vec![[0; 2]; count(&cell_of)];
        for darts in volumes.iter().filter(is_end) {
            sizes[cell_of[darts[0].index()] as usize][usize::from(self.is_new(darts[0]))] += darts.len();
        }
        let is_shown = |darts: &&[Dart]| {
            let [old, new] = sizes[cell_of[darts[0].index()] as usize];
            let between = version > 0.0 && version < 1.0 && old > 0 && new > 0 && old != new;
            self.is_new(darts[0]) == if between { new > old } else { version >= 0.5 }
        };
        let shown: Vec<Dart> = volumes.iter().filter(is_end).filter(is_shown).flatten().copied().collect();
        let mut numbers = vec![NONE; self.map.len()];
        (0..).zip(&shown).for_each(|(number, dart)| numbers[dart] = number);

        let mut targets = self.link_targets();
        let mut far_sides: FxHashMap<u32, Vec<[DVec3; 3]>> = FxHashMap::default();
        let (mut coordinates, mut betas) =
            (Vec::new(), vec![Vec::new(), Vec::new(), vec![NONE; shown.len()]]);
        for &dart in &shown {
            // The new end is inside out, so its darts are read backwards.
            let new = self.is_new(dart);
            let start = if new { self.map.beta(1, dart).unwrap_or(dart) } else { dart };
            let (from, share) = (self.position(start), if new { 1.0 - version } else { version });
            let to = self.map.beta(3, start).filter(|_| share > 0.0).map_or(from, |inside| {
                *targets.entry(self.dart_points[start]).or_insert_with(|| {
                    let link = volume_of[inside];
                    let far = far_sides
                        .entry(link)
                        .or_insert_with(|| self.triangles_at(&volumes[link as usize], !new));
                    nearest_of(far.iter().map(|&triangle| nearest_on_triangle(triangle, from)), from)
                        .unwrap_or(from)
                })
            });
            coordinates.extend((from + (to - from) * share).to_array());
            for (table, i) in betas.iter_mut().zip([usize::from(!new), 2]) {
                table.push(self.map.beta(i, dart).map_or(NONE, |other| numbers[other]));
            }
        }
        self.part(CombinatorialMap::from_betas(betas), coordinates, &shown)
    }

    /// For each point with links, the nearest place that one of them leads to.
    fn link_targets(&self) -> FxHashMap<u32, DVec3> {
        let mut targets: FxHashMap<u32, DVec3> = FxHashMap::default();
        for dart in self.map.darts() {
            let Some(next) = self.map.beta(1, dart).filter(|&next| self.is_new(next) != self.is_new(dart))
            else {
                continue;
            };
            let (from, to) = (self.position(dart), self.position(next));
            let target = targets.entry(self.dart_points[dart]).or_insert(to);
            *target = nearest_of([*target, to], from).unwrap_or(to);
        }
        targets
    }

    /// The triangles of those faces among `darts` that lie wholly at one end.
    fn triangles_at(&self, darts: &[Dart], new: bool) -> Vec<[DVec3; 3]> {
        let (mut triangles, mut seen, mut triangulator) =
            (Vec::new(), FxHashSet::default(), Triangulator::default());
        for &first in darts {
            let onward = std::iter::successors(Some(first), |&dart| self.map.beta(1, dart));
            let face: Vec<Dart> = onward.take_while(|&dart| seen.insert(dart)).collect();
            if face.iter().all(|&dart| self.is_new(dart) == new) {
                triangulator.rings.truncate(0);
                triangulator.rings.push(face.iter().map(|&dart| self.position(dart)));
                triangulator.run();
                triangles.extend(triangulator.corners());
            }
        }
        triangles
    }
}
