//! Features to rings on the grid, each with an interval on every axis.

use super::ExtrudeOptions;
use super::projection::Projection;
use crate::base::error::{Error, Result};
use crate::base::groups::dedup_ring;
use crate::base::warnings::Warnings;
use crate::formats::plans::storeys::{self, Storey, same_name};
use crate::formats::plans::{Feature, Plans, number_in};
use crate::geometry::bounds::Bounds;

use crate::geometry::tolerance::is_usable;
use crate::geometry::{doubled_area, nearest};
use glam::{DVec2, I64Vec2};
use serde_json::Value;

/// Products of three differences must fit 128 bits.
const GRID_LIMIT: f64 = 1e12;

pub(super) struct Footprint {
    pub id: String,
    /// In the plans.
    pub feature: usize,
    pub polygons: Vec<Vec<Vec<I64Vec2>>>,
    /// Height in grid steps, then each further axis.
    pub intervals: Vec<(f64, f64)>,
    pub area: f64,
}

pub(super) struct Footprints {
    pub list: Vec<Footprint>,
    pub axes: Vec<String>,
    pub origin: DVec2,
    pub steps_per_metre: f64,
    pub reference_system: Option<String>,
    pub warnings: Warnings,
}

/// Where a value comes from.
enum Source<'a> {
    Number(f64),
    Attribute(&'a str),
    Nowhere,
}

/// Why a feature is skipped, and the value at fault.
type Skip = (&'static str, String);

const NO_VALUE: &str = "a feature has no usable value and is skipped";

impl<'a> Source<'a> {
    fn parse(text: Option<&str>, plans: &'a Plans, known: &[&'a str]) -> Result<Self> {
        let Some(text) = text.map(str::trim).filter(|text| !text.is_empty()) else {
            return Ok(Self::Nowhere);
        };
        let name = known
            .iter()
            .find(|name| **name == text)
            .or_else(|| known.iter().find(|name| name.eq_ignore_ascii_case(text)));
        name.map(|name| Self::Attribute(name))
            .or_else(|| number_in(&text.into()).map(Self::Number))
            .ok_or_else(|| {
                let known = if known.is_empty() { "no attributes".to_owned() } else { known.join(", ") };
                Error::file(
                    plans.path.display(),
                    format!("there is no attribute {text:?}; the features have {known}"),
                )
            })
    }

    fn raw(&self, feature: &Feature) -> Value {
        match self {
            Self::Number(number) => (*number).into(),
            Self::Attribute(name) => feature.attributes.get(*name).cloned().unwrap_or_default(),
            Self::Nowhere => Value::Null,
        }
    }

    fn skip(&self, feature: &Feature, cause: &'static str) -> Skip {
        (
            cause,
            format!(
                "{} is {}",
                if let Self::Attribute(name) = self { name } else { "the value" },
                self.raw(feature)
            ),
        )
    }

    /// `None` where there is no source, or the value is empty and that is allowed.
    fn number(&self, feature: &Feature, may_be_empty: bool) -> Result<Option<f64>, Skip> {
        let value = self.raw(feature);
        if matches!(self, Self::Nowhere)
            || (may_be_empty
                && (value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty())))
        {
            return Ok(None);
        }
        number_in(&value)
            .filter(|number| number.abs() < GRID_LIMIT)
            .map(Some)
            .ok_or_else(|| self.skip(feature, NO_VALUE))
    }
}

/// All sources of the intervals.
struct Sources<'a> {
    height: Source<'a>,
    base: Source<'a>,
    storeys: Option<(Source<'a>, Vec<Storey>)>,
    along: Vec<(String, Source<'a>, Source<'a>)>,
}

