//! Where a model comes from: files, the sample, an extrusion or a comparison.

use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::extrude::{ExtrudeOptions, extrude_plans};
use crate::formats::plans::Plans;
use crate::model::{LoadOptions, Model};
use crate::versions::{CompareOptions, Comparison, Versions};
use std::path::PathBuf;

/// Where a model comes from.
#[derive(Clone)]
pub(crate) enum Origin {
    Sample,
    Files(Vec<PathBuf>),
    Extruded(PathBuf, ExtrudeOptions),
    /// The old version and the new one.
    Compared(Box<[Origin; 2]>, Comparing),
}

#[derive(Clone, Default)]
pub(crate) struct Comparing {
    pub options: CompareOptions,
    /// The new version's LoD; empty for the same.
    pub lod: String,
    /// The new version is shown with the list of changes, and nothing is linked.
    pub only_lists: bool,
}

impl Origin {
    pub fn load(&self, options: &LoadOptions, progress: &Progress) -> Result<(Model, Option<Comparison>)> {
        let model = match self {
            Self::Sample => {
                Model::from_bytes("Sample town", include_str!("../../assets/sample.city.json"), options)
            }
            Self::Files(paths) => Model::load(paths, options, progress),
            Self::Extruded(path, how) => extrude_plans(
                &Plans::read(path, how.layer.as_deref(), progress)?,
                &ExtrudeOptions { precision: options.precision, crs: options.crs.clone(), ..how.clone() },
                progress,
            ),
            Self::Compared(both, Comparing { options: how, lod, only_lists }) => {
                let new_options = LoadOptions {
                    lod: if lod.trim().is_empty() { options.lod.clone() } else { lod.trim().to_owned() },
                    ..options.clone()
                };
                let (old, new) =
                    (both[0].load(options, progress)?.0, both[1].load(&new_options, progress)?.0);
                let versions = Versions::new(&old, &new, how, progress)?;
                let linked = (!only_lists).then(|| versions.link(how.link, progress)).transpose()?;
                let comparison = versions.comparison;
                return Ok((linked.map_or(new, |linked| linked.0), Some(comparison)));
            }
        };
        Ok((model?, None))
    }

    /// Short, for a title.
    pub fn name(&self) -> String {
        let file =
            |path: &PathBuf| path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        match self {
            Self::Sample => "Sample town".into(),
            Self::Files(paths) if paths.len() > 1 => {
                format!("{} and {} more", file(&paths[0]), paths.len() - 1)
            }
            Self::Files(paths) => paths.first().map(file).unwrap_or_default(),
            Self::Extruded(path, _) => file(path),
            Self::Compared(both, ..) => format!("{} → {}", both[0].name(), both[1].name()),
        }
    }
}
