//! Which objects of two versions are the same thing.

use super::Matching;
use super::side::Side;
use crate::base::groups::{Lists, Partition};
use crate::base::ids::ObjectId;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::exact::encloses;
use crate::geometry::grid_key;
use crate::geometry::tolerance::TOLERANCE;
use glam::DVec3;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Old and new objects that belong together; one list is empty for an added or removed object.
pub(super) type Group = [Vec<ObjectId>; 2];

/// An object lower than this many metres is flat, and matches what is this near above or below.
const FLAT: f64 = 1.0;

/// The median rise of objects with one outline on the ground, if nine in ten share it at top and bottom.
pub(super) fn height_offset(sides: &[Side; 2], tolerance: f64) -> Option<f64> {
    let [old, new] = sides.each_ref().map(|side| {
        let mut unique = FxHashMap::default();
        for bounds in side.bounds.iter().filter(|bounds| !bounds.is_empty()) {
            let outline = [bounds.min, bounds.max].map(|corner| grid_key(corner.with_z(0.0), 100.0));
            unique
                .entry(outline)
                .and_modify(|other: &mut Bounds| *other = other.union(*bounds))
                .or_insert(*bounds);
        }
        unique
    });
    let mut rises: Vec<[f64; 2]> = old
        .iter()
        .filter_map(|(key, a)| new.get(key).map(|b| [b.min.z - a.min.z, b.max.z - a.max.z]))
        .collect();
    rises.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let median = rises.get(rises.len() / 2)?[0];
    let agreeing = rises
        .iter()
        .filter(|rise| {
            rise.iter().all(|rise| (rise - median).abs() <= 2.0 * tolerance.max(TOLERANCE.same_height))
        })
        .count();
    (median.abs() > 1.5 * tolerance && agreeing * 10 >= rises.len() * 9).then(|| (median * 1e6).round() / 1e6)
}

struct Matcher<'a> {
    sides: &'a [Side<'a>; 2],
    /// The objects of each version that have no partner yet.
    left: [Vec<ObjectId>; 2],
    groups: Vec<Group>,
}

/// `offset` is how much higher the new version is.
pub(super) fn associate(sides: &[Side; 2], matching: Matching, offset: f64) -> Vec<Group> {
    let mut matcher =
        Matcher { sides, left: sides.each_ref().map(|side| side.objects().collect()), groups: Vec::new() };
    let id = |side: usize, object: ObjectId| sides[side].model.city.id(object);
    if matching != Matching::Geometry {
        matcher.pair_by(|side, object| Some(id(side, object)));
    }
    if matching != Matching::Id {
        let print = |side: usize, object: ObjectId| {
            Some(&sides[side].faces[object])
                .filter(|faces| !faces.is_empty())
                .map(|faces| sides[side].print_of(faces))
        };
        matcher.pair_by(|side, object| Some((print(side, object)?, id(side, object))));
        matcher.pair_by(print);
        matcher.group_by_overlap(offset);
        // An object without geometry is known by its children, and failing that by its id.
        let is_bare = |side: usize, object: ObjectId| sides[side].bounds[object].is_empty();
        let children = sides.each_ref().map(|side| side.model.city.children());
        let group_of = [0, 1].map(|side| group_numbers(&matcher.groups, side, sides[side].bounds.len()));
        matcher.pair_by(|side, object| {
            children[side][object]
                .iter()
                .filter_map(|child| group_of[side][child])
                .min()
                .filter(|_| is_bare(side, object))
        });
        matcher.pair_by(|side, object| is_bare(side, object).then(|| id(side, object)));
    }
    let Matcher { left: [removed, added], mut groups, .. } = matcher;
    groups.extend(removed.into_iter().map(|object| [vec![object], Vec::new()]));
    groups.extend(added.into_iter().map(|object| [Vec::new(), vec![object]]));
    join_families(sides, groups)
}

/// Geometry that moves between an object and its parts, as from LoD 0 to 2, is one change and not two.
fn join_families(sides: &[Side; 2], groups: Vec<Group>) -> Vec<Group> {
    let has_geometry = |group: &Group| {
        [0, 1].map(|side| group[side].iter().any(|object| !sides[side].bounds[object].is_empty()))
    };
    let has_geometry: Vec<[bool; 2]> = groups.iter().map(has_geometry).collect();
    let mut joined = Partition::new(groups.len());
    for (side, own) in sides.iter().enumerate() {
        let numbers = group_numbers(&groups, side, own.bounds.len());
        for (parent, child) in own.model.city.family().iter().filter_map(|(a, b)| numbers[a].zip(numbers[b]))
        {
            let ([old, new], of_child) = (has_geometry[parent], has_geometry[child]);
            if old != new && of_child == [new, old] {
                joined.join(parent as u32, child as u32);
            }
        }
    }
    let mut merged = vec![Group::default(); joined.sets()];
    for (label, group) in joined.into_labels().into_iter().zip(groups) {
        merged[label as usize].iter_mut().zip(group).for_each(|(all, objects)| all.extend(objects));
    }
    merged
}

/// For each object of one version, the group that it is in.
pub(super) fn group_numbers<'a>(
    groups: impl IntoIterator<Item = &'a Group>,
    side: usize,
    objects: usize,
) -> Vec<Option<usize>> {
    let mut numbers = vec![None; objects];
    groups
        .into_iter()
        .enumerate()
        .for_each(|(number, group)| group[side].iter().for_each(|object| numbers[object] = Some(number)));
    numbers
}