impl<'a> Sources<'a> {
    fn new(plans: &'a Plans, options: &ExtrudeOptions) -> Result<Self> {
        if options.height.is_none() && options.storeys.is_none() {
            return Err(Error::request("a height is needed: an attribute's name or a number"));
        }
        let known = plans.attribute_names();
        let source = |text: Option<&str>| Source::parse(text, plans, &known);
        let mut along = Vec::new();
        for text in &options.along {
            let (name, range) = text
                .split_once('=')
                .filter(|parts| !parts.0.trim().is_empty() && parts.1.contains(':'))
                .ok_or_else(|| {
                    Error::request(format!(
                        "an axis is given as NAME=FROM:TO, such as time=built:demolished, not {text:?}"
                    ))
                })?;
            if along.iter().any(|axis: &(String, _, _)| axis.0 == name.trim()) {
                return Err(Error::request(format!("the axis {name:?} is given twice")));
            }
            // Attribute names may hold colons themselves, so each colon is tried.
            let split =
                |(at, _): (usize, &str)| Ok((source(Some(&range[..at]))?, source(Some(&range[at + 1..]))?));
            let splits = range.match_indices(':').map(split).reduce(Result::or);
            let (from, to) = splits.unwrap_or(Ok((Source::Nowhere, Source::Nowhere)))?;
            along.push((name.trim().to_owned(), from, to));
        }
        let storeys = options
            .storeys
            .as_ref()
            .map(|(name, table)| Ok::<_, Error>((source(Some(name))?, storeys::read(table)?)));
        Ok(Self {
            height: source(options.height.as_deref())?,
            base: source(options.base.as_deref())?,
            storeys: storeys.transpose()?,
            along,
        })
    }

    /// Open ends are infinite.
    fn intervals(&self, feature: &Feature, steps_per_metre: f64) -> Result<Vec<(f64, f64)>, Skip> {
        let storey = self.storeys.as_ref().map(|(source, table)| {
            let value = source.raw(feature);
            let name = value.as_str().map_or_else(|| value.to_string(), Into::into);
            let storey = table.iter().find(|storey| same_name(&storey.name, &name));
            storey.ok_or_else(|| {
                source.skip(feature, "a feature's storey is not in the elevation table; it is skipped")
            })
        });
        let storey = storey.transpose()?;
        let base =
            self.base.number(feature, false)?.unwrap_or(0.0) + storey.map_or(0.0, |storey| storey.elevation);
        // A number given with a table is for the storeys that have no height there.
        let (own, listed) =
            (self.height.number(feature, storey.is_some())?, storey.and_then(|storey| storey.height));
        let height = if matches!(self.height, Source::Number(_)) { listed.or(own) } else { own.or(listed) };
        let height = height.ok_or((
            "the top storey has no height in the table or from --height; its features are skipped",
            String::new(),
        ))?;
        let [bottom, top] = [base, base + height].map(|level| nearest(level * steps_per_metre) as f64);
        if bottom >= top || !is_usable([bottom, top, 0.0].into()) {
            return Err((
                "a feature's height is zero, negative or out of range; it is skipped",
                format!("{height} m"),
            ));
        }
        let mut intervals = vec![(bottom, top)];
        for (name, from, to) in &self.along {
            let (from, to) = (
                from.number(feature, false)?.unwrap_or(f64::NEG_INFINITY),
                to.number(feature, true)?.unwrap_or(f64::INFINITY),
            );
            if from >= to {
                return Err((
                    "a feature's interval does not end after it starts; it is skipped",
                    format!("{name} from {from} to {to}"),
                ));
            }
            intervals.push((from + 0.0, to + 0.0));
        }
        Ok(intervals)
    }
}

fn id_of(feature: &Feature, position: usize) -> String {
    let is_id = |name: &str| {
        ["id", "gml_id", "fid", "identificatie", "face_id", "osm_id"]
            .iter()
            .any(|id| id.eq_ignore_ascii_case(name))
    };
    let value = feature
        .attributes
        .iter()
        .find(|(name, value)| is_id(name) && (value.is_string() || value.is_number()));
    let attribute = value.map(|(_, value)| value.as_str().map_or_else(|| value.to_string(), Into::into));
    feature.id.clone().or(attribute).unwrap_or_else(|| format!("feature-{}", position + 1))
}

