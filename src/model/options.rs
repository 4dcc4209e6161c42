//! The choices that go into loading a model.

use crate::base::error::{Error, Result};
use crate::city::choice::LodChoice;
use crate::city::reference::AxisOrder;
use crate::geometry::epsg::System;
use crate::lcc::{Rules, Sewing};
use std::ops::Range;
use std::sync::Arc;

/// How a model is loaded. Start from the default and set what differs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LoadOptions {
    /// How polygons are sewn.
    pub rules: Rules,
    /// Points are one if their metres round to the same number of decimals; 0 to 9, by default 3.
    pub precision: u8,
    /// `best` (the default), `all`, or a level such as `2` or `2.2`.
    pub lod: String,
    /// Never 2-sew one city object to another.
    pub per_object: bool,
    /// Ignore a stored complex.
    pub rebuild: bool,
    /// Keep only the objects whose id contains this.
    pub filter: Option<String>,
    /// Keep only the objects that reach into this box: x0, y0, x1, y1 in the file's coordinates.
    pub bbox: Option<[f64; 4]>,
    /// Whether the coordinates are degrees, and in which order.
    pub axis_order: AxisOrder,
    /// The reference system, such as `EPSG:7415`, in place of what the files say.
    pub crs: Option<String>,
    /// The files have y as their height, as meshes often do.
    pub y_up: bool,
    /// Transform the model into this reference system.
    pub(crate) target_crs: Option<String>,
    /// Keep only the objects at these positions in the order of their ids.
    pub(crate) positions: Option<Range<usize>>,
    /// For each object, whether it may be kept.
    pub(crate) objects: Option<Arc<[bool]>>,
}

impl Default for LoadOptions {
    fn default() -> Self {
        Self {
            rules: Rules::Geometric,
            precision: 3,
            lod: "best".into(),
            per_object: false,
            rebuild: false,
            filter: None,
            bbox: None,
            axis_order: AxisOrder::Auto,
            crs: None,
            y_up: false,
            target_crs: None,
            positions: None,
            objects: None,
        }
    }
}

impl LoadOptions {
    pub(crate) fn check(&self) -> Result<()> {
        if let Some(name) = self.crs.iter().chain(&self.target_crs).find(|name| System::named(name).is_none())
        {
            Err(Error::request(format!(
                "the reference system {name:?} is not known; name one like EPSG:7415"
            )))
        } else if self.precision > 9 {
            Err(Error::request("the precision must be from 0 to 9 decimals"))
        } else {
            Ok(())
        }
    }

    pub(crate) fn sewing(&self) -> Sewing {
        Sewing { rules: self.rules, precision: self.precision, per_object: self.per_object }
    }

    /// Whether some objects may be left out.
    pub(crate) fn narrows(&self) -> bool {
        self.filter.is_some() || self.bbox.is_some() || self.positions.is_some() || self.objects.is_some()
    }

    /// Whether neither objects nor a LoD are picked.
    pub(crate) fn takes_all(&self) -> bool {
        !self.narrows() && LodChoice::parse(&self.lod) == LodChoice::Best
    }
}
