//! Typed indices into the flat arrays.

/// In a `u32` table: no dart, face, surface or object.
pub(crate) const NONE: u32 = u32::MAX;

/// `None` for [`NONE`].
pub(crate) fn present(index: u32) -> Option<usize> {
    (index != NONE).then_some(index as usize)
}

macro_rules! index_type {
    ($(#[$doc:meta])* $visibility:vis $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(pub(crate) u32);

        impl $name {
            /// The zero-based position.
            $visibility fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type!(
    /// A dart of a combinatorial map: one directed edge of one side of a face.
    pub Dart
);
index_type!(
    /// One side of a 2-cell: a β1 cycle.
    pub(crate) FaceId
);
index_type!(
    /// A 3-cell.
    pub(crate) VolumeId
);
index_type!(
    /// A city object.
    pub(crate) ObjectId
);
