//! The layout of the window. Panels read the state and queue commands; they keep only their own state.

mod controls;
mod dialogs;
mod extrude_form;
mod findings;
mod inspector;
mod menus;
mod objects;
mod ornaments;
mod start;
mod status;
mod viewport;
mod volumes;
mod widgets;

pub(super) use dialogs::Dialog;
pub(super) use extrude_form::ExtrudeForm;
pub(crate) use viewport::ImagePlace;

use super::actions::Action;
use super::command::Command;
use super::state::Access;
use crate::document::Document;
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use bevy_egui::egui::{self, Margin, Panel, Ui};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Tab {
    #[default]
    Findings,
    Objects,
    Volumes,
    Changes,
}

#[derive(Default)]
pub(super) struct Panels {
    pub dialog: Option<Dialog>,
    pub viewport: viewport::Viewport,
    /// A text field had the keyboard in the last frame.
    pub was_typing: bool,
    pub tab: Tab,
    findings: findings::GroupList,
    changes: findings::GroupList,
    objects: objects::ObjectList,
    volumes: volumes::VolumeList,
    inspector: inspector::Inspector,
    colorings: menus::Colorings,
    /// The axis that is being played.
    playing: Option<usize>,
}

impl Panels {
    pub fn show_document(&mut self, document: &Document) {
        let (stage, viewport) = (&document.stage, self.viewport.for_new_document());
        *self = Self {
            viewport,
            dialog: self.dialog.take(),
            colorings: menus::Colorings::of(&stage.scene),
            ..Self::default()
        };
        self.show_stage(stage, None);
        let is_sound = self.findings.total() == 0;
        self.tab = if stage.found.comparison.is_some() {
            Tab::Changes
        } else if is_sound {
            Tab::Objects
        } else {
            Tab::Findings
        };
    }

    /// Forgets what was worked out for another scene, or before a check.
    pub fn show_stage(&mut self, stage: &Stage, tab: Option<Tab>) {
        self.findings.set_groups(stage.finding_groups());
        self.changes.set_groups(stage.change_groups());
        self.viewport.hover = None;
        self.objects.forget();
        self.volumes.forget();
        self.inspector = Default::default();
        self.tab = tab.unwrap_or(self.tab);
    }

    /// The finding or change after or before the present one.
    pub fn step(&mut self, forwards: bool) -> Option<Selection> {
        self.tab = if self.tab == Tab::Changes { Tab::Changes } else { Tab::Findings };
        if self.tab == Tab::Changes { &mut self.changes } else { &mut self.findings }.step(forwards)
    }
}

impl Panels {
    pub fn show(&mut self, app: &mut Access, ui: &mut Ui) -> Option<ImagePlace> {
        let state = app.state;
        let frame = |x: i8, y: i8| {
            egui::Frame::new().fill(ui.visuals().panel_fill).inner_margin(Margin::symmetric(x, y))
        };
        let (bar, side) = (frame(8, 4), frame(10, 8));
        Panel::top("menus").frame(bar).show(ui, |ui| menus::show(app, ui, &self.colorings));
        Panel::bottom("status")
            .frame(bar)
            .show(ui, |ui| status::show(state, ui, self.viewport.hover, self.findings.total()));
        if let Some(document) = &state.document {
            let (mut lists, mut inspector) = (state.settings.lists, state.settings.inspector);
            let widest = (ui.available_width() * 0.42).max(200.0);
            let panel = |panel: Panel, width: f32| {
                panel.frame(side).resizable(true).default_size(width).size_range(200.0..=widest)
            };
            panel(Panel::left("lists"), 316.0)
                .show_collapsible(ui, &mut lists, |ui| self.show_lists(app, ui, &document.stage));
            panel(Panel::right("inspector"), 284.0)
                .show_collapsible(ui, &mut inspector, |ui| self.inspector.show(app, ui, document));
            // A panel that is dragged shut switches itself off.
            app.commands.extend((lists != state.settings.lists).then_some(Command::Do(Action::Lists)));
            app.commands
                .extend((inspector != state.settings.inspector).then_some(Command::Do(Action::Inspector)));
        }
        let [r, g, b, _] = state.background();
        let centre =
            egui::CentralPanel::no_frame().frame(egui::Frame::new().fill(egui::Color32::from_rgb(r, g, b)));
        let place = centre.show(ui, |ui| {
            let area = ui.max_rect();
            let place = self.viewport.show(app, ui);
            match &state.document {
                Some(document) => controls::show(app, ui, area, document, &mut self.playing),
                None => start::show(app, ui),
            }
            status::show_messages(app, ui, area);
            place
        });
        dialogs::show(app, ui.ctx(), &mut self.dialog);
        self.was_typing = ui.ctx().text_edit_focused();
        place.inner
    }

    fn show_lists(&mut self, app: &mut Access, ui: &mut Ui, stage: &Stage) {
        ui.take_available_space();
        ui.horizontal(|ui| {
            let tabs = [
                (Tab::Changes, "Changes"),
                (Tab::Findings, "Findings"),
                (Tab::Objects, "Objects"),
                (Tab::Volumes, "Volumes"),
            ];
            for (tab, title) in tabs.into_iter().skip(usize::from(stage.found.comparison.is_none())) {
                ui.selectable_value(&mut self.tab, tab, title);
            }
        });
        ui.separator();
        if matches!(self.tab, Tab::Findings | Tab::Changes) {
            findings::show_buttons(app, ui, self.tab == Tab::Findings);
        }
        match self.tab {
            Tab::Findings => {
                self.findings.show(ui, stage, app.commands, "Sewing found no noise, holes or turned faces.")
            }
            Tab::Changes => self.changes.show(ui, stage, app.commands, "The two versions are the same."),
            Tab::Objects => self.objects.show(ui, stage, app.commands),
            Tab::Volumes => self.volumes.show(ui, stage, app.commands),
        }
    }
}
