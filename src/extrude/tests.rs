use super::*;
use crate::formats::input::Input;
use crate::{CheckOptions, check};
use glam::DVec2;
use serde_json::{Value, json};

fn feature(rings: &[Vec<DVec2>], properties: Value) -> Value {
    let rings: Vec<Vec<[f64; 2]>> =
        rings.iter().map(|ring| ring.iter().map(|point| (*point + 5000.0).to_array()).collect()).collect();
    json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": rings}})
}

fn rectangle([x, y, u, v]: [f64; 4]) -> Vec<DVec2> {
    [[x, y], [u, y], [u, v], [x, v]].map(DVec2::from).to_vec()
}

fn extruded_with(features: &[Value], options: &ExtrudeOptions) -> Result<Model> {
    let (text, progress) =
        (json!({"type": "FeatureCollection", "features": features}).to_string(), Progress::default());
    extrude_plans(
        &Plans::read_input(Input::from_bytes("plan", text.into())?, None, &progress)?,
        options,
        &progress,
    )
}

fn extruded(features: &[Value], along: &[&str]) -> Model {
    let along = along.iter().map(|axis| axis.to_string()).collect();
    extruded_with(
        features,
        &ExtrudeOptions {
            height: Some("h".into()),
            base: Some("b".into()),
            along,
            ..ExtrudeOptions::default()
        },
    )
    .unwrap()
}

fn assert_sound(model: &Model, seed: u64) {
    let (stats, report) = (model.stats(), check(model, &CheckOptions::default()).unwrap());
    assert!(stats.valid && stats.open_darts == 0, "seed {seed}");
    assert!(report.is_clean(), "seed {seed}: {:?}", report.findings[0]);
    let mut faults = model
        .findings()
        .into_iter()
        .filter(|finding| !matches!(finding.kind, crate::finding::Kind::Warning(_)));
    assert_eq!(faults.next(), None, "seed {seed}");
}

/// Boxes in x, y, z and time on a small grid, and as features.
fn random_boxes(random: &mut fastrand::Rng, turn: f64) -> (Vec<[[i32; 2]; 4]>, Vec<Value>) {
    let count = random.usize(1..7);
    let boxes: Vec<[[i32; 2]; 4]> = (0..count)
        .map(|_| [(); 4].map(|()| random.i32(0..4)).map(|low| [low, low + random.i32(1..4)]))
        .collect();
    let features = boxes.iter().map(|&[x, y, z, t]| {
        let ring = rectangle([x[0], y[0], x[1], y[1]].map(f64::from))
            .into_iter()
            .map(|point| DVec2::from_angle(turn).rotate(point));
        feature(&[ring.collect()], json!({"b": z[0], "h": z[1] - z[0], "from": t[0], "to": t[1]}))
    });
    (boxes.clone(), features.collect())
}

fn filled(boxes: &[[[i32; 2]; 4]], time: Option<i32>) -> f64 {
    let holds = |own: &[[i32; 2]; 4], cell: i32| {
        own.iter()
            .zip([Some(cell % 7), Some(cell / 7 % 7), Some(cell / 49), time])
            .all(|(own, at)| at.is_none_or(|at| (own[0]..own[1]).contains(&at)))
    };
    (0..343).filter(|&cell| boxes.iter().any(|own| holds(own, cell))).count() as f64
}

#[test]
fn any_boxes_give_sound_solids_of_the_right_size() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let turn = if seed % 2 == 0 { 0.0 } else { random.f64() };
        let (boxes, features) = random_boxes(&mut random, turn);
        let model = extruded(&features, &[]);
        assert_sound(&model, seed);
        assert!(
            (model.stats().enclosed_volume - filled(&boxes, None)).abs() < 1e-9 + 0.2 * turn.ceil(),
            "seed {seed}"
        );
    }
}

#[test]
fn any_scribble_gives_sound_solids() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        // The tiny ones are a few grid steps wide, so that nearly everything snaps.
        let size = [0.02, 0.2, 30.0][seed as usize % 3];
        let mut scribble = |_| {
            let ring =
                (0..random.usize(3..7)).map(|_| DVec2::new(random.f64(), random.f64()) * size).collect();
            feature(&[ring], json!({"b": random.u8(0..3), "h": random.u8(1..3)}))
        };
        assert_sound(&extruded(&Vec::from_iter((0..4).map(&mut scribble)), &[]), seed);
    }
}

