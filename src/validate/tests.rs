use super::*;
use crate::testing::{Polygon, cuboid, open, reversed, shuffled, solids};
use serde_json::{Value, json};

fn judged(file: &Value, options: &ValidateOptions) -> Vec<Verdict> {
    let city = open(file).city;
    verdicts(&city, &vec![true; city.objects().len()], LodChoice::All, options, &Progress::default()).unwrap()
}

fn codes(file: &Value) -> Vec<u16> {
    judged(file, &ValidateOptions::default())
        .iter()
        .flat_map(Verdict::codes)
        .map(|code| code.number())
        .collect()
}

/// The faces in another order, turned by right angles and moved.
fn disguised(shells: &[Vec<Polygon>], random: &mut fastrand::Rng) -> Vec<Vec<Polygon>> {
    let (turns, shift) =
        (Vec::from_iter((0..5).map(|_| random.usize(..3))), [(); 3].map(|()| random.i64(-900_000..900_000)));
    let moved = |point: &[i64; 3]| {
        let turn = |mut point: [i64; 3], &axis: &usize| {
            (point[axis], point[(axis + 1) % 3]) = (-point[(axis + 1) % 3], point[axis]);
            point
        };
        let turned = turns.iter().fold(*point, turn);
        [0, 1, 2].map(|axis| turned[axis] + shift[axis])
    };
    let shell = |faces: &Vec<Polygon>| {
        let faces = faces
            .iter()
            .map(|face| face.iter().map(|ring| ring.iter().map(moved).collect()).collect())
            .collect();
        shuffled(&[(String::new(), faces)], random).remove(0).1
    };
    shells.iter().map(shell).collect()
}

/// A square hole in the roof of the box of 8 m.
fn hole(x: i64, y: i64, size: i64) -> Vec<[i64; 3]> {
    cuboid([x, y, 8000], [x + size, y + size, 9000]).remove(0).remove(0)
}

fn cavity(low: [i64; 3], high: [i64; 3]) -> Vec<Polygon> {
    cuboid(low, high).iter().map(reversed).collect()
}

/// A cavity whose waist lies on all four walls.
fn spindle() -> Vec<Polygon> {
    let waist = [[0, 0, 4000], [8000, 0, 4000], [8000, 8000, 4000], [0, 8000, 4000]];
    let faces = |(a, b): ([i64; 3], [i64; 3])| {
        [vec![vec![b, a, [4000, 4000, 6000]]], vec![vec![a, b, [4000, 4000, 2000]]]]
    };
    crate::base::groups::around(&waist).flat_map(faces).collect()
}

/// Replaces the roof by four triangles that meet in a point.
fn dent(faces: &mut Vec<Polygon>, apex: [i64; 3]) {
    let roof = faces.remove(1).remove(0);
    faces.extend(crate::base::groups::around(&roof).map(|(a, b)| vec![vec![a, b, apex]]));
}

type Damage = fn(&mut Vec<Vec<Polygon>>);

const DAMAGES: [(&[u16], Damage); 28] = [
    (&[], |_| ()),
    (&[], |shells| shells.push(cavity([1000; 3], [2000; 3]))),
    (&[], |shells| shells.extend([cavity([1000; 3], [2000; 3]), cavity([2000, 2000, 1000], [3000; 3])])),
    (&[], |shells| dent(&mut shells[0], [4000, 4000, 1])),
    (&[101], |shells| shells[0][1][0].truncate(2)),
    (&[102], |shells| shells[0][1][0].insert(0, [0, 0, 8000])),
    (&[104], |shells| shells[0][1][0].swap(0, 1)),
    (&[104], |shells| shells[0][1][0].insert(1, [9000, 0, 8000])),
    (&[201], |shells| shells[0][1].push(hole(7000, 1000, 2000))),
    (&[202], |shells| shells[0][1].extend([hole(1000, 1000, 2000), hole(1000, 1000, 2000)])),
    (&[203], |shells| shells[0][1][0][0][2] += 50),
    (&[204], |shells| {
        drop(shells[0][1][0].splice(1..1, [[4000, 0, 8000], [4002, -2, 8008], [4004, 0, 8000]]))
    }),
    (&[205], |shells| {
        shells[0][1].push(vec![[0, 4000, 8000], [4000, 5000, 8000], [8000, 4000, 8000], [4000, 3000, 8000]])
    }),
    (&[206], |shells| shells[0][1].push(hole(9000, 1000, 2000))),
    (&[207], |shells| shells[0][1].extend([hole(1000, 1000, 4000), hole(2000, 2000, 1000)])),
    (&[208], |shells| shells[0][1].push(hole(1000, 1000, 2000).into_iter().rev().collect())),
    (&[301], |shells| shells[0].truncate(3)),
    (&[302], |shells| shells[0].truncate(5)),
    (&[303], |shells| shells[0].extend(cuboid([8000, 8000, 0], [9000, 9000, 8000]))),
    (&[303], |shells| shells[0].extend(cuboid([8000; 3], [9000; 3]))),
    (&[305], |shells| shells[0].extend(cuboid([9000; 3], [9500; 3]))),
    (&[306], |shells| dent(&mut shells[0], [4000, 3000, 0])),
    (&[307], |shells| shells[0][2] = reversed(&shells[0][2])),
    (&[401], |shells| shells.push(cavity([0, 1000, 1000], [2000; 3]))),
    (&[402], |shells| shells.extend([cavity([1000; 3], [2000; 3]), cavity([1000; 3], [2000; 3])])),
    (&[403], |shells| shells.push(cavity([8000, 0, 0], [9000; 3]))),
    (&[404], |shells| shells.push(spindle())),
    (&[405], |shells| shells[0] = cavity([0; 3], [8000; 3])),
];

