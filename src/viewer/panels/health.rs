//! The summary over the findings: three shares, and a bar for each kind of fault.

use super::widgets::{ROW, action_button, captioned_row, icon_buttons};
use crate::base::text::{counted, grouped};
use crate::finding::Severity;
use crate::scene::health::{Health, Share};
use crate::scene::problems::{Caption, Grouping};
use crate::scene::spotlight::Spotlight;
use crate::scene::stage::Stage;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::jobs::Kind;
use crate::viewer::state::Access;
use crate::viewer::theme::{GOOD, severity_color};
use bevy_egui::egui::{self, Align2, Color32, FontId, Rect, Sense, Ui, vec2};

pub(super) fn show(app: &mut Access, ui: &mut Ui, stage: &Stage, health: &Health) {
    let (bad, doubtful, plain) = (
        severity_color(Severity::Error),
        severity_color(Severity::Warning),
        ui.visuals().widgets.hovered.bg_fill,
    );
    let tiles = [
        ("valid", "Features that are valid by ISO 19107", health.valid, [GOOD, bad], Action::ByValidity),
        (
            "closed",
            "Features whose solids, or surfaces, enclose a volume",
            health.closed,
            [GOOD, doubtful],
            Action::ByKind,
        ),
        (
            "touching",
            "Features that share a wall with another",
            health.touching,
            [ui.visuals().hyperlink_color, plain],
            Action::SharedFaces,
        ),
    ];
    let width = (ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0;
    ui.horizontal(|ui| {
        for (word, help, share, colors, action) in tiles {
            let response = tile(ui, width, word, share, colors, app.is_on(action) == Some(true));
            let action = if app.is_on(action) == Some(true) && action != Action::SharedFaces {
                Action::ByVolume
            } else {
                action
            };
            app.commands.extend(
                response
                    .on_hover_text(format!("{help}. Click to see them."))
                    .clicked()
                    .then_some(Command::Do(action)),
            );
        }
    });
    if let Some(status) = status(app, stage, health) {
        ui.weak(status);
    }
    let height = (ui.available_height() * 0.42 / ROW).floor().max(2.0) * ROW;
    egui::ScrollArea::vertical()
        .id_salt("faults")
        .max_height(height)
        .show(ui, |ui| bars(app, ui, stage, health));
}

/// What has been looked at, so that an empty list is never taken for more than it is.
fn status(app: &Access, stage: &Stage, health: &Health) -> Option<String> {
    Some(match &stage.found.validation {
        None if app.is_running(Kind::Survey) => "Validating…".into(),
        None if stage.scene.model.higher.is_some() => "Not validated. Choose a slice for that.".into(),
        None => "Not validated.".into(),
        Some(validation) if let Some(report) = &validation.report => {
            format!("The verdicts are those of {report}.")
        }
        Some(_) if !health.faults.is_empty() => return None,
        Some(_) if stage.found.check.is_some() => {
            "Validation, sewing and the check of consistency found nothing.".into()
        }
        Some(_) => {
            "Validation and sewing found nothing. Whether neighbours agree has not been checked.".into()
        }
    })
}

fn tile(
    ui: &mut Ui,
    width: f32,
    word: &str,
    share: Option<Share>,
    [color, rest]: [Color32; 2],
    is_on: bool,
) -> egui::Response {
    let (rect, response) = ui.allocate_exact_size(vec2(width, 68.0), Sense::CLICK);
    let (visuals, painter) = (ui.visuals(), ui.painter_at(rect));
    let fill = if is_on {
        visuals.selection.bg_fill
    } else if response.hovered() {
        visuals.widgets.hovered.bg_fill
    } else {
        visuals.extreme_bg_color
    };
    painter.rect_filled(rect, 6.0, fill);
    let [number, caption] = share.map_or(["–".into(), word.into()], |share| {
        [grouped(share.part), format!("of {} {word}", grouped(share.whole))]
    });
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("{number} {caption}"))
    });
    let (inner, is_short) = (rect.shrink(7.0), caption.len() as f32 * 5.6 > width - 10.0);
    painter.text(
        inner.left_top(),
        Align2::LEFT_TOP,
        number,
        FontId::proportional(21.0),
        visuals.text_color(),
    );
    painter.text(
        inner.left_top() + vec2(0.0, 27.0),
        Align2::LEFT_TOP,
        if is_short { word } else { &caption },
        FontId::proportional(11.5),
        visuals.weak_text_color(),
    );
    if let Some(Share { part, whole }) = share.filter(|share| share.whole > 0) {
        let bar = inner.with_min_y(inner.bottom() - 5.0);
        painter.rect_filled(bar, 2.0, rest);
        painter.rect_filled(
            bar.with_max_x(bar.left() + bar.width() * part as f32 / whole as f32),
            2.0,
            color,
        );
    }
    response
}

fn bars(app: &mut Access, ui: &mut Ui, stage: &Stage, health: &Health) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let most = health.faults.iter().map(|fault| fault.1).max().unwrap_or(1) as f32;
    for &(kind, count) in &health.faults {
        let (spotlight, wording) = (Spotlight::Fault(kind), kind.wording());
        let is_on = stage.spotlight() == Some(&spotlight);
        let code = kind.code().map(|code| code.number());
        let behind_the_text = ui.painter().add(egui::Shape::Noop);
        let response = captioned_row(
            ui,
            &Caption {
                label: wording.title.into(),
                note: grouped(count),
                severity: Some(kind.severity()),
                code,
            },
            0.0,
            is_on,
        );
        let length = (response.rect.width() - 47.0) * count as f32 / most;
        let bar = Rect::from_min_size(
            response.rect.left_top() + vec2(38.0, 2.0),
            vec2(length.max(2.0) + 6.0, ROW - 4.0),
        );
        let tint = ui.visuals().panel_fill.lerp_to_gamma(severity_color(kind.severity()), 0.22);
        ui.painter().set(behind_the_text, egui::Shape::rect_filled(bar, 3.0, tint));
        let response = response.on_hover_text(format!(
            "{}\n{} Click to see only these.",
            counted(count, "finding"),
            wording.meaning
        ));
        app.commands.extend(response.clicked().then(|| Command::SetSpotlight((!is_on).then_some(spotlight))));
    }
}

/// Whether the grouping has changed.
pub(super) fn show_buttons(app: &mut Access, ui: &mut Ui, grouping: &mut Grouping) -> bool {
    let before = *grouping;
    ui.horizontal(|ui| {
        action_button(app, ui, Action::Repair, "Repair…");
        action_button(app, ui, Action::Check, "Check");
        icon_buttons(app, ui, &[Action::ExportFindings]);
    });
    ui.separator();
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 2.0;
        ui.selectable_value(grouping, Grouping::Building, "By building");
        ui.selectable_value(grouping, Grouping::Kind, "By kind");
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            icon_buttons(app, ui, &[Action::Next, Action::Previous])
        });
    });
    *grouping != before
}
