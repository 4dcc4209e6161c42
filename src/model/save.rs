//! Saving a model, whole or in part.

use super::{LoadOptions, Model};
use crate::base::error::{Error, Result};
use crate::base::ids::{ObjectId, present};
use crate::base::warnings::{Warning, Warnings};
use crate::city::{Lod, SourceFile};
use crate::formats::cityjson::edit;
use crate::formats::cityjson::write::Selection;
use crate::formats::output::{Out, ending, write_file};
use crate::formats::{cgal, mesh};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    CityJson,
    Cgal,
    Off,
    Obj,
}

impl Format {
    pub fn of(path: &Path) -> Result<Self> {
        match ending(path).as_str() {
            "json" | "cityjson" => Ok(Self::CityJson),
            "3map" => Ok(Self::Cgal),
            "off" => Ok(Self::Off),
            "obj" => Ok(Self::Obj),
            _ => Err(Error::file(
                path.display(),
                "the name must end in .json, .3map, .off or .obj, which chooses the format",
            )),
        }
    }
}

impl Model {
    /// Saves as CityJSON with `+darts`, as `.3map`, OFF or OBJ, by the name's ending. Returns what
    /// the format could not keep.
    ///
    /// # Errors
    /// If the ending is unknown or the file cannot be written; an older file is then left as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<Vec<Warning>, Error> {
        self.save_as(path.as_ref(), Format::of(path.as_ref())?)
    }

    pub(crate) fn save_as(&self, path: &Path, format: Format) -> Result<Vec<Warning>> {
        let (city, complex) = (&*self.city, &self.complex);
        let mut warnings = Warnings::default();
        if self.higher.is_some() && format != Format::CityJson {
            warnings.general(
                "only CityJSON holds more than three dimensions; the 3D geometry is saved",
                "--at chooses a slice",
            );
        }
        if format == Format::CityJson && self.editable().is_none() {
            city.files()
                .iter()
                .filter_map(|file| file.unread)
                .take(1)
                .for_each(|cause| warnings.general(cause, ""));
            if city.lods().iter().any(|lod| matches!(lod, Lod::Level(4.., _))) {
                warnings.general("CityJSON 2.0 has no LoD 4; it is saved as 3.3", "");
            }
        }
        write_file(path, |out| match format {
            Format::CityJson => self.write_cityjson(out),
            Format::Cgal => cgal::write(out, city, complex),
            Format::Off => mesh::write_off(out, city, complex),
            Format::Obj => mesh::write_obj(out, city, complex),
        })?;
        Ok(warnings.0)
    }

    /// The CityJSON file that the model is the whole of.
    fn editable(&self) -> Option<&SourceFile> {
        edit::document(&self.city).filter(|_| !self.options.narrows())
    }

    pub(crate) fn write_cityjson(&self, out: Out) -> std::io::Result<()> {
        let (complex, higher) = (Some(&self.complex), self.higher.as_deref());
        match self.editable() {
            Some(file) => edit::write(out, &self.city, file, &self.complex),
            None => Selection { complex, higher, ..self.selection(&self.choice.objects, &[]) }.write(out),
        }
    }

    fn selection<'a>(&'a self, objects: &'a [bool], dropped: &'a [bool]) -> Selection<'a> {
        Selection {
            city: &self.city,
            objects,
            dropped,
            complex: None,
            higher: None,
            precision: self.options.precision,
        }
    }

    /// A model of some objects only, and without the polygons of the noise if asked.
    pub(crate) fn part(&self, keep: impl Fn(ObjectId) -> bool, without_noise: bool) -> Result<Self> {
        let (city, complex) = (&*self.city, &self.complex);
        let objects: Vec<bool> =
            city.object_ids().map(|object| self.choice.objects[object] && keep(object)).collect();
        let mut dropped = vec![false; city.polygon_count()];
        if without_noise {
            // Whatever makes no sound face goes, also a ring that collapsed to a point.
            let geometries = self.choice.geometries.iter().map(|&used| city.geometry(used));
            geometries
                .filter(|geometry| geometry.kind.has_polygons())
                .for_each(|geometry| dropped[city.polygons_of(geometry)].fill(true));
            for (face, polygon) in
                complex.face_ids().zip(complex.polygons_of_faces(city, &self.choice, self.options.sewing()))
            {
                if let Some(polygon) = present(polygon) {
                    dropped[polygon] &= complex.volume(complex.volume_of(face)).is_noise();
                }
            }
        }
        let mut text = Vec::new();
        self.selection(&objects, &dropped)
            .write(&mut text)
            .map_err(|error| Error::file(self.name(), error))?;
        let LoadOptions { rules, precision, per_object, .. } = self.options;
        let options = LoadOptions {
            rules,
            precision,
            per_object,
            lod: self.options.lod.clone(),
            ..LoadOptions::default()
        };
        Self::from_bytes(&self.name(), text, &options)
    }
}
