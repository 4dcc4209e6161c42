//! The one place where commands are carried out. Its matches have no catch-all, so that a command or
//! an action that nothing handles fails to compile.

use super::actions::Action;
use super::app::App;
use super::command::{Command, Part, Purpose};
use super::jobs::Kind;
use super::panels::Dialog;
use crate::document::{Opening, Origin};
use crate::repair::{Edit, RepairOptions};
use crate::scene::camera::Camera;
use crate::scene::chips::Chip;
use crate::scene::coloring::Coloring;
use crate::scene::display::{Only, Presence, Section};
use crate::scene::pick::Hit;
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use glam::DVec2;
use std::collections::BTreeSet;
use std::f64::consts::FRAC_PI_2;
use std::time::Instant;

impl App {
    pub(super) fn carry_out(&mut self, command: Command) {
        match command {
            Command::Do(action) if self.state.is_enabled(action) => self.act(action),
            Command::Do(_) => {}
            Command::Open(paths) => self.open(paths, Opening::default()),
            Command::OpenLayer(path, layer) => self.open_plans(path, Some(layer)),
            Command::Load(origin) => self.load(origin, Opening::default()),
            Command::CompareWithLod(how) => self.compare(None, how),
            Command::Browse(purpose) => self.browse(purpose),
            Command::UseFiles(purpose, paths) => self.use_files(purpose, paths),
            Command::Rebuild(options) => self.rebuild(options),
            Command::Check(near_miss) => self.check(near_miss),
            Command::Color(coloring) => self.color(coloring),
            // Following a link from a finding keeps the surroundings out of the way.
            Command::Select(selection) => {
                // A contact lies between two buildings, where it is seen only through them.
                let is_hidden = matches!(selection, Some(Selection::Contact(_)));
                self.on_stage(|stage| stage.select(selection, stage.is_focused() || is_hidden));
            }
            Command::Toggle(item) => self.on_stage(|stage| stage.select(stage.toggled(item), false)),
            Command::Click(hit, toggles) => self.click(hit, toggles),
            Command::SelectWithin(corners) => {
                let (size, mode) = (self.view_size(), self.state.pick_mode);
                self.on_stage(|stage| {
                    let selection = stage.within(size, corners, mode);
                    stage.select(selection, false);
                });
            }
            Command::SetSpotlight(spotlight) => self.on_lists(|stage| {
                stage.set_spotlight(spotlight);
                stage.close_chip(Chip::Focus);
            }),
            Command::CloseChip(chip) => self.on_lists(|stage| stage.close_chip(chip)),
            Command::Edit(edit) => self.edit(edit),
            Command::Travel(depth) => self.travel(|_| depth),
            Command::Repair(options, of_selection) => self.repair(options, of_selection),
            Command::AcceptOutcome(position, is_accepted) => self.accept_outcome(position, is_accepted),
            Command::Proceed { saves_first: true } => self.browse(Purpose::Save(Part::All)),
            Command::Proceed { saves_first: false } => self.proceed(),
            Command::TypePath(purpose) => self.ask(Dialog::Path(purpose, String::new())),
            Command::Visit(selection) => self.visit(selection),
            Command::SetPresence(selection, presence) => {
                self.on_stage(|stage| stage.set_presence(stage.elements_of(&selection), presence))
            }
            Command::ToggleLegendEntry(label) => self.on_stage(|stage| {
                if !stage.filter.hidden_entries.remove(&label) {
                    stage.filter.hidden_entries.insert(label);
                }
            }),
            Command::SetCamera(camera) => {
                self.flight = None;
                self.on_stage(|stage| stage.camera = camera);
            }
            Command::SetDisplay(display) => self.on_stage(|stage| stage.display = display),
            Command::SetPickMode(mode) => self.state.pick_mode = mode,
            Command::SetSettings(settings) => self.state.settings = settings,
            Command::Slice(at) => self.state.wanted_slice = at,
            Command::DismissNotice => self.state.notice = None,
            Command::Cancel => {
                self.panels.submitted = None;
                self.state.jobs.retain(|job| matches!(job.kind, Kind::Save | Kind::Dialog | Kind::Survey));
            }
        }
    }

