//! The rows of the lists of objects and of volumes.

use super::still::Scene;
use crate::base::ids::{ObjectId, VolumeId};
use crate::city::City;
use crate::formats::cityjson::attribute;
use crate::lcc::VolumeKind;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// The names of attributes, from a sample of a large model.
pub(crate) fn attribute_names(city: &City) -> Vec<String> {
    let sample = city
        .objects()
        .iter()
        .step_by(city.objects().len() / 1500 * 2 + 1)
        .filter(|object| !object.attributes.is_empty());
    let names = sample.filter_map(|object| {
        Some(city.value(object.attributes).as_object()?.keys().cloned().collect::<Vec<_>>())
    });
    names.flatten().collect::<BTreeSet<_>>().into_iter().collect()
}

/// `needle` is in lower case.
fn holds(text: &str, needle: &str) -> bool {
    if !needle.is_ascii() || text.contains("\\u") {
        let unescaped = serde_json::from_str::<serde_json::Value>(text).map(|value| value.to_string());
        return unescaped.as_deref().unwrap_or(text).to_lowercase().contains(needle);
    }
    let Some(&first) = needle.as_bytes().first() else { return true };
    let fits = |at: usize| {
        text.as_bytes()
            .get(at..at + needle.len())
            .is_some_and(|part| part.eq_ignore_ascii_case(needle.as_bytes()))
    };
    memchr::memchr2_iter(first, first.to_ascii_uppercase(), text.as_bytes()).any(fits)
}

impl Scene {
    /// The tree with the `expanded` objects open, each row with its depth. A search gives a flat
    /// list instead: of the objects with the text in their id, type or attributes, or with `name=value`.
    pub fn object_rows(&self, search: &str, expanded: &FxHashSet<ObjectId>) -> Vec<(ObjectId, u8)> {
        let (city, kept, search) = (self.city(), &self.model.choice.objects, search.trim());
        if !search.is_empty() {
            let (needle, pair) = (
                search.to_lowercase(),
                search.split_once('=').map(|(name, value)| (name.trim(), value.trim().to_lowercase())),
            );
            let matches = |&object: &ObjectId| {
                let texts =
                    [city.id(object), city.object_type(object), city.json(city.object(object).attributes)];
                let has_value = pair.as_ref().is_some_and(|(name, value)| {
                    attribute(city, object, name).is_some_and(|own| holds(own, value))
                });
                kept[object] && (has_value || texts.iter().any(|text| holds(text, &needle)))
            };
            return (0..city.objects().len() as u32)
                .into_par_iter()
                .map(ObjectId)
                .filter(matches)
                .map(|object| (object, 0))
                .collect();
        }
        let is_root =
            |object: &ObjectId| kept[object] && !self.parents[object].iter().any(|parent| kept[parent]);
        let (mut rows, mut pending, mut opened) = (Vec::new(), Vec::new(), FxHashSet::default());
        for root in city.object_ids().filter(is_root) {
            pending.push((root, 0_u8));
            while let Some((object, depth)) = pending.pop() {
                rows.push((object, depth));
                if expanded.contains(&object) && opened.insert(object) {
                    pending.extend(
                        self.children[object]
                            .iter()
                            .rev()
                            .filter(|&child| kept[child])
                            .map(|&child| (child, depth.saturating_add(1))),
                    );
                }
            }
        }
        rows
    }

    pub fn volume_rows(&self, query: VolumeQuery) -> Vec<VolumeId> {
        let complex = self.complex();
        let objects = |volume: VolumeId| self.volume_objects[volume].len();
        let passes = |&volume: &VolumeId| {
            query.kind.is_none_or(|kind| kind == complex.volume(volume).kind)
                && (!query.merged || objects(volume) > 1)
        };
        let key = |id: VolumeId| {
            let volume = complex.volume(id);
            let values = [
                id.0.into(),
                f64::from(volume.kind as u8),
                volume.faces.into(),
                volume.area,
                volume.enclosed,
                objects(id) as f64,
            ];
            if query.descending { -values[query.column] } else { values[query.column] }
        };
        let mut rows: Vec<(f64, VolumeId)> =
            complex.volume_ids().filter(passes).map(|volume| (key(volume), volume)).collect();
        rows.par_sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        rows.into_iter().map(|row| row.1).collect()
    }
}

pub(crate) const VOLUME_COLUMNS: [&str; 6] = ["No.", "Kind", "Faces", "m²", "m³", "Objects"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct VolumeQuery {
    pub kind: Option<VolumeKind>,
    /// Only volumes that merge several objects.
    pub merged: bool,
    /// In [`VOLUME_COLUMNS`].
    pub column: usize,
    pub descending: bool,
}
