//! A city together with its complex: opening, slicing, counting and saving.

mod findings;
mod options;
mod save;
mod stats;

pub(crate) use findings::FindingRow;
pub use options::LoadOptions;
pub(crate) use save::Format;
pub use stats::{Stats, VolumeCounts};

use crate::base::error::{Error, Result};
use crate::base::ids::{Dart, NONE, ObjectId};
use crate::base::progress::Progress;
use crate::base::warnings::{Warning, Warnings};
use crate::city::choice::{Choice, LodChoice};
use crate::city::{City, Span};
use crate::cmap::CombinatorialMap;
use crate::formats::cityjson::{darts, edit, higher};
use crate::formats::input::Input;
use crate::formats::{self, Contents};
use crate::lcc::higher::HigherComplex;
use crate::lcc::{Complex, Rules};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A city model and its linear cell complex.
pub struct Model {
    pub(crate) city: Arc<City>,
    pub(crate) choice: Choice,
    /// Of the city's polygons.
    pub(crate) complex: Complex,
    /// The complex of four or more dimensions, if there is one.
    pub(crate) higher: Option<Arc<HigherComplex>>,
    /// The same, kept for slicing where only a part of the model is asked for.
    sliceable: Option<Arc<HigherComplex>>,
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
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        Self::load(&paths, options, &Progress::default())
    }

    /// Reads a file's content from memory; `name` stands for the file in messages.
    ///
    /// # Errors
    /// As for [`Model::open`].
    pub fn from_bytes(name: &str, bytes: impl Into<Vec<u8>>, options: &LoadOptions) -> Result<Self, Error> {
        let progress = Progress::default();
        Self::from_contents(
            formats::read_input(Input::from_bytes(name, bytes.into())?, &progress)?,
            options,
            &progress,
        )
    }

    pub(crate) fn load(paths: &[PathBuf], options: &LoadOptions, progress: &Progress) -> Result<Self> {
        options.check()?;
        Self::from_contents(formats::read(paths, progress)?, options, progress)
    }

    fn from_contents(contents: Contents, options: &LoadOptions, progress: &Progress) -> Result<Self> {
        let Contents { mut city, complex, latitude_first } = contents;
        city.bring_into_metres(options.axis_order, latitude_first);
        Self::build(Arc::new(city), complex, options, progress)
    }

    /// The model of a city that is in metres. `stored` is the unmeasured complex of a format that is only a map.
    pub(crate) fn build(
        mut city: Arc<City>,
        stored: Option<Complex>,
        options: &LoadOptions,
        progress: &Progress,
    ) -> Result<Self> {
        options.check()?;
        let mut warnings = city.warnings().clone();
        let mut lod = LodChoice::parse(&options.lod);
        let narrowed = options.narrows() || lod != LodChoice::Best;
        let (darts, higher) =
            edit::document(&city).map_or_else(Default::default, |file| (file.darts, file.higher_complex));
        let is_stored = stored.is_some() || city.files().iter().any(|file| !file.darts.is_empty());
        let mut stored = stored.filter(|_| !options.rebuild && !narrowed);
        if is_stored
            && higher.is_empty()
            && !options.rebuild
            && (narrowed || (stored.is_none() && darts.is_empty()))
        {
            let reason = if narrowed {
                "only a part of the model is asked for"
            } else {
                "the model comes in several pieces"
            };
            warnings.general("the stored complex is not used; it is reconstructed", reason);
        } else if !options.rebuild && !narrowed && !darts.is_empty() {
            progress.stage("Reading darts", 1)?;
            stored = read_darts(&mut city, darts, &mut warnings);
        }
        if stored.is_some() && (options.rules != Rules::Geometric || options.per_object) {
            warnings.general("the stored complex is used as it is; add --rebuild to apply other rules", "");
        }
        let higher = (!higher.is_empty()).then(|| higher::read(&city, higher));
        let higher = higher.and_then(|read| {
            read.inspect_err(|cause| warnings.general("+lccComplex is not used", cause)).ok()
        });

        let mut objects = city.filter(options.filter.as_deref(), options.bbox, options.positions.clone());
        objects.iter_mut().zip(city.objects()).for_each(|(kept, object)| *kept &= !object.json.is_empty());
        if options.narrows() && !objects.contains(&true) {
            warnings.general("no city object passes the filter", "");
        }
        let published = options.rules == Rules::Published && stored.is_none();
        if lod == LodChoice::Best
            && (published || stored.as_ref().is_some_and(|complex| uses_other_lods(&city, complex)))
        {
            lod = LodChoice::All;
        }
        let mut choice = city.choose(objects, lod).map_err(|cause| Error::file(name_of(&city), cause))?;
        choice.lods_apart &= !published;
        let complex = match stored {
            Some(complex) => complex.measured(&city, options.sewing(), progress)?,
            None => Complex::reconstruct(&city, &choice, options.sewing(), progress)?,
        };
        warnings.append(complex.warnings.clone());
        let sliceable = higher.map(Arc::new);
        let higher = sliceable.clone().filter(|_| !options.rebuild && !narrowed);
        Ok(Self { city, choice, complex, higher, sliceable, options: options.clone(), warnings })
    }

    /// The model of a city that was made here.
    pub(crate) fn of_city(city: City, precision: u8, progress: &Progress) -> Result<Self> {
        Self::build(Arc::new(city), None, &LoadOptions { precision, ..LoadOptions::default() }, progress)
    }

    pub(crate) fn with_higher(self, higher: HigherComplex) -> Self {
        let higher = Some(Arc::new(higher));
        Self { sliceable: higher.clone(), higher, ..self }
    }

    /// For a command that looks at three dimensions only.
    pub(crate) fn warning_of_extra_axes(&self) -> Vec<Warning> {
        let mut warnings = Warnings::default();
        let cause =
            "the model has more than three dimensions; the objects of all its slices are taken at once";
        self.sliceable.iter().for_each(|higher| {
            warnings.general(cause, format_args!("--at {}=VALUE takes one", higher.axes[0]))
        });
        warnings.0
    }

    pub(crate) fn name(&self) -> String {
        name_of(&self.city)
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

    /// The 3D model at the given values of the extra axes. An axis that is not named is taken at
    /// its end, and a value beyond an end at that end.
    ///
    /// # Errors
    /// If the model has no extra axes, or none of a given name.
    pub fn slice(&self, at: &[(&str, f64)]) -> Result<Self, Error> {
        let values = self.axis_values(at)?;
        let mut slice = self.slice_at(&values, &Progress::default())?;
        for (name, taken) in self.sliceable.iter().flat_map(|higher| &higher.axes).zip(values) {
            if at.iter().any(|asked| asked.0 == name && asked.1 != taken) {
                slice.warnings.general(
                    "the value is beyond the axis, whose end is taken",
                    format_args!("{name}={taken}"),
                );
            }
        }
        Ok(slice)
    }

    /// A value for each extra axis.
    pub(crate) fn axis_values(&self, at: &[(&str, f64)]) -> Result<Vec<f64>> {
        let fail = |cause: String| Error::file(self.name(), cause);
        let higher = self.sliceable.as_ref().ok_or_else(|| {
            fail("the model has only three dimensions, so there is no axis to slice".into())
        })?;
        let mut values: Vec<f64> = (0..higher.axes.len()).map(|axis| higher.range(axis).1).collect();
        for &(name, value) in at {
            let axis = higher.axes.iter().position(|axis| axis == name);
            let axis = axis.ok_or_else(|| {
                fail(format!("there is no axis {name:?}; the model has {}", higher.axes.join(", ")))
            })?;
            let (from, to) = higher.range(axis);
            if value.is_nan() || at.iter().filter(|other| other.0 == name).count() > 1 {
                return Err(fail(format!("the axis {name} needs one number")));
            }
            values[axis] = value.clamp(from, to);
        }
        Ok(values)
    }

    pub(crate) fn slice_at(&self, values: &[f64], progress: &Progress) -> Result<Self> {
        progress.stage("Slicing", 1)?;
        let city = self.sliceable.as_ref().and_then(|higher| higher.slice(&self.city, values));
        let city = city.ok_or_else(|| {
            Error::file(self.name(), "the cells of +lccComplex are not of the shape that it states")
        })?;
        let options = LoadOptions { lod: "best".into(), ..self.options.clone() };
        Self::build(Arc::new(city.with_warnings(self.city.warnings().clone())), None, &options, progress)
    }
}

