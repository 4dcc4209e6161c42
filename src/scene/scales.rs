//! Colouring objects by a value: a colour for each common one, or a ramp for numbers.

use super::paint::{Key, Paint};
use super::palette::{self, NEUTRAL, Rgb, SAFE, UNKNOWN};
use super::still::Scene;
use crate::base::ids::ObjectId;
use crate::base::text::decimal;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

impl Paint {
    /// The commonest values get a colour each.
    pub(super) fn of_categories(scene: &Scene, values: &[Option<&str>]) -> Self {
        let is_drawn = |object: usize| !scene.object_elements[object].is_empty();
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        values
            .iter()
            .enumerate()
            .filter(|entry| is_drawn(entry.0))
            .filter_map(|entry| *entry.1)
            .for_each(|value| *counts.entry(value).or_default() += 1);
        let mut common: Vec<(&str, usize)> = counts.into_iter().collect();
        common.sort_unstable_by_key(|&(value, count)| (std::cmp::Reverse(count), value));
        common.truncate(SAFE.len());
        let readable = |value: &str| serde_json::from_str::<String>(value).unwrap_or_else(|_| value.into());
        let named = common.iter().zip(SAFE).map(|(entry, color)| (readable(entry.0), color));
        let classes: Vec<(String, Rgb)> =
            named.chain([("Other values".into(), UNKNOWN), ("No value".into(), NEUTRAL)]).collect();
        let class = |value: &Option<&str>| {
            value.map_or(common.len() + 1, |value| {
                common.iter().position(|entry| entry.0 == value).unwrap_or(common.len())
            })
        };
        Self::of_classes(Key::Object, &classes, &values.par_iter().map(class).collect::<Vec<_>>(), is_drawn)
    }

    /// A part without the attribute takes its parent's.
    pub(super) fn of_attribute(scene: &Scene, name: &str) -> Result<Self, String> {
        let inherited = |object: u32| scene.attribute(ObjectId(object), name);
        let values: Vec<Option<&str>> =
            (0..scene.city().objects().len() as u32).into_par_iter().map(inherited).collect();
        if values.iter().all(Option::is_none) {
            return Err(format!(
                "no object has the attribute {name:?}; there are: {}",
                super::lists::attribute_names(scene.city()).join(", ")
            ));
        }
        let numbers: Vec<Option<f64>> = values
            .par_iter()
            .map(|value| value.and_then(|text| text.parse().ok()).filter(|n: &f64| n.is_finite()))
            .collect();
        if numbers.iter().flatten().count() < values.iter().flatten().count() {
            return Ok(Self::of_categories(scene, &values));
        }
        Ok(Self::of_numbers(scene, &numbers, |object| !scene.object_elements[object].is_empty()))
    }

    /// The legend counts the objects for which `is_counted` holds.
    pub(super) fn of_numbers(
        scene: &Scene,
        numbers: &[Option<f64>],
        is_counted: impl Fn(usize) -> bool,
    ) -> Self {
        // A few outliers, such as 9999 for unknown, must not flatten the ramp.
        let mut sorted: Vec<f64> = numbers.iter().flatten().copied().collect();
        if sorted.is_empty() {
            return Self::of_categories(scene, &vec![None; numbers.len()]);
        }
        let [low, high] = [sorted.len() / 100, sorted.len() - 1 - sorted.len() / 100]
            .map(|rank| *sorted.select_nth_unstable_by(rank, f64::total_cmp).1);
        let is_whole = sorted.iter().all(|number| number.fract() == 0.0);
        let steps = if is_whole { ((high - low) as usize).clamp(1, 6) } else { 6 };
        let bound = |step: usize| {
            Some(low + (high - low) * step as f64 / steps as f64)
                .map_or(0.0, |bound| if is_whole { bound.round() } else { bound })
        };
        let text = |step: usize| {
            if is_whole {
                bound(step).to_string()
            } else {
                decimal(bound(step), (2.0 - (high - low).log10()).clamp(0.0, 6.0) as usize)
            }
        };
        let label = |step: usize| match step {
            _ if high == low => text(0),
            0 => format!("under {}", text(1)),
            _ if step == steps - usize::from(!is_whole || steps == 6) => format!("{} and over", text(step)),
            _ => format!("{} to {}", text(step), text(step + 1)),
        };
        let last = steps - usize::from(!is_whole || steps == 6);
        let share = |number: f64| if high > low { (number - low) / (high - low) } else { 0.5 };
        let classes = (0..=last).map(|step| {
            (label(step), palette::ramp(share(bound(step).midpoint(bound((step + 1).min(steps))))))
        });
        let class = |number: &Option<f64>| {
            number.map_or(last + 1, |number| (1..=last).take_while(|&step| bound(step) <= number).count())
        };
        let classes: Vec<(String, Rgb)> = classes.chain([("No value".into(), NEUTRAL)]).collect();
        let mut paint = Self::of_classes(
            Key::Object,
            &classes,
            &numbers.iter().map(class).collect::<Vec<_>>(),
            is_counted,
        );
        // Each entry shows its whole stretch of the ramp.
        for entry in &mut paint.legend {
            if let Some(step) = (0..=last).find(|&step| label(step) == entry.label) {
                let (from, to) = (
                    bound(step),
                    if is_whole && step < last {
                        bound(step + 1) - 1.0
                    } else {
                        bound((step + 1).min(steps))
                    },
                );
                entry.colors = (0..=5)
                    .map(|stop| palette::ramp(share(from + (to - from) * f64::from(stop) / 5.0)))
                    .collect();
            }
        }
        paint.table.par_iter_mut().zip(numbers).for_each(|(entry, number)| {
            entry.0 = number.map_or(entry.0, |number| palette::ramp(share(number)))
        });
        paint
    }
}
