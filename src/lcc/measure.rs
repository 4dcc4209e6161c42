//! Volumes and their kinds, areas and enclosed volumes.

use super::{Complex, Outline, Sewing, Volume, VolumeKind};
use crate::base::error::Result;
use crate::base::groups::Partition;
use crate::base::ids::{Dart, FaceId, NONE, present};
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::city::City;
use crate::geometry::tolerance::TOLERANCE;
use crate::geometry::triangulate::Flaw;
use glam::DVec3;
use rayon::prelude::*;

const BATCH: usize = 2048;

impl Complex {
    pub(super) fn measure(&mut self, city: &City, sewing: Sewing, progress: &Progress) -> Result<()> {
        progress.stage("Measuring", self.faces.len())?;
        self.find_volumes();
        let least_area = TOLERANCE.zero_area / sewing.steps_per_metre().powi(2);
        let (mut areas, mut cones) = (vec![0.0; self.faces.len()], vec![0.0; self.faces.len()]);
        let batches = areas.par_chunks_mut(BATCH).zip(cones.par_chunks_mut(BATCH)).enumerate();
        let warnings = batches.map(|(batch, (areas, cones))| {
            let (mut outline, mut warnings) = (Outline::default(), Warnings::default());
            for (face, (area, cone)) in
                ((batch * BATCH) as u32..).map(FaceId).zip(areas.iter_mut().zip(cones))
            {
                let flaw;
                (*area, *cone, flaw) = self.measure_face(city, face, &mut outline);
                // Far from the origin, three points on a line are stored a hair off it.
                let rounding = || {
                    let bounds = self.bounds_of(city, [face]);
                    TOLERANCE.rounding * bounds.max.abs().max_element() * bounds.size().length()
                };
                if *area < least_area || (*area < 1e3 * least_area && *area < rounding()) {
                    *area = 0.0;
                } else if let Some(flaw) = flaw {
                    self.warn(city, face, flaw, &mut warnings);
                }
            }
            progress.advance(areas.len()).map(|()| warnings)
        });
        warnings.collect::<Result<Vec<_>>>()?.into_iter().for_each(|warnings| self.warnings.append(warnings));

        for ((&volume, area), cone) in self.face_volume.iter().zip(&areas).zip(cones) {
            let volume = &mut self.volumes[volume as usize];
            volume.area += area;
            volume.enclosed += cone;
        }
        self.face_area = areas;
        for volume in &mut self.volumes {
            let geometry = present(self.faces[volume.first_face].geometry);
            if volume.area == 0.0 {
                volume.kind = VolumeKind::ZeroArea;
            } else if volume.faces == 1
                && geometry.is_some_and(|g| city.polygons_of(&city.geometries()[g]).len() > 1)
            {
                volume.kind = VolumeKind::LoneFace;
            }
            if volume.kind != VolumeKind::Closed {
                volume.enclosed = 0.0;
            }
        }
        Ok(())
    }

    /// Labels the faces with their volumes, and tells open ones from closed.
    fn find_volumes(&mut self) {
        let mut volumes = Partition::new(self.faces.len());
        let mut open_faces = Vec::new();
        let face_of = |dart: u32| self.face_index.face_of(Dart(dart)).0;
        for (dart, &twin) in (0..).zip(&self.map.betas[2]) {
            if twin < dart {
                volumes.join(face_of(dart), face_of(twin));
            } else if twin == NONE {
                open_faces.push(face_of(dart));
            }
        }
        self.volumes = Vec::with_capacity(volumes.sets());
        self.face_volume = volumes.into_labels();
        for (first_face, &volume) in self.face_ids().zip(&self.face_volume) {
            match self.volumes.get_mut(volume as usize) {
                Some(volume) => volume.faces += 1,
                None => self.volumes.push(Volume {
                    kind: VolumeKind::Closed,
                    first_face,
                    faces: 1,
                    area: 0.0,
                    enclosed: 0.0,
                }),
            }
        }
        for face in open_faces {
            self.volumes[self.face_volume[face as usize] as usize].kind = VolumeKind::Open;
        }
    }

    /// The area of the face's triangles, and the signed volume between them and a point of their volume.
    #[inline]
    fn measure_face(&self, city: &City, face: FaceId, outline: &mut Outline) -> (f64, f64, Option<Flaw>) {
        let apex = self.start(city, self.first_dart(self.volume(self.volume_of(face)).first_face));
        let measure = |[a, b, c]: [DVec3; 3]| {
            let normal = (b - a).cross(c - a);
            (normal.length() / 2.0, normal.dot(a - apex) / 6.0)
        };
        let add = |a: (f64, f64), b: (f64, f64)| (a.0 + b.0, a.1 + b.1);
        let ((area, cone), flaw) = match self.corners[face] {
            [a, b, c] => (measure([a, b, c].map(|corner| city.point(corner))), None),
            [a, b, c, d]
                if let Some(halves) = upright_halves([a, b, c, d].map(|corner| city.point(corner))) =>
            {
                (add(measure(halves[0]), measure(halves[1])), None)
            }
            _ => {
                let flaw = outline.triangulate(self, city, face);
                (outline.triangulator.corners().map(measure).fold((0.0, 0.0), add), flaw)
            }
        };
        (area, cone, flaw)
    }

    fn warn(&self, city: &City, face: FaceId, flaw: Flaw, warnings: &mut Warnings) {
        let cause = match flaw {
            Flaw::StrayHole => "a hole is not inside its outer ring and cuts nothing out",
            Flaw::CrossesItself => "a polygon crosses itself; its drawing and area are approximate",
        };
        let [x, y, z] = city.reported(self.start(city, self.first_dart(face)));
        warnings.object(city.id(self.face(face).object), cause, format_args!("at {x} {y} {z}"));
    }
}

/// The two triangles of the commonest face, a wall between two vertical edges. It is flat and convex.
#[inline]
fn upright_halves([a, b, c, d]: [DVec3; 4]) -> Option<[[DVec3; 3]; 2]> {
    let upright = |[a, b, c, d]: [DVec3; 4]| {
        a.truncate() == b.truncate() && c.truncate() == d.truncate() && (b.z - a.z) * (c.z - d.z) > 0.0
    };
    (upright([a, b, c, d]) || upright([b, c, d, a])).then_some([[a, b, c], [a, c, d]])
}
