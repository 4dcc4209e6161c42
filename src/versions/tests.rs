use super::*;
use crate::LoadOptions;
use crate::testing::{Polygon, cuboid, file, model, open, sample, shuffled};
use serde_json::json;

const METHODS: [LinkMethod; 3] = [LinkMethod::Simple, LinkMethod::Collapse, LinkMethod::Modify];

fn compared(old: &Model, new: &Model, matching: Matching) -> Comparison {
    compare(old, new, &CompareOptions { matching, ..CompareOptions::default() }).unwrap()
}

fn linked(old: &Model, new: &Model, method: LinkMethod) -> (Model, LinkSummary) {
    let progress = Progress::default();
    Versions::new(old, new, &CompareOptions::default(), &progress).unwrap().link(method, &progress).unwrap()
}

fn case(name: &str) -> Model {
    Model::open([format!("tests/cases/{name}.city.json")], &LoadOptions::default()).unwrap()
}

fn street() -> Vec<(String, Vec<Polygon>)> {
    (0..10).map(|n| (n.to_string(), cuboid([4 * n, 0, 0], [4 * n + 4, 9, 6]))).collect()
}

#[test]
fn another_order_and_transform_is_no_change() {
    let mut new = file(&shuffled(&street(), &mut fastrand::Rng::with_seed(1)));
    new["transform"]["translate"][0] = json!(1000.0006);
    let comparison = compared(&model(&street()), &open(&new), Matching::Geometry);
    assert_eq!((comparison.objects.unchanged, comparison.changes), (10, Vec::new()));
}

#[test]
fn a_raised_roof_is_measured_and_attributes_are_listed_apart() {
    let mut objects = street();
    objects[3].1 = cuboid([12, 0, 0], [16, 9, 8]);
    let mut new = file(&objects);
    new["CityObjects"]["5"]["attributes"] = json!({"use": "shop"});
    new["CityObjects"]["6"]["geometry"][0]["semantics"] =
        json!({"surfaces": [{"type": "RoofSurface"}], "values": [null, 0, null, null, null, null]});
    let changes = json!(compared(&model(&street()), &open(&new), Matching::Auto).changes);
    let wanted = [
        ("moved", json!(2.0)),
        ("volume_change", json!(72.0)),
        ("area_change", json!(52.0)),
        ("topology_differs", json!(false)),
    ];
    wanted.iter().for_each(|(name, value)| assert_eq!(&changes[0][name], value, "{name}"));
    assert_eq!(changes[0]["faces"]["old"], json!([1, 2, 3, 4, 5]));
    assert_eq!(
        changes[1],
        json!({"kind": "attributes", "old": ["5"], "new": ["5"], "values": [{"name": "use", "old": null, "new": "shop"}]})
    );
    assert_eq!(changes[2]["values"], json!([{"name": "1 face", "old": null, "new": "RoofSurface"}]));
}

#[test]
fn a_split_is_one_change_and_its_neighbours_stay_out_of_it() {
    let mut objects = street();
    objects[3] = ("x".into(), cuboid([12, 0, 0], [16, 4, 6]));
    objects[4] = ("z".into(), cuboid([16, 0, 0], [20, 9, 7]));
    objects.push(("y".into(), cuboid([12, 4, 0], [16, 9, 6])));
    let titles = |matching| {
        Vec::from_iter(
            compared(&model(&street()), &model(&objects), matching).changes.iter().map(Change::title),
        )
    };
    assert_eq!(titles(Matching::Auto), ["3 → x, y", "4 → z"]);
    assert_eq!(titles(Matching::Id), ["x", "z", "y", "3", "4"]);
}

#[test]
fn an_offset_is_reported_and_other_places_are_refused() {
    let (old, mut new) = (model(&street()), file(&street()));
    new["transform"]["translate"][2] = json!(43.5);
    let comparison = compared(&old, &open(&new), Matching::Geometry);
    assert_eq!((comparison.height_offset, comparison.objects.changed), (Some(43.5), 10));
    let options = CompareOptions { remove_offset: true, ..CompareOptions::default() };
    assert_eq!(compare(&old, &open(&new), &options).unwrap().objects.unchanged, 10);
    new["transform"]["translate"][0] = json!(9000);
    assert!(compare(&old, &open(&new), &options).unwrap_err().to_string().contains("does not overlap"));
    new["metadata"] = json!({"referenceSystem": "EPSG:25832"});
    assert!(compare(&sample(), &open(&new), &options).unwrap_err().to_string().contains("reference system"));
}

#[test]
fn a_wall_shared_in_both_versions_is_a_shared_3_cell() {
    let stats = linked(&case("shared_wall"), &case("shared_wall"), LinkMethod::Collapse).0.stats();
    assert_eq!((stats.cells, stats.components, stats.valid), (vec![24, 52, 42, 15, 2], 1, true));
}

#[test]
fn each_method_links_a_box_to_a_house_in_its_own_way() {
    let (old, new) = (case("cube"), case("gabled_house"));
    let cells = METHODS.map(|method| {
        let (model, summary) = linked(&old, &new, method);
        assert_eq!((summary.closed, summary.linking_cells, model.stats().valid), (1, 6, true));
        let [start, half, end] =
            [0.0, 0.5, 1.0].map(|at| model.slice(&[("version", at)]).unwrap().stats().enclosed_volume);
        assert!(
            (start - 1.0).abs() < 1e-9
                && (end - new.stats().enclosed_volume).abs() < 1e-9
                && start < half
                && half < end
        );
        model.stats().cells
    });
    assert_eq!(cells, [[18, 35, 25, 8, 1], [18, 37, 27, 8, 1], [20, 39, 27, 8, 1]]);
}

