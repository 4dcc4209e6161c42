//! Saving a model.

use super::Model;
use crate::base::error::{Error, Result};
use crate::base::ids::ObjectId;
use crate::base::progress::Progress;
use crate::base::warnings::{Warning, Warnings};
use crate::formats::cityjson::write::attributes::{self, Attributes};
use crate::formats::cityjson::write::{Layout, Selection};
use crate::formats::input::Input;
use crate::formats::output::{ending, write_file};
use crate::formats::{self, cgal, mesh};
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
                "the name must end in .json, .jsonl, .3map, .off or .obj (or .glb for convert), which chooses the format",
            )),
        }
    }

    /// For a command whose result only CityJSON can hold.
    pub fn layout_of(path: &Path) -> Result<Layout> {
        match Self::of(path) {
            Ok(Self::CityJson(layout)) => Ok(layout),
            _ => Err(Error::file(path.display(), "the name must end in .json or .jsonl")),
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

    /// Saves the file as it was read, with attributes added. What is not one such file is converted first.
    pub(crate) fn save_with_attributes(
        &self,
        path: &Path,
        layout: Layout,
        added: Vec<(ObjectId, Attributes)>,
    ) -> Result<Vec<Warning>> {
        if attributes::can_be_copied(&self.city, layout, path) {
            return write_file(path, |out| attributes::copy_with(out, &self.city, added))
                .map(|()| Vec::new());
        }
        let (selection, mut text) = (Selection { target: Some(path), ..self.selection(layout) }, Vec::new());
        selection.write(&mut text).map_err(|error| Error::file(path.display(), error))?;
        let converted = formats::read_input(
            Input::from_bytes(&path.to_string_lossy(), text)?,
            None,
            &Progress::default(),
        )?
        .city;
        let by_id = converted.objects_by_id();
        let added =
            added.into_iter().filter_map(|(object, own)| Some((*by_id.get(self.city.id(object))?, own)));
        write_file(path, |out| attributes::copy_with(out, &converted, added.collect()))
            .map(|()| selection.losses().0)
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
