//! Mending one shell or surface: the rungs are tried gentlest first, until one gives the same building, valid.

use super::gauge::Gauge;
use super::likeness::{self, Likeness};
use super::lump::Lump;
use super::net::{Net, Scope};
use super::sheet::Sheet;
use super::soup::Soup;
use super::step::Step;
use super::steps::merge::{are_kin, merge};
use super::steps::{
    arrange, clean_rings, cut_faces, doubles, fill_holes, flatten, inset, orient, pinches, plan,
};
use crate::city::GeometryKind;
use crate::geometry::tolerance::TOLERANCE;

/// Cutting a face can give its edges new points, and passing those on can spoil the next face.
const ROUNDS: usize = 3;
/// A shell with more faces is not rebuilt, which bounds the time that one feature can take.
const MOST_FACES: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Rung {
    Flatten,
    /// With the share of the way to a face's centre that its rim takes.
    Inset(f64),
    /// Joins what is open.
    Tidy,
    /// Joins all that is within reach, which removes the smallest details.
    Simplify,
    Fill,
    Arrange,
    FillAndArrange,
    Plan,
}

/// The solids of a shell, and any surface that is left beside them.
pub(super) fn mend_shell(shell: &Soup, gauge: &Gauge) -> Option<Vec<Lump>> {
    let reaches = gauge.reaches();
    let rungs = [Rung::Tidy, Rung::Simplify, Rung::Fill, Rung::Arrange, Rung::FillAndArrange, Rung::Plan];
    let rungs = &rungs[..if shell.faces.len() > MOST_FACES { 3 } else { rungs.len() }];
    let tries = rungs.iter().flat_map(|&rung| reaches.iter().map(move |&reach| (rung, reach)));
    let mut best = (Likeness::Other, None);
    let for_warps = [
        Rung::Flatten,
        Rung::Tidy,
        Rung::Inset(1.0),
        Rung::Inset(0.25),
        Rung::Inset(0.06),
        Rung::Inset(0.006),
    ];
    for (rung, reach) in for_warps.map(|rung| (rung, reaches[0])).into_iter().chain(tries.skip(1)) {
        let Some(lumps) = climb(shell.clone(), rung, reach, gauge) else { continue };
        match likeness::of(shell, &lumps, gauge) {
            Likeness::Same => return Some(lumps),
            likeness if likeness > best.0 => best = (likeness, Some(lumps)),
            _ => {}
        }
    }
    best.1
}

fn climb(mut soup: Soup, rung: Rung, reach: f64, gauge: &Gauge) -> Option<Vec<Lump>> {
    // A rung that finds nothing to do would only repeat another.
    match rung {
        Rung::Flatten => flatten::flatten(&mut soup, gauge).then_some(())?,
        Rung::Inset(rim) => inset::inset(&mut soup, rim, gauge).then_some(())?,
        _ => {}
    }
    tidy(&mut soup, reach, if rung == Rung::Simplify { Scope::All } else { Scope::Open }, gauge);
    orient::orient(&mut soup);
    if matches!(rung, Rung::Fill | Rung::FillAndArrange) {
        let faces = soup.faces.len();
        fill_holes::fill(&mut soup, gauge);
        (soup.faces.len() > faces).then_some(())?;
        tidy(&mut soup, reach, Scope::Open, gauge);
        orient::orient(&mut soup);
    }
    let loose = match rung {
        Rung::Arrange | Rung::FillAndArrange => Some(arrange::arrange(&mut soup, reach, gauge)),
        Rung::Plan => Some(plan::rebuild(&mut soup, reach, gauge)?),
        _ => None,
    };
    if loose.is_some() {
        tidy(&mut soup, reach, Scope::Open, gauge);
        merge(&mut soup, gauge, are_kin);
    }

    let mut lumps = solids(&soup, gauge)?;
    (!lumps.is_empty() && gauge.overlaps(&lumps).is_empty()).then_some(())?;
    if let Some(mut loose) = loose {
        sound_faces(&mut loose, gauge);
        merge(&mut loose, gauge, are_kin);
        lumps.extend(Lump::loose(loose));
    }
    lumps.iter().filter(|lump| !lump.is_solid()).all(|lump| gauge.is_sound(lump)).then_some(lumps)
}

