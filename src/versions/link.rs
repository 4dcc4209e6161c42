//! Both versions as one model: the volumes paired, linked into 4-cells and sewn together.

use super::associate::{group_numbers, likeness};
use super::linking_cells::Cell;
use super::patch::Patch;
use super::{Versions, labels};
use crate::base::error::Result;
use crate::base::groups::Lists;
use crate::base::ids::{Dart, FaceId, NONE, ObjectId, present};
use crate::base::progress::Progress;
use crate::base::warnings::Warnings;
use crate::city::SourceFile;
use crate::city::{City, Names};
use crate::cmap::CombinatorialMap;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::grid_key;
use crate::lcc::VolumeKind;
use crate::lcc::higher::{HigherComplex, Owner, Shape};
use crate::model::Model;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// The attribute in which each object of a linked model carries its fate.
pub(crate) const CHANGE_ATTRIBUTE: &str = "lccChange";

/// How many overlapping volumes are weighed as one volume's partner.
const MOST_CANDIDATES: usize = 200;

/// How two paths with different corners are joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum LinkMethod {
    /// Link matching corners only; the faces between may be warped.
    Simple,
    /// Link every unmatched corner to the nearest one, with triangles.
    #[default]
    Collapse,
    /// Add the missing corners to both versions, so that every linking face has four.
    Modify,
}

/// How the volumes fared.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub(crate) struct LinkSummary {
    /// Pairs of volumes that became a 4-cell.
    pub linked: usize,
    /// The 3-cells between their ends.
    pub linking_cells: usize,
    /// Associated pairs that are closed in both versions.
    pub closed_in_both: usize,
    /// 4-cells without a 3-free dart.
    pub closed: usize,
    /// Volumes of either version that are kept at their own end.
    pub unlinked: usize,
}

/// A 4-cell, and for an isomorphism each old dart's new one.
type Linked = (Cell, Option<Vec<(Dart, Dart)>>);

