//! Drives the real window under Xvfb with xdotool; the file dialog is zenity's.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

/// Matches zenity's window, whose title rfd does not set.
const DIALOG: &str = "^zenity$";

/// Ends its process when dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

struct Desktop {
    _processes: [Process; 2],
    display: String,
    home: tempfile::TempDir,
}

fn wait_for<T>(what: &str, mut poll: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = poll() {
            return found;
        }
        assert!(start.elapsed() < Duration::from_secs(90), "waited in vain for {what}");
        std::thread::sleep(Duration::from_millis(300));
    }
}

impl Desktop {
    fn start(arguments: &[&str]) -> Self {
        // Without -noreset the server restarts when xdotool leaves, and may turn the program away.
        let server = Command::new("Xvfb")
            .args(["-noreset", "-displayfd", "1", "-screen", "0", "1280x720x24"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn();
        let mut server = Process(server.expect("Xvfb is missing; scripts/test installs it"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let (display, home) = (format!(":{number}"), tempfile::tempdir().unwrap());
        let mut program = super::program();
        program
            .args(["--size", "1280x720"])
            .args(arguments)
            .env("DISPLAY", &display)
            .env("XDG_CONFIG_HOME", home.path());
        // Without a session bus there is no portal, so the dialog is zenity's on any machine.
        program.env("DBUS_SESSION_BUS_ADDRESS", "disabled:").env("WINIT_X11_SCALE_FACTOR", "1");
        Self { _processes: [Process(program.spawn().unwrap()), server], display, home }
    }

    fn xdotool(&self, arguments: &[&str]) -> Option<String> {
        let output = Command::new("xdotool")
            .args(arguments)
            .env("DISPLAY", &self.display)
            .output()
            .expect("xdotool is missing; scripts/test installs it");
        String::from_utf8(output.stdout).ok().filter(|_| output.status.success())
    }

    fn find(&self, title: &str) -> Option<String> {
        Some(
            self.xdotool(&[
                "search",
                "--onlyvisible",
                if title == DIALOG { "--classname" } else { "--name" },
                title,
            ])?
            .lines()
            .next()?
            .to_owned(),
        )
    }

    /// Repeats an input on one window until another title appears, as a busy machine may drop it.
    fn until(&self, title: &str, on: &str, input: &[&str]) {
        wait_for(title, || {
            if let (None, Some(window)) = (self.find(title), self.find(on)) {
                self.xdotool(
                    &[
                        &["windowmove", &window, "0", "0", "windowfocus", &window, "sleep", "0.5"],
                        input,
                        &["sleep", "1.5"],
                    ]
                    .concat(),
                );
            }
            self.find(title)
        });
    }

    fn answer_dialog(&self, path: &std::path::Path) {
        wait_for("the dialog to close", || {
            let Some(window) = self.find(DIALOG) else { return Some(()) };
            self.xdotool(&[
                "windowfocus",
                &window,
                "sleep",
                "1",
                "key",
                "ctrl+l",
                "ctrl+a",
                "type",
                path.to_str().unwrap(),
            ]);
            self.xdotool(&["sleep", "0.7", "key", "Return", "sleep", "1.5"]);
            None
        });
    }
}

#[test]
fn a_file_is_opened_through_the_dialog_recoloured_and_exported() {
    let desktop = Desktop::start(&[]);
    desktop.until(DIALOG, "^lccview$", &["key", "ctrl+o"]);
    desktop.answer_dialog(&std::fs::canonicalize("assets/sample.city.json").unwrap());
    desktop.until(
        DIALOG,
        "^sample.city.json - lccview$",
        &["key", "2", "sleep", "0.5", "key", "ctrl+e", "sleep", "1", "key", "Return"],
    );
    let path = desktop.home.path().join("town.png");
    desktop.answer_dialog(&path);
    let picture = wait_for("the picture", || image::open(&path).ok()).into_rgba8();
    // At twice the size of the 3D view, which is narrower than the window.
    assert!((1200..1500).contains(&picture.width()), "{} pixels wide", picture.width());
    assert!(picture.pixels().filter(|pixel| super::pictures::is_red(pixel)).count() > 50_000);
}

#[test]
fn the_worst_finding_is_repaired_undone_redone_saved_and_reopened_valid() {
    let desktop = Desktop::start(&["--sample"]);
    // The title names the selected object. Until the validation has ended, the worst finding is another.
    let (sound, unsaved) = ("^old-row-2 - Sample town - lccview$", "Sample town .unsaved.");
    desktop.until(sound, "lccview$", &["key", "Escape", "key", "period"]);
    desktop.until(unsaved, sound, &["key", "shift+r", "sleep", "1.5", "key", "ctrl+Return"]);
    desktop.until(sound, unsaved, &["key", "ctrl+z"]);
    desktop.until(unsaved, sound, &["key", "ctrl+y"]);
    desktop.until(DIALOG, unsaved, &["key", "ctrl+s"]);
    let path = desktop.home.path().join("mended.json");
    desktop.answer_dialog(&path);
    wait_for("the file", || path.is_file().then_some(()));
    let is_valid = |path: &std::path::Path| {
        let verdicts = lccview::validate(&super::open(path), &Default::default()).unwrap();
        verdicts.iter().any(|verdict| verdict.id == "old-row-2" && verdict.validity)
    };
    assert!(is_valid(&path) && !is_valid("assets/sample.city.json".as_ref()));
    let again = Desktop::start(&[path.to_str().unwrap()]);
    again.until("^old-row-4 - mended.json", "lccview$", &["key", "Escape", "key", "period"]);
}
