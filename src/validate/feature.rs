//! Judging a feature: each geometry of its objects, and then the parts of a building against each other.

use super::defect::{Defect, Part};
use super::geometry::judge;
use super::rules::Rules;
use super::solid::{Solid, overlap};
use crate::base::ids::ObjectId;
use crate::city::body::{Body, Shell};
use crate::city::choice::Used;
use crate::city::patch::Address;
use crate::city::{City, GeometryKind, Lod};
use crate::finding::{Code, Finding, Kind, Site};
use std::borrow::Cow;

#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    /// The object without parents.
    pub feature: ObjectId,
    pub findings: Vec<Finding>,
    /// The type of each geometry that was judged, and whether it is valid.
    pub primitives: Vec<(&'static str, bool)>,
}

/// What is judged as one body: a geometry, or the surfaces that are to be one shell.
pub(crate) struct Unit<'a> {
    pub geometries: Vec<Used>,
    pub body: Cow<'a, Body>,
    /// Its surfaces are judged as a solid, which they do not declare.
    pub is_promoted: bool,
}

impl<'a> Unit<'a> {
    /// The units of an object's geometries that have polygons and are `wanted`.
    pub fn all_of(
        city: &'a City,
        object: ObjectId,
        as_solids: bool,
        wanted: impl Fn(Lod) -> bool,
    ) -> Vec<Self> {
        let is_building = as_solids && matches!(city.object_type(object), "Building" | "BuildingPart");
        // Surfaces beside a solid of their LoD are its eaves, or the same building again.
        let has_solid = |lod: Lod| {
            city.geometries_of(object)
                .iter()
                .any(|other| other.kind.has_solids() && other.lod.rank() == lod.rank())
        };
        let mut units: Vec<Self> = Vec::new();
        for used in city
            .all_of(object)
            .filter(|&used| city.geometry(used).kind.has_polygons() && wanted(city.geometry(used).lod))
        {
            let (lod, mut body) = (city.geometry(used).lod, city.body(used));
            let is_promoted = is_building && !lod.is_flat() && !has_solid(lod);
            if is_promoted {
                let polygons = body.polygons().cloned().collect();
                (body.to_mut().kind, body.to_mut().shells) =
                    (GeometryKind::Solid, vec![Shell { polygons, is_cavity: false }]);
            }
            match units
                .iter_mut()
                .find(|unit| is_promoted && unit.is_promoted && unit.body.lod.rank() == lod.rank())
            {
                Some(unit) => {
                    unit.geometries.push(used);
                    unit.body.to_mut().absorb(0, &body);
                }
                None => units.push(Self { geometries: vec![used], body, is_promoted }),
            }
        }
        units
    }

    fn site(&self, city: &City, part: Part) -> Site {
        let Some(mut position) = part.polygon.map(|position| position as usize) else {
            return Site { shell: Some(part.shell).filter(|_| !self.is_promoted), ..self.whole(city) };
        };
        for &used in &self.geometries {
            let polygons = city.polygons_of(city.geometry(used));
            if position < polygons.len() {
                return Site::polygon(city, used, polygons.start + position);
            }
            position -= polygons.len();
        }
        self.whole(city)
    }

    fn whole(&self, city: &City) -> Site {
        Site::geometry(city.address_of(self.geometries[0]))
    }

    fn finding(&self, city: &City, defect: Defect) -> Finding {
        let mut sites: Vec<Site> = defect.parts.iter().map(|&part| self.site(city, part)).collect();
        sites.extend(sites.is_empty().then(|| self.whole(city)));
        let mut finding = defect.into_finding(sites);
        finding.at = finding.at.or(self.body.points.first().copied());
        finding
    }
}

/// Whether an object's solids must keep clear of the others in its building.
pub(crate) fn takes_up_space(city: &City, feature: &[ObjectId], object: ObjectId) -> bool {
    city.object_type(feature[0]) == "Building" && !city.is_interior(object)
}

