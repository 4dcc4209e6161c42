//! The menu bar and the toolbar.

use super::widgets::{action_buttons, choice};
use crate::scene::Scene;
use crate::scene::coloring::Coloring;
use crate::scene::pick::PickMode;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::state::Access;
use bevy_egui::egui::{self, Ui};

/// What the open model can be coloured by.
#[derive(Default)]
pub(super) struct Colorings {
    attributes: Vec<String>,
    themes: Vec<String>,
}

impl Colorings {
    pub fn of(scene: &Scene) -> Self {
        Self { attributes: crate::scene::lists::attribute_names(scene.city()), themes: scene.themes() }
    }
}

pub(super) fn show(app: &mut Access, ui: &mut Ui, colorings: &Colorings) {
    egui::MenuBar::new().ui(ui, |ui| {
        ui.spacing_mut().button_padding.x = 8.0;
        for groups in Action::MENUS.chunk_by(|a, b| a.0 == b.0) {
            ui.menu_button(groups[0].0, |ui| {
                for (position, (_, actions)) in groups.iter().enumerate() {
                    if position > 0 {
                        ui.separator();
                    }
                    actions.iter().for_each(|&action| entry(app, ui, action, colorings));
                }
            });
        }
    });
    if app.document.is_some() {
        ui.horizontal_wrapped(|ui| toolbar(app, ui, colorings));
    }
}

fn entry(app: &mut Access, ui: &mut Ui, action: Action, colorings: &Colorings) {
    let shortcut = action.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
    let button =
        egui::Button::new(action.title()).shortcut_text(shortcut).selected(app.is_on(action) == Some(true));
    if ui.add_enabled(app.is_enabled(action), button).on_hover_text(action.help()).clicked() {
        app.commands.push(Command::Do(action));
    }
    match action {
        Action::OpenPath => {
            let paths = app
                .state
                .settings
                .recent
                .iter()
                .map(|path| (path.display().to_string(), Command::Open(vec![path.clone()])));
            submenu(ui, "Open Recent", paths.collect(), app.commands);
        }
        Action::ByChange => {
            let Colorings { attributes, themes } = colorings;
            let by_attribute = attributes
                .iter()
                .map(|name| (name.clone(), Command::Color(Coloring::Attribute(name.clone()))));
            submenu(ui, "Attribute", by_attribute.collect(), app.commands);
            let title =
                |theme: &String| if theme.is_empty() { "Unnamed theme".into() } else { theme.clone() };
            let by_theme = themes
                .iter()
                .map(|theme| (title(theme), Command::Color(Coloring::Appearance(Some(theme.clone())))));
            submenu(ui, "Appearance", by_theme.collect(), app.commands);
        }
        _ => {}
    }
}

fn submenu(ui: &mut Ui, title: &str, entries: Vec<(String, Command)>, commands: &mut Vec<Command>) {
    ui.add_enabled_ui(!entries.is_empty(), |ui| {
        ui.menu_button(title, |ui| {
            egui::ScrollArea::vertical().max_height(480.0).show(ui, |ui| {
                commands.extend(
                    entries.into_iter().filter(|entry| ui.button(&entry.0).clicked()).map(|entry| entry.1),
                );
            });
        });
    });
}

fn toolbar(app: &mut Access, ui: &mut Ui, colorings: &Colorings) {
    ui.spacing_mut().item_spacing.x = 4.0;
    ui.weak("Colour by");
    action_buttons(app, ui, &[Action::ByVolume, Action::BySemantic, Action::ByObject]);
    ui.menu_button("More", |ui| {
        Action::all()
            .skip_while(|&action| action != Action::ByType)
            .take(5)
            .for_each(|action| entry(app, ui, action, colorings))
    });
    ui.separator();
    action_buttons(
        app,
        ui,
        &[Action::OnlyNoise, Action::OpenEdges, Action::SharedFaces, Action::XRay, Action::Section],
    );
    ui.separator();
    ui.weak("Pick");
    let modes = [
        (PickMode::Object, "Objects"),
        (PickMode::Volume, "Volumes"),
        (PickMode::Face, "Faces"),
        (PickMode::Edge, "Edges"),
        (PickMode::Vertex, "Vertices"),
    ];
    let mut mode = app.pick_mode;
    choice(ui, "pick", &mut mode, &modes);
    app.commands.extend((mode != app.state.pick_mode).then_some(Command::SetPickMode(mode)));
    action_buttons(app, ui, &[Action::Measure]);
    ui.separator();
    if let Some(stage) = app.state.stage() {
        ui.weak("Explode");
        let mut display = stage.display;
        // Volumes move away from what is being looked at.
        if display.explode.factor == 0.0 {
            display.explode.pivot = stage.camera.target;
        }
        ui.spacing_mut().slider_width = 80.0;
        let slider = egui::Slider::new(&mut display.explode.factor, 0.0..=2.0).show_value(false);
        if ui.add(slider).on_hover_text("Move the volumes apart").changed() {
            app.commands.push(Command::SetDisplay(display));
        }
    }
    ui.separator();
    action_buttons(app, ui, &[Action::Fit, Action::ShowAll]);
}
