//! The paths of textures' images, which must lead from the folder that is written to.

use crate::city::City;
use serde_json::Value;
use std::path::{Path, PathBuf};

/// For each file, the way from the target's folder to its own, if they differ.
pub(super) struct Images(Vec<Option<String>>);

fn folder_of(file: &Path) -> Option<PathBuf> {
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    folder.canonicalize().ok()
}

/// Such as `../tiles/`.
fn way(from: &Path, to: &Path) -> Option<String> {
    let common = from.iter().zip(to).take_while(|(a, b)| a == b).count();
    if common == 0 {
        // No relative path leads to another drive.
        return Some(format!("{}/", to.display()));
    }
    let up = from.iter().skip(common).map(|_| "../".to_owned());
    let down = to.iter().skip(common).map(|name| format!("{}/", name.to_string_lossy()));
    Some(up.chain(down).collect::<String>()).filter(|way| !way.is_empty())
}

impl Images {
    /// Without a target, paths lead from the first file.
    pub fn new(city: &City, target: Option<&Path>) -> Self {
        let target = target.or(city.files().first().map(|file| file.path.as_path())).and_then(folder_of);
        let way_to = |file: &Path| way(target.as_ref()?, &folder_of(file).filter(|_| file.is_file())?);
        Self(city.files().iter().map(|file| way_to(&file.path)).collect())
    }

    pub fn have_moved(&self) -> bool {
        self.0.iter().any(Option::is_some)
    }

    /// A texture of a file, with its image as seen from the target.
    pub fn rerouted(&self, mut texture: Value, file: u32) -> Value {
        let is_relative = |image: &&str| !image.contains(':') && !image.starts_with(['/', '\\']);
        if let (Some(way), Some(image)) =
            (&self.0[file as usize], texture["image"].as_str().filter(is_relative))
        {
            texture["image"] = joined(way, image).into();
        }
        texture
    }
}

/// Steps that go down and straight up again cancel, so that saving to and fro does not pile them up.
fn joined(mut way: &str, mut image: &str) -> String {
    while let Some(rest) = image.strip_prefix("../").filter(|_| !way.is_empty() && !way.ends_with("../")) {
        way = &way[..way[..way.len() - 1].rfind('/').map_or(0, |slash| slash + 1)];
        image = rest;
    }
    format!("{way}{image}")
}
