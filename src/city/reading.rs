//! What a reader needs beyond adding objects: going back after damage, and checking indices.

use super::{City, Geometry, Object, Scope, SourceFile, Surface, Transform};
use crate::base::groups::span;
use crate::base::ids::{NONE, ObjectId};
use crate::base::warnings::Warnings;
use crate::geometry::tolerance::is_usable;
use glam::DVec3;

/// How long the city's tables were at some moment.
#[derive(Clone, Copy, Default)]
pub(crate) struct Checkpoint {
    pub objects: usize,
    pub points: usize,
    geometries: usize,
    shells: usize,
    corners: usize,
}

impl City {
    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            objects: self.objects.len(),
            points: self.points.len(),
            geometries: self.geometries.len(),
            shells: self.shell_count(),
            corners: self.rings.items.len(),
        }
    }

    /// Forgets the objects that were read since, with their geometry.
    pub fn roll_back(&mut self, to: Checkpoint) {
        self.objects.truncate(to.objects);
        self.geometries.truncate(to.geometries);
        self.points.truncate(to.points);
        self.drop_shells_from(to.shells);
    }

    /// Drops the shells, polygons and rings from shell `shells` on, closed or not.
    pub fn drop_shells_from(&mut self, shells: usize) {
        self.shell_starts.truncate(shells + 1);
        self.shell_is_inner.truncate(shells);
        let polygons = self.shell_starts[shells] as usize;
        self.polygon_starts.truncate(polygons + 1);
        self.polygon_surface.truncate(polygons);
        self.rings.truncate(self.polygon_starts[polygons] as usize);
    }

    pub fn drop_surfaces_from(&mut self, surfaces: usize) {
        self.surfaces.truncate(surfaces);
    }

    /// The city with the text that its spans were taken from.
    pub fn with_text(self, text: String) -> Self {
        Self { text: text.into(), ..self }
    }

    pub fn with_warnings(self, warnings: Warnings) -> Self {
        Self { warnings, ..self }
    }

    pub fn warnings_mut(&mut self) -> &mut Warnings {
        &mut self.warnings
    }

    pub fn warn_about(&mut self, object: ObjectId, cause: &'static str, detail: impl std::fmt::Display) {
        self.warnings.object(&self.objects[object].id, cause, detail);
    }

    /// The number of a type's name, which is added if it is new.
    #[inline]
    pub fn type_number(&mut self, name: &str) -> u32 {
        self.names.number(name)
    }

    pub fn add_file(&mut self, file: SourceFile) {
        self.files.push(file);
    }

    pub fn add_scope(&mut self, scope: Scope) {
        self.scopes.push(scope);
    }

    /// Adds an object whose geometries have been added before it.
    pub fn add_read_object(&mut self, object: Object) {
        self.objects.push(object);
    }

    /// Adds a geometry of the object that is added next.
    pub fn add_read_geometry(&mut self, geometry: Geometry) {
        self.geometries.push(geometry);
    }

    pub fn add_surface(&mut self, surface: Surface) {
        self.surfaces.push(surface);
    }

    /// Gives each polygon of a geometry its position in the geometry's surfaces, or `NONE`.
    pub fn set_surfaces(&mut self, geometry: &Geometry, surfaces: &[u32]) {
        let polygons = self.polygons_of(geometry);
        self.polygon_surface[polygons].copy_from_slice(surfaces);
    }

    /// Notes parents with their children; [`City::settle_family`] must follow.
    pub fn add_links(&mut self, links: impl IntoIterator<Item = (ObjectId, ObjectId)>) {
        self.family.extend(links);
    }

    /// Makes the points that were read `since` real, and the corners read since then count from the
    /// first of them. A corner without a usable point becomes `NONE`, with a warning.
    pub fn settle_points(&mut self, transform: Transform, since: Checkpoint) {
        let points = &mut self.points[since.points..];
        let mut sound = true;
        for point in points.iter_mut() {
            *point = transform.real_from_stored(*point);
            sound &= is_usable(*point);
        }
        let highest = self.rings.items[since.corners..].iter().max();
        if !sound || highest.is_some_and(|&corner| corner as usize >= points.len()) {
            self.mark_damage(since);
        }
        if since.points > 0 {
            for corner in &mut self.rings.items[since.corners..] {
                *corner = corner.saturating_add(since.points as u32);
            }
        }
    }

    #[cold]
    fn mark_damage(&mut self, since: Checkpoint) {
        const CAUSE: &str = "a polygon refers to a missing or unusable vertex and is skipped";
        for object in &self.objects[since.objects..] {
            for geometry in &self.geometries[object.geometries.range()] {
                for (number, polygon) in self.polygons_of(geometry).enumerate() {
                    let corners = self.rings.range_of(span(&self.polygon_starts, polygon));
                    let corners = &mut self.rings.items[corners];
                    if let Some(what) = blank_bad_corners(corners, &self.points[since.points..]) {
                        let detail = format_args!("geometry {}, polygon {number}: {what}", geometry.number);
                        self.warnings.object(&object.id, CAUSE, detail);
                    }
                }
            }
        }
        // Nothing refers to the unusable points now, and they must not widen any bounds.
        let points = &mut self.points[since.points..];
        let stand_in = points.iter().copied().find(|&point| is_usable(point)).unwrap_or_default();
        points.iter_mut().filter(|point| !is_usable(**point)).for_each(|point| *point = stand_in);
    }
}

/// Sets each corner without a usable point to `NONE`, and describes the first.
fn blank_bad_corners(corners: &mut [u32], points: &[DVec3]) -> Option<String> {
    let mut first = None;
    for corner in corners {
        let what = match points.get(*corner as usize) {
            Some(&point) if is_usable(point) => continue,
            Some(_) => format!("vertex {corner}, which is not three finite numbers"),
            None if *corner == NONE => "an entry that is no index".to_owned(),
            None => format!("vertex {corner} of {}", points.len()),
        };
        first.get_or_insert(what);
        *corner = NONE;
    }
    first
}
