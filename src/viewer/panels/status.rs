//! The status bar, and the messages of work in progress, of errors and of results.

use super::widgets::card;
use crate::base::text::{counted, printable};
use crate::scene::pick::Hit;
use crate::viewer::command::Command;
use crate::viewer::jobs::Kind;
use crate::viewer::state::{Access, State};
use bevy_egui::egui::{self, Align, Align2, Layout, Rect, Ui};

pub(super) fn show(app: &State, ui: &mut Ui, hover: Option<Hit>, findings: usize) {
    ui.horizontal(|ui| {
        let Some(stage) = app.stage() else {
            return drop(ui.weak(concat!("lccview ", env!("CARGO_PKG_VERSION"))));
        };
        let scene = &*stage.scene;
        let counts = [
            (scene.stats.objects, "object"),
            (scene.complex().volumes.len(), "volume"),
            (scene.complex().faces.len() - scene.stats.shared_faces, "face"),
            (scene.complex().map.len(), "dart"),
        ];
        ui.label(counts.map(|(count, noun)| counted(count, noun)).join("  ·  "));
        if scene.stats.dimension > 3 {
            ui.label(format!(" ·  {} in {}D", counted(scene.stats.darts, "dart"), scene.stats.dimension));
        }
        ui.colored_label(
            if findings > 0 { ui.visuals().warn_fg_color } else { ui.visuals().text_color() },
            format!(
                " ·  {}{}",
                counted(findings, "finding"),
                if stage.found.validation.is_some() { "" } else { ", not validated" }
            ),
        );
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let hint = if app.is_measuring {
                "Click two vertices"
            } else {
                "Drag to orbit, right-drag to pan, scroll to zoom"
            };
            let Some(hit) = hover else {
                return drop(ui.add(egui::Label::new(egui::RichText::new(hint).weak()).truncate()));
            };
            let ([x, y, z], decimals) = (
                scene.city().reported(hit.point),
                if scene.city().frame().is_some_and(|frame| frame.is_in_degrees()) { 7 } else { 2 },
            );
            ui.label(format!("x {x:.decimals$}   y {y:.decimals$}   z {z:.2}"));
            ui.add(
                egui::Label::new(
                    egui::RichText::new(printable(scene.city().id(scene.object_of(hit.element))) + "   ")
                        .weak(),
                )
                .truncate(),
            );
        });
    });
}

pub(super) fn show_messages(app: &mut Access, ui: &Ui, area: Rect) {
    let is_shown = |kind: Kind| !matches!(kind, Kind::Dialog | Kind::Slice | Kind::Survey);
    if app.notice.is_none() && !app.jobs.iter().any(|job| is_shown(job.kind)) {
        return;
    }
    // Under the start card, or else clear of the legend.
    let corner = if app.document.is_none() { Align2::CENTER_BOTTOM } else { Align2::RIGHT_BOTTOM };
    card(ui, "messages", area.shrink2([0.0, 36.0].into()), corner, |ui| {
        ui.set_width((area.width() - 270.0).clamp(200.0, 420.0));
        for job in app.state.jobs.iter().filter(|job| is_shown(job.kind)) {
            let (stage, share) = job.progress.now();
            ui.add(egui::Label::new(&job.title).truncate());
            ui.horizontal(|ui| {
                app.commands.extend(
                    (job.kind != Kind::Save && ui.button("Cancel").clicked()).then_some(Command::Cancel),
                );
                ui.add(egui::ProgressBar::new(share).text(stage).corner_radius(4));
            });
        }
        if let Some(notice) = &app.state.notice {
            ui.colored_label(
                if notice.is_error { ui.visuals().error_fg_color } else { ui.visuals().text_color() },
                &notice.text,
            );
            ui.horizontal(|ui| {
                app.commands.extend(ui.button("OK").clicked().then_some(Command::DismissNotice));
                let offer = notice.offer.as_ref().filter(|_| ui.button("Type the Path…").clicked());
                app.commands.extend(offer.cloned().map(Command::TypePath));
            });
        }
    });
}
