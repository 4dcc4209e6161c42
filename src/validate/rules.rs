//! The tolerances of validation, and the coordinates in which signs are taken.

use crate::base::error::{Error, Result};
use crate::city::Grid;

/// How [`validate`](crate::validate()) judges. Start from the default, which is val3dity's, and set what differs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ValidateOptions {
    /// Within a shell, points that are strictly nearer than this many metres are one; by default 0.001.
    pub snap: f64,
    /// How far a corner may be from its polygon's least-squares plane, in metres; by default 0.01.
    pub planarity: f64,
    /// How far a polygon's triangles may tilt against each other, in degrees; by default 20.
    pub fold: f64,
    /// Each solid is taken to be this many metres thinner when it is tested for overlap; by default 0.
    pub overlap: f64,
    /// Judge the surfaces of a building or part above LoD 0 as one shell.
    pub solids: bool,
}

impl Default for ValidateOptions {
    fn default() -> Self {
        Self { snap: 0.001, planarity: 0.01, fold: 20.0, overlap: 0.0, solids: false }
    }
}

impl ValidateOptions {
    pub(crate) fn check(&self) -> Result<()> {
        let tolerances = [self.snap, self.planarity, self.fold, self.overlap];
        if tolerances.iter().all(|tolerance| (0.0..f64::INFINITY).contains(tolerance)) {
            Ok(())
        } else {
            Err(Error::request("a tolerance must be a number of zero or more"))
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub options: ValidateOptions,
    /// Signs are exact in its stored numbers.
    pub grid: Grid,
    /// A polygon must pass however it is measured: every two triangles are within the fold, not only each
    /// with the largest, and it is as flat along its mean normal as in its best plane. No points may need snapping.
    pub is_strict: bool,
}

impl Rules {
    pub fn new(options: &ValidateOptions, grid: Grid) -> Self {
        Self { options: options.clone(), grid, is_strict: false }
    }
}
