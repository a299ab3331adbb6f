//! The `ltcb` command.

fn main() -> std::process::ExitCode {
    ltcb::main(&[])
}
