//! Finding the city models in a folder and those below it.

use crate::base::error::{Error, Result};
use crate::base::warnings::Warnings;
use std::path::{Path, PathBuf};

/// The endings of the files that are taken from a folder or an archive, before any `.gz`.
const ENDINGS: [&str; 12] =
    ["json", "jsonl", "ndjson", "cityjson", "fcb", "gml", "xml", "citygml", "3map", "off", "obj", "zip"];

fn is_hidden(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

pub(super) fn is_named_like_a_model(path: &Path) -> bool {
    // ArcGIS keeps the metadata of a Shapefile in such a file.
    has_ending(path, &ENDINGS) && !path.to_string_lossy().ends_with(".shp.xml")
}

/// Before any `.gz`. A hidden file has none.
pub(super) fn has_ending(path: &Path, endings: &[&str]) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    !is_hidden(path) && endings.contains(&name.trim_end_matches(".gz").rsplit('.').next().unwrap_or_default())
}

/// The folders below are searched only if this one has no model of its own, so that a folder of
/// results inside a folder of tiles does not double the city. Shapefiles count only if there is nothing else.
pub(crate) fn files_in(folder: &Path, warnings: &mut Warnings) -> Result<Vec<PathBuf>> {
    let is_tile =
        |path: &Path| is_named_like_a_model(path) && !path.ends_with(super::cityjson::pieces::HEADER_FILE);
    let (mut files, subfolders) = entries(folder)?;
    if files.iter().any(|file| is_tile(file)) {
        let has_tiles = |below: &&PathBuf| files_below(below).flatten().any(|file| is_tile(&file));
        for below in subfolders.iter().filter(has_tiles) {
            warnings.general(
                "a subfolder is passed over, as the folder has models of its own; name it too to take it",
                below.display(),
            );
        }
    } else {
        files = files_below(folder).collect::<Result<_>>()?;
    }
    let kinds: [&dyn Fn(&Path) -> bool; 3] =
        [&is_tile, &is_named_like_a_model, &|path| has_ending(path, &["shp"])];
    let is_wanted = kinds.into_iter().find(|is_wanted| files.iter().any(|file| is_wanted(file)));
    let is_wanted =
        is_wanted.ok_or_else(|| Error::file(folder.display(), "the folder holds no city model"))?;
    files.retain(|file| is_wanted(file));
    files.sort();
    Ok(files)
}

/// The files and the folders in a folder. Links to folders are not followed.
fn entries(folder: &Path) -> Result<(Vec<PathBuf>, Vec<PathBuf>)> {
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for entry in std::fs::read_dir(folder).map_err(|error| Error::file(folder.display(), error))?.flatten() {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) && !is_hidden(&path) {
            folders.push(path);
        } else if path.is_file() {
            files.push(path);
        }
    }
    folders.sort();
    Ok((files, folders))
}

/// The files at any depth, as they are found.
fn files_below(folder: &Path) -> impl Iterator<Item = Result<PathBuf>> {
    let (mut files, mut waiting) = (Vec::new(), vec![folder.to_owned()]);
    std::iter::from_fn(move || {
        while files.is_empty() {
            match entries(&waiting.pop()?) {
                Ok((own, below)) => {
                    files = own;
                    waiting.extend(below);
                }
                Err(error) => return Some(Err(error)),
            }
        }
        files.pop().map(Ok)
    })
}
