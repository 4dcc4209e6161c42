//! Carrying materials and textures over to patched polygons, from the polygons that they are pieces of.

use super::appearance::{Appearance, Dress, Mapping};
use crate::base::ids::NONE;
use crate::city::City;
use crate::city::body::{Body, Origin, Polygon, Ring};
use crate::city::choice::Used;
use crate::geometry::distance::nearest_on_triangle;
use crate::geometry::triangulate::Triangulator;
use glam::{DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A texture point of the file, or a new one.
#[derive(Clone, Copy)]
enum TexturePoint {
    Known(u32),
    New([f64; 2]),
}

/// As [`Mapping`], before new points have their numbers.
type Draft = Option<(u32, Vec<TexturePoint>)>;

/// Picks the materials or the textures.
type Themes<T> = fn(&Dress) -> &Vec<(String, Vec<T>)>;

/// A patched geometry, and the looks of the geometries that its polygons come from.
struct Transfer<'a> {
    city: &'a City,
    body: &'a Body,
    sources: Vec<(Used, Dress)>,
    texture_points: &'a [[f64; 2]],
}

impl Appearance {
    pub(super) fn dress_patches(&mut self, city: &City) {
        if city.edits().is_empty() || (self.materials.is_empty() && self.textures.is_empty()) {
            return;
        }
        let all = city.object_ids().flat_map(|object| city.all_of(object));
        let bodies: Vec<(Used, &Body)> =
            all.filter_map(|used| Some((used, city.edits().body(city.address_of(used))?))).collect();
        let draft = |&(used, body): &(Used, &Body)| {
            let transfer = Transfer::new(self, city, body);
            (used, transfer.materials(), transfer.textures())
        };
        let drafts: Vec<_> = bodies.par_iter().map(draft).collect();

        let mut made = FxHashMap::default();
        let mut number = |point: TexturePoint| match point {
            TexturePoint::Known(number) => number,
            TexturePoint::New(uv) => *made.entry(uv.map(f64::to_bits)).or_insert_with(|| {
                self.texture_points.push(uv);
                self.texture_points.len() as u32 - 1
            }),
        };
        let mut settle = |rings: Vec<Draft>| -> Vec<Mapping> {
            let mut numbered =
                |(texture, points): (u32, Vec<_>)| (texture, points.into_iter().map(&mut number).collect());
            rings.into_iter().map(|ring| ring.map(&mut numbered)).collect()
        };
        for (used, materials, textures) in drafts {
            let theme =
                |(name, polygons): (String, Vec<_>)| (name, polygons.into_iter().map(&mut settle).collect());
            self.patched
                .insert(used, Dress { materials, textures: textures.into_iter().map(theme).collect() });
        }
    }
}

impl<'a> Transfer<'a> {
    fn new(appearance: &'a Appearance, city: &'a City, body: &'a Body) -> Self {
        let mut sources: Vec<(Used, Dress)> = Vec::new();
        for Origin { used, .. } in body.polygons().filter_map(|polygon| polygon.origin) {
            if sources.iter().all(|source| source.0 != used) {
                sources.push((used, appearance.dress_as_read(city.as_read(), used)));
            }
        }
        Self { city, body, sources, texture_points: &appearance.texture_points }
    }

    /// The themes of one kind, each once.
    fn themes<T: 'a>(&self, kind: Themes<T>) -> Vec<&String> {
        let mut names = Vec::new();
        for (name, _) in self.sources.iter().flat_map(|source| kind(&source.1)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    /// What the polygon's origin has in a theme.
    fn of_origin<T>(&self, kind: Themes<T>, theme: &str, polygon: &Polygon) -> Option<&T> {
        let origin = polygon.origin?;
        let (_, dress) = self.sources.iter().find(|source| source.0 == origin.used)?;
        kind(dress).iter().find(|own| own.0 == theme)?.1.get(origin.polygon as usize)
    }

    fn materials(&self) -> Vec<(String, Vec<u32>)> {
        let of_theme = |theme: &String| {
            let inherited =
                |polygon: &Polygon| self.of_origin(|dress| &dress.materials, theme, polygon).copied();
            // A new polygon looks like the others of its semantic type.
            let of_its_like = |new: &Polygon| {
                let kind = self.city.semantic_type(new);
                self.body
                    .polygons()
                    .filter(|other| self.city.semantic_type(other) == kind)
                    .find_map(inherited)
            };
            let material = |polygon: &Polygon| {
                if polygon.origin.is_some() { inherited(polygon) } else { of_its_like(polygon) }
            };
            (theme.clone(), self.body.polygons().map(|polygon| material(polygon).unwrap_or(NONE)).collect())
        };
        self.themes(|dress| &dress.materials).into_iter().map(of_theme).collect()
    }

    fn textures(&self) -> Vec<(String, Vec<Vec<Draft>>)> {
        let of_theme = |theme: &String| {
            let rings = |polygon: &Polygon| {
                self.texture(theme, polygon).unwrap_or_else(|| vec![None; polygon.rings.len()])
            };
            (theme.clone(), self.body.polygons().map(rings).collect())
        };
        self.themes(|dress| &dress.textures).into_iter().map(of_theme).collect()
    }

    /// A corner of the origin keeps its texture point, and any other takes the one at its place.
    fn texture(&self, theme: &str, polygon: &Polygon) -> Option<Vec<Draft>> {
        let mappings = self.of_origin(|dress| &dress.textures, theme, polygon)?;
        let (read, texture) = (self.city.as_read(), mappings.first()?.as_ref()?.0);
        let (mut mesh, mut known) = (Triangulator::default(), Vec::new());
        for (ring, mapping) in read.rings_of(read.polygon_of(polygon.origin?)).zip(mappings) {
            if let Some((_, points)) = mapping {
                mesh.rings.push(ring.iter().map(|&corner| read.point(corner)));
                known.extend_from_slice(points);
            }
        }
        mesh.run();
        let uv = |corner: u32| DVec2::from(self.texture_points[known[corner as usize] as usize]);
        let texture_point = |place: DVec3| match mesh.rings.items.iter().position(|&corner| corner == place) {
            Some(corner) => Some(TexturePoint::Known(known[corner])),
            None => interpolate(&mesh, uv, place).map(TexturePoint::New),
        };
        let ring = |ring: &Ring| {
            let points: Option<Vec<_>> =
                ring.iter().map(|corner| texture_point(self.body.points[corner])).collect();
            points.map(|points| Some((texture, points)))
        };
        polygon.rings.iter().map(ring).collect()
    }
}

/// The texture coordinates at a place, by the nearest triangle that has an area.
fn interpolate(mesh: &Triangulator, uv: impl Fn(u32) -> DVec2, place: DVec3) -> Option<[f64; 2]> {
    /// A millionth of an image is far below a pixel.
    const STEPS: f64 = 1e6;
    let normal = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a);
    let distance = |triangle: [DVec3; 3]| nearest_on_triangle(triangle, place).distance(place);
    let triangles =
        mesh.corners().zip(&mesh.triangles).filter(|(triangle, _)| normal(*triangle) != DVec3::ZERO);
    let ([a, b, c], corners) = triangles.min_by(|s, t| distance(s.0).total_cmp(&distance(t.0)))?;
    let whole = normal([a, b, c]);
    let shares = [[place, b, c], [a, place, c], [a, b, place]]
        .map(|part| normal(part).dot(whole) / whole.length_squared());
    let sum: DVec2 = corners.iter().zip(shares).map(|(&corner, share)| uv(corner) * share).sum();
    Some(((sum * STEPS).round() / STEPS).to_array())
}
