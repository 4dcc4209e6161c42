//! One geometry while it is being repaired, from its body and back to bodies.

use super::gauge::Gauge;
use super::ladder::{mend_shell, mend_surface};
use super::lump::Lump;
use super::overlaps::subtracted;
use super::soup::Soup;
use super::step::{Step, Steps};
use crate::base::ids::ObjectId;
use crate::city::body::{Body, Semantic};
use crate::city::choice::Used;
use crate::city::{GeometryKind, Lod};
use crate::geometry::slope::Slope;
use crate::validate::feature::{Unit, takes_up_space};
use crate::validate::geometry::judge;

pub(super) struct Item {
    /// Several where surfaces are to become one solid.
    pub geometries: Vec<Used>,
    pub kind: GeometryKind,
    pub lod: Lod,
    pub lumps: Vec<Lump>,
    /// What was done that no lump records.
    pub steps: Steps,
    /// The other solids of its building must keep clear of it.
    pub takes_up_space: bool,
    /// Its contacts are imprinted when walls are shared.
    pub may_share: bool,
}

impl Item {
    pub fn new(unit: &Unit, feature: &[ObjectId], gauge: &Gauge) -> Self {
        let (city, body, used) = (gauge.city, &*unit.body, unit.geometries[0]);
        let kind = if body.kind.has_solids() { GeometryKind::Solid } else { body.kind };
        let lumps = body
            .solids()
            .map(|shells| Lump::new(kind, shells.iter().map(|shell| gauge.soup(body, shell)).collect()))
            .collect();
        let mut steps = Steps::default();
        steps.add_if(unit.is_promoted, Step::MadeSolid);
        // Surfaces beside a solid are its eaves.
        let has_solid = city
            .geometries_of(used.object)
            .iter()
            .any(|other| other.kind.has_solids() && other.lod.rank() == body.lod.rank());
        let is_enclosure = body.kind.has_solids()
            || (!has_solid && matches!(city.object_type(used.object), "Building" | "BuildingPart"));
        Self {
            geometries: unit.geometries.clone(),
            kind: body.kind,
            lod: body.lod,
            lumps,
            steps,
            takes_up_space: takes_up_space(city, feature, used.object),
            may_share: is_enclosure
                && !body.lod.is_flat()
                && !city.geometry(used).instanced
                && !city.is_interior(used.object),
        }
    }

    pub fn steps(&self) -> Steps {
        self.lumps.iter().fold(self.steps, |all, lump| all.union(lump.steps()))
    }

    /// Makes each lump valid by itself. `None` if one cannot be.
    pub fn mend(&mut self, gauge: &Gauge) -> Option<()> {
        for lump in std::mem::take(&mut self.lumps) {
            if gauge.is_valid(&lump) {
                self.lumps.push(lump);
            } else if lump.outer().faces.iter().all(|face| face.corners().count() < 3) {
                self.steps.add(Step::DroppedFaces);
            } else if lump.is_solid() {
                self.lumps.extend(mend_solid(&lump, gauge)?);
                // Even a repair that only dropped an empty cavity is one.
                self.steps.add_if(self.steps().is_empty(), Step::DroppedFaces);
            } else {
                self.lumps.push(mend_surface(lump.outer(), lump.kind, gauge)?);
            }
        }
        Some(())
    }

    /// The bodies that it is saved as, the first in its own place. Solids that are no valid composite each
    /// become a geometry, since a building may have no MultiSolid.
    pub fn bodies(&self, gauge: &Gauge) -> Vec<Body> {
        let (solids, surfaces): (Vec<&Lump>, Vec<&Lump>) =
            self.lumps.iter().partition(|lump| lump.is_solid());
        let is_collection = self.kind.has_solids() && self.kind != GeometryKind::Solid && !solids.is_empty();
        let whole = is_collection.then(|| Lump::body_of(solids.iter().copied(), self.kind, self.lod));
        let alone = |lump: &&Lump| Lump::body_of([*lump], lump.kind, self.lod);
        let mut bodies = match whole.filter(|whole| judge(whole, &gauge.plain).is_ok()) {
            Some(whole) => vec![whole],
            None => solids.iter().map(alone).collect(),
        };
        bodies.extend(surfaces.iter().map(alone));
        if bodies.iter().flat_map(Body::polygons).any(|face| gauge.city.semantic_type(face).is_some()) {
            bodies.iter_mut().for_each(name_new_faces);
        }
        bodies
    }
}

pub(super) fn name_new_faces(body: &mut Body) {
    let faces = body.shells.iter_mut().flat_map(|shell| &mut shell.polygons);
    for face in faces.filter(|face| face.origin.is_none() && face.semantic == Semantic::Inherited) {
        face.semantic = Semantic::Named(Slope::of(face.vector_area(&body.points)).semantic_type());
    }
}

/// Each shell is mended as a solid of its own, and the cavities are then taken out one by one.
fn mend_solid(solid: &Lump, gauge: &Gauge) -> Option<Vec<Lump>> {
    let mut lumps = mend_shell(solid.outer(), gauge)?;
    for cavity in solid.shells()[1..].iter().filter(|shell| !shell.faces.is_empty()) {
        let mut filled: Soup = cavity.clone();
        filled.turn();
        for void in mend_shell(&filled, gauge)? {
            lumps = with_cavity(lumps, void, gauge)?;
        }
    }
    Some(lumps)
}

fn with_cavity(mut lumps: Vec<Lump>, void: Lump, gauge: &Gauge) -> Option<Vec<Lump>> {
    let hollow = lumps.first()?.with_cavity(void.outer());
    let pair = [lumps[0].clone(), void];
    if !pair[1].is_solid() {
        lumps.push(pair[1].clone());
    } else if gauge.is_sound(&hollow) {
        lumps[0] = hollow;
    } else if gauge.overlaps(&pair).is_empty() {
        // Outside the outer shell it is a solid that was filed in the wrong place; in a cavity, it is that again.
        let is_buried = !gauge.overlaps([&Lump::solid(pair[0].outer().clone()), &pair[1]]).is_empty();
        lumps[0].add_step(if is_buried { Step::DroppedFaces } else { Step::SeparatedSolids });
        lumps.extend((!is_buried).then(|| pair[1].clone()));
    } else {
        let is_smaller = pair[1].volume() < pair[0].volume();
        let mut left = gauge
            .reaches()
            .into_iter()
            .filter(|_| is_smaller)
            .find_map(|reach| subtracted(&pair, reach, gauge))?
            .swap_remove(0);
        left.first_mut()?.add_step(Step::RemovedOverlap);
        lumps.splice(..1, left);
    }
    Some(lumps)
}
