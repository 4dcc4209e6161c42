//! The dialogs inside the window.

use super::ExtrudeForm;
use super::widgets::choice;
use crate::city::Lod;
use crate::document::Comparing;
use crate::repair::Edit;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::command::Purpose;
use crate::viewer::state::Access;
use crate::{LinkMethod, LoadOptions, Matching, RepairOptions, Rules};
use bevy_egui::egui::{self, Grid, Ui};
use std::collections::BTreeSet;
use std::path::PathBuf;

pub(crate) enum Dialog {
    Path(Purpose, String),
    /// With the size of the view.
    Picture(glam::DVec2),
    /// With the LoDs that the model has.
    Rebuild(LoadOptions, BTreeSet<Lod>),
    Compare(Comparing),
    /// With whether it is of the selection only.
    Repair(RepairOptions, bool),
    /// In metres.
    MoveVertex([f64; 3]),
    /// With the model's name.
    Unsaved(String),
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

/// A form that starts a load is moved to `submitted`.
pub(super) fn show(
    app: &mut Access,
    context: &egui::Context,
    open: &mut Option<Dialog>,
    submitted: &mut Option<Dialog>,
) {
    let Some(mut dialog) = open.take() else { return };
    let (title, confirm) = match &dialog {
        Dialog::Path(purpose, _) => (purpose.title(), "OK"),
        Dialog::Picture(_) => ("Export a Picture", "Save…"),
        Dialog::Rebuild(..) => ("LoD and Rules", "Apply"),
        Dialog::Compare(..) => ("Compare With a New Version", "Choose the File…"),
        Dialog::NearMisses(_) => ("Check with Near Misses", "Check"),
        Dialog::Extrude(_) => ("Extrude Footprints", "Extrude"),
        Dialog::Repair(..) => ("Repair", "Repair and Review"),
        Dialog::MoveVertex(_) => ("Move the Vertex", "Move"),
        Dialog::Unsaved(_) => ("Save Your Work?", "Save…"),
        Dialog::Shortcuts => ("Shortcuts", "Close"),
    };
    let frame = egui::Frame::popup(&context.global_style()).inner_margin(16);
    let mut is_confirmed = false;
    let modal = egui::Modal::new(egui::Id::new(title)).frame(frame).show(context, |ui| {
        ui.heading(title);
        ui.add_space(8.0);
        if matches!(dialog, Dialog::Shortcuts) {
            super::shortcuts::show(ui);
        }
        let command = Grid::new(title).spacing([14.0, 8.0]).show(ui, |ui| form(app, ui, &mut dialog)).inner;
        if let Some(fault) = app.notice.as_ref().filter(|notice| notice.is_error) {
            ui.set_max_width(ui.min_rect().width().max(320.0));
            ui.colored_label(ui.visuals().error_fg_color, &fault.text);
        }
        ui.add_space(12.0);
        ui.horizontal(|ui| {
            let is_ready = command.is_some() || matches!(dialog, Dialog::Shortcuts);
            let is_entered = ui.input(|input| input.key_pressed(egui::Key::Enter));
            if ui.add_enabled(is_ready, egui::Button::new(confirm).selected(true)).clicked()
                || (is_entered && is_ready)
            {
                app.commands.extend(command);
                is_confirmed = true;
                ui.close();
            }
            if matches!(dialog, Dialog::Unsaved(_)) && ui.button("Discard").clicked() {
                app.commands.push(Command::Proceed { saves_first: false });
                ui.close();
            }
            if let Dialog::Compare(how) = &dialog
                && ui
                    .add_enabled(!how.lod.trim().is_empty(), egui::Button::new("Use This File"))
                    .on_disabled_hover_text("Give the new LoD first")
                    .clicked()
            {
                app.commands.push(Command::CompareWithLod(how.clone()));
                ui.close();
            }
            if !matches!(dialog, Dialog::Shortcuts) && ui.button("Cancel").clicked() {
                ui.close();
            }
        });
    });
    if !modal.should_close() {
        *open = Some(dialog);
    } else if is_confirmed
        && matches!(dialog, Dialog::Extrude(_) | Dialog::Path(Purpose::Open | Purpose::OpenFolder, _))
    {
        *submitted = Some(dialog);
    }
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
            field(ui, "", |ui| _ = ui.checkbox(&mut settings.picture_scale_bar, "With the scale bar"));
            field(ui, "", |ui| _ = ui.checkbox(&mut settings.picture_north_arrow, "With the north arrow"));
            app.commands.extend((settings != app.state.settings).then_some(Command::SetSettings(settings)));
            Some(Command::Browse(Purpose::Picture))
        }
        Dialog::Rebuild(options, lods) => {
            let lods = super::toolbar::lod_choices(lods);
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
        Dialog::Compare(Comparing { options: how, lod, only_lists }) => {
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
            field(ui, "", |ui| _ = ui.checkbox(only_lists, "Only list the changes, on the new version"));
            Some(Command::Browse(Purpose::Compare(Comparing {
                options: how.clone(),
                lod: lod.clone(),
                only_lists: *only_lists,
            })))
        }
        Dialog::NearMisses(reach) => {
            field(ui, "Within", |ui| {
                _ = ui.add(egui::Slider::new(reach, 0.1..=100.0).logarithmic(true).suffix(" mm"))
            });
            Some(Command::Check(Some(*reach / 1000.0)))
        }
        Dialog::Extrude(form) => form.show(ui, app.commands).map(Command::Load),
        Dialog::Repair(options, of_selection) => {
            let has_selection = app.is_enabled(Action::RepairSelection);
            *of_selection &= has_selection;
            field(ui, "Repair", |ui| {
                ui.selectable_value(of_selection, false, "All features");
                ui.add_enabled_ui(has_selection, |ui| {
                    ui.selectable_value(of_selection, true, "The selection")
                });
            });
            field(ui, "Also", |ui| _ = ui.checkbox(&mut options.solids, "Turn surfaces into solids"));
            field(ui, "", |ui| _ = ui.checkbox(&mut options.share_walls, "Share walls between neighbours"));
            let mut millimetres = options.tolerance * 1000.0;
            field(ui, "Move vertices up to", |ui| {
                _ = ui.add(
                    egui::DragValue::new(&mut millimetres).range(0.0..=1000.0).max_decimals(1).suffix(" mm"),
                )
            });
            options.tolerance = millimetres / 1000.0;
            Some(Command::Repair(options.clone(), *of_selection))
        }
        Dialog::MoveVertex(by) => {
            for (title, metres) in ["East", "North", "Up"].into_iter().zip(&mut *by) {
                field(ui, title, |ui| {
                    _ = ui.add(
                        egui::DragValue::new(metres)
                            .speed(0.001)
                            .range(-1e4..=1e4)
                            .fixed_decimals(3)
                            .suffix(" m"),
                    )
                });
            }
            let dart = app.stage()?.selected_dart().filter(|_| *by != [0.0; 3])?;
            Some(Command::Edit(Edit::MoveVertex(dart, (*by).into())))
        }
        Dialog::Unsaved(name) => {
            ui.label(crate::base::text::printable(&format!("{name} has work that is in no file.")));
            Some(Command::Proceed { saves_first: true })
        }
        Dialog::Shortcuts => None,
    }
}
