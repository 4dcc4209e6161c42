//! Reference systems, and what is given twice.

use super::*;

fn is_near(found: f64, wanted: f64, reach: f64) -> bool {
    (found - wanted).abs() <= reach
}

#[test]
fn a_model_goes_to_another_system_and_joins_its_original_there() {
    let folder = tempfile::tempdir().unwrap();
    succeed("convert assets/sample.city.json --to-crs EPSG:25831 -o {tmp}/utm.json", folder.path());
    let (path, original) = (folder.path().join("utm.json"), open("assets/sample.city.json").stats());
    assert!(json_of(&path)["metadata"]["referenceSystem"].as_str().unwrap().ends_with("/25831"));
    let moved = open(&path).stats();
    assert!(is_near(moved.bbox.unwrap()[1], 5_761_700.0, 2000.0), "{:?}", moved.bbox);
    assert!(is_near(moved.enclosed_volume / original.enclosed_volume, 1.0, 2e-3));

    let both = Model::open([Path::new("assets/sample.city.json"), &path], &LoadOptions::default()).unwrap();
    assert!(both.stats().bbox.unwrap().iter().zip(original.bbox.unwrap()).all(|(&a, b)| is_near(a, b, 0.01)));
}

#[test]
fn a_system_that_is_named_overrules_the_file_and_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    succeed("convert tests/cases/cube.city.json --crs EPSG:2263 -o {tmp}/feet.json", folder.path());
    let ratio = open(folder.path().join("feet.json")).stats().enclosed_volume
        / open("tests/cases/cube.city.json").stats().enclosed_volume;
    assert!(is_near(ratio, 0.3048_f64.powi(3), 1e-6));
}

#[test]
fn a_building_that_is_given_twice_is_saved_whole_and_opens_as_stored() {
    let folder = tempfile::tempdir().unwrap();
    for (flags, volume) in [("", 240.0), (" --lod all", 480.0)] {
        succeed(
            &format!(
                "convert tests/cases/reported/gml_solid_and_surfaces_inline.gml{flags} -o {{tmp}}/a.json"
            ),
            folder.path(),
        );
        let (saved, stats) =
            (json_of(folder.path().join("a.json")), open(folder.path().join("a.json")).stats());
        assert_eq!(saved["CityObjects"]["a"]["geometry"].as_array().unwrap().len(), 2);
        assert!(
            stats.source == "stored" && is_near(stats.enclosed_volume, volume, 1e-6),
            "{flags}: {stats:?}"
        );
    }
}

#[test]
fn an_outline_yields_to_its_building_parts() {
    let folder = tempfile::tempdir().unwrap();
    let square = |side: u32, properties: Value| {
        let ring =
            [[0, 0], [side, 0], [side, side], [0, side], [0, 0]].map(|corner| corner.map(|n| n + 500_000));
        serde_json::json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}}).to_string()
    };
    let outline = square(10, serde_json::json!({"building": "yes", "height": 30}));
    let part = square(10, serde_json::json!({"building:part": "yes", "height": 5}));
    std::fs::write(folder.path().join("a.geojson"), format!("{outline}\n{part}")).unwrap();
    succeed("extrude {tmp}/a.geojson --height height -o {tmp}/a.json", folder.path());
    assert_eq!(open(folder.path().join("a.json")).stats().enclosed_volume, 500.0);
}

#[test]
fn instances_turn_with_the_model_into_any_system_and_back() {
    let folder = tempfile::tempdir().unwrap();
    let mut file = case("template_only");
    file["metadata"] = serde_json::json!({"referenceSystem": "EPSG:28992"});
    file["transform"]["translate"] = serde_json::json!([85_000, 446_000, 0]);
    std::fs::write(folder.path().join("a.json"), file.to_string()).unwrap();
    let original = open(folder.path().join("a.json")).stats();
    // UTM zone 32 is turned by almost three degrees there; the others are in degrees and have north first.
    for system in ["EPSG:25832", "EPSG:4326", "EPSG:3035"] {
        succeed(&format!("convert {{tmp}}/a.json --to-crs {system} -o {{tmp}}/b.json"), folder.path());
        assert!(!json_of(folder.path().join("b.json")).pointer("/geometry-templates").unwrap().is_null());
        assert_eq!(open(folder.path().join("b.json")).stats().source, "stored", "{system}");
        succeed("convert {tmp}/b.json --to-crs EPSG:28992 -o {tmp}/c.json", folder.path());
        let back = open(folder.path().join("c.json")).stats();
        assert!(back.bbox.unwrap().iter().zip(original.bbox.unwrap()).all(|(&a, b)| is_near(a, b, 0.005)));
    }
    succeed("convert {tmp}/a.json --axis-order lat-lon --to-crs EPSG:28992 -o {tmp}/d.json", folder.path());
    let swapped = open(folder.path().join("d.json")).stats();
    assert!(swapped.source == "stored" && is_near(swapped.enclosed_volume, -original.enclosed_volume, 1e-6));
}

