//! The one place where commands are carried out.

use super::actions::Action;
use super::app::App;
use super::files::{Part, Purpose};
use super::jobs::{Kind, outcome};
use super::panels::{Dialog, Tab};
use crate::consistency::check_with_progress;
use crate::scene::camera::Camera;
use crate::scene::coloring::{Coloring, Paint};
use crate::scene::document::{Document, Origin};
use crate::scene::selection::Selection;
use crate::scene::stage::{Only, Presence, Section, Stage};
use crate::{CheckOptions, Error, LoadOptions};
use std::f64::consts::FRAC_PI_2;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

pub(crate) enum Command {
    Do(Action),
    Open(Vec<PathBuf>),
    Load(Origin),
    /// Asks for a file with the system's dialog.
    Browse(Purpose),
    UseFiles(Purpose, Vec<PathBuf>),
    Rebuild(LoadOptions),
    Check(Option<f64>),
    Color(Coloring),
    Select(Option<Selection>),
    /// Selects, flies there and ghosts the surroundings.
    Visit(Selection),
    SetPresence(Selection, Presence),
    ToggleLegendEntry(String),
    Cancel,
}

impl Action {
    fn coloring(self) -> Option<Coloring> {
        use Coloring::{Change, Component, Consistency, Kind, Object, Semantic, Type, Volume};
        let all = [Volume, Semantic, Object, Type, Kind, Component, Consistency, Change];
        all.into_iter().nth((self as usize).checked_sub(Self::ByVolume as usize)?)
    }

    fn only(self) -> Option<Only> {
        [Only::Noise, Only::Open, Only::Shared]
            .into_iter()
            .nth((self as usize).checked_sub(Self::OnlyNoise as usize)?)
    }

    fn beta(self) -> Option<usize> {
        (self as usize).checked_sub(Self::Beta0 as usize).filter(|&i| i < 4)
    }
}

