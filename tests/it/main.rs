//! Tests through the public API and the program, in one binary so that bevy is linked once.

mod api;
mod cases;
mod citygml;
mod docs;
mod exchange;
mod flatcitybuf;
mod limits;
mod mending;
#[cfg(feature = "viewer")]
mod pictures;
mod reading;
mod saving;
mod systems;
#[cfg(all(feature = "viewer", target_os = "linux"))]
mod window;

use lccview::{LoadOptions, Model};
use serde_json::Value;
use std::path::Path;
use std::process::{Command, Output};

fn program() -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lccview"));
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

/// Runs the program on words split at spaces, with `{tmp}` standing for the folder.
fn run(words: &str, folder: &Path) -> Output {
    program()
        .args(words.split(' ').map(|word| word.replace("{tmp}", folder.to_str().unwrap())))
        .output()
        .unwrap()
}

fn succeed(words: &str, folder: &Path) -> String {
    let output = run(words, folder);
    assert!(output.status.success(), "{words}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn open(path: impl AsRef<Path>) -> Model {
    Model::open([path], &LoadOptions::default()).unwrap()
}

fn parse(bytes: impl Into<Vec<u8>>) -> Result<Model, String> {
    Model::from_bytes("test", bytes, &LoadOptions::default()).map_err(|error| error.to_string())
}

fn json_of(path: impl AsRef<Path>) -> Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

fn case(name: &str) -> Value {
    json_of(format!("tests/cases/{name}.city.json"))
}

fn warnings(model: &Model) -> String {
    model.warnings().iter().map(|warning| format!("{warning}\n")).collect()
}
