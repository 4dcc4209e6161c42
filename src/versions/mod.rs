//! Two versions of a city: what changed, and both linked in one 4D complex, after Vitalis et al. (2018).

mod associate;
mod differences;
mod export;
mod labels;
mod link;
mod linking_cells;
mod patch;
mod report;
mod seams;
mod side;

pub use link::LinkMethod;
pub(crate) use link::{CHANGE_ATTRIBUTE, LinkSummary};
pub use report::{Change, Comparison, ObjectCounts};

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::geometry::epsg::{Unit, same_system};
use crate::model::Model;
use rayon::prelude::*;
use side::Side;

/// How the objects of two versions are associated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Matching {
    /// By id, and the rest by geometry.
    #[default]
    Auto,
    /// By id alone.
    Id,
    /// By overlap alone; objects may split and merge.
    Geometry,
}

/// How two versions are compared. Start from the default and set what differs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CompareOptions {
    /// How objects are associated.
    pub matching: Matching,
    /// A corner that moves no more than this many metres along each axis has not moved; by default 0.001.
    pub tolerance: f64,
    /// Take a uniform offset in height out of the new version before comparing.
    pub remove_offset: bool,
    /// How [`link`] joins faces whose corners differ.
    pub link: LinkMethod,
}

impl Default for CompareOptions {
    fn default() -> Self {
        Self { matching: Matching::Auto, tolerance: 0.001, remove_offset: false, link: LinkMethod::Collapse }
    }
}

/// Finds what changed from one version to another.
///
/// # Errors
/// If the two are in different reference systems or lie far apart.
pub fn compare(old: &Model, new: &Model, options: &CompareOptions) -> Result<Comparison, Error> {
    Ok(Versions::new(old, new, options, &Progress::default())?.comparison)
}

/// Links two versions in one 4D complex with the axis `version`, the old at 0 and the new at 1.
///
/// # Errors
/// As for [`compare`].
pub fn link(old: &Model, new: &Model, options: &CompareOptions) -> Result<Model, Error> {
    let progress = Progress::default();
    Ok(Versions::new(old, new, options, &progress)?.link(options.link, &progress)?.0)
}

/// Two versions with their objects associated and compared.
pub(crate) struct Versions<'a> {
    sides: [Side<'a>; 2],
    /// Each with whether its geometry changed.
    groups: Vec<(associate::Group, bool)>,
    pub comparison: Comparison,
}

impl<'a> Versions<'a> {
    pub fn new(
        old: &'a Model,
        new: &'a Model,
        options: &CompareOptions,
        progress: &Progress,
    ) -> Result<Self> {
        if !(0.0..f64::INFINITY).contains(&options.tolerance) {
            return Err(Error::request("the tolerance must be zero or more metres"));
        }
        progress.stage("Associating objects", 1)?;
        let fail = |cause: String| Error::file(new.name(), cause);
        let systems = old.city.reference_system().zip(new.city.reference_system());
        if let Some((a, b)) = systems.filter(|(a, b)| !same_system(a, b)) {
            return Err(fail(format!(
                "its reference system is {b}, but that of {} is {a}; reproject one of them with `convert --to-crs`",
                old.name()
            )));
        } else if old.city.frame().map_or(Unit::Length(1.0), |frame| frame.unit)
            != new.city.frame().map_or(Unit::Length(1.0), |frame| frame.unit)
        {
            return Err(fail(format!(
                "its reference system differs from that of {}: only one is in degrees, or in feet",
                old.name()
            )));
        }
        let mut sides: [Side; 2] =
            rayon::join(|| Side::new(old, old, 0.0), || Side::new(new, old, 0.0)).into();
        let mut warnings = Warnings::default();
        warnings.append(old.warnings.clone());
        warnings.append(new.warnings.clone());
        warnings.append(Warnings(
            [old.source().warning_of_extra_axes(), new.source().warning_of_extra_axes()].concat(),
        ));
        let [a, b] = sides.each_ref().map(|side| side.whole);
        let gap = (a.min - b.max).max(b.min - a.max).truncate().max_element();
        if !a.is_empty() && !b.is_empty() && gap > 0.0 {
            let apart = format!("they are {} m apart", crate::base::text::decimal(gap, 1));
            if gap > 100.0 {
                return Err(fail(format!("it does not overlap {}: {apart}", old.name())));
            }
            warnings.general("the two versions do not overlap", apart);
        }
        let height_offset = associate::height_offset(&sides, options.tolerance);
        if let Some(offset) = height_offset {
            let cause = if options.remove_offset {
                sides[1] = Side::new(new, old, offset);
                "the new version has a uniform offset in height, which is taken out"
            } else {
                "the new version has a uniform offset in height; --remove-offset compares without it"
            };
            warnings.general(cause, format_args!("{offset:+} m"));
        } else if options.remove_offset {
            warnings.general(
                "there is no offset in height that nine objects in ten agree on, so none is taken out",
                "",
            );
        }
        let groups = associate::associate(
            &sides,
            options.matching,
            height_offset.filter(|_| !options.remove_offset).unwrap_or(0.0),
        );

        progress.stage("Comparing objects", groups.len())?;
        let changes = groups
            .par_iter()
            .map(|group| progress.advance(1).map(|()| differences::of(&sides, group, options.tolerance)));
        let changes: Vec<Vec<Change>> = changes.collect::<Result<_>>()?;
        let moved = changes.iter().map(|changes| changes.iter().any(Change::is_geometric));
        let groups: Vec<_> = groups.into_iter().zip(moved).collect();
        let mut changes = changes.concat();
        changes.sort_by_key(|change| report::KINDS.iter().position(|&kind| kind == change.kind));
        let count = |kind: &str| changes.iter().filter(|change| change.kind == kind).count();
        let unchanged = groups.iter().filter(|group| !group.1).count();
        let objects = ObjectCounts {
            unchanged,
            changed: count("changed"),
            added: count("added"),
            removed: count("removed"),
        };
        Ok(Self {
            sides,
            groups,
            comparison: Comparison { objects, height_offset, changes, warnings: warnings.0 },
        })
    }
}

#[cfg(test)]
mod tests;