impl App {
    pub(super) fn is_enabled(&self, action: Action) -> bool {
        use Action::*;
        let Some(Document { stage, whole, .. }) = &self.document else {
            return matches!(action, Open | OpenFolder | OpenPath | OpenSample | Quit | Dark | Shortcuts);
        };
        match action {
            SaveSelected | Frame | Grow | GrowComponent | Hide | Isolate => !stage.selected().is_empty(),
            ByChange => whole.axes() == ["version"],
            _ => action.beta().is_none_or(|i| {
                stage.selected_dart().is_some_and(|dart| !stage.scene.complex().map.is_free(i, dart))
            }),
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
            Action::Measure => self.panels.viewport.is_measuring,
            Action::Orthographic => stage?.camera.orthographic,
            Action::Faces => stage?.display.faces,
            Action::Edges => stage?.display.edges,
            Action::Vertices => stage?.display.vertices,
            Action::OpenEdges => stage?.display.open_edges,
            Action::Section => stage?.display.section.is_some(),
            Action::SharedFaces => stage?.filter.shared_faces,
            Action::XRay => stage?.filter.xray,
            _ if action.only().is_some() => stage?.filter.only == action.only(),
            _ => *stage?.coloring() == action.coloring()?,
        })
    }

    pub(super) fn carry_out(&mut self, command: Command) {
        let stage = self.document.as_mut().map(|document| &mut document.stage);
        match (command, stage) {
            (Command::Do(action), _) => self.act(action),
            (Command::Open(paths), _) => self.open(paths, Default::default()),
            (Command::Load(origin), _) => self.load(origin, Default::default()),
            (Command::Browse(purpose), _) => self.browse(purpose),
            (Command::UseFiles(purpose, paths), _) => self.use_files(purpose, paths),
            (Command::Rebuild(options), _) => self.rebuild(options),
            (Command::Check(near_miss), _) => self.check(near_miss),
            (Command::Color(coloring), _) => self.color(coloring),
            (Command::Cancel, _) => self.jobs.retain(|job| matches!(job.kind, Kind::Save | Kind::Dialog)),
            (Command::Select(selection), Some(stage)) => {
                // Following a link from a finding keeps the surroundings out of the way.
                stage.select(selection, stage.is_focused());
            }
            (Command::Visit(selection), Some(stage)) => {
                stage.select(Some(selection), true);
                self.notice.take_if(|notice| !notice.is_error);
                self.act(Action::Frame);
            }
            (Command::SetPresence(selection, presence), Some(stage)) => {
                stage.set_presence(stage.elements_of(&selection), presence)
            }
            (Command::ToggleLegendEntry(label), Some(stage)) => {
                if !stage.filter.hidden_entries.remove(&label) {
                    stage.filter.hidden_entries.insert(label);
                }
            }
            (_, None) => {}
        }
    }

    fn act(&mut self, action: Action) {
        if !self.is_enabled(action) {
            return;
        }
        let options = self.document.as_ref().map_or(&self.options, |document| &document.options).clone();
        match action {
            Action::Open => self.browse(Purpose::Open),
            Action::OpenFolder => self.browse(Purpose::OpenFolder),
            Action::OpenPath => self.panels.dialog = Some(Dialog::Path(Purpose::Open, String::new())),
            Action::OpenSample => self.load(Origin::Sample, Default::default()),
            Action::Reload => self.reload(),
            Action::Compare => self.panels.dialog = Some(Dialog::Compare(Default::default(), String::new())),
            Action::SaveAs => self.browse(Purpose::Save(Part::All)),
            Action::SaveSelected => self.browse(Purpose::Save(Part::Selected)),
            Action::SaveVisible => self.browse(Purpose::Save(Part::Visible)),
            Action::SaveWithoutNoise => self.browse(Purpose::Save(Part::WithoutNoise)),
            Action::ExportPicture => self.panels.dialog = Some(Dialog::Picture),
            Action::ExportFindings => self.browse(Purpose::Findings),
            Action::SaveView => self.browse(Purpose::SaveView),
            Action::LoadView => self.browse(Purpose::LoadView),
            Action::Quit => self.is_closed = true,
            Action::Check => self.check(None),
            Action::CheckNearMisses => self.panels.dialog = Some(Dialog::NearMisses(2.0)),
            Action::Rebuild => {
                self.panels.dialog = self
                    .document
                    .as_ref()
                    .map(|document| Dialog::Rebuild(options, document.whole.city.lods()))
            }
            Action::Lists => self.settings.lists ^= true,
            Action::Inspector => self.settings.inspector ^= true,
            Action::Legend => self.settings.legend ^= true,
            Action::Dark => self.settings.dark ^= true,
            Action::Shortcuts => self.panels.dialog = Some(Dialog::Shortcuts),
            Action::Next | Action::Previous => {
                let next = self.panels.step(action == Action::Next);
                next.into_iter().for_each(|next| self.carry_out(Command::Visit(next)));
            }
            _ if let Some(coloring) = action.coloring() => self.color(coloring),
            _ => self.act_on_stage(action),
        }
    }

    fn act_on_stage(&mut self, action: Action) {
        let size = self.view_size();
        let Some(Document { stage, .. }) = &mut self.document else { return };
        let (camera, is_measuring) = (stage.camera, &mut self.panels.viewport.is_measuring);
        let mut fly = |to: Camera| self.flight = Some((camera, to, Instant::now()));
        match action {
            Action::Fit => fly(stage.camera_on_all(camera, size)),
            Action::Frame => fly(stage.camera_on_selection(size)),
            Action::Top => fly(Camera { yaw: 0.0, pitch: FRAC_PI_2, ..camera }),
            Action::Front => fly(Camera { yaw: 0.0, pitch: 0.0, ..camera }),
            Action::Side => fly(Camera { yaw: FRAC_PI_2, pitch: 0.0, ..camera }),
            Action::Orthographic => {
                stage.camera.orthographic ^= true;
                self.flight.iter_mut().for_each(|flight| flight.1.orthographic ^= true);
            }
            Action::Faces => stage.display.faces ^= true,
            Action::Edges => stage.display.edges ^= true,
            Action::Vertices => stage.display.vertices ^= true,
            Action::OpenEdges => stage.display.open_edges ^= true,
            Action::SharedFaces => stage.filter.shared_faces ^= true,
            Action::XRay => stage.filter.xray ^= true,
            Action::Section => {
                let point = stage.section_bounds().centre().to_array();
                stage.display.section =
                    stage.display.section.xor(Some(Section { point, normal: [0.0, 0.0, 1.0] }));
            }
            Action::Deselect | Action::Measure => {
                *is_measuring = action == Action::Measure && !*is_measuring;
                stage.extend_tape(None);
                stage.select(None, false);
                self.notice = None;
            }
            Action::Grow | Action::GrowComponent => {
                stage.select(stage.grown(action == Action::GrowComponent), stage.is_focused())
            }
            Action::Hide => {
                stage.set_presence(stage.selected().to_vec(), Presence::Hidden);
                stage.select(None, false);
            }
            Action::Isolate => {
                stage.isolate();
                stage.select(stage.selection().cloned(), false);
            }
            Action::ShowAll => stage.show_all(),
            _ if let Some(i) = action.beta() => {
                let next = stage.selected_dart().and_then(|dart| stage.scene.complex().map.beta(i, dart));
                // The other side of a face is inside a volume, where it would not be seen.
                stage.select(next.map(Selection::Dart), stage.is_focused() || i == 3);
            }
            _ => stage.filter.only = action.only().filter(|&only| stage.filter.only != Some(only)),
        }
    }

    fn color(&mut self, coloring: Coloring) {
        self.jobs.retain(|job| job.kind != Kind::Paint);
        let Some(Document { stage, .. }) = &mut self.document else { return };
        if !matches!(coloring, Coloring::Appearance(_)) {
            let needs_check = coloring == Coloring::Consistency && stage.check.is_none();
            stage.set_coloring(coloring).unwrap_or_else(|cause| self.tell(cause, true));
            if needs_check {
                self.check(None);
            }
            return;
        }
        let scene = stage.scene.clone();
        self.start(Kind::Paint, "Reading the appearance".into(), move |_| {
            let paint = Paint::new(&scene, &coloring, None).map_err(Error::request)?;
            outcome(move |app| {
                paint.warnings.0.first().into_iter().for_each(|warning| app.tell(warning, false));
                if let Some(document) = &mut app.document {
                    document.stage.set_paint(coloring, paint);
                }
            })
        });
    }

    fn check(&mut self, near_miss: Option<f64>) {
        let Some(scene) = self.stage().map(|stage| stage.scene.clone()) else { return };
        self.start(Kind::Check, "Checking consistency".into(), move |progress| {
            let report = Arc::new(check_with_progress(
                &scene.model,
                &CheckOptions { near_miss, ..CheckOptions::default() },
                progress,
            )?);
            // Ties polygons to faces here, off the main thread.
            report.findings.first().map(|finding| scene.face_of_polygon(finding.a.index));
            outcome(move |app| {
                let (grouped, pairs) = (crate::base::text::grouped, report.pairs);
                let invalid = crate::base::text::counted(report.invalid_polygons, "invalid polygon");
                app.tell(
                    format!(
                        "{} of {} touching pairs are inconsistent; {invalid}.",
                        grouped(pairs.inconsistent),
                        grouped(pairs.intersecting)
                    ),
                    false,
                );
                let Some(Document { stage, .. }) = &mut app.document else { return };
                stage.select(
                    stage
                        .selection()
                        .filter(|old| !matches!(old, Selection::Contact(_) | Selection::NearMiss(_)))
                        .cloned(),
                    false,
                );
                stage.check = Some(report);
                let coloring = stage.coloring().clone();
                app.panels.show_stage(stage, Some(Tab::Findings));
                app.commands.extend((coloring == Coloring::Consistency).then_some(Command::Color(coloring)));
            })
        });
    }

    /// Makes the next slice once the last is done, so that dragging a slider never queues work up.
    pub(super) fn follow_sliders(&mut self) {
        let Some(document) = self
            .document
            .as_ref()
            .filter(|document| document.at != self.wanted_slice && !self.is_running(Kind::Slice))
        else {
            return;
        };
        let (whole, at) = (document.whole.clone(), self.wanted_slice.clone());
        self.start(Kind::Slice, "Slicing".into(), move |progress| {
            let stage: Result<Stage, Error> = Document::stage_at(&whole, at.as_deref(), progress);
            outcome(move |app| {
                app.jobs.retain(|job| !matches!(job.kind, Kind::Check | Kind::Paint));
                let Some(document) = &mut app.document else { return };
                match stage {
                    Ok(stage) => {
                        document.swap_stage(stage, at);
                        app.panels.show_stage(&document.stage, None);
                    }
                    Err(error) => {
                        app.wanted_slice.clone_from(&document.at);
                        app.tell(error, true);
                    }
                }
            })
        });
    }
}
