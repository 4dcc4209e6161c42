use super::validity::Defect;
use super::*;

fn add_face(map: &mut CombinatorialMap, corners: usize) -> Dart {
    let darts: Vec<Dart> = (0..corners).map(|_| map.add_dart()).collect();
    crate::base::groups::around(&darts).for_each(|(a, b)| map.link(1, a, b));
    darts[0]
}

#[test]
fn sewing_joins_whole_faces_or_nothing() {
    let mut map = CombinatorialMap::new(3);
    let [a, b, c] = [3, 3, 4].map(|corners| add_face(&mut map, corners));
    assert!(!map.sew(3, a, c));
    assert_eq!(map.count_free(3), 10);
    assert!(map.sew(3, a, b));
    assert!(!map.sew(3, a, b));
    assert!(map.is_valid());
    assert_eq!([0, 1, 2, 3].map(|i| map.cells(i).sets()), [7, 7, 2, 3]);
}

#[test]
fn each_broken_axiom_is_named() {
    let mut sound = CombinatorialMap::new(3);
    let [a, b] = [3, 3].map(|corners| add_face(&mut sound, corners));
    assert!(sound.is_valid());
    let damaged = |i: usize, other: u32| {
        let mut map = sound.clone();
        map.betas[i][0] = other;
        map.first_defect()
    };
    assert_eq!(damaged(2, 99), Some(Defect::OutOfRange { dart: a, i: 2 }));
    assert_eq!(damaged(2, 4), Some(Defect::NoInverse { dart: a, i: 2 }));
    assert_eq!(damaged(2, 0), Some(Defect::FixedPoint { dart: a, i: 2 }));
    sound.link(3, a, b);
    assert_eq!(sound.first_defect(), Some(Defect::PartlySewn { dart: a, i: 1, j: 3 }));
}

#[test]
fn random_sewing_keeps_a_map_valid_and_orbits_agree_with_cells() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let dimension = random.usize(2..=5);
        let mut map = CombinatorialMap::new(dimension);
        for _ in 0..8 {
            let dart = add_face(&mut map, random.usize(2..=4));
            // A face may be left open.
            if let Some(next) = map.beta(1, dart).filter(|_| seed % 2 == 1 && random.bool()) {
                (map.betas[1][dart], map.betas[0][next]) = (NONE, NONE);
            }
        }
        for _ in 0..40 {
            let [a, b] = [(); 2].map(|()| Dart(random.u32(..map.len() as u32)));
            map.sew(random.usize(2..=dimension), a, b);
            assert_eq!(map.first_defect(), None, "seed {seed}");
        }
        for i in 0..=dimension {
            assert_eq!(map.cell_count(i), map.cells(i).sets());
            let labels = map.cells(i).into_labels();
            for (cell, first) in map.one_dart_per_cell(i).into_iter().enumerate() {
                let mut orbit = map.darts_of_cell(i, first);
                orbit.sort();
                assert_eq!(orbit, Vec::from_iter(map.darts().filter(|d| labels[d] == cell as u32)));
            }
        }
    }
}
