//! One word for each element, which the shaders look up: its colour, and how it is drawn.

use super::contacts;
use super::display::{Filter, Only, Presence};
use super::found::Found;
use super::overlay::{BOLD, FAULT, Overlay};
use super::paint::{Atlas, Paint};
use super::palette::{Rgb, packed, rgb};
use super::selection::{Chosen, Selection};
use super::still::Scene;
use crate::finding::Finding;
use crate::lcc::VolumeKind;
use crate::walls::Contact;
use rayon::prelude::*;
use std::sync::Arc;

// These bits are repeated in the shader.
pub(crate) const HIDDEN: u32 = 1 << 24;
pub(crate) const GHOST: u32 = 1 << 25;
pub(crate) const SELECTED: u32 = 1 << 26;
pub(crate) const WIREFRAME: u32 = 1 << 27;
// The bit between is the overlay's `BOLD`.
/// It bounds a closed volume, so where a section shows its back, that is a cut through material.
const CLOSED: u32 = 1 << 29;
const COLOR: u32 = HIDDEN - 1;

/// The second polygon of a pair.
const PARTNER: Rgb = rgb(0xffc400);

fn flag(is_on: bool, bit: u32) -> u32 {
    if is_on { bit } else { 0 }
}

/// Which kinds of face a chunk has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Passes {
    pub solid: bool,
    pub ghost: bool,
    pub selected: bool,
}

pub(crate) struct Styles {
    /// For each chunk, the style of each slot.
    pub chunks: Vec<Vec<u32>>,
    pub passes: Vec<Passes>,
    pub atlas: Option<Arc<Atlas>>,
    pub contacts: Option<Arc<Overlay>>,
}

/// All that the styles follow from.
pub(super) struct Stylist<'a> {
    pub scene: &'a Scene,
    pub paint: &'a Paint,
    pub filter: &'a Filter,
    pub presence: &'a [Presence],
    pub chosen: &'a Chosen,
    pub found: &'a Found,
    /// For each object, if there is a spotlight.
    pub is_lit: Option<Vec<bool>>,
}

