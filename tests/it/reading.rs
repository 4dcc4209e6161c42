//! Files as they really come, and the program's manners.

use super::{case, open, parse, program, run, succeed, warnings};
use lccview::{AxisOrder, LoadOptions, Model};
use serde_json::{Value, json};
use std::io::Write;
use std::process::Stdio;

/// With the members of every object in reverse order.
fn backwards(value: &Value) -> Value {
    match value {
        Value::Object(members) => {
            members.iter().rev().map(|(name, value)| (name.clone(), backwards(value))).collect()
        }
        Value::Array(items) => items.iter().map(backwards).collect(),
        other => other.clone(),
    }
}

#[test]
fn order_white_space_and_bare_nan_change_nothing() {
    let town = super::json_of("assets/sample.city.json");
    let expected = open("assets/sample.city.json").stats();
    let pretty =
        format!("\r\n{:#}\r\n\r\n", backwards(&town)).replace('\n', "\r\n").replace("\"dwelling\"", "NaN");
    let stats = parse(pretty).unwrap().stats();
    assert_eq!(
        (stats.cells, stats.semantics, stats.bbox, stats.warnings),
        (expected.cells, expected.semantics, expected.bbox, Vec::new())
    );
}

#[test]
fn text_that_looks_like_objects_does_not_mislead_the_parallel_reader() {
    let mut file = case("cube");
    let mut object = file["CityObjects"]["a"].clone();
    object["attributes"] = (0..40)
        .map(|n| (format!("k{n}"), json!({"type": "Building", "geometry": [], "text": "},\"x\":{\"type\""})))
        .collect();
    file["CityObjects"] = (0..900).map(|n| (n.to_string(), object.clone())).collect();
    let stats = parse(file.to_string()).unwrap().stats();
    assert_eq!((stats.objects, stats.darts), (900, 900 * 24));
}

#[test]
fn one_damaged_part_is_a_warning_and_the_rest_opens() {
    for (pointer, value, darts, warning) in [
        ("/CityObjects/b", json!(7), 24, "b: a city object is not a JSON object"),
        (
            "/CityObjects/b/geometry/0/boundaries",
            json!([[1, [2]]]),
            24,
            "boundaries are missing or misshapen",
        ),
        ("/CityObjects/b/geometry/0/type", json!("Blob"), 24, "unknown type"),
        ("/CityObjects/b/geometry/0/type", json!("MultiSurface"), 48, "a MultiSurface read as a Solid"),
        ("/CityObjects/b/geometry/0/boundaries/0/0/0/0", json!(-1), 44, "no index"),
        ("/vertices/0", json!([1, null, 2]), 44, "vertex 0, which is not three finite numbers"),
    ] {
        let mut file = case("shared_wall");
        *file.pointer_mut(pointer).unwrap() = value;
        let model = parse(file.to_string()).unwrap();
        assert!(
            model.stats().darts == darts && warnings(&model).contains(warning),
            "{pointer}: {}",
            warnings(&model)
        );
    }
}

#[test]
fn broken_links_and_duplicate_ids_lose_no_object() {
    let mut file = case("shared_wall");
    file["CityObjects"]["a"]["parents"] = json!(["b", "ghost"]);
    file["CityObjects"]["b"]["parents"] = json!(["a"]);
    let text = warnings(&parse(file.to_string()).unwrap());
    assert!(text.contains("circle") && text.contains("ghost"), "{text}");
    let model = parse(case("shared_wall").to_string().replace("\"b\":", "\"a\":")).unwrap();
    assert_eq!(model.object_id(model.map().darts().last().unwrap()), "a~2");
}

#[test]
fn a_damaged_line_of_a_sequence_is_skipped_by_number() {
    let text = std::fs::read_to_string("tests/cases/shared_wall.city.jsonl").unwrap();
    let lines: Vec<&str> = text.lines().collect();
    let model = parse([lines[0], "", &lines[1][..400], lines[2]].join("\r\n")).unwrap();
    assert_eq!(model.stats().bbox, Some([1.0, 0.0, 0.0, 2.0, 1.0, 1.0]));
    assert!(warnings(&model).contains("line 3"));
}

#[test]
fn degrees_are_told_from_the_numbers_and_the_order_can_be_set() {
    let mut file = case("degrees");
    file["metadata"].take();
    file["vertices"]
        .as_array_mut()
        .unwrap()
        .iter_mut()
        .for_each(|vertex| vertex[0] = json!(vertex[0].as_f64().unwrap() - 120.0));
    let model = parse(file.to_string()).unwrap();
    assert!(
        (model.stats().enclosed_volume - 621.7).abs() < 0.1
            && warnings(&model).contains("--axis-order lat-lon")
    );
    let mut options = LoadOptions::default();
    options.axis_order = AxisOrder::LatLon;
    assert!(
        (Model::from_bytes("test", file.to_string(), &options).unwrap().stats().enclosed_volume + 1230.9)
            .abs()
            < 0.1
    );
}

#[test]
fn a_folder_is_one_model_and_a_system_that_cannot_be_transformed_is_named() {
    let folder = tempfile::tempdir().unwrap();
    for (name, code) in [("cube", 28992), ("east_tile", 99999)] {
        let mut file = case(name);
        file["metadata"] = json!({"referenceSystem": format!("EPSG:{code}")});
        std::fs::write(folder.path().join(format!("{name}.gml")), file.to_string()).unwrap();
    }
    std::fs::write(folder.path().join("notes.json"), "{}").unwrap();
    let model = open(folder.path());
    assert!(
        model.stats().shared_faces == 1
            && warnings(&model).contains("EPSG:99999")
            && warnings(&model).contains("notes.json")
    );
}

