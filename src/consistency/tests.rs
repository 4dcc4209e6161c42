use super::*;
use crate::testing::{Polygon, cuboid, file, model, open};

fn checked(polygons: [Polygon; 2]) -> CheckReport {
    let objects = ["a", "b"].into_iter().zip(polygons.map(|polygon| vec![polygon]));
    check(&model(&objects.collect::<Vec<_>>()), &CheckOptions { all: true, ..CheckOptions::default() })
        .unwrap()
}

/// A triangle, an L or a square with a hole, in a random lattice plane.
fn planar(random: &mut fastrand::Rng) -> Polygon {
    let shapes: [&[&[[i64; 2]]]; 3] = [
        &[&[[0, 0], [2, 0], [0, 2]]],
        &[&[[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [1, 2], [0, 2]]],
        &[&[[0, 0], [3, 0], [3, 3], [0, 3]], &[[1, 1], [1, 2], [2, 2], [2, 1]]],
    ];
    let [origin, u, v] = [0..3, -1..2, -1..2].map(|range| [(); 3].map(|()| random.i64(range.clone())));
    let place = |&[s, t]: &[i64; 2]| [0, 1, 2].map(|axis| origin[axis] + s * u[axis] + t * v[axis]);
    shapes[random.usize(..3)].iter().map(|ring| ring.iter().map(place).collect()).collect()
}

#[test]
fn a_verdict_ignores_order_place_axes_and_first_corner() {
    let mut matrices = std::collections::BTreeSet::new();
    for seed in 0..1500 {
        let mut random = fastrand::Rng::with_seed(seed);
        let pair = [planar(&mut random), planar(&mut random)];
        let verdict = |pair: [Polygon; 2]| {
            let report = checked(pair);
            let finding = report
                .findings
                .iter()
                .find(|finding| finding.b.is_some())
                .map(|f| (f.matrix.clone(), f.dimension, f.consistent));
            (finding, report.invalid_polygons, report.intersections, report.point_contacts)
        };
        let mut axes = [0, 1, 2];
        random.shuffle(&mut axes);
        let mut other = [pair[1].clone(), pair[0].clone()];
        for ring in other.iter_mut().flatten() {
            ring.rotate_left(random.usize(..3));
            ring.iter_mut().for_each(|point| *point = axes.map(|axis| point[axis] + 90_000_000));
        }
        let expected = verdict(pair);
        assert_eq!(verdict(other), expected, "seed {seed}");
        matrices.extend(expected.0.map(|finding| finding.0));
    }
    assert!(matrices.len() > 25, "the pairs are too alike: {}", matrices.len());
}

#[test]
fn a_contact_is_placed_where_it_is() {
    let floor = cuboid([0; 3], [4; 3]).remove(0);
    let report = checked([floor, vec![vec![[1, 2, 0], [1, 2, 3], [2, 2, 3]]]]);
    assert_eq!((&report.findings[0].matrix[..], report.findings[0].at), (&["VF"][..], [1001.0, 2002.0, 0.0]));
    assert_eq!(report.point_contacts["point-area"], 1);
}

#[test]
fn each_kind_of_invalid_polygon_has_its_reason() {
    let square = |x: i64, size: i64| cuboid([x, x, 0], [x + size, x + size, 0]).remove(1).remove(0);
    for (polygon, reason) in [
        (vec![vec![[0, 0, 0], [1, 1, 1], [3, 3, 3]]], "without area"),
        (vec![vec![[0, 0, 0], [4, 0, 0], [4, 4, 1], [0, 4, 0]]], "warped"),
        (vec![vec![[0, 0, 0], [2, 2, 0], [2, 0, 0], [0, 2, 0]]], "self-intersecting"),
        (vec![vec![[0, 0, 0], [4, 0, 0], [4, 4, 0], [2, 0, 0], [0, 4, 0]]], "self-intersecting"),
        (vec![square(0, 4), square(5, 1)], "misplaced hole"),
        (vec![square(0, 4), square(3, 2)], "misplaced hole"),
        (vec![square(0, 9), square(1, 5), square(2, 1)], "misplaced hole"),
    ] {
        let report = checked([polygon, vec![square(0, 4)]]);
        assert_eq!((report.findings[0].reason, report.pairs.intersecting), (Some(reason), 0));
    }
}

#[test]
fn a_millimetre_gap_is_a_near_miss_and_no_contact() {
    let wall = vec![vec![[2000, 4001, 0], [2000, 6000, 0], [2000, 6000, 900]]];
    let mut city = file(&[("a", vec![cuboid([0; 3], [4000; 3]).remove(0)]), ("b", vec![wall])]);
    city["transform"]["scale"] = serde_json::json!([0.001, 0.001, 0.001]);
    let within = |reach| {
        check(&open(&city), &CheckOptions { near_miss: Some(reach), ..CheckOptions::default() }).unwrap()
    };
    assert!(within(0.0005).is_clean());
    let (report, misses) = (within(0.001), within(0.001).near_misses.unwrap());
    assert_eq!((report.pairs.intersecting, report.is_clean(), misses.len()), (0, false, 1));
    assert_eq!((misses[0].near, misses[0].distance, misses[0].a.object.as_str()), ("edge", 0.001, "b"));
}

#[test]
fn a_concave_roof_in_degrees_is_valid_although_it_is_millimetres_off_level() {
    let ring = [
        [0, 0, 0],
        [900, 0, 1],
        [900, 900, 3],
        [600, 900, 0],
        [600, 300, 2],
        [300, 300, 0],
        [300, 900, 3],
        [0, 900, 1],
    ];
    let mut city = file(&[("a", vec![vec![ring.to_vec()]])]);
    city["transform"] = serde_json::json!({"scale": [1e-7, 1e-7, 1e-3], "translate": [139.7, 35.6, 9]});
    city["metadata"] = serde_json::json!({"referenceSystem": "EPSG:4979"});
    let real =
        |&[x, y, z]: &[i64; 3]| [139.7 + x as f64 * 1e-7, 35.6 + y as f64 * 1e-7, 9.0 + z as f64 * 1e-3];
    assert!(check(&open(&city), &CheckOptions::default()).unwrap().is_clean());
    (city["transform"], city["vertices"]) =
        (serde_json::Value::Null, serde_json::json!(ring.each_ref().map(real)));
    assert!(check(&open(&city), &CheckOptions::default()).unwrap().is_clean());
}

#[test]
fn copies_of_polygons_give_what_each_pair_gives_alone() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        let kinds = [(); 3].map(|()| planar(&mut random));
        let names = ["0", "1", "2", "3", "4", "5", "6"];
        let objects = names.map(|name| (name, vec![kinds[random.usize(..3)].clone()]));
        let (model, all) = (model(&objects), CheckOptions { all: true, ..CheckOptions::default() });
        let report = check(&model, &all).unwrap();

        let (mut expected, mut counts, mut offenders) = (Vec::new(), PairCounts::default(), Vec::new());
        for (a, b) in (0..7).flat_map(|a| (a + 1..7).map(move |b| (a, b))) {
            let alone = checked([a, b].map(|own| objects[own].1[0].clone()));
            counts += alone.pairs;
            offenders.extend([a, b].into_iter().filter(|_| alone.pairs.inconsistent > 0));
            let pair = alone.findings.into_iter().find(|finding| finding.b.is_some());
            expected.extend(pair.map(|pair| (names[a], names[b], pair.matrix, pair.consistent)));
        }
        offenders.sort_unstable();
        offenders.dedup();
        let found = report
            .findings
            .iter()
            .filter_map(|f| Some((&*f.a.object, &*f.b.as_ref()?.object, f.matrix.clone(), f.consistent)));
        assert_eq!(Vec::from_iter(found), expected, "seed {seed}");
        assert_eq!((report.pairs, report.inconsistent_objects), (counts, offenders.len()), "seed {seed}");
        assert_eq!(
            is_consistent(&model, &all, &Progress::default()).unwrap(),
            report.is_clean(),
            "seed {seed}"
        );
    }
}

#[test]
fn billions_of_pairs_of_coincident_faces_are_counted_without_being_visited() {
    let floor = |x: i64| vec![cuboid([x, 0, 0], [x + 2, 2, 2]).remove(0); 40_000];
    let model = model(&[("a", floor(0)), ("b", floor(1))]);
    let (report, survey) = Survey::of(&model, &CheckOptions::default(), &Progress::default()).unwrap();
    assert_eq!(report.pairs, PairCounts { intersecting: 80_000 * 79_999 / 2, inconsistent: 40_000 * 40_000 });
    assert_eq!(survey.findings().nth(5).and_then(|finding| finding.b).map(|b| b.polygon), Some(5));
}
