//! The cards that float on the 3D view: the legend, the section plane and the sliders of extra axes.

use super::widgets::{card, labelled_row, paint_swatch};
use crate::base::text::grouped;
use crate::document::Document;
use crate::scene::display::{Display, Section};
use crate::scene::stage::Stage;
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
    if stage.display.section.is_some() || has_axes {
        card(ui, "sliders", area, Align2::LEFT_TOP, |ui| {
            ui.spacing_mut().slider_width = (area.width() - 400.0).clamp(80.0, 240.0);
            if has_axes {
                axes(app, ui, document, playing);
            }
            if let Some(before) = stage.display.section {
                let after = ui.horizontal(|ui| section(ui, stage, before)).inner;
                let display = Display { section: Some(after), ..stage.display };
                app.commands.extend((after != before).then_some(Command::SetDisplay(display)));
            }
        });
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
    ui.add(egui::Label::new(stage.coloring().title()).truncate());
    ui.spacing_mut().item_spacing.y = 0.0;
    egui::ScrollArea::vertical().max_height(300.0).min_scrolled_height(300.0).show(ui, |ui| {
        for entry in &stage.paint().legend {
            let is_hidden = stage.filter.hidden_entries.contains(&entry.label);
            let row = ui.scope(|ui| {
                ui.set_opacity(if is_hidden { 0.35 } else { 1.0 });
                let response = labelled_row(
                    ui,
                    [&entry.label, &entry.count.map(grouped).unwrap_or_default()],
                    24.0,
                    false,
                );
                paint_swatch(
                    ui,
                    Rect::from_center_size(response.rect.left_center() + vec2(13.0, 0.0), vec2(22.0, 12.0)),
                    &entry.colors,
                );
                response.on_hover_text(if is_hidden { "Click to show" } else { "Click to hide" })
            });
            commands.extend(row.inner.clicked().then(|| Command::ToggleLegendEntry(entry.label.clone())));
        }
    });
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
