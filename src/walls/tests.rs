use super::*;
use crate::testing::{Polygon, cuboid, in_millimetres, open};
use glam::DVec2;

fn measured(objects: &[(&str, Vec<Polygon>)]) -> Vec<FeatureMeasures> {
    measure(&open(&in_millimetres(objects)), &MeasureOptions::default()).unwrap().objects
}

#[test]
fn a_contact_is_the_same_from_both_sides_however_the_model_is_turned_or_triangulated() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let [shift, depth, height] = [(); 3].map(|()| random.i64(1..9) * 1000);
        let mut boxes =
            [cuboid([0; 3], [5000, 9000, 6000]), cuboid([5000, shift, 0], [9000, shift + depth, height])];
        let wanted = (depth.min(9000 - shift) * height.min(6000)) as f64 / 1e6;
        let turn = DVec2::from_angle(random.f64() * 7.0);
        for [x, y, _] in boxes.iter_mut().flatten().flatten().flatten() {
            [*x, *y] = turn.rotate(DVec2::new(*x as f64, *y as f64)).round().as_i64vec2().to_array();
        }
        for faces in boxes.iter_mut().filter(|_| random.bool()) {
            *faces = faces
                .iter()
                .flat_map(|face| {
                    [[0, 1, 2], [0, 2, 3]].map(|corners| vec![corners.map(|corner| face[0][corner]).to_vec()])
                })
                .collect();
        }
        let [first, second] = boxes;
        let (forward, backward) = (
            measured(&[("a", first.clone()), ("b", second.clone())]),
            measured(&[("b", second), ("a", first)]),
        );
        for feature in forward.iter().chain(&backward) {
            assert!(
                (feature.areas.shared_wall_area - wanted).abs() < 0.02,
                "seed {seed}: {feature:?}, not {wanted}"
            );
            assert!((feature.neighbours[0].area - forward[0].neighbours[0].area).abs() < 2e-4, "seed {seed}");
        }
    }
}

#[test]
fn a_hole_in_a_wall_is_no_contact_and_an_open_shell_has_no_volume() {
    let mut pierced = cuboid([0; 3], [4000; 3]);
    let wall = pierced.iter_mut().find(|face| face[0].iter().all(|corner| corner[0] == 4000)).unwrap();
    wall.push(vec![[4000, 1000, 1000], [4000, 1000, 2000], [4000, 3000, 2000], [4000, 3000, 1000]]);
    let features = measured(&[("a", pierced), ("b", cuboid([4005, 0, 0], [8005, 4000, 5000]))]);
    assert_eq!(
        Vec::from_iter(features.iter().map(|own| (own.volume, own.areas.shared_wall_area))),
        [(None, 14.0), (Some(80.0), 14.0)]
    );
}