    fn act(&mut self, action: Action) {
        match action {
            Action::Open => self.browse(Purpose::Open),
            Action::OpenFolder => self.browse(Purpose::OpenFolder),
            Action::OpenPath => self.ask(Dialog::Path(Purpose::Open, String::new())),
            Action::OpenSample => self.load(Origin::Sample, Opening::default()),
            Action::Reload => self.reload(),
            Action::Compare => self.ask(Dialog::Compare(Default::default())),
            Action::OpenReport => self.browse(Purpose::Report),
            Action::SaveAs => {
                self.held_up = None;
                self.browse(Purpose::Save(Part::All));
            }
            Action::SaveSelected => self.browse(Purpose::Save(Part::Selected)),
            Action::SaveVisible => self.browse(Purpose::Save(Part::Visible)),
            Action::SaveWithoutNoise => self.browse(Purpose::Save(Part::WithoutNoise)),
            Action::ExportPicture => self.ask(Dialog::Picture(self.view_size())),
            Action::ExportFindings => self.browse(Purpose::Findings),
            Action::SaveView => self.browse(Purpose::SaveView),
            Action::LoadView => self.browse(Purpose::LoadView),
            Action::ExportTable => {
                if let Some(table) = self.state.stage().map(|stage| self.panels.table.current(stage).clone())
                {
                    self.browse(Purpose::Table(table));
                }
            }
            Action::ExportMesh => self.browse(Purpose::Mesh),
            Action::ExportChanges => self.browse(Purpose::Changes),
            Action::Quit => self.unless_unsaved(|app| app.wants_to_close = true),

            Action::Undo => self.travel(|depth| depth - 1),
            Action::Redo => self.travel(|depth| depth + 1),
            Action::RepairSelection => self.repair(RepairOptions::default(), true),
            Action::Repair => self.ask(Dialog::Repair(self.repair_options.clone(), false)),
            Action::ShowBefore => self.flip_review(),
            Action::AcceptRepair => self.end_review(true),
            Action::RejectRepair => self.end_review(false),
            Action::DeleteFaces => {
                self.edit_selection(|stage| Some(Edit::DeleteFaces(stage.selected_faces())))
            }
            Action::TurnFaces => self.edit_selection(|stage| Some(Edit::TurnFaces(stage.selected_faces()))),
            Action::Triangulate => {
                self.edit_selection(|stage| Some(Edit::Triangulate(stage.selected_faces())))
            }
            Action::MergeFaces => self.edit_selection(|stage| Some(Edit::MergeFaces(stage.selected_faces()))),
            Action::FillHole => self.edit_selection(|stage| Some(Edit::FillHoles(stage.selected_faces()))),
            Action::MoveVertex => self.ask(Dialog::MoveVertex([0.0; 3])),
            Action::WeldVertex => self.edit_selection(|stage| stage.selected_dart().map(Edit::WeldVertex)),
            Action::SewNeighbours => {
                self.edit_selection(|stage| Some(Edit::SewNeighbours(stage.selected_objects())))
            }
            Action::MergeVolumes => {
                self.edit_selection(|stage| stage.selected_pair().map(Edit::MergeVolumes))
            }
            Action::DeleteObjects => self.edit_selection(|stage| {
                let families =
                    stage.selected_objects().into_iter().flat_map(|object| stage.scene.family_of(object));
                Some(Edit::DeleteObjects(Vec::from_iter(BTreeSet::from_iter(families))))
            }),

            Action::ByVolume => self.color(Coloring::Volume),
            Action::BySemantic => self.color(Coloring::Semantic),
            Action::ByObject => self.color(Coloring::Object),
            Action::ByType => self.color(Coloring::Type),
            Action::ByKind => self.color(Coloring::Kind),
            Action::ByComponent => self.color(Coloring::Component),
            Action::ByConsistency => self.color(Coloring::Consistency),
            Action::ByChange => self.color(Coloring::Change),
            Action::ByValidity => self.color(Coloring::Validity),

            Action::Fit => self.fly_to(|stage, size| stage.camera_on_all(stage.camera, size)),
            Action::Frame => self.fly_to(|stage, size| stage.camera_on_selection(size)),
            Action::Top => self.look(0.0, FRAC_PI_2),
            Action::Front => self.look(0.0, 0.0),
            Action::Side => self.look(FRAC_PI_2, 0.0),
            Action::Orthographic => {
                self.on_stage(|stage| stage.camera.orthographic ^= true);
                self.flight.iter_mut().for_each(|flight| flight.1.orthographic ^= true);
            }
            Action::Faces => self.on_stage(|stage| stage.display.faces ^= true),
            Action::Edges => self.on_stage(|stage| stage.display.edges ^= true),
            Action::Vertices => self.on_stage(|stage| stage.display.vertices ^= true),
            Action::OpenEdges => self.on_stage(|stage| stage.display.open_edges ^= true),
            Action::SharedFaces => self.on_stage(|stage| stage.filter.shared_faces ^= true),
            Action::Shadows => self.on_stage(|stage| stage.display.no_shadows ^= true),
            Action::XRay => self.on_stage(|stage| stage.filter.xray ^= true),
            Action::Section => self.on_stage(|stage| {
                let level = Section { point: stage.section_start().to_array(), normal: [0.0, 0.0, 1.0] };
                stage.display.section = stage.display.section.xor(Some(level));
            }),
            Action::OnlyNoise => self.toggle_only(Only::Noise),
            Action::OnlyOpen => self.toggle_only(Only::Open),
            Action::OnlyShared => self.toggle_only(Only::Shared),

            Action::Deselect => self.start_afresh(false),
            Action::Grow => self.on_stage(|stage| stage.select(stage.grown(false), stage.is_focused())),
            Action::GrowComponent => {
                self.on_stage(|stage| stage.select(stage.grown(true), stage.is_focused()))
            }
            Action::Hide => self.on_stage(|stage| {
                stage.set_presence(stage.selected().to_vec(), Presence::Hidden);
                stage.select(None, false);
            }),
            Action::Isolate => self.on_stage(|stage| {
                stage.isolate();
                stage.select(stage.selection().cloned(), false);
            }),
            Action::ShowAll => self.on_lists(Stage::show_all),
            Action::Previous | Action::Next => {
                if let Some(next) = self.panels.step(action == Action::Next) {
                    self.visit(next);
                }
            }
            Action::Beta0 => self.follow_beta(0),
            Action::Beta1 => self.follow_beta(1),
            Action::Beta2 => self.follow_beta(2),
            Action::Beta3 => self.follow_beta(3),

            Action::Validate => self
                .on_stage(|stage| stage.learn(|found| (found.validation, found.is_surveyed) = (None, false))),
            Action::EmbeddedReport => self.open_report(None),
            Action::Check => self.check(None),
            Action::CheckNearMisses => self.ask(Dialog::NearMisses(2.0)),
            Action::Measure => self.start_afresh(!self.state.is_measuring),
            Action::Rebuild => {
                if let Some(document) = &self.state.document {
                    self.ask(Dialog::Rebuild(document.options.clone(), document.whole.city.lods()));
                }
            }

            Action::Lists => self.state.settings.lists ^= true,
            Action::Inspector => self.state.settings.inspector ^= true,
            Action::Table => self.state.shows_table ^= true,
            Action::Legend => self.state.settings.legend ^= true,
            Action::Dark => self.state.settings.dark ^= true,
            Action::Shortcuts => self.ask(Dialog::Shortcuts),
        }
    }

