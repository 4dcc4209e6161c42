//! The one type for whatever is wrong: the load, sewing, `check`, `validate` and `repair` all give it,
//! and lists, exports and highlights take nothing else.

mod code;
mod kind;
mod size;
pub(crate) mod table;

pub(crate) use code::Code;
pub(crate) use kind::{Kind, Severity};
pub(crate) use size::Size;

use crate::base::ids::{Dart, ObjectId};
use crate::base::warnings::Warning;
use crate::city::City;
use crate::city::choice::Used;
use crate::city::patch::Address;
use glam::DVec3;
use std::ops::Range;

/// What a finding is about, as narrowly as is known. Positions count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Site {
    pub object: ObjectId,
    /// In the object's list.
    pub geometry: Option<u32>,
    /// In the geometry, through all its solids.
    pub shell: Option<u32>,
    /// In the geometry, through all its shells.
    pub polygon: Option<u32>,
}

impl Site {
    pub fn object(object: ObjectId) -> Self {
        Self { object, geometry: None, shell: None, polygon: None }
    }

    pub fn geometry(Address { object, slot }: Address) -> Self {
        Self { geometry: Some(slot), ..Self::object(object) }
    }

    /// Of a polygon by its place among all the city's.
    pub fn polygon(city: &City, used: Used, polygon: usize) -> Self {
        let geometry = city.geometry(used);
        let shell =
            geometry.shells.range().position(|shell| city.polygons_of_shell(shell).contains(&polygon));
        Self {
            shell: shell.map(|shell| shell as u32),
            polygon: Some((polygon - city.polygons_of(geometry).start) as u32),
            ..Self::geometry(city.address_of(used))
        }
    }

    pub fn used(self, city: &City) -> Option<Used> {
        city.at(Address { object: self.object, slot: self.geometry? })
    }

    /// Its polygons among all the city's; `None` if it is no narrower than an object.
    pub fn polygons(self, city: &City) -> Option<Range<usize>> {
        let geometry = city.geometry(self.used(city)?);
        Some(match (self.polygon, self.shell) {
            (Some(polygon), _) => city.polygons_of(geometry).nth(polygon as usize).map(|own| own..own + 1)?,
            (None, Some(shell)) => city.polygons_of_shell(geometry.shells.range().nth(shell as usize)?),
            (None, None) => city.polygons_of(geometry),
        })
    }
}

/// What only some kinds of finding have.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum Evidence {
    #[default]
    None,
    /// Where a walk through the map starts.
    Dart(Dart),
    /// Which kinds of cell of two polygons meet, as in `VE`.
    Matrix(Vec<&'static str>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Finding {
    pub kind: Kind,
    /// The offenders; none if it is about a whole file.
    pub sites: Vec<Site>,
    /// In metres.
    pub at: Option<DVec3>,
    pub size: Size,
    /// What is wrong in this case, in plain words.
    pub sentence: String,
    /// Points and lines that show the very fault, in metres.
    pub marks: Vec<Vec<DVec3>>,
    pub evidence: Evidence,
}

impl Finding {
    pub fn new(kind: Kind, sites: Vec<Site>, sentence: impl Into<String>) -> Self {
        Self {
            kind,
            sites,
            at: None,
            size: Size::None,
            sentence: sentence.into(),
            marks: Vec::new(),
            evidence: Evidence::None,
        }
    }

    /// Sorted, each once.
    pub fn objects(&self) -> Vec<ObjectId> {
        let mut objects: Vec<ObjectId> = self.sites.iter().map(|site| site.object).collect();
        objects.sort_unstable();
        objects.dedup();
        objects
    }

    /// One finding for each case of each warning.
    pub fn of_warnings(city: &City, warnings: &[Warning]) -> Vec<Self> {
        let by_id = if warnings.is_empty() { return Vec::new() } else { city.objects_by_id() };
        let mut findings = Vec::new();
        for warning in warnings {
            for (id, detail) in &warning.cases {
                let object = id.as_deref().and_then(|id| by_id.get(id)).copied();
                // An object that was skipped can only be named.
                let name = id
                    .as_deref()
                    .filter(|_| object.is_none())
                    .map(|id| format!("{id}: "))
                    .unwrap_or_default();
                let detail = if detail.is_empty() { String::new() } else { format!(" ({detail})") };
                let sites = Vec::from_iter(object.map(Site::object));
                findings.push(Self::new(
                    Kind::Warning(warning.title),
                    sites,
                    format!("{name}{}{detail}", warning.title),
                ));
            }
        }
        findings
    }
}
