//! The panel on the right: the selection's sheet, or the statistics.

use super::widgets::{action_button, action_buttons, icon_buttons, paint_text, shortened};
use crate::document::Document;
use crate::scene::inspect::{Row, Sheet};
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::state::Access;
use bevy_egui::egui::{self, Align, RichText, Sense, Ui, vec2};

/// The sheet of the selection that it was last made for.
#[derive(Default)]
pub(super) struct Inspector(Option<(Option<Selection>, Sheet)>);

impl Inspector {
    pub fn show(&mut self, app: &mut Access, ui: &mut Ui, document: &Document) {
        ui.take_available_space();
        let (stage, selection) = (&document.stage, document.stage.selection().cloned());
        let sheet = self.0.take().filter(|known| known.0 == selection).map_or_else(
            || {
                selection.as_ref().map_or_else(
                    || stage.statistics(),
                    |selection| stage.sheet(selection, &|id| document.intervals(id)),
                )
            },
            |known| known.1,
        );
        ui.add(egui::Label::new(RichText::new(&sheet.title).heading()).truncate());
        if !sheet.note.is_empty() {
            ui.label(&sheet.note);
        }
        if selection.is_some() {
            ui.horizontal_wrapped(|ui| tools(app, ui, stage));
        }
        if matches!(selection, Some(Selection::Dart(_))) {
            ui.horizontal(|ui| {
                action_buttons(app, ui, &[Action::Beta0, Action::Beta1, Action::Beta2, Action::Beta3])
            });
        }
        egui::ScrollArea::vertical().id_salt(&sheet.title).auto_shrink(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 2.0;
            for (title, rows) in &sheet.sections {
                ui.add_space(6.0);
                ui.separator();
                if !title.is_empty() {
                    ui.label(
                        RichText::new(title.to_uppercase().replace('Β', "β"))
                            .small()
                            .color(ui.visuals().weak_text_color()),
                    );
                }
                rows.iter().for_each(|row| show_row(ui, row, app.commands));
            }
        });
        self.0 = Some((selection, sheet));
    }
}

/// What can be done with the selection.
fn tools(app: &mut Access, ui: &mut Ui, stage: &Stage) {
    use Action::*;
    ui.spacing_mut().item_spacing.x = 2.0;
    let errors = stage
        .selected_object()
        .and_then(|object| stage.found.validation.as_ref()?.errors.get(&stage.scene.feature_of[object]));
    if errors.is_some_and(|errors| !errors.is_empty())
        || matches!(stage.selection(), Some(Selection::Finding(_)))
    {
        action_button(app, ui, RepairSelection, "Repair");
    }
    icon_buttons(app, ui, &[Frame, Isolate, Hide, Deselect]);
    let edits: &[Action] = match stage.selection() {
        Some(Selection::Face(_) | Selection::Finding(_)) => {
            &[TurnFaces, Triangulate, MergeFaces, FillHole, DeleteFaces]
        }
        Some(Selection::Several(items)) if items.iter().all(|item| matches!(item, Selection::Face(_))) => {
            &[TurnFaces, Triangulate, MergeFaces, FillHole, DeleteFaces, SewNeighbours, MergeVolumes]
        }
        Some(Selection::Several(items)) if items.iter().all(|item| matches!(item, Selection::Object(_))) => {
            &[SewNeighbours, MergeVolumes, DeleteObjects]
        }
        Some(Selection::Vertex(_)) => &[MoveVertex, WeldVertex],
        Some(Selection::Dart(_)) => &[FillHole],
        Some(Selection::Object(_)) => &[DeleteObjects],
        Some(Selection::Contact(_) | Selection::Several(_) | Selection::Volumes(_)) => {
            &[SewNeighbours, MergeVolumes]
        }
        _ => &[],
    };
    if !edits.is_empty() {
        ui.end_row();
        icon_buttons(app, ui, edits);
    }
}

/// A value that is too long to stand beside its label goes below it, whole.
fn show_row(ui: &mut Ui, row: &Row, commands: &mut Vec<Command>) {
    let (width, font) = (ui.available_width() - 6.0, egui::TextStyle::Body.resolve(ui.style()));
    let color = if row.link.is_some() { ui.visuals().hyperlink_color } else { ui.visuals().text_color() };
    let layout = |text: &str, color| {
        ui.painter().layout(
            crate::base::text::printable(&text[..text.floor_char_boundary(1000)]),
            font.clone(),
            color,
            width,
        )
    };
    let value = layout(&row.values[0], color);
    // An id that labels a short value gives way to it.
    let label = if value.size().x < width / 2.0 {
        shortened(ui, &row.label, width - value.size().x - 13.0)
    } else {
        row.label.clone()
    };
    let label = layout(&label, ui.visuals().weak_text_color());
    let drop =
        if row.values.len() > 1 || row.label.is_empty() || label.size().x + value.size().x + 12.0 <= width {
            0.0
        } else {
            label.size().y
        };
    let height = if row.values.len() > 1 { label.size().y } else { drop + value.size().y };
    let (rect, response) = ui.allocate_exact_size(vec2(width, height + 2.0), Sense::CLICK);
    let text = row.values.join("\t");
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::WidgetType::Link, true, format!("{}: {text}", row.label))
    });
    if response.hovered() {
        ui.painter().rect_filled(rect.expand2(vec2(3.0, 0.0)), 3.0, ui.visuals().widgets.inactive.bg_fill);
    }
    if row.values.len() == 1 {
        ui.painter().galley(rect.min + vec2(0.0, 1.0), label, color);
        ui.painter().galley(rect.right_top() + vec2(-value.size().x, drop + 1.0), value, color);
    } else {
        let (start, step) = (rect.left() + 0.4 * width, 0.6 * width / row.values.len() as f32);
        paint_text(ui, rect.with_max_x(start), &row.label, Align::Min, ui.visuals().weak_text_color());
        for (n, text) in row.values.iter().enumerate() {
            paint_text(
                ui,
                rect.with_min_x(start + step * n as f32 + 4.0).with_max_x(start + step * (n + 1) as f32),
                text,
                Align::Max,
                color,
            );
        }
    }
    let help = if row.link.is_some() { "Click to select; right-click to copy" } else { "Click to copy" };
    let response = response
        .on_hover_cursor(if row.link.is_some() {
            egui::CursorIcon::PointingHand
        } else {
            egui::CursorIcon::Copy
        })
        .on_hover_text(help);
    match &row.link {
        Some(link) if response.clicked() => commands.push(Command::Select(Some(link.clone()))),
        _ if response.clicked() || response.secondary_clicked() => ui.ctx().copy_text(text),
        _ => {}
    }
}
