//! The result of a check, as values.

use super::contact::{Contact, ENTRIES};
use super::shape::{Invalid, Shape};
use super::{Entry, Stored};
use crate::base::groups::Lists;
use crate::base::ids::ObjectId;
use crate::base::warnings::Warning;
use crate::city::City;
use crate::finding::Site;
use crate::geometry::ring_normal;
use crate::model::Model;
use glam::DVec3;
use rustc_hash::FxHashSet;
use serde::Serialize;
use std::collections::BTreeMap;

/// A polygon of the file.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PolygonRef {
    /// The id of its city object.
    pub object: String,
    /// The geometry's position in the object, from 0.
    pub geometry: usize,
    /// The polygon's position in the geometry, from 0 and through all shells.
    pub polygon: usize,
    #[serde(skip)]
    pub(crate) site: Site,
}

impl PolygonRef {
    pub(super) fn of(city: &City, entry: &Entry) -> Self {
        let (geometry, owner) = (city.geometry(entry.used), entry.used.object);
        let polygon = entry.polygon - city.polygons_of(geometry).start;
        Self {
            object: city.id(owner).to_owned(),
            geometry: geometry.number as usize,
            polygon,
            site: Site::polygon(city, entry.used, entry.polygon),
        }
    }
}

/// A pair of polygons that meet, or an invalid polygon.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The first polygon, or the invalid one.
    pub a: PolygonRef,
    /// The second polygon of a pair.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub b: Option<PolygonRef>,
    /// Whether any two of their cells are equal or disjoint.
    pub consistent: bool,
    /// The highest dimension in a pair's intersection.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub dimension: Option<u8>,
    /// A point of the intersection or of the invalid polygon, in real coordinates.
    pub at: [f64; 3],
    /// Those of `VV`, `VE`, `VF`, `EE`, `EF` and `FF` that are 1, in this order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub matrix: Vec<&'static str>,
    /// Why a polygon is invalid: `warped`, `self-intersecting`, `without area` or `misplaced hole`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<&'static str>,
    /// What the polygons of an overlap have in common, in m².
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<f64>,
    /// The outlines of the offending pieces, in metres.
    #[serde(skip)]
    pub(crate) pieces: Vec<Vec<DVec3>>,
}

/// A vertex close to a polygon that it does not touch.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NearMiss {
    /// A polygon that has the vertex.
    pub a: PolygonRef,
    /// The polygon that it misses.
    pub b: PolygonRef,
    /// What it is near to: `vertex`, `edge` or `face`.
    pub near: &'static str,
    /// In metres.
    pub distance: f64,
    /// The vertex, in real coordinates.
    pub at: [f64; 3],
    #[serde(skip)]
    pub(crate) position: DVec3,
}

/// Numbers of unordered pairs of polygons.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PairCounts {
    /// Pairs that meet.
    pub intersecting: usize,
    /// Those of them with two cells that are neither equal nor disjoint.
    pub inconsistent: usize,
}

impl std::ops::AddAssign for PairCounts {
    fn add_assign(&mut self, other: Self) {
        self.intersecting += other.intersecting;
        self.inconsistent += other.inconsistent;
    }
}

/// What `lccview check --json` prints.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CheckReport {
    /// Polygons checked, valid or not.
    pub polygons: usize,
    /// Those that take part in no pair.
    pub invalid_polygons: usize,
    /// All pairs that meet.
    pub pairs: PairCounts,
    /// City objects with a polygon.
    pub objects: usize,
    /// Those with a polygon in an inconsistent pair.
    pub inconsistent_objects: usize,
    /// The pairs by what they share: `point`, `points`, `line`, `lines` or `surface`.
    pub intersections: BTreeMap<&'static str, PairCounts>,
    /// Pairs meeting in exactly one point: `point-point`, `point-line`, `point-area` and `line-line`.
    pub point_contacts: BTreeMap<&'static str, usize>,
    /// Each inconsistent pair and each invalid polygon, and the consistent pairs if asked for.
    pub findings: Vec<Finding>,
    /// If asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub near_misses: Option<Vec<NearMiss>>,
    /// Those of loading the model.
    pub warnings: Vec<Warning>,
}

impl CheckReport {
    /// Whether there is no invalid polygon, inconsistent pair or near miss.
    pub fn is_clean(&self) -> bool {
        self.invalid_polygons + self.pairs.inconsistent == 0
            && self.near_misses.as_ref().is_none_or(Vec::is_empty)
    }
}

impl Finding {
    /// Of two valid polygons that meet, or of an invalid one that is given twice.
    pub(super) fn of(stored: &Stored, entries: [&Entry; 2]) -> Self {
        match entries.map(|entry| &entry.shape) {
            [Ok(first), Ok(second)] => Self::of_pair(stored, entries, [first, second]),
            [Err(reason), _] | [_, Err(reason)] => Self::of_invalid(stored.city, entries[0], *reason),
        }
    }

