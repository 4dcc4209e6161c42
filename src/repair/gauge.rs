//! What a result must pass. It is judged on the grid that it is saved on, and with a margin, so that a
//! program which rounds or triangulates otherwise finds it valid too.

use super::lump::{Judged, Lump};
use super::soup::Soup;
use crate::city::body::{Body, Polygon, Shell};
use crate::city::{City, GeometryKind, Grid};
use crate::finding::Code;
use crate::geometry::bvh::meeting_pairs;
use crate::geometry::tolerance::TOLERANCE;
use crate::validate::geometry::judge;
use crate::validate::rules::Rules;
use crate::validate::{Solid, ValidateOptions, overlap};
use glam::DVec3;

/// The share of each tolerance of validation that is kept in hand.
const MARGIN: f64 = 0.02;

pub(super) struct Gauge<'a> {
    pub city: &'a City,
    pub grid: Grid,
    /// No vertex moves further, in metres.
    pub tolerance: f64,
    pub plain: Rules,
    strict: Rules,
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
        let strict = Rules { is_strict: true, ..Rules::new(&narrow, grid) };
        Self { city, grid, tolerance, plain: Rules::new(&usual, grid), strict }
    }

    /// Points that are no further apart count as one in validation.
    pub fn snap(&self) -> f64 {
        self.strict.options.snap + TOLERANCE.noise
    }

    pub fn planarity(&self) -> f64 {
        self.strict.options.planarity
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

    fn judged<'l>(&self, lump: &'l Lump) -> &'l Judged {
        lump.judged(|body| {
            let strictly = judge(body, &self.strict);
            let is_sound = strictly.is_ok();
            let solids = strictly.or_else(|_| judge(body, &self.plain));
            Judged {
                is_sound,
                is_valid: solids.is_ok(),
                solid: solids.ok().and_then(|mut solids| solids.pop()),
            }
        })
    }

    pub fn is_valid(&self, lump: &Lump) -> bool {
        self.judged(lump).is_valid
    }

    pub fn is_sound(&self, lump: &Lump) -> bool {
        self.judged(lump).is_sound
    }

    /// What is wrong with one polygon, if anything.
    pub fn flaw(&self, points: &[DVec3], face: &Polygon) -> Option<Code> {
        let Soup { points, faces, .. } = Soup::gathered([face], |corner| (points[corner], 0.0));
        let shells = vec![Shell { polygons: faces, is_cavity: false }];
        let body = Body { kind: GeometryKind::MultiSurface, points, shells, ..Body::default() };
        Some(judge(&body, &self.strict).err()?[0].code)
    }

    /// The positions of each two solids whose insides meet, of those that touch in common vertices only.
    pub fn overlaps<'l>(&self, lumps: impl IntoIterator<Item = &'l Lump>) -> Vec<[usize; 2]> {
        self.pairs_where(lumps.into_iter().collect(), |_, solids| overlap(solids))
    }

    /// The same for any solids, of the pairs that are `asked` about. Two that just touch in the grid's whole
    /// numbers may overlap in the real coordinates that a reader makes of them, so both are tried.
    pub fn overlaps_however_read(
        &self,
        lumps: Vec<&Lump>,
        is_asked: impl Fn([usize; 2]) -> bool,
    ) -> Vec<[usize; 2]> {
        let in_reals =
            |solids: [&Solid; 2]| overlap(solids.map(|solid| solid.on(self.grid.unrounded())).each_ref());
        self.pairs_where(lumps, |pair, solids| {
            is_asked(pair) && (overlap(solids) || (self.grid.transform.is_some() && in_reals(solids)))
        })
    }

    fn pairs_where(
        &self,
        lumps: Vec<&Lump>,
        test: impl Fn([usize; 2], [&Solid; 2]) -> bool,
    ) -> Vec<[usize; 2]> {
        let solid = |position: usize| Some((position, self.judged(lumps[position]).solid.as_ref()?));
        let (positions, solids): (Vec<usize>, Vec<&Solid>) =
            (0..lumps.len()).filter(|_| lumps.len() > 1).filter_map(solid).unzip();
        let mut found = Vec::new();
        meeting_pairs(&Vec::from_iter(solids.iter().map(|solid| solid.bounds)), |first, second| {
            let pair = [positions[first], positions[second]];
            found.extend(test(pair, [solids[first], solids[second]]).then_some(pair));
        });
        found
    }
}

fn overlap(solids: [&Solid; 2]) -> bool {
    !overlap::find(&solids, 0.0, Code::PartsOverlap).is_empty()
}
