//! The small cases, against the answers in `tests/cases/expected.json`.

use super::{json_of, program};
use serde_json::Value;

/// `null` stands for anything, `least` and `most` bound a number, and decimals are compared within a tolerance.
fn agrees(wanted: &Value, found: &Value, tolerance: f64) -> bool {
    match (wanted, found) {
        (Value::Null, _) => true,
        (Value::Object(_), Value::Number(number)) => {
            let [least, most] = ["least", "most"].map(|bound| wanted[bound].as_f64());
            least.or(most).is_some()
                && least.is_none_or(|least| number.as_f64() >= Some(least))
                && most.is_none_or(|most| number.as_f64() <= Some(most))
        }
        (Value::Object(wanted), _) => {
            wanted.iter().all(|(name, value)| agrees(value, &found[name], tolerance))
        }
        (Value::Array(wanted), Value::Array(found)) => {
            wanted.len() == found.len() && wanted.iter().zip(found).all(|(a, b)| agrees(a, b, tolerance))
        }
        _ if wanted.is_f64() => wanted
            .as_f64()
            .zip(found.as_f64())
            .is_some_and(|(a, b)| (a - b).abs() <= (a.abs() * tolerance).max(1e-6)),
        _ => wanted == found,
    }
}

fn words(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}

#[test]
fn every_case_gives_its_answer() {
    for entry in json_of("tests/cases/expected.json").as_array().unwrap() {
        let (folder, name) = (tempfile::tempdir().unwrap(), &entry["run"]);
        let run = |call: &Value| {
            program()
                .current_dir("tests")
                .args(words(call).map(|word| word.replace("{tmp}", folder.path().to_str().unwrap())))
                .output()
                .unwrap()
        };
        entry["before"]
            .as_array()
            .into_iter()
            .flatten()
            .for_each(|call| assert!(run(call).status.success(), "{call}"));
        let output = run(name);
        let mentions = |text: String, wanted: &Value| {
            words(wanted).all(|word| text.to_lowercase().contains(&word.to_lowercase()))
        };
        if !entry["error"].is_null() {
            assert!(
                output.status.code() == Some(2)
                    && mentions(String::from_utf8(output.stderr).unwrap(), &entry["error"]),
                "{name}"
            );
            continue;
        }
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert!(
            agrees(&entry["expect"], &answer, entry["tolerance"].as_f64().unwrap_or(1e-6)),
            "{name}: {answer}"
        );
        assert!(mentions(answer.to_string(), &entry["says"]), "{name}");
        assert!(mentions(answer["warnings"].to_string(), &entry["warns"]), "{name}");
        assert!(entry["warns"] != Value::Array(Vec::new()) || answer["warnings"] == entry["warns"], "{name}");
        if let Some(allowed) = entry["codes"].as_array() {
            let found = answer["all_errors"].as_array().unwrap();
            assert!(
                found.iter().all(|code| allowed.contains(code)) && found.is_empty() == allowed.is_empty(),
                "{name}: {found:?}"
            );
        }
        let saved = std::fs::read_to_string(folder.path().join("out.city.json")).unwrap_or_default();
        assert!(mentions(saved, &entry["saved"]), "{name}");
        for (id, wanted) in entry["pairs"].as_object().into_iter().flatten() {
            let found =
                answer["findings"].as_array().unwrap().iter().find(|finding| finding["a"]["object"] == **id);
            assert!(
                found.map_or(wanted.is_null(), |found| !wanted.is_null() && agrees(wanted, found, 0.0)),
                "{id}"
            );
        }
    }
}
