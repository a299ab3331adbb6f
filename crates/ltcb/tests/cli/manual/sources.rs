//! Checks a command that builds or runs the project's sources, without running it.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use super::pages::root;

/// Whether all that the command names is in the repository. None if it is of no known kind.
pub fn exist(words: &[&str]) -> Option<bool> {
    let has = |path: String| root().join(path).exists();
    let folder = |package: &str| format!("crates/{}", package.trim_start_matches("ltcb-"));
    Some(match words {
        [setting, rest @ ..] if setting.starts_with("LTCB_TEST_DATA=") => exist(rest)?,
        ["cargo", "test", "--workspace", "--features", "lm"] => true,
        ["cargo", "test", "--release", "-p", package, "--", ..] => has(folder(package) + "/tests"),
        ["cargo", "install", "--path", path, "--locked"]
        | ["cargo", "install", "--path", path, "--locked", "--features", "binary" | "lm"] => {
            has(format!("{path}/src/main.rs"))
        }
        ["cargo", "install", rest @ .., "--no-default-features"] => {
            let manifest = fs::read_to_string(root().join("crates/ltcb/Cargo.toml")).ok()?;
            manifest.contains("\ndefault = [")
                && (rest.is_empty() || exist(&words[..words.len() - 1])?)
        }
        ["cargo", "bench", "-p", package] => has(folder(package) + "/benches"),
        ["cargo", "bench", "-p", package, "--bench", bench, ..] => {
            has(format!("{}/benches/{bench}.rs", folder(package)))
        }
        ["cargo", "+nightly", "fuzz", "run", target] => {
            has(format!("fuzz/fuzz_targets/{target}.rs"))
        }
        [script, ..]
            if script.ends_with(".sh") || script.ends_with(".py") || *script == ".ci/run" =>
        {
            fs::metadata(root().join(script))
                .is_ok_and(|file| file.permissions().mode() & 0o100 != 0)
        }
        _ => return None,
    })
}
