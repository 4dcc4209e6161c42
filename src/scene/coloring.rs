//! The colourings and their legends.

use super::found::Found;
use super::looks;
use super::paint::{Key, Paint};
use super::palette::{self, NEUTRAL, Rgb, SAFE, UNKNOWN};
use super::still::Scene;
use crate::base::ids::ObjectId;
use crate::base::text::decimal;
use crate::finding::Kind;
use crate::formats::cityjson::attribute;
use crate::lcc::VolumeKind;
use crate::versions::CHANGE_ATTRIBUTE;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(crate) enum Coloring {
    #[default]
    Volume,
    Semantic,
    Object,
    Type,
    Kind,
    Component,
    Consistency,
    Change,
    Attribute(String),
    /// In the named theme, or else the first.
    Appearance(Option<String>),
}

impl Coloring {
    /// Each with its name on the command line and its title.
    const PLAIN: [(Self, &str, &str); 9] = [
        (Self::Volume, "volume", "Volumes"),
        (Self::Semantic, "semantic", "Semantic surfaces"),
        (Self::Object, "object", "City objects"),
        (Self::Type, "type", "Object types"),
        (Self::Kind, "kind", "Kinds of volume"),
        (Self::Component, "component", "Components"),
        (Self::Consistency, "consistency", "Consistency"),
        (Self::Change, "change", "Changes"),
        (Self::Appearance(None), "appearance", "Appearance"),
    ];

    pub fn title(&self) -> String {
        match self {
            Self::Attribute(name) => name.clone(),
            Self::Appearance(Some(theme)) if !theme.is_empty() => format!("Appearance: {theme}"),
            _ => Self::PLAIN
                .into_iter()
                .find(|plain| plain.0 == *self)
                .map_or("Appearance", |plain| plain.2)
                .into(),
        }
    }
}

impl std::str::FromStr for Coloring {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once(':') {
            Some(("attribute", name)) => Ok(Self::Attribute(name.into())),
            Some(("appearance", theme)) => Ok(Self::Appearance(Some(theme.into()))),
            _ => {
                Self::PLAIN.into_iter().find(|plain| plain.1 == text).map(|plain| plain.0).ok_or_else(|| {
                    format!(
                        "expected {}, appearance:THEME or attribute:NAME",
                        Self::PLAIN.map(|plain| plain.1).join(", ")
                    )
                })
            }
        }
    }
}