    fn of_invalid(city: &City, entry: &Entry, reason: Invalid) -> Self {
        let corner = city.corners_of(entry.polygon).first();
        Self {
            a: PolygonRef::of(city, entry),
            b: None,
            consistent: false,
            dimension: None,
            at: corner.map_or([0.0; 3], |&corner| city.reported(city.point(corner))),
            matrix: Vec::new(),
            reason: Some(reason.reason()),
            area: None,
            pieces: Vec::new(),
        }
    }

    fn of_pair(stored: &Stored, entries: [&Entry; 2], shapes: [&Shape; 2]) -> Self {
        let contact = Contact::between(shapes, true);
        let mut pieces = contact.pieces;
        let area_of =
            |outline: &[DVec3]| ring_normal(outline.iter().map(|&point| stored.metres(point))).length() / 2.0;
        let area = if shapes[0].same_as(shapes[1]) {
            shapes[0].triangles.iter().map(|triangle| area_of(&shapes[0].points(triangle))).sum()
        } else {
            pieces.iter().map(|piece| area_of(&piece.1)).sum()
        };
        let highest = pieces.iter().map(|piece| piece.0).max();
        pieces.retain(|piece| Some(piece.0) == highest);
        let pieces: Vec<Vec<DVec3>> =
            pieces.iter().map(|piece| piece.1.iter().map(|&point| stored.metres(point)).collect()).collect();
        let smallest = pieces.iter().min_by_key(|piece| piece.len());
        let at = smallest.map_or(DVec3::ZERO, |piece| piece.iter().sum::<DVec3>() / piece.len() as f64);
        Self {
            a: PolygonRef::of(stored.city, entries[0]),
            b: Some(PolygonRef::of(stored.city, entries[1])),
            consistent: !contact.inconsistent,
            dimension: Some(contact.dimension),
            at: stored.city.reported(at),
            matrix: (0..6).filter(|bit| contact.matrix & 1 << bit != 0).map(|bit| ENTRIES[bit]).collect(),
            reason: None,
            area: (contact.dimension == 2).then_some(crate::city::tidy(area)),
            pieces,
        }
    }

    /// The reason, or else the matrix.
    pub(crate) fn summary(&self) -> String {
        self.reason.map_or_else(|| self.matrix.join(" "), Into::into)
    }
}

impl NearMiss {
    pub(crate) fn summary(&self) -> String {
        format!("{} mm from the nearest {}", crate::base::text::decimal(self.distance * 1000.0, 2), self.near)
    }
}

const SHAPES: [&str; 5] = ["point", "points", "line", "lines", "surface"];
const POINT_CONTACTS: [&str; 4] = ["point-point", "point-line", "point-area", "line-line"];

/// One task's share of the report.
#[derive(Default)]
pub(super) struct Tally {
    /// The positions of the polygons of the inconsistent pairs.
    offenders: FxHashSet<u32>,
    shapes: [PairCounts; 5],
    point_contacts: [usize; 4],
}

impl Tally {
    /// Counts so many `pairs` with this contact.
    pub fn count(&mut self, contact: &Contact, pairs: usize) {
        let shape = (2 * usize::from(contact.dimension) + usize::from(contact.parts > 1)).min(4);
        self.shapes[shape] +=
            PairCounts { intersecting: pairs, inconsistent: if contact.inconsistent { pairs } else { 0 } };
        if shape == 0 {
            // An edge can touch a face in one point only at a fold of a warped polygon.
            self.point_contacts[[0, 1, 2, 3, 2, 2][contact.matrix.trailing_zeros() as usize]] += pairs;
        }
    }

    pub fn blame(&mut self, pair: [usize; 2]) {
        self.offenders.extend(pair.map(|position| position as u32));
    }
}

/// An offender stands for all its `copies`.
pub(super) fn summarise(
    model: &Model,
    entries: &[Entry],
    copies: &Lists<u32>,
    tallies: &[Tally],
) -> CheckReport {
    let mut report = CheckReport {
        polygons: entries.len(),
        invalid_polygons: entries.iter().filter(|entry| entry.shape.is_err()).count(),
        objects: entries.chunk_by(|a, b| a.used.object == b.used.object).count(),
        warnings: model.warnings().to_vec(),
        ..CheckReport::default()
    };
    for (kind, name) in SHAPES.into_iter().enumerate() {
        let mut counts = PairCounts::default();
        tallies.iter().for_each(|tally| counts += tally.shapes[kind]);
        report.intersections.insert(name, counts);
        report.pairs += counts;
    }
    for (kind, name) in POINT_CONTACTS.into_iter().enumerate() {
        report.point_contacts.insert(name, tallies.iter().map(|tally| tally.point_contacts[kind]).sum());
    }
    let offenders =
        tallies.iter().flat_map(|tally| &tally.offenders).flat_map(|&offender| &copies[offender as usize]);
    let objects: FxHashSet<ObjectId> =
        offenders.map(|&polygon| entries[polygon as usize].used.object).collect();
    report.inconsistent_objects = objects.len();
    report
}
