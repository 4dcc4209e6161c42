//! From a dart to its face, in two bits for each dart.

use crate::base::groups::Lists;
use crate::base::ids::{Dart, FaceId};

#[derive(Clone, Debug)]
pub(super) struct FaceIndex {
    /// For each 32 darts: how many faces start before them, and a bit for each that starts one.
    blocks: Vec<(u32, u32)>,
}

impl FaceIndex {
    /// Every face has a dart.
    pub fn new(corners: &Lists<u32>) -> Self {
        let mut blocks = vec![(0, 0_u32); corners.items.len().div_ceil(32)];
        for first in (0..corners.len()).map(|face| corners.range(face).start) {
            blocks[first / 32].1 |= 1 << (first % 32);
        }
        let mut faces = 0;
        for (before, starts) in &mut blocks {
            *before = faces;
            faces += starts.count_ones();
        }
        assert_eq!(faces as usize, corners.len(), "a face has no dart");
        Self { blocks }
    }

    #[inline]
    pub fn face_of(&self, dart: Dart) -> FaceId {
        let (before, starts) = self.blocks[dart.index() / 32];
        FaceId(before + (starts << (31 - dart.0 % 32)).count_ones() - 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_dart_finds_its_face_across_blocks() {
        let (mut random, mut corners) = (fastrand::Rng::with_seed(1), Lists::default());
        for face in 0..500 {
            let longest = if face % 10 == 0 { 100 } else { 5 };
            corners.push(std::iter::repeat_n(face, random.usize(1..longest)));
        }
        let index = FaceIndex::new(&corners);
        assert!((0..).zip(corners.items).all(|(dart, face)| index.face_of(Dart(dart)) == FaceId(face)));
    }
}
