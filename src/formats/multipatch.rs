//! Shapefiles that are city models: MultiPatch, and PolygonZ with faces in space.

use super::input::Input;
use super::plans::shape::Shapes;
use crate::base::error::{Error, Result};
use crate::base::ids::NONE;
use crate::base::progress::Progress;
use crate::city::{City, GeometryKind, Lod, SourceFile};
use crate::geometry::tolerance::is_usable;
use glam::DVec3;
use shapefile::{Patch, PointZ, PolygonRing, Shape};

type Polygon = Vec<Vec<DVec3>>;

pub(super) fn read(input: Input, progress: &Progress) -> Result<City> {
    let path = input.path.clone();
    let Shapes { list, system, warnings } = Shapes::read(input, progress)?;
    let file = SourceFile {
        path: path.to_owned(),
        format: "Shapefile",
        reference_system: system.reference_system,
        ..SourceFile::default()
    };
    let mut city = City::for_file(file).with_warnings(warnings);
    let scale = DVec3::ONE.with_z(system.height_factor.unwrap_or(1.0));
    for (position, (shape, attributes)) in list.into_iter().enumerate() {
        let attributes = serde_json::Value::from(attributes).to_string();
        let object = city.add_object(&format!("feature-{}", position + 1), "Building", &attributes);
        let polygons = polygons_of(&shape);
        if polygons.is_empty() || !polygons.iter().flatten().flatten().all(|&point| is_usable(point)) {
            city.warn_about(object, "a shape has no sound polygon in space and is skipped", "");
            continue;
        }
        city.add_geometry(GeometryKind::MultiSurface, Lod::Missing, |city| {
            for polygon in &polygons {
                // A Shapefile's faces run clockwise when seen from the front.
                for ring in polygon {
                    let corners: Vec<u32> =
                        ring.iter().rev().map(|&point| city.add_point(point * scale)).collect();
                    city.add_ring(corners);
                }
                city.close_polygon(NONE);
            }
            city.close_shell(false);
        });
    }
    if city.geometries().is_empty() {
        let cause =
            "this is a Shapefile of footprints, not a city model; `lccview extrude` makes one from it";
        return Err(Error::file(path.display(), cause));
    }
    Ok(city)
}

fn points_of(points: &[PointZ]) -> Vec<DVec3> {
    points.iter().map(|point| DVec3::new(point.x, point.y, point.z)).collect()
}

fn add_ring(polygons: &mut Vec<Polygon>, points: &[PointZ], is_hole: bool) {
    let mut ring = points_of(points);
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    match polygons.last_mut().filter(|_| is_hole) {
        Some(polygon) => polygon.push(ring),
        None => polygons.push(vec![ring]),
    }
}

/// Whether a ring lies in the plane and the box of the last polygon's outline.
fn is_hole_of_last(polygons: &[Polygon], points: &[PointZ]) -> bool {
    use crate::geometry::{bounds::Bounds, ring_normal, tolerance::TOLERANCE};
    polygons.last().is_some_and(|polygon| {
        let (outline, ring) = (&polygon[0], points_of(points));
        let (bounds, normal) =
            (Bounds::of(outline.iter().copied()), ring_normal(outline.iter().copied()).normalize_or_zero());
        let lies_in = |&point: &DVec3| {
            bounds.holds(point)
                && (point - outline[0]).dot(normal).abs() < TOLERANCE.coarsest_precision / 100.0
        };
        ring.iter().all(lies_in) && ring_normal(ring.iter().copied()).dot(normal) < 0.0
    })
}

fn polygons_of(shape: &Shape) -> Vec<Polygon> {
    let mut polygons = Vec::new();
    match shape {
        Shape::PolygonZ(polygon) => {
            for ring in polygon.rings().iter().map(PolygonRing::points) {
                let is_hole = is_hole_of_last(&polygons, ring);
                add_ring(&mut polygons, ring, is_hole);
            }
        }
        Shape::Multipatch(patches) => {
            patches.patches().iter().for_each(|patch| add_patch(&mut polygons, patch))
        }
        _ => {}
    }
    polygons
}

fn add_patch(polygons: &mut Vec<Polygon>, patch: &Patch) {
    let points = points_of(patch.points());
    let triangles = points.windows(3);
    match patch {
        Patch::TriangleFan(_) => {
            polygons.extend(triangles.map(|three| vec![vec![points[0], three[1], three[2]]]))
        }
        // Every other triangle of a strip runs the other way.
        Patch::TriangleStrip(_) => polygons.extend(
            triangles.enumerate().map(|(n, three)| vec![vec![three[n % 2], three[1 - n % 2], three[2]]]),
        ),
        Patch::OuterRing(ring) | Patch::FirstRing(ring) => add_ring(polygons, ring, false),
        Patch::InnerRing(ring) => add_ring(polygons, ring, true),
        Patch::Ring(ring) => add_ring(polygons, ring, is_hole_of_last(polygons, ring)),
    }
}
