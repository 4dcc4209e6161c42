//! Complexes of four and more dimensions, and their 3D slices.

use super::stored::StoredMap;
use super::{Complex, Face};
use crate::base::ids::{Dart, NONE, ObjectId, present};
use crate::city::{City, Names};
use crate::cmap::CombinatorialMap;
use glam::DVec3;
use rustc_hash::FxHashMap;

/// How the cells reach along the extra axes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Shape {
    /// Every cell is a prism, and a slice cuts it.
    Prisms,
    /// Two versions lie at 0 and 1 with linking cells between, and a slice morphs along the links.
    Versions,
}

/// What a dart stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Owner {
    pub object: ObjectId,
    /// In [`HigherComplex::surfaces`], or `NONE`.
    pub surface: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct HigherComplex {
    pub shape: Shape,
    /// The names of the axes after x, y and z.
    pub axes: Vec<String>,
    pub map: CombinatorialMap,
    /// `map.dimension()` numbers for each point, in metres and the axes' own units.
    pub coordinates: Vec<f64>,
    pub dart_points: Vec<u32>,
    pub owners: Vec<Owner>,
    /// Semantic types.
    pub surfaces: Names,
}

impl HigherComplex {
    pub fn point(&self, dart: Dart) -> &[f64] {
        let dimension = self.map.dimension();
        &self.coordinates[self.dart_points[dart] as usize * dimension..][..dimension]
    }

    pub fn position(&self, dart: Dart) -> DVec3 {
        DVec3::from_slice(self.point(dart))
    }

    /// The least and greatest value on an extra axis.
    pub fn range(&self, axis: usize) -> (f64, f64) {
        let values = self.coordinates.iter().copied().skip(3 + axis).step_by(self.map.dimension());
        (values.clone().reduce(f64::min).unwrap_or(0.0), values.reduce(f64::max).unwrap_or(0.0))
    }

    /// The 3D complex at the given value of each extra axis.
    fn slice_map(&self, at: &[f64]) -> HigherComplex {
        if self.shape == Shape::Versions {
            return self.morph(at[0]);
        }
        let cut = |whole: &Self, axis: usize| whole.cut(at[axis], at[axis] >= self.range(axis).1);
        (0..at.len() - 1).rev().fold(cut(self, at.len() - 1), |slice, axis| cut(&slice, axis))
    }

    /// Cuts across the last axis. Each face that reaches across `value` has one dart going up through
    /// it and one coming down; it becomes the edge between the two crossings.
    fn cut(&self, value: f64, at_end: bool) -> HigherComplex {
        let dimension = self.map.dimension();
        // Intervals hold their start and not their end, except at the end of the axis.
        let above = |dart: Dart| {
            self.point(dart)[dimension - 1] > value || (at_end && self.point(dart)[dimension - 1] == value)
        };
        let crosses = |dart: Dart| self.map.beta(1, dart).is_some_and(|next| above(next) != above(dart));
        let rising: Vec<Dart> = self.map.darts().filter(|&dart| !above(dart) && crosses(dart)).collect();
        let mut numbers = vec![NONE; self.map.len()];
        (0..).zip(&rising).for_each(|(number, dart)| numbers[dart] = number);
        let falling = |&rise: &Dart| {
            let onward = std::iter::successors(self.map.beta(1, rise), |&dart| self.map.beta(1, dart));
            onward.take_while(|&dart| dart != rise).find(|&dart| crosses(dart))
        };
        let falling: Vec<Option<Dart>> = rising.iter().map(falling).collect();
        let beta = |i: usize| {
            let across = falling.iter().map(move |fall| fall.and_then(|fall| self.map.beta(i + 1, fall)));
            across.map(|rise| rise.map_or(NONE, |rise| numbers[rise])).collect()
        };
        let mut coordinates = Vec::with_capacity(rising.len() * (dimension - 1));
        for &dart in &rising {
            let (from, to) = (self.point(dart), self.point(self.map.beta(1, dart).unwrap_or(dart)));
            let share = (value - from[dimension - 1]) / (to[dimension - 1] - from[dimension - 1]);
            coordinates.extend((0..dimension - 1).map(|axis| from[axis] + (to[axis] - from[axis]) * share));
        }
        let map = CombinatorialMap::from_betas((1..dimension).map(beta).collect());
        self.part(map, coordinates, &rising)
    }

    /// A complex with one point for each dart, and the owners of `sources`.
    pub(super) fn part(
        &self,
        map: CombinatorialMap,
        coordinates: Vec<f64>,
        sources: &[Dart],
    ) -> HigherComplex {
        HigherComplex {
            shape: self.shape,
            axes: self.axes[..map.dimension() - 3].to_vec(),
            map,
            coordinates,
            dart_points: (0..sources.len() as u32).collect(),
            owners: sources.iter().map(|dart| self.owners[dart]).collect(),
            surfaces: self.surfaces.clone(),
        }
    }

    /// The slice as a city of polygons, with the objects of `whole` that are in it. `None` if the
    /// cells are not of the stated shape.
    pub fn slice(&self, whole: &City, at: &[f64]) -> Option<City> {
        let slice = self.slice_map(at);
        if !slice.map.is_valid() {
            return None;
        }
        let mut city = whole.empty_like();
        let mut numbers = FxHashMap::default();
        let point_of = |dart: Dart| {
            let point = slice.position(dart);
            *numbers.entry(point.to_array().map(f64::to_bits)).or_insert_with(|| city.add_point(point))
        };
        let points = slice.map.darts().map(point_of).collect();
        city.take_frame_of(whole);
        let owner = |dart: Dart| {
            let Owner { object, surface } = slice.owners[dart];
            Face { object, surface, geometry: NONE, polygon: NONE, holed: false }
        };
        let mut complex: Complex = StoredMap { map: slice.map, points }.into_complex(&city, owner);
        let surface = |face: &Face| present(face.surface).map(|name| self.surfaces.list[name].as_str());
        complex.add_polygons(&mut city, |city, object| city.add_object_like(whole, object), surface);
        Some(city)
    }

    /// For each object, the stretch of each extra axis that it takes up.
    pub fn extents(&self) -> FxHashMap<ObjectId, Vec<Vec<(f64, f64)>>> {
        let mut extents: FxHashMap<ObjectId, Vec<Vec<(f64, f64)>>> = FxHashMap::default();
        for dart in self.map.darts() {
            let (from, to) = (self.point(dart), self.point(self.map.beta(1, dart).unwrap_or(dart)));
            let axes =
                extents.entry(self.owners[dart].object).or_insert_with(|| vec![Vec::new(); self.axes.len()]);
            for (axis, intervals) in axes.iter_mut().enumerate() {
                let interval = (from[3 + axis], to[3 + axis]);
                if interval.0 <= interval.1 && !intervals.contains(&interval) {
                    intervals.push(interval);
                }
            }
        }
        for intervals in extents.values_mut().flatten() {
            intervals.sort_by(|a, b| a.0.total_cmp(&b.0));
            intervals
                .dedup_by(|next, last| (next.0 <= last.1).then(|| last.1 = last.1.max(next.1)).is_some());
        }
        extents
    }
}
