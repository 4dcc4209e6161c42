//! The cards that float on the 3D view: the legend, the chips of active filters, the section plane and the
//! sliders of extra axes.

use super::widgets::{action_button, card, labelled_row, paint_swatch};
use crate::base::text::{grouped, printable};
use crate::document::Document;
use crate::scene::chips::Chip;
use crate::scene::display::Only;
use crate::scene::display::{Display, Section};
use crate::scene::stage::Stage;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::state::Access;
use bevy_egui::egui::{self, Align2, Rect, Ui, vec2};
use glam::DVec3;

/// How long playing takes from one end of an axis to the other.
const PLAY_SECONDS: f64 = 8.0;

/// `playing` is the axis that is being played.
pub(super) fn show(
    app: &mut Access,
    ui: &mut Ui,
    area: Rect,
    document: &Document,
    playing: &mut Option<usize>,
) {
    let (stage, has_axes) = (&document.stage, !document.ranges.is_empty());
    if app.settings.legend && !stage.paint().legend.is_empty() {
        card(ui, "legend", area, Align2::LEFT_BOTTOM, |ui| legend(ui, stage, app.commands));
    }
    if app.frame.as_ref().is_some_and(|frame| frame.styles.shows_nothing()) {
        card(ui, "empty", area, Align2::CENTER_CENTER, |ui| {
            ui.add(egui::Label::new(stage.why_empty()).extend());
            action_button(app, ui, Action::ShowAll, "Show All");
        });
    }
    let chips = stage.chips();
    if !chips.is_empty() || has_axes {
        card(ui, "sliders", area, Align2::LEFT_TOP, |ui| {
            ui.set_max_width((area.width() - 100.0).max(200.0));
            ui.spacing_mut().slider_width = (area.width() - 400.0).clamp(80.0, 240.0);
            if !chips.is_empty() {
                ui.horizontal_wrapped(|ui| show_chips(ui, chips, app.commands));
            }
            if has_axes {
                axes(app, ui, document, playing);
            }
            if let Some(before) = stage.display.section {
                let after = ui.horizontal(|ui| section(ui, stage, before)).inner;
                let after = ui.horizontal(|ui| section_numbers(ui, after)).inner;
                let display = Display { section: Some(after), ..stage.display };
                app.commands.extend((after != before).then_some(Command::SetDisplay(display)));
            }
        });
    }
}

fn show_chips(ui: &mut Ui, chips: Vec<(Chip, String)>, commands: &mut Vec<Command>) {
    for (chip, words) in chips {
        let short: String = printable(&words).chars().take(48).collect();
        let button = egui::Button::new(format!("{short}  {}", egui_phosphor::regular::X))
            .selected(true)
            .corner_radius(11);
        let response =
            ui.add(button.wrap_mode(egui::TextWrapMode::Extend)).on_hover_text("Click to end this");
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("End {words}"))
        });
        commands.extend(response.clicked().then_some(Command::CloseChip(chip)));
    }
}

fn axes(app: &mut Access, ui: &mut Ui, document: &Document, playing: &mut Option<usize>) {
    let ends = || document.ranges.iter().map(|range| range.1).collect();
    let mut values: Vec<f64> = app.wanted_slice.clone().unwrap_or_else(ends);
    for (axis, (name, &range)) in document.whole.axes().iter().zip(&document.ranges).enumerate() {
        let mut is_playing = *playing == Some(axis);
        if ui.horizontal(|ui| axis_slider(ui, name, range, &mut values[axis], &mut is_playing)).inner {
            app.commands.push(Command::Slice(Some(values.clone())));
        }
        *playing = if is_playing { Some(axis) } else { playing.filter(|&other| other != axis) };
    }
    let mut is_whole = app.wanted_slice.is_none();
    if ui
        .checkbox(&mut is_whole, "All at once")
        .on_hover_text("Show every object, wherever it is on the axes")
        .changed()
    {
        *playing = None;
        app.commands.push(Command::Slice((!is_whole).then_some(values)));
    }
}

fn legend(ui: &mut Ui, stage: &Stage, commands: &mut Vec<Command>) {
    ui.set_width(196.0);
    ui.add(egui::Label::new(stage.legend().0).truncate());
    ui.spacing_mut().item_spacing.y = 0.0;
    egui::ScrollArea::vertical().max_height(300.0).min_scrolled_height(300.0).show(ui, |ui| {
        for entry in stage.paint().legend.iter().filter(|_| stage.filter.only != Some(Only::Shared)) {
            let is_hidden = stage.filter.hidden_entries.contains(&entry.label);
            let row = ui.scope(|ui| {
                ui.set_opacity(if is_hidden { 0.35 } else { 1.0 });
                let response = labelled_row(
                    ui,
                    [&entry.label, &entry.count.map(grouped).unwrap_or_default()],
                    24.0,
                    false,
                );
                paint_swatch(ui, swatch_of(response.rect), &entry.colors);
                response.on_hover_text(if is_hidden { "Click to show" } else { "Click to hide" })
            });
            commands.extend(row.inner.clicked().then(|| Command::ToggleLegendEntry(entry.label.clone())));
        }
        for entry in stage.legend_of_contacts() {
            let response =
                labelled_row(ui, [&entry.label, &entry.count.map(grouped).unwrap_or_default()], 24.0, false);
            paint_swatch(ui, swatch_of(response.rect), &entry.colors);
        }
        let may_show_backs = stage.scene.stats.open_darts > 0
            || stage.scene.complex().volumes.iter().any(|volume| volume.enclosed < 0.0);
        if may_show_backs {
            let response = labelled_row(ui, ["Back of a face", ""], 24.0, false)
                .on_hover_text("It is seen through a hole, or the face is turned over.");
            paint_hatching(ui, swatch_of(response.rect));
        }
    });
}