impl Versions<'_> {
    pub fn link(&self, method: LinkMethod, progress: &Progress) -> Result<(Model, LinkSummary)> {
        let volumes = self.sides.each_ref().map(|side| side.complex.faces_by_volume());
        let pairs = self.pair_volumes(&volumes);
        progress.stage("Linking volumes", pairs.len())?;
        let link = |pair: &[usize; 2]| {
            progress.advance(0)?;
            let linked = self.link_volumes([0, 1].map(|side| &volumes[side][pair[side]]), method, progress);
            progress.advance(1).map(|()| linked)
        };
        let linked: Vec<Option<Linked>> = pairs.par_iter().map(link).collect::<Result<_>>()?;

        progress.stage("Sewing 4-cells", pairs.len())?;
        let (mut city, objects) = self.joint_city();
        let mut builder = Builder { versions: self, objects, complex: empty_complex() };
        let (mut summary, mut alone) =
            (LinkSummary::default(), volumes.each_ref().map(|volumes| vec![true; volumes.len()]));
        // For each old dart with an isomorphism: its mirror in the linking cell, and its new dart.
        let mut prisms = vec![None; self.sides[0].complex.map.len()];
        for (pair, linked) in pairs.iter().zip(linked) {
            progress.advance(1)?;
            summary.closed_in_both += usize::from(
                (0..2).all(|side| self.sides[side].complex.volumes[pair[side]].kind == VolumeKind::Closed),
            );
            let Some((cell, isomorphism)) = linked else {
                let id = self.id_of_changed([0, 1].map(|side| &volumes[side][pair[side]]));
                let cause =
                    "a volume cannot be linked, as its open borders differ; it is kept at its own ends";
                city.warnings_mut().object(id, cause, "");
                continue;
            };
            (alone[0][pair[0]], alone[1][pair[1]]) = (false, false);
            summary.linked += 1;
            summary.linking_cells += cell.map.cell_count(3) - 2;
            summary.closed += usize::from(
                cell.map.count_free(3) == 0 && cell.map.count_free(2) == 0 && cell.map.cell_count(4) == 1,
            );
            let (first, darts) = (builder.add(&cell), isomorphism.unwrap_or_default());
            (first + darts.len() as u32..)
                .zip(&darts)
                .for_each(|(mirror, &(old, new))| prisms[old] = Some((Dart(mirror), new)));
        }
        for (side, volume) in (0..2)
            .flat_map(|side| (0..volumes[side].len()).map(move |volume| (side, volume)))
            .filter(|&(s, v)| alone[s][v])
        {
            builder.add(&Cell::alone(&Patch::new(&self.sides[side], &volumes[side][volume]), side));
            summary.unlinked += 1;
        }
        // A wall that is shared in both versions sweeps a 3-cell that is shared too.
        let [old, new] = self.sides.each_ref().map(|side| side.complex);
        for dart in old.face_ids().map(|face| old.first_dart(face)) {
            let other = old.map.beta(3, dart).filter(|&other| other > dart).and_then(|other| prisms[other]);
            if let Some((own, other)) =
                prisms[dart].zip(other).filter(|(own, other)| new.map.beta(3, own.1) == Some(other.1))
            {
                builder.complex.map.sew(4, own.0, other.0);
            }
        }
        let model = Model::of_city(city, self.sides[0].model.options.precision, progress)?;

        Ok((model.with_higher(builder.complex), summary))
    }

    /// Of the objects that have merged into a volume, one with a face that the other version lacks.
    fn id_of_changed(&self, faces: [&[FaceId]; 2]) -> &str {
        let only_on = |side: usize| {
            let others =
                FxHashSet::from_iter(faces[1 - side].iter().map(|face| self.sides[1 - side].prints[face]));
            let own = faces[side].iter().find(|&face| !others.contains(&self.sides[side].prints[face]));
            own.map(|&face| (side, face))
        };
        let (side, face) = only_on(1).or_else(|| only_on(0)).unwrap_or((1, faces[1][0]));
        self.sides[side].model.city.id(self.sides[side].complex.face(face).object)
    }

    /// Pairs volumes of associated objects one to one: equal ones first, then by the likeness of their boxes.
    fn pair_volumes(&self, volumes: &[Lists<FaceId>; 2]) -> Vec<[usize; 2]> {
        let mut of_group: [Vec<(usize, usize)>; 2] = Default::default();
        for (side, own) in self.sides.iter().enumerate() {
            let numbers = group_numbers(self.groups.iter().map(|group| &group.0), side, own.bounds.len());
            // A collapsed face has no border to link along.
            let faces = own
                .complex
                .face_ids()
                .filter(|&face| own.complex.volume(own.complex.volume_of(face)).kind != VolumeKind::ZeroArea);
            of_group[side] = faces
                .filter_map(|face| {
                    Some((numbers[own.complex.face(face).object]?, own.complex.volume_of(face).index()))
                })
                .collect();
            of_group[side].sort_unstable();
            of_group[side].dedup();
        }
        let [olds, news] = of_group.map(|pairs| Lists::by_key(self.groups.len(), pairs.into_iter()));
        let [old, new] = [0, 1].map(|side| {
            let own = &self.sides[side];
            volumes[side]
                .iter()
                .map(|faces| (Bounds::of(faces.iter().flat_map(|&face| own.ring(face))), own.print_of(faces)))
                .collect::<Vec<_>>()
        });
        let mut candidates = Vec::new();
        for (olds, news) in olds.iter().zip(news.iter()) {
            let mut equal: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
            news.iter().rev().for_each(|&volume| equal.entry(new[volume].1).or_default().push(volume));
            let mut moved = olds.to_vec();
            moved.retain(|&a| {
                equal
                    .get_mut(&old[a].1)
                    .and_then(Vec::pop)
                    .map(|b| candidates.push((f64::MIN, [a, b])))
                    .is_none()
            });
            let mut others: Vec<usize> = equal.into_values().flatten().collect();
            others.sort_unstable();
            let index = BoxIndex::new(&others.iter().map(|&volume| new[volume].0).collect::<Vec<_>>());
            for a in moved {
                let query = old[a]
                    .0
                    .grown(if olds.len() == 1 && news.len() == 1 { f64::MAX } else { 0.5 })
                    .at_any_height();
                index.meeting_some(&query, MOST_CANDIDATES, |other| {
                    candidates.push((-likeness(old[a].0, new[others[other]].0), [a, others[other]]));
                });
            }
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut free = [vec![true; old.len()], vec![true; new.len()]];
        let mut take = |pair: &[usize; 2]| {
            (free[0][pair[0]] && free[1][pair[1]])
                .then(|| (free[0][pair[0]], free[1][pair[1]]) = (false, false))
        };
        let mut pairs: Vec<[usize; 2]> =
            candidates.into_iter().map(|candidate| candidate.1).filter(|pair| take(pair).is_some()).collect();
        pairs.sort_unstable();
        pairs
    }

    /// `None` also once it is cancelled.
    fn link_volumes(&self, faces: [&[FaceId]; 2], method: LinkMethod, progress: &Progress) -> Option<Linked> {
        let patches = [0, 1].map(|side| Patch::new(&self.sides[side], faces[side]));
        let [old, new] = &patches;
        let Some(partners) = old.isomorphism(new) else {
            let (labels, seams) = labels::correspond(&self.sides, &patches, progress)?;
            return Some((Cell::linking(patches, &labels, seams, method), None));
        };
        let mut labels = [(0..old.faces.len() as u32).collect(), vec![0; new.faces.len()]];
        partners
            .iter()
            .zip(&old.face)
            .for_each(|(&partner, &face)| labels[1][new.face[partner as usize] as usize] = face);
        let borders = (0..old.len())
            .filter(|&dart| old.across(dart).is_none_or(|other| other > old.face[dart] as usize));
        let seams: Vec<_> = borders.map(|dart| [vec![dart], vec![partners[dart] as usize]]).collect();
        let darts = old
            .source
            .iter()
            .zip(&partners)
            .map(|(&dart, &partner)| (dart, new.source[partner as usize]))
            .collect();
        (!seams.is_empty()).then(|| (Cell::linking(patches, &labels, seams, method), Some(darts)))
    }

    /// The new objects and the removed ones with their geometry, each marked with its fate; and for
    /// each object of either version, what it is here.
    fn joint_city(&self) -> (City, [Vec<ObjectId>; 2]) {
        let cities = self.sides.each_ref().map(|side| &*side.model.city);
        let mut transforms = cities.iter().flat_map(|city| city.files()).map(|file| file.transform);
        let first_transform = transforms.next().flatten();
        let file = SourceFile {
            path: format!("{} → {}", self.sides[0].model.name(), self.sides[1].model.name()).into(),
            transform: first_transform.filter(|_| transforms.all(|other| other == first_transform)),
            reference_system: cities[0].reference_system().map(str::to_owned),
            ..SourceFile::default()
        };
        let mut city = City::for_file(file).with_warnings(Warnings(self.comparison.warnings.clone()));
        city.add_points(self.sides.iter().flat_map(|side| side.points.iter().copied()).collect());
        city.take_frame_of(cities[0]);
        let mut objects = cities.map(|city| vec![ObjectId(NONE); city.objects().len()]);
        let used = [0, 1].map(|side| {
            Lists::by_key(
                cities[side].objects().len(),
                self.sides[side].model.choice.geometries.iter().map(|&used| (used.object.index(), used)),
            )
        });
        for side in [1, 0] {
            for (group, changed) in &self.groups {
                let alone = group[1 - side].is_empty();
                let fate = if alone {
                    ["removed", "added"][side]
                } else {
                    ["unchanged", "changed"][usize::from(*changed)]
                };
                for &object in &group[side] {
                    let own = cities[side];
                    if let Some(same) = group[1]
                        .iter()
                        .find(|&&new| side == 0 && (!changed || cities[1].id(new) == own.id(object)))
                    {
                        objects[0][object] = objects[1][same];
                        continue;
                    }
                    let mut attributes = own.value(own.object(object).attributes);
                    attributes[CHANGE_ATTRIBUTE] = fate.into();
                    objects[side][object] =
                        city.add_object(own.id(object), own.object_type(object), &attributes.to_string());
                    for &used in used[side][object].iter().filter(|_| side == 1 || alone) {
                        city.copy_geometry(own, own.geometry(used), (side * cities[0].points().len()) as u32);
                    }
                }
            }
        }
        for (own, objects) in cities.iter().zip(&objects) {
            let links = own.family().iter().map(|&(parent, child)| (objects[parent], objects[child]));
            city.add_links(links.filter(|link| link.0.0 != NONE && link.1.0 != NONE));
        }
        city.make_ids_unique();
        city.settle_family();
        (city, objects)
    }
}

