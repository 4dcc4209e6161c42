//! The window's state, and the order of things in a frame.

use super::actions::Action;
use super::command::Command;
use super::jobs::{Job, Kind, Outcome, Waker};
use super::panels::{ImagePlace, Panels};
use super::render::{Canvas, Gpu};
use super::settings::Settings;
use super::state::{Access, Notice, State};
use super::theme;
use crate::base::error::Result;
use crate::base::progress::Progress;
use crate::scene::camera::Camera;
use crate::scene::frame::Frame;
use crate::{LoadOptions, RepairOptions};
use bevy_egui::egui;
use glam::DVec2;
use std::time::Instant;

type Continuation = Box<dyn FnOnce(&mut App)>;

pub(crate) struct App {
    pub(crate) state: State,
    /// For the next file that is opened.
    pub(crate) options: LoadOptions,
    pub(super) panels: Panels,
    pub(super) commands: Vec<Command>,
    /// Where the camera is flying from and to, and since when.
    pub(super) flight: Option<(Camera, Camera, Instant)>,
    pub(super) new_fonts: Vec<(String, egui::FontData)>,
    pub(super) gpu: Option<Gpu>,
    /// Only beside a real window; without them a path is typed.
    pub(super) has_system_dialogs: bool,
    pub(super) wants_to_close: bool,
    /// What waits for an answer about unsaved work.
    pub(super) held_up: Option<Continuation>,
    /// The state of the history that a running save is writing.
    pub(super) saving_state: Option<u64>,
    /// Those that were used last.
    pub(super) repair_options: RepairOptions,
    wake: Waker,
    saved_settings: Option<Settings>,
}

impl App {
    pub(crate) fn new(settings: Settings, wake: Waker) -> Self {
        Self {
            state: State { settings, ..State::default() },
            options: LoadOptions::default(),
            panels: Panels::default(),
            commands: Vec::new(),
            flight: None,
            new_fonts: Vec::new(),
            gpu: None,
            has_system_dialogs: false,
            wants_to_close: false,
            held_up: None,
            saving_state: None,
            repair_options: RepairOptions::default(),
            wake,
            saved_settings: None,
        }
    }

    /// Quitting waits for whatever is being saved.
    pub(super) fn is_closed(&self) -> bool {
        self.wants_to_close && !self.state.is_running(Kind::Save)
    }

    pub(super) fn view_size(&self) -> DVec2 {
        self.panels.viewport.size
    }

    pub(super) fn title(&self) -> String {
        let selected = self
            .state
            .stage()
            .and_then(|stage| Some(stage.scene.city().id(stage.selected_object()?).to_owned()));
        let parts = selected
            .into_iter()
            .chain(self.state.document.as_ref().map(|document| {
                document.origin.name() + if document.is_unsaved() { " (unsaved)" } else { "" }
            }))
            .chain(["lccview".into()]);
        crate::base::text::printable(&parts.collect::<Vec<_>>().join(" - "))
    }

    /// What the 3D view shows now.
    pub(super) fn content(&mut self) -> Option<(Frame, Canvas)> {
        let canvas = self.state.canvas(self.view_size(), self.panels.viewport.pixels_per_unit);
        self.state.document.as_mut().map(|document| (document.stage.frame(), canvas))
    }

    pub(super) fn start(
        &mut self,
        kind: Kind,
        title: String,
        work: impl FnOnce(&Progress) -> Result<Outcome> + Send + 'static,
    ) {
        self.state.jobs.retain(|job| job.kind != kind || matches!(kind, Kind::Save | Kind::Survey));
        self.state.jobs.push(Job::start(kind, title, self.wake.clone(), work));
    }

    /// Drops the work that is about a scene which is being replaced.
    pub(super) fn forget_scene(&mut self) {
        self.state
            .jobs
            .retain(|job| !matches!(job.kind, Kind::Check | Kind::Paint | Kind::Survey | Kind::Edit));
    }

    pub(super) fn tell(&mut self, text: impl std::fmt::Display, is_error: bool) {
        self.state.notice =
            Some(Notice { text: crate::base::text::printable(&text.to_string()), is_error, offer: None });
    }

