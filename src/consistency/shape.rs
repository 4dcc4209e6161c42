//! A valid polygon as triangles that know which of its cells they carry, or why it is invalid.

use super::Stored;
use crate::base::groups::{Lists, dedup_ring};
use crate::base::ids::NONE;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::exact::{is_convex, turn};
use crate::geometry::tolerance::TOLERANCE;
use crate::geometry::{Flattening, constrained, ring_normal, spanning_normal, warp};
use glam::DVec3;
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Invalid {
    NoArea,
    Warped,
    SelfIntersecting,
    MisplacedHole,
}

impl Invalid {
    pub fn reason(self) -> &'static str {
        match self {
            Self::NoArea => "without area",
            Self::Warped => "warped",
            Self::SelfIntersecting => "self-intersecting",
            Self::MisplacedHole => "misplaced hole",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    pub corners: [u32; 3],
    /// For each side, the first corner of the polygon's edge that it lies on; `NONE` for a diagonal.
    pub sides: [u32; 3],
    /// Bits 0 to 2 for its corners and 3 to 5 for its sides: set in just one of the triangles that share the cell.
    pub owned: u8,
}

pub(super) struct Shape {
    /// In stored coordinates.
    pub rings: Lists<DVec3>,
    pub triangles: Vec<Triangle>,
    pub bounds: Bounds,
    /// Over the triangles, where there are many.
    index: Option<Box<BoxIndex>>,
}

fn order(a: &DVec3, b: &DVec3) -> std::cmp::Ordering {
    a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)).then(a.z.total_cmp(&b.z))
}

impl Shape {
    pub fn new(stored: &Stored, polygon: usize, planarity: f64) -> Result<Self, Invalid> {
        let mut rings = Lists::default();
        for (position, ring) in stored.city.rings_of(polygon).enumerate() {
            let mut points: Vec<DVec3> = ring.iter().map(|&corner| stored.point(corner)).collect();
            dedup_ring(&mut points, |a, b| a == b);
            if points.len() < 3 {
                return Err(if position == 0 { Invalid::NoArea } else { Invalid::MisplacedHole });
            }
            // The triangles of a warped ring must not depend on its first corner.
            let least = (0..points.len()).min_by(|&a, &b| order(&points[a], &points[b]));
            points.rotate_left(least.unwrap_or(0));
            rings.push(points);
        }
        let metres: Vec<DVec3> = rings.items.iter().map(|&point| stored.metres(point)).collect();
        let normal = plane_normal(&rings[0]);
        if normal == DVec3::ZERO {
            return Err(Invalid::NoArea);
        } else if metres.len() > 3
            && warp(&metres, plane_normal(&metres[rings.range(0)])) > planarity.max(TOLERANCE.no_thickness)
        {
            return Err(Invalid::Warped);
        }
        // The axis to drop is chosen in metres: beside degrees, a millimetre of height would decide.
        let unit = if stored.city.frame().is_some() { stored.grid.unit() } else { DVec3::ONE };
        let triangles = triangulate(&rings, Flattening::along(normal / unit))?;
        let mut shape =
            Self { bounds: Bounds::of(rings.items.iter().copied()), rings, triangles, index: None };
        if shape.triangles.len() > 48 {
            let boxes: Vec<Bounds> =
                shape.triangles.iter().map(|triangle| Bounds::of(shape.points(triangle))).collect();
            shape.index = Some(Box::new(BoxIndex::new(&boxes)));
        }
        Ok(shape)
    }

    #[inline]
    pub fn points(&self, triangle: &Triangle) -> [DVec3; 3] {
        triangle.corners.map(|corner| self.rings.items[corner as usize])
    }

    #[inline]
    pub fn triangles_meeting(&self, query: &Bounds, mut visit: impl FnMut(&Triangle)) {
        match &self.index {
            Some(index) => index.meeting(query, |triangle| visit(&self.triangles[triangle])),
            None => self
                .triangles
                .iter()
                .filter(|triangle| Bounds::of(self.points(triangle)).meets(query))
                .for_each(visit),
        }
    }

