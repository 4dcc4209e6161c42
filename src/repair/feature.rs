//! Repairing one feature: each of its geometries, and then their solids against each other.

use super::gauge::Gauge;
use super::item::Item;
use super::lump::Lump;
use super::overlaps;
use super::step::{Step, Steps};
use crate::base::ids::ObjectId;
use crate::city::patch::Patch;
use crate::city::{GeometryKind, Lod};
use crate::validate::feature::Unit;
use crate::validate::geometry::judge;
use std::collections::BTreeSet;

/// Why a feature stays as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Obstacle {
    Unreadable,
    NoSurface,
    NoSolid,
    Overlap,
    StillInvalid,
}

impl Obstacle {
    pub fn words(self) -> &'static str {
        match self {
            Self::Unreadable => "a geometry of it could not be read",
            Self::NoSurface => "no valid surface keeps its shape",
            Self::NoSolid => "no valid solid keeps its shape",
            Self::Overlap => "its solids could not be parted",
            Self::StillInvalid => "the result was not valid on the file's grid",
        }
    }
}

/// A feature whose items are all valid, or else one that takes no part.
#[derive(Default)]
pub(super) struct Feature {
    pub items: Vec<Item>,
}

impl Feature {
    pub fn new(
        objects: &[ObjectId],
        as_solids: bool,
        is_wanted: impl Fn(Lod) -> bool,
        gauge: &Gauge,
    ) -> Self {
        let units =
            objects.iter().flat_map(|&object| Unit::all_of(gauge.city, object, as_solids, &is_wanted));
        Self { items: units.map(|unit| Item::new(&unit, objects, gauge)).collect() }
    }

    pub fn mend(&mut self, gauge: &Gauge) -> Result<(), Obstacle> {
        for item in &mut self.items {
            let is_valid =
                |item: &Item| judge(&Lump::body_of(&item.lumps, item.kind, item.lod), &gauge.plain).is_ok();
            let is_composite_at_fault = item.kind == GeometryKind::CompositeSolid && !is_valid(item);
            // Only GML can leave a ring open, and closing it needs no more than writing the polygon anew.
            let mut polygons =
                item.geometries.iter().flat_map(|&used| gauge.city.polygons_of(gauge.city.geometry(used)));
            item.steps.add_if(polygons.any(|polygon| gauge.city.is_unclosed(polygon)), Step::CleanedRings);
            item.steps.add_if(item.lumps.is_empty(), Step::DroppedFaces);
            item.mend(gauge).ok_or(if item.kind.has_solids() {
                Obstacle::NoSolid
            } else {
                Obstacle::NoSurface
            })?;
            item.steps.add_if(is_composite_at_fault && !is_valid(item), Step::SeparatedSolids);
        }
        let lods: BTreeSet<Lod> = self.items.iter().map(|item| item.lod.rank()).collect();
        lods.into_iter().try_for_each(|lod| self.part_solids(lod, gauge).ok_or(Obstacle::Overlap))
    }

    fn part_solids(&mut self, lod: Lod, gauge: &Gauge) -> Option<()> {
        let of_lod = self.items.iter().enumerate().filter(|(_, item)| item.lod.rank() == lod);
        let solids = of_lod.flat_map(|(position, item)| {
            item.lumps.iter().filter(|lump| lump.is_solid()).map(move |lump| (position, lump))
        });
        let (owners, lumps): (Vec<usize>, Vec<&Lump>) = solids.unzip();
        let must_part = |pair: [usize; 2]| match pair.map(|lump| owners[lump]) {
            [own, other] if own == other => self.items[own].kind != GeometryKind::MultiSolid,
            both => both.iter().all(|&item| self.items[item].takes_up_space),
        };
        let results = overlaps::resolve(&lumps, must_part, gauge)?;
        owners.iter().for_each(|&owner| self.items[owner].lumps.retain(|lump| !lump.is_solid()));
        for (owner, lumps) in owners.into_iter().zip(results) {
            self.items[owner].steps.add_if(lumps.is_empty(), Step::RemovedOverlap);
            self.items[owner].lumps.extend(lumps);
        }
        Some(())
    }

    pub fn steps(&self) -> Steps {
        self.items.iter().fold(Steps::default(), |all, item| all.union(item.steps()))
    }

    pub fn changed_items(&self) -> impl Iterator<Item = &Item> {
        self.items.iter().filter(|item| !item.steps().is_empty())
    }

    /// A geometry keeps its place; what it has given rise to follows at the end of its object's list.
    pub fn patches(&self, gauge: &Gauge) -> Vec<Patch> {
        let (city, mut patches) = (gauge.city, Vec::new());
        let changed: Vec<&Item> = self.changed_items().collect();
        for of_object in changed.chunk_by(|a, b| a.geometries[0].object == b.geometries[0].object) {
            let mut free = city.free_addresses(of_object[0].geometries[0].object);
            for item in of_object {
                let mut bodies = item.bodies(gauge).into_iter();
                patches.extend(
                    item.geometries
                        .iter()
                        .map(|&used| Patch::set(city.address_of(used), bodies.next().unwrap_or_default())),
                );
                patches.extend(bodies.zip(&mut free).map(|(body, address)| Patch::set(address, body)));
            }
        }
        patches
    }
}
