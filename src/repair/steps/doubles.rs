//! Keeping one of the faces that have the same edges, whichever way they face.

use crate::repair::outline::print_of;
use crate::repair::soup::Soup;
use crate::repair::step::Step;
use rustc_hash::FxHashSet;

pub(in crate::repair) fn drop_copies(soup: &mut Soup) {
    let (before, mut seen) = (soup.faces.len(), FxHashSet::default());
    soup.faces.retain(|face| seen.insert(print_of(face).0));
    soup.steps.add_if(soup.faces.len() < before, Step::DroppedFaces);
}
