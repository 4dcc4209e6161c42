//! The `lccview` program.

fn main() -> std::process::ExitCode {
    lccview::run_command_line()
}
