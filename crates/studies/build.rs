//! Finds `results/published/`, whose files are built in.

use std::path::Path;

fn main() {
    // `published` is a link that `cargo package` turns into a copy. A checkout without links has
    // a plain file in its place.
    let is_linked = Path::new("published").is_dir();
    let folder = if is_linked { "published" } else { "../../results/published" };
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-env=LTCB_PUBLISHED={folder}");
}
