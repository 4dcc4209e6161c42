//! The colourings and their legends.

use super::found::{Found, Validation};
use super::looks;
use super::paint::{Key, Paint};
use super::palette::{self, NEUTRAL, Rgb, SAFE};
use super::still::Scene;
use crate::base::ids::ObjectId;
use crate::finding::Kind;
use crate::formats::cityjson::attribute;
use crate::lcc::VolumeKind;
use crate::versions::CHANGE_ATTRIBUTE;
use crate::walls::Quantity;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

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
    Validity,
    Measure(Quantity),
    /// What the repair under review does. It cannot be asked for by name.
    Repair,
    Attribute(String),
    /// In the named theme, or else the first.
    Appearance(Option<String>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Analysis {
    Check,
    Validation,
    Walls,
}

impl Coloring {
    /// Each with its name on the command line and its title.
    const PLAIN: [(Self, &str, &str); 10] = [
        (Self::Volume, "volume", "Volumes"),
        (Self::Semantic, "semantic", "Semantic surfaces"),
        (Self::Object, "object", "City objects"),
        (Self::Type, "type", "Object types"),
        (Self::Kind, "kind", "Kinds of volume"),
        (Self::Component, "component", "Components"),
        (Self::Consistency, "consistency", "Consistency"),
        (Self::Change, "change", "Changes"),
        (Self::Validity, "validity", "Validity"),
        (Self::Appearance(None), "appearance", "Appearance"),
    ];

    /// The analysis that it shows.
    pub fn needs(&self) -> Option<Analysis> {
        match self {
            Self::Consistency => Some(Analysis::Check),
            Self::Validity => Some(Analysis::Validation),
            Self::Measure(_) => Some(Analysis::Walls),
            _ => None,
        }
    }

    pub fn title(&self) -> String {
        match self {
            Self::Attribute(name) => name.clone(),
            Self::Measure(quantity) => quantity.heading(),
            Self::Repair => "Repair".into(),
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
            Some(("measure", name)) => Quantity::ALL
                .into_iter()
                .find(|quantity| quantity.name() == name)
                .map(Self::Measure)
                .ok_or_else(|| format!("the measures are {}", Quantity::ALL.map(Quantity::name).join(", "))),
            Some(("appearance", theme)) => Ok(Self::Appearance(Some(theme.into()))),
            _ => {
                Self::PLAIN.into_iter().find(|plain| plain.1 == text).map(|plain| plain.0).ok_or_else(|| {
                    format!(
                        "expected {}, appearance:THEME, measure:NAME or attribute:NAME",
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
            Coloring::Measure(quantity) => format!("measure:{}", quantity.name()),
            Coloring::Appearance(Some(theme)) => format!("appearance:{theme}"),
            _ => Coloring::PLAIN
                .into_iter()
                .find(|plain| plain.0 == coloring)
                .map_or(Coloring::PLAIN[0].1, |plain| plain.1)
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
            Coloring::Validity => Self::of_validity(scene, found.validation.as_deref()),
            Coloring::Measure(quantity) => {
                let numbers = Vec::from_iter(
                    city.object_ids().map(|object| quantity.of(found.walls.as_ref()?.of(object)?)),
                );
                Self::of_numbers(scene, &numbers, |object| scene.feature_of[object].index() == object)
            }
            Coloring::Repair => {
                let classes = [
                    ("Unchanged", NEUTRAL),
                    ("Added", SAFE[2]),
                    ("Removed", SAFE[3]),
                    ("Moved, cut or turned", SAFE[0]),
                ];
                let fates = found.fates.as_ref().ok_or("no repair is under review")?;
                Self::of_classes(
                    Key::Element,
                    &classes,
                    &Vec::from_iter(fates.iter().map(|&fate| fate as usize)),
                    |_| true,
                )
            }
            Coloring::Appearance(theme) => looks::paint(scene, theme.as_deref())?,
        })
    }

    /// Whole features by their verdict, and within those the polygons at fault.
    fn of_validity(scene: &Scene, validation: Option<&Validation>) -> Self {
        let classes = [
            (if validation.is_some() { "Not judged" } else { "Not validated yet" }, NEUTRAL),
            ("Valid", palette::VALID),
            ("Invalid", SAFE[1]),
        ];
        let verdict = |feature: &ObjectId| {
            validation
                .and_then(|all| all.errors.get(feature))
                .map_or(0, |errors| 1 + usize::from(!errors.is_empty()))
        };
        let verdicts: Vec<usize> = scene.feature_of.iter().map(verdict).collect();
        let is_head =
            |object: usize| scene.feature_of[object].index() == object && scene.model.choice.objects[object];
        let mut paint = Self::of_classes(Key::Object, &classes, &verdicts, is_head);
        paint.table = (0..scene.element_count() as u32).map(|element| paint.of(scene, element)).collect();
        let sites = validation.into_iter().flat_map(Validation::findings).flat_map(|finding| &finding.sites);
        let at_fault: BTreeSet<u32> = sites
            .filter(|site| site.polygon.is_some())
            .flat_map(|&site| scene.elements_of_site(site))
            .collect();
        if !at_fault.is_empty() {
            let entry = paint.add_entry("Face at fault", &[palette::AT_FAULT], Some(at_fault.len()));
            at_fault.into_iter().for_each(|element| paint.table[element as usize] = entry);
        }
        Self { key: Key::Element, ..paint }
    }
}

pub(crate) fn kind_name(kind: VolumeKind) -> &'static str {
    ["Closed", "Open", "Lone face", "Zero area"][kind as usize]
}
