//! The ways in which a geometry breaks ISO 19107, under the numbers that val3dity gave them.

macro_rules! codes {
    ($($name:ident = $number:literal, $description:literal, $title:literal, $meaning:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) enum Code { $($name = $number,)* }

        impl Code {
            pub fn of_number(number: u64) -> Self {
                match number { $($number => Self::$name,)* _ => Self::Other }
            }

            /// Its name in reports.
            pub fn description(self) -> &'static str {
                match self { $(Self::$name => $description,)* }
            }

            pub fn title(self) -> &'static str {
                match self { $(Self::$name => $title,)* }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Self::$name => $meaning,)* }
            }
        }
    };
}

codes! {
    TooFewPoints = 101, "TOO_FEW_POINTS", "Too few points",
        "A ring has fewer than three corners, so it encloses nothing.";
    RepeatedPoint = 102, "CONSECUTIVE_POINTS_SAME", "Repeated point",
        "Two corners that follow each other are in one place, or nearer than the snap tolerance.";
    RingNotClosed = 103, "RING_NOT_CLOSED", "Ring not closed",
        "In GML a ring must end on the point that it starts with.";
    RingCrossesItself = 104, "RING_SELF_INTERSECTION", "Ring crosses itself",
        "A ring crosses or touches itself, or has collapsed to a line.";
    RingsCross = 201, "INTERSECTION_RINGS", "Rings cross",
        "A hole crosses the outline or another hole, or runs along it.";
    RingsEqual = 202, "DUPLICATED_RINGS", "Ring given twice",
        "Two rings of a polygon are the same.";
    OffPlane = 203, "NON_PLANAR_POLYGON_DISTANCE_PLANE", "Warped polygon",
        "A corner lies too far from the plane that fits the polygon best.";
    Folded = 204, "NON_PLANAR_POLYGON_NORMALS_DEVIATION", "Folded polygon",
        "All corners are near one plane, yet part of the polygon tilts sharply against the rest.";
    PolygonInPieces = 205, "POLYGON_INTERIOR_DISCONNECTED", "Polygon in pieces",
        "Its holes touch so that they cut the polygon apart.";
    HoleOutside = 206, "INNER_RING_OUTSIDE", "Hole outside its polygon",
        "An inner ring lies outside the outer ring.";
    HolesNested = 207, "INNER_RINGS_NESTED", "Hole inside a hole",
        "An inner ring lies inside another.";
    HoleTurned = 208, "ORIENTATION_RINGS_SAME", "Hole runs the wrong way",
        "An inner ring must run against the outer ring.";
    TooFewPolygons = 301, "TOO_FEW_POLYGONS", "Too few polygons",
        "It takes at least four polygons to enclose a volume.";
    NotClosed = 302, "SHELL_NOT_CLOSED", "Not watertight",
        "Some edges have a polygon on one side only: one is missing, or their corners do not meet.";
    NotManifold = 303, "NON_MANIFOLD_CASE", "Pinched or branching shell",
        "More than two polygons meet in an edge, or parts of the shell touch in a single corner.";
    ShellInPieces = 305, "MULTIPLE_CONNECTED_COMPONENTS", "Shell in pieces",
        "Some polygons share no edge with the rest.";
    ShellCrossesItself = 306, "SHELL_SELF_INTERSECTION", "Shell crosses itself",
        "Polygons cut through or touch each other away from their common edges.";
    PolygonTurned = 307, "POLYGON_WRONG_ORIENTATION", "Polygon turned over",
        "A polygon faces the other way than its neighbours.";
    ShellsCross = 401, "INTERSECTION_SHELLS", "Shells cross",
        "A cavity cuts through the outer shell or another cavity, or lies against it.";
    ShellsEqual = 402, "DUPLICATED_SHELLS", "Shell given twice",
        "Two shells of a solid are the same.";
    CavityOutside = 403, "INNER_SHELL_OUTSIDE", "Cavity outside its solid",
        "An inner shell lies outside the outer shell.";
    SolidInPieces = 404, "SOLID_INTERIOR_DISCONNECTED", "Solid in pieces",
        "Its cavities touch so that they cut the solid apart.";
    ShellTurned = 405, "WRONG_ORIENTATION_SHELL", "Inside out",
        "All polygons of a shell face into the material, and should face away from it.";
    SolidsOverlap = 501, "INTERSECTION_SOLIDS", "Solids overlap",
        "Two solids of a composite take up the same space.";
    SolidsEqual = 502, "DUPLICATED_SOLIDS", "Solid given twice",
        "Two solids of a composite are the same.";
    SolidsApart = 503, "DISCONNECTED_SOLIDS", "Solids not joined",
        "The solids of a composite must hang together through common faces.";
    PartsOverlap = 601, "BUILDINGPARTS_OVERLAP", "Building parts overlap",
        "Two solids of one building take up the same space.";
    Empty = 902, "EMPTY_PRIMITIVE", "Empty geometry",
        "A geometry, solid or shell has no polygons.";
    Other = 999, "UNKNOWN_ERROR", "Other error",
        "The geometry could not be read, or another program's report has a code that lccview does not use.";
}

impl Code {
    pub fn number(self) -> u16 {
        self as u16
    }
}