#[test]
fn standard_input_is_read_and_a_closed_pipe_is_no_error() {
    let mut child = program()
        .args(["check", "-", "--all", "--json"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(&std::fs::read("tests/cases/cube.city.json.gz").unwrap()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn a_box_keeps_the_objects_that_reach_into_it() {
    let text = succeed("stats assets/sample.city.json --bbox 84990,445990,85008,446005 --json", ".".as_ref());
    assert_eq!(serde_json::from_str::<Value>(&text).unwrap()["cells"], json!([15, 25, 13, 2]));
}

#[test]
fn ids_stay_text_in_every_output() {
    let folder = tempfile::tempdir().unwrap();
    let id = json!("=1+1\u{1b}[2J\nv 0 0 0 <&>").to_string();
    std::fs::write(
        folder.path().join("a.json"),
        case("noise").to_string().replace("\"a\":", &format!("{id}:")),
    )
    .unwrap();
    assert!(succeed("findings {tmp}/a.json --csv", folder.path()).contains("zero_area,\"'=1+1"));
    let checked = run("check {tmp}/a.json --csv", folder.path());
    assert!(
        checked.status.code() == Some(1)
            && String::from_utf8(checked.stdout).unwrap().contains("invalid,\"'=1+1")
    );
    assert!(succeed("findings {tmp}/a.json", folder.path()).contains("=1+1\\u{1b}[2J\\nv 0"));
    succeed("convert {tmp}/a.json -o {tmp}/a.obj -o {tmp}/a.3map", folder.path());
    for model in ["a.obj", "a.3map"].map(|name| open(folder.path().join(name))) {
        assert_eq!(
            (model.stats().darts, model.object_id(model.map().darts().next().unwrap())),
            (31, "=1+1\\u{1b}[2J\\nv 0 0 0 <&>")
        );
    }
}

#[test]
fn a_slice_can_be_narrowed_and_taken_beyond_the_end() {
    let folder = tempfile::tempdir().unwrap();
    succeed(
        "extrude assets/sample-plan.geojson --height height --along time=built:demolished -o {tmp}/a.json",
        folder.path(),
    );
    let stats: Value = serde_json::from_str(&succeed(
        "stats {tmp}/a.json --at time=2050 --filter house --json",
        folder.path(),
    ))
    .unwrap();
    assert_eq!((&stats["objects"], &stats["warnings"][0]["detail"]), (&json!(9), &json!("time=1997")));
    assert!(
        String::from_utf8(run("check {tmp}/a.json", folder.path()).stderr)
            .unwrap()
            .contains("--at time=VALUE")
    );
}

#[test]
fn plans_in_degrees_web_mercator_or_feet_are_not_taken_for_metres() {
    for (code, [x, y, size], volume, warning) in [
        (6706, [15.0, 0.0, 1e-4], 123.0, "degrees"),
        (4326, [179.99995, 0.0, 1e-4], 123.3, "degrees"),
        (3857, [1_000_000.0, 8_399_738.0, 20.0], 100.3, "Web Mercator"),
        (2263, [990_000.0, 200_000.0, 10.0], 100.0 * 0.3048_f64.powi(3), "not the metre"),
    ] {
        let east = if code == 4326 { -x } else { x + size };
        let geometry =
            json!({"type": "Polygon", "coordinates": [[[x, y], [east, y], [east, y + size], [x, y + size]]]});
        let plan = json!({"type": "Feature", "crs": {"properties": {"name": format!("EPSG:{code}")}}, "geometry": geometry});
        let (folder, mut options) = (tempfile::tempdir().unwrap(), lccview::ExtrudeOptions::default());
        std::fs::write(folder.path().join("plan"), plan.to_string()).unwrap();
        options.height = Some("1".into());
        let model = lccview::extrude(folder.path().join("plan"), &options).unwrap();
        assert!(
            (model.stats().enclosed_volume - volume).abs() < 0.3 && warnings(&model).contains(warning),
            "{code}: {:?}",
            model.stats()
        );
    }
}

#[test]
fn ids_in_a_sequence_are_local_to_their_feature() {
    let header = json!({"type": "CityJSON", "version": "2.0", "CityObjects": {}, "vertices": []});
    let feature = |id: &str| {
        let objects = json!({id: {"type": "Building", "children": ["part"]}, "part": {"type": "BuildingPart", "parents": [id]}});
        json!({"type": "CityJSONFeature", "CityObjects": objects, "vertices": []})
    };
    let model = parse(format!("{header}\n{}\n{}", feature("a"), feature("b"))).unwrap();
    let parts = model.objects().filter(|object| object.kind == "BuildingPart");
    assert_eq!(
        Vec::from_iter(parts.map(|part| (part.id, part.parents))),
        [("part", vec!["a"]), ("part~2", vec!["b"])]
    );
}

#[test]
fn sequences_are_joined_whatever_ends_their_lines() {
    let twice = std::fs::read_to_string("tests/cases/shared_wall.city.jsonl").unwrap().repeat(2);
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(super::parse(twice.replace('\n', end)).unwrap().stats().objects, 4, "{end:?}");
    }
}

#[test]
fn a_subfolder_that_is_passed_over_is_named() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir_all(folder.path().join("below/deeper")).unwrap();
    for name in ["a.json", "below/deeper/b.json"] {
        std::fs::copy("tests/cases/cube.city.json", folder.path().join(name)).unwrap();
    }
    let model = super::open(folder.path());
    assert!(model.stats().objects == 1 && super::warnings(&model).contains("below"));
}