#[test]
fn each_slice_in_time_holds_what_stands_then() {
    for seed in 0..80 {
        let (boxes, features) = random_boxes(&mut fastrand::Rng::with_seed(seed), 0.0);
        let model = extruded(&features, &["time=from:to"]);
        assert!(model.stats().valid && model.map().count_free(3) == 0, "seed {seed}");
        for time in boxes.iter().map(|own| own[3][0]) {
            let slice = model.slice(&[("time", time.into())]).unwrap();
            assert_sound(&slice, seed);
            assert_eq!(slice.stats().enclosed_volume, filled(&boxes, Some(time)), "seed {seed}");
        }
    }
}

#[test]
fn a_box_becomes_a_hypercube_whose_slice_is_the_box() {
    let features = [feature(&[rectangle([0.0, 0.0, 1.0, 2.0])], json!({"b": 0, "h": 3}))];
    for (axes, darts) in [(1, 192), (2, 1920), (3, 23_040)] {
        let model = extruded(&features, &["a=0:1", "b=5:", "c=:"][..axes]);
        assert_eq!(
            (model.stats().darts, model.stats().cells[0], model.stats().valid),
            (darts, 8 << axes, true)
        );
        let slice = model.slice(&[]).unwrap().stats();
        assert_eq!(
            (slice.cells, slice.enclosed_volume, slice.semantics["WallSurface"]),
            (vec![8, 12, 6, 1], 6.0, 4)
        );
    }
}

#[test]
fn a_slanted_storey_leaves_the_walls_below_it_whole() {
    let turned =
        |plan| Vec::from_iter(rectangle(plan).into_iter().map(|point| DVec2::from_angle(0.4).rotate(point)));
    let rooms = [([0.0, 0.0, 9.0, 9.0], 0), ([3.0, 3.0, 12.0, 12.0], 3)];
    let model =
        extruded(&rooms.map(|(plan, base)| feature(&[turned(plan)], json!({"b": base, "h": 3}))), &[]);
    assert_sound(&model, 0);
    assert_eq!((model.stats().semantics["WallSurface"], model.stats().shared_faces), (8, 1));
}

#[test]
fn an_overlap_goes_to_the_smaller_footprint_and_is_reported() {
    let plans = [[0.0, 0.0, 4.0, 4.0], [3.0, 0.0, 5.0, 2.0]];
    let model = extruded(&plans.map(|plan| feature(&[rectangle(plan)], json!({"b": 0, "h": 1}))), &[]);
    assert_eq!(
        Vec::from_iter(model.complex.volumes.iter().map(|volume| volume.enclosed.round())),
        [14.0, 4.0]
    );
    assert_eq!(model.warnings()[0].detail, "2.000 m² in 1 place");
}

#[test]
fn storeys_take_their_levels_from_the_table() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("storeys.csv");
    std::fs::write(&table, "storey;elevation\n0;0\n1;3,5\n").unwrap();
    let rooms = [json!(0), json!("1"), json!(7)]
        .map(|storey| feature(&[rectangle([0.0, 0.0, 2.0, 1.0])], json!({"floor": storey})));
    let options = ExtrudeOptions {
        height: Some("2".into()),
        storeys: Some(("floor".into(), table)),
        ..ExtrudeOptions::default()
    };
    let stats = extruded_with(&rooms, &options).unwrap().stats();
    assert_eq!(
        (stats.enclosed_volume, stats.shared_faces, stats.warnings[0].detail.as_str()),
        (11.0, 1, "floor is 7")
    );
}

#[test]
fn a_rebuilt_site_keeps_each_building_one_volume_with_its_own_years() {
    let progress = Progress::default();
    let options = ExtrudeOptions {
        height: Some("height".into()),
        along: vec!["time=built:demolished".into()],
        ..ExtrudeOptions::default()
    };
    let model = extrude_plans(
        &Plans::read(Path::new("assets/sample-plan.geojson"), None, &progress).unwrap(),
        &options,
        &progress,
    )
    .unwrap();
    assert_eq!((model.stats().cells[4], model.warnings()), (12, &[][..]));
    let extents = model.higher.as_ref().unwrap().extents();
    assert_eq!(extents[&model.city.objects_by_id()["works"]], [[(1910.0, 1985.0)]]);
}
