//! The contacts between solids, as surfaces to draw.

use super::elements::Elements;
use super::mesh::Chunk;
use super::overlay::Overlay;
use super::palette::{Rgb, packed, rgb};
use crate::walls::Contact;

pub(super) const SEWN: Rgb = rgb(0x00b8a9);
pub(super) const UNSEWN: Rgb = rgb(0xff8a1f);

pub(super) fn is_sewn(scene: &Elements, contact: &Contact) -> bool {
    scene.complex().other_side(contact.faces[0]) == Some(contact.faces[1])
}

/// `None` if there are no contacts.
pub(super) fn surfaces<'a>(scene: &Elements, contacts: impl Iterator<Item = &'a Contact>) -> Option<Overlay> {
    let contacts: Vec<&Contact> = contacts.collect();
    let pieces = contacts
        .iter()
        .filter_map(|contact| Some((contact.pieces.as_deref()?, scene.anchor_of(contact.faces[0].0))));
    let styles = contacts.iter().map(|contact| packed(if is_sewn(scene, contact) { SEWN } else { UNSEWN }));
    (!contacts.is_empty())
        .then(|| Overlay { chunk: Chunk::of_pieces(scene.bounds.centre(), pieces), styles: styles.collect() })
}