fn bounds_of(feature: &Feature) -> Bounds {
    Bounds::of(feature.polygons.iter().flatten().flatten().map(|point| point.extend(0.0)))
}

impl Footprints {
    pub fn new(plans: &Plans, options: &ExtrudeOptions) -> Result<Self> {
        let fail = |cause: String| Error::file(plans.path.display(), cause);
        let steps_per_metre = 10_f64.powi(options.precision.into());
        let mut warnings = plans.warnings.clone();
        if plans.features.is_empty() {
            return Err(fail("it has no features".into()));
        }
        let sources = Sources::new(plans, options)?;
        let (mut list, mut bounds, mut widths) = (Vec::new(), Bounds::EMPTY, 0.0);
        for (position, feature) in plans.features.iter().enumerate() {
            let (id, own) = (id_of(feature, position), bounds_of(feature));
            let has_polygon = !own.is_empty()
                && feature.polygons.iter().flatten().flatten().all(|point| is_usable(point.extend(0.0)));
            let no_polygon = || Err(("a feature has no sound polygon and is skipped", String::new()));
            match if has_polygon { sources.intervals(feature, steps_per_metre) } else { no_polygon() } {
                Ok(intervals) => {
                    (bounds, widths) = (bounds.union(own), widths + own.size().max_element());
                    list.push(Footprint {
                        id,
                        feature: position,
                        polygons: Vec::new(),
                        intervals,
                        area: 0.0,
                    });
                }
                Err((cause, detail)) => warnings.object(&id, cause, detail),
            }
        }
        if list.is_empty() {
            return Err(fail(format!(
                "no feature can be extruded: {}",
                warnings.0.last().map(ToString::to_string).unwrap_or_default()
            )));
        }
        let projection =
            Projection::choose(plans, bounds, widths / list.len() as f64, &mut warnings).map_err(fail)?;
        let metres = |point: DVec2| projection.metres(point);
        let origin = metres(bounds.min.truncate()).floor();
        for footprint in &mut list {
            for polygon in &plans.features[footprint.feature].polygons {
                let mut rings = Vec::new();
                for ring in polygon {
                    let steps: Vec<DVec2> =
                        ring.iter().map(|&point| (metres(point) - origin) * steps_per_metre).collect();
                    if !steps.iter().all(|point| is_usable(point.extend(0.0))) {
                        return Err(fail(format!(
                            "the plans are too wide for a precision of {} decimals",
                            options.precision
                        )));
                    }
                    footprint.area += if rings.is_empty() { doubled_area(&steps).abs() } else { 0.0 };
                    let mut ring: Vec<I64Vec2> =
                        steps.iter().map(|point| point.to_array().map(nearest).into()).collect();
                    dedup_ring(&mut ring, |a, b| a == b);
                    rings.extend((ring.len() >= 3).then_some(ring));
                }
                footprint.polygons.push(rings);
            }
        }
        (1..=sources.along.len()).for_each(|axis| close_open_ends(&mut list, axis));
        let reference_system = projection.reference_system;
        Ok(Self {
            list,
            axes: sources.along.into_iter().map(|axis| axis.0).collect(),
            origin,
            steps_per_metre,
            reference_system,
            warnings,
        })
    }
}

/// The axis runs from the least to the greatest value given, and one unit further where an open
/// interval would otherwise be empty.
fn close_open_ends(list: &mut [Footprint], axis: usize) {
    let intervals = list.iter().map(|footprint| footprint.intervals[axis]);
    let values = intervals.clone().flat_map(<[f64; 2]>::from).filter(|value| value.is_finite());
    let (mut least, mut most) =
        (values.clone().reduce(f64::min).unwrap_or(0.0), values.reduce(f64::max).unwrap_or(1.0));
    least -= f64::from(intervals.clone().any(|interval| interval.1 == least));
    most += f64::from(intervals.clone().any(|interval| interval.0 == most));
    for Footprint { intervals, .. } in list {
        intervals[axis] = (intervals[axis].0.max(least), intervals[axis].1.min(most));
    }
}
