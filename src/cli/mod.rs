//! The command line: one file per command.

mod check;
mod compare;
mod convert;
mod extrude;
mod findings;
mod loading;
mod measure;
mod repair;
mod stats;
mod terminal;
mod tiles;
mod validate;
#[cfg(feature = "viewer")]
mod viewing;

use crate::base::error::Result;
use crate::base::text::printable;
use clap::{CommandFactory, Parser, Subcommand};
use std::io::Write;
use std::process::ExitCode;

/// View, validate, repair and measure 3D city models.
#[derive(Parser)]
#[command(name = "lccview", version, args_conflicts_with_subcommands = true, max_term_width = 100)]
#[command(
    after_help = "Examples:\n  lccview city.json\n  lccview validate city.json\n  lccview repair city.json --solids --share-walls -o valid.city.json"
)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[cfg(feature = "viewer")]
    #[command(flatten)]
    window: viewing::Window,
}

#[derive(Subcommand)]
enum Command {
    Stats(stats::Stats),
    #[cfg(feature = "viewer")]
    Screenshot(viewing::Screenshot),
    Validate(validate::Validate),
    Measure(measure::Measure),
    Repair(repair::Repair),
    Findings(findings::Findings),
    Check(check::Check),
    Convert(convert::Convert),
    Extrude(extrude::Extrude),
    Compare(compare::Compare),
    /// Print the schema of the CityJSON extension that saved files declare
    #[command(after_help = "Example:\n  lccview schema > lcc.ext.json")]
    Schema {
        /// The version of the saved file, which is that of the file that was opened
        #[arg(long, value_name = "VERSION", default_value = "2.0", value_parser = ["1.0", "1.1", "2.0"])]
        cityjson: String,
    },
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  lccview completions bash > ~/.local/share/bash-completion/completions/lccview"
    )]
    Completions {
        shell: clap_complete::Shell,
    },
}

/// Runs the `lccview` program with the arguments of this process. The status is 0 for success, 1
/// when `check` or `validate` finds a fault, and 2 for a wrong call or unusable input.
pub fn run_command_line() -> ExitCode {
    let arguments = Arguments::parse_from(convert::with_long_flags(std::env::args_os().collect()));
    run(arguments).unwrap_or_else(|error| {
        let _ = writeln!(std::io::stderr(), "error: {}", printable(&error.to_string()));
        ExitCode::from(2)
    })
}

fn run(arguments: Arguments) -> Result<ExitCode> {
    match arguments.command {
        Some(Command::Check(command)) => return command.run(),
        Some(Command::Validate(command)) => return command.run(),
        Some(Command::Repair(command)) => return command.run(),
        Some(Command::Stats(command)) => command.run(),
        Some(Command::Measure(command)) => command.run(),
        Some(Command::Findings(command)) => command.run(),
        Some(Command::Convert(command)) => command.run(),
        Some(Command::Extrude(command)) => command.run(),
        Some(Command::Compare(command)) => command.run(),
        Some(Command::Schema { cityjson }) => {
            terminal::print(|out| out.write_all(crate::formats::cityjson::schema(&cityjson).as_bytes()))
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "lccview", &mut script);
            terminal::print(|out| out.write_all(&script))
        }
        #[cfg(feature = "viewer")]
        Some(Command::Screenshot(command)) => command.run(),
        #[cfg(feature = "viewer")]
        None => arguments.window.run(),
        #[cfg(not(feature = "viewer"))]
        None => Err(crate::Error::request(
            "this lccview was built without its window; `lccview --help` lists the commands",
        )),
    }?;
    Ok(ExitCode::SUCCESS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_flags_do_not_clash_and_each_help_has_an_example() {
        let command = Arguments::command();
        for own in command.get_subcommands().chain([&command]) {
            assert!(
                own.get_after_help().is_some_and(|help| help.to_string().contains("  lccview ")),
                "{}",
                own.get_name()
            );
        }
        command.debug_assert();
    }
}
