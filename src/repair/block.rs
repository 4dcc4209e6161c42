//! Sharing the walls of one block. All that hangs together is imprinted at once. A solid that this spoils
//! tries again with another reach, and at last stays out of it.

use super::gauge::Gauge;
use super::imprint::{imprinted, made_sound};
use super::lump::Lump;
use crate::city::Lod;
use crate::geometry::facing::Faces;

/// After this many rounds, what is spoilt stays out at once.
const PATIENT_ROUNDS: usize = 8;

/// A lump that takes part.
pub(super) struct Member {
    /// The positions of its feature, of its item in that, and of itself in that.
    pub place: [usize; 3],
    pub lod: Lod,
    /// Its building's other solids must keep clear of it.
    pub takes_up_space: bool,
    pub lump: Lump,
    pub faces: Faces,
}

pub(super) struct House<'a> {
    pub member: &'a Member,
    /// By their positions in the block.
    pub neighbours: Vec<usize>,
    /// What is imprinted; `None` once it stays out.
    pub sound: Option<Lump>,
    /// Its reaches, the present one last.
    pub untried: Vec<f64>,
    pub result: Option<Lump>,
}

/// The houses of one feature are consecutive.
pub(super) struct Block<'a>(pub Vec<House<'a>>);

impl Block<'_> {
    /// For each house, what it becomes; `None` if it stays out.
    pub fn share(mut self, gauge: &Gauge) -> Vec<Option<Lump>> {
        let mut is_stale = vec![true; self.0.len()];
        for round in 0.. {
            self.imprint(&is_stale, gauge);
            let is_spoilt = self.spoilt(&is_stale, gauge);
            if !is_spoilt.contains(&true) {
                break;
            }
            for (house, _) in self.0.iter_mut().zip(&is_spoilt).filter(|entry| *entry.1) {
                match house.sound.as_ref().filter(|lump| !gauge.is_sound(lump)) {
                    // It is valid only just, so it first gets its margins.
                    Some(lump) => house.sound = made_sound(lump, gauge),
                    None => drop(house.untried.pop()),
                }
                house.sound.take_if(|_| house.untried.is_empty() || round >= PATIENT_ROUNDS);
            }
            is_stale = self.with_neighbours(&is_spoilt);
        }
        self.0.into_iter().map(|house| house.result).collect()
    }

    fn with_neighbours(&self, marked: &[bool]) -> Vec<bool> {
        self.0
            .iter()
            .zip(marked)
            .map(|(house, &own)| own || house.neighbours.iter().any(|&other| marked[other]))
            .collect()
    }

    /// Renews the stale results. They depend on the neighbours, whose corners depend on theirs.
    fn imprint(&mut self, is_stale: &[bool], gauge: &Gauge) {
        let is_near = self.with_neighbours(&self.with_neighbours(is_stale));
        let entry =
            |house: usize| Some((house, (self.0[house].sound.as_ref()?, *self.0[house].untried.last()?)));
        let (houses, lumps): (Vec<usize>, Vec<_>) =
            (0..self.0.len()).filter(|&house| is_near[house]).filter_map(entry).unzip();
        let mut results = imprinted(&lumps, |position| is_stale[houses[position]], gauge).into_iter();
        for (house, _) in self.0.iter_mut().zip(is_stale).filter(|entry| *entry.1) {
            house.result = house.sound.as_ref().and_then(|_| results.next()?);
        }
    }

    /// The houses that take part, and are no longer sound or overlap another of their building.
    fn spoilt(&self, is_stale: &[bool], gauge: &Gauge) -> Vec<bool> {
        let mut is_spoilt: Vec<bool> = self.0.iter().map(|house| house.result.is_none()).collect();
        let solids = Vec::from_iter((0..self.0.len()).filter(|&house| self.0[house].member.takes_up_space));
        for parts in solids.chunk_by(|&a, &b| self.0[a].member.place[0] == self.0[b].member.place[0]) {
            // A part that is to try again would only pass its fault on to the others.
            let lump = |house: usize| self.0[house].result.as_ref().unwrap_or(&self.0[house].member.lump);
            let is_settled = |&house: &usize| self.0[house].result.is_some() || self.0[house].sound.is_none();
            if parts.iter().any(|&house| is_stale[house]) && parts.iter().all(is_settled) {
                gauge
                    .overlaps(parts.iter().map(|&house| lump(house)))
                    .as_flattened()
                    .iter()
                    .for_each(|&part| is_spoilt[parts[part]] = true);
            }
        }
        self.0.iter().zip(is_spoilt).map(|(house, is_spoilt)| is_spoilt && house.sound.is_some()).collect()
    }
}
