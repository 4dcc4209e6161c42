//! Matching a stored complex to the file's polygons, one to one and with direction.
//!
//! Another program may have changed the geometry and left `+darts` behind. The file does not say by
//! which rules or precision its darts were made, so a face may be what any of them makes of a polygon:
//! all its rings, or the outer one alone, or a loop of that, each without points that coincide.

use super::{Complex, Face};
use crate::base::groups::{around, dedup_ring};
use crate::base::ids::{Dart, FaceId, NONE, present};
use crate::city::choice::Used;
use crate::city::{City, Grid};
use crate::geometry::grid_key;
use crate::geometry::tolerance::TOLERANCE;
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

type Place = [i64; 3];

/// A polygon, with the geometry that it is in.
type Source = (Used, usize);

struct Matcher<'a> {
    city: &'a City,
    complex: &'a Complex,
    grid: Grid,
    steps_per_metre: f64,
    trusts_owners: bool,
}

/// How much of a polygon the faces so far account for.
#[derive(Clone, PartialEq)]
enum Cover {
    Whole,
    /// The loops of its outer ring that have a face, by position.
    Loops(Vec<usize>),
}

impl Complex {
    /// Gives each face its polygon, and with it its geometry and semantic surface. Returns for each
    /// geometry whether the complex holds it, or else how complex and polygons differ.
    ///
    /// The owners that cityjson2lcc writes cannot be trusted: it gives faces that are sewn one owner.
    pub fn match_polygons(&mut self, city: &City, trusts_owners: bool) -> Result<Vec<bool>, String> {
        // Precisions above 3 decimals join only points that count as coinciding anyway.
        let attempt = |decimals: i32| {
            let steps_per_metre = 10_f64.powi(decimals);
            Matcher { city, complex: self, grid: Grid::of(city), steps_per_metre, trusts_owners }.run()
        };
        let sources = attempt(3).or_else(|cause| {
            [2, 1, 0].into_iter().find_map(|decimals| attempt(decimals).ok()).ok_or(cause)
        })?;
        let mut is_held = vec![false; city.geometries().len()];
        for (face, (used, polygon)) in self.faces.iter_mut().zip(sources) {
            let surface = city.surface_of(city.geometry(used), polygon);
            let object = if face.object.0 == NONE { face.object } else { used.object };
            *face = Face { object, geometry: used.geometry, polygon: polygon as u32, surface, ..*face };
            is_held[used.geometry as usize] = true;
        }
        Ok(is_held)
    }
}

