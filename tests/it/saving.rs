//! Round trips, and the files of released formats.

use super::{case, json_of, open, parse, run, succeed};
use lccview::Model;
use serde_json::{Value, json};

fn darts(model: &Model) -> Vec<([i64; 3], &str)> {
    model
        .map()
        .darts()
        .map(|dart| (model.point(dart).map(|metres| (metres * 1000.0).round() as i64), model.object_id(dart)))
        .collect()
}

fn saved(model: &Model, name: &str) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    model.save(folder.path().join(name)).unwrap();
    std::fs::read(folder.path().join(name)).unwrap()
}

#[test]
fn every_case_comes_back_with_its_map_and_owners() {
    let cases = std::fs::read_dir("tests/cases")
        .unwrap()
        .filter_map(|entry| std::fs::read(entry.unwrap().path()).ok());
    let others =
        ["assets/sample.city.json", "tests/fixtures/features.gml"].map(|path| std::fs::read(path).unwrap());
    let models: Vec<Model> = cases.chain(others).filter_map(|bytes| parse(bytes).ok()).collect();
    assert!(models.len() > 35);
    for model in models {
        let (again, stats) = (parse(saved(&model, "a.json.gz")).unwrap(), model.stats());
        assert_eq!((again.map(), darts(&again)), (model.map(), darts(&model)));
        assert_eq!(
            (again.stats().source, again.stats().semantics, again.stats().volumes),
            ("stored", stats.semantics, stats.volumes)
        );
        assert!(
            (again.stats().area - stats.area).abs() < 1e-4 * stats.area + 1e-9,
            "{stats:?}",
            stats = model.stats()
        );
        assert_eq!(saved(&again, "a.json"), saved(&model, "a.json"));
        assert_eq!(parse(saved(&model, "a.3map")).unwrap().map(), model.map());
    }
}

#[test]
fn saving_adds_the_extension_and_changes_nothing_else() {
    let mut file = case("shared_wall");
    file["version"] = json!("1.0");
    file["+mine"] = json!({"kept": "NUMBER"});
    file["extensions"] = json!({"Other": {"url": "other.json", "version": "1.0"}});
    let text = format!("{file:#}").replace("\"NUMBER\"", "1.50e0");
    let output = String::from_utf8(saved(&parse(text.clone()).unwrap(), "a.json")).unwrap();
    let mut value: Value = serde_json::from_str(&output).unwrap();
    let extension = value.as_object_mut().unwrap().remove("+darts").unwrap();
    assert!(output.contains("1.50e0") && output.contains(&extension.to_string()));
    assert_eq!((&extension["count"], &extension["betas"][0]), (&json!(48), &json!([2, 17, -1])));
    assert!(value["extensions"].as_object_mut().unwrap().remove("LCC").is_some());
    let volumes =
        ["a", "b"].map(|id| value["CityObjects"][id].as_object_mut().unwrap().remove("+lccVolumes").unwrap());
    assert_eq!((volumes, value), ([json!([1]), json!([25])], serde_json::from_str(&text).unwrap()));
}

#[test]
fn a_part_keeps_its_parents_and_appearance_and_no_unused_vertex() {
    let (mut file, folder) = (case("shared_wall"), tempfile::tempdir().unwrap());
    file["appearance"] = json!({"materials": [{"name": "unused"}, {"name": "brick"}]});
    file["CityObjects"]["b"]["geometry"][0]["material"] = json!({"day": {"value": 1}});
    file["CityObjects"]["a"]["children"] = json!(["b"]);
    std::fs::write(folder.path().join("in.json"), file.to_string()).unwrap();
    succeed("convert {tmp}/in.json --filter b -o {tmp}/out.json", folder.path());
    let part = json_of(folder.path().join("out.json"));
    assert_eq!(
        (part["vertices"].as_array().unwrap().len(), &part["appearance"]["materials"]),
        (8, &json!([{"name": "brick"}]))
    );
    assert_eq!(part["CityObjects"]["a"], json!({"type": "Building", "children": ["b"]}));
    assert_eq!(part["CityObjects"]["b"]["geometry"][0]["material"], json!({"day": {"value": 0}}));
}

#[test]
fn the_flags_of_cityjson2lcc_work() {
    let folder = tempfile::tempdir().unwrap();
    let call = "convert assets/sample.city.json -n {tmp}/a -o {tmp}/a.3map -off {tmp}/b -p 2 -f old-row -s 2 -c 3 -i --only-lod 2 --show-statistics";
    assert!(succeed(call, folder.path()).contains("Darts"));
    let [json, map, off] = ["a", "a.3map", "b"].map(|name| open(folder.path().join(name)));
    assert_eq!(json.object_id(json.map().darts().next().unwrap()), "old-row-3");
    assert_eq!(
        [json, map, off].map(|model| (model.stats().objects, model.stats().cells[3])),
        [(3, 5), (3, 5), (1, 3)]
    );
}

