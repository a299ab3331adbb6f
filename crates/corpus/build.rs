//! Lists the manifests in `corpora/`, so that adding a corpus is adding one file.

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    // `corpora` is a link that `cargo package` turns into a copy. A checkout without links has
    // a plain file in its place.
    let folder = if Path::new("corpora").is_dir() { "corpora" } else { "../../corpora" };
    println!("cargo::rerun-if-changed={folder}");

    println!("cargo::rustc-env=LTCB_CORPORA={folder}");

    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let file_name = entry?.file_name();
        names.extend(file_name.to_string_lossy().strip_suffix(".toml").map(str::to_owned));
    }
    names.sort();

    let mut list = String::from("&[\n");
    for name in names {
        let path = format!("/{folder}/{name}.toml");
        let text = format!("include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))");
        writeln!(list, "({name:?}, {text}),")?;
    }
    list.push(']');
    fs::write(PathBuf::from(env::var("OUT_DIR")?).join("manifests.rs"), list)?;
    Ok(())
}
