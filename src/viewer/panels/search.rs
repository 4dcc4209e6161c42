//! The field of a search, whose hits show in the view.

use crate::base::ids::ObjectId;
use crate::scene::selection::Selection;
use crate::scene::spotlight::Spotlight;
use crate::scene::stage::Stage;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use bevy_egui::egui::{self, Ui};
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Search {
    pub text: String,
    /// Its spotlight was on in the last frame.
    was_lit: bool,
    has_changed: bool,
    is_entered: bool,
}

impl Search {
    /// Whether the text has changed. Closing the search's chip empties it.
    pub fn show(&mut self, ui: &mut Ui, hint: &str, width: f32, stage: &Stage) -> bool {
        let is_lit =
            matches!(stage.spotlight(), Some(Spotlight::Search(text, _)) if text == self.text.trim());
        let is_closed = std::mem::replace(&mut self.was_lit, is_lit) && stage.spotlight().is_none();
        if is_closed {
            self.text.clear();
        }
        let response =
            ui.add(egui::TextEdit::singleline(&mut self.text).hint_text(hint).desired_width(width).margin(4));
        self.has_changed = response.changed();
        self.is_entered = response.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
        if self.is_entered {
            response.request_focus();
        }
        self.has_changed || is_closed
    }

    /// Lights the hits of a new text. Enter goes to the first, and then to each next one.
    pub fn follow(&self, hits: impl Iterator<Item = ObjectId>, stage: &Stage, commands: &mut Vec<Command>) {
        let text = self.text.trim();
        if self.has_changed {
            commands.push(Command::SetSpotlight(
                (!text.is_empty()).then(|| Spotlight::Search(text.to_owned(), hits.collect())),
            ));
        } else if self.is_entered && !text.is_empty() {
            let hits: Arc<[ObjectId]> = hits.collect();
            let next = hits
                .iter()
                .position(|&hit| Some(hit) == stage.selected_object())
                .map_or(0, |present| (present + 1) % hits.len());
            commands.extend(hits.get(next).into_iter().flat_map(|&hit| go_to(hit)));
        }
    }
}

fn go_to(object: ObjectId) -> [Command; 2] {
    [Command::Select(Some(Selection::Object(object))), Command::Do(Action::Frame)]
}

/// What a click on an object's row does.
pub(super) fn choose(ui: &Ui, object: ObjectId, commands: &mut Vec<Command>) {
    if ui.input(|input| input.modifiers.shift || input.modifiers.command) {
        commands.push(Command::Toggle(Selection::Object(object)));
    } else {
        commands.extend(go_to(object));
    }
}
