//! The scale bar and the north arrow, drawn into a picture.

use super::pen::Pen;
use crate::scene::camera::Lens;
use glam::Vec2;

/// In the bottom right corner. It holds at the depth of the camera's target.
pub(super) fn scale_bar(pen: &mut Pen, lens: Lens) {
    let ((length, label), end, [r, g, b]) = (lens.scale_bar(), pen.size() - 22.0, pen.ink);
    pen.fill([end.x - length - 10.0, end.y - 24.0, length + 20.0, 34.0], pen.paper);
    for stroke in [
        [end.x - length, end.y, length + 1.5, 1.5],
        [end.x - length, end.y - 6.0, 1.5, 6.0],
        [end.x, end.y - 6.0, 1.5, 6.0],
    ] {
        pen.fill(stroke, [r, g, b, 255]);
    }
    let width = pen.write(&label, [0.0; 2], None);
    pen.write(&label, [end.x - (length + width) / 2.0, end.y - 6.0], Some(pen.ink));
}

/// In the top right corner.
pub(super) fn north_arrow(pen: &mut Pen, yaw: f32) {
    const RADIUS: f32 = 26.0;
    let (centre, north) = (
        Vec2::new(pen.size().x - 12.0 - RADIUS, 12.0 + RADIUS),
        Vec2::from_angle(yaw - std::f32::consts::FRAC_PI_2),
    );
    pen.shape(centre, RADIUS + 1.0, [pen.paper[0], pen.paper[1], pen.paper[2]], |offset| {
        RADIUS - offset.length()
    });
    let needle = |offset: Vec2| {
        (offset.dot(north) - 10.0).min((23.0 - offset.dot(north)) * 0.45 - offset.perp_dot(north).abs() * 0.9)
    };
    pen.shape(centre, RADIUS, [216, 55, 45], needle);
    let (width, middle) = (pen.write("N", [0.0; 2], None), centre - north * 2.0);
    pen.write("N", [middle.x - width / 2.0, middle.y + 5.0], Some(pen.ink));
}