    pub(super) fn ask(&mut self, dialog: Dialog) {
        (self.panels.dialog, self.state.notice) = (Some(dialog), None);
    }

    pub(super) fn on_stage(&mut self, change: impl FnOnce(&mut Stage)) {
        if let Some(document) = &mut self.state.document {
            change(&mut document.stage);
        }
    }

    /// For a change after which the lists are no longer right.
    pub(super) fn on_lists(&mut self, change: impl FnOnce(&mut Stage)) {
        self.on_stage(change);
        self.state.stage().into_iter().for_each(|stage| self.panels.refresh(stage));
    }

    /// `destination` is given the size of the view.
    fn fly_to(&mut self, destination: impl FnOnce(&mut Stage, DVec2) -> Camera) {
        let size = self.view_size();
        if let Some(document) = &mut self.state.document {
            self.flight =
                Some((document.stage.camera, destination(&mut document.stage, size), Instant::now()));
        }
    }

    fn look(&mut self, yaw: f64, pitch: f64) {
        self.fly_to(|stage, _| stage.camera_turned(yaw, pitch));
    }

    fn toggle_only(&mut self, only: Only) {
        self.on_stage(|stage| stage.filter.only = (stage.filter.only != Some(only)).then_some(only));
    }

    /// Drops the selection, the tape and the notice.
    fn start_afresh(&mut self, is_measuring: bool) {
        (self.state.is_measuring, self.state.notice) = (is_measuring, None);
        self.on_stage(|stage| {
            stage.extend_tape(None);
            stage.select(None, false);
        });
    }

    fn click(&mut self, hit: Option<Hit>, toggles: bool) {
        let (is_measuring, mode) = (self.state.is_measuring, self.state.pick_mode);
        self.on_stage(|stage| match hit {
            Some(hit) if is_measuring => {
                stage.extend_tape(Some((hit.nearest_vertex(&stage.scene), hit.element)))
            }
            None if is_measuring || toggles => {}
            Some(hit) if toggles => stage.select(stage.toggled(hit.selection(&stage.scene, mode)), false),
            // A pick ends the ghosting that a finding began.
            hit => stage.select(hit.map(|hit| hit.selection(&stage.scene, mode)), false),
        });
    }

    fn visit(&mut self, selection: Selection) {
        self.on_stage(|stage| stage.select(Some(selection), true));
        self.state.notice.take_if(|notice| !notice.is_error);
        self.carry_out(Command::Do(Action::Frame));
    }

    fn follow_beta(&mut self, i: usize) {
        self.on_stage(|stage| {
            let next = stage.selected_dart().and_then(|dart| stage.scene.complex().map.beta(i, dart));
            // The other side of a face is inside a volume, where it would not be seen.
            stage.select(next.map(Selection::Dart), stage.is_focused() || i == 3);
        });
    }
}