#[test]
fn any_two_closed_volumes_become_one_closed_4_cell() {
    for seed in 0..60 {
        let mut random = fastrand::Rng::with_seed(seed);
        // Columns of unit cubes without their inner faces: a stepped block, sometimes with a courtyard.
        let [old, new] = [(); 2].map(|()| {
            let heights: Vec<i64> = (0..9).map(|cell| random.i64(i64::from(cell != 4)..3)).collect();
            let cubes =
                (0..9).flat_map(|cell| (0..heights[cell as usize]).map(move |z| [cell % 3, cell / 3, z]));
            let all: Vec<Polygon> = cubes.flat_map(|low| cuboid(low, low.map(|value| value + 1))).collect();
            let sum =
                |face: &Polygon| [0, 1, 2].map(|axis| face[0].iter().map(|point| point[axis]).sum::<i64>());
            model(&[(
                "a",
                all.iter()
                    .filter(|face| all.iter().filter(|other| sum(other) == sum(face)).count() == 1)
                    .cloned()
                    .collect(),
            )])
        });
        for method in METHODS {
            let (model, summary) = linked(&old, &new, method);
            assert!(model.stats().valid, "seed {seed}");
            assert_eq!((summary.closed_in_both, summary.closed), (1, 1), "seed {seed}");
            assert_eq!(model.slice(&[("version", 0.5)]).unwrap().city.objects().len(), 1);
        }
    }
}

#[test]
fn added_and_removed_objects_stay_at_their_own_ends() {
    let later = Model::open(["assets/sample-later.city.json"], &LoadOptions::default()).unwrap();
    let model = linked(&sample(), &later, LinkMethod::Collapse).0;
    assert!(model.stats().valid);
    for (at, whole, has, lacks) in [(0.0, sample(), "barn", "library"), (1.0, later, "library", "barn")] {
        let slice = model.slice(&[("version", at)]).unwrap();
        let ids = slice.city.objects_by_id();
        assert!(ids.contains_key(has) && !ids.contains_key(lacks));
        assert_eq!(
            (slice.stats().cells, slice.stats().volumes),
            (whole.stats().cells, whole.stats().volumes)
        );
    }
}

#[test]
fn geometry_that_moves_to_a_part_is_one_change_and_a_raised_road_is_still_matched() {
    let ground = |z: i64| vec![cuboid([0, 0, z], [9, 9, z]).remove(1)];
    let mut new = file(&[("house", Vec::new()), ("part", cuboid([0; 3], [9; 3]))]);
    new["CityObjects"]["part"]["parents"] = json!(["house"]);
    let changes = compared(&model(&[("house", ground(0))]), &open(&new), Matching::Id).changes;
    assert_eq!(Vec::from_iter(changes.iter().map(Change::title)), ["house → house, part"]);
    let raised = model(&[("b", vec![cuboid([0, 0, 1], [9, 10, 1]).remove(1)])]);
    assert_eq!(compared(&model(&[("a", ground(0))]), &raised, Matching::Geometry).objects.changed, 1);
}

#[test]
fn two_surveys_of_a_terrain_with_no_vertex_in_common_are_linked() {
    let terrain = |cells: i64, seed: u64| {
        let mut random = fastrand::Rng::with_seed(seed);
        let heights = Vec::from_iter((0..(cells + 1) * (cells + 1)).map(|_| random.i64(0..9)));
        let point = |x: i64, y: i64| {
            [x * 1260 / cells, y * 1260 / cells, heights[(x * (cells + 1) + y) as usize] + 9 * seed as i64]
        };
        let pair = |(x, y)| {
            [[(x + 1, y), (x + 1, y + 1)], [(x + 1, y + 1), (x, y + 1)]]
                .map(|[b, c]| vec![vec![point(x, y), point(b.0, b.1), point(c.0, c.1)]])
        };
        model(&[(
            "terrain",
            Vec::from_iter((0..cells * cells).map(|cell| (cell % cells, cell / cells)).flat_map(pair)),
        )])
    };
    let (linked, summary) = linked(&terrain(45, 0), &terrain(63, 1), LinkMethod::Collapse);
    assert_eq!((summary.linked, summary.unlinked, linked.map().is_valid()), (1, 0, true));
}

#[test]
fn a_volume_that_cannot_be_linked_is_named_by_the_object_that_changed() {
    let faces = cuboid([0; 3], [2; 3]);
    let version = |end: usize| model(&[("same", faces[..3].to_vec()), ("changed", faces[3..end].to_vec())]);
    let (joint, summary) = linked(&version(6), &version(5), LinkMethod::Collapse);
    let warnings = Vec::from_iter(joint.warnings().iter().map(ToString::to_string));
    assert_eq!(summary.linked, 0);
    assert!(warnings.iter().any(|text| text.contains("changed: a volume cannot be linked")), "{warnings:?}");
}
