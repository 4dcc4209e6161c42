//! The dialogs inside the window.

use super::ExtrudeForm;
use super::widgets::choice;
use crate::city::Lod;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::command::Purpose;
use crate::viewer::state::Access;
use crate::{CompareOptions, LinkMethod, LoadOptions, Matching, Rules};
use bevy_egui::egui::{self, Grid, Ui};
use std::collections::BTreeSet;
use std::path::PathBuf;

pub(crate) enum Dialog {
    Path(Purpose, String),
    /// With the size of the view.
    Picture(glam::DVec2),
    /// With the LoDs that the model has.
    Rebuild(LoadOptions, BTreeSet<Lod>),
    /// With the new version's LoD.
    Compare(CompareOptions, String),
    /// In millimetres.
    NearMisses(f64),
    Extrude(ExtrudeForm),
    Shortcuts,
}

/// A row of a form.
pub(super) fn field(ui: &mut Ui, label: &str, content: impl FnOnce(&mut Ui)) {
    ui.label(label);
    ui.horizontal(content);
    ui.end_row();
}

/// As pasted from a file manager or a shell.
pub(super) fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']).trim_start_matches("file://");
    text.strip_prefix("~/").zip(dirs::home_dir()).map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

pub(super) fn show(app: &mut Access, context: &egui::Context, open: &mut Option<Dialog>) {
    let Some(mut dialog) = open.take() else { return };
    let (title, confirm) = match &dialog {
        Dialog::Path(purpose, _) => (purpose.title(), "OK"),
        Dialog::Picture(_) => ("Export a Picture", "Save…"),
        Dialog::Rebuild(..) => ("LoD and Rules", "Apply"),
        Dialog::Compare(..) => ("Compare With a New Version", "Choose the File…"),
        Dialog::NearMisses(_) => ("Check with Near Misses", "Check"),
        Dialog::Extrude(_) => ("Extrude Footprints", "Extrude"),
        Dialog::Shortcuts => ("Shortcuts", "Close"),
    };
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(16);
    let modal = egui::Modal::new(egui::Id::new(title)).frame(frame).show(context, |ui| {
        ui.heading(title);
        ui.add_space(8.0);
        let command = Grid::new(title).spacing([14.0, 8.0]).show(ui, |ui| form(app, ui, &mut dialog)).inner;
        ui.add_space(12.0);
        ui.horizontal(|ui| {
            let is_ready = command.is_some() || matches!(dialog, Dialog::Shortcuts);
            let is_entered = ui.input(|input| input.key_pressed(egui::Key::Enter));
            if ui.add_enabled(is_ready, egui::Button::new(confirm).selected(true)).clicked()
                || (is_entered && is_ready)
            {
                app.commands.extend(command);
                ui.close();
            }
            if let Dialog::Compare(how, lod) = &dialog
                && ui
                    .add_enabled(!lod.trim().is_empty(), egui::Button::new("Use This File"))
                    .on_disabled_hover_text("Give the new LoD first")
                    .clicked()
            {
                app.commands.push(Command::CompareWithLod(how.clone(), lod.trim().into()));
                ui.close();
            }
            if !matches!(dialog, Dialog::Shortcuts) && ui.button("Cancel").clicked() {
                ui.close();
            }
        });
    });
    *open = (!modal.should_close()).then_some(dialog);
}

