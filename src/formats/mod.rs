//! One reader or writer per format, into and out of `city` and `lcc`.

mod archive;
pub(crate) mod cgal;
mod citygml;
pub(crate) mod cityjson;
mod flatcitybuf;
mod folders;
pub(crate) mod input;
mod joined;
mod json;
pub(crate) mod mesh;
mod multipatch;
pub(crate) mod output;
pub(crate) mod plans;
mod xml;

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::city::City;
use crate::lcc::Complex;
pub(crate) use folders::files_in;
use input::{Input, Kind};
use joined::Joined;
use std::path::{Path, PathBuf};

/// What one or several files hold.
pub(crate) struct Contents {
    pub city: City,
    /// The unmeasured complex of a format that is nothing but a map.
    pub complex: Option<Complex>,
}

impl From<City> for Contents {
    fn from(city: City) -> Self {
        Self { city, complex: None }
    }
}

/// Reads files, folders and archives as one city, in the coordinates of the first file.
/// A `system` overrules that of each file.
pub(crate) fn read(paths: &[PathBuf], system: Option<&str>, progress: &Progress) -> Result<Contents> {
    let (mut joined, mut warnings) = (Joined::in_system(system), Warnings::default());
    for path in paths {
        if path.is_dir() {
            for file in files_in(path, &mut warnings)? {
                let contents = Input::open(&file).and_then(|input| read_input(input, system, progress));
                joined.add_or_skip(contents, progress)?;
            }
        } else {
            joined.add(read_input(Input::open(path)?, system, progress)?)?;
        }
    }
    let mut contents = joined.finish()?;
    contents.city.warnings_mut().append(warnings);
    Ok(contents)
}

/// The content decides the format. A `system` overrules those of the files that the input holds.
pub(crate) fn read_input(input: Input, system: Option<&str>, progress: &Progress) -> Result<Contents> {
    let path = input.path.clone();
    let parse: &dyn Fn(String, &Path, &Progress) -> Result<City> = match input.kind()? {
        Kind::Json => &|text, path, progress| cityjson::pieces::read(text, path, system, progress),
        Kind::Off => &mesh::read_off,
        Kind::Obj => &mesh::read_obj,
        Kind::Xml => {
            let mut xml = xml::Xml::open(input, progress)?;
            return match xml.root()? {
                root if root.name == "data" => cgal::read(xml),
                root => citygml::read(xml, root).map(Contents::from),
            };
        }
        Kind::GeoPackage => {
            let cause =
                "this is a GeoPackage, not a city model; `lccview extrude` makes one from its footprints";
            return Err(Error::file(path.display(), cause));
        }
        Kind::FlatCityBuf => {
            return flatcitybuf::read(input.into_bytes(progress)?, &path, progress).map(Contents::from);
        }
        Kind::Zip => return archive::read(input, system, progress),
        Kind::Shapefile => return multipatch::read(input, progress).map(Contents::from),
    };
    let (text, warnings) = input.into_text(progress)?;
    let mut city = parse(text, &path, progress)?;
    city.warnings_mut().append(warnings);
    Ok(city.into())
}
