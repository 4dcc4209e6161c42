//! The menu bar.

use crate::repair::Edit;
use crate::scene::Scene;
use crate::scene::coloring::Coloring;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::state::Access;
use crate::walls::Quantity;
use bevy_egui::egui::{self, Ui};

/// Those that CityJSON allows a building.
const SEMANTIC_TYPES: [&str; 11] = [
    "RoofSurface",
    "WallSurface",
    "GroundSurface",
    "ClosureSurface",
    "OuterCeilingSurface",
    "OuterFloorSurface",
    "Window",
    "Door",
    "InteriorWallSurface",
    "CeilingSurface",
    "FloorSurface",
];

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
}

pub(super) fn entry(app: &mut Access, ui: &mut Ui, action: Action, colorings: &Colorings) {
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
        Action::FillHole => {
            let types = SEMANTIC_TYPES.map(Some).into_iter().chain([None]);
            ui.add_enabled_ui(app.is_enabled(Action::TurnFaces), |ui| {
                ui.menu_button("Set Semantic Type", |ui| {
                    for name in types.filter(|name| ui.button(name.unwrap_or("None")).clicked()) {
                        app.commands.extend(
                            app.state
                                .stage()
                                .map(|stage| Command::Edit(Edit::SetSemantic(stage.selected_faces(), name))),
                        );
                    }
                });
            });
        }
        Action::ByValidity => {
            let by_measure = Quantity::ALL
                .map(|quantity| (quantity.title().to_owned(), Command::Color(Coloring::Measure(quantity))));
            submenu(
                ui,
                "By Measure",
                by_measure.into_iter().filter(|_| app.document.is_some()).collect(),
                app.commands,
            );
            let Colorings { attributes, themes } = colorings;
            let by_attribute = attributes
                .iter()
                .map(|name| (name.clone(), Command::Color(Coloring::Attribute(name.clone()))));
            submenu(ui, "By Attribute", by_attribute.collect(), app.commands);
            let title =
                |theme: &String| if theme.is_empty() { "Unnamed theme".into() } else { theme.clone() };
            let by_theme = themes
                .iter()
                .map(|theme| (title(theme), Command::Color(Coloring::Appearance(Some(theme.clone())))));
            submenu(ui, "By Appearance", by_theme.collect(), app.commands);
        }
        _ => {}
    }
}

fn submenu(ui: &mut Ui, title: &str, entries: Vec<(String, Command)>, commands: &mut Vec<Command>) {
    ui.add_enabled_ui(!entries.is_empty(), |ui| {
        ui.menu_button(title, |ui| {
            egui::ScrollArea::vertical().max_height(480.0).min_scrolled_height(400.0).show(ui, |ui| {
                commands.extend(
                    entries.into_iter().filter(|entry| ui.button(&entry.0).clicked()).map(|entry| entry.1),
                );
            });
        });
    });
}
