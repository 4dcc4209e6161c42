//! A colouring worked out for a scene: a table of colours, and its legend.

use super::elements::Elements;
use super::palette::{DISTINCT, Rgb, UNKNOWN};
use crate::base::ids::{NONE, present};
use crate::base::text::counted;
use crate::base::warnings::Warnings;
use image::RgbaImage;
use std::sync::Arc;

/// All textures in one image.
pub(crate) struct Atlas {
    /// The image at full size, then halved again and again.
    pub levels: Vec<RgbaImage>,
    /// Square cells along each side.
    pub columns: u32,
    /// For each chunk and each of its vertices: u, v, the cell or -1, and 1 if the texture repeats or 2 if it mirrors.
    pub points: Vec<Vec<[f32; 4]>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct LegendEntry {
    pub label: String,
    /// One colour, or a strip of them.
    pub colors: Vec<Rgb>,
    /// How many things it stands for, if that says anything.
    pub count: Option<usize>,
    /// They are drawn see-through.
    pub ghost: bool,
}

/// What an element's colour depends on.
#[derive(Clone, Copy)]
pub(super) enum Key {
    Volume,
    Object,
    /// The number of its semantic type's name.
    Semantic,
    Element,
}

/// A colouring worked out for a scene.
pub(crate) struct Paint {
    pub(super) key: Key,
    /// For each key, its colour and its legend entry or `NONE`.
    pub(super) table: Vec<(Rgb, u32)>,
    /// For an element without a key.
    pub(super) otherwise: (Rgb, u32),
    pub legend: Vec<LegendEntry>,
    pub atlas: Option<Arc<Atlas>>,
    pub warnings: Warnings,
}

impl Paint {
    pub(super) fn empty(key: Key) -> Self {
        Self {
            key,
            table: Vec::new(),
            otherwise: (UNKNOWN, NONE),
            legend: Vec::new(),
            atlas: None,
            warnings: Warnings::default(),
        }
    }

    pub(super) fn add_entry(
        &mut self,
        label: impl Into<String>,
        colors: &[Rgb],
        count: Option<usize>,
    ) -> (Rgb, u32) {
        self.legend.push(LegendEntry { label: label.into(), colors: colors.to_vec(), count, ghost: false });
        (colors[0], self.legend.len() as u32 - 1)
    }

    /// Each key is in one of some classes; those that are `counted` and occur are in the legend.
    pub(super) fn of_classes(
        key: Key,
        classes: &[(impl AsRef<str>, Rgb)],
        of_keys: &[usize],
        is_counted: impl Fn(usize) -> bool,
    ) -> Self {
        let (mut paint, mut counts) = (Self::empty(key), vec![0; classes.len()]);
        of_keys.iter().enumerate().for_each(|(key, &class)| counts[class] += usize::from(is_counted(key)));
        let entry = |((label, color), count): (&(_, Rgb), usize)| {
            if count > 0 {
                paint.add_entry(AsRef::as_ref(label), &[*color], Some(count))
            } else {
                (*color, NONE)
            }
        };
        let entries: Vec<(Rgb, u32)> = classes.iter().zip(counts).map(entry).collect();
        Self { table: of_keys.iter().map(|&class| entries[class]).collect(), ..paint }
    }

    /// Each key has its own colour, and is in the legend if there are few.
    pub(super) fn of_individuals(
        key: Key,
        shades: &[u8],
        noun: &str,
        shown: &[usize],
        name: impl Fn(usize) -> String,
    ) -> Self {
        let mut paint = Self {
            table: shades.iter().map(|&shade| (DISTINCT[usize::from(shade)], NONE)).collect(),
            ..Self::empty(key)
        };
        if shown.len() > 8 {
            let (_, all) = paint.add_entry(counted(shown.len(), noun), &DISTINCT[..6], None);
            paint.table.iter_mut().for_each(|entry| entry.1 = all);
        } else {
            shown
                .iter()
                .for_each(|&key| paint.table[key] = paint.add_entry(name(key), &[paint.table[key].0], None));
        }
        paint
    }

    /// The element's colour and legend entry.
    #[inline]
    pub fn of(&self, scene: &Elements, element: u32) -> (Rgb, u32) {
        let key = match self.key {
            Key::Volume => scene.volume_of(element).map(|volume| volume.index()),
            Key::Object => Some(scene.object_of(element).index()),
            Key::Semantic => scene.face(element).ok().and_then(|face| {
                present(scene.city().surfaces().get(scene.complex().face(face).surface as usize)?.kind)
            }),
            Key::Element => Some(element as usize),
        };
        key.map_or(self.otherwise, |key| self.table[key])
    }
}
