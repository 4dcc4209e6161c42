use super::*;
use crate::testing::{Polygon, cuboid, in_millimetres, open, reopened, reversed, saved, solids};
use glam::DVec2;

/// A house with a gable roof, turned by any angle and rounded to millimetres.
fn house(random: &mut fastrand::Rng) -> Vec<Polygon> {
    let [width, depth, eaves, rise] = [(); 4].map(|()| random.i64(2000..9000));
    let section = [[0, 0], [width, 0], [width, eaves], [width / 2, eaves + rise], [0, eaves]];
    let [front, back] = [0, depth].map(|y| section.map(|[x, z]| [x, y, z]));
    let sides = (0..5).map(|i| vec![vec![front[(i + 1) % 5], front[i], back[i], back[(i + 1) % 5]]]);
    turned(sides.chain([vec![front.to_vec()], reversed(&vec![back.to_vec()])]).collect(), random.f64() * 7.0)
}

fn turned(mut faces: Vec<Polygon>, angle: f64) -> Vec<Polygon> {
    for [x, y, _] in faces.iter_mut().flatten().flatten() {
        [*x, *y] =
            DVec2::from_angle(angle).rotate(DVec2::new(*x as f64, *y as f64)).round().as_i64vec2().to_array();
    }
    faces
}

fn damage(faces: &mut Vec<Polygon>, random: &mut fastrand::Rng) {
    let face = random.usize(..faces.len());
    match random.u8(..5) {
        0 => drop(faces.remove(face)),
        1 => faces[face] = reversed(&faces[face]),
        2 => faces.push(faces[face].clone()),
        3 => {
            let ring = faces.remove(face).remove(0);
            let middle = [0, 1, 2].map(|axis| (ring[0][axis] + ring[1][axis]) / 2);
            faces.extend([
                vec![vec![middle, ring[1], ring[2]]],
                vec![[&[ring[0], middle], &ring[2..]].concat()],
            ]);
        }
        _ => faces[face][0][0].iter_mut().for_each(|number| *number += random.i64(-3..=3)),
    }
}

fn is_valid(model: &Model) -> bool {
    crate::validate(model, &ValidateOptions::default()).unwrap().iter().all(|feature| feature.validity)
}

#[test]
fn a_damaged_house_comes_back_valid_with_its_volume_or_is_left_and_a_second_repair_changes_nothing() {
    let mut left = 0;
    for seed in 0..150 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut faces = house(&mut random);
        let volume = open(&solids(&[vec![faces.clone()]])).stats().enclosed_volume;
        (0..random.usize(1..4)).for_each(|_| damage(&mut faces, &mut random));
        let damaged = open(&solids(&[vec![faces]]));
        let (repaired, report) = repair(&damaged, &RepairOptions::default()).unwrap();
        if report.features.left == 1 {
            assert!(
                report.changes[0].reason.is_some()
                    && saved(&repaired, Layout::Document) == saved(&damaged, Layout::Document),
                "seed {seed}"
            );
            left += 1;
            continue;
        }
        let repaired = reopened(&repaired);
        assert!(
            is_valid(&repaired) && report.changes.iter().all(|change| change.furthest_move <= 0.01),
            "seed {seed}"
        );
        // Without both halves of its roof or all of a gable, nothing tells how high a house was.
        let is_guess =
            report.changes.iter().any(|change| change.area_added > 0.0) && damaged.complex.faces.len() < 6;
        assert!(
            is_guess || (repaired.stats().enclosed_volume / volume - 1.0).abs() < 0.005,
            "seed {seed}: {report:?}"
        );
        assert_eq!(repair(&repaired, &RepairOptions::default()).unwrap().1.changes, [], "seed {seed}");
    }
    assert!(left <= 5, "{left} were left");
}

#[test]
fn a_terrace_at_any_angle_shares_just_its_contacts_and_is_then_consistent() {
    let options = RepairOptions { share_walls: true, ..RepairOptions::default() };
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let angle = random.f64() * 7.0;
        let mut house = |number: i64| {
            let [front, back, height] = [0..3, 6..9, 3..7].map(|metres| random.i64(metres) * 1000);
            vec![turned(cuboid([number * 5000, front, 0], [number * 5000 + 5000, back, height]), angle)]
        };
        let model = open(&solids(&[0, 1, 2, 3].map(&mut house)));
        let contact =
            crate::measure(&model, &Default::default()).unwrap().totals.areas.shared_wall_area / 2.0;
        let shared = reopened(&repair(&model, &options).unwrap().0);
        assert!(is_valid(&shared) && (shared.stats().shared_area - contact).abs() < 0.05, "seed {seed}");
        assert!(crate::check(&shared, &Default::default()).unwrap().is_clean(), "seed {seed}");
        assert_eq!(repair(&shared, &options).unwrap().1.changes, [], "seed {seed}");
    }
}

#[test]
fn parts_that_overlap_keep_their_union_and_the_smaller_keeps_the_space() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (angle, depth) = (random.f64() * 7.0, random.i64(1..30) * 100);
        let parts =
            [cuboid([0; 3], [8000; 3]), cuboid([8000 - depth, 1000, 0], [12_000 - depth, 5000, 3000])];
        let mut file = solids(&parts.map(|faces| vec![turned(faces, angle)]));
        file["CityObjects"]["0"]["children"] = serde_json::json!(["1"]);
        let repaired = reopened(&repair(&open(&file), &RepairOptions::default()).unwrap().0);
        let volumes = Vec::from_iter(repaired.complex.volumes.iter().map(|volume| volume.enclosed));
        let wanted = [512.0 - 12.0 * depth as f64 / 1000.0, 48.0];
        assert!(
            is_valid(&repaired) && volumes.iter().zip(wanted).all(|(got, wanted)| (got - wanted).abs() < 0.2),
            "seed {seed}: {volumes:?}"
        );
    }
}

#[test]
fn the_result_is_the_same_on_any_number_of_threads() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut faces = Vec::from_iter(
        (0..30).map(|number| cuboid([number * 4000, 0, 0], [number * 4000 + 4000, 6000, 3000 + number * 70])),
    );
    faces.iter_mut().for_each(|own| damage(own, &mut random));
    let model = open(&in_millimetres(&Vec::from_iter(
        faces.into_iter().enumerate().map(|(number, own)| (number.to_string(), own)),
    )));
    let options = RepairOptions { solids: true, share_walls: true, ..RepairOptions::default() };
    let [one, four] = [1, 4].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            repair(&model, &options)
                .map(|(repaired, report)| (saved(&repaired, Layout::Document), report.features))
                .unwrap()
        })
    });
    assert!(one == four && one.1.repaired == 30);
}
