//! One word for each element, which the shaders look up: its colour, and how it is drawn.

use super::display::{Filter, Only, Presence};
use super::paint::{Atlas, Paint};
use super::selection::{Chosen, Selection};
use super::still::Scene;
use crate::lcc::VolumeKind;
use rayon::prelude::*;
use std::sync::Arc;

// These bits are repeated in the shader.
pub(crate) const HIDDEN: u32 = 1 << 24;
pub(crate) const GHOST: u32 = 1 << 25;
pub(crate) const SELECTED: u32 = 1 << 26;
pub(crate) const WIREFRAME: u32 = 1 << 27;
/// Its edges are drawn a few pixels wide, at any distance.
pub(crate) const BOLD: u32 = 1 << 28;

const SHARED_FACE: super::palette::Rgb = super::palette::rgb(0x00b8a9);

pub(super) fn packed([red, green, blue]: super::palette::Rgb) -> u32 {
    u32::from_le_bytes([red, green, blue, 0])
}

pub(crate) struct Styles {
    /// For each chunk, the style of each slot.
    pub chunks: Vec<Vec<u32>>,
    /// For each chunk, whether it has solid faces and whether it has ghosts.
    pub passes: Vec<[bool; 2]>,
    pub atlas: Option<Arc<Atlas>>,
}

impl Styles {
    pub(super) fn new(
        scene: &Scene,
        paint: &Paint,
        filter: &Filter,
        presence: &[Presence],
        chosen: &Chosen,
    ) -> Self {
        let complex = scene.complex();
        let flag = |on: bool, bit: u32| if on { bit } else { 0 };
        let entries: Vec<u32> = paint
            .legend
            .iter()
            .map(|entry| {
                flag(filter.hidden_entries.contains(&entry.label), HIDDEN) | flag(entry.ghost, GHOST)
            })
            .collect();
        let wants_shared = filter.shared_faces || filter.only == Some(Only::Shared);
        let style = |(element, presence): (usize, &Presence)| {
            let (color, entry) = paint.of(scene, element as u32);
            let face = scene.face(element as u32).ok();
            let kind = face.map(|face| complex.volume(complex.volume_of(face)).kind);
            let is_shared = wants_shared && face.is_some_and(|face| complex.other_side(face).is_some());
            let is_kept = match filter.only {
                None => true,
                Some(Only::Noise) => kind >= Some(VolumeKind::LoneFace),
                Some(Only::Open) => kind == Some(VolumeKind::Open),
                Some(Only::Shared) => is_shared,
            };
            // Shared faces lie inside, so marking them makes the rest see-through.
            let is_marked = filter.shared_faces && is_shared;
            let is_stroke = kind.is_none_or(|kind| kind == VolumeKind::ZeroArea);
            packed(if is_marked { SHARED_FACE } else { color })
                | entries.get(entry as usize).copied().unwrap_or(0)
                | flag(!is_kept || *presence == Presence::Hidden, HIDDEN)
                | flag(*presence == Presence::Wireframe, WIREFRAME)
                | flag(
                    chosen.is_focused || ((filter.xray || filter.shared_faces) && !is_marked && !is_stroke),
                    GHOST,
                )
                | flag(is_stroke || filter.only == Some(Only::Noise), BOLD)
        };
        let mut all: Vec<u32> = presence.par_iter().enumerate().map(style).collect();
        // A dart or vertex is marked by the overlay, and its face only stays solid.
        let tint = flag(
            !matches!(
                chosen.selection,
                Some(Selection::Dart(_) | Selection::Vertex(_) | Selection::Change(_))
            ),
            SELECTED,
        );
        for &element in &chosen.elements {
            let style = &mut all[element as usize];
            *style = *style & !GHOST & !flag(chosen.is_focused, HIDDEN) | tint;
        }
        // From behind, a shared face is covered by its other side.
        if let Some(Selection::Face(face)) = chosen.selection
            && let Some(other) = complex.other_side(face)
        {
            all[other] |= SELECTED;
        }
        let chunks: Vec<Vec<u32>> = scene
            .chunks
            .par_iter()
            .map(|chunk| chunk.elements.iter().map(|&element| all[element as usize]).collect())
            .collect();
        let passes = |styles: &Vec<u32>| {
            [0, GHOST].map(|ghost| styles.iter().any(|style| style & (HIDDEN | GHOST) == ghost))
        };
        Self { passes: chunks.par_iter().map(passes).collect(), chunks, atlas: paint.atlas.clone() }
    }

    /// The elements that are not hidden.
    pub fn visible(&self, scene: &Scene) -> impl Iterator<Item = u32> {
        let slots = scene
            .chunks
            .iter()
            .zip(&self.chunks)
            .flat_map(|(chunk, styles)| chunk.elements.iter().zip(styles));
        slots.filter(|slot| slot.1 & HIDDEN == 0).map(|slot| *slot.0)
    }
}
