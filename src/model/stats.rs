//! A model's counts and measures.

use super::Model;
use crate::base::ids::{FaceId, present};
use crate::base::text::{decimal, grouped};
use crate::base::warnings::Warning;
use crate::city::{Lod, tidy};
use crate::geometry::bounds::Bounds;
use crate::geometry::epsg::epsg_code;
use crate::lcc::VolumeKind;
use rayon::prelude::*;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};

/// How many volumes there are of each kind. Each volume is the first kind that fits, from the last field up.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct VolumeCounts {
    /// Without a 2-free dart.
    pub closed: usize,
    /// With a 2-free dart.
    pub open: usize,
    /// A single face, from a geometry that has others.
    pub lone_face: usize,
    /// No face has any area.
    pub zero_area: usize,
}

/// What `lccview stats --json` prints. Above three dimensions, `shared_faces`, `volumes`,
/// `semantics` and the measures are those of the objects' 3D geometry.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// City objects, with or without geometry.
    pub objects: usize,
    /// Geometries used.
    pub geometries: usize,
    /// `reconstructed` or `stored`.
    pub source: &'static str,
    /// Of the map.
    pub dimension: usize,
    /// The number of darts.
    pub darts: usize,
    /// `cells[i]` is the number of i-cells, counted as orbits of the map.
    pub cells: Vec<usize>,
    /// Connected components.
    pub components: usize,
    /// 2-cells with a volume on both sides.
    pub shared_faces: usize,
    /// Their area in m², counted once.
    pub shared_area: f64,
    /// 2-free darts.
    pub open_darts: usize,
    /// The volumes by kind.
    pub volumes: VolumeCounts,
    /// For each semantic type, its number of polygons.
    pub semantics: BTreeMap<String, usize>,
    /// In m², with both sides of a shared face counted.
    pub area: f64,
    /// The signed sum over closed volumes, in m³.
    pub enclosed_volume: f64,
    /// The least and the greatest corner in the file's real coordinates; `None` without geometry.
    pub bbox: Option<[f64; 6]>,
    /// Whether the map's axioms hold.
    pub valid: bool,
    /// As [`Model::warnings`].
    pub warnings: Vec<Warning>,
}

impl Model {
    /// Counts, measures and validates the complex.
    pub fn stats(&self) -> Stats {
        let (city, complex, map) = (&*self.city, &self.complex, self.map());
        let count_cells = || {
            // The 3D complex knows its faces and volumes already.
            let orbits = if self.higher.is_some() { map.dimension() + 2 } else { 2 };
            (0..orbits).into_par_iter().map(|i| map.cell_count(i)).collect::<Vec<usize>>()
        };
        let (mut cells, mut stats) = rayon::join(count_cells, || self.stats_without_orbits());
        if self.higher.is_none() {
            let seconds =
                complex.face_ids().filter(|&face| complex.other_side(face).is_some_and(|other| other < face));
            cells.extend([
                complex.faces.len() - seconds.count(),
                complex.volumes.len(),
                complex.components().sets(),
            ]);
        }
        stats.components = cells.pop().unwrap_or(0);
        let mut by_name = vec![0; city.type_names().len()];
        let kinds =
            complex.faces.iter().filter_map(|face| present(city.surfaces().get(face.surface as usize)?.kind));
        kinds.for_each(|kind| by_name[kind] += 1);
        stats.semantics =
            city.type_names().iter().cloned().zip(by_name).filter(|entry| entry.1 > 0).collect();
        Stats { cells, ..stats }
    }

    fn stats_without_orbits(&self) -> Stats {
        let (complex, map) = (&self.complex, self.map());
        let mut volumes = VolumeCounts::default();
        for volume in &complex.volumes {
            *match volume.kind {
                VolumeKind::Closed => &mut volumes.closed,
                VolumeKind::Open => &mut volumes.open,
                VolumeKind::LoneFace => &mut volumes.lone_face,
                VolumeKind::ZeroArea => &mut volumes.zero_area,
            } += 1;
        }
        let is_second_side = |&face: &FaceId| complex.other_side(face).is_some_and(|other| other <= face);
        let shared: Vec<FaceId> = complex.face_ids().filter(is_second_side).collect();
        let bounds = self.bounds(self.city.file_points());
        let total = |measure: fn(&crate::lcc::Volume) -> f64| tidy(complex.volumes.iter().map(measure).sum());
        Stats {
            objects: self.choice.objects.iter().filter(|&&kept| kept).count(),
            geometries: self.choice.geometries.len(),
            source: if complex.stored { "stored" } else { "reconstructed" },
            dimension: map.dimension(),
            darts: map.len(),
            cells: Vec::new(),
            components: 0,
            shared_faces: shared.len(),
            shared_area: tidy(shared.iter().map(|face| complex.face_area[face]).sum()),
            open_darts: map.count_free(2),
            volumes,
            semantics: BTreeMap::new(),
            area: total(|volume| volume.area),
            enclosed_volume: total(|volume| volume.enclosed),
            bbox: (!bounds.is_empty())
                .then(|| std::array::from_fn(|i| tidy([bounds.min, bounds.max][i / 3][i % 3]))),
            valid: map.is_valid(),
            warnings: self.warnings.0.clone(),
        }
    }

