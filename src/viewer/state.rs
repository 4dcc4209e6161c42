//! What the panels may read.

use super::actions::Action;
use super::command::Command;
use super::jobs::{Job, Kind};
use super::render::Canvas;
use super::settings::Settings;
use super::theme;
use crate::document::Document;
use crate::scene::coloring::Coloring;
use crate::scene::display::Only;
use crate::scene::frame::Frame;
use crate::scene::pick::PickMode;
use crate::scene::stage::Stage;
use glam::DVec2;

/// A message above the 3D view.
pub(super) struct Notice {
    pub text: String,
    pub is_error: bool,
}

#[derive(Default)]
pub(crate) struct State {
    pub(super) settings: Settings,
    pub(super) document: Option<Document>,
    /// What the 3D view showed when this frame began.
    pub(super) frame: Option<Frame>,
    pub(super) jobs: Vec<Job>,
    pub(super) notice: Option<Notice>,
    /// The slice that the sliders ask for, which the document catches up with.
    pub(super) wanted_slice: Option<Vec<f64>>,
    pub(super) pick_mode: PickMode,
    pub(super) is_measuring: bool,
    /// Instead of the theme's.
    pub(crate) background: Option<[u8; 4]>,
}

/// All that a panel has of the app: the state to read, and the queue of commands.
pub(super) struct Access<'a> {
    pub state: &'a State,
    pub commands: &'a mut Vec<Command>,
}

impl std::ops::Deref for Access<'_> {
    type Target = State;

    fn deref(&self) -> &State {
        self.state
    }
}

impl State {
    pub(super) fn stage(&self) -> Option<&Stage> {
        self.document.as_ref().map(|document| &document.stage)
    }

    pub(super) fn is_running(&self, kind: Kind) -> bool {
        self.jobs.iter().any(|job| job.kind == kind)
    }

    pub(super) fn background(&self) -> [u8; 4] {
        self.background.filter(|color| color[3] == 255).unwrap_or(theme::background(self.settings.dark))
    }

    /// For a view of `size` units, with `scale` pixels to the unit.
    pub(super) fn canvas(&self, size: DVec2, scale: f64) -> Canvas {
        Canvas {
            size: (size * scale).round().as_uvec2().max(glam::UVec2::ONE),
            scale,
            background: self.background(),
        }
    }

    pub(super) fn is_enabled(&self, action: Action) -> bool {
        use Action::*;
        let Some(Document { stage, whole, .. }) = &self.document else {
            return matches!(action, Open | OpenFolder | OpenPath | OpenSample | Quit | Dark | Shortcuts);
        };
        let has_beta =
            |i: usize| stage.selected_dart().is_some_and(|dart| !stage.scene.complex().map.is_free(i, dart));
        match action {
            SaveSelected | Frame | Grow | GrowComponent | Hide | Isolate => !stage.selected().is_empty(),
            ByChange => whole.axes() == ["version"],
            Beta0 => has_beta(0),
            Beta1 => has_beta(1),
            Beta2 => has_beta(2),
            Beta3 => has_beta(3),
            _ => true,
        }
    }

    /// `None` unless the action is a switch.
    pub(super) fn is_on(&self, action: Action) -> Option<bool> {
        let (settings, stage) = (&self.settings, self.stage());
        Some(match action {
            Action::Lists => settings.lists,
            Action::Inspector => settings.inspector,
            Action::Legend => settings.legend,
            Action::Dark => settings.dark,
            Action::Measure => self.is_measuring,
            Action::Orthographic => stage?.camera.orthographic,
            Action::Faces => stage?.display.faces,
            Action::Edges => stage?.display.edges,
            Action::Vertices => stage?.display.vertices,
            Action::OpenEdges => stage?.display.open_edges,
            Action::Section => stage?.display.section.is_some(),
            Action::SharedFaces => stage?.filter.shared_faces,
            Action::XRay => stage?.filter.xray,
            Action::OnlyNoise => stage?.filter.only == Some(Only::Noise),
            Action::OnlyOpen => stage?.filter.only == Some(Only::Open),
            Action::OnlyShared => stage?.filter.only == Some(Only::Shared),
            Action::ByVolume => *stage?.coloring() == Coloring::Volume,
            Action::BySemantic => *stage?.coloring() == Coloring::Semantic,
            Action::ByObject => *stage?.coloring() == Coloring::Object,
            Action::ByType => *stage?.coloring() == Coloring::Type,
            Action::ByKind => *stage?.coloring() == Coloring::Kind,
            Action::ByComponent => *stage?.coloring() == Coloring::Component,
            Action::ByConsistency => *stage?.coloring() == Coloring::Consistency,
            Action::ByChange => *stage?.coloring() == Coloring::Change,
            _ => return None,
        })
    }
}
