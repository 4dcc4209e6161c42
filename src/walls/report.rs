//! The measures as `lccview measure` prints them.

use super::{Sums, Walls};
use crate::base::text::rounded_to;
use crate::city::City;
use crate::geometry::slope::Slope;
use serde::Serialize;

/// Areas in m². Faces count by their semantics, or by their slope where they have none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Areas {
    /// Without the contacts between the feature's own parts, as are the next two.
    pub ground_area: f64,
    /// As it slopes, not as seen from above.
    pub roof_area: f64,
    /// Party walls are included.
    pub wall_area: f64,
    /// The part of the walls that is in contact with other features.
    pub shared_wall_area: f64,
    /// Wall contacts between the feature's own parts, counted once.
    pub inner_wall_area: f64,
}

/// A feature that another one touches.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Neighbour {
    /// The id of its city object.
    pub id: String,
    /// Of all contacts with it in m², floors and ceilings too.
    pub area: f64,
}

/// The measures of a city object without parents, with its descendants.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FeatureMeasures {
    /// The id of the city object.
    pub id: String,
    /// In m³; `None` unless all its solids are closed.
    pub volume: Option<f64>,
    /// Of its faces.
    #[serde(flatten)]
    pub areas: Areas,
    /// Largest contact first.
    pub neighbours: Vec<Neighbour>,
}

/// The sums over all features.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Totals {
    /// Of the features that have one, in m³.
    pub volume: f64,
    /// A party wall counts for both its sides.
    #[serde(flatten)]
    pub areas: Areas,
}

/// What `lccview measure --json` prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measures {
    /// One for each feature with polygons, in file order.
    pub objects: Vec<FeatureMeasures>,
    /// Their sums.
    pub totals: Totals,
}

/// One number that each feature has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Volume,
    Ground,
    Roof,
    Wall,
    SharedWall,
    InnerWall,
    Neighbours,
}

impl Quantity {
    pub const ALL: [Self; 7] = [
        Self::Volume,
        Self::Ground,
        Self::Roof,
        Self::Wall,
        Self::SharedWall,
        Self::InnerWall,
        Self::Neighbours,
    ];

    /// Its name in files, its title, and its unit.
    fn wording(self) -> [&'static str; 3] {
        match self {
            Self::Volume => ["volume", "Volume", "m³"],
            Self::Ground => ["ground_area", "Ground", "m²"],
            Self::Roof => ["roof_area", "Roof", "m²"],
            Self::Wall => ["wall_area", "Wall", "m²"],
            Self::SharedWall => ["shared_wall_area", "Party wall", "m²"],
            Self::InnerWall => ["inner_wall_area", "Inner wall", "m²"],
            Self::Neighbours => ["neighbours", "Neighbours", ""],
        }
    }

    pub fn name(self) -> &'static str {
        self.wording()[0]
    }

    pub fn title(self) -> &'static str {
        self.wording()[1]
    }

    pub fn unit(self) -> &'static str {
        self.wording()[2]
    }

    /// Such as `Roof m²`.
    pub fn heading(self) -> String {
        format!("{} {}", self.title(), self.unit()).trim_end().to_owned()
    }

    pub fn decimals(self) -> usize {
        usize::from(self != Self::Neighbours)
    }

    pub fn of(self, sums: &Sums) -> Option<f64> {
        Some(rounded(match self {
            Self::Volume => sums.volume?,
            Self::Ground => sums.areas.ground_area,
            Self::Roof => sums.areas.roof_area,
            Self::Wall => sums.areas.wall_area,
            Self::SharedWall => sums.areas.shared_wall_area,
            Self::InnerWall => sums.areas.inner_wall_area,
            Self::Neighbours => sums.neighbours.len() as f64,
        }))
    }
}

/// To a square centimetre, which is more than any survey holds.
fn rounded(value: f64) -> f64 {
    rounded_to(value.max(0.0), 4)
}

impl Areas {
    pub(super) fn of_mut(&mut self, slope: Slope) -> &mut f64 {
        match slope {
            Slope::Ground => &mut self.ground_area,
            Slope::Roof => &mut self.roof_area,
            Slope::Wall => &mut self.wall_area,
        }
    }

    fn from_fn(value: impl Fn(Quantity) -> f64) -> Self {
        Self {
            ground_area: value(Quantity::Ground),
            roof_area: value(Quantity::Roof),
            wall_area: value(Quantity::Wall),
            shared_wall_area: value(Quantity::SharedWall),
            inner_wall_area: value(Quantity::InnerWall),
        }
    }
}

impl Walls {
    pub fn total(&self, quantity: Quantity) -> f64 {
        rounded(self.features.iter().filter_map(|sums| quantity.of(sums)).sum())
    }

    pub fn report(&self, city: &City) -> Measures {
        let feature = |sums: &Sums| FeatureMeasures {
            id: city.id(sums.feature).to_owned(),
            volume: Quantity::Volume.of(sums),
            areas: Areas::from_fn(|quantity| quantity.of(sums).unwrap_or(0.0)),
            neighbours: sums
                .neighbours
                .iter()
                .map(|&(other, area)| Neighbour { id: city.id(other).to_owned(), area: rounded(area) })
                .collect(),
        };
        let totals = Totals {
            volume: self.total(Quantity::Volume),
            areas: Areas::from_fn(|quantity| self.total(quantity)),
        };
        Measures { objects: self.features.iter().map(feature).collect(), totals }
    }
}
