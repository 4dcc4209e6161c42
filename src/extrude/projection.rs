//! From a plan's own coordinates to those that it is extruded in.

use crate::base::warnings::Warnings;
use crate::city::axes::fits_degrees;
use crate::formats::plans::Plans;
use crate::geometry::bounds::Bounds;
use crate::geometry::epsg::{System, Unit, WGS_84, epsg_url};
use crate::geometry::tolerance::TOLERANCE;
use glam::{DVec2, DVec3};

type Way = Box<dyn Fn(DVec3) -> Option<DVec3>>;

pub(super) struct Projection {
    way: Way,
    /// Of the result.
    pub reference_system: Option<String>,
    /// The metres in a unit of the result, and so of a height that names none.
    pub unit: f64,
}

impl Projection {
    /// A system that is `named` overrules that of the plans. `width` is that of an average feature.
    pub fn choose(
        plans: &Plans,
        named: Option<&str>,
        bounds: Bounds,
        width: f64,
        warnings: &mut Warnings,
    ) -> Result<Self, String> {
        let declared = named.map(str::to_owned).or_else(|| plans.reference_system.clone());
        let system = declared.as_deref().and_then(System::named);
        let unit = system.as_ref().map(|system| system.unit).or(plans.unit);
        // Files without a reference system are degrees by the standard, yet floor plans in metres lack one too.
        let is_tiny = width < TOLERANCE.footprint_in_degrees[usize::from(declared.is_some())];
        let is_in_degrees =
            fits_degrees(bounds) && (unit == Some(Unit::Degree) || (is_tiny && plans.unit.is_none()));
        if is_in_degrees || unit == Some(Unit::WebMercator) {
            let own = system.filter(|system| !is_in_degrees || system.unit == Unit::Degree);
            return Self::to_utm(own, bounds, warnings);
        }
        if declared.is_none() && fits_degrees(bounds) {
            warnings.general(
                "there is no reference system; by the size of the features, the coordinates are metres",
                "",
            );
        }
        let (way, metres): (Way, f64) =
            (Box::new(Some), if let Some(Unit::Length(metres)) = unit { metres } else { 1.0 });
        if system.is_none() && metres != 1.0 {
            return Err(
                "its unit is not the metre, and its projection is not in the EPSG database; reproject it"
                    .into(),
            );
        }
        Ok(Self { way, unit: metres, reference_system: declared.filter(|_| unit != Some(Unit::Degree)) })
    }

    fn to_utm(system: Option<System>, bounds: Bounds, warnings: &mut Warnings) -> Result<Self, String> {
        let known = |code: u32| System::with_code(code).ok_or_else(|| format!("EPSG:{code} is not known"));
        let system = system.map_or_else(|| known(WGS_84), Ok)?;
        if system.unit == Unit::Degree && bounds.min.y.abs().max(bounds.max.y.abs()) > 90.0 {
            return Err("its latitudes exceed 90°; the longitude must come first".into());
        }
        let degrees = system.way_to(&known(WGS_84)?)?;
        let (low, high) =
            degrees(bounds.min).zip(degrees(bounds.max)).ok_or("it lies outside its reference system")?;
        // Plans that seem to span the globe lie across the 180th meridian.
        let place = if high.x - low.x > 180.0 { low } else { low.midpoint(high) };
        let zone = ((place.x + 180.0).rem_euclid(360.0) / 6.0) as u32 % 60
            + if place.y < 0.0 { 32701 } else { 32601 };
        let cause = if system.unit == Unit::WebMercator {
            "Web Mercator stretches lengths, so the coordinates were projected to UTM"
        } else {
            "the coordinates are degrees and were projected to UTM"
        };
        warnings.general(cause, format_args!("EPSG:{zone}"));
        Ok(Self {
            way: Box::new(system.way_to(&known(zone)?)?),
            reference_system: Some(epsg_url(zone)),
            unit: 1.0,
        })
    }

    /// Not a number where there is no such place.
    pub fn apply(&self, point: DVec2) -> DVec2 {
        (self.way)(point.extend(0.0)).map_or(DVec2::NAN, DVec3::truncate)
    }
}
