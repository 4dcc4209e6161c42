use crate::finding::{Kind, Size};
use crate::testing::{Polygon, cuboid, file, in_millimetres, model, open, reopened, reversed, shuffled};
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

fn faults(model: &Model) -> Vec<(Kind, String)> {
    model.findings().iter().map(|finding| (finding.kind, finding.size.to_string())).collect()
}

/// What is found in a box of 2 m, in millimetres. It must be the same once saved and opened again.
fn faults_after(damage: impl Fn(&mut Vec<Polygon>)) -> Vec<(Kind, String)> {
    let mut faces = cuboid([0; 3], [2000; 3]);
    damage(&mut faces);
    let model = open(&in_millimetres(&[("a", faces)]));
    assert_eq!(reopened(&model).findings(), model.findings());
    faults(&model)
}

#[test]
fn each_damage_to_a_sound_box_is_found_with_its_size() {
    let one = |kind: Kind, size: &str| vec![(kind, size.to_owned())];
    assert_eq!(faults_after(|_| ()), []);
    assert_eq!(
        faults_after(|faces| faces.push(vec![vec![[0, 0, 0], [0, 0, 2000], [0, 0, 2000]]])),
        one(Kind::ZeroArea, "2 m")
    );
    assert_eq!(
        faults_after(|faces| faces.push(cuboid([5000; 3], [6000; 3]).remove(0))),
        one(Kind::LoneFace, "1 m²")
    );
    assert_eq!(
        faults_after(|faces| drop(faces.drain(..2))),
        [one(Kind::Hole, "4 m²"), one(Kind::Hole, "4 m²")].concat()
    );
    assert_eq!(faults_after(|faces| faces[1] = reversed(&faces[1])), one(Kind::TurnedFace, "4 m²"));
    assert_eq!(
        faults_after(|faces| *faces = faces.iter().map(reversed).collect()),
        one(Kind::InsideOut, "8 m³")
    );
    assert_eq!(faults_after(|faces| faces[1][0].insert(1, [700, 0, 2000])), one(Kind::TJunction, "4 m"));
    assert_eq!(faults_after(|faces| faces[1][0][0][2] += 4), one(Kind::Crack, "4 mm"));
    assert_eq!(
        faults_after(|faces| faces.push(faces[0].clone())),
        [one(Kind::DuplicateFace, "4 m²"), one(Kind::LoneFace, "4 m²")].concat()
    );
}

#[test]
fn the_rim_of_a_terrain_is_no_hole_but_that_of_a_building_is() {
    let sheet = [0, 2].map(|x| cuboid([x, 0, 0], [x + 2, 2, 1]).remove(1)).to_vec();
    let mut file = file(&[("a", sheet)]);
    for (kind, holes) in [("Building", 1), ("TINRelief", 0), ("Road", 0), ("GenericCityObject", 0)] {
        file["CityObjects"]["a"]["type"] = kind.into();
        assert_eq!(open(&file).findings().len(), holes, "{kind}");
    }
}

#[test]
fn a_cavity_is_inside_out_only_if_it_faces_the_material() {
    let [sound, turned] = ["cavity", "cavity_turned"]
        .map(|name| Model::open([format!("tests/cases/{name}.city.json")], &LoadOptions::default()).unwrap());
    assert_eq!((faults(&sound), faults(&reopened(&sound))), (vec![], vec![]));
    assert_eq!(faults(&turned), [(Kind::InsideOut, "8 m³".into())]);
    assert_eq!(faults(&reopened(&turned)), faults(&turned));
}

#[test]
fn a_far_vertex_and_a_far_object_are_outliers() {
    let mut objects =
        Vec::from_iter((0..6).map(|n| (n.to_string(), cuboid([9 * n, 0, 0], [9 * n + 5, 5, 5]))));
    objects[1].1 = cuboid([9, 0, -2_147_483], [14, 5, 5]);
    objects[2].1 = cuboid([400_000, 0, 0], [400_005, 5, 5]);
    let survey = model(&objects).survey();
    let found =
        Vec::from_iter(survey.findings.iter().map(|finding| (finding.kind, finding.sites[0].object.0)));
    assert_eq!(found, [(Kind::Outlier, 1), (Kind::Outlier, 2)]);
    assert!(matches!(survey.findings[0].size, Size::Metres(far) if far.round() == 2_147_488.0));
    assert_eq!(survey.core.size().to_array(), [50.0, 5.0, 5.0]);
}

#[test]
fn any_soup_opens_as_stored_whatever_its_rules_and_precision() {
    for seed in 0..400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut file = file(&soup(&mut random));
        file["transform"]["scale"] = serde_json::json!([0.4, 0.4, 0.4]);
        let rules = if seed % 2 == 0 { Rules::Published } else { Rules::Geometric };
        let options =
            LoadOptions { rules, precision: [0, 3, 6][seed as usize % 3], ..LoadOptions::default() };
        let again = reopened(&Model::from_bytes("soup", file.to_string(), &options).unwrap());
        assert!(again.complex.stored, "seed {seed}: {:?}", again.warnings().first());
    }
}
