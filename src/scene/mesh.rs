//! Geometry in spatial chunks, laid out as the GPU reads it.

use super::elements::Elements;
use crate::base::error::Result;
use crate::base::groups::{Lists, around};
use crate::base::ids::{FaceId, NONE};
use crate::base::progress::Progress;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxTree;
use crate::geometry::ring_normal;
use crate::lcc::Outline;
use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

/// Keeps each buffer at a few megabytes, far below any device's limits.
const CHUNK_ELEMENTS: usize = 1 << 13;
const CHUNK_CORNERS: usize = 1 << 20;
/// Within this many metres of a chunk's origin, `f32` resolves a tenth of a millimetre.
const CHUNK_METRES: f64 = 1024.0;
/// Triangles or strokes in one leaf of the picking tree.
pub(super) const LEAF: usize = 16;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Vertex {
    /// From the chunk's origin.
    pub position: [f32; 3],
    /// Its element's place in the chunk.
    pub slot: u32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub(crate) struct Edge {
    pub ends: [u32; 2],
    /// The slot of the element on the other side, `NONE` for an open edge, or [`SPECK`].
    pub across: u32,
}

/// Marks no edge, but a dot for a volume that may be too small to see. Its second end is the volume's size as a float.
pub(crate) const SPECK: u32 = NONE - 1;

#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
pub(crate) struct Facing {
    /// Of the element's volume, from the chunk's origin; exploding moves along it.
    pub centre: [f32; 3],
    /// The normal in three signed bytes, then the element's size as eighths of a binary exponent.
    pub normal_and_size: [i8; 4],
}

/// Around some vertices, and around the centres of their volumes.
#[derive(Clone, Copy)]
pub(crate) struct Reach([[Vec3; 2]; 2]);

impl Reach {
    const EMPTY: Self = Self([[Vec3::INFINITY, Vec3::NEG_INFINITY]; 2]);

    fn union(self, other: Self) -> Self {
        Self(
            [0, 1].map(|which| {
                [self.0[which][0].min(other.0[which][0]), self.0[which][1].max(other.0[which][1])]
            }),
        )
    }

    /// The box after each volume has moved by `factor` times its distance from `pivot`.
    pub fn exploded(&self, factor: f64, pivot: DVec3) -> Bounds {
        let [min, max] =
            [0, 1].map(|end| self.0[0][end].as_dvec3() + (self.0[1][end].as_dvec3() - pivot) * factor);
        Bounds { min, max }
    }
}

pub(crate) struct Chunk {
    pub origin: DVec3,
    /// The element in each slot.
    pub elements: Vec<u32>,
    pub facings: Vec<Facing>,
    pub vertices: Vec<Vertex>,
    pub triangles: Vec<[u32; 3]>,
    pub edges: Vec<Edge>,
    /// The edges of elements that have no triangles to pick.
    pub(super) strokes: Vec<u32>,
    /// Over the triangles and then the strokes, `LEAF` at a time.
    pub(super) tree: BoxTree<Reach>,
    pub reach: Reach,
}

/// Spreads the bits of a number over the even places.
fn spread(value: u16) -> u64 {
    [(8, 0x00ff_00ff), (4, 0x0f0f_0f0f), (2, 0x3333_3333), (1, 0x5555_5555)]
        .iter()
        .fold(value.into(), |bits, (shift, mask)| (bits | bits << shift) & mask)
}

pub(super) fn chunks(scene: &Elements, progress: &Progress) -> Result<Vec<Chunk>> {
    progress.stage("Making meshes", scene.element_count())?;
    // Sorted along a Z curve, whose top bits name a square cell of the ground.
    let side = scene.bounds.size().truncate().max_element().max(1.0);
    let cell_bits = 2 * (side / CHUNK_METRES).log2().ceil().clamp(0.0, 6.0) as u32;
    let key = |element: u32| {
        let place = (scene.points_of(element).next().unwrap_or_default() - scene.bounds.min) / side * 65535.0;
        (spread(place.x as u16) | spread(place.y as u16) << 1) << 32 | u64::from(element)
    };
    let mut order: Vec<u64> = (0..scene.element_count() as u32).into_par_iter().map(key).collect();
    order.par_sort_unstable();
    let mut ranks = vec![0_u32; order.len()];
    (0..).zip(&order).for_each(|(rank, &key)| ranks[key as u32 as usize] = rank);
    let cells = order.chunk_by(|a, b| a >> 32 >> (32 - cell_bits) == b >> 32 >> (32 - cell_bits));
    let groups: Vec<&[u64]> = cells
        .flat_map(|cell| cell.chunks(CHUNK_ELEMENTS))
        .flat_map(|group| within_corner_limit(scene, group))
        .collect();
    let chunk = |group: &&[u64]| {
        progress
            .advance(group.len())
            .map(|()| Chunk::new(scene, group.iter().map(|&key| key as u32).collect(), &ranks))
    };
    groups.par_iter().map(chunk).collect()
}

/// Splits a group of elements so that no buffer outgrows what every device allows.
fn within_corner_limit<'a>(scene: &Elements, group: &'a [u64]) -> Vec<&'a [u64]> {
    let corners: usize = group.iter().map(|&key| scene.points_of(key as u32).count()).sum();
    if corners <= CHUNK_CORNERS || group.len() == 1 {
        return vec![group];
    }
    let (first, second) = group.split_at(group.len() / 2);
    [first, second].map(|half| within_corner_limit(scene, half)).concat()
}

