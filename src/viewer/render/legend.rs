//! The legend, drawn into a picture.

use super::pen::Pen;
use crate::base::text::grouped;
use crate::scene::paint::LegendEntry;

const ROW: f32 = 21.0;
const PADDING: f32 = 12.0;
const SWATCH: f32 = 22.0;

/// In the bottom left corner.
pub(super) fn draw(pen: &mut Pen, title: &str, entries: &[LegendEntry]) {
    let (height, paper, ink, faint) = (pen.size().y, pen.paper, pen.ink, pen.faint);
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