    /// The box around the faces, lines and points, over the city's `points` or its `file_points`.
    pub(crate) fn bounds(&self, points: &[glam::DVec3]) -> Bounds {
        let of_corners = |corners: &[u32]| Bounds::of(corners.iter().map(|&corner| points[corner as usize]));
        let faces = self
            .complex
            .corners
            .items
            .par_chunks(1 << 14)
            .map(of_corners)
            .reduce(Bounds::default, Bounds::union);
        let others = self
            .choice
            .geometries
            .iter()
            .map(|&used| self.city.geometry(used))
            .filter(|geometry| !geometry.kind.has_polygons());
        others.fold(faces, |all, geometry| all.union(self.city.bounds_of(geometry, points)))
    }
}

impl Model {
    /// The statistics in words: sections of labelled values.
    pub(crate) fn summary(&self, stats: &Stats) -> Vec<(&'static str, Vec<(String, String)>)> {
        let count = |label: &str, number: usize| (label.to_owned(), grouped(number));
        let text = |label: &str, text: String| (label.to_owned(), text);
        let mut model = vec![count("Objects", stats.objects), count("Geometries", stats.geometries)];
        let lods: BTreeSet<Lod> =
            self.choice.geometries.iter().map(|&used| self.city.geometry(used).lod).collect();
        model.extend(
            (!lods.is_empty())
                .then(|| text("LoD", Vec::from_iter(lods.iter().map(Lod::to_string)).join(", "))),
        );
        let system = self
            .city
            .reference_system()
            .map(|name| epsg_code(name).map_or_else(|| name.into(), |code| format!("EPSG:{code}")));
        model.extend(system.map(|name| text("Reference system", name)));
        let size = self
            .bounds(self.city.points())
            .size()
            .to_array()
            .map(|length| decimal(length, usize::from(length < 100.0)));
        model.push(text("Size", format!("{} m", size.join(" × "))));
        model.push(text("Area", format!("{} m²", decimal(stats.area, 2))));
        model.push(text("Enclosed volume", format!("{} m³", decimal(stats.enclosed_volume, 2))));

        let mut complex = vec![text("Source", stats.source.into())];
        for (axis, name) in self.axes().iter().enumerate() {
            complex.extend(
                self.higher
                    .iter()
                    .map(|higher| higher.range(axis))
                    .map(|(from, to)| (format!("Axis {name}"), format!("{from} to {to}"))),
            );
        }
        complex.push(count("Darts", stats.darts));
        let names = [" (vertices)", " (edges)", " (faces)", " (volumes)"];
        complex.extend(
            stats
                .cells
                .iter()
                .enumerate()
                .map(|(i, &cells)| count(&format!("{i}-cells{}", names.get(i).unwrap_or(&"")), cells)),
        );
        complex.extend([
            count("Components", stats.components),
            count("Shared faces", stats.shared_faces),
            text("Shared area", format!("{} m²", decimal(stats.shared_area, 2))),
            count("Open darts", stats.open_darts),
        ]);
        complex.push(text("Valid map", if stats.valid { "yes" } else { "no" }.into()));

        let VolumeCounts { closed, open, lone_face, zero_area } = stats.volumes;
        let volumes = vec![
            count("Closed", closed),
            count("Open", open),
            count("Lone faces", lone_face),
            count("Zero area", zero_area),
        ];
        let semantics = stats.semantics.iter().map(|(name, &polygons)| count(name, polygons)).collect();
        let mut sections = vec![
            ("Model", model),
            ("Complex", complex),
            ("Volumes", volumes),
            ("Semantic surfaces", semantics),
        ];
        sections.retain(|section| !section.1.is_empty());
        sections
    }
}