#[test]
fn a_save_may_replace_its_input_and_a_failed_one_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy("tests/cases/cube.city.json", folder.path().join("a.json")).unwrap();
    succeed("convert {tmp}/a.json -o {tmp}/a.json", folder.path());
    assert_eq!(open(folder.path().join("a.json")).stats().source, "stored");
    for target in ["none/a.json", "a.txt"] {
        assert_eq!(
            run(&format!("convert {{tmp}}/a.json -o {{tmp}}/{target}"), folder.path()).status.code(),
            Some(2)
        );
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn files_of_version_1_open_whole() {
    for (name, cells, volume) in [
        ("darts", &[16, 26, 10, 1][..], 12.0),
        ("prisms", &[12, 24, 19, 7, 1], 12.0),
        ("versions", &[18, 37, 27, 8, 1], 1.25),
    ] {
        let model = open(format!("tests/fixtures/{name}-1.city.json"));
        assert_eq!(
            (&model.stats().cells[..], model.stats().source, model.warnings()),
            (cells, "stored", &[][..])
        );
        assert_eq!(
            if model.axes().is_empty() { model } else { model.slice(&[]).unwrap() }.stats().enclosed_volume,
            volume
        );
    }
}

#[test]
fn a_complex_from_a_later_release_is_named_and_kept() {
    let mut file = json_of("tests/fixtures/prisms-1.city.json");
    file["+lccComplex"]["version"] = json!(2);
    let model = parse(file.to_string()).unwrap();
    assert!(model.stats().dimension == 3 && super::warnings(&model).contains("newer lccview"));
    assert_eq!(serde_json::from_slice::<Value>(&saved(&model, "a.json")).unwrap(), file);
}

#[test]
fn darts_without_a_parent_are_shown_and_saved_as_they_were() {
    let mut file = case("darts_triangle");
    file["+darts"]["parentCityObjects"] = json!(["nothing", "nothing", "nothing"]);
    let again = parse(saved(&parse(file.to_string()).unwrap(), "a.json")).unwrap();
    assert_eq!((again.stats().objects, again.stats().source, darts(&again)[0].1), (1, "stored", "nothing"));
}

#[test]
fn a_part_keeps_a_named_lod_and_its_templates_unrounded() {
    let (mut file, folder) = (case("template_only"), tempfile::tempdir().unwrap());
    file["geometry-templates"]["vertices-templates"][0][0] = json!(0.000_123);
    file["geometry-templates"]["templates"][0]["lod"] = json!("as built in 1950");
    std::fs::write(folder.path().join("in.json"), file.to_string()).unwrap();
    for name in ["out.json", "out.jsonl"] {
        succeed(&format!("convert {{tmp}}/in.json --start 0 -o {{tmp}}/{name}"), folder.path());
        let text = std::fs::read_to_string(folder.path().join(name)).unwrap();
        let root: Value = serde_json::from_str(text.lines().next().unwrap()).unwrap();
        assert_eq!(root["geometry-templates"], file["geometry-templates"]);
        // The darts of an instance stand on the file's grid, so its polygons are measured.
        let mut rebuilt = lccview::LoadOptions::default();
        rebuilt.rebuild = true;
        let area =
            |name: &str| lccview::Model::open([folder.path().join(name)], &rebuilt).unwrap().stats().area;
        assert_eq!(area(name), area("in.json"));
    }
}

#[test]
fn textures_are_still_found_from_another_folder() {
    let (mut file, folder) = (case("cube"), tempfile::tempdir().unwrap());
    file["appearance"] =
        json!({"textures": [{"image": "img/a.png"}, {"image": "https://example.org/b.png"}]});
    ["in", "out"].iter().for_each(|name| std::fs::create_dir(folder.path().join(name)).unwrap());
    std::fs::write(folder.path().join("in/a.json"), file.to_string()).unwrap();
    succeed("convert {tmp}/in/a.json -o {tmp}/out/a.json", folder.path());
    succeed("convert {tmp}/out/a.json -o {tmp}/a.json", folder.path());
    let images = ["out/a.json", "a.json"]
        .map(|name| json_of(folder.path().join(name))["appearance"]["textures"].clone());
    assert_eq!([&images[0][0]["image"], &images[1][0]["image"]], ["../in/img/a.png", "in/img/a.png"]);
    assert_eq!(images[0][1], file["appearance"]["textures"][1]);
}

#[test]
fn the_schema_names_the_version_of_cityjson_that_is_asked_for() {
    for (flag, version) in [("", "2.0"), (" --cityjson 1.1", "1.1")] {
        let schema: Value =
            serde_json::from_str(&succeed(&format!("schema{flag}"), std::path::Path::new(""))).unwrap();
        assert_eq!(schema["versionCityJSON"], version);
    }
}