    /// The ends of the edge that starts at `corner`, the lesser first.
    pub fn edge(&self, corner: u32) -> [DVec3; 2] {
        let ring = self.rings.range(self.rings.list_at(corner as usize));
        let next = if corner as usize + 1 == ring.end { ring.start } else { corner as usize + 1 };
        let (a, b) = (self.rings.items[corner as usize], self.rings.items[next]);
        if order(&a, &b).is_le() { [a, b] } else { [b, a] }
    }

    /// Whether both have the very same edges, in whichever direction.
    pub fn same_as(&self, other: &Self) -> bool {
        let edges = |shape: &Self| {
            let mut edges: Vec<[DVec3; 2]> =
                (0..shape.rings.items.len() as u32).map(|corner| shape.edge(corner)).collect();
            edges.sort_by(|a, b| order(&a[0], &b[0]).then(order(&a[1], &b[1])));
            edges
        };
        self.bounds == other.bounds
            && self.rings.items.len() == other.rings.items.len()
            && edges(self) == edges(other)
    }
}

/// The ring's own normal, unless its area cancels out.
fn plane_normal(ring: &[DVec3]) -> DVec3 {
    let (own, spanning) = (ring_normal(ring.iter().copied()), spanning_normal(ring));
    if own.length() > TOLERANCE.cancelled_area * spanning.length() { own } else { spanning }
}

fn triangulate(rings: &Lists<DVec3>, flattening: Flattening) -> Result<Vec<Triangle>, Invalid> {
    let mut flat = Lists::default();
    rings.iter().for_each(|ring| flat.push(ring.iter().map(|&point| flattening.apply(point))));
    let points = &rings.items;
    if flat.len() == 1 && points.len() <= 16 && is_convex(&flat.items) {
        // The most central corner is the same one under any swap of axes.
        let spread =
            |hub: u32| points.iter().map(|point| point.distance_squared(points[hub as usize])).sum::<f64>();
        let len = points.len() as u32;
        let hub = (0..len).min_by(|&a, &b| spread(a).total_cmp(&spread(b))).unwrap_or(0);
        let fan = (1..len - 1).map(|step| {
            let corners = [hub, (hub + step) % len, (hub + step + 1) % len];
            let sides = [
                if step == 1 { hub } else { NONE },
                corners[1],
                if step == len - 2 { corners[2] } else { NONE },
            ];
            Triangle { corners, sides, owned: if step == 1 { 0b111_111 } else { 0b110_100 } }
        });
        return Ok(fan.collect());
    }
    if flat[0].iter().all(|&point| turn(flat[0][0], flat[0][1], point) == 0) && flat[0][0] != flat[0][1] {
        return Err(Invalid::NoArea);
    }
    let result = constrained::triangulate(&flat);
    // Two corners that differ only in the dropped coordinate make an edge that the triangles would miss.
    let folded = flat.iter().any(|ring| crate::base::groups::around(ring).any(|(a, b)| a == b));
    if result.crossing || result.touching || result.stray_hole || folded {
        flat.truncate(1);
        let outline = constrained::triangulate(&flat);
        let simple = !(outline.crossing || outline.touching || folded);
        return Err(if simple { Invalid::MisplacedHole } else { Invalid::SelfIntersecting });
    }
    let mut seen = FxHashSet::default();
    let triangles = result.triangles.into_iter().zip(result.sides).map(|(corners, sides)| {
        let cell = |bit: usize| (corners[bit % 3], corners[(bit + bit / 3) % 3]);
        let first =
            (0..6).filter(|&bit| seen.insert((cell(bit).0.min(cell(bit).1), cell(bit).0.max(cell(bit).1))));
        Triangle { corners, sides, owned: first.map(|bit| 1 << bit).sum() }
    });
    Some(triangles.collect::<Vec<_>>()).filter(|triangles| !triangles.is_empty()).ok_or(Invalid::NoArea)
}
