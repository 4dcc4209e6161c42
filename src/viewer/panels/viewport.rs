//! The 3D view: the camera's controls, hovering and picking.

use super::ornaments;
use crate::scene::camera::Lens;
use crate::scene::frame::Frame;
use crate::scene::pick::{Hit, PickMode};
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::state::Access;
use bevy_egui::egui::{self, PointerButton, Pos2, Rect, Response, Sense, Ui};
use glam::{DVec2, DVec3};

pub(crate) struct Viewport {
    /// In egui's units.
    pub size: DVec2,
    pub pixels_per_unit: f64,
    pub hover: Option<Hit>,
    /// What the drag turns around.
    pivot: DVec3,
    /// Where the drag of a selecting box began.
    box_corner: Option<Pos2>,
}

impl Default for Viewport {
    fn default() -> Self {
        Self {
            size: DVec2::new(800.0, 600.0),
            pixels_per_unit: 1.0,
            hover: None,
            pivot: DVec3::ZERO,
            box_corner: None,
        }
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

impl Viewport {
    pub(super) fn show(&mut self, app: &mut Access, ui: &mut Ui) -> Option<ImagePlace> {
        use egui::emath::GuiRounding;
        let (stage, mut frame) = (app.state.stage()?, app.frame.clone()?);
        // On whole pixels, so that the image is not resampled.
        let rect = ui.max_rect().round_to_pixels(ui.pixels_per_point());
        (self.size, self.pixels_per_unit) = (wide(rect.size()).max(DVec2::ONE), ui.pixels_per_point().into());
        let response = ui.allocate_rect(rect, Sense::CLICK | Sense::DRAG);
        let place = ImagePlace { layer: ui.layer_id(), shape: ui.painter().add(egui::Shape::Noop), rect };
        self.drag_box(ui, &response, app.commands);
        if self.box_corner.is_none() {
            self.steer(ui, &response, &mut frame);
        }
        app.commands.extend((frame.camera != stage.camera).then_some(Command::SetCamera(frame.camera)));

        let pointer =
            response.hover_pos().or(response.interact_pointer_pos()).filter(|_| !response.dragged());
        self.hover = pointer.and_then(|pointer| frame.pick(self.size, wide(pointer - rect.min)));
        if response.clicked() {
            app.commands.push(Command::Click(self.hover, ui.input(|input| input.modifiers.shift)));
        }
        if response.double_clicked() && !app.is_measuring && !ui.input(|input| input.modifiers.shift) {
            app.commands.push(Command::Do(if self.hover.is_some() { Action::Frame } else { Action::Fit }));
        }
        let mode = if app.is_measuring { PickMode::Vertex } else { app.pick_mode };
        let hover = self.hover.map(|hit| (hit, hit.selection(&stage.scene, mode)));
        ornaments::paint(
            &ui.painter_at(rect),
            ui.visuals(),
            stage,
            Lens { camera: frame.camera, size: self.size },
            hover,
        );
        Some(place)
    }

    pub fn for_new_document(&self) -> Self {
        Self { hover: None, ..*self }
    }

    fn drag_box(&mut self, ui: &Ui, response: &Response, commands: &mut Vec<Command>) {
        let (is_asked, origin, pointer) = ui.input(|input| {
            (input.modifiers.command, input.pointer.press_origin(), input.pointer.latest_pos())
        });
        if response.drag_started_by(PointerButton::Primary) && is_asked {
            self.box_corner = origin;
        }
        let Some((start, end)) = self.box_corner.zip(pointer) else { return };
        let color = ui.visuals().hyperlink_color;
        ui.painter_at(response.rect).rect(
            Rect::from_two_pos(start, end),
            0.0,
            color.gamma_multiply(0.12),
            (1.0, color),
            egui::StrokeKind::Inside,
        );
        if !response.dragged() {
            self.box_corner = None;
            commands.push(Command::SelectWithin([start, end].map(|corner| wide(corner - response.rect.min))));
        }
    }

    /// What is at a place of the view, or else the point there at the target's depth.
    fn point_at(&self, frame: &Frame, place: DVec2) -> Result<DVec3, DVec3> {
        let ray = Lens { camera: frame.camera, size: self.size }.ray(place);
        frame
            .pick(self.size, place)
            .map(|hit| hit.drawn)
            .ok_or(ray.origin + ray.direction * frame.camera.distance)
    }

    fn steer(&mut self, ui: &Ui, response: &Response, frame: &mut Frame) {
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
                self.point_at(frame, wide(origin - response.rect.min)).unwrap_or(frame.camera.target.into());
            frame.camera.focus_on(self.pivot);
        }
        let drag = wide(response.drag_delta());
        if response.dragged_by(PointerButton::Primary) && !shift {
            frame.camera.orbit(self.pivot, -0.006 * drag.x, 0.006 * drag.y);
        } else if response.dragged() {
            frame.camera = Lens { camera: frame.camera, size: self.size }.panned(drag);
        }
        let factor = (-0.004 * f64::from(scroll.y)).exp() / f64::from(pinch);
        if let Some(pointer) = response.hover_pos().filter(|_| factor != 1.0) {
            let point =
                self.point_at(frame, wide(pointer - response.rect.min)).unwrap_or_else(|beyond| beyond);
            frame.camera.focus_on(point);
            frame.camera.zoom(point, factor);
        }
    }
}