fn empty_complex() -> HigherComplex {
    let (coordinates, dart_points, owners) = Default::default();
    let (axes, map) = (vec!["version".into()], CombinatorialMap::new(4));
    HigherComplex {
        shape: Shape::Versions,
        axes,
        map,
        coordinates,
        dart_points,
        owners,
        surfaces: Names::default(),
    }
}

struct Builder<'a> {
    versions: &'a Versions<'a>,
    objects: [Vec<ObjectId>; 2],
    complex: HigherComplex,
}

impl Builder<'_> {
    /// Returns the number of the cell's first dart.
    fn add(&mut self, cell: &Cell) -> u32 {
        let (all, sides) = (&mut self.complex, &self.versions.sides);
        let first = all.map.len() as u32;
        for (table, own) in all.map.betas.iter_mut().zip(&cell.map.betas) {
            table.extend(own.iter().map(|other| other.saturating_add(first)));
        }
        let (mut points, steps) = (FxHashMap::default(), sides[0].model.options.sewing().steps_per_metre());
        for &(side, point, source) in &cell.darts {
            all.dart_points.push(*points.entry((side, grid_key(point, steps))).or_insert_with(|| {
                all.coordinates.extend(point.extend(side as f64).to_array());
                all.coordinates.len() as u32 / 4 - 1
            }));
            let face = sides[side].complex.face_of(source);
            // A stored face without a city object goes to the first one.
            let object =
                present(self.objects[side][sides[side].complex.face(face).object.index()].0).unwrap_or(0);
            let surface = sides[side].surface_type(face).map_or(NONE, |name| all.surfaces.number(name));
            all.owners.push(Owner { object: ObjectId(object as u32), surface });
        }
        first
    }
}
