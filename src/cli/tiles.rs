//! What `--each` has in common: going through files one by one, each with a result of its own.

use crate::base::error::{Error, Result};
use crate::base::text::printable;
use crate::base::warnings::Warnings;
use crate::formats::files_in;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

pub(super) struct Tile {
    pub file: PathBuf,
    /// Where its result goes, if there is a folder for results.
    pub output: Option<PathBuf>,
}

impl Tile {
    /// A result gets its name only once it is whole, so a run that was interrupted leaves no half.
    pub fn finished_output(&self) -> Option<&Path> {
        self.output.as_deref().filter(|output| output.is_file())
    }

    pub fn make_folder(&self) -> Result<()> {
        let Some(folder) = self.output.as_deref().and_then(Path::parent) else { return Ok(()) };
        std::fs::create_dir_all(folder).map_err(|error| Error::file(folder.display(), error))
    }
}

/// The files that are named, and those in the folders that are. Results keep the tiles' subfolders.
pub(super) fn find(
    paths: &[PathBuf],
    results: Option<&Path>,
    result_name: fn(&Path) -> PathBuf,
) -> Result<Vec<Tile>> {
    let (mut tiles, mut outputs) = (Vec::new(), BTreeSet::new());
    for path in paths {
        let mut warnings = Warnings::default();
        let files = if path.is_dir() { files_in(path, &mut warnings)? } else { vec![path.clone()] };
        super::terminal::warn(&warnings.0);
        for file in files {
            let subfolder = file.strip_prefix(path).ok().and_then(Path::parent).unwrap_or(Path::new(""));
            let name = result_name(Path::new(file.file_name().unwrap_or_default()));
            let output = results.map(|folder| folder.join(subfolder).join(name));
            if output.as_ref().is_some_and(|output| !outputs.insert(output.clone())) {
                return Err(Error::file(file.display(), "another file's result would have the same name"));
            }
            tiles.push(Tile { file, output });
        }
    }
    // The results of an earlier run may lie among the tiles.
    let is_result = |tile: &Tile| outputs.contains(&tile.file) && tile.output.as_ref() != Some(&tile.file);
    let is_in_results = |tile: &Tile| {
        results.is_some_and(|folder| {
            tile.file.starts_with(folder) && !paths.iter().any(|path| path.starts_with(folder))
        })
    };
    tiles.retain(|tile| !is_result(tile) && !is_in_results(tile));
    Ok(tiles)
}

/// `work` says whether a tile passes. One that fails with an error does not stop the others.
pub(super) fn run(tiles: &[Tile], mut work: impl FnMut(&Tile) -> Result<bool>) -> ExitCode {
    let status = |tile: &Tile| match work(tile) {
        Ok(passes) => u8::from(!passes),
        Err(error) => {
            eprintln!("error: {}", printable(&error.to_string()));
            2
        }
    };
    ExitCode::from(tiles.iter().map(status).max().unwrap_or(0))
}
