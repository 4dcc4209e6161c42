//! Giving solids the same vertices, edges and faces wherever they lie against each other.

use super::gauge::Gauge;
use super::ladder::{mend_shell, mend_surface};
use super::lump::Lump;
use super::net::{Net, Scope};
use super::soup::Soup;
use super::step::Step;
use super::steps::cut_faces::cut_unsound;
use rayon::prelude::*;

/// A valid lump with the margins that a result must have, so that it can be worked on.
pub(super) fn made_sound(lump: &Lump, gauge: &Gauge) -> Option<Lump> {
    match lump.shells() {
        _ if gauge.is_sound(lump) => Some(lump.clone()),
        [surface] if !lump.is_solid() => {
            mend_surface(surface, lump.kind, gauge).filter(|mended| mended.kind == lump.kind)
        }
        [shell] => mend_shell(shell, gauge).filter(|lumps| lumps.len() == 1)?.pop(),
        _ => None,
    }
}

/// The lumps at the `wanted` positions, with the imprints of the others; `None` for one that is changed and not sound.
pub(super) fn imprinted(
    lumps: &[(&Lump, f64)],
    is_wanted: impl Fn(usize) -> bool + Sync,
    gauge: &Gauge,
) -> Vec<Option<Lump>> {
    let mut net = Net::new(lumps.iter().map(|(lump, reach)| (lump.outer(), *reach)), Scope::Foreign, gauge);
    net.refine(false);
    let result = |position: usize| {
        let before = lumps[position].0;
        let mut outer = Soup { steps: before.outer().steps, ..net.pool.with_faces(&net.shells[position]) };
        if outer.points == before.outer().points && outer.faces == before.outer().faces {
            return Some(before.clone());
        }
        outer.steps.add(Step::SharedWalls);
        let lump = before.with_outer(outer.clone());
        let lump = if !gauge.is_sound(&lump) && cut_unsound(&mut outer, gauge) {
            before.with_outer(outer)
        } else {
            lump
        };
        gauge.is_sound(&lump).then_some(lump)
    };
    (0..lumps.len()).into_par_iter().filter(|&position| is_wanted(position)).map(result).collect()
}
