//! Features to rings on the grid, each with an interval on every axis.

use super::ExtrudeOptions;
use super::projection::Projection;
use super::values::{Skip, Source};
use crate::base::error::{Error, Result};
use crate::base::groups::dedup_ring;
use crate::base::warnings::Warnings;
use crate::formats::plans::storeys::{self, Storey, same_name};
use crate::formats::plans::{Feature, Plans};
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::tolerance::is_usable;
use crate::geometry::{doubled_area, nearest};
use glam::{DVec2, I64Vec2};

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
    pub steps_per_unit: f64,
    /// In metres.
    pub unit: f64,
    pub reference_system: Option<String>,
    pub warnings: Warnings,
}

/// All sources of the intervals.
struct Sources<'a> {
    height: Source<'a>,
    base: Source<'a>,
    top: Source<'a>,
    storeys: Option<(Source<'a>, Vec<Storey>)>,
    along: Vec<(String, Source<'a>, Source<'a>)>,
}

impl<'a> Sources<'a> {
    fn new(plans: &'a Plans, options: &ExtrudeOptions, warnings: &mut Warnings) -> Result<Self> {
        if options.height.is_none() && options.top.is_none() && options.storeys.is_none() {
            return Err(Error::request("a height is needed: an attribute's name or a number"));
        }
        let known = plans.attribute_names();
        let mut source = |text: Option<&str>| Source::parse(text, plans, &known, warnings);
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
            let (from, to) = splits.unwrap_or(Ok(Default::default()))?;
            along.push((name.trim().to_owned(), from, to));
        }
        let storeys = options
            .storeys
            .as_ref()
            .map(|(name, table)| Ok::<_, Error>((source(Some(name))?, storeys::read(table)?)));
        Ok(Self {
            height: source(options.height.as_deref())?,
            base: source(options.base.as_deref())?,
            top: source(options.top.as_deref())?,
            storeys: storeys.transpose()?,
            along,
        })
    }

    /// Open ends are infinite.
    fn intervals(&self, feature: &Feature, unit: f64, steps_per_unit: f64) -> Result<Vec<(f64, f64)>, Skip> {
        let storey = self.storeys.as_ref().map(|(source, table)| {
            let value = source.raw(feature);
            let name = value.as_str().map_or_else(|| value.to_string(), Into::into);
            let storey = table.iter().find(|storey| same_name(&storey.name, &name));
            storey.ok_or_else(|| {
                source.skip(feature, "a feature's storey is not in the elevation table; it is skipped")
            })
        });
        let storey = storey.transpose()?;
        let base = self.base.number(feature, unit, false)?.unwrap_or(0.0)
            + storey.map_or(0.0, |storey| storey.elevation);
        // A number given with a table is for the storeys that have no height there.
        let up_to_top = self.top.number(feature, unit, false)?.map(|top| top - base);
        let given = self.height.number(feature, unit, storey.is_some() || up_to_top.is_some())?;
        let own = up_to_top.or_else(|| self.height.first_positive(feature, unit)).or(given);
        let listed = storey.and_then(|storey| storey.height);
        let height = if self.height.is_constant() { listed.or(own) } else { own.or(listed) };
        let height = height.ok_or((
            "the top storey has no height in the table or from --height; its features are skipped",
            String::new(),
        ))?;
        let [bottom, top] = [base, base + height].map(|level| nearest(level * steps_per_unit) as f64);
        if bottom >= top || !is_usable([bottom, top, 0.0].into()) {
            return Err((
                "a feature's height is zero, negative or out of range; it is skipped",
                format!("{height} m"),
            ));
        }
        let mut intervals = vec![(bottom, top)];
        for (name, from, to) in &self.along {
            let (from, to) = (
                from.number(feature, 1.0, false)?.unwrap_or(f64::NEG_INFINITY),
                to.number(feature, 1.0, true)?.unwrap_or(f64::INFINITY),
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
    // A GeoPackage's `fid` only counts its rows.
    let with_name = |names: &[&str]| {
        let is_id = |name: &str| names.iter().any(|id| id.eq_ignore_ascii_case(name));
        feature
            .attributes
            .iter()
            .find(|(name, value)| is_id(name) && (value.is_string() || value.is_number()))
    };
    let value =
        with_name(&["id", "gml_id", "identificatie", "face_id", "osm_id"]).or_else(|| with_name(&["fid"]));
    let attribute = value.map(|(_, value)| value.as_str().map_or_else(|| value.to_string(), Into::into));
    feature.id.clone().or(attribute).unwrap_or_else(|| format!("feature-{}", position + 1))
}

/// Empty if a point is not usable.
fn sound_bounds(feature: &Feature) -> Bounds {
    let points = feature.polygons.iter().flatten().flatten().map(|point| point.extend(0.0));
    if points.clone().all(is_usable) { Bounds::of(points) } else { Bounds::EMPTY }
}

/// In OpenStreetMap, a `building` with a `building:part` inside is only the outline of its parts. A part
/// counts only if it `can_be_built`.
fn outlines_with_parts(
    features: &[Feature],
    bounds: &[Bounds],
    can_be_built: impl Fn(&Feature) -> bool,
) -> Vec<bool> {
    let has = |feature: &Feature, tag: &str| {
        feature
            .attributes
            .get(tag)
            .is_some_and(|value| value.as_str().is_some_and(|text| !["", "no"].contains(&text)))
    };
    // A Shapefile cuts names to ten letters.
    let is_part =
        |feature: &Feature| ["building:part", "building_p", "building:p"].iter().any(|tag| has(feature, tag));
    let of_part = |(feature, own): (&Feature, &Bounds)| {
        if is_part(feature) && can_be_built(feature) { *own } else { Bounds::EMPTY }
    };
    let parts = BoxIndex::new(&features.iter().zip(bounds).map(of_part).collect::<Vec<_>>());
    let encloses = |feature: &Feature, point: DVec2| {
        let edges =
            feature.polygons.iter().flatten().flat_map(|ring| ring.iter().zip(ring.iter().cycle().skip(1)));
        let passes_east = |(a, b): &(&DVec2, &DVec2)| {
            (a.y > point.y) != (b.y > point.y) && ((**b - **a).perp_dot(point - **a) > 0.0) == (b.y > a.y)
        };
        edges.filter(passes_east).count() % 2 == 1
    };
    let has_parts = |(feature, own): (&Feature, &Bounds)| {
        let mut is_found = false;
        if has(feature, "building") && !is_part(feature) {
            parts.meeting(own, |part| {
                let centre = bounds[part].centre().truncate();
                is_found |= encloses(feature, centre) && encloses(&features[part], centre);
            });
        }
        is_found
    };
    features.iter().zip(bounds).map(has_parts).collect()
}

impl Footprints {
    pub fn new(plans: &Plans, options: &ExtrudeOptions) -> Result<Self> {
        let fail = |cause: String| Error::file(plans.path.display(), cause);
        let mut warnings = plans.warnings.clone();
        if plans.features.is_empty() {
            return Err(fail("it has no features".into()));
        }
        let sources = Sources::new(plans, options, &mut warnings)?;
        let outlines: Vec<Bounds> = plans.features.iter().map(sound_bounds).collect();
        let sound = outlines.iter().filter(|own| !own.is_empty());
        let bounds = sound.clone().copied().fold(Bounds::EMPTY, Bounds::union);
        let width =
            sound.clone().map(|own| own.size().max_element()).sum::<f64>() / sound.count().max(1) as f64;
        let projection =
            Projection::choose(plans, options.crs.as_deref(), bounds, width, &mut warnings).map_err(fail)?;
        // A step in feet must be no finer than the precision in metres, at which the result is welded.
        let steps_per_unit =
            10_f64.powi(i32::from(options.precision) + projection.unit.log10().floor() as i32);
        if options.base.is_none()
            && !sources.top.takes_level()
            && !sources.height.takes_level()
            && plans.features.iter().any(|feature| feature.level.is_some_and(|z| z != 0.0))
        {
            warnings.general("the outlines have a z, which is not used; --base z takes it as the floor", "");
        }
        let can_be_built =
            |feature: &Feature| sources.intervals(feature, projection.unit, steps_per_unit).is_ok();
        let (mut list, has_parts) =
            (Vec::new(), outlines_with_parts(&plans.features, &outlines, can_be_built));
        for (position, feature) in plans.features.iter().enumerate() {
            let (id, has_polygon) = (id_of(feature, position), !outlines[position].is_empty());
            if has_parts[position] {
                warnings.object(&id, "an outline yields to the building parts inside it", "");
                continue;
            }
            let no_polygon = || Err(("a feature has no sound polygon and is skipped", String::new()));
            match if has_polygon {
                sources.intervals(feature, projection.unit, steps_per_unit)
            } else {
                no_polygon()
            } {
                Ok(intervals) => {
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
        let metres = |point: DVec2| projection.apply(point);
        let origin = metres(bounds.min.truncate()).floor();
        for footprint in &mut list {
            for polygon in &plans.features[footprint.feature].polygons {
                let (mut rings, mut largest) = (Vec::new(), 0.0);
                for ring in polygon {
                    let steps: Vec<DVec2> =
                        ring.iter().map(|&point| (metres(point) - origin) * steps_per_unit).collect();
                    if !steps.iter().all(|point| is_usable(point.extend(0.0))) {
                        return Err(fail(format!(
                            "the plans are too wide for a precision of {} decimals",
                            options.precision
                        )));
                    }
                    largest = doubled_area(&steps).abs().max(largest);
                    let mut ring: Vec<I64Vec2> =
                        steps.iter().map(|point| point.to_array().map(nearest).into()).collect();
                    dedup_ring(&mut ring, |a, b| a == b);
                    rings.extend((ring.len() >= 3).then_some(ring));
                }
                footprint.area += largest;
                footprint.polygons.push(rings);
            }
        }
        (1..=sources.along.len()).for_each(|axis| close_open_ends(&mut list, axis));
        let reference_system = projection.reference_system;
        Ok(Self {
            list,
            axes: sources.along.into_iter().map(|axis| axis.0).collect(),
            origin,
            steps_per_unit,
            unit: projection.unit,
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
