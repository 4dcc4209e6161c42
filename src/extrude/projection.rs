//! From a plan's own coordinates to metres.

use crate::base::warnings::Warnings;
use crate::city::reference::{NOT_METRES, epsg_code, epsg_url, fits_degrees, is_in_feet};
use crate::formats::plans::Plans;
use crate::geometry::bounds::Bounds;
use crate::geometry::degrees::{UtmZone, degrees_from_web_mercator};
use crate::geometry::tolerance::TOLERANCE;
use glam::DVec2;

pub(super) struct Projection {
    is_web_mercator: bool,
    zone: Option<UtmZone>,
    /// Of the metres.
    pub reference_system: Option<String>,
}

impl Projection {
    /// `width` is that of an average feature.
    pub fn choose(
        plans: &Plans,
        bounds: Bounds,
        width: f64,
        warnings: &mut Warnings,
    ) -> Result<Self, String> {
        let declared = plans.reference_system.clone();
        let code = declared.as_deref().and_then(epsg_code);
        // Files without a reference system are degrees by the standard, yet floor plans in metres lack one too.
        let is_tiny = width < TOLERANCE.footprint_in_degrees[usize::from(declared.is_some())];
        let is_web_mercator = matches!(code, Some(3857 | 900_913));
        let in_degrees = fits_degrees(bounds) && plans.geographic.unwrap_or(is_tiny);
        if !is_web_mercator && !in_degrees {
            if plans.has_other_unit || code.is_some_and(is_in_feet) {
                warnings.general(NOT_METRES, "give heights in that unit too, or reproject the plans");
            } else if declared.is_none() && fits_degrees(bounds) {
                warnings.general(
                    "there is no reference system; by the size of the features, the coordinates are metres",
                    "",
                );
            }
            return Ok(Self {
                is_web_mercator,
                zone: None,
                reference_system: declared.filter(|_| plans.geographic != Some(true)),
            });
        }
        let [low, high] = [bounds.min, bounds.max].map(|corner| {
            Self { is_web_mercator, zone: None, reference_system: None }.metres(corner.truncate())
        });
        if low.y.abs().max(high.y.abs()) > 90.0 {
            return Err("its latitudes exceed 90°; the longitude must come first".into());
        }
        // Plans that seem to span the globe lie across the 180th meridian.
        let zone = UtmZone::around(if high.x - low.x > 180.0 { low } else { low.midpoint(high) });
        let cause = if is_web_mercator {
            "Web Mercator stretches lengths, so the coordinates were projected to UTM"
        } else {
            "the coordinates are degrees and were projected to UTM"
        };
        warnings.general(cause, format_args!("EPSG:{}", zone.epsg()));
        Ok(Self { is_web_mercator, zone: Some(zone), reference_system: Some(epsg_url(zone.epsg())) })
    }

    pub fn metres(&self, point: DVec2) -> DVec2 {
        let point = if self.is_web_mercator { degrees_from_web_mercator(point) } else { point };
        self.zone.map_or(point, |zone| zone.project(point))
    }
}
