use super::findings::Defect;
use crate::testing::{Polygon, cuboid, file, model, reversed, shuffled};
use crate::{LoadOptions, Model, Rules};

/// Boxes with faces missing, doubled and turned, and polygons of random points, all on a tiny grid.
fn soup(random: &mut fastrand::Rng) -> Vec<(String, Vec<Polygon>)> {
    let mut known: Vec<Polygon> = Vec::new();
    let object = |number: usize| {
        let mut polygons = Vec::new();
        for _ in 0..random.usize(0..3) {
            let corner = [(); 3].map(|()| random.i64(0..2));
            polygons
                .extend(cuboid(corner, corner.map(|low| low + 1)).into_iter().filter(|_| random.u8(..8) > 0));
        }
        for _ in 0..random.usize(0..5) {
            let ring =
                |_| Vec::from_iter((0..random.usize(1..6)).map(|_| [(); 3].map(|()| random.i64(0..3))));
            polygons.push((0..[1, 1, 2, 3][number % 4]).map(ring).collect());
        }
        known.extend(polygons.iter().cloned());
        for _ in 0..random.usize(0..4).min(known.len()) {
            let copy = &known[random.usize(..known.len())];
            polygons.push(if random.bool() { reversed(copy) } else { copy.clone() });
        }
        (number.to_string(), polygons)
    };
    (0..4).map(object).collect()
}

#[test]
fn any_soup_gives_a_valid_map_whose_counts_ignore_every_order() {
    for seed in 0..600 {
        let mut random = fastrand::Rng::with_seed(seed);
        let objects = soup(&mut random);
        let counts = |model: Model| {
            let stats = model.stats();
            assert!(stats.valid, "seed {seed}");
            assert_eq!(
                stats.cells,
                [0, 1, 2, 3].map(|i| model.map().one_dart_per_cell(i).len()),
                "seed {seed}"
            );
            (stats.darts, stats.cells, stats.components, stats.shared_faces, stats.open_darts)
        };
        assert_eq!(counts(model(&objects)), counts(model(&shuffled(&objects, &mut random))), "seed {seed}");
        let published = LoadOptions { rules: Rules::Published, ..LoadOptions::default() };
        counts(Model::from_bytes("soup", file(&objects).to_string(), &published).unwrap());
    }
}

#[test]
fn boxes_in_one_surface_come_apart_at_every_edge() {
    let boxes = (0..8)
        .flat_map(|i| cuboid([i & 1, i >> 1 & 1, i >> 2], [i & 1, i >> 1 & 1, i >> 2].map(|low| low + 1)));
    let stats = model(&[("block", boxes.collect())]).stats();
    assert_eq!((stats.cells, stats.volumes.closed, stats.enclosed_volume), (vec![27, 54, 36, 8], 8, 8.0));
}

#[test]
fn both_sides_of_a_face_with_many_holes_are_sewn() {
    for holes in [3, 150] {
        let mut face = cuboid([0, 0, 0], [4 * holes, 9, 0]).remove(1);
        face.extend(
            (0..holes)
                .map(|n| cuboid([4 * n + 1, 1 + n % 5, 0], [4 * n + 3, 3 + n % 5, 0]).remove(0).remove(0)),
        );
        let sides = [("a".to_owned(), vec![face.clone()]), ("b".to_owned(), vec![reversed(&face)])];
        let stats = model(&shuffled(&sides, &mut fastrand::Rng::with_seed(1))).stats();
        assert_eq!(
            (stats.shared_faces, stats.darts as i64, stats.area),
            (1, 2 * (4 + 6 * holes), 64.0 * holes as f64)
        );
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let objects: Vec<_> = (0..1500)
        .map(|n| (n.to_string(), cuboid([n % 40, n / 40, 0], [n % 40 + 1, n / 40 + 1, 1 + n % 2])))
        .collect();
    let with = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| model(&objects))
    };
    let (one, many) = (with(1), with(7));
    assert_eq!((one.map(), one.stats()), (many.map(), many.stats()));
}

fn defects(damage: impl Fn(&mut Vec<Polygon>)) -> Vec<(Defect, usize, usize)> {
    let mut faces = cuboid([0; 3], [2; 3]);
    damage(&mut faces);
    model(&[("a", faces)])
        .findings()
        .iter()
        .map(|finding| (finding.defect, finding.faces.len(), finding.darts.len()))
        .collect()
}

#[test]
fn each_damage_to_a_sound_box_is_found() {
    assert_eq!(defects(|_| ()), []);
    assert_eq!(
        defects(|faces| faces.push(vec![vec![[0, 0, 0], [0, 0, 2], [0, 0, 2]]])),
        [(Defect::ZeroArea, 1, 0)]
    );
    assert_eq!(
        defects(|faces| faces.push(vec![vec![[5, 0, 0], [6, 0, 0], [6, 1, 0]]])),
        [(Defect::LoneFace, 1, 0)]
    );
    assert_eq!(defects(|faces| drop(faces.drain(..2))), [(Defect::Hole, 4, 4); 2]);
    assert_eq!(
        defects(|faces| faces[1] = reversed(&faces[1])),
        [(Defect::LoneFace, 1, 0), (Defect::Hole, 4, 4), (Defect::TurnedFace, 1, 4)]
    );
    assert_eq!(defects(|faces| *faces = faces.iter().map(reversed).collect()), [(Defect::InsideOut, 6, 0)]);
    assert_eq!(
        defects(|faces| faces.push(faces[0].clone())),
        [(Defect::LoneFace, 1, 0), (Defect::DuplicateFace, 2, 0)]
    );
}

#[test]
fn a_cavity_is_not_inside_out() {
    assert_eq!(
        Model::open(["tests/cases/cavity.city.json"], &LoadOptions::default()).unwrap().findings(),
        []
    );
}
