//! The light and the dark theme.

use crate::finding::Severity;
use bevy_egui::egui::{self, Color32, FontFamily, FontId, Stroke, TextStyle, Theme, vec2};

pub(crate) const LIGHT_BACKGROUND: [u8; 4] = [226, 231, 237, 255];
const DARK_BACKGROUND: [u8; 4] = [24, 27, 32, 255];

/// Behind the 3D view.
pub(super) fn background(dark: bool) -> [u8; 4] {
    if dark { DARK_BACKGROUND } else { LIGHT_BACKGROUND }
}

pub(super) fn severity_color(severity: Severity) -> Color32 {
    match severity {
        Severity::Error => Color32::from_rgb(214, 48, 49),
        Severity::Warning => Color32::from_rgb(232, 142, 16),
        Severity::Note => Color32::from_rgb(128, 140, 158),
    }
}

pub(super) const GOOD: Color32 = Color32::from_rgb(26, 158, 112);

pub(super) fn install(context: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    // The proportional font has no arrows.
    fonts.families.entry(FontFamily::Proportional).or_default().push("Hack".into());
    egui_phosphor::add_to_fonts(&mut fonts, egui_phosphor::Variant::Regular);
    context.set_fonts(fonts);
    for theme in [Theme::Light, Theme::Dark] {
        context.style_mut_of(theme, |style| restyle(style, theme == Theme::Dark));
    }
}

fn restyle(style: &mut egui::Style, dark: bool) {
    let pick = |light: u32, night: u32| {
        let [r, g, b] = crate::scene::palette::rgb(if dark { night } else { light });
        Color32::from_rgb(r, g, b)
    };
    for (text, size) in [
        (TextStyle::Body, 13.5),
        (TextStyle::Button, 13.5),
        (TextStyle::Small, 11.5),
        (TextStyle::Heading, 18.0),
    ] {
        style.text_styles.insert(text, FontId::proportional(size));
    }
    style.spacing.item_spacing = vec2(6.0, 5.0);
    style.spacing.button_padding = vec2(8.0, 3.0);
    style.spacing.interact_size.y = 22.0;
    style.interaction.selectable_labels = false;
    // A bar that is always there tells that a list goes on.
    style.spacing.scroll = egui::style::ScrollStyle::solid();
    style.spacing.scroll.fade.strength = 0.0;
    let visuals = &mut style.visuals;
    // bevy blends in linear light, which thins dark text and thickens light text.
    visuals.text_options.color_transfer_function =
        egui::epaint::FontColorTransferFunction::Gamma(if dark { 0.9 } else { 0.42 });
    // A blinking cursor would keep the window awake.
    visuals.text_cursor.blink = false;
    visuals.panel_fill = pick(0xfafbfc, 0x23262c);
    visuals.window_fill = pick(0xffffff, 0x2a2e35);
    visuals.extreme_bg_color = pick(0xeceff3, 0x191b20);
    visuals.window_stroke = Stroke::new(1.0, pick(0xd3d8df, 0x3d424b));
    visuals.weak_text_color = Some(pick(0x59616d, 0xa0a7b2));
    visuals.hyperlink_color = pick(0x0f56c4, 0x82b5ff);
    visuals.selection.bg_fill = pick(0xd3e4ff, 0x2c4a78);
    visuals.selection.stroke = Stroke::new(1.0, pick(0x0a3d91, 0xe6f0ff));
    visuals.warn_fg_color = pick(0xa85400, 0xffb45c);
    visuals.error_fg_color = pick(0xb3261e, 0xff8f87);
    visuals.slider_trailing_fill = true;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, pick(0xdce0e6, 0x353941));
    for (state, fill) in
        [(&mut widgets.inactive, pick(0xe9ecf1, 0x363b44)), (&mut widgets.hovered, pick(0xdde3eb, 0x434955))]
    {
        (state.bg_fill, state.weak_bg_fill, state.corner_radius, state.expansion) =
            (fill, fill, 4.into(), 0.0);
    }
    for state in [&mut widgets.noninteractive, &mut widgets.inactive] {
        state.fg_stroke.color = pick(0x16191e, 0xe3e6eb);
    }
}
