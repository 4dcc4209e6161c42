//! The 3D slices of a model of more dimensions.

use super::{LoadOptions, Model, Source};
use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::warnings::{Warning, Warnings};

impl Source {
    /// For a command that looks at three dimensions only.
    pub(crate) fn warning_of_extra_axes(&self) -> Vec<Warning> {
        let mut warnings = Warnings::default();
        if let Some(higher) = &self.higher {
            let cause =
                "the model has more than three dimensions; the objects of all its slices are taken at once";
            warnings.general(cause, format_args!("--at {}=VALUE takes one", higher.axes[0]));
        }
        warnings.0
    }
}

impl Model {
    /// The 3D model at the given values of the extra axes. An axis that is not named is taken at
    /// its end, and a value beyond an end at that end.
    ///
    /// # Errors
    /// If the model has no extra axes, or none of a given name.
    pub fn slice(&self, at: &[(&str, f64)]) -> Result<Self, Error> {
        let values = self.axis_values(at)?;
        let mut slice = self.slice_at(&values, &Progress::default())?;
        for (name, taken) in self.source.higher.iter().flat_map(|higher| &higher.axes).zip(values) {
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
        let higher = self.source.higher.as_ref().ok_or_else(|| {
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
        let city = self.source.higher.as_ref().and_then(|higher| higher.slice(&self.city, values));
        let city = city.ok_or_else(|| {
            Error::file(self.name(), "the cells of +lccComplex are not of the shape that it states")
        })?;
        let options = LoadOptions { lod: "best".into(), ..self.options.clone() };
        Source::from(city.with_warnings(self.city.warnings().clone())).build(&options, progress)
    }
}
