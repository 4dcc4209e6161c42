//! What became of one feature.

use super::feature::{Feature, Obstacle};
use super::gauge::Gauge;
use super::lump::Lump;
use super::step::Steps;
use crate::base::ids::ObjectId;
use crate::city::body::Polygon;
use crate::city::patch::Patch;
use crate::finding::Code;
use glam::DVec3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// It was valid, and is untouched.
    Valid,
    Repaired,
    /// It is invalid, and untouched.
    Left,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub feature: ObjectId,
    /// Its errors before.
    pub before: Vec<Code>,
    pub obstacle: Option<Obstacle>,
    /// It is valid, but sharing all its walls would have spoilt that.
    pub is_unshared: bool,
    pub steps: Steps,
    /// No vertex has moved further, in metres.
    pub furthest_move: f64,
    /// In m².
    pub area_added: f64,
    pub area_removed: f64,
    pub patches: Vec<Patch>,
}

impl Outcome {
    pub(super) fn new(feature: ObjectId, before: Vec<Code>) -> Self {
        let (obstacle, is_unshared, steps, patches) = Default::default();
        Self {
            feature,
            before,
            obstacle,
            is_unshared,
            steps,
            furthest_move: 0.0,
            area_added: 0.0,
            area_removed: 0.0,
            patches,
        }
    }

    pub fn status(&self) -> Status {
        match (self.obstacle, self.patches.is_empty()) {
            (Some(_), _) => Status::Left,
            (None, true) => Status::Valid,
            (None, false) => Status::Repaired,
        }
    }

    /// Why it is not all that was asked for, if it is not.
    pub fn reason(&self) -> Option<&'static str> {
        self.obstacle
            .map(Obstacle::words)
            .or(self.is_unshared.then_some("sharing all its walls would make it invalid"))
    }

    pub(super) fn record(&mut self, feature: &Feature, gauge: &Gauge) {
        (self.steps, self.patches) = (feature.steps(), feature.patches(gauge));
        // The area gained or lost by each polygon of the file, and by all new ones together.
        let mut gains = rustc_hash::FxHashMap::default();
        let mut count = |face: &Polygon, points: &[DVec3], sign: f64| {
            *gains.entry(face.origin).or_insert(0.0) += sign * face.vector_area(points).length()
        };
        for item in feature.changed_items() {
            for body in item.geometries.iter().map(|&used| gauge.city.body(used)) {
                body.polygons().for_each(|face| count(face, &body.points, -1.0));
            }
            for shell in item.lumps.iter().flat_map(Lump::shells) {
                shell.faces.iter().for_each(|face| count(face, &shell.points, 1.0));
                self.furthest_move = shell.drift.iter().copied().fold(self.furthest_move, f64::max);
            }
        }
        self.area_added = gains.values().map(|gain| gain.max(0.0)).sum();
        self.area_removed = gains.values().map(|gain| (-gain).max(0.0)).sum();
    }
}
