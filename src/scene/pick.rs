//! What is under the pointer.

use super::camera::{Lens, Ray};
use super::frame::Frame;
use super::mesh::{Chunk, LEAF, Reach};
use super::selection::Selection;
use super::still::Scene;
use super::styles::{GHOST, HIDDEN};
use crate::base::ids::Dart;
use crate::geometry::distance::nearest_on_segment;
use glam::{DVec2, DVec3};
use std::cell::Cell;

/// How many units of the viewport a line may be from the pointer.
const STROKE_REACH: f64 = 6.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum PickMode {
    Object,
    Volume,
    #[default]
    Face,
    Edge,
    Vertex,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hit {
    pub element: u32,
    /// In the model's metres.
    pub point: DVec3,
    /// Where that is drawn, which differs when the scene is exploded.
    pub drawn: DVec3,
}

struct Search<'a> {
    frame: &'a Frame,
    lens: Lens,
    ray: Ray,
    /// The depth of the nearest solid hit, beyond which nothing matters.
    limit: Cell<f64>,
    /// The nearest solid hit and the nearest ghost, with their depths.
    best: Cell<[Option<(f64, Hit)>; 2]>,
}

impl Frame {
    /// Hidden and clipped faces are passed through, and ghosts unless nothing solid lies behind them.
    pub fn pick(&self, size: DVec2, place: DVec2) -> Option<Hit> {
        let lens = Lens { camera: self.camera, size };
        let search = Search {
            frame: self,
            lens,
            ray: lens.ray(place),
            limit: Cell::new(f64::MAX),
            best: Cell::default(),
        };
        self.scene
            .chunks
            .iter()
            .zip(&self.styles.chunks)
            .for_each(|(chunk, styles)| search.in_chunk(chunk, styles));
        search.best.get().into_iter().flatten().next().map(|best| best.1)
    }
}

impl Search<'_> {
    fn in_chunk(&self, chunk: &Chunk, styles: &[u32]) {
        let (explode, origin, direction) =
            (self.frame.display.explode, self.ray.origin - chunk.origin, self.ray.direction);
        let pivot = DVec3::from(explode.pivot) - chunk.origin;
        let is_crossed = |reach: &Reach| {
            let bounds = reach.exploded(explode.factor, pivot);
            let farthest = (bounds.centre() - origin).length() + bounds.size().length() / 2.0;
            let reach = if chunk.strokes.is_empty() { 0.01 } else { STROKE_REACH };
            let bounds =
                bounds.grown(reach * self.lens.metres_per_unit(farthest.min(self.limit.get().abs())));
            let (a, b) = ((bounds.min - origin) / direction, (bounds.max - origin) / direction);
            let (enters, leaves) = (a.min(b).max_element(), a.max(b).min_element());
            enters <= leaves && enters <= self.limit.get() && (leaves >= 0.0 || self.lens.camera.orthographic)
        };
        let shift =
            |slot: usize| (glam::Vec3::from(chunk.facings[slot].centre).as_dvec3() - pivot) * explode.factor;
        let slot_of = |vertex: u32| chunk.vertices[vertex as usize].slot as usize;
        let place = |vertex: u32| {
            glam::Vec3::from(chunk.vertices[vertex as usize].position).as_dvec3() + shift(slot_of(vertex))
                - origin
        };
        let note = |slot: usize, depth: f64, drawn: DVec3| {
            let drawn = drawn + self.ray.origin;
            self.note(
                styles[slot],
                depth,
                Hit { element: chunk.elements[slot], point: drawn - shift(slot), drawn },
            );
        };
        let triangle_leaves = chunk.triangles.len().div_ceil(LEAF);
        chunk.tree.search(&is_crossed, &mut |leaf| match leaf.checked_sub(triangle_leaves) {
            None => {
                for triangle in chunk.triangles.iter().skip(leaf * LEAF).take(LEAF) {
                    let [a, b, c] = triangle.map(place);
                    let sides = DVec3::new(
                        a.cross(b).dot(direction),
                        b.cross(c).dot(direction),
                        c.cross(a).dot(direction),
                    );
                    let normal = (b - a).cross(c - a);
                    if (sides.min_element() >= 0.0 || sides.max_element() <= 0.0)
                        && normal.dot(direction) != 0.0
                    {
                        // Of the two sides of a shared face, the one that is seen wins.
                        let depth = normal.dot(a) / normal.dot(direction);
                        let behind = if normal.dot(direction) > 0.0 {
                            0.1 * self.lens.metres_per_unit(depth)
                        } else {
                            0.0
                        };
                        note(slot_of(triangle[0]), depth + behind, direction * depth);
                    }
                }
            }
            Some(leaf) => {
                for &edge in chunk.strokes.iter().skip(leaf * LEAF).take(LEAF) {
                    let ends = chunk.edges[edge as usize].ends;
                    let [a, b] = ends.map(place);
                    let share = crate::geometry::distance::share_along(
                        a.reject_from(direction),
                        b.reject_from(direction),
                        DVec3::ZERO,
                    );
                    let nearest = a.lerp(b, share);
                    let depth = nearest.dot(direction) / direction.length_squared();
                    let reach = STROKE_REACH * self.lens.metres_per_unit(depth);
                    if nearest.reject_from(direction).length() <= reach {
                        note(slot_of(ends[0]), depth - 3.0 * reach, nearest);
                    }
                }
            }
        });
    }

    fn note(&self, style: u32, depth: f64, hit: Hit) {
        let is_cut = self
            .frame
            .display
            .section
            .is_some_and(|plane| (hit.drawn - DVec3::from(plane.point)).dot(plane.normal.into()) > 0.0);
        let (mut best, ghost) = (self.best.get(), usize::from(style & GHOST != 0));
        if style & HIDDEN == 0
            && !is_cut
            && (depth > 0.0 || self.lens.camera.orthographic)
            && best[ghost].is_none_or(|best| depth < best.0)
        {
            best[ghost] = Some((depth, hit));
            self.best.set(best);
            self.limit.set(best[0].map_or(f64::MAX, |solid| solid.0));
        }
    }
}

impl Hit {
    fn nearest_dart(&self, scene: &Scene, place: impl Fn([DVec3; 2]) -> DVec3) -> Option<Dart> {
        let distance =
            |dart: Dart| place(scene.complex().edge(scene.city(), dart)).distance_squared(self.point);
        scene
            .complex()
            .darts_of(scene.face(self.element).ok()?)
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }

    pub fn nearest_vertex(&self, scene: &Scene) -> DVec3 {
        crate::geometry::distance::nearest_of(scene.points_of(self.element), self.point).unwrap_or(self.point)
    }

    /// A point or line has only its object to select.
    pub fn selection(&self, scene: &Scene, mode: PickMode) -> Selection {
        let finer = match mode {
            PickMode::Object => None,
            PickMode::Volume => scene.volume_of(self.element).map(Selection::Volume),
            PickMode::Face => scene.face(self.element).ok().map(Selection::Face),
            PickMode::Edge => self
                .nearest_dart(scene, |[from, to]| nearest_on_segment(from, to, self.point))
                .map(Selection::Dart),
            PickMode::Vertex => self.nearest_dart(scene, |[from, _]| from).map(Selection::Vertex),
        };
        finer.unwrap_or(Selection::Object(scene.object_of(self.element)))
    }
}