/// 601, for solids that each come with the number of their geometry and its LoD. Those of one geometry are not compared.
pub(crate) fn overlaps(solids: &[(usize, Lod, &Solid)], rules: &Rules) -> Vec<([usize; 2], Defect)> {
    let mut by_lod = solids.to_vec();
    by_lod.sort_by_key(|entry| entry.1.rank());
    let mut found = Vec::new();
    for level in by_lod
        .chunk_by(|a, b| a.1.rank() == b.1.rank())
        .filter(|level| level.iter().any(|entry| entry.0 != level[0].0))
    {
        let pairs = overlap::find(
            &Vec::from_iter(level.iter().map(|entry| entry.2)),
            rules.options.overlap,
            Code::PartsOverlap,
        );
        let by_geometry = pairs.into_iter().map(|(pair, defect)| (pair.map(|solid| level[solid].0), defect));
        found.extend(by_geometry.filter(|(pair, _)| pair[0] != pair[1]));
    }
    found
}

impl Verdict {
    /// `feature` is an object without parents, followed by its descendants.
    pub fn of(city: &City, feature: &[ObjectId], rules: &Rules, wanted: impl Fn(Lod) -> bool) -> Self {
        let mut verdict = Self { feature: feature[0], findings: Vec::new(), primitives: Vec::new() };
        let mut valid: Vec<(Unit, Vec<Solid>)> = Vec::new();
        for &object in feature {
            verdict.findings.extend(unreadable(city, object));
            for unit in Unit::all_of(city, object, rules.options.solids, &wanted) {
                let unclosed = unclosed_rings(city, &unit);
                let judged = if unclosed.is_empty() { judge(&unit.body, rules) } else { Err(Vec::new()) };
                let is_instance = city.geometry(unit.geometries[0]).instanced;
                verdict.primitives.push((
                    if is_instance { "GeometryTemplate" } else { unit.body.kind.name() },
                    judged.is_ok(),
                ));
                verdict.findings.extend(unclosed);
                match judged {
                    Ok(solids) if takes_up_space(city, feature, object) => valid.push((unit, solids)),
                    Ok(_) => {}
                    Err(defects) => {
                        verdict.findings.extend(defects.into_iter().map(|defect| unit.finding(city, defect)))
                    }
                }
            }
        }
        if verdict.findings.is_empty() && valid.len() > 1 {
            let solids = valid.iter().enumerate().flat_map(|(number, (unit, own))| {
                own.iter().map(move |solid| (number, unit.body.lod, solid))
            });
            for (pair, defect) in overlaps(&solids.collect::<Vec<_>>(), rules) {
                let sites = pair
                    .iter()
                    .zip(&defect.parts)
                    .map(|(&unit, &part)| valid[unit].0.site(city, part))
                    .collect();
                verdict.findings.push(defect.into_finding(sites));
            }
        }
        verdict
    }

    /// Sorted, each once.
    pub fn codes(&self) -> Vec<Code> {
        let codes: std::collections::BTreeSet<Code> =
            self.findings.iter().filter_map(|finding| finding.kind.code()).collect();
        codes.into_iter().collect()
    }
}

/// 103, which only the reader can see.
fn unclosed_rings(city: &City, unit: &Unit) -> Vec<Finding> {
    let polygons = unit
        .geometries
        .iter()
        .flat_map(|&used| city.polygons_of(city.geometry(used)).map(move |polygon| (used, polygon)));
    let is_ring = |polygon: usize| city.rings_of(polygon).all(|ring| ring.len() >= 3);
    let finding = |(used, polygon): (Used, usize)| Finding {
        at: city.rings_of(polygon).flatten().next().map(|&corner| city.point(corner)),
        ..Finding::new(
            Kind::Invalid(Code::RingNotClosed),
            vec![Site::polygon(city, used, polygon)],
            "A ring does not end on its first point.",
        )
    };
    polygons.filter(|&(_, polygon)| city.is_unclosed(polygon) && is_ring(polygon)).map(finding).collect()
}

/// A geometry that the reader had to skip cannot pass for valid.
fn unreadable(city: &City, object: ObjectId) -> impl Iterator<Item = Finding> {
    let addresses = (0..city.object(object).slots).map(move |slot| Address { object, slot });
    let is_unread = |address: &Address| city.as_read().at(*address).is_none();
    let finding = |address| {
        Finding::new(
            Kind::Invalid(Code::Other),
            vec![Site::geometry(address)],
            "The geometry could not be read; a warning says why.",
        )
    };
    addresses.filter(is_unread).map(finding)
}
