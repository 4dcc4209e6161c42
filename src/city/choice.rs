//! Which objects and geometries are used: by id, by place and by level of detail.

use super::{City, Geometry, Lod};
use crate::base::ids::ObjectId;
use crate::geometry::bounds::Bounds;
use glam::DVec3;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum LodChoice {
    #[default]
    Best,
    All,
    Only(Lod),
}

impl LodChoice {
    pub fn parse(text: &str) -> Self {
        match text.to_ascii_lowercase().as_str() {
            "best" => Self::Best,
            "all" => Self::All,
            "none" => Self::Only(Lod::Missing),
            _ => Self::Only(Lod::parse(text)),
        }
    }

    /// Fails, listing the LoDs that there are, if a named one is not among them.
    pub fn check(self, lods: &BTreeSet<Lod>) -> Result<(), String> {
        match self {
            Self::Only(wanted) if !lods.iter().any(|&lod| wanted.covers(lod)) => {
                let known: Vec<String> = lods.iter().map(Lod::to_string).collect();
                let known = if known.is_empty() {
                    "no geometry".to_owned()
                } else {
                    format!("LoD {}", known.join(", "))
                };
                Err(format!("no geometry has LoD {wanted}; the model has {known}"))
            }
            _ => Ok(()),
        }
    }
}

/// A geometry in use, with its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Used {
    pub object: ObjectId,
    pub geometry: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Choice {
    /// For each object, whether it passed the filters.
    pub objects: Vec<bool>,
    /// In the order of their objects.
    pub geometries: Vec<Used>,
    /// Geometries of different LoDs never meet.
    pub lods_apart: bool,
}

impl Choice {
    /// Geometries meet only within one layer.
    pub fn layer(&self, geometry: &Geometry) -> Lod {
        if self.lods_apart { geometry.lod.rank() } else { Lod::Missing }
    }
}

impl City {
    pub fn geometry(&self, used: Used) -> &Geometry {
        &self.geometries[used.geometry as usize]
    }

    pub fn all_of(&self, object: ObjectId) -> impl Iterator<Item = Used> + Clone + use<> {
        let all = self.object(object).geometries;
        (all.start..all.end).map(move |geometry| Used { object, geometry })
    }

    /// The object's geometries that hold anything.
    fn filled(&self, object: ObjectId) -> impl Iterator<Item = Used> + Clone {
        self.all_of(object).filter(|&used| !self.polygons_of(self.geometry(used)).is_empty())
    }

    pub fn lods(&self) -> BTreeSet<Lod> {
        self.object_ids().flat_map(|object| self.filled(object)).map(|used| self.geometry(used).lod).collect()
    }

    /// The objects whose id holds `filter` and whose geometry's box meets `area`, and of those the
    /// ones at the `positions` when sorted by id.
    pub fn filter(
        &self,
        filter: Option<&str>,
        area: Option<[f64; 4]>,
        positions: Option<Range<usize>>,
    ) -> Vec<bool> {
        let mut kept = vec![true; self.objects.len()];
        if let Some([x0, y0, x1, y1]) = area {
            let area = Bounds::of([DVec3::new(x0, y0, 0.0), DVec3::new(x1, y1, 0.0)]).at_any_height();
            kept.par_iter_mut().enumerate().for_each(|(object, kept)| {
                let mut geometries = self.filled(ObjectId(object as u32));
                *kept = geometries
                    .any(|used| self.bounds_of(self.geometry(used), self.file_points()).meets(&area));
            });
            self.mark_ancestors(&mut kept);
        }
        if let Some(text) = filter {
            kept.iter_mut().zip(&self.objects).for_each(|(kept, object)| *kept &= object.id.contains(text));
        }
        if let Some(positions) = positions {
            let mut sorted: Vec<usize> = (0..kept.len()).filter(|&object| kept[object]).collect();
            sorted.sort_by_key(|&object| &self.objects[object].id);
            sorted
                .iter()
                .enumerate()
                .for_each(|(position, &object)| kept[object] = positions.contains(&position));
        }
        self.object_ids().for_each(|object| kept[object] &= self.is_present(object));
        kept
    }

    /// Fails if a LoD is named that no geometry has.
    pub fn choose(&self, objects: Vec<bool>, lod: LodChoice) -> Result<Choice, String> {
        if matches!(lod, LodChoice::Only(_)) {
            lod.check(&self.lods())?;
        }
        let mut detailed_child = vec![false; self.objects.len()];
        for &(parent, child) in self.family.iter().filter(|_| lod == LodChoice::Best) {
            detailed_child[parent] |= self.filled(child).next().is_some();
        }
        let mut geometries = Vec::new();
        for object in self.object_ids().filter(|object| objects[object]) {
            let lod_of = |used: Used| self.geometry(used).lod.rank();
            let candidates = self.filled(object).filter(|&used| match lod {
                LodChoice::Only(wanted) => wanted.covers(lod_of(used)),
                _ => !(detailed_child[object] && matches!(lod_of(used), Lod::Level(0, _))),
            });
            // Lines and points of a higher LoD add to the faces; they do not replace them.
            let highest = candidates
                .clone()
                .map(|used| (self.geometry(used).kind.has_polygons(), lod_of(used)))
                .max()
                .map(|best| best.1);
            geometries
                .extend(candidates.filter(|&used| lod == LodChoice::All || Some(lod_of(used)) >= highest));
        }
        Ok(Choice { objects, geometries, lods_apart: lod == LodChoice::All })
    }
}
