//! Records how the codecs were compiled, for the results file.

use std::env;
use std::error::Error;
use std::process::Command;

fn main() -> Result<(), Box<dyn Error>> {
    let rustc = Command::new(env::var("RUSTC")?).arg("--version").output()?;
    let rustc = String::from_utf8(rustc.stdout)?;
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default().replace('\x1f', " ");
    let description = format!(
        "{}, {}, opt-level {} {flags}",
        rustc.trim(),
        env::var("TARGET")?,
        env::var("OPT_LEVEL")?
    );
    println!("cargo::rustc-env=LTCB_COMPILER={}", description.trim());
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
