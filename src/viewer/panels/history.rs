//! The list of edits. A click goes back or forth to just after one.

use super::widgets::{labelled_row, rows};
use crate::document::History;
use crate::viewer::command::Command;
use bevy_egui::egui::Ui;

pub(super) fn show(ui: &mut Ui, history: &History, commands: &mut Vec<Command>) {
    let titles = Vec::from_iter(["As opened"].into_iter().chain(history.titles()));
    rows(ui, "history", titles.len(), None, |ui, depth| {
        let note = if depth > history.depth() { "undone" } else { "" };
        let response = labelled_row(ui, [titles[depth], note], 0.0, depth == history.depth());
        commands.extend((response.clicked() && depth != history.depth()).then_some(Command::Travel(depth)));
    });
}
