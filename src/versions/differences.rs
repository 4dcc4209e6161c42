//! What differs between objects that belong together.

use super::associate::Group;
use super::patch::Patch;
use super::report::{Change, GeometryChange, ValueChange};
use super::side::Side;
use crate::base::ids::{FaceId, ObjectId};
use crate::base::text::rounded_to;
use crate::geometry::bounds::Bounds;
use crate::geometry::bvh::BoxIndex;
use crate::geometry::distance::nearest_on_triangle;
use crate::geometry::grid_key;
use crate::geometry::tolerance::TOLERANCE;
use glam::DVec3;
use serde_json::Value;
use std::collections::BTreeMap;

fn rounded(value: f64) -> f64 {
    rounded_to(value, 6)
}

pub(super) fn of(sides: &[Side; 2], group: &Group, tolerance: f64) -> Vec<Change> {
    let change = |kind, geometry, values| {
        let [old, new] = [0, 1].map(|side| {
            group[side].iter().map(|&object| sides[side].model.city.id(object).to_owned()).collect()
        });
        Change { kind, old, new, geometry, values }
    };
    // Real coordinates carry rounding of their own, and a move of exactly the tolerance must pass.
    let tolerance = tolerance + TOLERANCE.noise;
    let faces = [0, 1].map(|side| sides[side].faces_of(&group[side]));
    let (mut pairs, left) = pair_faces(sides, &faces, tolerance);
    let mut changes = Vec::new();
    let is_pair = group.iter().all(|objects| objects.len() == 1);
    if !is_pair || left.iter().any(|left| !left.is_empty()) || marks_differ(sides, group, tolerance) {
        let [(old_area, old_volume), (new_area, new_volume)] =
            [0, 1].map(|side| sides[side].measures(&faces[side]));
        let mut geometry = GeometryChange {
            face_count: faces.each_ref().map(Vec::len).into(),
            area: [old_area, new_area].map(rounded).into(),
            area_change: rounded(new_area - old_area),
            volume: [old_volume, new_volume].map(rounded).into(),
            volume_change: rounded(new_volume - old_volume),
            closed: (0..2).all(|side| sides[side].are_closed(&faces[side])),
            topology_differs: true,
            ..GeometryChange::default()
        };
        if group.iter().all(|objects| !objects.is_empty()) {
            let [old, new] = [0, 1].map(|side| Patch::new(&sides[side], &faces[side]));
            // A volume that is turned inside out maps onto its mirror image, although nothing has moved.
            if let Some(partners) = old.isomorphism(&new).filter(|_| old_volume * new_volume >= 0.0) {
                let darts = || partners.iter().enumerate().map(|(dart, &partner)| (dart, partner as usize));
                geometry.topology_differs = false;
                geometry.moved =
                    darts().map(|(a, b)| old.start[a].distance(new.start[b])).fold(0.0, f64::max);
                pairs = darts().map(|(a, b)| [old.face[a] as usize, new.face[b] as usize]).collect();
                pairs.dedup();
            } else {
                let corners = |side: usize| {
                    left[side].iter().flat_map(|&face| sides[side].ring(faces[side][face])).collect()
                };
                geometry.moved = [0, 1]
                    .map(|side| farthest(corners(side), &sides[1 - side].triangles(&faces[1 - side])))
                    .into_iter()
                    .fold(0.0, f64::max);
            }
            (geometry.moved, geometry.faces) = (rounded(geometry.moved), left.into());
        }
        let kind = if group[0].is_empty() {
            "added"
        } else if group[1].is_empty() {
            "removed"
        } else {
            "changed"
        };
        changes.push(change(kind, Some(geometry), Vec::new()));
    }
    let namesake = |old: ObjectId| {
        group[1].iter().find(|&&new| is_pair || sides[0].model.city.id(old) == sides[1].model.city.id(new))
    };
    let attributes: Vec<ValueChange> = group[0]
        .iter()
        .filter_map(|&old| Some(attribute_changes(sides, [old, *namesake(old)?])))
        .flatten()
        .collect();
    let mut retyped: BTreeMap<[Option<&str>; 2], usize> = BTreeMap::new();
    let types = pairs.iter().map(|pair| [0, 1].map(|side| sides[side].surface_type(faces[side][pair[side]])));
    types.filter(|types| types[0] != types[1]).for_each(|types| *retyped.entry(types).or_default() += 1);
    let retyped = retyped.into_iter().map(|(types, count)| ValueChange {
        name: crate::base::text::counted(count, "face"),
        values: types.map(Value::from).into(),
    });
    for (kind, values) in [("attributes", attributes), ("semantics", retyped.collect())] {
        changes.extend((!values.is_empty()).then(|| change(kind, None, values)));
    }
    changes
}