/// Makes each face sound by itself, with no regard to its neighbours.
pub(super) fn sound_faces(soup: &mut Soup, gauge: &Gauge) {
    clean_rings::clean(&mut soup.faces, &mut soup.steps);
    for _ in 0..ROUNDS {
        Net::on(soup, gauge.snap(), Scope::All, gauge, Net::weld);
        if !cut_faces::cut_unsound(soup, gauge) {
            break;
        }
    }
}

/// Makes the faces sound, joins them within reach, and drops doubles.
fn tidy(soup: &mut Soup, reach: f64, scope: Scope, gauge: &Gauge) {
    clean_rings::clean(&mut soup.faces, &mut soup.steps);
    for _ in 0..ROUNDS {
        Net::on(soup, gauge.snap(), Scope::All, gauge, Net::weld);
        doubles::drop_copies(soup);
        Net::on(soup, reach, scope, gauge, Net::join);
        doubles::drop_copies(soup);
        if !cut_faces::cut_unsound(soup, gauge) {
            break;
        }
    }
}

/// The valid solids that closed faces bound, largest first; `None` if they bound anything else.
pub(super) fn solids(soup: &Soup, gauge: &Gauge) -> Option<Vec<Lump>> {
    let mut shells = pinches::shells(soup)?;
    // What is thinner than the snap distance on average is a crumb that rounding has left.
    shells.retain(|shell| shell.volume().abs() > gauge.snap() * shell.area() / 2.0 + TOLERANCE.noise);
    shells.sort_by(|a, b| b.volume().abs().total_cmp(&a.volume().abs()));
    let mut lumps: Vec<Lump> = Vec::new();
    for mut shell in shells {
        if shell.volume() > 0.0 {
            shell.steps.add_if(!lumps.is_empty(), Step::SeparatedSolids);
            lumps.push(unpinched(shell, gauge)?);
        } else {
            let inside = shell.faces.iter().find_map(|face| Sheet::new(&shell.points, face))?.inner_point();
            let lump = lumps.iter_mut().find(|lump| lump.outer().encloses(&lump.outer().faces, inside))?;
            shell.turn();
            *lump = lump.with_cavity(unpinched(shell, gauge)?.outer());
        }
    }
    lumps.iter().all(|lump| gauge.is_sound(lump)).then_some(lumps)
}

/// A closed shell as a valid solid, with its pinches parted as little as serves.
fn unpinched(shell: Soup, gauge: &Gauge) -> Option<Lump> {
    for gap in gauge.reaches() {
        let mut parted = shell.clone();
        let had_pinches = pinches::part(&mut parted, gap, gauge);
        if had_pinches {
            cut_faces::cut_unsound(&mut parted, gauge);
        }
        let lump = Lump::solid(parted);
        if gauge.is_sound(&lump) {
            return Some(lump);
        } else if !had_pinches {
            break;
        }
    }
    None
}

/// A surface as what it declares itself to be; a composite that will not hang together becomes a MultiSurface.
pub(super) fn mend_surface(surface: &Soup, kind: GeometryKind, gauge: &Gauge) -> Option<Lump> {
    let joined = |reach: f64| {
        let mut soup = surface.clone();
        tidy(&mut soup, reach, Scope::Open, gauge);
        orient::orient(&mut soup);
        Lump::new(kind, vec![soup])
    };
    let apart = || {
        let mut soup = surface.clone();
        sound_faces(&mut soup, gauge);
        Lump::new(GeometryKind::MultiSurface, vec![soup])
    };
    let composites =
        gauge.reaches().into_iter().filter(|_| kind == GeometryKind::CompositeSurface).map(joined);
    let is_good = |lump: &Lump| {
        gauge.is_sound(lump) && likeness::of(surface, std::slice::from_ref(lump), gauge) > Likeness::Other
    };
    composites.chain(std::iter::once_with(apart)).find(is_good)
}
