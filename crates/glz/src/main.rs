//! The `glz` command.

fn main() -> std::process::ExitCode {
    ltcb_glz::command::main()
}
