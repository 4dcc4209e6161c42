//! The kinds of finding, with their wording.

use super::Code;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Severity {
    /// It would get a delivery rejected.
    Error,
    /// It keeps the model from being a true cell complex.
    Warning,
    Note,
}

/// From the worst down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    Invalid(Code),
    Outlier,
    Hole,
    Crack,
    TJunction,
    TurnedFace,
    InsideOut,
    DuplicateFace,
    InvalidPolygon,
    Overlap,
    LineContact,
    PointContact,
    NearMiss,
    LoneFace,
    ZeroArea,
    /// A warning of the load, with its cause.
    Warning(&'static str),
}

pub(crate) struct Wording {
    /// In exports.
    pub name: &'static str,
    pub title: &'static str,
    pub meaning: &'static str,
}

impl Kind {
    pub fn severity(self) -> Severity {
        match self {
            Self::Invalid(_) | Self::Outlier => Severity::Error,
            Self::Hole
            | Self::Crack
            | Self::TJunction
            | Self::TurnedFace
            | Self::InsideOut
            | Self::DuplicateFace
            | Self::InvalidPolygon
            | Self::Overlap => Severity::Warning,
            Self::LineContact
            | Self::PointContact
            | Self::NearMiss
            | Self::LoneFace
            | Self::ZeroArea
            | Self::Warning(_) => Severity::Note,
        }
    }

    pub fn code(self) -> Option<Code> {
        if let Self::Invalid(code) = self { Some(code) } else { None }
    }

    pub fn wording(self) -> Wording {
        let (name, title, meaning) = match self {
            Self::Invalid(code) => ("validation", code.title(), code.meaning()),
            Self::Outlier => (
                "outlier",
                "Outliers",
                "An object has a vertex absurdly far from the rest of it, or lies absurdly far from the rest of the model.",
            ),
            Self::Hole => (
                "hole",
                "Holes in open volumes",
                "A loop of edges has a face on one side only, because a face is missing.",
            ),
            Self::Crack => {
                ("crack", "Cracks", "Faces that should meet miss each other by less than a centimetre.")
            }
            Self::TJunction => (
                "t_junction",
                "T-junctions",
                "A corner of one face lies on an edge of another, which lacks that corner.",
            ),
            Self::TurnedFace => (
                "turned_face",
                "Turned faces",
                "A face runs the same way as its neighbours along their common edges. Reverse its ring.",
            ),
            Self::InsideOut => (
                "inside_out",
                "Inside-out volumes",
                "A closed volume has all its faces pointing the wrong way: into a solid, or out of a cavity.",
            ),
            Self::DuplicateFace => (
                "duplicate_face",
                "Duplicate faces",
                "Two or more faces have the same corners and point the same way.",
            ),
            Self::InvalidPolygon => (
                "invalid",
                "Invalid polygons",
                "The polygon is warped, crosses itself, has no area or has a misplaced hole. It takes part in no pair.",
            ),
            Self::Overlap => (
                "inconsistent",
                "Overlapping faces",
                "Two polygons cover a common area without being the same polygon, as in a partly shared wall.",
            ),
            Self::LineContact => (
                "inconsistent",
                "Contacts along a line",
                "Two polygons meet along a line that is not an edge of both: one stands on or cuts through the other.",
            ),
            Self::PointContact => (
                "inconsistent",
                "Contacts in a point",
                "Two polygons meet in a point that is not a vertex of both, as at a T-junction.",
            ),
            Self::NearMiss => (
                "near_miss",
                "Near misses",
                "A vertex lies very close to another polygon without touching it, often because of rounding.",
            ),
            Self::LoneFace => (
                "lone_face",
                "Lone faces",
                "A face shares no edge with the rest of its geometry, so it is a volume of its own.",
            ),
            Self::ZeroArea => (
                "zero_area",
                "Zero-area cells",
                "A polygon has collapsed to a line. It bounds nothing, yet counts as a volume of its own.",
            ),
            Self::Warning(cause) => {
                ("warning", cause, "What was wrong with the file, and what was done about it.")
            }
        };
        Wording { name, title, meaning }
    }
}
