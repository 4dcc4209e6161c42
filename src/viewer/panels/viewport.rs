//! The 3D view: the camera's controls, hovering and picking.

use super::ornaments;
use crate::scene::camera::Lens;
use crate::scene::pick::{Hit, PickMode};
use crate::scene::stage::Stage;
use crate::viewer::actions::Action;
use crate::viewer::app::App;
use crate::viewer::commands::Command;
use bevy_egui::egui::{self, PointerButton, Pos2, Rect, Response, Sense, Ui};
use glam::{DVec2, DVec3};

pub(crate) struct Viewport {
    /// In egui's units.
    pub size: DVec2,
    pub pixels_per_unit: f64,
    pub mode: PickMode,
    pub is_measuring: bool,
    pub hover: Option<Hit>,
    /// What the drag turns around.
    pivot: DVec3,
}

impl Default for Viewport {
    fn default() -> Self {
        let (size, mode) = (DVec2::new(800.0, 600.0), PickMode::default());
        Self { size, pixels_per_unit: 1.0, mode, is_measuring: false, hover: None, pivot: DVec3::ZERO }
    }
}

/// A place kept for the 3D view's image, under what egui draws on top of it.
pub(crate) struct ImagePlace {
    layer: egui::LayerId,
    shape: egui::layers::ShapeIdx,
    rect: Rect,
}

impl ImagePlace {
    pub fn fill(&self, context: &egui::Context, texture: egui::TextureId) {
        let whole = Rect::from_min_max(Pos2::ZERO, Pos2::new(1.0, 1.0));
        context
            .layer_painter(self.layer)
            .set(self.shape, egui::Shape::image(texture, self.rect, whole, egui::Color32::WHITE));
    }
}

fn wide(vector: egui::Vec2) -> DVec2 {
    DVec2::new(vector.x.into(), vector.y.into())
}

pub(super) fn show(app: &mut App, ui: &mut Ui) -> Option<ImagePlace> {
    use egui::emath::GuiRounding;
    let (document, view) = (app.document.as_mut()?, &mut app.panels.viewport);
    // On whole pixels, so that the image is not resampled.
    let rect = ui.max_rect().round_to_pixels(ui.pixels_per_point());
    (view.size, view.pixels_per_unit) = (wide(rect.size()).max(DVec2::ONE), ui.pixels_per_point().into());
    document.fit_once(view.size);
    let stage = &mut document.stage;
    let response = ui.allocate_rect(rect, Sense::CLICK | Sense::DRAG);
    let place = ImagePlace { layer: ui.layer_id(), shape: ui.painter().add(egui::Shape::Noop), rect };
    let before = stage.camera;
    view.steer(ui, &response, stage);
    app.flight.take_if(|_| stage.camera != before);

    let pointer = response.hover_pos().or(response.interact_pointer_pos()).filter(|_| !response.dragged());
    view.hover = pointer.and_then(|pointer| stage.frame().pick(view.size, wide(pointer - rect.min)));
    if response.clicked() && view.is_measuring {
        view.hover
            .into_iter()
            .for_each(|hit| stage.extend_tape(Some((hit.nearest_vertex(&stage.scene), hit.element))));
    } else if response.clicked() {
        let (selection, is_double) =
            (view.hover.map(|hit| hit.selection(&stage.scene, view.mode)), response.double_clicked());
        // A pick ends the ghosting that a finding began.
        stage.select(None, false);
        let frame = if selection.is_some() { Action::Frame } else { Action::Fit };
        app.commands
            .extend([Command::Select(selection)].into_iter().chain(is_double.then_some(Command::Do(frame))));
    }
    ornaments::paint(&ui.painter_at(rect), ui.visuals(), stage, view);
    Some(place)
}

impl Viewport {
    pub fn for_new_document(&self) -> Self {
        Self { is_measuring: false, hover: None, ..*self }
    }

    /// What is at a place of the view, or else the point there at the target's depth.
    fn point_at(&self, stage: &mut Stage, place: DVec2) -> Result<DVec3, DVec3> {
        let ray = Lens { camera: stage.camera, size: self.size }.ray(place);
        stage
            .frame()
            .pick(self.size, place)
            .map(|hit| hit.drawn)
            .ok_or(ray.origin + ray.direction * stage.camera.distance)
    }

    fn steer(&mut self, ui: &Ui, response: &Response, stage: &mut Stage) {
        let (shift, scroll, pinch, origin) = ui.input(|input| {
            (
                input.modifiers.shift,
                input.smooth_scroll_delta(),
                input.zoom_delta(),
                input.pointer.press_origin(),
            )
        });
        if let Some(origin) = origin.filter(|_| response.drag_started()) {
            self.pivot =
                self.point_at(stage, wide(origin - response.rect.min)).unwrap_or(stage.camera.target.into());
            stage.camera.focus_on(self.pivot);
        }
        let drag = wide(response.drag_delta());
        if response.dragged_by(PointerButton::Primary) && !shift {
            stage.camera.orbit(self.pivot, -0.006 * drag.x, 0.006 * drag.y);
        } else if response.dragged() {
            stage.camera = Lens { camera: stage.camera, size: self.size }.panned(drag);
        }
        let factor = (-0.004 * f64::from(scroll.y)).exp() / f64::from(pinch);
        if let Some(pointer) = response.hover_pos().filter(|_| factor != 1.0) {
            let point =
                self.point_at(stage, wide(pointer - response.rect.min)).unwrap_or_else(|beyond| beyond);
            stage.camera.focus_on(point);
            stage.camera.zoom(point, factor);
        }
    }
}
