//! `validate`, `measure` and `repair` from the command line.

use super::*;

#[test]
fn tiles_are_repaired_one_by_one_past_a_bad_one_and_a_run_can_be_resumed() {
    let folder = tempfile::tempdir().unwrap();
    let (tiles, out) = (folder.path().join("tiles"), folder.path().join("out"));
    std::fs::create_dir(&tiles).unwrap();
    std::fs::write(tiles.join("a.json"), "{").unwrap();
    std::fs::copy("assets/sample.city.json", tiles.join("b.json")).unwrap();
    let status = |words: &str| run(words, folder.path()).status.code();
    assert_eq!(status("validate {tmp}/tiles/b.json"), Some(1));
    assert_eq!(status("repair {tmp}/tiles --each -o {tmp}/out"), Some(2));
    assert_eq!(status("validate {tmp}/out --each"), Some(0));

    std::fs::copy("tests/cases/cube.city.json", tiles.join("a.json")).unwrap();
    let printed = succeed("repair {tmp}/tiles --each --resume -o {tmp}/out", folder.path());
    assert!(printed.contains("a.json") && !printed.contains("b.json") && out.join("a.json").is_file());
}

#[test]
fn a_dry_run_reports_the_same_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let call = "repair assets/sample.city.json --solids --json -o {tmp}/a.json";
    let dry = succeed(&format!("{call} --dry-run"), folder.path());
    assert!(!folder.path().join("a.json").exists());
    assert_eq!(dry, succeed(call, folder.path()));
}

#[test]
fn measures_become_attributes_and_nothing_else_changes() {
    let folder = tempfile::tempdir().unwrap();
    succeed("measure tests/cases/house_and_garage.city.json -o {tmp}/a.json", folder.path());
    let (mut saved, mut read) = (json_of(folder.path().join("a.json")), case("house_and_garage"));
    assert_eq!(saved["CityObjects"]["a"]["attributes"]["lcc_shared_wall_area"], 12.0);
    for (document, id) in [(&mut saved, ["a", "b"]), (&mut read, ["a", "b"])] {
        id.iter().for_each(|id| document["CityObjects"][id]["attributes"] = Value::Null);
    }
    assert_eq!(saved, read);
}

#[test]
fn sequences_that_are_joined_end_to_end_are_validated_whole() {
    let printed = succeed("validate tests/cases/reported/seq_concatenated.city.jsonl --json", Path::new(""));
    assert_eq!(serde_json::from_str::<Value>(&printed).unwrap()["features"].as_array().unwrap().len(), 2);
}

#[test]
fn a_resumed_validation_keeps_its_verdicts_and_the_subfolders_of_tiles_with_one_name() {
    let folder = tempfile::tempdir().unwrap();
    for (subfolder, model) in [("tiles/1", "no_roof"), ("tiles/2", "cube")] {
        std::fs::create_dir_all(folder.path().join(subfolder)).unwrap();
        std::fs::write(folder.path().join(subfolder).join("a.json"), case(model).to_string()).unwrap();
    }
    let call = "validate {tmp}/tiles --each --solids --report {tmp}/tiles/reports --resume";
    let first = run(call, folder.path());
    assert_eq!(first.status.code(), Some(1));

    // The first tile is not opened again, and the second has lost its report.
    std::fs::write(folder.path().join("tiles/1/a.json"), "{").unwrap();
    let second_report = folder.path().join("tiles/reports/2/a.json.report.json");
    std::fs::remove_file(&second_report).unwrap();
    assert_eq!(run(call, folder.path()), first);
    assert_eq!(json_of(second_report)["validity"], true);
    assert_eq!(run(&format!("{call} --snap-tol 0.002"), folder.path()).status.code(), Some(2));
}
