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
            let status = i32::from(line.starts_with("check") || line.starts_with("validate assets"));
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

/// The modules that a file names after `prefix`, outside its tests.
fn imports(file: &Path, prefix: &str) -> Vec<String> {
    let text = std::fs::read_to_string(file).unwrap();
    let code = text
        .split("#[cfg(test)]\nmod tests {")
        .next()
        .unwrap()
        .lines()
        .filter(|line| !line.trim().starts_with("//"));
    let paths = code.flat_map(|line| line.split(prefix).skip(1));
    paths.map(|path| path.chars().take_while(|c| c.is_ascii_lowercase() || *c == '_').collect()).collect()
}

fn sources(folder: &Path) -> Vec<std::path::PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] })
        .filter(|path| !path.ends_with("tests.rs") && !path.parent().unwrap().ends_with("tests"))
        .collect()
}

#[test]
fn a_module_imports_only_from_those_above_it_on_the_architecture_page() {
    let page = std::fs::read_to_string("docs/architecture.md").unwrap();
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `")?.split('|').next());
    let order: Vec<&str> =
        rows.flat_map(|names| names.split([',', '`', ' '])).filter(|name| !name.is_empty()).collect();
    assert!(order.len() > 12);
    for (rank, module) in order.iter().enumerate() {
        for file in sources(&Path::new("src").join(module)) {
            for import in
                imports(&file, "crate::").iter().filter(|name| !name.is_empty() && *name != "testing")
            {
                assert!(order[..=rank].contains(&import.as_str()), "{} imports {import}", file.display());
            }
        }
    }
}

#[test]
fn the_files_of_the_scene_import_each_other_in_no_circle() {
    let mut left: Vec<_> = sources(Path::new("src/scene"))
        .into_iter()
        .filter(|path| path.parent().unwrap().ends_with("scene"))
        .collect();
    let is_free = |file: &Path, left: &[std::path::PathBuf]| {
        imports(file, "super::")
            .iter()
            .all(|name| !left.iter().any(|other| other.file_stem().unwrap() == name.as_str()))
    };
    while let Some(position) = left.iter().position(|file| is_free(file, &left)) {
        left.remove(position);
    }
    assert_eq!(left, Vec::<std::path::PathBuf>::new());
}
