//! Placing templates: each instance gets its own copy of the polygons.

use super::reference::AxisOrder;
use super::{City, Geometry, Lod, Span};
use crate::base::ids::NONE;
use crate::base::text::grouped;
use crate::geometry::bounds::Bounds;
use crate::geometry::frame::LocalFrame;
use crate::geometry::tolerance::is_usable;
use glam::{DMat3, DMat4, DVec3};
use rustc_hash::FxHashMap;

/// The most corners that placing templates may add.
const INSTANCE_LIMIT: usize = 100_000_000;

/// A geometry that waits to become a placed copy of a template.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    pub object: u32,
    pub geometry: u32,
    /// In the list of templates.
    pub template: u32,
    pub anchor: u32,
    pub matrix: DMat4,
}

/// How the offsets of a template become coordinates. They are metres even where its reference point is in degrees.
#[derive(Clone, Copy)]
struct Offsets {
    degrees: Option<LocalFrame>,
}

impl Offsets {
    fn of(city: &City) -> Self {
        Self {
            degrees: city.find_frame(AxisOrder::Auto).map(|found| found.0).filter(LocalFrame::is_in_degrees),
        }
    }

    fn frame_at(self, anchor: DVec3) -> Option<LocalFrame> {
        self.degrees.map(|frame| LocalFrame::new(frame.unit, 1.0, frame.is_north_first, Bounds::of([anchor])))
    }

    fn point(self, anchor: DVec3, offset: DVec3) -> DVec3 {
        self.frame_at(anchor)
            .map_or(anchor + offset, |frame| frame.file_from_metres(offset + DVec3::Z * anchor.z))
    }

    fn offset(self, anchor: DVec3, point: DVec3) -> DVec3 {
        self.frame_at(anchor)
            .map_or(point - anchor, |frame| frame.metres_from_file(point) - DVec3::Z * anchor.z)
    }
}

/// A point of an instance, and those one unit from it along each axis of its template.
pub(super) struct Tripod {
    geometry: usize,
    pub points: [DVec3; 4],
}

impl City {
    /// One for each instance that is saved as such.
    pub(super) fn tripods(&self) -> Vec<Tripod> {
        let offsets = std::cell::LazyCell::new(|| Offsets::of(self));
        let tripod = |(geometry, own): (usize, &Geometry)| {
            let mut corners = self.polygons_of(own).flat_map(|polygon| self.corners_of(polygon));
            let foot = *corners.find_map(|&corner| self.points.get(corner as usize))?;
            let [x, y, z] = DVec3::AXES.map(|axis| offsets.point(foot, axis));
            Some(Tripod { geometry, points: [foot, x, y, z] })
        };
        let all = self.geometries.iter().enumerate();
        all.filter(|(_, own)| own.instanced && !own.json.is_empty()).filter_map(tripod).collect()
    }

    /// Notes how the instances have turned, from tripods that have moved with the city.
    pub(super) fn turn_instances(&mut self, tripods: &[Tripod]) {
        if tripods.is_empty() {
            return;
        }
        let offsets = Offsets::of(self);
        for &Tripod { geometry, points: [foot, legs @ ..] } in tripods {
            let [x, y, z] = legs.map(|leg| offsets.offset(foot, leg));
            let own = &mut self.geometries[geometry];
            let turn = DMat3::from_cols(x, y, z) * own.turn.as_deref().copied().unwrap_or(DMat3::IDENTITY);
            // Programs disagree on which way the faces of a mirrored instance point, so that is saved as polygons.
            if turn.determinant() < 0.0 {
                own.json = Span::default();
            }
            own.turn = Some(Box::new(turn));
        }
    }

    /// Gives each instance its own copy of its template, whose corners index `template_points`.
    pub fn place_instances(
        &mut self,
        instances: &[Instance],
        templates: &[Option<Geometry>],
        template_points: &[DVec3],
    ) -> Result<(), String> {
        let template_of = |instance: &Instance| templates.get(instance.template as usize)?.as_ref();
        let size_of = |template: &Geometry| {
            let polygons = self.polygons_of(template);
            let rings =
                self.polygon_starts[polygons.start] as usize..self.polygon_starts[polygons.end] as usize;
            let lists = rings.len().max(polygons.len()).max(template.shells.range().len());
            self.rings.range_of(rings).len().max(lists * 3)
        };
        let corners: usize = instances.iter().filter_map(template_of).map(size_of).sum();
        if corners > INSTANCE_LIMIT {
            let (corners, limit) = (grouped(corners), grouped(INSTANCE_LIMIT));
            return Err(format!("its template instances expand to {corners} corners; the limit is {limit}"));
        }
        let anchors = self.points.len();
        if instances.is_empty() {
            return Ok(());
        }
        let offsets = Offsets::of(self);
        for instance in instances {
            let Some(template) = template_of(instance).filter(|_| (instance.anchor as usize) < anchors)
            else {
                let id = &self.objects[instance.object as usize].id;
                let cause = "an instance's template or reference point does not exist; it is skipped";
                self.warnings.object(id, cause, format_args!("template {}", instance.template));
                continue;
            };
            let anchor = self.point(instance.anchor);
            let shells = self.copy_template(template, instance, |corner| {
                Some(
                    offsets
                        .point(anchor, transformed(&instance.matrix, *template_points.get(corner as usize)?)),
                )
            });
            let own = &mut self.geometries[instance.geometry as usize];
            let lod = if own.lod == Lod::Missing { template.lod } else { own.lod };
            *own = Geometry {
                number: own.number,
                json: own.json,
                lod,
                instanced: true,
                shells,
                ..template.clone()
            };
        }
        Ok(())
    }

    fn copy_template(
        &mut self,
        template: &Geometry,
        instance: &Instance,
        place: impl Fn(u32) -> Option<DVec3>,
    ) -> Span {
        let first_shell = self.shell_is_inner.len();
        let mut placed = FxHashMap::default();
        let mut damaged = false;
        // A mirror would turn the faces inwards.
        let is_mirrored = DMat3::from_mat4(instance.matrix).determinant() < 0.0;
        for shell in template.shells.range() {
            for polygon in self.polygons_of_shell(shell) {
                for ring in crate::base::groups::span(&self.polygon_starts, polygon) {
                    let positions = self.rings.range(ring);
                    for step in 0..positions.len() {
                        let corner = self.rings.items
                            [if is_mirrored { positions.end - 1 - step } else { positions.start + step }];
                        let point = place(corner).filter(|&point| is_usable(point));
                        let index = *placed
                            .entry(corner)
                            .or_insert_with(|| point.map_or(NONE, |p| self.add_point(p)));
                        damaged |= index == NONE;
                        self.rings.items.push(index);
                    }
                    self.rings.close();
                }
                self.close_polygon(self.polygon_surface[polygon]);
                if self.is_unclosed(polygon) {
                    self.mark_unclosed();
                }
            }
            self.close_shell(self.shell_is_inner[shell]);
        }
        if damaged {
            let cause = "a template has missing or unusable vertices; their polygons are skipped";
            self.warnings.object(&self.objects[instance.object as usize].id, cause, "");
        }
        Span::new(first_shell, self.shell_is_inner.len())
    }
}

/// The fourth row counts, unless it was left as zeros.
fn transformed(matrix: &DMat4, point: DVec3) -> DVec3 {
    let whole = *matrix * point.extend(1.0);
    whole.truncate() / if whole.w == 0.0 { 1.0 } else { whole.w }
}
