//! The checks of solids whose shells are sound, alone and with each other, a file for each.

pub(super) mod apart;
mod depth;
mod in_pieces;
pub(crate) mod overlap;
mod relation;
mod shell_turned;
mod shells_cross;

pub(crate) use relation::Solid;

use super::defect::Defect;

pub(super) fn judge(solid: &Solid) -> Result<(), Vec<Defect>> {
    let checks = [shell_turned::find, shells_cross::find, in_pieces::find];
    checks.iter().map(|find| find(solid)).find(|defects| !defects.is_empty()).map_or(Ok(()), Err)
}