impl TryFrom<String> for Coloring {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Coloring> for String {
    fn from(coloring: Coloring) -> Self {
        match coloring {
            Coloring::Attribute(name) => format!("attribute:{name}"),
            Coloring::Appearance(Some(theme)) => format!("appearance:{theme}"),
            _ => Coloring::PLAIN
                .into_iter()
                .find(|plain| plain.0 == coloring)
                .map_or("", |plain| plain.1)
                .into(),
        }
    }
}

impl Paint {
    pub fn new(scene: &Scene, coloring: &Coloring, found: &Found) -> Result<Self, String> {
        let (city, complex) = (scene.city(), scene.complex());
        let is_drawn = |object: usize| !scene.object_elements[object].is_empty();
        let all = |count: usize| Vec::from_iter(0..count);
        Ok(match coloring {
            Coloring::Volume => Self::of_individuals(
                Key::Volume,
                &scene.shades[0],
                "volume",
                &all(complex.volumes.len()),
                |v| format!("Volume {}", v + 1),
            ),
            Coloring::Object => {
                let drawn: Vec<usize> =
                    (0..city.objects().len()).filter(|&object| is_drawn(object)).collect();
                Self::of_individuals(Key::Object, &scene.shades[1], "object", &drawn, |object| {
                    city.objects()[object].id.to_string()
                })
            }
            Coloring::Component => {
                let paint = Self::of_individuals(
                    Key::Volume,
                    &scene.shades[2],
                    "component",
                    &all(scene.shades[2].len()),
                    |c| format!("Component {}", c + 1),
                );
                Self {
                    table: scene
                        .volume_component
                        .iter()
                        .map(|&component| paint.table[component as usize])
                        .collect(),
                    ..paint
                }
            }
            Coloring::Semantic => {
                let mut paint = Self::empty(Key::Semantic);
                let entries = scene.stats.semantics.iter().map(|(name, &count)| {
                    (name, paint.add_entry(name, &[palette::semantic(name)], Some(count)))
                });
                let entries: FxHashMap<&String, (Rgb, u32)> = entries.collect();
                let unnamed = scene.element_count() - scene.stats.semantics.values().sum::<usize>();
                paint.otherwise = if unnamed > 0 {
                    paint.add_entry("No semantics", &[palette::rgb(0xb4bcc6)], Some(unnamed))
                } else {
                    paint.otherwise
                };
                Self {
                    table: city
                        .type_names()
                        .iter()
                        .map(|name| entries.get(name).copied().unwrap_or(paint.otherwise))
                        .collect(),
                    ..paint
                }
            }
            Coloring::Kind => {
                let classes = [
                    (VolumeKind::Closed, 0),
                    (VolumeKind::Open, 1),
                    (VolumeKind::LoneFace, 4),
                    (VolumeKind::ZeroArea, 7),
                ];
                let kinds: Vec<usize> = complex.volumes.iter().map(|volume| volume.kind as usize).collect();
                Self::of_classes(
                    Key::Volume,
                    &classes.map(|(kind, color)| (kind_name(kind), SAFE[color])),
                    &kinds,
                    |_| true,
                )
            }
            Coloring::Type => Self::of_categories(
                scene,
                &city.object_ids().map(|object| Some(city.object_type(object))).collect::<Vec<_>>(),
            ),
            Coloring::Attribute(name) => Self::of_attribute(scene, name)?,
            Coloring::Change => {
                let classes =
                    [("unchanged", NEUTRAL), ("changed", SAFE[1]), ("added", SAFE[6]), ("removed", SAFE[3])];
                let fate = |object: ObjectId| {
                    attribute(city, object, CHANGE_ATTRIBUTE)
                        .and_then(|fate| classes.iter().position(|class| fate.trim_matches('"') == class.0))
                };
                let fates: Option<Vec<usize>> = city.object_ids().map(fate).collect();
                let mut paint = Self::of_classes(
                    Key::Object,
                    &classes,
                    &fates.ok_or("the model is no comparison of two versions")?,
                    is_drawn,
                );
                paint.legend.iter_mut().for_each(|entry| entry.ghost = entry.label == "removed");
                paint
            }
            Coloring::Consistency => {
                let mut verdicts = vec![0; scene.element_count()];
                for finding in found
                    .check
                    .iter()
                    .flat_map(|all| all.iter())
                    .filter(|finding| finding.kind != Kind::NearMiss)
                {
                    let verdict = if finding.kind == Kind::InvalidPolygon { 2 } else { 1 };
                    let elements = finding.sites.iter().flat_map(|&site| scene.elements_of_site(site));
                    elements.for_each(|element| verdicts[element as usize] = verdict);
                }
                let classes = [
                    (if found.check.is_some() { "Consistent" } else { "Not checked yet" }, NEUTRAL),
                    ("In an inconsistent pair", SAFE[3]),
                    ("Invalid polygon", SAFE[6]),
                ];
                Self::of_classes(Key::Element, &classes, &verdicts, |element| element < complex.faces.len())
            }
            Coloring::Appearance(theme) => looks::paint(scene, theme.as_deref())?,
        })
    }

    /// The commonest values get a colour each.
    fn of_categories(scene: &Scene, values: &[Option<&str>]) -> Self {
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
    fn of_attribute(scene: &Scene, name: &str) -> Result<Self, String> {
        let inherited = |object: u32| {
            let mut lineage = std::iter::successors(Some(ObjectId(object)), |object| {
                scene.parents[object].first().copied()
            })
            .take(16);
            lineage.find_map(|object| attribute(scene.city(), object, name))
        };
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
        // A few outliers, such as 9999 for unknown, must not flatten the ramp.
        let mut sorted: Vec<f64> = numbers.iter().flatten().copied().collect();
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
            |object| !scene.object_elements[object].is_empty(),
        );
        paint.table.par_iter_mut().zip(&numbers).for_each(|(entry, number)| {
            entry.0 = number.map_or(entry.0, |number| palette::ramp(share(number)))
        });
        Ok(paint)
    }
}

pub(crate) fn kind_name(kind: VolumeKind) -> &'static str {
    ["Closed", "Open", "Lone face", "Zero area"][kind as usize]
}