fn swatch_of(row: Rect) -> Rect {
    Rect::from_center_size(row.left_center() + vec2(13.0, 0.0), vec2(22.0, 12.0))
}

fn paint_hatching(ui: &Ui, rect: Rect) {
    paint_swatch(ui, rect, &[[168, 170, 182]]);
    for start in (-2..5).map(|stripe| rect.left_bottom() + vec2(6.0 * stripe as f32, 0.0)) {
        ui.painter_at(rect)
            .line_segment([start, start + vec2(12.0, -12.0)], (1.5, egui::Color32::from_gray(120)));
    }
}

/// The plane's direction as two angles, and the height of its pivot.
fn section_numbers(ui: &mut Ui, Section { mut point, normal }: Section) -> Section {
    let before = [normal[0].atan2(normal[1]).to_degrees(), normal[2].clamp(-1.0, 1.0).acos().to_degrees()];
    let mut angles = before;
    for (title, angle) in ["Turn", "Tilt"].into_iter().zip(&mut angles) {
        ui.label(title);
        ui.add(egui::DragValue::new(angle).speed(0.5).max_decimals(1).suffix("°"));
    }
    ui.label("Height");
    ui.add(egui::DragValue::new(&mut point[2]).speed(0.05).max_decimals(2).suffix(" m"));
    // A level plane has no direction to turn, so turning it first stands it up.
    let [turn, tilt] =
        [angles[0], if angles[0] != before[0] && before[1] % 180.0 == 0.0 { 90.0 } else { angles[1] }]
            .map(f64::to_radians);
    Section {
        point,
        normal: if angles == before {
            normal
        } else {
            [turn.sin() * tilt.sin(), turn.cos() * tilt.sin(), tilt.cos()]
        },
    }
}

/// True if the value changed.
fn axis_slider(
    ui: &mut Ui,
    name: &str,
    (from, to): (f64, f64),
    value: &mut f64,
    is_playing: &mut bool,
) -> bool {
    if ui
        .add(egui::Button::new(if *is_playing { "Pause" } else { "Play" }).min_size(vec2(54.0, 0.0)))
        .clicked()
    {
        *is_playing ^= true;
        *value = if *is_playing && *value >= to { from } else { *value };
    }
    let was_playing = *is_playing;
    if was_playing {
        *value = to.min(
            *value + (to - from) * f64::from(ui.input(|input| input.unstable_dt).min(0.25)) / PLAY_SECONDS,
        );
        *is_playing = *value < to;
        ui.ctx().request_repaint();
    }
    let decimals = if to - from > 20.0 { 0 } else { 2 };
    let slider = egui::Slider::new(value, from..=to)
        .custom_formatter(move |value, _| format!("{value:.decimals$}"))
        .text(name);
    let is_dragged = ui.add(slider).changed();
    *is_playing &= !is_dragged;
    was_playing || is_dragged
}

fn section(ui: &mut Ui, stage: &Stage, Section { point, normal }: Section) -> Section {
    let (mut point, mut normal, bounds) = (DVec3::from(point), DVec3::from(normal), stage.section_bounds());
    let face = stage
        .selected()
        .first()
        .and_then(|&element| stage.scene.face(element).ok())
        .filter(|_| stage.selected().len() == 1);
    let along_face = face
        .map(|face| stage.scene.complex().normal(stage.scene.city(), face))
        .filter(|&normal| normal != DVec3::ZERO);
    ui.label("Section");
    ui.spacing_mut().item_spacing.x = 3.0;
    for (title, direction) in [("X", DVec3::X), ("Y", DVec3::Y), ("Z", DVec3::Z)]
        .into_iter()
        .chain(along_face.map(|normal| ("Face", normal)))
    {
        if ui.selectable_label(normal.dot(direction).abs() > 0.9999, title).clicked() {
            // The side towards the camera is cut away.
            (point, normal) =
                (bounds.centre(), direction * direction.dot(stage.camera.axes().z_axis).signum());
        }
    }
    normal *= if ui.button("Flip").clicked() { -1.0 } else { 1.0 };
    let (reach, before) =
        (bounds.size().dot(normal.abs()) / 2.0 + 0.01, (point - bounds.centre()).dot(normal));
    let mut offset = before;
    if ui
        .add(
            egui::Slider::new(&mut offset, -reach..=reach)
                .clamping(egui::SliderClamping::Never)
                .smart_aim(false)
                .show_value(false),
        )
        .changed()
    {
        point += normal * (offset - before);
    }
    Section { point: point.to_array(), normal: normal.to_array() }
}
