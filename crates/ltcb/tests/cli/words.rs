//! The transforms, in specs and in the script that prints their paper's tables.

use crate::sandbox::{Run, Sandbox, text};

#[test]
fn a_chain_of_transforms_decompresses_from_its_container() {
    let sandbox = Sandbox::new();
    let original = [&b"The XMLParser \x01\xff "[..], &text(20_000)].concat();
    for spec in ["caps+dict:order=prefix+xz:1", "caps:when=always,flags=3+dict:min=2+words"] {
        let packed = sandbox.pipe(&format!("compress --codec {spec} - -"), &original).ok().stdout;
        assert!(sandbox.pipe("decompress - -", &packed).ok().stdout == original, "{spec}");
    }
}

#[test]
fn transforms_go_before_an_external_program() {
    let rows =
        Sandbox::with_text().sizes("text --program copy cat cat --codec dict+copy").ok().csv();
    let row = rows.iter().find(|row| row["codec"] == "dict+copy").unwrap();
    assert_eq!(row["status"], "ok");
    assert!(row["compressed_bytes"].parse::<u64>().unwrap() < 15_000);
}

#[test]
fn the_script_gives_every_variant_for_every_file() {
    let sandbox = Sandbox::new().with("text", text(3000)).with("small, too", text(2000));
    let mut script = sandbox.command_by("bash".as_ref(), "");
    script.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/preprocessing-tables.sh"));
    script.args(["text", "small, too"]).env("LTCB", env!("CARGO_BIN_EXE_ltcb"));
    let tables = script.env("CODEC", "gzip").ended().ok();

    let spec = "caps:when=always+dict:min=25,order=prefix+gzip";
    let size =
        &sandbox.sizes(&format!("'small, too' --codec {spec}")).ok().column("compressed_bytes")[0];
    let tables = tables.prints(&format!("| Prefix, min=25 | {size} |"));
    assert_eq!(tables.text().lines().filter(|line| line.starts_with("| Suffix |")).count(), 2);
}
