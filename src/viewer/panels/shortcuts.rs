//! The sheet of keys and mouse actions, by group.

use crate::viewer::actions::Action;
use bevy_egui::egui::{Align, Grid, Layout, RichText, Ui, vec2};

const MOUSE: [(&str, &str); 7] = [
    ("Drag", "Orbit"),
    ("Right-drag", "Pan"),
    ("Scroll", "Zoom"),
    ("Click", "Select"),
    ("Shift-click", "Select several"),
    ("Ctrl-drag", "Select in a box"),
    ("Double-click", "Frame"),
];
/// The groups of each column, which are the menus.
const COLUMNS: [&[&str]; 4] =
    [&["Mouse", "File", "Window"], &["Edit", "Tools"], &["View"], &["Select", "Colour"]];

pub(super) fn show(ui: &mut Ui) {
    // The sheet is as high as its longest column, and not as the room that it is offered.
    ui.allocate_ui_with_layout(vec2(ui.available_width(), 0.0), Layout::left_to_right(Align::Min), |ui| {
        for groups in COLUMNS {
            ui.vertical(|ui| {
                Grid::new(groups[0])
                    .spacing([10.0, 2.0])
                    .min_row_height(16.0)
                    .show(ui, |ui| groups.iter().for_each(|group| show_group(ui, group)))
            });
            ui.add_space(12.0);
        }
    });
}

fn show_group(ui: &mut Ui, group: &str) {
    let mouse =
        MOUSE.into_iter().filter(|_| group == "Mouse").map(|(input, title)| (input.to_owned(), title));
    let actions = Action::MENUS.iter().filter(|menu| menu.0 == group).flat_map(|menu| menu.1);
    let keys = Vec::from_iter(
        actions.filter_map(|action| Some((ui.ctx().format_shortcut(&action.shortcut()?), action.title()))),
    );
    ui.label(RichText::new(group.to_uppercase()).small().weak());
    ui.end_row();
    for (input, title) in mouse.chain(keys) {
        ui.colored_label(ui.visuals().hyperlink_color, input);
        ui.label(title.trim_end_matches('…'));
        ui.end_row();
    }
}
