//! From a city and the options to a model.

use super::stored::{self, Held};
use super::{LoadOptions, Model};
use crate::base::error::{Error, Result};
use crate::base::ids::ObjectId;
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::city::City;
use crate::city::choice::{Choice, LodChoice};
use crate::city::patch::Edits;
use crate::city::reference::AxisOrder;
use crate::formats::cityjson::higher;
use crate::formats::{self, Contents};
use crate::lcc::higher::HigherComplex;
use crate::lcc::{Complex, Rules};
use std::path::PathBuf;
use std::sync::Arc;

/// A city in metres, with the complexes that came with it.
#[derive(Clone)]
pub(crate) struct Source {
    pub city: Arc<City>,
    /// The unmeasured complex of a format that is nothing but a map.
    pub(super) map: Option<Arc<Complex>>,
    pub(super) higher: Option<Arc<HigherComplex>>,
}

impl From<City> for Source {
    fn from(city: City) -> Self {
        Self { city: Arc::new(city), map: None, higher: None }
    }
}

impl Source {
    pub fn read(paths: &[PathBuf], options: &LoadOptions, progress: &Progress) -> Result<Self> {
        options.check()?;
        Self::of(formats::read(paths, options.crs.as_deref(), progress)?, options)
    }

    pub fn of(contents: Contents, options: &LoadOptions) -> Result<Self> {
        let Contents { mut city, complex } = contents;
        if options.y_up {
            city.turn_y_up_to_z();
        }
        options.crs.iter().for_each(|name| city.set_reference_system(name));
        let mut order = options.axis_order;
        if let Some(target) = &options.target_crs {
            if !city.files().iter().all(|file| file.member("+lccComplex").is_empty()) {
                return Err(Error::file(
                    city.name(),
                    "a model of more than three dimensions cannot be reprojected",
                ));
            }
            let is_north_first =
                if order == AxisOrder::Auto { city.is_north_first() } else { order == AxisOrder::LatLon };
            city.reproject(target, [is_north_first, false])
                .map_err(|cause| Error::file(city.name(), cause))?;
            order = AxisOrder::LonLat;
        }
        city.join_across_date_line();
        city.bring_into_metres(order);
        let member =
            city.document().map(|file| file.member("+lccComplex")).filter(|member| !member.is_empty());
        let higher = member.and_then(|member| {
            let read = higher::read(&city, member);
            read.inspect_err(|cause| city.warnings_mut().general("+lccComplex is not used", cause)).ok()
        });
        Ok(Self { map: complex.map(Arc::new), higher: higher.map(Arc::new), ..city.into() })
    }

    pub fn with_edits(&self, edits: Edits) -> Self {
        self.with_city(self.city.with_edits(edits))
    }

    /// The city must be this one with other edits.
    pub fn with_city(&self, city: Arc<City>) -> Self {
        Self { city, ..self.clone() }
    }

    /// The objects that pass the options' filters, with their geometries of the given LoD.
    pub fn choose(&self, options: &LoadOptions, lod: LodChoice, warnings: &mut Warnings) -> Result<Choice> {
        let mut objects =
            self.city.filter(options.filter.as_deref(), options.bbox, options.positions.clone());
        if let Some(chosen) = &options.objects {
            objects.iter_mut().zip(chosen.iter()).for_each(|(kept, chosen)| *kept &= chosen);
        }
        if options.narrows() && !objects.contains(&true) {
            warnings.general("no city object passes the filter", "");
        }
        self.city.choose(objects, lod).map_err(|cause| Error::file(self.city.name(), cause))
    }

    pub fn build(mut self, options: &LoadOptions, progress: &Progress) -> Result<Model> {
        options.check()?;
        let mut warnings = self.city.warnings().clone();
        let (choice, complex) = match stored::take(&mut self, options, &mut warnings, progress)? {
            Some((complex, Held { lod, has_doubles })) => {
                let mut choice = self.choose(options, lod, &mut warnings)?;
                if !has_doubles {
                    self.city.drop_doubles(&mut choice, &mut warnings);
                }
                (choice, complex.measured(&self.city, options.sewing(), progress)?)
            }
            None => self.reconstruct(options, &mut warnings, progress)?,
        };
        warnings.append(complex.warnings.clone());

        let edits = self.city.edits();
        let higher = self
            .higher
            .clone()
            .filter(|_| options.takes_all() && !options.rebuild && !edits.removes_objects());
        if higher.is_some() && !edits.is_empty() {
            warnings.general(
                "only the 3D geometry is changed; the complex of more dimensions stays as it was",
                "",
            );
        }
        Ok(Model {
            city: self.city.clone(),
            choice,
            complex,
            higher,
            source: self,
            options: options.clone(),
            warnings,
        })
    }

    fn reconstruct(
        &self,
        options: &LoadOptions,
        warnings: &mut Warnings,
        progress: &Progress,
    ) -> Result<(Choice, Complex)> {
        // The published rules take every LoD unless one is named, and sew them all together.
        let is_published = options.rules == Rules::Published;
        let lod = match LodChoice::parse(&options.lod) {
            LodChoice::Best if is_published => LodChoice::All,
            asked => asked,
        };
        let mut choice = self.choose(options, lod, warnings)?;
        choice.lods_apart &= !is_published;
        if lod != LodChoice::All && !is_published {
            self.city.drop_doubles(&mut choice, warnings);
        }
        let complex = Complex::reconstruct(&self.city, &choice, options.sewing(), progress)?;
        Ok((choice, complex))
    }
}

impl Model {
    /// The model of a city that was made here.
    pub(crate) fn of_city(city: City, precision: u8, progress: &Progress) -> Result<Self> {
        Source::from(city).build(&LoadOptions { precision, ..LoadOptions::default() }, progress)
    }

    pub(crate) fn with_higher(mut self, higher: HigherComplex) -> Self {
        self.higher = Some(Arc::new(higher));
        self.source.higher.clone_from(&self.higher);
        self
    }

    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    /// The model of the city as read with these edits, in place of any that it has.
    pub(crate) fn with_edits(&self, edits: Edits, progress: &Progress) -> Result<Self> {
        self.source.with_edits(edits).build(&self.options, progress)
    }

    /// The city must be this model's with other edits.
    pub(crate) fn with_city(&self, city: Arc<City>, progress: &Progress) -> Result<Self> {
        self.source.with_city(city).build(&self.options, progress)
    }

    /// A model of some objects only.
    pub(crate) fn part(&self, keep: impl Fn(ObjectId) -> bool, progress: &Progress) -> Result<Self> {
        let objects =
            Some(self.city.object_ids().map(|object| self.choice.objects[object] && keep(object)).collect());
        self.source.clone().build(&LoadOptions { objects, ..self.options.clone() }, progress)
    }
}
