//! Compiles LZFSE with the flags of Apple's Makefile.
//!
//! `lzfse-sys` leaves the assertions on, and has no setting for them. So that crate supplies only
//! the source. As a build dependency, its own archive is neither optimised nor linked.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "lzfse")]
    lzfse::compile()?;
    Ok(())
}

#[cfg(feature = "lzfse")]
mod lzfse {
    use std::error::Error;
    use std::path::{Path, PathBuf};
    use std::process::{Command, Stdio};
    use std::{env, fs};

    const FILES: [&str; 7] = [
        "lzfse_decode.c",
        "lzfse_decode_base.c",
        "lzfse_encode.c",
        "lzfse_encode_base.c",
        "lzfse_fse.c",
        "lzvn_decode_base.c",
        "lzvn_encode_base.c",
    ];

    /// A package that needs `lzfse-sys` alone. Cargo has fetched that, but maybe not all that our
    /// own manifest names.
    const MANIFEST: &str = r#"
        package = { name = "locator", edition = "2024" }
        lib = { path = "unused.rs" }
        dependencies = { lzfse-sys = "=2.0.0" }
        workspace = {}
    "#;

    pub fn compile() -> Result<(), Box<dyn Error>> {
        let source = crate_folder()?.join("lzfse/src");
        cc::Build::new()
            .files(FILES.map(|file| source.join(file)))
            .opt_level_str("s")
            .define("NDEBUG", None)
            .define("_POSIX_C_SOURCE", None)
            .flag_if_supported("-std=c99")
            .flag_if_supported("-fvisibility=hidden")
            .warnings(false)
            .try_compile("ltcb_lzfse")?;
        Ok(())
    }

    /// Where Cargo keeps `lzfse-sys`, which may be in its cache or among vendored crates.
    fn crate_folder() -> Result<PathBuf, Box<dyn Error>> {
        let manifest = Path::new(&env::var("OUT_DIR")?).join("Cargo.toml");
        fs::write(&manifest, MANIFEST)?;
        let metadata = Command::new(env::var("CARGO")?)
            .args(["metadata", "--offline", "--format-version=1", "--manifest-path"])
            .arg(manifest)
            .args(["--filter-platform", &env::var("HOST")?])
            .stderr(Stdio::inherit())
            .output()?;
        let metadata = String::from_utf8(metadata.stdout)?;
        let manifests = metadata.split('"').filter(|text| text.ends_with("Cargo.toml"));
        let mut folders = manifests.map(|manifest| Path::new(manifest).with_file_name(""));
        Ok(folders.find(|folder| folder.join("lzfse").is_dir()).ok_or("lzfse-sys was not found")?)
    }
}
