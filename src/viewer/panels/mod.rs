//! The layout of the window. Panels read the state and queue commands; they keep only their own state.

mod controls;
mod dialogs;
mod extrude_form;
mod findings;
mod health;
mod history;
mod inspector;
mod menus;
mod objects;
mod ornaments;
mod review;
mod search;
mod shortcuts;
mod start;
mod status;
mod table;
mod toolbar;
mod viewport;
mod volumes;
mod widgets;

pub(super) use dialogs::Dialog;
pub(super) use extrude_form::ExtrudeForm;
pub(crate) use viewport::ImagePlace;

use super::actions::Action;
use super::command::Command;
use super::state::Access;
use crate::city::Lod;
use crate::document::Document;
use crate::scene::health::Health;
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use bevy_egui::egui::{self, Margin, Panel, Ui};
use std::collections::BTreeSet;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Tab {
    #[default]
    Findings,
    Objects,
    Volumes,
    Changes,
    History,
    Repair,
}

#[derive(Default)]
pub(super) struct Panels {
    pub dialog: Option<Dialog>,
    /// The form that started the load which is running.
    pub submitted: Option<Dialog>,
    pub viewport: viewport::Viewport,
    /// A text field had the keyboard in the last frame.
    pub was_typing: bool,
    /// A menu or a drop-down list was open in the last frame.
    pub had_popup: bool,
    pub tab: Tab,
    pub table: table::TablePanel,
    health: Health,
    lods: BTreeSet<Lod>,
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
            lods: document.whole.city.lods(),
            ..Self::default()
        };
        self.show_stage(stage, stage.found.comparison.is_some().then_some(Tab::Changes));
    }

    /// Forgets what was worked out for another scene.
    pub fn show_stage(&mut self, stage: &Stage, tab: Option<Tab>) {
        self.refresh(stage);
        self.changes.set_groups(stage.change_groups());
        self.viewport.hover = None;
        self.objects.forget();
        self.volumes.forget();
        self.tab = tab.unwrap_or(self.tab);
    }

    /// After an analysis, or a change of the spotlight.
    pub fn refresh(&mut self, stage: &Stage) {
        self.health = stage.health();
        self.findings.set_groups(stage.finding_groups(self.findings.grouping));
        self.table.forget();
        self.inspector = Default::default();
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
        let fill = ui.visuals().panel_fill;
        let frame = |x: i8, y: i8| egui::Frame::new().fill(fill).inner_margin(Margin::symmetric(x, y));
        let (bar, side) = (frame(8, 4), frame(10, 8));
        Panel::top("menus").frame(bar).show(ui, |ui| {
            menus::show(app, ui, &self.colorings);
            if let Some(document) = &state.document {
                ui.horizontal(|ui| toolbar::show(app, ui, document, &self.colorings, &self.lods));
            }
        });
        Panel::bottom("status").frame(bar).show(ui, |ui| {
            status::show(state, ui, self.viewport.hover, self.health.faults.iter().map(|fault| fault.1).sum())
        });
        if let Some(document) = &state.document {
            let (mut lists, mut inspector) = (state.settings.lists, state.settings.inspector);
            let widest = (ui.available_width() * 0.42).max(200.0);
            let scale = (ui.available_width() / 1280.0).min(1.0);
            let panel = |panel: Panel, width: f32| {
                panel
                    .frame(side)
                    .resizable(true)
                    .default_size(width * scale.max(0.88))
                    .size_range(200.0..=widest)
            };
            panel(Panel::left("lists"), 316.0)
                .show_collapsible(ui, &mut lists, |ui| self.show_lists(app, ui, document));
            panel(Panel::right("inspector"), 284.0)
                .show_collapsible(ui, &mut inspector, |ui| self.inspector.show(app, ui, document));
            if state.shows_table {
                let heights = 110.0..=(ui.available_height() * 0.7).max(110.0);
                Panel::bottom("table")
                    .frame(frame(8, 6))
                    .resizable(true)
                    .default_size(220.0)
                    .size_range(heights)
                    .show(ui, |ui| self.table.show(app, ui, &document.stage));
            }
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
            if self.dialog.is_none() {
                status::show_messages(app, ui, area);
            }
            place
        });
        dialogs::show(app, ui.ctx(), &mut self.dialog, &mut self.submitted);
        self.had_popup = ui.ctx().any_popup_open();
        self.was_typing = ui.ctx().text_edit_focused();
        place.inner
    }

    fn show_lists(&mut self, app: &mut Access, ui: &mut Ui, document: &Document) {
        ui.take_available_space();
        let stage = &document.stage;
        let tabs = [
            (Tab::Repair, "Review", document.review.is_some()),
            (Tab::Changes, "Changes", stage.found.comparison.is_some()),
            (Tab::Findings, "Findings", true),
            (Tab::Objects, "Objects", true),
            (Tab::Volumes, "Volumes", true),
            (Tab::History, "History", document.history.titles().len() > 0 && document.review.is_none()),
        ];
        ui.horizontal_wrapped(|ui| {
            (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (2.0, 6.0);
            tabs.into_iter()
                .filter(|tab| tab.2)
                .for_each(|(tab, title, _)| _ = ui.selectable_value(&mut self.tab, tab, title));
        });
        ui.separator();
        match self.tab {
            Tab::Findings => {
                health::show(app, ui, stage, &self.health);
                if health::show_buttons(app, ui, &mut self.findings.grouping) {
                    self.findings.set_groups(stage.finding_groups(self.findings.grouping));
                }
                self.findings.show(ui, "findings", stage, app.commands);
            }
            Tab::Changes => self.show_changes(app, ui, document),
            Tab::Objects => self.objects.show(ui, stage, app.commands),
            Tab::Volumes => self.volumes.show(ui, stage, app.commands),
            Tab::History => history::show(ui, &document.history, app.commands),
            Tab::Repair => document.review.iter().for_each(|own| review::show(app, ui, stage, own)),
        }
    }

    fn show_changes(&mut self, app: &mut Access, ui: &mut Ui, document: &Document) {
        ui.horizontal(|ui| {
            widgets::icon_buttons(app, ui, &[Action::Previous, Action::Next, Action::ExportChanges])
        });
        // They tell why a building jumps from one version to the other, instead of morphing.
        for warning in document.whole.warnings().iter().take(3) {
            ui.colored_label(ui.visuals().warn_fg_color, crate::base::text::printable(&warning.to_string()));
        }
        if self.changes.is_empty() {
            ui.weak("The two versions are the same.");
        }
        self.changes.show(ui, "changes", &document.stage, app.commands);
    }
}