impl Stylist<'_> {
    pub fn styles(&self) -> Styles {
        let mut all = self.unselected();
        self.mark_selection(&mut all);
        let of_chunk = |chunk: &super::mesh::Chunk| {
            chunk.elements.iter().map(|&element| all[element as usize]).collect()
        };
        let chunks: Vec<Vec<u32>> = self.scene.chunks.par_iter().map(of_chunk).collect();
        let passes = |styles: &Vec<u32>| {
            let has = |bits: u32, wanted: u32| styles.iter().any(|style| style & (HIDDEN | bits) == wanted);
            Passes { solid: has(GHOST, 0), ghost: has(GHOST, GHOST), selected: has(SELECTED, SELECTED) }
        };
        Styles {
            passes: chunks.par_iter().map(passes).collect(),
            chunks,
            atlas: self.paint.atlas.clone(),
            contacts: self.contacts().map(Arc::new),
        }
    }

    fn unselected(&self) -> Vec<u32> {
        let Self { scene, filter, .. } = *self;
        let complex = scene.complex();
        let of_entry = |entry: &super::paint::LegendEntry| {
            flag(filter.hidden_entries.contains(&entry.label), HIDDEN) | flag(entry.ghost, GHOST)
        };
        let entries: Vec<u32> = self.paint.legend.iter().map(of_entry).collect();
        let style = |(element, presence): (usize, &Presence)| {
            let (color, entry) = self.paint.of(scene, element as u32);
            let face = scene.face(element as u32).ok();
            let kind = face.map(|face| complex.volume(complex.volume_of(face)).kind);
            let is_sewn =
                filter.shows_contacts() && face.is_some_and(|face| complex.other_side(face).is_some());
            let is_kept = match filter.only {
                None => true,
                Some(Only::Noise) => kind >= Some(VolumeKind::LoneFace),
                Some(Only::Open) => kind == Some(VolumeKind::Open),
                Some(Only::Shared) => is_sewn,
            };
            let is_stroke = kind.is_none_or(|kind| kind == VolumeKind::ZeroArea);
            let is_unlit =
                self.is_lit.as_ref().is_some_and(|is_lit| !is_lit[scene.object_of(element as u32)]);
            // Shared faces lie inside, so marking them makes the rest see-through.
            let is_see_through = (filter.xray || filter.shared_faces) && !is_sewn && !is_stroke;
            packed(if is_sewn { contacts::SEWN } else { color })
                | entries.get(entry as usize).copied().unwrap_or(0)
                | flag(!is_kept || *presence == Presence::Hidden, HIDDEN)
                | flag(*presence == Presence::Wireframe, WIREFRAME)
                | flag(self.chosen.is_focused || is_unlit || is_see_through, GHOST)
                | flag(is_stroke || filter.only == Some(Only::Noise), BOLD)
                | flag(kind == Some(VolumeKind::Closed), CLOSED)
        };
        self.presence.par_iter().enumerate().map(style).collect()
    }

    fn mark_selection(&self, all: &mut [u32]) {
        let outline = match self.chosen.selection {
            // Its own surface is drawn, between faces that stay see-through.
            Some(Selection::Contact(_)) => return,
            // These are marked by the overlay or their colours, and only stay solid.
            Some(Selection::Dart(_) | Selection::Vertex(_) | Selection::Change(_)) => 0,
            _ => SELECTED,
        };
        let uncovered = !GHOST & !flag(self.chosen.is_focused, HIDDEN);
        self.chosen
            .elements
            .iter()
            .for_each(|&element| all[element as usize] = all[element as usize] & uncovered | outline);
        if let Some(Selection::Finding(finding)) = &self.chosen.selection {
            self.mark_finding(finding, all);
        }
    }

    /// Its buildings stay solid, and its polygons stand out from them and from each other.
    fn mark_finding(&self, finding: &Finding, all: &mut [u32]) {
        for feature in self.scene.features_of(finding).into_iter().filter(|_| !self.filter.xray) {
            self.scene
                .elements_of_object(feature)
                .into_iter()
                .for_each(|element| all[element as usize] &= !GHOST);
        }
        let is_pair = finding.sites.len() == 2;
        for (position, &site) in finding.sites.iter().enumerate().filter(|(_, site)| site.polygon.is_some()) {
            let color = packed(if is_pair && position == 1 { PARTNER } else { FAULT });
            self.scene
                .elements_of_site(site)
                .into_iter()
                .for_each(|element| all[element as usize] = all[element as usize] & !COLOR | color);
        }
    }

    /// The selected contact, or else all that are not sewn if contacts are shown.
    fn contacts(&self) -> Option<Overlay> {
        if let Some(Selection::Contact(pair)) = self.chosen.selection {
            return contacts::surfaces(self.scene, self.found.contacts_of(self.scene, pair));
        }
        let is_shown = |contact: &&Contact| {
            !contacts::is_sewn(self.scene, contact)
                && contact.faces.iter().any(|face| self.presence[face] != Presence::Hidden)
        };
        let walls = self.found.walls.as_ref().filter(|_| self.filter.shows_contacts())?;
        contacts::surfaces(self.scene, walls.contacts.iter().filter(is_shown))
    }
}

impl Styles {
    /// The elements that are not hidden.
    pub fn visible(&self, scene: &Scene) -> impl Iterator<Item = u32> {
        let slots = scene
            .chunks
            .iter()
            .zip(&self.chunks)
            .flat_map(|(chunk, styles)| chunk.elements.iter().zip(styles));
        slots.filter(|slot| slot.1 & HIDDEN == 0).map(|slot| *slot.0)
    }

    pub fn shows_nothing(&self) -> bool {
        self.contacts.is_none() && self.passes.iter().all(|passes| *passes == Passes::default())
    }
}
