//! One reader or writer per format, into and out of `city` and `lcc`.

pub(crate) mod cgal;
mod citygml;
pub(crate) mod cityjson;
pub(crate) mod input;
mod json;
pub(crate) mod mesh;
pub(crate) mod output;
pub(crate) mod plans;
mod xml;

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::city::City;
use crate::city::reference::same_system;
use crate::lcc::Complex;
use input::{Input, Kind};
use std::path::{Path, PathBuf};

/// The endings of the files that are taken from a folder, before any `.gz`.
pub(crate) const ENDINGS: [&str; 10] =
    ["json", "jsonl", "ndjson", "cityjson", "gml", "xml", "citygml", "3map", "off", "obj"];

/// What one or several files hold.
pub(crate) struct Contents {
    pub city: City,
    /// The unmeasured complex of a format that is nothing but a map.
    pub complex: Option<Complex>,
    /// The format puts latitude before longitude.
    pub latitude_first: bool,
}

impl From<City> for Contents {
    fn from(city: City) -> Self {
        Self { city, complex: None, latitude_first: false }
    }
}

/// Reads files and folders as one city, in the files' own coordinates.
pub(crate) fn read(paths: &[PathBuf], progress: &Progress) -> Result<Contents> {
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() {
            files.extend(files_in(path)?.into_iter().map(|file| (file, true)));
        } else {
            files.push((path.clone(), false));
        }
    }
    let mut all: Option<Contents> = None;
    let mut skipped = Vec::new();
    for (path, from_folder) in &files {
        let next = match read_file(path, progress) {
            Ok(next) => next,
            Err(error) if *from_folder && progress.advance(0).is_ok() => {
                skipped.push(error);
                continue;
            }
            Err(error) => return Err(error),
        };
        let Some(all) = &mut all else {
            all = Some(next);
            continue;
        };
        if all.city.text().len() + next.city.text().len() > input::SIZE_LIMIT {
            return Err(Error::file(
                path.display(),
                "together with the other files it is over the limit of 4 GB",
            ));
        }
        if let Some((first, own)) = all.city.reference_system().zip(next.city.reference_system())
            && !same_system(first, own)
        {
            let detail = format!("{} has {own}, the first file {first}", path.display());
            all.city
                .warnings_mut()
                .general("the files have different reference systems and are not reprojected", detail);
        }
        all.complex = None;
        all.city.append(next.city);
    }
    let Some(mut all) = all else {
        return Err(skipped.into_iter().next().unwrap_or_else(|| Error::request("no file was given")));
    };
    skipped
        .iter()
        .for_each(|error| all.city.warnings_mut().general("a file in the folder is skipped", error));
    if all.city.files().len() > 1 {
        all.city.make_ids_unique();
    }
    Ok(all)
}

/// The files that are named, and those in the folders that are.
pub(crate) fn tiles(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let of_path = |path: &PathBuf| if path.is_dir() { files_in(path) } else { Ok(vec![path.clone()]) };
    Ok(paths.iter().map(of_path).collect::<Result<Vec<_>>>()?.concat())
}

fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = std::fs::read_dir(folder).map_err(|error| Error::file(folder.display(), error))?;
    let is_model = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let ending = name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default();
        path.is_file() && !name.starts_with('.') && ENDINGS.contains(&ending)
    };
    let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).filter(is_model).collect();
    files.sort();
    if files.is_empty() {
        return Err(Error::file(folder.display(), "the folder holds no city model"));
    }
    Ok(files)
}

fn read_file(path: &Path, progress: &Progress) -> Result<Contents> {
    read_input(Input::open(path)?, progress)
}

/// The content decides the format.
pub(crate) fn read_input(input: Input, progress: &Progress) -> Result<Contents> {
    let path = input.path.clone();
    let parse: fn(String, &Path, &Progress) -> Result<City> = match input.kind()? {
        Kind::Json => cityjson::read,
        Kind::Off => mesh::read_off,
        Kind::Obj => mesh::read_obj,
        Kind::Xml => {
            let mut xml = xml::Xml::open(input, progress)?;
            return match xml.root()? {
                root if root.name == "data" => cgal::read(xml),
                root => citygml::read(xml, root).map(|city| Contents { latitude_first: true, ..city.into() }),
            };
        }
        Kind::Shapefile => {
            return Err(Error::file(
                path.display(),
                "this is a Shapefile, not a city model; `lccview extrude` makes one from it",
            ));
        }
    };
    let (text, warnings) = input.into_text(progress)?;
    let mut city = parse(text, &path, progress)?;
    city.warnings_mut().append(warnings);
    Ok(city.into())
}
