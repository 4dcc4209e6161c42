//! What the window shows while no model is open.

use super::widgets::{action_buttons, card, labelled_row};
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::state::Access;
use bevy_egui::egui::{Align2, Frame, RichText, Ui};

pub(super) fn show(app: &mut Access, ui: &mut Ui) {
    let area = ui.max_rect();
    card(ui, "start", area.with_max_y(area.bottom() - 100.0), Align2::CENTER_CENTER, |ui| {
        Frame::new().inner_margin(22).show(ui, |ui| {
            ui.set_width(420.0);
            ui.label(RichText::new("lccview").size(32.0));
            ui.label("See which buildings are valid and which walls they share, and mend what is wrong.");
            ui.add_space(14.0);
            ui.horizontal(|ui| {
                ui.spacing_mut().button_padding = [14.0, 7.0].into();
                action_buttons(app, ui, &[Action::Open, Action::OpenPath, Action::OpenSample]);
            });
            ui.add_space(6.0);
            ui.weak("Or drop files here: CityJSON, CityJSONSeq, FlatCityBuf, CityGML, IndoorGML, 3map, OFF, OBJ or a zip of them, or footprints to extrude.");
            if !app.settings.recent.is_empty() {
                ui.add_space(8.0);
                ui.separator();
            }
            ui.spacing_mut().item_spacing.y = 0.0;
            for path in &app.state.settings.recent {
                let [name, folder] = [Some(path.as_path()), path.parent()].map(|path| path.and_then(|path| path.file_name()).unwrap_or_default().to_string_lossy());
                let row = labelled_row(ui, [&name, &folder], 0.0, false).on_hover_text(path.display().to_string());
                app.commands.extend(row.clicked().then(|| Command::Open(vec![path.clone()])));
            }
        });
    });
}
