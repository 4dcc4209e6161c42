//! Small widgets that several panels use.

use crate::scene::palette::Rgb;
use crate::scene::problems::Caption;
use crate::viewer::actions::Action;
use crate::viewer::command::Command;
use crate::viewer::state::Access;
use crate::viewer::theme::severity_color;
use bevy_egui::egui::{self, Align, Color32, Rect, Response, RichText, Sense, TextStyle, Ui, pos2, vec2};

pub(super) const ROW: f32 = 22.0;

/// A button for an action, which shows as pressed while its switch is on. It has the action's icon, if
/// there is one, and may then do without a title.
pub(super) fn action_button(app: &mut Access, ui: &mut Ui, action: Action, title: &str) {
    let text = match action.icon() {
        Some(icon) if title.is_empty() => RichText::new(icon).size(18.0),
        Some(icon) => RichText::new(format!("{icon} {title}")),
        None => RichText::new(title),
    };
    let button = match app.is_on(action) {
        None if !title.is_empty() => egui::Button::new(text),
        is_on => egui::Button::selectable(is_on == Some(true), text),
    };
    let response = ui.add_enabled(app.is_enabled(action), button);
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::WidgetType::Button, response.enabled(), action.title())
    });
    let shortcut = action
        .shortcut()
        .map(|shortcut| format!("   {}", ui.ctx().format_shortcut(&shortcut)))
        .unwrap_or_default();
    let help = |ui: &mut Ui| {
        ui.label(format!("{}{shortcut}", action.title().trim_end_matches('…')));
        ui.weak(action.help());
    };
    app.commands.extend(
        response.on_hover_ui(help).on_disabled_hover_ui(help).clicked().then_some(Command::Do(action)),
    );
}

pub(super) fn icon_buttons(app: &mut Access, ui: &mut Ui, actions: &[Action]) {
    let padding = std::mem::replace(&mut ui.spacing_mut().button_padding, vec2(5.0, 2.0));
    actions.iter().for_each(|&action| action_button(app, ui, action, ""));
    ui.spacing_mut().button_padding = padding;
}

/// An id that is too wide loses its middle, since ids tend to differ at their ends. Other text is left alone.
pub(super) fn shortened(ui: &Ui, text: &str, width: f32) -> String {
    let text = crate::base::text::printable(&text[..text.floor_char_boundary(300)]);
    let is_too_wide = |text: &String| {
        ui.painter()
            .layout_no_wrap(text.clone(), TextStyle::Body.resolve(ui.style()), Color32::WHITE)
            .size()
            .x
            > width
    };
    if text.contains(' ') || !is_too_wide(&text) {
        return text;
    }
    let letters: Vec<char> = text.chars().collect();
    let cut = |kept: usize| {
        String::from_iter(
            letters[..kept / 3].iter().chain(&['…']).chain(&letters[letters.len() - (kept - kept / 3)..]),
        )
    };
    cut(Vec::from_iter(1..letters.len()).partition_point(|&kept| !is_too_wide(&cut(kept))))
}

pub(super) fn action_buttons(app: &mut Access, ui: &mut Ui, actions: &[Action]) {
    actions.iter().for_each(|&action| action_button(app, ui, action, action.title()));
}

/// One line of text in `rect`, cut short if need be. Returns its width.
pub(super) fn paint_text(ui: &Ui, rect: Rect, text: &str, align: Align, color: Color32) -> f32 {
    let text = shortened(ui, text, rect.width() - 1.0);
    let mut job = egui::text::LayoutJob::simple_singleline(text, TextStyle::Body.resolve(ui.style()), color);
    job.wrap = egui::text::TextWrapping::truncate_at_width(rect.width().max(1.0));
    let galley = ui.painter().layout_job(job);
    let (size, x) = (galley.size(), rect.left() + (rect.width() - galley.size().x) * align.to_factor());
    ui.painter().galley(pos2(x, rect.center().y - size.y / 2.0), galley, color);
    size.x
}

/// An empty row of a list that is highlighted when hovered or selected.
pub(super) fn row(ui: &mut Ui, label: &str, selected: bool) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), ROW), Sense::CLICK);
    response
        .widget_info(|| egui::WidgetInfo::selected(egui::WidgetType::SelectableLabel, true, selected, label));
    if selected || response.hovered() {
        ui.painter().rect_filled(
            rect,
            4.0,
            if selected { ui.visuals().selection.bg_fill } else { ui.visuals().widgets.inactive.bg_fill },
        );
    }
    response
}

/// A row with a label after an indent, and a faint note at the right.
pub(super) fn labelled_row(ui: &mut Ui, [label, note]: [&str; 2], indent: f32, selected: bool) -> Response {
    let response = row(ui, label, selected);
    let inner = response.rect.shrink2(vec2(6.0, 0.0));
    let taken = paint_text(
        ui,
        inner.with_min_x(inner.right() - inner.width() * 0.4),
        note,
        Align::Max,
        ui.visuals().weak_text_color(),
    );
    paint_text(
        ui,
        inner.with_min_x(inner.left() + indent).with_max_x(inner.right() - taken - 8.0),
        label,
        Align::Min,
        ui.visuals().text_color(),
    );
    response
}

