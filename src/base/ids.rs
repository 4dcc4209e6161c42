//! Typed indices into the flat arrays.

/// In a `u32` table: no dart, face, surface or object.
pub(crate) const NONE: u32 = u32::MAX;

/// `None` for [`NONE`].
pub(crate) fn present(index: u32) -> Option<usize> {
    (index != NONE).then_some(index as usize)
}

/// Declares an id that indexes its tables directly: `faces[face]`.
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

        $crate::base::ids::indexes!($name);
        $crate::base::ids::indexes!(&$name);
    };
}

/// Lets an id, or a reference to one, index vectors, slices and lists of lists.
macro_rules! indexes {
    ($id:ty) => {
        $crate::base::ids::indexes!($id, Vec<T>, T);
        $crate::base::ids::indexes!($id, [T], T);

        impl<T> std::ops::Index<$id> for $crate::base::groups::Lists<T> {
            type Output = [T];

            #[inline]
            fn index(&self, id: $id) -> &[T] {
                &self[id.index()]
            }
        }
    };
    ($id:ty, $table:ty, $item:ident) => {
        impl<$item> std::ops::Index<$id> for $table {
            type Output = $item;

            #[inline]
            fn index(&self, id: $id) -> &$item {
                &self[id.index()]
            }
        }

        impl<$item> std::ops::IndexMut<$id> for $table {
            #[inline]
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self[id.index()]
            }
        }
    };
}

pub(crate) use {index_type, indexes};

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
