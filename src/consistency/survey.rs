//! Which polygons meet, in little memory. The findings are made from that when they are asked for.

use super::contact::Contact;
use super::report::{CheckReport, Finding, Tally, summarise};
use super::shape::Shape;
use super::{CheckOptions, Entry, Stored, near};
use crate::base::error::{Error, Result};
use crate::base::groups::{Lists, first_equal, mix};
use crate::base::progress::Progress;
use crate::city::choice::Used;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::model::Model;
use rayon::prelude::*;

/// Polygons for one task of a thread.
const BATCH: usize = 256;
/// Findings that are made at a time.
const WAVE: usize = 4096;

/// The polygons to check. Exact copies of one are tested once, through the first of them: their *original*.
struct Polygons<'a> {
    stored: Stored<'a>,
    entries: Vec<Entry>,
    original_of: Vec<u32>,
    /// Each original with its copies, in rising order.
    copies: Lists<u32>,
    /// Over the valid originals.
    index: BoxIndex,
}

impl<'a> Polygons<'a> {
    fn of(model: &'a Model, options: &CheckOptions, progress: &Progress) -> Result<Self> {
        let is_distance = |distance: f64| (0.0..f64::INFINITY).contains(&distance);
        if !is_distance(options.planarity) || !options.near_miss.is_none_or(is_distance) {
            return Err(Error::request("a distance must be zero or more metres"));
        }
        let (city, stored) = (&*model.city, Stored::of(&model.city));
        let geometries =
            model.choice.geometries.iter().filter(|&&used| city.geometry(used).kind.has_polygons());
        let polygons: Vec<(Used, usize)> = geometries
            .flat_map(|&used| city.polygons_of(city.geometry(used)).map(move |polygon| (used, polygon)))
            .filter(|&(_, polygon)| city.rings_of(polygon).next().is_some())
            .collect();

        progress.stage("Checking polygons", 1)?;
        let entry = |(used, polygon): (Used, usize)| Entry {
            used,
            polygon,
            layer: model.choice.layer(city.geometry(used)),
            shape: Shape::new(&stored, polygon, options.planarity),
        };
        let entries: Vec<Entry> = polygons.into_par_iter().map(entry).collect();
        let original_of = originals(&entries);
        let copies = Lists::by_key(entries.len(), original_of.iter().map(|&own| own as usize).zip(0..));
        let bounds_of = |(position, entry): (usize, &Entry)| match &entry.shape {
            Ok(shape) if original_of[position] as usize == position => shape.bounds,
            _ => Bounds::EMPTY,
        };
        let index = BoxIndex::new(&Vec::from_iter(entries.iter().enumerate().map(bounds_of)));
        Ok(Self { stored, entries, original_of, copies, index })
    }

    /// The shape of a valid original.
    fn original(&self, position: usize) -> Option<&Shape> {
        self.entries[position].shape.as_ref().ok().filter(|_| !self.copies[position].is_empty())
    }

