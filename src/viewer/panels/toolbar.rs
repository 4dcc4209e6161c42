//! The toolbar.

use super::menus::{self, Colorings};
use super::widgets::{action_button, choice, icon_buttons, shortened};
use crate::LoadOptions;
use crate::city::Lod;
use crate::document::Document;
use crate::scene::pick::PickMode;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::state::Access;
use bevy_egui::egui::{self, Ui};
use egui_phosphor::regular::{ARROWS_OUT, CARET_DOWN, CURSOR, PAINT_BUCKET};
use std::collections::BTreeSet;

/// The values of `--lod` for a model with these LoDs, each with its title.
pub(super) fn lod_choices(lods: &BTreeSet<Lod>) -> Vec<(String, String)> {
    let named = [("best", "Best LoD"), ("all", "All LoDs")]
        .map(|(value, title)| (value.to_owned(), title.to_owned()));
    named.into_iter().chain(lods.iter().map(|lod| (lod.to_string(), format!("LoD {lod}")))).collect()
}

pub(super) fn show(
    app: &mut Access,
    ui: &mut Ui,
    document: &Document,
    colorings: &Colorings,
    lods: &BTreeSet<Lod>,
) {
    use Action::*;
    ui.spacing_mut().item_spacing.x = 3.0;
    icon_buttons(app, ui, &[Open, SaveAs, Undo, Redo]);
    action_button(app, ui, Repair, "Repair");
    ui.separator();
    let coloring = shortened(ui, &document.stage.coloring().title(), 130.0);
    let menu = ui.menu_button(format!("{PAINT_BUCKET} {coloring} {CARET_DOWN}"), |ui| {
        let actions = Action::MENUS.iter().filter(|menu| menu.0 == "Colour").flat_map(|menu| menu.1);
        actions.for_each(|&action| menus::entry(app, ui, action, colorings));
    });
    menu.response.on_hover_text("What the colours show");
    lod(app, ui, document, lods);
    ui.separator();
    icon_buttons(app, ui, &[XRay, SharedFaces, OpenEdges, Section]);
    explode(app, ui, document);
    ui.separator();
    let modes = [
        (PickMode::Object, "Objects"),
        (PickMode::Volume, "Volumes"),
        (PickMode::Face, "Faces"),
        (PickMode::Edge, "Edges"),
        (PickMode::Vertex, "Vertices"),
    ];
    let mut mode = app.pick_mode;
    ui.label(egui::RichText::new(CURSOR).size(16.0)).on_hover_text("What a click selects");
    choice(ui, "pick", &mut mode, &modes);
    app.commands.extend((mode != app.state.pick_mode).then_some(Command::SetPickMode(mode)));
    icon_buttons(app, ui, &[Measure]);
    ui.separator();
    icon_buttons(app, ui, &[Fit, ShowAll, Table, ExportPicture]);
}

fn lod(app: &mut Access, ui: &mut Ui, document: &Document, lods: &BTreeSet<Lod>) {
    if let Some(only) = lods.first().filter(|_| lods.len() == 1) {
        return drop(
            ui.weak(format!(" LoD {only} ")).on_hover_text("The model has no other level of detail"),
        );
    }
    let (mut choices, mut lod) = (lod_choices(lods), document.options.lod.clone());
    choices.extend(choices.iter().all(|choice| choice.0 != lod).then(|| (lod.clone(), format!("LoD {lod}"))));
    ui.add_enabled_ui(app.is_enabled(Action::Rebuild), |ui| choice(ui, "shown lod", &mut lod, &choices));
    if lod != document.options.lod {
        let rebuild = document.options.rebuild || document.whole.complex.stored;
        app.commands.push(Command::Rebuild(LoadOptions { lod, rebuild, ..document.options.clone() }));
    }
}

fn explode(app: &mut Access, ui: &mut Ui, Document { stage, .. }: &Document) {
    let mut display = stage.display;
    // Volumes move away from what is being looked at.
    if display.explode.factor == 0.0 {
        display.explode.pivot = stage.camera.target;
    }
    ui.label(egui::RichText::new(ARROWS_OUT).size(16.0)).on_hover_text("Explode");
    ui.spacing_mut().slider_width = 70.0;
    let slider = egui::Slider::new(&mut display.explode.factor, 0.0..=2.0).show_value(false);
    if ui.add(slider).on_hover_text("Explode: move the volumes apart").changed() {
        app.commands.push(Command::SetDisplay(display));
    }
}
