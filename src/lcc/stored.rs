//! A complex that a file stores, taken as it is.

use super::cycles::Cycles;
use super::outline::{normal_of, put_outer_first, rings_between};
use super::{Complex, Face, Outline, Sewing};
use crate::base::error::Result;
use crate::base::groups::{Lists, around, mix};
use crate::base::ids::{Dart, FaceId, NONE, ObjectId, present};
use crate::base::progress::Progress;
use crate::city::choice::Choice;
use crate::city::{City, GeometryKind, Lod};
use crate::cmap::CombinatorialMap;
use crate::geometry::bounds::Bounds;
use crate::geometry::{grid_key, hash_key};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// A valid 3D map with the city point of each dart.
#[derive(Clone, Debug)]
pub(crate) struct StoredMap {
    pub map: CombinatorialMap,
    pub points: Vec<u32>,
}

impl StoredMap {
    /// The darts of each face in the order of β1, which may end without coming round.
    fn cycles(&self) -> Lists<u32> {
        let mut cycles = Lists::default();
        let mut seen = vec![false; self.map.len()];
        for dart in self.map.darts() {
            if seen[dart] {
                continue;
            }
            let walk = |i: usize, from: Dart| {
                std::iter::successors(Some(from), move |&d| self.map.beta(i, d).filter(|&next| next != from))
            };
            let first = walk(0, dart).last().filter(|&first| self.map.is_free(0, first)).unwrap_or(dart);
            cycles.push(walk(1, first).inspect(|dart| seen[dart] = true).map(|dart| dart.0));
        }
        cycles
    }

    /// An unmeasured complex, whose darts are renumbered only if those of a face were not consecutive.
    /// `owner` is asked about one dart of each face, by its number in the file.
    pub fn into_complex(mut self, city: &City, mut owner: impl FnMut(Dart) -> Face) -> Complex {
        let mut corners = self.cycles();
        let faces = corners.iter().map(|darts| owner(Dart(darts[0]))).collect();
        let order = &corners.items;
        if !order.is_sorted() {
            let mut renamed = vec![0; order.len()];
            (0..).zip(order).for_each(|(new, &old)| renamed[old as usize] = new);
            for beta in &mut self.map.betas {
                *beta = order
                    .iter()
                    .map(|&old| present(beta[old as usize]).map_or(NONE, |d| renamed[d]))
                    .collect();
            }
        }
        corners.items.iter_mut().for_each(|dart| *dart = self.points[*dart as usize]);
        let mut complex = Complex::unmeasured(self.map, Cycles { corners, faces, ..Cycles::default() });
        complex.stored = true;
        let faces = (0..complex.faces.len() as u32).into_par_iter().map(FaceId);
        complex.bridges = faces.filter_map(|face| complex.bridges_of(city, face)).flatten_iter().collect();
        for &bridge in &complex.bridges {
            complex.faces[complex.face_index.face_of(bridge)].holed = true;
        }
        complex
    }
}

impl Complex {
    /// A bridge is an edge that the face sews to itself, with part of a ring on either side. There are
    /// none where such an edge only joins two lobes that turn the same way.
    fn bridges_of(&self, city: &City, face: FaceId) -> Option<Vec<Dart>> {
        let own = Some(self.corners.range(face.index())).filter(|own| own.len() >= 8)?;
        let twin = |dart: Dart| self.map.beta(2, dart).filter(|twin| own.contains(&twin.index()));
        self.darts_of(face).find_map(twin)?;
        let mut plain_before = vec![0];
        for dart in self.darts_of(face) {
            plain_before.push(plain_before[plain_before.len() - 1] + usize::from(twin(dart).is_none()));
        }
        let between = |a: Dart, b: Dart| {
            plain_before[a.index() - own.start].abs_diff(plain_before[b.index() - own.start])
        };
        let is_bridge = |&dart: &Dart| {
            twin(dart).is_some_and(|twin| (1..plain_before[own.len()]).contains(&between(dart, twin)))
        };
        let mut bridges: Vec<Dart> = self.darts_of(face).filter(is_bridge).collect();
        let mut rings = rings_between(self, face, &bridges).or_else(|| {
            // Rings that touch along an edge are sewn there too. The polygons have that edge, and no bridge.
            let polygons = city.polygons_of(city.geometries().get(self.face(face).geometry as usize)?);
            let edges = polygons.flat_map(|polygon| city.rings_of(polygon)).flat_map(around);
            let edges: Vec<[_; 2]> = edges.map(|(from, to)| [city.point(from), city.point(to)]).collect();
            let is_edge = |dart: Dart| edges.contains(&self.edge(city, dart));
            bridges.retain(|&dart| !is_edge(dart) && !twin(dart).is_some_and(is_edge));
            rings_between(self, face, &bridges)
        })?;
        put_outer_first(self, city, &mut rings);
        let bounds = |ring: &[Dart]| Bounds::of(ring.iter().map(|&dart| self.start(city, dart)));
        let (normal, outer) = (normal_of(self, city, &rings[0]), bounds(&rings[0]));
        let is_hole = |ring: &Vec<Dart>| {
            normal_of(self, city, ring).dot(normal) < 0.0 || outer.union(bounds(ring)) == outer
        };
        rings[1..].iter().any(is_hole).then_some(bridges)
    }

