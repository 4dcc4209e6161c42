//! Finding the city models in a folder and those below it.

use crate::base::error::{Error, Result};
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
/// results inside a folder of tiles does not double the city. Links to folders are not followed.
pub(crate) fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut waiting) = (Vec::new(), vec![folder.to_owned()]);
    let is_tile = |path: &PathBuf| !path.ends_with(super::cityjson::pieces::HEADER_FILE);
    while let Some(next) = waiting.pop() {
        for entry in std::fs::read_dir(&next).map_err(|error| Error::file(next.display(), error))?.flatten() {
            let path = entry.path();
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) && !is_hidden(&path) {
                waiting.push(path);
            } else if path.is_file() && is_named_like_a_model(&path) {
                files.push(path);
            }
        }
        if next == folder && files.iter().any(is_tile) {
            break;
        }
    }
    if files.iter().any(is_tile) {
        files.retain(is_tile);
    }
    files.sort();
    if files.is_empty() {
        return Err(Error::file(folder.display(), "the folder holds no city model"));
    }
    Ok(files)
}
