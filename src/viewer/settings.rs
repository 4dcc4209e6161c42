//! What is remembered between runs.

use crate::formats::output::write_file;
use serde::{Deserialize, Serialize};
use std::path::{Path, PathBuf};

const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Settings {
    /// The format's version.
    lccview_settings: u32,
    pub dark: bool,
    pub lists: bool,
    pub inspector: bool,
    pub legend: bool,
    pub picture_scale: u8,
    pub picture_transparent: bool,
    pub picture_legend: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub picture_scale_bar: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub picture_north_arrow: bool,
    /// The latest first.
    pub recent: Vec<PathBuf>,
    /// Where they are saved; nowhere if the file there is not ours to replace.
    #[serde(skip)]
    path: Option<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            lccview_settings: VERSION,
            dark: false,
            lists: true,
            inspector: true,
            legend: true,
            picture_scale: 2,
            picture_transparent: false,
            picture_legend: false,
            picture_scale_bar: false,
            picture_north_arrow: false,
            recent: Vec::new(),
            path: None,
        }
    }
}

impl Settings {
    pub fn load() -> Self {
        dirs::config_dir()
            .map(|folder| Self::read(&folder.join("lccview").join("settings.json")))
            .unwrap_or_default()
    }

    /// A file that is damaged or from a later release is left as it is.
    pub(super) fn read(path: &Path) -> Self {
        let read = match std::fs::read_to_string(path) {
            Ok(text) => {
                serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|error| error.to_string())
            }
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(Self::default()),
            Err(error) => Err(error.to_string()),
        };
        let read = read.inspect_err(|cause| {
            eprintln!("warning: {}: {cause}; the default settings are used", path.display())
        });
        read.map(|read| Self { path: (read.lccview_settings <= VERSION).then(|| path.to_owned()), ..read })
            .unwrap_or_default()
    }

    pub fn save(&self) -> crate::base::error::Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        // If the folder cannot be made, writing says so.
        let _ = path.parent().map(std::fs::create_dir_all);
        write_file(path, |out| Ok(serde_json::to_writer_pretty(out, self)?))
    }

    pub fn remember(&mut self, path: &Path) {
        if let Some(path) = path.canonicalize().ok().filter(|path| path.to_str().is_some()) {
            self.recent.retain(|known| *known != path);
            self.recent.insert(0, path);
            self.recent.truncate(8);
        }
    }
}
