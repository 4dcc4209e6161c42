//! A repair under review: before and after, and which buildings are to get it.

use super::widgets::{action_button, labelled_row, rows};
use crate::base::text::{counted, grouped};
use crate::document::Review;
use crate::finding::{Severity, Size};
use crate::repair::{Outcome, Status};
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::state::Access;
use crate::viewer::theme::{GOOD, severity_color};
use bevy_egui::egui::{self, Align2, FontId, Sense, Ui, vec2};
use egui_phosphor::regular::{CHECK_SQUARE, SQUARE, X};

pub(super) fn show(app: &mut Access, ui: &mut Ui, stage: &Stage, review: &Review) {
    let repaired = review.outcomes.iter().filter(|entry| entry.0.status() == Status::Repaired).count();
    let (accepted, left) =
        (review.outcomes.iter().filter(|entry| entry.1).count(), review.outcomes.len() - repaired);
    ui.heading(format!("{} repaired", counted(repaired, "feature")));
    if left > 0 {
        ui.colored_label(
            ui.visuals().warn_fg_color,
            format!("{} could not be, and stay as they are.", grouped(left)),
        );
    }
    ui.horizontal(|ui| {
        for (title, is_after) in [("Before", false), ("After", true)] {
            let response =
                ui.selectable_label(review.shows_after == is_after, title).on_hover_text("Q switches");
            app.commands.extend(
                (response.clicked() && review.shows_after != is_after)
                    .then_some(Command::Do(Action::ShowBefore)),
            );
        }
    });
    ui.horizontal(|ui| {
        action_button(app, ui, Action::AcceptRepair, &format!("Accept {}", grouped(accepted)));
        action_button(app, ui, Action::RejectRepair, "Reject");
        let (title, ticks) = if accepted < repaired { ("Tick All", true) } else { ("Tick None", false) };
        app.commands.extend(ui.button(title).clicked().then_some(Command::AcceptOutcome(None, ticks)));
    });
    ui.separator();
    let selected = stage.selected_object().map(|object| stage.scene.feature_of[object]);
    if let Some((outcome, _)) = review.outcomes.iter().find(|entry| Some(entry.0.feature) == selected) {
        egui::Panel::bottom("outcome")
            .frame(egui::Frame::new().inner_margin(4))
            .show(ui, |ui| ui.label(account(outcome)));
    }
    rows(ui, "outcomes", review.outcomes.len(), None, |ui, position| {
        let (outcome, is_accepted) = &review.outcomes[position];
        let id = stage.scene.city().id(outcome.feature);
        let codes = Vec::from_iter(outcome.before.iter().map(|code| code.number().to_string())).join(" ");
        let response = labelled_row(ui, [id, &codes], 22.0, selected == Some(outcome.feature))
            .on_hover_text(account(outcome));
        let tick = ui.interact(
            response.rect.with_max_x(response.rect.left() + 26.0),
            response.id.with("tick"),
            Sense::CLICK,
        );
        tick.widget_info(|| {
            egui::WidgetInfo::selected(egui::WidgetType::Checkbox, true, *is_accepted, format!("Accept {id}"))
        });
        let (icon, color) = match (outcome.status(), is_accepted) {
            (Status::Left, _) => (X, severity_color(Severity::Error)),
            (_, true) => (CHECK_SQUARE, GOOD),
            (_, false) => (SQUARE, ui.visuals().weak_text_color()),
        };
        ui.painter().text(
            response.rect.left_center() + vec2(14.0, 0.0),
            Align2::CENTER_CENTER,
            icon,
            FontId::proportional(17.0),
            color,
        );
        app.commands.extend(tick.clicked().then_some(Command::AcceptOutcome(Some(position), !is_accepted)));
        app.commands.extend(response.clicked().then_some(Command::Visit(Selection::Object(outcome.feature))));
    });
}

fn account(outcome: &Outcome) -> String {
    let mut lines = Vec::from_iter(outcome.steps.iter().map(|step| step.words().to_owned()));
    if outcome.status() == Status::Repaired {
        let [added, removed] = [outcome.area_added, outcome.area_removed].map(Size::SquareMetres);
        lines.push(format!(
            "Moved up to {}; {added} added, {removed} removed",
            Size::Metres(outcome.furthest_move)
        ));
    }
    lines.extend(outcome.reason().map(|reason| format!("Not done: {reason}.")));
    lines.join("\n")
}
