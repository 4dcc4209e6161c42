//! Results to standard output; warnings and progress to standard error.

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::base::text::{printable, spreadsheet_safe};
use crate::base::warnings::Warning;
use crate::formats::output::Out;
use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

/// Standard output, on which a reader that has left, as `head` does, is no error.
pub(super) struct Forgiving(io::Stdout);

impl Forgiving {
    pub fn buffered() -> io::BufWriter<Self> {
        io::BufWriter::new(Self(io::stdout()))
    }
}

fn forgiven<T>(outcome: io::Result<T>, otherwise: T) -> io::Result<T> {
    outcome
        .or_else(|error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(otherwise) } else { Err(error) })
}

impl Write for Forgiving {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        forgiven(self.0.write(bytes), bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        forgiven(self.0.flush(), ())
    }
}

pub(super) fn print(write: impl FnOnce(Out) -> io::Result<()>) -> Result<()> {
    let mut out = Forgiving::buffered();
    write(&mut out).and_then(|()| out.flush()).map_err(|error| Error::file("standard output", error))
}

pub(super) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(|out| {
        serde_json::to_writer_pretty(&mut *out, value).map_err(io::Error::from).and_then(|()| writeln!(out))
    })
}

/// Prints labelled values in two columns; a row without a value is a heading.
pub(super) fn print_rows(rows: &[(String, String)]) -> Result<()> {
    // A long id widens only its own section.
    let widest = |rows: &[(String, String)]| {
        rows.iter().filter(|row| !row.1.is_empty()).map(|row| row.0.chars().count()).max().unwrap_or(0)
    };
    let sections = || rows.chunk_by(|_, next| !next.1.is_empty());
    let usual = sections().map(widest).filter(|&width| width <= 24).max().unwrap_or(0);
    print(|out| {
        for (position, section) in sections().enumerate() {
            let width = widest(section).max(usual);
            for [label, value] in section.iter().map(|row| [printable(&row.0), printable(&row.1)]) {
                match value.is_empty() {
                    true => writeln!(out, "{}{label}", if position > 0 { "\n" } else { "" })?,
                    false => writeln!(out, "  {label:width$}  {value}")?,
                }
            }
        }
        Ok(())
    })
}

/// Prints a table whose first `names` columns are text, and the others numbers.
pub(super) fn print_table(rows: &[Vec<String>], names: usize) -> Result<()> {
    let width =
        |column: usize| rows.iter().map(|row| printable(&row[column]).chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let cell = |(column, text): (usize, &String)| {
        let (text, width) = (printable(text), widths[column]);
        if column < names { format!("{text:width$}") } else { format!("{text:>width$}") }
    };
    print(|out| {
        rows.iter().try_for_each(|row| {
            writeln!(out, "{}", Vec::from_iter(row.iter().enumerate().map(cell)).join("  ").trim_end())
        })
    })
}

/// Prints CSV whose first `names` columns are users' text, which no spreadsheet may take for a formula.
pub(super) fn print_csv(rows: &[Vec<String>], names: usize) -> Result<()> {
    print(|out| {
        let mut table = csv::Writer::from_writer(out);
        for row in rows {
            table.write_record(
                row[..names].iter().map(|text| spreadsheet_safe(text)).chain(row[names..].iter().cloned()),
            )?;
        }
        table.flush()
    })
}

pub(super) fn row(label: impl Into<String>, value: impl Into<String>) -> (String, String) {
    (label.into(), value.into())
}

pub(super) fn warn(warnings: &[Warning]) {
    for warning in warnings {
        let _ = writeln!(io::stderr(), "warning: {}", printable(&warning.to_string()));
    }
}

/// Runs a job, showing its progress on a terminal once it takes more than a moment.
pub(super) fn with_progress<T>(job: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    if !io::stderr().is_terminal() {
        return job(progress);
    }
    let (running, finished) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = indicatif::ProgressStyle::with_template("{msg:24} {bar:30} {elapsed}");
            let bar = indicatif::ProgressBar::new(100)
                .with_style(style.unwrap_or_else(|_| indicatif::ProgressStyle::default_bar()));
            while finished.recv_timeout(Duration::from_millis(200)) == Err(RecvTimeoutError::Timeout) {
                let (stage, share) = progress.now();
                bar.set_message(stage);
                bar.set_position((share * 100.0) as u64);
            }
            bar.finish_and_clear();
        });
        let _running = running;
        job(progress)
    })
}
