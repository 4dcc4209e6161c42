//! The time that the panels take for a frame, for the benchmark.

use super::app::App;
use super::panels::Tab;
use crate::base::rounds::rounds;
use crate::document::Document;
use bevy_egui::egui;

/// The median with each list open and the pointer moving over the model, tessellation included.
pub(crate) fn frames(document: Document) -> Vec<(&'static str, f64)> {
    let (context, mut app) =
        (egui::Context::default(), App::new(Default::default(), std::sync::Arc::new(|| ())));
    app.panels.show_document(&document);
    app.state.document = Some(document);
    let tabs = [
        (Tab::Findings, "Frame with Findings"),
        (Tab::Objects, "Frame with Objects"),
        (Tab::Volumes, "Frame with Volumes"),
    ];
    let timed = |(tab, name)| {
        app.panels.tab = tab;
        let seconds = rounds(101, |n| {
            let screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, [1440.0, 860.0].into()));
            let input = egui::RawInput {
                screen_rect,
                events: vec![egui::Event::PointerMoved([600.0 + n as f32, 430.0].into())],
                ..Default::default()
            };
            let mut output = context.run_ui(input, |ui| _ = app.show(ui));
            output.textures_delta.clear();
            std::hint::black_box((app.content(), context.tessellate(output.shapes, 1.0)));
        });
        (name, seconds[50])
    };
    tabs.map(timed).into()
}