impl Chunk {
    fn empty(origin: DVec3) -> Self {
        let (elements, facings, vertices, triangles, edges, strokes) = Default::default();
        Self {
            origin,
            elements,
            facings,
            vertices,
            triangles,
            edges,
            strokes,
            tree: BoxTree::new(Vec::new(), Reach::union),
            reach: Reach::EMPTY,
        }
    }

    fn new(scene: &Elements, elements: Vec<u32>, ranks: &[u32]) -> Self {
        // An outlier must not pull the origin away, which would cost all others their precision.
        let firsts = elements.iter().filter_map(|&element| scene.points_of(element).next());
        let inner = Bounds::of(firsts.clone().filter(|&point| scene.bounds.holds(point)));
        let mut chunk = Self::empty(if inner.is_empty() { Bounds::of(firsts) } else { inner }.centre());
        let corners = elements.iter().map(|&element| scene.points_of(element).size_hint().0).sum();
        chunk.vertices.reserve_exact(corners);
        chunk.facings.reserve_exact(elements.len());
        let (mut outline, first_rank) = (Outline::default(), ranks[elements[0] as usize]);
        let slot_of = |face: FaceId| {
            Some(ranks[face].wrapping_sub(first_rank)).filter(|&slot| (slot as usize) < elements.len())
        };
        for &element in &elements {
            match scene.face(element) {
                Ok(face) => chunk.add_face(scene, face, &mut outline, slot_of),
                Err(_) => {
                    chunk.add_line(scene.points_of(element), Bounds::of(scene.points_of(element)).centre())
                }
            }
        }
        chunk.triangles.shrink_to_fit();
        chunk.edges.shrink_to_fit();
        Self { elements, ..chunk }.with_tree()
    }

    /// A chunk with one slot for each line.
    pub(super) fn of_lines(lines: &[(Vec<DVec3>, DVec3)]) -> Self {
        let mut chunk = Self::empty(lines.first().map_or(DVec3::ZERO, |line| line.0[0]));
        lines.iter().for_each(|(points, centre)| chunk.add_line(points.iter().copied(), *centre));
        chunk.with_tree()
    }

    /// A chunk with one slot for each set of convex polygons, which have two fronts and no edges.
    pub(super) fn of_pieces<'a>(
        origin: DVec3,
        sets: impl Iterator<Item = (&'a Lists<DVec3>, DVec3)>,
    ) -> Self {
        let mut chunk = Self::empty(origin);
        for (pieces, centre) in sets {
            let first = chunk.vertices.len() as u32;
            chunk.add_element(
                pieces.items.iter().copied(),
                centre,
                ring_normal(pieces[0].iter().copied()),
                1.0,
            );
            for corners in (0..pieces.len()).map(|piece| pieces.range(piece)) {
                let (hub, end) = (first + corners.start as u32, first + corners.end as u32);
                chunk
                    .triangles
                    .extend((hub + 2..end).flat_map(|last| [[hub, last - 1, last], [hub, last, last - 1]]));
            }
        }
        chunk
    }

