//! The table of volumes.

use super::widgets::{ROW, choice, paint_text, row, rows};
use crate::base::ids::VolumeId;
use crate::base::text::{counted, decimal, grouped};
use crate::lcc::VolumeKind::{Closed, LoneFace, Open, ZeroArea};
use crate::scene::coloring::kind_name;
use crate::scene::display::Presence;
use crate::scene::lists::{VOLUME_COLUMNS, VolumeQuery};
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use bevy_egui::egui::{self, Align, Color32, Rect, Sense, Ui, vec2};

/// Where each column ends, as a share of the width after the switch.
const ENDS: [f32; 7] = [0.0, 0.15, 0.39, 0.53, 0.69, 0.87, 1.0];

#[derive(Default)]
pub(super) struct VolumeList {
    query: VolumeQuery,
    rows: Option<(VolumeQuery, Vec<VolumeId>)>,
    revealed: Option<VolumeId>,
}

fn cell(row: Rect, column: usize) -> (Rect, Align) {
    let x = |share: f32| row.left() + ROW + (row.width() - ROW - 6.0) * share;
    (
        row.with_min_x(x(ENDS[column])).with_max_x(x(ENDS[column + 1])),
        if column < 2 { Align::Min } else { Align::Max },
    )
}

/// Short enough for a column.
fn brief(value: f64) -> String {
    match value.abs() {
        ..100.0 => decimal(value, 1),
        ..1e4 => decimal(value, 0),
        ..1e6 => format!("{:.0}k", value / 1e3),
        _ => format!("{:.1}M", value / 1e6),
    }
}

impl VolumeList {
    pub fn forget(&mut self) {
        *self = Self { query: self.query, ..Self::default() };
    }

    pub fn show(&mut self, ui: &mut Ui, stage: &Stage, commands: &mut Vec<Command>) {
        let (scene, query) = (&*stage.scene, &mut self.query);
        ui.horizontal_wrapped(|ui| {
            let kinds = [None, Some(Closed), Some(Open), Some(LoneFace), Some(ZeroArea)]
                .map(|kind| (kind, kind.map_or("All kinds", kind_name)));
            choice(ui, "kind", &mut query.kind, &kinds);
            ui.checkbox(&mut query.merged, "Merges several objects");
        });
        let known = self.rows.take().filter(|rows| rows.0 == *query);
        let listed = &self.rows.insert(known.unwrap_or_else(|| (*query, scene.volume_rows(*query)))).1;
        ui.weak(counted(listed.len(), "volume"));
        let (header, _) = ui.allocate_exact_size(vec2(ui.available_width(), ROW - 4.0), Sense::hover());
        for (column, title) in VOLUME_COLUMNS.into_iter().enumerate() {
            let (rect, align) = cell(header, column);
            let response = ui
                .interact(rect, ui.id().with(title), Sense::CLICK)
                .on_hover_text(format!("Sort by {title}"));
            response.widget_info(|| {
                egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("Sort by {title}"))
            });
            let color = if query.column == column {
                ui.visuals().hyperlink_color
            } else {
                ui.visuals().weak_text_color()
            };
            paint_text(ui, rect, if column == 5 { "Obj." } else { title }, align, color);
            if response.clicked() {
                (query.descending, query.column) =
                    (if query.column == column { !query.descending } else { column > 0 }, column);
                ui.ctx().request_repaint();
            }
        }
        let selected = stage.selected().first().and_then(|&element| scene.volume_of(element));
        let to_reveal = selected.filter(|_| std::mem::replace(&mut self.revealed, selected) != selected);
        rows(
            ui,
            "volumes",
            listed.len(),
            to_reveal.and_then(|volume| listed.iter().position(|&row| row == volume)),
            |ui, position| {
                let (id, volume) = (listed[position], scene.complex().volume(listed[position]));
                let response = row(ui, &format!("Row of volume {}", id.0 + 1), selected == Some(id));
                let enclosed = if volume.kind == Closed { brief(volume.enclosed) } else { "–".into() };
                let objects = grouped(scene.volume_objects[id].len());
                let texts = [
                    (id.0 + 1).to_string(),
                    kind_name(volume.kind).into(),
                    volume.faces.to_string(),
                    brief(volume.area),
                    enclosed,
                    objects,
                ];
                for (column, text) in texts.iter().enumerate() {
                    let (rect, align) = cell(response.rect, column);
                    paint_text(ui, rect, text, align, ui.visuals().text_color());
                }
                if let Some(presence) = presence_switch(ui, response.rect, stage, id) {
                    commands.push(Command::SetPresence(Selection::Volume(id), presence));
                } else if response.clicked() {
                    commands
                        .extend([Command::Select(Some(Selection::Volume(id))), Command::Do(Action::Frame)]);
                }
            },
        );
    }
}

/// A box in the volume's colour: filled, outlined or crossed out. Returns what a click changes it to.
fn presence_switch(ui: &Ui, row: Rect, stage: &Stage, volume: VolumeId) -> Option<Presence> {
    let rect = row.with_max_x(row.left() + ROW);
    let (next, help) = match stage.volume_presence(volume) {
        Presence::Shown => (Presence::Wireframe, "Shown; click for a wireframe"),
        Presence::Wireframe => (Presence::Hidden, "A wireframe; click to hide"),
        Presence::Hidden => (Presence::Shown, "Hidden; click to show"),
    };
    let response = ui.interact(rect, ui.id().with(volume.0), Sense::CLICK).on_hover_text(help);
    response.widget_info(|| {
        egui::WidgetInfo::labeled(
            egui::WidgetType::Button,
            true,
            format!("Visibility of volume {}", volume.0 + 1),
        )
    });
    let ([r, g, b], mark) = (
        stage.paint().of(&stage.scene, stage.scene.complex().volume(volume).first_face.0).0,
        rect.shrink(5.0),
    );
    match next {
        Presence::Wireframe => super::widgets::paint_swatch(ui, mark, &[[r, g, b]]),
        Presence::Hidden => {
            _ = ui.painter().rect_stroke(
                mark,
                1.0,
                (1.5, Color32::from_rgb(r, g, b)),
                egui::StrokeKind::Inside,
            )
        }
        Presence::Shown => {
            _ = ui
                .painter()
                .line_segment([mark.left_bottom(), mark.right_top()], (1.5, ui.visuals().weak_text_color()))
        }
    }
    response.clicked().then_some(next)
}
