//! The settings of a view that say what is drawn, and how.

use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Only {
    /// Zero-area cells and lone faces
    Noise,
    /// Open volumes, with their open edges marked
    Open,
    /// Faces with a volume on both sides, and contacts between solids
    Shared,
}

/// Cuts away what lies on the side of the plane that the normal points to.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Section {
    pub point: [f64; 3],
    pub normal: [f64; 3],
}

/// Moves each volume away from the pivot by `factor` times its distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Explode {
    pub factor: f64,
    pub pivot: [f64; 3],
}

/// The settings that the shaders apply, at no cost to change.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Display {
    pub faces: bool,
    pub edges: bool,
    pub vertices: bool,
    pub open_edges: bool,
    pub section: Option<Section>,
    pub explode: Explode,
    /// Corners and narrow spaces are not darkened.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub no_shadows: bool,
}

impl Default for Display {
    fn default() -> Self {
        Self {
            faces: true,
            edges: true,
            vertices: false,
            open_edges: false,
            section: None,
            explode: Explode::default(),
            no_shadows: false,
        }
    }
}

/// The settings that decide each element's style.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Filter {
    pub only: Option<Only>,
    pub xray: bool,
    pub shared_faces: bool,
    /// The labels of the legend's entries that are hidden.
    pub hidden_entries: BTreeSet<String>,
}

impl Filter {
    pub fn shows_contacts(&self) -> bool {
        self.shared_faces || self.only == Some(Only::Shared)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    Shown,
    Wireframe,
    Hidden,
}
