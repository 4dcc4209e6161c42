//! One solid or surface, which is validated no more than once.

use super::soup::Soup;
use super::step::{Step, Steps};
use crate::city::body::{Body, Shell};
use crate::city::{GeometryKind, Lod};
use crate::validate::Solid;
use std::sync::{Arc, OnceLock};

/// What validation makes of a lump.
pub(super) struct Judged {
    pub is_valid: bool,
    /// It is valid with the margins that a result must have.
    pub is_sound: bool,
    pub solid: Option<Solid>,
}

#[derive(Clone)]
pub(super) struct Lump {
    pub kind: GeometryKind,
    /// The outer one first.
    shells: Arc<Vec<Soup>>,
    judged: Arc<OnceLock<Judged>>,
}

impl Lump {
    pub fn new(kind: GeometryKind, shells: Vec<Soup>) -> Self {
        Self { kind, shells: Arc::new(shells), judged: Arc::default() }
    }

    pub fn solid(shell: Soup) -> Self {
        Self::new(GeometryKind::Solid, vec![shell])
    }

    /// Real surface that can be no part of a solid; `None` if there is none.
    pub fn loose(mut surface: Soup) -> Option<Self> {
        surface.steps.add(Step::KeptSurfaces);
        (!surface.faces.is_empty()).then(|| Self::new(GeometryKind::MultiSurface, vec![surface]))
    }

    pub fn shells(&self) -> &[Soup] {
        &self.shells
    }

    pub fn outer(&self) -> &Soup {
        &self.shells[0]
    }

    pub fn with_outer(&self, outer: Soup) -> Self {
        Self::new(self.kind, [outer].into_iter().chain(self.shells[1..].iter().cloned()).collect())
    }

    /// The void is given as a solid's shell, facing outwards.
    pub fn with_cavity(&self, void: &Soup) -> Self {
        let mut cavity = void.clone();
        cavity.turn();
        Self::new(self.kind, self.shells.iter().cloned().chain([cavity]).collect())
    }

    pub fn judged(&self, judge: impl FnOnce(&Body) -> Judged) -> &Judged {
        self.judged.get_or_init(|| judge(&Self::body_of([self], self.kind, Lod::default())))
    }

    pub fn is_solid(&self) -> bool {
        self.kind == GeometryKind::Solid
    }

    pub fn volume(&self) -> f64 {
        self.shells.iter().map(Soup::volume).sum()
    }

    pub fn steps(&self) -> Steps {
        self.shells.iter().fold(Steps::default(), |all, shell| all.union(shell.steps))
    }

    pub fn add_step(&mut self, step: Step) {
        Arc::make_mut(&mut self.shells)[0].steps.add(step);
    }

    pub fn body_of<'a>(lumps: impl IntoIterator<Item = &'a Self>, kind: GeometryKind, lod: Lod) -> Body {
        let (mut all, mut shells) = (Soup::default(), Vec::new());
        for (position, shell) in lumps.into_iter().flat_map(|lump| lump.shells.iter().enumerate()) {
            shells.push(Shell { polygons: all.adopt(shell), is_cavity: position > 0 });
        }
        Body { kind, lod, points: all.points, shells }
    }
}
