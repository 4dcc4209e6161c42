//! 3-sewing: two faces with the same rings in opposite directions.

use super::weld::Weld;
use crate::base::groups::{Lists, first_equal, mix};
use crate::base::ids::NONE;
use crate::city::Lod;
use rayon::prelude::*;

/// Hashes of a face's places that do not depend on its first corner.
#[derive(Clone, Copy, Default)]
pub(super) struct Print {
    pub forward: u64,
    /// What `forward` is for the reversed face.
    pub backward: u64,
    /// Of the shell and the object that the face is in.
    pub context: u64,
}

impl Print {
    #[inline]
    pub fn of(corners: &[u32], weld: &Weld) -> Self {
        let mut print = Self::default();
        let place = |corner: u32| weld.hashes[corner as usize];
        let [.., before, here] = *corners else { return print };
        // Each corner with both neighbours, since a ring that touches itself can run its edges in several orders.
        let (mut before, mut here) = (place(before), place(here));
        for after in corners.iter().map(|&corner| place(corner)) {
            print.forward =
                print.forward.wrapping_add(mix(before ^ here.rotate_left(21) ^ after.rotate_left(42)));
            print.backward =
                print.backward.wrapping_add(mix(after ^ here.rotate_left(21) ^ before.rotate_left(42)));
            (before, here) = (here, after);
        }
        print
    }
}

/// Returns β3.
pub(super) fn sew(
    corners: &Lists<u32>,
    prints: &[Print],
    weld: &Weld,
    layer: impl Fn(usize) -> Lod + Sync,
) -> Vec<u32> {
    let hashes: Vec<u64> =
        prints.par_iter().map(|print| mix(print.forward.wrapping_add(print.backward))).collect();
    let first = first_equal(&hashes, |a, b| layer(a) == layer(b));
    drop(hashes);
    // A collapsed face has no sides to share.
    let repeats = (0..).zip(first).filter(|&(face, first)| face != first && corners[face as usize].len() > 2);
    let mut repeats: Vec<(u32, u32)> = repeats.map(|(face, first)| (first, face)).collect();
    repeats.par_sort_unstable();

    let mut beta3 = Vec::new();
    rayon::iter::repeat_n(NONE, corners.items.len()).collect_into_vec(&mut beta3);
    let mut faces = Vec::new();
    for group in repeats.chunk_by(|a, b| a.0 == b.0) {
        faces.clear();
        faces.extend(group.iter().map(|entry| entry.1 as usize).chain([group[0].0 as usize]));
        faces.sort_unstable_by_key(|&face| (prints[face].forward, prints[face].context, face));
        let same_way = faces.partition_point(|&face| prints[face].forward == prints[faces[0]].forward);
        let (fronts, backs) = faces.split_at(if same_way == faces.len() { same_way / 2 } else { same_way });
        for (&front, &back) in fronts.iter().zip(backs) {
            if let Some(turn) = alignment(&corners[front], &corners[back], weld) {
                link_reversed(&mut beta3, corners, front, back, turn);
            }
        }
    }
    beta3
}

/// Where in `back` the first corner of `front` is, if `back` is `front` reversed.
fn alignment(front: &[u32], back: &[u32], weld: &Weld) -> Option<usize> {
    let len = front.len();
    (0..len).filter(|_| back.len() == len).find(|&turn| {
        (0..len).all(|corner| weld.place(front[corner]) == weld.place(back[(turn + len - corner) % len]))
    })
}

pub(super) fn link_reversed(beta3: &mut [u32], corners: &Lists<u32>, front: usize, back: usize, turn: usize) {
    let (front, back) = (corners.range(front), corners.range(back));
    for (step, dart) in front.enumerate() {
        let other = back.start + (turn + 2 * back.len() - step - 1) % back.len();
        (beta3[dart], beta3[other]) = (other as u32, dart as u32);
    }
}