impl Matcher<'_> {
    fn run(&self) -> Result<Vec<Source>, String> {
        let (city, complex) = (self.city, self.complex);
        let mut sources = self.match_in_order();
        let mut is_taken = vec![false; city.polygon_count()];
        for source in &mut sources {
            source.take_if(|(_, polygon)| std::mem::replace(&mut is_taken[*polygon], true));
        }

        // The rest are looked up by the place of their first corner.
        let mut covers = FxHashMap::default();
        let candidates =
            if sources.contains(&None) { self.polygons_by_place(&is_taken) } else { FxHashMap::default() };
        for (face, source) in complex.face_ids().zip(&mut sources).filter(|entry| entry.1.is_none()) {
            let near = candidates.get(&self.place(complex.corners[face][0])).map_or(&[][..], Vec::as_slice);
            let found = self.find(face, near, &mut covers);
            *source =
                Some(found.ok_or_else(|| format!("a face of {} is no polygon of it", self.owner(face)))?);
        }
        let sources: Vec<Source> = sources.into_iter().flatten().collect();

        let mut held: Vec<Used> = sources.iter().map(|source| source.0).collect();
        held.dedup();
        for used in held.into_iter().collect::<FxHashSet<_>>() {
            let is_covered =
                |polygon: usize| is_taken[polygon] || self.is_covered(polygon, covers.get(&polygon));
            if !city.polygons_of(city.geometry(used)).all(is_covered) {
                return Err(format!("a polygon of {} has no face", city.id(used.object)));
            }
        }
        self.check_seams().map(|()| sources)
    }

    /// The usual case: a face has the very vertices of the polygon after that of the face before it.
    fn match_in_order(&self) -> Vec<Option<Source>> {
        let (city, complex) = (self.city, self.complex);
        let (mut geometry, mut ahead) = (NONE, 0..0);
        let matched = |face: FaceId| {
            let own = complex.face(face);
            if std::mem::replace(&mut geometry, own.geometry) != own.geometry {
                ahead =
                    present(geometry).map_or(0..0, |geometry| city.polygons_of(&city.geometries()[geometry]));
            }
            let is_same = |polygon: usize| {
                city.corners_of(polygon) == &complex.corners[face] && city.rings_of(polygon).count() == 1
            };
            // A few polygons in between may have made other faces, or none.
            let polygon = ahead.clone().take(16).find(|&polygon| is_same(polygon))?;
            ahead.start = polygon + 1;
            Some((Used { object: own.object, geometry }, polygon))
        };
        complex.face_ids().map(matched).collect()
    }

    fn polygons_by_place(&self, is_taken: &[bool]) -> FxHashMap<Place, Vec<Source>> {
        let (city, mut by_place) = (self.city, FxHashMap::<Place, Vec<Source>>::default());
        let all = city.object_ids().flat_map(|object| city.all_of(object));
        for used in all.filter(|&used| city.geometry(used).kind.has_polygons()) {
            for polygon in city.polygons_of(city.geometry(used)).filter(|&polygon| !is_taken[polygon]) {
                for &corner in city.rings_of(polygon).flatten() {
                    let here = by_place.entry(self.place(corner)).or_default();
                    here.extend((here.last() != Some(&(used, polygon))).then_some((used, polygon)));
                }
            }
        }
        by_place
    }

    fn find(&self, face: FaceId, near: &[Source], covers: &mut FxHashMap<usize, Cover>) -> Option<Source> {
        let own = self.complex.face(face);
        let places: Vec<Place> =
            self.complex.corners[face].iter().map(|&corner| self.place(corner)).collect();
        let edges: FxHashSet<(Place, Place)> = around(&places).collect();
        let places: FxHashSet<Place> = places.into_iter().collect();
        let is_made_of = |rings: &[&[u32]]| self.is_made_of(&places, &edges, rings);

        let may_be_anyones = own.object.0 == NONE || !self.trusts_owners;
        let mut near: Vec<Source> =
            near.iter().copied().filter(|(used, _)| may_be_anyones || used.object == own.object).collect();
        // At a coarse precision several polygons may make one face. Those with its very vertices come first.
        let corners = &self.complex.corners[face];
        let has_its_vertices =
            |polygon: usize| corners.iter().all(|corner| self.city.corners_of(polygon).contains(corner));
        near.sort_by_cached_key(|&(used, polygon)| {
            (used.object != own.object, used.geometry != own.geometry, !has_its_vertices(polygon))
        });
        for (used, polygon) in near {
            let rings: Vec<&[u32]> = self.city.rings_of(polygon).collect();
            let mut taken = match covers.get(&polygon) {
                Some(Cover::Whole) => continue,
                Some(Cover::Loops(taken)) => taken.clone(),
                None if corners.len() >= self.distinct(rings[0]).len()
                    && (is_made_of(&rings) || is_made_of(&rings[..1])) =>
                {
                    covers.insert(polygon, Cover::Whole);
                    return Some((used, polygon));
                }
                None => Vec::new(),
            };
            let loops = self.loops(rings[0]);
            if let Some(position) = (0..loops.len())
                .find(|position| !taken.contains(position) && is_made_of(&[&loops[*position]]))
            {
                taken.push(position);
                covers.insert(polygon, Cover::Loops(taken));
                return Some((used, polygon));
            }
        }
        None
    }

    /// Whether a face with these places and edges runs along the rings, and visits nothing else.
    fn is_made_of(
        &self,
        places: &FxHashSet<Place>,
        edges: &FxHashSet<(Place, Place)>,
        rings: &[&[u32]],
    ) -> bool {
        let mut visited = FxHashSet::default();
        for (position, ring) in rings.iter().enumerate() {
            let has = |corner: u32| places.contains(&self.place(corner));
            let kept: Vec<u32> = ring.iter().copied().filter(|&corner| has(corner)).collect();
            let is_edge =
                |(a, b): (u32, u32)| edges.contains(&(self.place(a), self.place(b))) || self.coincide(a, b);
            // A corner that the face lacks has been joined to its neighbour.
            let is_joined = |corner: u32| kept.iter().any(|&other| self.coincide(corner, other));
            if !kept.is_empty()
                && around(&kept).all(is_edge)
                && ring.iter().all(|&corner| has(corner) || is_joined(corner))
            {
                visited.extend(kept.iter().map(|&corner| self.place(corner)));
            } else if position == 0 || self.distinct(ring).len() >= 3 {
                return false;
            }
        }
        visited.len() == places.len()
    }

    /// A polygon that has collapsed needs no face.
    fn is_covered(&self, polygon: usize, cover: Option<&Cover>) -> bool {
        let outer = self.city.rings_of(polygon).next().unwrap_or_default();
        match cover {
            Some(Cover::Whole) => true,
            Some(Cover::Loops(taken)) => taken.len() == self.loops(outer).len(),
            None => outer.len() < 3 || self.distinct(outer).len() < 2,
        }
    }

    /// Darts that are sewn must still lie on each other.
    fn check_seams(&self) -> Result<(), String> {
        let complex = self.complex;
        let corner = |dart: Dart| complex.corners.items[dart];
        let is_torn = |&face: &FaceId| {
            complex.darts_of(face).any(|dart| {
                let Some(next) = complex.map.beta(1, dart) else { return false };
                [2, 3]
                    .into_iter()
                    .filter_map(|i| complex.map.beta(i, dart))
                    .any(|twin| !self.coincide(corner(twin), corner(next)))
            })
        };
        let torn = (0..complex.faces.len() as u32).into_par_iter().map(FaceId).find_first(is_torn);
        torn.map_or(Ok(()), |face| Err(format!("faces of {} are sewn and no longer touch", self.owner(face))))
    }

    fn owner(&self, face: FaceId) -> &str {
        self.city
            .objects()
            .get(self.complex.face(face).object.index())
            .map_or("no object", |object| &object.id)
    }

    /// The published rules cut a ring wherever it comes back to its first point.
    fn loops(&self, ring: &[u32]) -> Vec<Vec<u32>> {
        let mut ring = ring.to_vec();
        dedup_ring(&mut ring, |a, b| self.place(a) == self.place(b));
        ring.chunk_by(|_, &next| self.place(next) != self.place(ring[0])).map(<[u32]>::to_vec).collect()
    }

    fn distinct(&self, ring: &[u32]) -> Vec<u32> {
        let mut ring = ring.to_vec();
        dedup_ring(&mut ring, |a, b| self.coincide(a, b));
        ring
    }

    /// The corners of a template's instance were rounded to the file's grid to serve as the darts' vertices.
    fn point(&self, point: u32) -> DVec3 {
        self.grid.snap(self.city.point(point))
    }

    fn place(&self, point: u32) -> Place {
        grid_key(self.point(point), self.steps_per_metre)
    }

    fn coincide(&self, a: u32, b: u32) -> bool {
        a == b
            || self.city.point(a).distance(self.city.point(b)) <= TOLERANCE.rounded_apart
            || self.place(a) == self.place(b)
    }
}