/// A row with a badge after the indent: the code, or a dot, in the colour of the severity.
pub(super) fn captioned_row(ui: &mut Ui, caption: &Caption, indent: f32, selected: bool) -> Response {
    const BADGE: f32 = 30.0;
    let room = if caption.severity.is_some() { BADGE + 5.0 } else { 0.0 };
    let response = labelled_row(ui, [&caption.label, &caption.note], indent + room, selected);
    let centre = response.rect.left_center() + vec2(6.0 + indent + BADGE / 2.0, 0.0);
    match (caption.severity.map(severity_color), caption.code) {
        (Some(color), Some(code)) => {
            ui.painter().rect_filled(Rect::from_center_size(centre, vec2(BADGE, 15.0)), 4.0, color);
            ui.painter().text(
                centre,
                egui::Align2::CENTER_CENTER,
                code,
                egui::FontId::monospace(11.0),
                Color32::WHITE,
            );
        }
        (Some(color), None) => _ = ui.painter().circle_filled(centre, 4.5, color),
        (None, _) => {}
    }
    response
}

/// The triangle of a row that can be opened, `indent` from its left.
pub(super) fn paint_fold(ui: &Ui, row: Rect, indent: f32, open: bool) {
    let corners =
        if open { [[-4.0, -2.0], [4.0, -2.0], [0.0, 3.0]] } else { [[-2.0, -4.0], [3.0, 0.0], [-2.0, 4.0]] };
    let points = corners.map(|[x, y]| row.left_center() + vec2(indent + 10.0 + x, y));
    ui.painter().add(egui::Shape::convex_polygon(
        points.to_vec(),
        ui.visuals().weak_text_color(),
        egui::Stroke::NONE,
    ));
}

pub(super) fn paint_swatch(ui: &Ui, rect: Rect, colors: &[Rgb]) {
    let width = rect.width() / colors.len() as f32;
    for (n, &[r, g, b]) in colors.iter().enumerate() {
        ui.painter().rect_filled(
            Rect::from_min_size(rect.min + vec2(width * n as f32, 0.0), vec2(width, rect.height())),
            0.0,
            Color32::from_rgb(r, g, b),
        );
    }
    ui.painter().rect_stroke(rect, 1.0, (1.0, Color32::from_black_alpha(60)), egui::StrokeKind::Inside);
}

/// A list that lays out only its visible rows, and scrolls to row `reveal` if that is out of sight.
pub(super) fn rows(
    ui: &mut Ui,
    name: &str,
    count: usize,
    reveal: Option<usize>,
    mut show: impl FnMut(&mut Ui, usize),
) {
    ui.spacing_mut().item_spacing.y = 0.0;
    let (mut area, known) =
        (egui::ScrollArea::vertical().id_salt(name).auto_shrink(false), egui::Id::new(name));
    let (offset, height) = (ui.data(|data| data.get_temp(known)).unwrap_or(0.0), ui.available_height());
    if let Some(top) =
        reveal.map(|row| row as f32 * ROW).filter(|top| !(offset..offset + height - ROW).contains(top))
    {
        area = area.vertical_scroll_offset((top - height / 2.0).max(0.0));
    }
    let offset =
        area.show_rows(ui, ROW, count, |ui, visible| visible.for_each(|row| show(ui, row))).state.offset.y;
    ui.data_mut(|data| data.insert_temp(known, offset));
}

/// A card that floats at a corner or side of `area`.
pub(super) fn card(ui: &Ui, name: &str, area: Rect, align: egui::Align2, content: impl FnOnce(&mut Ui)) {
    let frame = egui::Frame::new()
        .fill(ui.visuals().window_fill)
        .stroke(ui.visuals().window_stroke)
        .corner_radius(6)
        .inner_margin(8);
    let place = egui::Area::new(name.to_owned().into())
        .pivot(align)
        .fixed_pos(align.pos_in_rect(&area.shrink(10.0)))
        .fade_in(false);
    place.show(ui.ctx(), |ui| frame.show(ui, content));
}

/// Keeps a popup over the dialog that it is of, which would otherwise cover it from its second opening on.
pub(super) fn keep_above(popup: &Ui, parent: egui::LayerId) {
    if parent.order == popup.layer_id().order {
        popup.ctx().set_sublayer(parent, popup.layer_id());
    }
}

/// A drop-down list of named values.
pub(super) fn choice<T: PartialEq + Clone>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    options: &[(T, impl AsRef<str>)],
) {
    let shown = options.iter().find(|option| option.0 == *value).map_or("", |option| option.1.as_ref());
    let parent = ui.layer_id();
    egui::ComboBox::from_id_salt(name).width(84.0).selected_text(shown).show_ui(ui, |ui| {
        keep_above(ui, parent);
        options
            .iter()
            .for_each(|(option, title)| _ = ui.selectable_value(value, option.clone(), title.as_ref()));
    });
}
