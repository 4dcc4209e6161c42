//! What a panel can ask for. [`super::app::App`] carries it out at the end of the frame.

use super::actions::Action;
use super::settings::Settings;
use crate::document::{Comparing, Origin};
use crate::model::LoadOptions;
use crate::repair::{Edit, RepairOptions};
use crate::scene::camera::Camera;
use crate::scene::chips::Chip;
use crate::scene::coloring::Coloring;
use crate::scene::display::{Display, Presence};
use crate::scene::pick::{Hit, PickMode};
use crate::scene::selection::Selection;
use crate::scene::spotlight::Spotlight;
use crate::scene::table::Table;
use glam::DVec2;
use std::path::PathBuf;

pub(crate) enum Command {
    Do(Action),
    Open(Vec<PathBuf>),
    /// Asks how to extrude a layer of a file of footprints.
    OpenLayer(PathBuf, String),
    Load(Origin),
    /// Compares the open model with another LoD of itself.
    CompareWithLod(Comparing),
    /// Asks for a file with the system's dialog.
    Browse(Purpose),
    UseFiles(Purpose, Vec<PathBuf>),
    Rebuild(LoadOptions),
    Check(Option<f64>),
    Color(Coloring),
    Select(Option<Selection>),
    /// Adds to the selection, or takes from it.
    Toggle(Selection),
    /// A click in the 3D view, and whether it toggles.
    Click(Option<Hit>, bool),
    /// Two corners in the 3D view.
    SelectWithin([DVec2; 2]),
    SetSpotlight(Option<Spotlight>),
    CloseChip(Chip),
    Edit(Edit),
    /// Undoes or redoes until so many edits are done.
    Travel(usize),
    /// Of the selection only, or of all.
    Repair(RepairOptions, bool),
    /// Ticks or unticks the repair at a position of the review, or all.
    AcceptOutcome(Option<usize>, bool),
    /// Goes on with what unsaved work has held up, after saving that or not.
    Proceed {
        saves_first: bool,
    },
    TypePath(Purpose),
    /// Selects, flies there and ghosts the surroundings.
    Visit(Selection),
    SetPresence(Selection, Presence),
    ToggleLegendEntry(String),
    SetCamera(Camera),
    SetDisplay(Display),
    SetPickMode(PickMode),
    SetSettings(Settings),
    /// The value on each extra axis; `None` shows all at once.
    Slice(Option<Vec<f64>>),
    DismissNotice,
    Cancel,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    All,
    Selected,
    Visible,
    WithoutNoise,
}

/// What a file is asked for.
#[derive(Clone)]
pub(crate) enum Purpose {
    Open,
    OpenFolder,
    Report,
    Compare(Comparing),
    Save(Part),
    Picture,
    Mesh,
    Findings,
    Table(Table),
    Changes,
    SaveView,
    LoadView,
}

impl Purpose {
    pub(super) fn title(&self) -> &'static str {
        match self {
            Self::Open => "Open a City Model",
            Self::OpenFolder => "Open a Folder of Tiles",
            Self::Compare(..) => "Open the New Version",
            Self::Save(_) => "Save the Model",
            Self::Picture => "Save the Picture",
            Self::Mesh => "Save as glTF",
            Self::Findings => "Save the Findings",
            Self::Table(_) => "Save the Table",
            Self::Changes => "Save the Changes",
            Self::Report => "Open a val3dity Report",
            Self::SaveView => "Save the View",
            Self::LoadView => "Load a View",
        }
    }

    /// How the suggested name of a file to write ends.
    pub(super) fn suffix(&self) -> Option<&'static str> {
        match self {
            Self::Save(Part::All) => Some("-lcc.city.json"),
            Self::Save(_) => Some("-part.city.json"),
            Self::Picture => Some(".png"),
            Self::Mesh => Some(".glb"),
            Self::Findings => Some("-findings.csv"),
            Self::Table(_) => Some("-objects.csv"),
            Self::Changes => Some("-changes.csv"),
            Self::SaveView => Some(".view.json"),
            _ => None,
        }
    }
}
