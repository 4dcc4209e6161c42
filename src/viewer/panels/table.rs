//! The panel at the bottom: the table of objects.

use super::search::{Search, choose};
use super::widgets::{ROW, icon_buttons, paint_text, row, rows};
use crate::base::ids::ObjectId;
use crate::base::text::counted;
use crate::scene::stage::Stage;
use crate::scene::table::{Cell, Column, Query, Table};
use crate::viewer::actions::Action;
use crate::viewer::state::Access;
use bevy_egui::egui::{self, Align, Rect, Sense, Ui, vec2};
use egui_phosphor::regular::{CARET_DOWN, CARET_UP};

#[derive(Default)]
pub(crate) struct TablePanel {
    search: Search,
    sort: Option<(usize, bool)>,
    table: Option<Table>,
    /// The selected object that the table last scrolled to.
    revealed: Option<ObjectId>,
}

fn width_of(column: &Column) -> f32 {
    match column {
        Column::Id => 250.0,
        Column::Attribute(name) => (name.len() as f32 * 7.0 + 36.0).clamp(100.0, 220.0),
        _ => 112.0,
    }
}

/// The columns that are in sight, each with its position and its part of a row.
fn cells(table: &Table, row: Rect, clip: Rect) -> impl Iterator<Item = (usize, &Column, Rect)> {
    let placed = table.columns.iter().enumerate().scan(row.left(), move |left, (position, column)| {
        let start = std::mem::replace(left, *left + width_of(column));
        Some((position, column, row.with_min_x(start + 6.0).with_max_x(*left - 6.0)))
    });
    placed.filter(move |cell| cell.2.x_range().intersects(clip.x_range()))
}

impl TablePanel {
    pub(super) fn forget(&mut self) {
        self.table = None;
    }

    pub fn current(&mut self, stage: &Stage) -> &Table {
        self.table.get_or_insert_with(|| {
            Table::new(stage, &Query { filter: self.search.text.clone(), sort: self.sort })
        })
    }

    pub(super) fn show(&mut self, app: &mut Access, ui: &mut Ui, stage: &Stage) {
        ui.take_available_space();
        ui.horizontal(|ui| {
            if self.search.show(ui, "Filter: text, or volume > 500", 240.0, stage) {
                self.forget();
            }
            ui.weak(counted(self.current(stage).rows.len(), "row"));
            icon_buttons(app, ui, &[Action::ExportTable]);
        });
        let Some(table) = &self.table else { return };
        self.search.follow(table.rows.iter().copied(), stage, app.commands);
        let selected = stage.selected_object();
        let reveal = selected
            .filter(|_| std::mem::replace(&mut self.revealed, selected) != selected)
            .and_then(|object| table.rows.iter().position(|&row| row == object));
        let mut sort = self.sort;
        egui::ScrollArea::horizontal().auto_shrink(false).show(ui, |ui| {
            ui.set_width(table.columns.iter().map(width_of).sum::<f32>() + 16.0);
            header(ui, table, &mut sort);
            rows(ui, "table", table.rows.len(), reveal, |ui, position| {
                let object = table.rows[position];
                let response =
                    row(ui, &format!("Row of {}", stage.scene.city().id(object)), stage.is_selected(object));
                for (_, column, rect) in cells(table, response.rect, ui.clip_rect()) {
                    let (text, align) = match table.cell(object, column) {
                        Some(Cell::Number(_, text)) => (text, Align::Max),
                        Some(Cell::Text(text)) => (text, Align::Min),
                        None => continue,
                    };
                    let is_fault = *column == Column::Validity && text != "valid";
                    paint_text(
                        ui,
                        rect,
                        &text,
                        align,
                        if is_fault { ui.visuals().error_fg_color } else { ui.visuals().text_color() },
                    );
                }
                if response.clicked() {
                    choose(ui, object, app.commands);
                }
            });
        });
        if std::mem::replace(&mut self.sort, sort) != sort {
            self.forget();
            ui.ctx().request_repaint();
        }
    }
}

/// A click sorts by a column, a second one the other way, and a third by the file again.
fn header(ui: &mut Ui, table: &Table, sort: &mut Option<(usize, bool)>) {
    let (whole, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::hover());
    ui.painter().rect_filled(whole, 3.0, ui.visuals().extreme_bg_color);
    for (position, column, rect) in cells(table, whole, ui.clip_rect()) {
        let is_number = matches!(
            table.rows.iter().take(20).find_map(|&object| table.cell(object, column)),
            Some(Cell::Number(..))
        );
        let direction = sort.filter(|sort| sort.0 == position).map(|sort| sort.1);
        let title = direction.map_or_else(
            || column.title(),
            |is_descending| {
                format!("{} {}", column.title(), if is_descending { CARET_DOWN } else { CARET_UP })
            },
        );
        let color =
            if direction.is_some() { ui.visuals().hyperlink_color } else { ui.visuals().weak_text_color() };
        paint_text(ui, rect, &title, if is_number { Align::Max } else { Align::Min }, color);
        let (response, help) =
            (ui.interact(rect, ui.id().with(position), Sense::CLICK), format!("Sort by {}", column.title()));
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, &help));
        if response.on_hover_text(&help).clicked() {
            // The largest numbers are wanted first.
            *sort = direction
                .map_or(Some(is_number), |was| (was == is_number).then_some(!was))
                .map(|is_descending| (position, is_descending));
        }
    }
}
