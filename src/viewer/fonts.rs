//! System fonts for the scripts that the built-in ones lack.

use ab_glyph::{Font, FontRef};
use bevy_egui::egui::FontData;
use std::collections::BTreeSet;

/// Named fonts that together cover the texts' letters, as far as the system has any. Searching takes
/// a while, and is skipped for Latin, Greek and Cyrillic.
pub(super) fn for_texts<'a>(texts: impl Iterator<Item = &'a str>) -> Vec<(String, FontData)> {
    let is_built_in =
        |letter: &char| matches!(letter, '\0'..='\u{24f}' | '\u{370}'..='\u{4ff}' | '\u{2000}'..='\u{21ff}');
    let letters =
        texts.filter(|text| !text.is_ascii()).flat_map(str::chars).filter(|letter| !is_built_in(letter));
    let mut missing: BTreeSet<char> = letters.take(100_000).collect();
    let (mut system, mut found) = (fontdb::Database::new(), Vec::new());
    if !missing.is_empty() {
        system.load_system_fonts();
    }
    let mut faces: Vec<&fontdb::FaceInfo> =
        system.faces().filter(|face| face.style == fontdb::Style::Normal).collect();
    faces.sort_by_key(|face| {
        (face.weight.0.abs_diff(400), !face.post_script_name.contains("Sans"), face.monospaced)
    });
    for face in faces {
        if missing.is_empty() || found.len() == 8 {
            break;
        }
        system.with_face_data(face.id, |bytes, index| {
            let (font, before) = (FontRef::try_from_slice_and_index(bytes, index).ok()?, missing.len());
            missing.retain(|&letter| {
                font.glyph_id(letter).0 == 0 || font.outline(font.glyph_id(letter)).is_none()
            });
            (missing.len() < before).then(|| {
                found.push((
                    face.post_script_name.clone(),
                    FontData { index, ..FontData::from_owned(bytes.to_vec()) },
                ))
            })
        });
    }
    found
}