impl Matcher<'_> {
    fn pair_by<K: Eq + Hash>(&mut self, key: impl Fn(usize, ObjectId) -> Option<K>) {
        let mut waiting: FxHashMap<K, Vec<ObjectId>> = FxHashMap::default();
        for &object in self.left[1].iter().rev() {
            key(1, object).into_iter().for_each(|key| waiting.entry(key).or_default().push(object));
        }
        let pairs = self.left[0]
            .iter()
            .filter_map(|&old| Some([vec![old], vec![waiting.get_mut(&key(0, old)?)?.pop()?]]));
        self.accept(pairs.collect());
    }

    fn accept(&mut self, groups: Vec<Group>) {
        for (side, left) in self.left.iter_mut().enumerate() {
            let numbers = group_numbers(&groups, side, self.sides[side].bounds.len());
            left.retain(|object| numbers[object].is_none());
        }
        self.groups.extend(groups);
    }

    /// Joins objects of one kind where over half of either's outline on the ground is in the other's.
    fn group_by_overlap(&mut self, offset: f64) {
        let shadows = [0, 1].map(|side| {
            self.left[side]
                .par_iter()
                .map(|&object| Shadow::of(&self.sides[side], object))
                .collect::<Vec<_>>()
        });
        let index = BoxIndex::new(&shadows[1].iter().map(|shadow| shadow.bounds).collect::<Vec<_>>());
        let kind = |side: usize, position: usize| {
            let name = self.sides[side].model.city.object_type(self.left[side][position]);
            name.strip_suffix("Part").unwrap_or(name)
        };
        let partners = |(position, old): (usize, &Shadow)| {
            let (mut found, raised) = (
                Vec::new(),
                Bounds { min: old.bounds.min + DVec3::Z * offset, max: old.bounds.max + DVec3::Z * offset },
            );
            index.meeting(&raised.grown(FLAT), |other| {
                let new = &shadows[1][other];
                // Storeys touch, and must not match the ones above them.
                let lower = raised.size().z.min(new.bounds.size().z);
                let level = lower < FLAT || raised.intersection(new.bounds).size().z >= 0.25 * lower;
                let same_kind = kind(0, position) == kind(1, other)
                    || [kind(0, position), kind(1, other)].contains(&"GenericCityObject");
                found.extend(
                    (level && same_kind && (old.share_in(new) > 0.5 || new.share_in(old) > 0.5))
                        .then_some(other),
                );
            });
            found
        };
        let partners: Vec<Vec<usize>> = shadows[0].par_iter().enumerate().map(partners).collect();
        let olds = partners.len();
        let mut joined = Partition::new(olds + shadows[1].len());
        partners.iter().enumerate().for_each(|(old, news)| {
            news.iter().for_each(|&new| joined.join(old as u32, (olds + new) as u32))
        });
        let (count, labels) = (joined.sets(), joined.into_labels());
        let members = [&labels[..olds], &labels[olds..]];
        let [old, new] = [0, 1].map(|side| {
            Lists::by_key(
                count,
                members[side].iter().map(|&label| label as usize).zip(self.left[side].iter().copied()),
            )
        });
        let groups = old.iter().zip(new.iter()).filter(|(old, new)| !old.is_empty() && !new.is_empty());
        self.accept(groups.map(|(old, new)| [old.to_vec(), new.to_vec()]).collect());
    }
}

/// An object seen from above.
struct Shadow {
    bounds: Bounds,
    triangles: Vec<[DVec3; 3]>,
    index: BoxIndex,
    /// Spread evenly over the triangles.
    samples: Vec<DVec3>,
}

impl Shadow {
    fn of(side: &Side, object: ObjectId) -> Self {
        const SAMPLES: usize = 48;
        let area = |&[a, b, c]: &[DVec3; 3]| (b - a).cross(c - a).z.abs();
        let mut triangles = side.triangles(&side.faces[object]);
        triangles.retain(|triangle| area(triangle) > 0.0);
        let (total, mut passed, mut samples) = (triangles.iter().map(area).sum::<f64>(), 0.0, Vec::new());
        for triangle @ &[a, b, c] in &triangles {
            passed += area(triangle);
            while (samples.len() as f64 + 0.5) * total < passed * SAMPLES as f64 {
                // The R2 sequence, folded into the triangle.
                let [u, v] =
                    [0.754_877_666, 0.569_840_291].map(|step| (0.5 + step * samples.len() as f64).fract());
                let [u, v] = if u + v > 1.0 { [1.0 - u, 1.0 - v] } else { [u, v] };
                samples.push(a + (b - a) * u + (c - a) * v);
            }
        }
        let index =
            BoxIndex::new(&triangles.iter().map(|&triangle| Bounds::of(triangle)).collect::<Vec<_>>());
        Self { bounds: side.bounds[object], triangles, index, samples }
    }

    fn share_in(&self, other: &Self) -> f64 {
        if self.samples.is_empty() || other.samples.is_empty() {
            // Walls, lines and points cast no shadow, so their boxes decide.
            return likeness(self.bounds, other.bounds);
        }
        let is_covered = |sample: &&DVec3| {
            let mut covered = false;
            let covers = |triangle: usize| {
                encloses(&other.triangles[triangle].map(DVec3::truncate), sample.truncate()) != Some(false)
            };
            other
                .index
                .meeting(&Bounds::of([**sample]).at_any_height(), |triangle| covered |= covers(triangle));
            covered
        };
        self.samples.iter().filter(is_covered).count() as f64 / self.samples.len() as f64
    }
}

/// The share of their joint box that two boxes have in common, each padded so that flat ones count.
pub(super) fn likeness(a: Bounds, b: Bounds) -> f64 {
    let (a, b) = (a.grown(0.25), b.grown(0.25));
    a.intersection(b).size().element_product() / a.union(b).size().element_product()
}
