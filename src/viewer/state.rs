//! What the panels may read.

use super::actions::Action;
use super::command::{Command, Purpose};
use super::jobs::{Job, Kind};
use super::render::Canvas;
use super::settings::Settings;
use super::theme;
use crate::document::Document;
use crate::scene::coloring::Coloring;
use crate::scene::display::Only;
use crate::scene::frame::Frame;
use crate::scene::pick::PickMode;
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use crate::validate::import;
use glam::DVec2;

/// A message above the 3D view.
pub(super) struct Notice {
    pub text: String,
    pub is_error: bool,
    /// What the path can be typed for, after a file dialog that gave none.
    pub offer: Option<Purpose>,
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
    pub(super) shows_table: bool,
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
        let Some(document @ Document { stage, whole, history, review, .. }) = &self.document else {
            return matches!(action, Open | OpenFolder | OpenPath | OpenSample | Quit | Dark | Shortcuts);
        };
        let has_beta =
            |i: usize| stage.selected_dart().is_some_and(|dart| !stage.scene.complex().map.is_free(i, dart));
        let can_edit = document.is_editable() && !self.is_running(Kind::Edit) && !self.is_running(Kind::Load);
        let is_single = |test: fn(&Selection) -> bool| can_edit && stage.selection().is_some_and(test);
        let spans_several = || {
            stage
                .selected()
                .iter()
                .any(|&element| Some(stage.scene.object_of(element)) != stage.selected_object())
        };
        match action {
            Undo => can_edit && history.depth() > 0,
            Redo => can_edit && history.depth() < history.titles().len(),
            Repair => can_edit,
            RepairSelection | DeleteObjects => can_edit && stage.selected_object().is_some(),
            ShowBefore | RejectRepair => review.is_some(),
            AcceptRepair => review.as_ref().is_some_and(|review| review.outcomes.iter().any(|entry| entry.1)),
            DeleteFaces | TurnFaces | Triangulate | MergeFaces | FillHole => {
                can_edit && !stage.selected().is_empty()
            }
            MoveVertex | WeldVertex => is_single(|selection| matches!(selection, Selection::Vertex(_))),
            SewNeighbours => can_edit && spans_several(),
            MergeVolumes => can_edit && stage.selected_pair().is_some(),
            Reload | Rebuild | Compare | LoadView | SaveAs | SaveWithoutNoise => {
                review.is_none() && !self.is_running(Kind::Edit)
            }
            ExportChanges => stage.found.comparison.is_some(),
            EmbeddedReport => import::is_embedded(stage.scene.city()),
            Validate => stage.found.validation.as_ref().is_some_and(|validation| validation.report.is_some()),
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
            Action::Table => self.shows_table,
            Action::Shadows => !stage?.display.no_shadows,
            Action::ShowBefore => !self.document.as_ref()?.review.as_ref()?.shows_after,
            Action::ByValidity => *stage?.coloring() == Coloring::Validity,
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
