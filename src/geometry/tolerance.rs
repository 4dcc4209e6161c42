//! Every tolerance that is not a user's option.

pub(crate) struct Tolerance {
    /// A face with less area, in squared steps of the precision, has none. The smallest triangle on
    /// the grid has 0.5.
    pub zero_area: f64,
    /// A coordinate's rounding error, relative to its size.
    pub rounding: f64,
    /// Faces around an edge that differ by less, in radians, lie back to back. Rounding to
    /// millimetres tilts a one-metre wall by half as much.
    pub same_angle: f64,
    /// Triangles cover their polygon if the areas agree to this share.
    pub covered_area: f64,
    /// A coordinate this near to a whole step of a file's transform was stored as that integer.
    pub on_grid: f64,
    /// Coordinates from this size up are refused: their squares and grid steps must stay finite.
    pub largest_coordinate: f64,
    /// The metres by which a distance between real coordinates may be off, as they are binary fractions.
    pub noise: f64,
    /// A closed volume that is thinner on average, in metres, encloses nothing.
    pub no_thickness: f64,
    /// A ring whose area is below this share of its extent has lobes that cancel out.
    pub cancelled_area: f64,
    /// Heights that differ by no more metres may be one height, rounded twice.
    pub same_height: f64,
    /// Points that were one at the default precision may be this many metres apart once saved.
    pub rounded_apart: f64,
    /// The metres within which points may be one at a precision of no decimals.
    pub coarsest_precision: f64,
    /// Open edges that lie within this many metres of each other are the two sides of a crack.
    pub crack: f64,
    /// In metres from a nearby origin, a point this close to a line or a plane is on it.
    pub on_line: f64,
    /// Faces are opposed if their normals are opposite within this many degrees.
    pub opposed: f64,
    /// A common area that is narrower, in metres, comes from rounding the ends of two walls.
    pub thinnest_contact: f64,
    /// A face within this many degrees of upright is a wall, unless its semantics say otherwise.
    pub upright: f64,
    /// Boxes this many metres apart count as neighbours when colours are chosen.
    pub neighbouring: f64,
    /// Without a reference system, flat polygons this small on average are in degrees.
    pub polygon_in_degrees: f64,
    /// Footprints this narrow are in degrees: if they name no reference system, and if they name another.
    pub footprint_in_degrees: [f64; 2],
}

pub(crate) const TOLERANCE: Tolerance = Tolerance {
    zero_area: 0.1,
    rounding: 4.0 * f64::EPSILON,
    same_angle: 2e-3,
    covered_area: 1e-9,
    on_grid: 1e-3,
    largest_coordinate: 1e12,
    noise: 1e-8,
    no_thickness: 1e-7,
    cancelled_area: 1e-3,
    same_height: 1e-3,
    rounded_apart: 2e-3,
    coarsest_precision: 1.0,
    crack: 0.01,
    on_line: 1e-11,
    opposed: 5.0,
    thinnest_contact: 1e-3,
    upright: 10.0,
    neighbouring: 0.05,
    polygon_in_degrees: 1e-3,
    footprint_in_degrees: [0.5, 0.01],
};

/// Whether a point can be computed with.
pub(crate) fn is_usable(point: glam::DVec3) -> bool {
    point.abs().cmplt(glam::DVec3::splat(TOLERANCE.largest_coordinate)).all()
}