fn name_of(city: &City) -> String {
    let first = city.files().first().map(|file| file.path.display().to_string()).unwrap_or_default();
    if city.files().len() > 1 { format!("{first} and {} more", city.files().len() - 1) } else { first }
}

/// Whether a stored complex has faces from below an object's highest LoD.
fn uses_other_lods(city: &City, complex: &Complex) -> bool {
    let lower = |face: &crate::lcc::Face| {
        let Some(own) = city.geometries().get(face.geometry as usize) else { return false };
        city.geometries()[city.object(face.object).geometries.range()]
            .iter()
            .any(|other| other.lod.rank() > own.lod.rank())
    };
    complex.faces.chunk_by(|a, b| a.geometry == b.geometry).any(|faces| lower(&faces[0]))
}

fn read_darts(city: &mut Arc<City>, member: Span, warnings: &mut Warnings) -> Option<Complex> {
    let read = darts::read(city, member);
    let mut complex = read
        .inspect_err(|cause| {
            warnings.general("+darts is not a valid map; the complex is reconstructed", cause)
        })
        .ok()?;
    for face in complex.faces.iter_mut().filter(|face| face.object.0 == NONE) {
        // The stand-in has no JSON, which keeps it out of counts and saved files.
        if city.objects().last().is_none_or(|last| !last.json.is_empty()) {
            Arc::make_mut(city).add_stand_in(darts::NO_OBJECT);
        }
        face.object = ObjectId(city.objects().len() as u32 - 1);
        warnings.general(
            "a face in +darts has no known city object",
            format_args!("it is shown as {:?}", darts::NO_OBJECT),
        );
    }
    Some(complex)
}
