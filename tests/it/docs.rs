//! The manual, held to the program.

use super::*;

fn pages() -> Vec<String> {
    let docs = std::fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.is_file()).chain(["README.md".into()]);
    paths.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

#[test]
fn every_command_in_the_docs_runs() {
    let (root, mut count) = (std::env::current_dir().unwrap(), 0);
    for page in pages() {
        let folder = tempfile::tempdir().unwrap();
        let blocks = page.split("```sh").skip(1).filter_map(|block| block.split("```").next());
        for line in blocks.flat_map(str::lines).filter_map(|line| line.strip_prefix("lccview ")) {
            if line.starts_with("screenshot") && !cfg!(feature = "viewer") {
                continue;
            }
            let words = line.split(" #").next().unwrap().split_whitespace();
            let words = words.map(|word| if word.contains('/') { root.join(word) } else { word.into() });
            let output = program().args(words).current_dir(folder.path()).output().unwrap();
            let status = i32::from(line.starts_with("check"));
            assert_eq!(
                output.status.code(),
                Some(status),
                "{line}: {}",
                String::from_utf8_lossy(&output.stderr)
            );
            count += 1;
        }
    }
    assert!(count > 10);
}

#[test]
fn the_table_of_contacts_is_what_the_check_finds() {
    let output = run("check tests/fixtures/contacts.city.json --all --json", Path::new(""));
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let (page, findings) =
        (std::fs::read_to_string("docs/consistency.md").unwrap(), report["findings"].as_array().unwrap());
    assert_eq!(findings.len(), page.matches("images/contact-").count());
    for finding in findings {
        let matrix =
            Vec::from_iter(finding["matrix"].as_array().unwrap().iter().filter_map(Value::as_str)).join(" ");
        let verdict = if finding["consistent"] == true { "yes" } else { "no" };
        let name = finding["a"]["object"].as_str().unwrap();
        let row = format!("| `{matrix}` | {verdict} | ![](images/contact-{name}.png) |");
        assert!(page.contains(&row), "{row}");
    }
}
