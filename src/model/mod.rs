//! A city together with its complex: opening, patching, slicing, counting and saving.

mod build;
mod findings;
mod noise;
mod options;
pub(crate) mod outliers;
mod parts;
mod save;
mod slice;
mod stats;
mod stored;

pub use options::LoadOptions;
pub use parts::{CityObject, Face, Fault, Volume};
pub(crate) use save::Format;
pub use stats::{Stats, VolumeCounts};

use crate::base::error::{Error, Result};
use crate::base::ids::Dart;
use crate::base::progress::Progress;
use crate::base::warnings::{Warning, Warnings};
use crate::city::City;
use crate::city::choice::Choice;
use crate::cmap::CombinatorialMap;
use crate::formats;
use crate::formats::input::Input;
use crate::lcc::Complex;
use crate::lcc::higher::HigherComplex;
pub(crate) use build::Source;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A city model and its linear cell complex.
pub struct Model {
    pub(crate) city: Arc<City>,
    pub(crate) choice: Choice,
    /// Of the city's polygons.
    pub(crate) complex: Complex,
    /// The complex of four or more dimensions, if there is one and it is that of all that is shown.
    pub(crate) higher: Option<Arc<HigherComplex>>,
    /// What the model is built from again when its options or its patches change.
    source: Source,
    pub(crate) options: LoadOptions,
    pub(crate) warnings: Warnings,
}

impl std::fmt::Debug for Model {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Model")
            .field("name", &self.name())
            .field("darts", &self.map().len())
            .finish_non_exhaustive()
    }
}

impl Model {
    /// Reads files and folders as one model. `-` is standard input.
    ///
    /// # Errors
    /// If a file cannot be used at all, or the options ask for what is not there. Damaged objects
    /// only give [`Model::warnings`].
    pub fn open(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &LoadOptions,
    ) -> Result<Self, Error> {
        Self::open_with_progress(paths, options, &Progress::default())
    }

    /// As [`Model::open`], for another thread to watch or cancel.
    ///
    /// # Errors
    /// Also if it is cancelled.
    pub fn open_with_progress(
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
        options: &LoadOptions,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        Self::load(&paths, options, progress)
    }

    /// Reads a file's content from memory; `name` stands for the file in messages.
    ///
    /// # Errors
    /// As for [`Model::open`].
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>, options: &LoadOptions) -> Result<Self, Error> {
        let progress = Progress::default();
        let contents =
            formats::read_input(Input::from_bytes(name, bytes.into())?, options.crs.as_deref(), &progress)?;
        Source::of(contents, options)?.build(options, &progress)
    }

    pub(crate) fn load(paths: &[PathBuf], options: &LoadOptions, progress: &Progress) -> Result<Self> {
        Source::read(paths, options, progress)?.build(options, progress)
    }

    pub(crate) fn name(&self) -> String {
        self.city.name()
    }

    /// The combinatorial map, of three or more dimensions.
    pub fn map(&self) -> &CombinatorialMap {
        self.higher.as_ref().map_or(&self.complex.map, |higher| &higher.map)
    }

    /// Where a dart of [`Model::map`] starts, in the file's real coordinates.
    ///
    /// # Panics
    /// If the dart is not of this model.
    pub fn point(&self, dart: Dart) -> [f64; 3] {
        match &self.higher {
            Some(higher) => self.city.file_from_metres(higher.position(dart)).to_array(),
            None => self.city.file_points()[self.complex.corners.items[dart] as usize].to_array(),
        }
    }

    /// The id of the city object that a dart of [`Model::map`] belongs to.
    ///
    /// # Panics
    /// If the dart is not of this model.
    pub fn object_id(&self, dart: Dart) -> &str {
        let in_3d = || self.complex.face(self.complex.face_of(dart)).object;
        self.city.id(self.higher.as_ref().map_or_else(in_3d, |higher| higher.owners[dart].object))
    }

    /// The faults that did not stop the model from being made.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings.0
    }

    /// The names of the axes after x, y and z.
    pub fn axes(&self) -> &[String] {
        self.higher.as_ref().map_or(&[], |higher| &higher.axes)
    }
}

#[cfg(test)]
mod tests;
