//! Saving a model.

use super::Model;
use crate::base::error::{Error, Result};
use crate::base::warnings::{Warning, Warnings};
use crate::formats::cityjson::write::{Layout, Selection};
use crate::formats::output::{ending, write_file};
use crate::formats::{cgal, mesh};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    CityJson(Layout),
    Cgal,
    Off,
    Obj,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        match ending(path).as_str() {
            "json" | "cityjson" => Ok(Self::CityJson(Layout::Document)),
            "jsonl" | "ndjson" => Ok(Self::CityJson(Layout::Sequence)),
            "3map" => Ok(Self::Cgal),
            "off" => Ok(Self::Off),
            "obj" => Ok(Self::Obj),
            _ => Err(Error::file(
                path.display(),
                "the name must end in .json, .jsonl, .3map, .off or .obj, which chooses the format",
            )),
        }
    }
}

impl Model {
    /// Saves as CityJSON with `+darts`, as CityJSONSeq, `.3map`, OFF or OBJ, by the name's ending.
    /// Returns what the format could not keep.
    ///
    /// # Errors
    /// If the ending is unknown or the file cannot be written; an older file is then left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<Warning>, Error> {
        self.save_as(path.as_ref(), Format::of(path.as_ref())?)
    }

    pub(crate) fn save_as(&self, path: &Path, format: Format) -> Result<Vec<Warning>> {
        let (city, complex) = (&*self.city, &self.complex);
        let mut warnings = self.loss_of_dimensions(format);
        write_file(path, |out| match format {
            Format::CityJson(layout) => {
                let selection = Selection { target: Some(path), ..self.selection(layout) };
                warnings.append(selection.losses());
                selection.write(out)
            }
            Format::Cgal => cgal::write(out, city, complex),
            Format::Off => mesh::write_off(out, city, complex),
            Format::Obj => mesh::write_obj(out, city, complex),
        })?;
        Ok(warnings.0)
    }

    fn loss_of_dimensions(&self, format: Format) -> Warnings {
        let mut warnings = Warnings::default();
        let is_copied =
            self.city.document().is_some() && !self.options.narrows() && !self.city.edits().removes_objects();
        if self.source.higher.is_some() && format != Format::CityJson(Layout::Document) {
            warnings.general(
                "only CityJSON holds more than three dimensions; the 3D geometry is saved",
                "--at chooses a slice",
            );
        } else if self.source.higher.is_some() && self.higher.is_none() && !is_copied {
            warnings.general("the complex of more than three dimensions is of the whole model; only the 3D geometry is saved", "");
        }
        warnings
    }

    pub(crate) fn selection(&self, layout: Layout) -> Selection<'_> {
        Selection {
            city: &self.city,
            layout,
            objects: self.options.narrows().then_some(&self.choice.objects),
            complex: &self.complex,
            higher: self.higher.as_deref(),
            precision: self.options.precision,
            target: None,
        }
    }
}
