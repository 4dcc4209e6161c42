//! Times lccview against a bare scan of the same file, each in a process of its own.
//!
//! ```text
//! benchmark                  all suites, on inputs that it makes
//! benchmark SUITE [SIZE]     city, shapes, citygml or extrude; SIZE scales the input
//! benchmark FILE             the city suite on any model
//! benchmark task TASK ARG..  one task of `lccview::internals::run`
//! ```

mod inputs;

use std::error::Error;
use std::path::Path;
use std::time::Instant;

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The fastest of some runs of a task.
#[derive(serde::Serialize, serde::Deserialize)]
struct Run {
    /// Of the whole process.
    seconds: f64,
    /// In bytes; known on Linux only.
    peak: f64,
    stages: Vec<(String, f64)>,
}

/// Checks the syntax of XML or JSON, as far as it is right.
fn scan(bytes: &[u8]) {
    if bytes.trim_ascii_start().starts_with(b"<") {
        let mut reader = quick_xml::Reader::from_reader(bytes);
        while reader.read_event().is_ok_and(|event| event != quick_xml::events::Event::Eof) {}
    } else {
        let values = serde_json::Deserializer::from_slice(bytes).into_iter::<serde::de::IgnoredAny>();
        values.take_while(Result::is_ok).count();
    }
}

fn child(task: &str, arguments: &[String]) -> Outcome {
    let mut stages = Vec::new();
    if task == "scan" {
        scan(&std::fs::read(&arguments[0])?);
    } else {
        stages.extend(
            lccview::internals::run(task, arguments)?
                .into_iter()
                .map(|(name, seconds)| (name.to_owned(), seconds)),
        );
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.trim_end_matches("kB").trim().parse::<f64>().ok());
    Ok(serde_json::to_writer(
        std::io::stdout(),
        &Run { seconds: 0.0, peak: peak.unwrap_or(0.0) * 1024.0, stages },
    )?)
}

fn measure(task: &str, arguments: &[&str]) -> Outcome<Run> {
    let mut runs = Vec::new();
    while runs.len() < 3 || (runs.len() < 9 && runs.iter().map(|run: &Run| run.seconds).sum::<f64>() < 2.0) {
        if matches!(task, "convert" | "repair") {
            // Replacing a file waits for the disk, which would be measured instead.
            let _ = std::fs::remove_file(arguments[1]);
        }
        let start = Instant::now();
        let output = std::process::Command::new(std::env::current_exe()?)
            .args(["child", task])
            .args(arguments)
            .output()?;
        if !output.status.success() {
            return Err(String::from_utf8_lossy(&output.stderr).into());
        }
        runs.push(Run { seconds: start.elapsed().as_secs_f64(), ..serde_json::from_slice(&output.stdout)? });
    }
    runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).ok_or_else(|| "no run".into())
}

/// Prints a task's time and memory beside those of a scan of its first argument, then its stages.
fn report(title: &str, task: &str, arguments: &[&str]) -> Outcome {
    let (size, scan, run) = (
        std::fs::metadata(arguments[0])?.len() as f64,
        measure("scan", &arguments[..1])?,
        measure(task, arguments)?,
    );
    let ratio = format!("{:5.1} scans of {:.3} s", run.seconds / scan.seconds, scan.seconds);
    println!(
        "{title:32} {:7.3} s  {ratio}  {:6.0} MB = {:.2} × {:.1} MB",
        run.seconds,
        run.peak / 1e6,
        run.peak / size,
        size / 1e6
    );
    println!(
        "    {}",
        Vec::from_iter(run.stages.iter().map(|(name, seconds)| format!("{name} {:.2}", seconds * 1e3)))
            .join(", ")
            + " ms"
    );
    Ok(())
}

fn city(file: &str, folder: &Path) -> Outcome {
    let saved = folder.join("saved.json").display().to_string();
    report("stats", "stats", &[file])?;
    report("file to meshes", "meshes", &[file])?;
    report("convert", "convert", &[file, &saved])?;
    report("stats of the stored complex", "stats", &[&saved])?;
    report("validate", "validate", &[file])?;
    report("measure", "measure", &[file])?;
    report("repair --share-walls", "repair", &[file, &saved])?;
    report("check", "check", &[file])?;
    report("compare with itself", "compare", &[file, file])?;
    report("in the window", "window", &[file])
}

fn suite(name: &str, size: usize, folder: &Path) -> Outcome {
    let write = |text: String| {
        let path = folder.join("input").display().to_string();
        std::fs::write(&path, text).map(|()| path)
    };
    match name {
        "city" => {
            city(&write(inputs::cityjson(&inputs::houses(2500 * size)))?, folder)?;
            report(
                "stats of a CityJSONSeq",
                "stats",
                &[&write(inputs::sequence(&inputs::houses(2500 * size)))?],
            )
        }
        "citygml" => {
            let file = write(inputs::citygml(&inputs::houses(2500 * size)))?;
            report("reading CityGML", "read", &[&file])?;
            report("stats of CityGML", "stats", &[&file])
        }
        "extrude" => [1, 10].into_iter().try_for_each(|factor| {
            report(
                &format!("extrude {} footprints", 1000 * size * factor),
                "extrude",
                &[&write(inputs::footprints(1000 * size * factor))?, "height"],
            )
        }),
        "shapes" => inputs::SHAPES.iter().flat_map(|shape| [(shape, 1), (shape, 10)]).try_for_each(
            |((name, count, make), factor)| {
                let count = count * size * factor / 100;
                report(&format!("{count} {name}"), "meshes", &[&write(inputs::cityjson(&[make(count)]))?])
            },
        ),
        file => city(file, folder),
    }
}

fn main() -> Outcome {
    let (arguments, folder): (Vec<String>, _) = (std::env::args().skip(1).collect(), tempfile::tempdir()?);
    match &Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        ["child", task, ..] => child(task, &arguments[2..]),
        ["task", task, rest @ ..] if !rest.is_empty() => report(task, task, rest),
        [] => ["city", "shapes", "citygml", "extrude"]
            .iter()
            .try_for_each(|name| suite(name, 10, folder.path())),
        [name] => suite(name, 10, folder.path()),
        [name, size, ..] => suite(name, size.parse()?, folder.path()),
    }
}