/// Shows the dialog's fields, and returns what confirming would do.
fn form(app: &mut Access, ui: &mut Ui, dialog: &mut Dialog) -> Option<Command> {
    match dialog {
        Dialog::Path(purpose, text) => {
            let edit = egui::TextEdit::singleline(text)
                .hint_text("The path of the file")
                .min_size([440.0, 0.0].into())
                .desired_width(440.0)
                .margin(5);
            let response = ui.add(edit);
            if !response.has_focus() {
                response.request_focus();
            }
            (!text.trim().is_empty()).then(|| Command::UseFiles(purpose.clone(), vec![typed_path(text)]))
        }
        Dialog::Picture(view) => {
            let (size, mut settings) =
                (app.canvas(*view, app.settings.picture_scale.into()).size, app.settings.clone());
            field(ui, "Size", |ui| {
                [1, 2, 4].into_iter().for_each(|scale| {
                    _ = ui.selectable_value(&mut settings.picture_scale, scale, format!("{scale}×"))
                });
                ui.weak(format!("{} × {} pixels", size.x, size.y));
            });
            field(ui, "", |ui| _ = ui.checkbox(&mut settings.picture_transparent, "Transparent background"));
            field(ui, "", |ui| _ = ui.checkbox(&mut settings.picture_legend, "With the legend"));
            app.commands.extend((settings != app.state.settings).then_some(Command::SetSettings(settings)));
            Some(Command::Browse(Purpose::Picture))
        }
        Dialog::Rebuild(options, lods) => {
            let named =
                [("best".to_owned(), "Each object's best".to_owned()), ("all".to_owned(), "All".to_owned())];
            let lods: Vec<(String, String)> = named
                .into_iter()
                .chain(lods.iter().map(|lod| (lod.to_string(), format!("LoD {lod}"))))
                .collect();
            field(ui, "Level of detail", |ui| choice(ui, "lod", &mut options.lod, &lods));
            field(ui, "Rules", |ui| {
                ui.selectable_value(&mut options.rules, Rules::Geometric, "Geometric")
                    .on_hover_text("The result follows from the geometry alone");
                ui.selectable_value(&mut options.rules, Rules::Published, "Published")
                    .on_hover_text("As cityjson2lcc does, for the figures of its paper");
            });
            field(ui, "Precision", |ui| {
                _ = ui.add(egui::Slider::new(&mut options.precision, 0..=9).text("decimals"))
            });
            field(ui, "", |ui| _ = ui.checkbox(&mut options.per_object, "Never merge objects"));
            let is_stored = app
                .document
                .as_ref()
                .is_some_and(|document| document.whole.complex.stored && document.options != *options);
            Some(Command::Rebuild(LoadOptions { rebuild: options.rebuild || is_stored, ..options.clone() }))
        }
        Dialog::Compare(how, lod) => {
            let matchings = [
                (Matching::Auto, "Id, then geometry"),
                (Matching::Id, "Id"),
                (Matching::Geometry, "Geometry"),
            ];
            field(ui, "Match objects by", |ui| choice(ui, "match", &mut how.matching, &matchings));
            let methods = [
                (LinkMethod::Collapse, "Collapsing"),
                (LinkMethod::Simple, "Simple links"),
                (LinkMethod::Modify, "Adding corners"),
            ];
            field(ui, "Link faces by", |ui| choice(ui, "link", &mut how.link, &methods));
            field(ui, "New LoD", |ui| {
                _ = ui.add(egui::TextEdit::singleline(lod).hint_text("as now").desired_width(80.0))
            });
            field(ui, "", |ui| {
                _ = ui.checkbox(&mut how.remove_offset, "Take out a uniform offset in height")
            });
            Some(Command::Browse(Purpose::Compare(
                how.clone(),
                Some(lod.trim().to_owned()).filter(|lod| !lod.is_empty()),
            )))
        }
        Dialog::NearMisses(reach) => {
            field(ui, "Within", |ui| {
                _ = ui.add(egui::Slider::new(reach, 0.1..=100.0).logarithmic(true).suffix(" mm"))
            });
            Some(Command::Check(Some(*reach / 1000.0)))
        }
        Dialog::Extrude(form) => form.show(ui).map(Command::Load),
        Dialog::Shortcuts => {
            let mouse = [
                ("Drag", "Orbit"),
                ("Right-drag", "Pan"),
                ("Scroll", "Zoom"),
                ("Click", "Select"),
                ("Double-click", "Frame"),
            ];
            let keys = Action::all()
                .filter_map(|action| Some((ui.ctx().format_shortcut(&action.shortcut()?), action.title())));
            let entries: Vec<(String, &str)> =
                mouse.into_iter().map(|(input, title)| (input.to_owned(), title)).chain(keys).collect();
            let rows = entries.len().div_ceil(4);
            for row in 0..rows {
                for (input, title) in entries.iter().skip(row).step_by(rows) {
                    ui.colored_label(ui.visuals().hyperlink_color, input);
                    ui.label(format!("{}   ", title.trim_end_matches('…')));
                }
                ui.end_row();
            }
            None
        }
    }
}