    /// One frame. Returns where the 3D view goes, if there is one.
    pub(crate) fn show(&mut self, ui: &mut egui::Ui) -> Option<ImagePlace> {
        let context = ui.ctx().clone();
        self.apply_settings(&context);
        while let Some((position, result)) =
            self.state.jobs.iter().enumerate().find_map(|(position, job)| Some((position, job.poll()?)))
        {
            let kind = self.state.jobs.remove(position).kind;
            match result {
                Ok(apply) => apply(self),
                Err(error) => {
                    // Whoever is quitting must learn that their save has failed.
                    (self.wants_to_close, self.held_up, self.saving_state) = (false, None, None);
                    // A form that led to the fault comes back as it was filled in.
                    self.panels.dialog =
                        self.panels.dialog.take().or(self.panels.submitted.take_if(|_| kind == Kind::Load));
                    self.tell(error, true);
                }
            }
        }
        self.fly(&context);
        self.take_input(&context);
        self.state.frame = self.state.document.as_mut().map(|document| document.stage.frame());
        let place = self.panels.show(&mut Access { state: &self.state, commands: &mut self.commands }, ui);
        if let Some(document) = &mut self.state.document {
            document.fit_once(self.panels.viewport.size);
        }
        for command in std::mem::take(&mut self.commands) {
            self.carry_out(command);
            context.request_repaint();
        }
        self.follow_sliders();
        self.survey();
        place
    }

    fn apply_settings(&mut self, context: &egui::Context) {
        if self.saved_settings.as_ref() != Some(&self.state.settings) {
            match self.saved_settings.replace(self.state.settings.clone()) {
                None => theme::install(context),
                Some(_) => self.state.settings.save().unwrap_or_else(|error| self.tell(error, true)),
            }
            context.set_theme(if self.state.settings.dark { egui::Theme::Dark } else { egui::Theme::Light });
            context.request_repaint();
        }
        for (name, data) in self.new_fonts.drain(..) {
            use egui::epaint::text::{FontInsert, FontPriority, InsertFontFamily};
            let family =
                InsertFontFamily { family: egui::FontFamily::Proportional, priority: FontPriority::Lowest };
            context.add_font(FontInsert { name, data, families: vec![family] });
        }
    }

    fn fly(&mut self, context: &egui::Context) {
        const SECONDS: f64 = 0.35;
        if let Some(((from, to, since), document)) = self.flight.zip(self.state.document.as_mut()) {
            let share = (since.elapsed().as_secs_f64() / SECONDS).min(1.0);
            document.stage.camera =
                if share < 1.0 { from.towards(&to, 1.0 - (1.0 - share).powi(3)) } else { to };
            self.flight.take_if(|_| share == 1.0);
            context.request_repaint();
        }
    }

    /// Dropped files, and the shortcuts unless a text field or a dialog has the keyboard.
    fn take_input(&mut self, context: &egui::Context) {
        let dropped: Vec<_> = context
            .input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
        self.commands.extend((!dropped.is_empty()).then_some(Command::Open(dropped)));
        if self.panels.dialog.is_some() || self.panels.had_popup {
            return;
        }
        // egui has dropped the focus already when Escape arrives, so the last frame decides.
        let is_typing = self.panels.was_typing;
        let is_shortcut = |event: &egui::Event| {
            let egui::Event::Key { key, pressed: true, modifiers, .. } = event else { return None };
            let fits = |shortcut: egui::KeyboardShortcut| {
                shortcut.logical_key == *key && modifiers.matches_exact(shortcut.modifiers)
            };
            let is_redo = fits(egui::KeyboardShortcut::new(
                egui::Modifiers::COMMAND | egui::Modifiers::SHIFT,
                egui::Key::Z,
            ));
            Action::all()
                .find(|action| action.shortcut().is_some_and(fits))
                .or(is_redo.then_some(Action::Redo))
                .filter(|action| {
                    !is_typing || (modifiers.command && ![Action::Undo, Action::Redo].contains(action))
                })
        };
        let mut actions = Vec::new();
        context.input_mut(|input| {
            input.events.retain(|event| is_shortcut(event).map(|action| actions.push(action)).is_none())
        });
        self.commands.extend(actions.into_iter().map(Command::Do));
    }
}
