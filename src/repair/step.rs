//! The things that a repair can do, for its report.

macro_rules! steps {
    ($($name:ident, $key:literal, $words:literal;)*) => {
        /// Gentlest first.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) enum Step { $($name,)* }

        impl Step {
            const ALL: &[Self] = &[$(Self::$name,)*];

            /// Its name in reports.
            pub fn name(self) -> &'static str {
                match self { $(Self::$name => $key,)* }
            }

            pub fn words(self) -> &'static str {
                match self { $(Self::$name => $words,)* }
            }
        }
    };
}

steps! {
    MadeSolid, "made_solid", "Surfaces made a solid";
    CleanedRings, "cleaned_rings", "Rings cleaned";
    DroppedFaces, "dropped_faces", "Collapsed or doubled faces dropped";
    Welded, "welded", "Near vertices welded";
    SplitEdges, "split_edges", "T-junctions given their vertex";
    TurnedFaces, "turned_faces", "Faces turned";
    Flattened, "flattened", "Warped faces flattened";
    CutFaces, "cut_faces", "Faces cut into sound pieces";
    FilledHoles, "filled_holes", "Holes filled";
    PartedPinches, "parted_pinches", "Pinches parted";
    SeparatedSolids, "separated_solids", "Pieces made solids of their own";
    Arranged, "rebuilt_from_faces", "Shell rebuilt from its faces";
    Planned, "rebuilt_from_roofs", "Walls dropped from the roofs";
    KeptSurfaces, "kept_surfaces", "Eaves and loose faces kept beside the solid";
    RemovedOverlap, "removed_overlap", "Overlap of solids removed";
    SharedWalls, "shared_walls", "Contacts given common vertices";
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Steps(u32);

impl Steps {
    pub fn add(&mut self, step: Step) {
        self.add_if(true, step);
    }

    pub fn add_if(&mut self, was_taken: bool, step: Step) {
        self.0 |= u32::from(was_taken) << step as u32;
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Step> {
        Step::ALL.iter().copied().filter(move |&step| self.0 >> step as u32 & 1 == 1)
    }
}
