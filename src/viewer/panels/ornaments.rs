//! What is drawn flat over the 3D view: the hover, the tape's length, the north arrow and the scale.

use crate::base::ids::Dart;
use crate::base::text::decimal;
use crate::lcc::Outline;
use crate::scene::camera::Lens;
use crate::scene::pick::Hit;
use crate::scene::selection::Selection;
use crate::scene::stage::Stage;
use bevy_egui::egui::{Align2, Color32, FontId, Painter, Pos2, Shape, Stroke, Vec2, Visuals, vec2};
use glam::DVec3;

/// Beyond this many edges, only the face under the pointer is outlined.
const MOST_EDGES: usize = 600;

pub(super) fn paint(
    painter: &Painter,
    visuals: &Visuals,
    stage: &Stage,
    lens: Lens,
    hover: Option<(Hit, Selection)>,
) {
    let rect = painter.clip_rect();
    let on_screen = |point: DVec3, element: u32| {
        lens.place_of(point + stage.shift_of(element))
            .map(|place| rect.min + vec2(place.x as f32, place.y as f32))
    };
    if let Some((hit, selection)) = hover {
        let (city, complex, stroke) =
            (stage.scene.city(), stage.scene.complex(), Stroke::new(1.6, visuals.hyperlink_color));
        if let Selection::Vertex(dart) = selection {
            on_screen(complex.start(city, dart), hit.element)
                .into_iter()
                .for_each(|place| _ = painter.circle_stroke(place, 5.0, stroke));
        }
        for dart in hovered_darts(stage, &selection, hit.element) {
            if let [Some(from), Some(to)] =
                complex.edge(city, dart).map(|point| on_screen(point, complex.face_of(dart).0))
            {
                painter.line_segment([from, to], stroke);
            }
        }
    }
    if let [from, to] = *stage.tape() {
        let (length, rise) = (from.0.distance(to.0), to.0.z - from.0.z);
        let text = format!(
            "{} m  (level {}, up {})",
            decimal(length, 3),
            decimal((to.0 - from.0).truncate().length(), 3),
            decimal(rise, 3)
        );
        if let Some((a, b)) = on_screen(from.0, from.1).zip(on_screen(to.0, to.1)) {
            let galley = painter.layout_no_wrap(text, FontId::proportional(14.0), visuals.text_color());
            let place = Align2::CENTER_BOTTOM.anchor_size(a.lerp(b, 0.5) - vec2(0.0, 12.0), galley.size());
            painter.rect_filled(place.expand(5.0), 4.0, visuals.window_fill);
            painter.galley(place.min, galley, visuals.text_color());
        }
    }
    north_arrow(painter, visuals, rect.right_top() + vec2(-32.0, 34.0), lens.camera.yaw as f32);
    scale_bar(painter, visuals, rect.right_bottom() - vec2(18.0, 16.0), lens.scale_bar());
}

fn hovered_darts(stage: &Stage, selection: &Selection, element: u32) -> Vec<Dart> {
    let (scene, complex) = (&*stage.scene, stage.scene.complex());
    let is_small = |count: usize| count * 4 <= MOST_EDGES;
    let elements = match *selection {
        Selection::Dart(dart) => return vec![dart],
        Selection::Vertex(_) => Vec::new(),
        Selection::Object(object) if is_small(scene.object_elements[object].len()) => {
            scene.object_elements[object].to_vec()
        }
        Selection::Volume(volume) if is_small(scene.volume_faces[volume].len()) => {
            stage.elements_of(selection)
        }
        _ => vec![element],
    };
    let faces = elements
        .into_iter()
        .filter_map(|element| scene.face(element).ok())
        .filter(|&face| complex.darts_of(face).len() <= MOST_EDGES);
    faces.flat_map(|face| Outline::default().trace(complex, scene.city(), face).items.clone()).collect()
}

fn north_arrow(painter: &Painter, visuals: &Visuals, centre: Pos2, yaw: f32) {
    let north = Vec2::angled(yaw - std::f32::consts::FRAC_PI_2);
    painter.circle(centre, 22.0, visuals.window_fill, visuals.window_stroke);
    let needle = vec![
        centre + north * 19.0,
        centre + north * 8.0 + north.rot90() * 5.5,
        centre + north * 8.0 - north.rot90() * 5.5,
    ];
    painter.add(Shape::convex_polygon(needle, Color32::from_rgb(216, 55, 45), Stroke::NONE));
    painter.text(
        centre - north * 2.0,
        Align2::CENTER_CENTER,
        "N",
        FontId::proportional(13.0),
        visuals.text_color(),
    );
}

/// It holds at the depth of the camera's target.
fn scale_bar(painter: &Painter, visuals: &Visuals, end: Pos2, (length, label): (f32, String)) {
    let (start, tick) = (end - vec2(length, 0.0), vec2(0.0, 5.0));
    let label = painter.layout_no_wrap(label, FontId::proportional(12.5), visuals.text_color());
    let place = Align2::CENTER_BOTTOM.anchor_size(start.lerp(end, 0.5) - vec2(0.0, 3.0), label.size());
    painter.rect_filled(place.union([start, end].into()).expand(5.0), 4.0, visuals.window_fill);
    painter.line(vec![start - tick, start, end, end - tick], Stroke::new(1.3, visuals.text_color()));
    painter.galley(place.min, label, visuals.text_color());
}