    fn add_element(&mut self, points: impl Iterator<Item = DVec3>, centre: DVec3, normal: DVec3, size: f64) {
        let (slot, origin) = (self.facings.len() as u32, self.origin);
        self.vertices
            .extend(points.map(|point| Vertex { position: (point - origin).as_vec3().to_array(), slot }));
        let normal_and_size = (normal.normalize_or_zero() * 127.0)
            .extend(f64::from((size as f32).log2()) * 8.0)
            .to_array()
            .map(|part| part as i8);
        self.facings.push(Facing { centre: (centre - origin).as_vec3().to_array(), normal_and_size });
    }

    fn add_line(&mut self, points: impl Iterator<Item = DVec3>, centre: DVec3) {
        let (first, across) = (self.vertices.len() as u32, self.facings.len() as u32);
        self.add_element(points, centre, DVec3::ZERO, 1.0);
        let last = self.vertices.len() as u32 - 1;
        for from in first..last.max(first + 1) {
            self.strokes.push(self.edges.len() as u32);
            self.edges.push(Edge { ends: [from, last.min(from + 1)], across });
        }
    }

    fn add_face(
        &mut self,
        scene: &Elements,
        face: FaceId,
        outline: &mut Outline,
        slot_of: impl Fn(FaceId) -> Option<u32>,
    ) {
        let (city, complex) = (scene.city(), scene.complex());
        let (first, slot, first_dart) =
            (self.vertices.len() as u32, self.facings.len() as u32, complex.first_dart(face).0);
        let (area, centre) = (complex.face_area[face], scene.volume_bounds[complex.volume_of(face)].centre());
        outline.triangulate(complex, city, face);
        let normal = outline.triangulator.corners().map(ring_normal).sum();
        self.add_element(complex.points_of(city, face), centre, normal, area.sqrt());
        if area > 0.0 && complex.volume(complex.volume_of(face)).first_face == face {
            let size = scene.volume_bounds[complex.volume_of(face)].size().max_element() as f32;
            self.edges.push(Edge { ends: [first, size.to_bits()], across: SPECK });
        }
        let vertex = |dart: crate::Dart| first + dart.0 - first_dart;
        if area > 0.0 {
            self.triangles.extend(
                outline
                    .triangulator
                    .triangles
                    .iter()
                    .map(|triangle| triangle.map(|corner| vertex(outline.rings.items[corner as usize]))),
            );
        }
        for (dart, next) in outline.rings.iter().flat_map(around) {
            // One edge serves both its faces, if they are in one chunk.
            let twin = complex.map.beta(2, dart);
            let other = twin.and_then(|twin| slot_of(complex.face_of(twin)));
            if other.is_none() || twin > Some(dart) {
                self.strokes.extend((area == 0.0).then_some(self.edges.len() as u32));
                self.edges.push(Edge {
                    ends: [vertex(dart), vertex(next)],
                    across: twin.map_or(NONE, |_| other.unwrap_or(slot)),
                });
            }
        }
    }

    fn with_tree(self) -> Self {
        let reach = |vertices: &mut dyn Iterator<Item = u32>| {
            vertices.map(|vertex| self.vertices[vertex as usize]).fold(Reach::EMPTY, |all, vertex| {
                all.union(Reach([
                    [vertex.position.into(); 2],
                    [self.facings[vertex.slot as usize].centre.into(); 2],
                ]))
            })
        };
        let triangles =
            self.triangles.chunks(LEAF).map(|leaf| reach(&mut leaf.as_flattened().iter().copied()));
        let strokes = self
            .strokes
            .chunks(LEAF)
            .map(|leaf| reach(&mut leaf.iter().flat_map(|&edge| self.edges[edge as usize].ends)));
        let leaves: Vec<Reach> = triangles.chain(strokes).collect();
        Self {
            reach: leaves.iter().copied().fold(Reach::EMPTY, Reach::union),
            tree: BoxTree::new(leaves, Reach::union),
            ..self
        }
    }
}