#[test]
fn a_known_damage_gets_its_code_however_the_solid_is_ordered_turned_and_moved() {
    let mut random = fastrand::Rng::with_seed(5);
    for (number, (wanted, damage)) in DAMAGES.iter().enumerate() {
        let mut shells = vec![cuboid([0; 3], [8000; 3])];
        damage(&mut shells);
        for round in 0..20 {
            assert_eq!(
                codes(&solids(&[disguised(&shells, &mut random)])),
                *wanted,
                "damage {number}, round {round}"
            );
        }
    }
}

fn building(parts: &[Vec<Polygon>]) -> Value {
    let mut file = solids(&Vec::from_iter(parts.iter().map(|faces| vec![faces.clone()])));
    file["CityObjects"]["0"]["children"] =
        json!(Vec::from_iter((1..parts.len()).map(|part| part.to_string())));
    file
}

#[test]
fn boxes_overlap_just_when_their_open_intervals_do_however_they_are_sheared() {
    let mut random = fastrand::Rng::with_seed(6);
    for round in 0..1500 {
        let mut corners = || {
            let low = [(); 3].map(|()| random.i64(0..3));
            (low, low.map(|low| low + random.i64(1..4)))
        };
        let (a, b) = (corners(), corners());
        let overlap = (0..3).all(|axis| a.0[axis].max(b.0[axis]) < a.1[axis].min(b.1[axis]));
        let [p, q, r] = [(); 3].map(|()| random.i64(-2..3));
        let mut parts = [a, b].map(|(low, high)| cuboid(low, high));
        for [x, y, z] in parts.iter_mut().flatten().flatten().flatten() {
            *x += p * *y;
            *y += q * *z;
            *z += r * *x;
            [*x, *y, *z] = [*x, *y, *z].map(|number| number * 1000);
        }
        assert_eq!(codes(&building(&parts)) == [601], overlap, "round {round}: {a:?} {b:?}");
    }
}

#[test]
fn a_tolerance_lets_a_shallow_overlap_pass_and_no_deep_one() {
    let options = ValidateOptions { overlap: 0.01, ..ValidateOptions::default() };
    for (depth, is_valid) in [(1, true), (15, true), (25, false), (3000, false)] {
        let file =
            building(&[cuboid([0; 3], [8000; 3]), cuboid([8000 - depth, 1000, 0], [12_000, 5000, 3000])]);
        assert_eq!(
            (codes(&file), judged(&file, &options)[0].findings.is_empty()),
            (vec![601], is_valid),
            "{depth} mm"
        );
    }
}

#[test]
fn a_report_names_the_very_polygon_and_opens_onto_its_model() {
    let mut shells = vec![cuboid([0; 3], [8000; 3]), cavity([1000; 3], [2000; 3])];
    shells[1][4][0][0][0] += 1000;
    shells[1][4][0][0][1] += 100;
    let file = solids(&[shells]);
    let (city, verdict) = (open(&file).city, judged(&file, &ValidateOptions::default()).remove(0));
    let feature = FeatureVerdict::new(&city, &verdict);
    assert_eq!(
        (feature.errors[0].code, feature.errors[0].id.as_str()),
        (203, "coid=0|geom=0|shell=1|face=4")
    );
    let imported =
        import::onto(&city, &json!({"type": "val3dity_report", "features": [feature, {"id": "other"}]}))
            .unwrap();
    assert_eq!(
        (&imported.verdicts[0].findings[0].sites, imported.warnings.0.len()),
        (&verdict.findings[0].sites, 1)
    );
}
