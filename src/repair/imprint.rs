//! Giving solids the same vertices, edges and faces wherever they lie against each other.

use super::gauge::Gauge;
use super::ladder::{mend_shell, mend_surface};
use super::net::{Net, Scope};
use super::soup::{Lump, Soup};
use super::step::Step;
use super::steps::cut_faces::cut_unsound;
use crate::city::body::Polygon;
use rayon::prelude::*;

/// A valid lump with the margins that a result must have, so that it can be worked on.
pub(super) fn made_sound(lump: &Lump, gauge: &Gauge) -> Option<Lump> {
    match &lump.shells[..] {
        _ if gauge.is_sound(lump) => Some(lump.clone()),
        [surface] if !lump.is_solid() => {
            mend_surface(surface, lump.kind, gauge).filter(|mended| mended.kind == lump.kind)
        }
        [shell] => mend_shell(shell, gauge).filter(|lumps| lumps.len() == 1)?.pop(),
        _ => None,
    }
}

/// Each sound lump with the imprints of the others; `None` for one that is no longer sound.
pub(super) fn imprinted(lumps: &[(&Lump, f64)], gauge: &Gauge) -> Vec<Option<Lump>> {
    let mut net =
        Net::new(lumps.iter().map(|(lump, reach)| (&lump.shells[0], *reach)), Scope::Foreign, gauge);
    net.refine(false);
    let result = |(&(before, _), faces): (&(&Lump, f64), &Vec<Polygon>)| {
        let (old, mut lump) = (&before.shells[0], before.clone());
        let new = Soup { steps: old.steps, ..net.pool.with_faces(faces) };
        if new.points == old.points && new.faces == old.faces {
            return Some(lump);
        }
        lump.shells[0] = new;
        lump.shells[0].steps.add(Step::SharedWalls);
        let is_sound =
            gauge.is_sound(&lump) || (cut_unsound(&mut lump.shells[0], gauge) && gauge.is_sound(&lump));
        is_sound.then_some(lump)
    };
    lumps.par_iter().zip(&net.shells).map(result).collect()
}