/// Pairs the faces that have not moved, and returns the rest; all as positions in `faces`.
fn pair_faces(
    sides: &[Side; 2],
    faces: &[Vec<FaceId>; 2],
    tolerance: f64,
) -> (Vec<[usize; 2]>, [Vec<usize>; 2]) {
    // Equal faces are ordered by their semantics, so that those pair off alike.
    let [old, new] = [0, 1].map(|side| {
        let keys = faces[side].iter().map(|&face| (sides[side].prints[face], sides[side].surface_type(face)));
        let mut sorted: Vec<_> = keys.zip(0_usize..).collect();
        sorted.sort_unstable();
        sorted
    });
    let ring = |side: usize, face: usize| sides[side].ring(faces[side][face]).collect::<Vec<DVec3>>();
    let step = 1.0 / sides[0].model.options.sewing().steps_per_metre();
    let (mut pairs, mut left, mut new) = (Vec::new(), [Vec::new(), Vec::new()], new.into_iter().peekable());
    for ((print, _), face) in old {
        left[1].extend(std::iter::from_fn(|| new.next_if(|other| other.0.0 < print)).map(|other| other.1));
        match new.next_if(|other| {
            other.0.0 == print
                && (tolerance >= step || same_ring(&ring(0, face), &ring(1, other.1), tolerance))
        }) {
            Some(other) => pairs.push([face, other.1]),
            None => left[0].push(face),
        }
    }
    left[1].extend(new.map(|other| other.1));
    if left.iter().all(|left| !left.is_empty()) {
        let rings: Vec<Vec<DVec3>> = left[1].iter().map(|&face| ring(1, face)).collect();
        let index = BoxIndex::new(
            &rings
                .iter()
                .map(|ring| Bounds::of([Bounds::of(ring.iter().copied()).centre()]))
                .collect::<Vec<_>>(),
        );
        let (mut taken, [olds, news]) = (vec![false; rings.len()], &mut left);
        olds.retain(|&face| {
            let (own, mut found) = (ring(0, face), None);
            let query = Bounds::of([Bounds::of(own.iter().copied()).centre()]).grown(tolerance);
            index.meeting(&query, |other| {
                found =
                    found.or((!taken[other] && same_ring(&own, &rings[other], tolerance)).then_some(other))
            });
            found
                .inspect(|&other| taken[other] = true)
                .inspect(|&other| pairs.push([face, news[other]]))
                .is_none()
        });
        let mut taken = taken.into_iter();
        news.retain(|_| taken.next() == Some(false));
    }
    left.iter_mut().for_each(|left| left.sort_unstable());
    (pairs, left)
}

fn same_ring(a: &[DVec3], b: &[DVec3], tolerance: f64) -> bool {
    let fits =
        |turn: usize| a.iter().zip(b[turn..].iter().chain(b)).all(|(a, &b)| a.abs_diff_eq(b, tolerance));
    a.len() == b.len() && (0..a.len()).any(fits)
}

fn marks_differ(sides: &[Side; 2], group: &Group, tolerance: f64) -> bool {
    let [old, new] = [0, 1].map(|side| {
        let mut points: Vec<DVec3> = sides[side].marks[group[side][0].index()]
            .iter()
            .map(|&corner| sides[side].points[corner as usize])
            .collect();
        points.sort_by_key(|&point| grid_key(point, 0.1 / tolerance));
        points
    });
    old.len() != new.len() || old.iter().zip(new).any(|(a, b)| !a.abs_diff_eq(b, tolerance))
}

/// The greatest distance from one of the points to the triangles.
fn farthest(points: Vec<DVec3>, triangles: &[[DVec3; 3]]) -> f64 {
    let index = BoxIndex::new(&triangles.iter().map(|&triangle| Bounds::of(triangle)).collect::<Vec<_>>());
    points.into_iter().filter(|_| !triangles.is_empty()).fold(0.0, |most: f64, point| {
        let (mut reach, mut nearest) = (most.max(TOLERANCE.neighbouring), f64::INFINITY);
        loop {
            index.meeting(&Bounds::of([point]).grown(reach), |t| {
                nearest = nearest.min(nearest_on_triangle(triangles[t], point).distance(point))
            });
            if nearest <= reach {
                return most.max(nearest);
            }
            reach *= 2.0;
        }
    })
}

fn attribute_changes(sides: &[Side; 2], objects: [ObjectId; 2]) -> Vec<ValueChange> {
    let cities = sides.each_ref().map(|side| &*side.model.city);
    let spans = [0, 1].map(|side| cities[side].object(objects[side]).attributes);
    let types = [0, 1].map(|side| cities[side].object_type(objects[side]));
    let mut changes = Vec::from_iter(
        (types[0] != types[1])
            .then(|| ValueChange { name: "type".into(), values: types.map(Value::from).into() }),
    );
    if cities[0].json(spans[0]) != cities[1].json(spans[1]) {
        let all = [0, 1].map(|side| cities[side].value(spans[side]));
        let names: std::collections::BTreeSet<&String> =
            all.iter().filter_map(Value::as_object).flat_map(|members| members.keys()).collect();
        let differing = names
            .into_iter()
            .filter(|&name| name != super::CHANGE_ATTRIBUTE && !same_value(&all[0][name], &all[1][name]));
        changes.extend(differing.map(|name| ValueChange {
            name: name.clone(),
            values: all.each_ref().map(|all| all[name].clone()).into(),
        }));
    }
    changes
}

/// `1` and `1.0` are the same number.
fn same_value(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Number(a), Value::Number(b)) if a.is_f64() || b.is_f64() => a.as_f64() == b.as_f64(),
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same_value(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.len() == b.len() && a.iter().all(|(name, a)| b.get(name).is_some_and(|b| same_value(a, b)))
        }
        _ => a == b,
    }
}
