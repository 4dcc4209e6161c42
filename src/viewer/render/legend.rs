//! The legend, drawn into a picture.

use crate::base::text::{grouped, printable};
use crate::scene::paint::LegendEntry;
use ab_glyph::{Font, FontRef, ScaleFont};
use bevy_egui::egui::FontDefinitions;
use image::{Pixel, Rgba, RgbaImage};

/// Sizes are in units, of which there are `scale` pixels.
const ROW: f32 = 21.0;
const PADDING: f32 = 12.0;
const SWATCH: f32 = 22.0;

struct Pen<'a> {
    image: &'a mut RgbaImage,
    fonts: Vec<FontRef<'a>>,
    scale: f32,
}

impl Pen<'_> {
    fn fill(&mut self, [x, y, width, height]: [f32; 4], color: [u8; 4]) {
        let pixels = |from: f32, length: f32| {
            (from * self.scale).round() as u32..((from + length) * self.scale).round() as u32
        };
        for (x, y) in pixels(y, height).flat_map(|y| pixels(x, width).map(move |x| (x, y))) {
            self.image.get_pixel_mut_checked(x, y).into_iter().for_each(|pixel| pixel.blend(&Rgba(color)));
        }
    }

    /// Returns the text's width; without a colour it is only measured.
    fn write(&mut self, text: &str, [x, baseline]: [f32; 2], color: Option<[u8; 3]>) -> f32 {
        let mut advance = x * self.scale;
        for letter in printable(text).chars().take(48) {
            let Some(font) =
                self.fonts.iter().find(|font| font.glyph_id(letter).0 != 0).or(self.fonts.first())
            else {
                continue;
            };
            let glyph = font
                .glyph_id(letter)
                .with_scale_and_position(16.0 * self.scale, (advance, (baseline * self.scale).round()));
            advance += font.as_scaled(glyph.scale).h_advance(glyph.id);
            if let Some((outline, [r, g, b])) = font.outline_glyph(glyph).zip(color) {
                let corner = outline.px_bounds().min;
                outline.draw(|x, y, coverage| {
                    let pixel = self.image.get_pixel_mut_checked(corner.x as u32 + x, corner.y as u32 + y);
                    pixel
                        .into_iter()
                        .for_each(|pixel| pixel.blend(&Rgba([r, g, b, (coverage.powf(0.7) * 255.0) as u8])));
                });
            }
        }
        advance / self.scale - x
    }
}

/// In the bottom left corner.
pub(super) fn draw(image: &mut RgbaImage, title: &str, entries: &[LegendEntry], scale: f32, dark: bool) {
    let labels = entries.iter().map(|entry| entry.label.as_str()).chain([title]);
    let (definitions, system) = (FontDefinitions::default(), crate::viewer::fonts::for_texts(labels));
    let own = definitions
        .font_data
        .get("Ubuntu-Light")
        .map(|data| &**data)
        .into_iter()
        .chain(system.iter().map(|font| &font.1));
    let height = image.height() as f32 / scale;
    let mut pen = Pen {
        image,
        fonts: own
            .filter_map(|data| FontRef::try_from_slice_and_index(&data.font, data.index).ok())
            .collect(),
        scale,
    };
    let (paper, ink, faint) = if dark {
        ([38, 41, 47, 255], [235; 3], [165; 3])
    } else {
        ([255, 255, 255, 255], [25; 3], [105; 3])
    };
    let count = |entry: &LegendEntry| entry.count.map(grouped).unwrap_or_default();
    let mut width = pen.write(title, [0.0; 2], None);
    for entry in entries {
        width = width.max(
            SWATCH
                + 24.0
                + pen.write(&entry.label, [0.0; 2], None)
                + pen.write(&count(entry), [0.0; 2], None),
        );
    }
    let (left, top) = (2.0 * PADDING, height - 2.0 * PADDING - ROW * (entries.len() + 1) as f32);
    pen.fill([PADDING, top - PADDING, width + 2.0 * PADDING, height - top], paper);
    pen.write(title, [left, top + 13.0], Some(ink));
    for (row, entry) in (1..).zip(entries) {
        let y = top + ROW * row as f32 + 4.0;
        pen.fill([left - 1.0, y - 1.0, SWATCH + 2.0, 14.0], [128, 128, 128, 160]);
        let stripe = SWATCH / entry.colors.len() as f32;
        (0..).zip(&entry.colors).for_each(|(n, &[r, g, b])| {
            pen.fill([left + stripe * n as f32, y, stripe, 12.0], [r, g, b, 255])
        });
        pen.write(&entry.label, [left + SWATCH + 8.0, y + 11.0], Some(ink));
        let length = pen.write(&count(entry), [0.0; 2], None);
        pen.write(&count(entry), [left + width - length, y + 11.0], Some(faint));
    }
}