    /// Visits each original near this one that has a copy later in the file; the original itself too.
    fn candidates<'s>(&'s self, position: usize, mut visit: impl FnMut(usize, [&'s Shape; 2])) {
        let Some(shape) = self.original(position) else { return };
        self.index.meeting(&shape.bounds, |other| {
            let is_later = other > position || self.copies[other].last() > Some(&(position as u32));
            if is_later
                && self.entries[other].layer == self.entries[position].layer
                && let Ok(second) = &self.entries[other].shape
            {
                visit(other, [shape, second]);
            }
        });
    }

    /// Counts the pairs of the originals from `start` on, and lists those that are findings.
    fn tally(&self, start: usize, all: bool, progress: &Progress) -> Result<(Tally, Lists<u32>)> {
        let (mut tally, mut partners) = (Tally::default(), Lists::default());
        for position in start..(start + BATCH).min(self.entries.len()) {
            let own = self.copies[position].len();
            self.candidates(position, |other, shapes| {
                let contact = Contact::between(shapes, false);
                if contact.matrix == 0 {
                    return;
                }
                if other >= position {
                    let pairs =
                        if other == position { own * (own - 1) / 2 } else { own * self.copies[other].len() };
                    tally.count(&contact, pairs);
                }
                if contact.inconsistent {
                    tally.blame([position, other]);
                }
                partners.items.extend((all || contact.inconsistent).then_some(other as u32));
            });
            partners.close();
            progress.advance(1)?;
        }
        Ok((tally, partners))
    }
}

/// For each polygon, the first of its layer with the very same rings.
fn originals(entries: &[Entry]) -> Vec<u32> {
    let hash = |(position, entry): (usize, &Entry)| match &entry.shape {
        Ok(shape) => {
            let numbers = shape.rings.items.iter().flat_map(|point| point.to_array());
            numbers.fold(0, |hash, number| mix(hash ^ number.to_bits()))
        }
        Err(_) => mix(position as u64),
    };
    let hashes: Vec<u64> = entries.par_iter().enumerate().map(hash).collect();
    first_equal(&hashes, |a, b| match (&entries[a].shape, &entries[b].shape) {
        (Ok(first), Ok(second)) => {
            entries[a].layer == entries[b].layer && first.rings.iter().eq(second.rings.iter())
        }
        _ => false,
    })
}

/// Whether a check would be clean. It stops at the first fault.
pub(crate) fn is_consistent(model: &Model, options: &CheckOptions, progress: &Progress) -> Result<bool> {
    let polygons = Polygons::of(model, options, progress)?;
    let Polygons { stored, entries, .. } = &polygons;
    progress.stage("Intersecting pairs", entries.len())?;
    let is_faulty = |position: usize| {
        let mut is_faulty = false;
        polygons.candidates(position, |_, shapes| {
            is_faulty = is_faulty || Contact::between(shapes, false).inconsistent
        });
        is_faulty || progress.advance(1).is_err()
    };
    let has_fault = entries.iter().any(|entry| entry.shape.is_err())
        || (0..entries.len()).into_par_iter().any(is_faulty)
        || options.near_miss.is_some_and(|reach| !near::find(stored, entries, reach).is_empty());
    progress.advance(0).map(|()| !has_fault)
}

/// The findings of a check, before they are spelt out.
pub(crate) struct Survey<'a> {
    polygons: Polygons<'a>,
    /// By batch and original: the originals whose copies make a finding with its own.
    partners: Vec<Lists<u32>>,
}

impl<'a> Survey<'a> {
    /// The report has all but its findings.
    pub fn of(model: &'a Model, options: &CheckOptions, progress: &Progress) -> Result<(CheckReport, Self)> {
        let polygons = Polygons::of(model, options, progress)?;
        let Polygons { stored, entries, copies, .. } = &polygons;
        progress.stage("Intersecting pairs", entries.len())?;
        let starts = (0..entries.len()).into_par_iter().step_by(BATCH);
        let batches: Vec<_> =
            starts.map(|start| polygons.tally(start, options.all, progress)).collect::<Result<_>>()?;
        let (tallies, partners): (Vec<Tally>, _) = batches.into_iter().unzip();
        let mut report = summarise(model, entries, copies, &tallies);
        if let Some(reach) = options.near_miss {
            progress.stage("Looking for near misses", 1)?;
            report.near_misses = Some(near::find(stored, entries, reach));
        }
        Ok((report, Self { polygons, partners }))
    }

    /// Why each invalid polygon is so.
    pub fn reasons(&self) -> impl Iterator<Item = &'static str> {
        self.polygons.entries.iter().filter_map(|entry| Some(entry.shape.as_ref().err()?.reason()))
    }

    /// The invalid polygons and the listed pairs, in the order of the file.
    pub fn findings(&self) -> impl Iterator<Item = Finding> {
        let Polygons { stored, entries, .. } = &self.polygons;
        let finding = |&[a, b]: &[usize; 2]| Finding::of(stored, [&entries[a], &entries[b]]);
        let mut pairs = (0..entries.len())
            .flat_map(|first| self.seconds_of(first).into_iter().map(move |second| [first, second]));
        let next_wave = move || {
            let wave: Vec<[usize; 2]> = pairs.by_ref().take(WAVE).collect();
            (!wave.is_empty()).then(|| wave.par_iter().map(finding).collect::<Vec<_>>())
        };
        std::iter::from_fn(next_wave).flatten()
    }

    /// The later polygons that make a finding with this one. An invalid polygon makes one with itself.
    fn seconds_of(&self, first: usize) -> Vec<usize> {
        let Polygons { entries, original_of, copies, .. } = &self.polygons;
        if entries[first].shape.is_err() {
            return vec![first];
        }
        let original = original_of[first] as usize;
        let partners = &self.partners[original / BATCH][original % BATCH];
        let all =
            partners.iter().flat_map(|&partner| &copies[partner as usize]).map(|&second| second as usize);
        let mut seconds: Vec<usize> = all.filter(|&second| second > first).collect();
        seconds.sort_unstable();
        seconds
    }
}
