//! The transforms, in specs and in the script that prints their paper's tables.

use std::process::Command;

use crate::sandbox::{Sandbox, text};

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
    let arguments = "run text --size-only --format csv --program copy cat cat --codec dict+copy";
    let rows = Sandbox::with_text().ltcb(arguments).ok().csv();
    let row = rows.iter().find(|row| row["codec"] == "dict+copy").unwrap();
    assert_eq!(row["status"], "ok");
    assert!(row["compressed_bytes"].parse::<u64>().unwrap() < 15_000);
}

#[test]
fn the_script_gives_every_variant_for_every_file() {
    let sandbox = Sandbox::with_text().with("small, too", text(3000));
    let mut script = Command::new("bash");
    script
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../../scripts/preprocessing-tables.sh"))
        .args([sandbox.path("text"), sandbox.path("small, too")])
        .env("LTCB", env!("CARGO_BIN_EXE_ltcb"))
        .env("LTCB_MIRROR", sandbox.path("none"))
        .env("CODEC", "gzip");
    let output = script.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let tables = String::from_utf8(output.stdout).unwrap();

    let spec = "caps:when=always+dict:min=25,order=prefix+gzip";
    let run = sandbox.ltcb(&format!("run 'small, too' --size-only --format csv --codec {spec}"));
    let size = &run.ok().column("compressed_bytes")[0];
    assert!(tables.contains(&format!("| Prefix, min=25 | {size} |")), "{tables}");
    assert_eq!(tables.lines().filter(|line| line.starts_with("| Suffix |")).count(), 2);
}
