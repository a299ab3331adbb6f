//! Input that is itself compressed.

use ltcb_testkit::{needs, noise};

use crate::sandbox::{Sandbox, text};

#[needs(gzip, xz, brotli)]
#[test]
fn a_run_measures_the_content_only_if_it_is_asked_to() {
    let sandbox = Sandbox::with_text();
    let pack = "mkdir logs; gzip <text >logs/a.gz; xz <text >logs/b; brotli <text >logs/c.br";
    sandbox
        .shell(&format!("{pack}; $0 compress --codec ppmd text logs/d.ltcb; cp text logs/e"))
        .ok();
    let run = "logs --codec lz4 --program tool gzip gunzip";
    let unpacked = sandbox.sizes(&format!("{run} --unpack")).exits(0, "Unpacked a.gz and 3 more");
    let sizes = unpacked.column("compressed_bytes");
    assert_eq!(sizes, sizes[8..].iter().cycle().take(10).cloned().collect::<Vec<_>>());
    assert_eq!(sandbox.temporary_files(), 0);

    sandbox.write("suite.toml", "unpack = true");
    let as_they_are =
        "run logs --codec lz4 --size-only --format json --suite suite.toml --no-unpack";
    let files = sandbox.ltcb(as_they_are).ok().json()["files"].take();
    let formats = Vec::from_iter((0..5).map(|file| files[file]["packed_as"].as_str()));
    assert_eq!(formats, [Some("gzip"), Some("xz"), Some("brotli"), Some("ltcb"), None]);
    assert_eq!(files[0]["bytes"], sandbox.read("logs/a.gz").len());

    sandbox.check("--update --path logs --codec lz4 --unpack").ok();
    sandbox.shell("gzip -1 <text >logs/a.gz").ok();
    sandbox.check("").ok();
}

#[needs(gzip)]
#[test]
fn other_commands_see_the_content_too() {
    let sandbox = Sandbox::new();
    (1..=4).for_each(|number| sandbox.write(format!("logs/{number}"), text(3000 * number)));
    let repeats = sandbox.ltcb("analyze repeats logs/1 --format csv").ok();
    let train =
        |path, out| format!("train {path} --split lines --codec zstd:trained=1K --out {out}");
    sandbox.ltcb(&train("logs/4", "plain")).ok();
    sandbox.shell("gzip logs/*").ok();

    sandbox.ltcb(&train("logs/4.gz", "packed")).exits(0, "Unpacked 4.gz");
    assert_eq!(sandbox.read("plain"), sandbox.read("packed"));
    let unpacked = sandbox.ltcb("analyze repeats logs/1.gz --unpack --format csv").ok();
    assert_eq!(unpacked.text().replace("1.gz", "1"), repeats.text());
    sandbox.ltcb("represent logs --codec lz4 --codec gzip --export typical").exits(0, "Unpacked");
    sandbox.sizes("--corpus typical/manifest.toml --codec lz4").ok();
    sandbox.shell("grep -rq 'has the square' typical").ok();
}

#[needs(gzip)]
#[test]
fn damage_and_bombs_are_refused_and_a_chance_magic_number_is_not() {
    let sandbox = Sandbox::with_text().with("chance", [b"\x1f\x8b", &*noise(1, 999)].concat());
    sandbox.shell("gzip <text | head -c 999 >cut.gz").ok();
    sandbox.sizes("cut.gz --unpack").exits(1, "cannot unpack").exits(1, "--no-unpack");
    let rows = sandbox.sizes("chance --unpack --codec lz4").ok();
    assert_eq!(rows.column("original_bytes"), ["1001"]);
    // A zstd frame that declares a terabyte.
    let bomb = [&b"\x28\xb5\x2f\xfd\xc0\x58"[..], &(1_u64 << 40).to_le_bytes(), b"\x02\0\x10\0"];
    sandbox.write("bomb.zst", bomb.concat());
    sandbox.sizes("bomb.zst --unpack").exits(1, "limit of 4GiB");
}

#[test]
fn a_file_that_needs_a_dictionary_must_be_decompressed_first() {
    // An empty zstd frame that names dictionary 7.
    let sandbox = Sandbox::new().with("a.zst", b"\x28\xb5\x2f\xfd\x21\x07\0\x01\0\0");
    sandbox
        .sizes("a.zst --unpack")
        .exits(1, "needs the dictionary of ID 7, so decompress it first");
}