    pub fn measured(mut self, city: &City, sewing: Sewing, progress: &Progress) -> Result<Self> {
        self.measure(city, sewing, progress).map(|()| self)
    }

    /// Gives a city that has only points a polygon for each face, and each object a solid for each of its
    /// closed volumes and one surface for the rest. `add_object` adds the owner of some faces and gives its LoD;
    /// `surface` names the semantic type of a face.
    pub fn add_polygons<'a>(
        &mut self,
        city: &mut City,
        mut add_object: impl FnMut(&mut City, ObjectId) -> (ObjectId, Lod),
        surface: impl Fn(&Face) -> Option<&'a str>,
    ) {
        let volumes = self.map.cells(3).into_labels();
        let volume_of = |complex: &Self, face: FaceId| volumes[complex.first_dart(face)];
        let mut sizes = vec![0; self.map.len()];
        let mut open = vec![false; self.map.len()];
        self.face_ids().for_each(|face| sizes[volume_of(self, face) as usize] += 1);
        self.map.darts().for_each(|dart| open[volumes[dart] as usize] |= self.map.is_free(2, dart));
        let mut order: Vec<(ObjectId, u32, FaceId)> =
            self.face_ids().map(|face| (self.face(face).object, volume_of(self, face), face)).collect();
        order.sort_unstable();
        let mut outline = Outline::default();
        for of_object in order.chunk_by(|a, b| a.0 == b.0) {
            let (object, lod) = add_object(city, of_object[0].0);
            let is_solid = |faces: &&[(ObjectId, u32, FaceId)]| {
                !open[faces[0].1 as usize] && faces.len() == sizes[faces[0].1 as usize] && faces.len() >= 4
            };
            let (solids, rest): (Vec<_>, Vec<_>) = of_object.chunk_by(|a, b| a.1 == b.1).partition(is_solid);
            let solids = solids.chunks(1).map(|shells| (GeometryKind::Solid, shells));
            for (kind, shells) in
                solids.chain((!rest.is_empty()).then_some((GeometryKind::MultiSurface, &rest[..])))
            {
                city.add_geometry(kind, lod, |city| {
                    let first_surface = city.surfaces().len() as u32;
                    for shell in shells {
                        for &(_, _, face) in *shell {
                            for ring in outline.trace(self, city, face).iter() {
                                city.add_ring(ring.iter().map(|dart| self.corners.items[dart]));
                            }
                            let (polygon, geometry) =
                                (city.polygon_count() as u32, city.geometries().len() as u32);
                            let surface = surface(self.face(face))
                                .map_or(NONE, |name| city.surface_named(first_surface, name));
                            city.close_polygon(surface);
                            let surface = first_surface.saturating_add(surface);
                            self.faces[face] =
                                Face { object, geometry, polygon, surface, ..*self.face(face) };
                        }
                        city.close_shell(false);
                    }
                });
            }
        }
    }

    /// Finds the polygon of each stored face by its object and the points of its outer ring.
    pub fn polygons_of_faces(&self, city: &City, choice: &Choice, sewing: Sewing) -> Vec<u32> {
        if self.faces.iter().all(|face| face.polygon != NONE) {
            return self.faces.iter().map(|face| face.polygon).collect();
        }
        let print = |object: ObjectId, corners: &mut dyn Iterator<Item = u32>| {
            let mut places: Vec<u64> =
                corners.map(|c| hash_key(grid_key(city.point(c), sewing.steps_per_metre()))).collect();
            places.sort_unstable();
            places.dedup();
            places.iter().fold(u64::from(object.0), |hash, place| mix(hash ^ place))
        };
        let mut polygons = FxHashMap::default();
        for &used in &choice.geometries {
            for polygon in city.polygons_of(city.geometry(used)) {
                polygons.insert(
                    print(used.object, &mut city.rings_of(polygon).take(1).flatten().copied()),
                    polygon as u32,
                );
            }
        }
        let mut outline = Outline::default();
        let polygon_of = |face: FaceId| {
            let outer = &outline.trace(self, city, face)[0];
            let print = print(self.face(face).object, &mut outer.iter().map(|dart| self.corners.items[dart]));
            polygons.get(&print).copied().unwrap_or(NONE)
        };
        self.face_ids().map(polygon_of).collect()
    }
}
