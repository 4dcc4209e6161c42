//! Drawing text and simple shapes into a picture. Sizes are in units, of which there are `scale` pixels.

use crate::base::text::printable;
use ab_glyph::{Font, FontRef, ScaleFont};
use bevy_egui::egui::{FontData, FontDefinitions};
use glam::Vec2;
use image::{Pixel, Rgba, RgbaImage};

/// The window's font, and those of the system that the texts need.
pub(super) fn fonts_for<'t>(texts: impl Iterator<Item = &'t str>) -> Vec<FontData> {
    let own = FontDefinitions::default().font_data.get("Ubuntu-Light").map(|data| FontData::clone(data));
    own.into_iter().chain(crate::viewer::fonts::for_texts(texts).into_iter().map(|font| font.1)).collect()
}

pub(super) struct Pen<'a> {
    image: &'a mut RgbaImage,
    fonts: Vec<FontRef<'a>>,
    scale: f32,
    pub paper: [u8; 4],
    pub ink: [u8; 3],
    pub faint: [u8; 3],
}

impl<'a> Pen<'a> {
    pub fn new(image: &'a mut RgbaImage, fonts: &'a [FontData], scale: f32, is_dark: bool) -> Self {
        let fonts = fonts
            .iter()
            .filter_map(|data| FontRef::try_from_slice_and_index(&data.font, data.index).ok())
            .collect();
        let (paper, ink, faint) =
            if is_dark { ([38, 41, 47, 255], [235; 3], [165; 3]) } else { ([255; 4], [25; 3], [105; 3]) };
        Self { image, fonts, scale, paper, ink, faint }
    }

    /// The image's width and height.
    pub fn size(&self) -> Vec2 {
        Vec2::new(self.image.width() as f32, self.image.height() as f32) / self.scale
    }

    /// Fills a shape within `reach` of its centre. `depth` tells how far inside it an offset from there is.
    pub fn shape(&mut self, centre: Vec2, reach: f32, [r, g, b]: [u8; 3], depth: impl Fn(Vec2) -> f32) {
        let [low, high] = [centre - reach, centre + reach].map(|corner| (corner * self.scale).as_uvec2());
        for (x, y) in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| (x, y))) {
            let coverage =
                depth((Vec2::new(x as f32, y as f32) + 0.5) / self.scale - centre) * self.scale + 0.5;
            self.image
                .get_pixel_mut_checked(x, y)
                .into_iter()
                .for_each(|pixel| pixel.blend(&Rgba([r, g, b, (coverage * 255.0) as u8])));
        }
    }

    pub fn fill(&mut self, [x, y, width, height]: [f32; 4], color: [u8; 4]) {
        let pixels = |from: f32, length: f32| {
            (from * self.scale).round() as u32..((from + length) * self.scale).round() as u32
        };
        for (x, y) in pixels(y, height).flat_map(|y| pixels(x, width).map(move |x| (x, y))) {
            self.image.get_pixel_mut_checked(x, y).into_iter().for_each(|pixel| pixel.blend(&Rgba(color)));
        }
    }

    /// Returns the text's width; without a colour it is only measured.
    pub fn write(&mut self, text: &str, [x, baseline]: [f32; 2], color: Option<[u8; 3]>) -> f32 {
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
