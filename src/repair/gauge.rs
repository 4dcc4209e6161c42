//! What a result must pass. It is judged on the grid that it is saved on, and with a margin, so that a
//! program which rounds or triangulates otherwise finds it valid too.

use super::soup::{Lump, Soup};
use crate::city::body::{Body, Polygon, Shell};
use crate::city::{City, GeometryKind, Grid};
use crate::finding::Code;
use crate::geometry::tolerance::TOLERANCE;
use crate::validate::defect::Defect;
use crate::validate::geometry::judge;
use crate::validate::rules::Rules;
use crate::validate::{ValidateOptions, overlap};
use glam::DVec3;

/// The share of each tolerance of validation that is kept in hand.
const MARGIN: f64 = 0.02;

pub(crate) struct Gauge<'a> {
    pub city: &'a City,
    pub grid: Grid,
    /// No vertex moves further, in metres.
    pub tolerance: f64,
    /// Each in the grid's whole numbers, and in the real coordinates that a reader makes of them.
    pub plain: [Rules; 2],
    strict: [Rules; 2],
}

impl<'a> Gauge<'a> {
    pub fn new(city: &'a City, grid: Grid, tolerance: f64) -> Self {
        let usual = ValidateOptions::default();
        let narrow = ValidateOptions {
            snap: usual.snap * (1.0 + MARGIN),
            planarity: usual.planarity * (1.0 - MARGIN),
            fold: usual.fold * (1.0 - MARGIN),
            ..usual
        };
        let grids = [grid, grid.unrounded()];
        let strict = grids.map(|grid| Rules { folds_pairwise: true, ..Rules::new(&narrow, grid) });
        Self { city, grid, tolerance, plain: grids.map(|grid| Rules::new(&usual, grid)), strict }
    }

    /// Points that are no further apart count as one in validation.
    pub fn snap(&self) -> f64 {
        self.strict[0].options.snap + TOLERANCE.noise
    }

    pub fn planarity(&self) -> f64 {
        self.strict[0].options.planarity
    }

    /// The distances within which things are taken to meet, from the least that the grid allows to the tolerance.
    pub fn reaches(&self) -> Vec<f64> {
        // Rounding moves a point by up to half the diagonal of a cell.
        let least = (1.5 * self.snap()).max(self.grid.step() * 0.87);
        let mut reaches = Vec::from_iter(
            [1.0, 2.0, 4.0].map(|times| least * times).into_iter().filter(|&reach| reach < self.tolerance),
        );
        reaches.push(self.tolerance.max(least));
        reaches
    }

    /// Some polygons of a shell, moved onto the grid.
    pub fn soup(&self, body: &Body, shell: &Shell) -> Soup {
        Soup::gathered(&shell.polygons, |corner| {
            let on_grid = self.grid.snap(body.points[corner]);
            (on_grid, on_grid.distance(body.points[corner]))
        })
    }

    pub fn defects(&self, body: &Body) -> Vec<Defect> {
        self.strict.iter().find_map(|rules| judge(body, rules).err()).unwrap_or_default()
    }

    pub fn is_sound(&self, lump: &Lump) -> bool {
        self.defects(&lump.body()).is_empty()
    }

    /// What is wrong with one polygon, if anything.
    pub fn flaw(&self, points: &[DVec3], face: &Polygon) -> Option<Code> {
        let Soup { points, faces, .. } = Soup::gathered([face], |corner| (points[corner], 0.0));
        let shells = vec![Shell { polygons: faces, is_cavity: false }];
        self.defects(&Body { kind: GeometryKind::MultiSurface, points, shells, ..Body::default() })
            .first()
            .map(|defect| defect.code)
    }

    /// The positions of each two solids whose insides meet, with where they do.
    pub fn overlaps<'l>(&self, lumps: impl IntoIterator<Item = &'l Lump>) -> Vec<([usize; 2], Defect)> {
        let bodies: Vec<Body> = lumps.into_iter().map(Lump::body).collect();
        let by_rules = |rules: &Rules| {
            let judged = bodies
                .iter()
                .enumerate()
                .filter_map(|(position, body)| Some((position, judge(body, rules).ok()?.pop()?)));
            let (positions, solids): (Vec<usize>, Vec<_>) = judged.unzip();
            let found = overlap::find(&Vec::from_iter(&solids), 0.0, Code::PartsOverlap);
            Vec::from_iter(
                found.into_iter().map(|(pair, defect)| (pair.map(|solid| positions[solid]), defect)),
            )
        };
        let mut found: Vec<_> = self.plain.iter().filter(|_| bodies.len() > 1).flat_map(by_rules).collect();
        found.sort_by_key(|overlap| overlap.0);
        found.dedup_by_key(|overlap| overlap.0);
        found
    }
}