#[test]
fn a_system_that_is_named_holds_for_each_file_before_they_are_joined() {
    let folder = tempfile::tempdir().unwrap();
    let mut mislabelled = json_of("assets/sample.city.json");
    mislabelled["metadata"]["referenceSystem"] = "EPSG:25831".into();
    std::fs::write(folder.path().join("a.json"), mislabelled.to_string()).unwrap();
    let printed = succeed("stats assets/sample.city.json {tmp}/a.json --crs EPSG:7415 --json", folder.path());
    let bbox = serde_json::json!(open("assets/sample.city.json").stats().bbox);
    assert_eq!(serde_json::from_str::<Value>(&printed).unwrap()["bbox"], bbox);
}

fn cube_volume_after(words: &str) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    succeed(&format!("convert tests/cases/cube.city.json {words} -o {{tmp}}/a.json"), folder.path());
    open(folder.path().join("a.json")).stats().enclosed_volume
        / open("tests/cases/cube.city.json").stats().enclosed_volume
}

#[test]
fn heights_in_a_unit_of_their_own_keep_it_when_they_are_saved() {
    assert!(is_near(cube_volume_after("--crs EPSG:26918+6360"), 0.3048, 1e-5));
    assert!(is_near(cube_volume_after("--crs EPSG:2263+5703"), 0.3048 * 0.3048, 1e-5));
}

#[test]
fn a_building_across_the_date_line_keeps_its_size() {
    let (mut file, folder) = (case("cube"), tempfile::tempdir().unwrap());
    let moved = |vertex: &Value| {
        [
            179.9999 * if vertex[0] == 0 { 1.0 } else { -1.0 },
            if vertex[1] == 0 { -16.8 } else { -16.7999 },
            f64::from(vertex[2] != 0),
        ]
    };
    file["vertices"] =
        file["vertices"].as_array().unwrap().iter().map(|vertex| serde_json::json!(moved(vertex))).collect();
    (file["transform"], file["metadata"]) =
        (Value::Null, serde_json::json!({"referenceSystem": "EPSG:4326"}));
    let model = parse(file.to_string()).unwrap();
    model.save(folder.path().join("a.json")).unwrap();
    for model in [model, open(folder.path().join("a.json"))] {
        assert!(is_near(model.stats().enclosed_volume, 21.32 * 11.07, 0.5), "{:?}", model.stats());
    }
}

#[test]
fn metres_that_are_said_to_be_degrees_get_a_warning() {
    let output = run("stats assets/sample.city.json --crs EPSG:4326", Path::new(""));
    assert!(String::from_utf8_lossy(&output.stderr).contains("but the coordinates are not"));
}

#[test]
fn a_building_that_is_in_two_tiles_counts_once() {
    let volume = |names: [&str; 2]| {
        let paths = names.map(|name| format!("tests/cases/{name}.city.json"));
        Model::open(paths, &LoadOptions::default()).unwrap().stats().enclosed_volume
    };
    let [cube, taller] = ["cube", "taller_cube"]
        .map(|name| open(format!("tests/cases/{name}.city.json")).stats().enclosed_volume);
    assert_eq!([volume(["cube", "cube"]), volume(["cube", "taller_cube"])], [cube, cube + taller]);
}

#[test]
fn an_obj_keeps_its_system_and_may_state_its_unit_in_several_ways() {
    let folder = tempfile::tempdir().unwrap();
    succeed("convert assets/sample.city.json -o {tmp}/a.obj", folder.path());
    succeed("convert {tmp}/a.obj --to-crs EPSG:25831 -o {tmp}/a.json", folder.path());
    for (comment, metres) in
        [("This file uses centimeters as units for coordinates.", 1.0), ("File units = yards", 91.44)]
    {
        let model = parse(format!("# {comment}\nv 0 0 0\nv 100 0 0\nv 0 100 0\nf 1 2 3")).unwrap();
        assert_eq!(model.stats().bbox.unwrap()[3], metres);
    }
}
