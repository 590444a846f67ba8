//! The `flasp` command.

fn main() -> std::process::ExitCode {
    flasp::run_command_line()
}
