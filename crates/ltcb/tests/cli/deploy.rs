//! What `recommend` prints to deploy, run with Debian's tools and libraries.

use std::fs;

use ltcb_studies::recommend::deploy::Deployment;
use ltcb_testkit::{needs, noise, prose};

use crate::sandbox::{Ended, Sandbox, number};

/// Each spec, with the languages that have code for it.
const SPECS: &[(&str, &str)] = &[
    ("zstd:-5", "C Python Rust"),
    ("zstd:22", "C Python Rust"),
    ("zstd:3,trained=110K", "C Python Rust"),
    ("lz4:12", "C Python Rust"),
    ("lz4fast:17", "C Python Rust"),
    ("lz4:9,trained=110K", "C Rust"),
    ("libdeflate:6", "C Rust"),
    ("brotli:5", "C Python"),
    ("xz:1,extreme=on", "C Python Rust"),
    ("x86+xz:0", "C Python Rust"),
    ("arm64+xz:0", "C Rust"),
    ("bzip2:5", "C Python Rust"),
    ("gzip:9", "C Python Rust"),
    ("gzip:6,trained=110K", "C Python"),
    ("zlib-rs:1", "Rust"),
    ("zlib-rs:6,trained=110K", "Rust"),
    ("snappy", "Rust"),
    ("delta:width=8+shuffle:width=8+zstd:3", "C Python Rust"),
    ("bitshuffle:width=4+lz4:1", "C Python Rust"),
    ("delta:width=2+delta:width=2+shuffle:width=3+lz4:1", "C Python Rust"),
    ("delta:width=3+zstd:1", ""),
    ("x86+zstd:1", ""),
    ("zstd:3,window=10", ""),
    ("zxc:3", ""),
    ("lzfse", ""),
    ("density:1", ""),
    ("ppmd8:2", ""),
    ("glz:1,threads=1", ""),
];

const MESSAGES: &str = "FILE tiny empty FILE";
const LIBRARIES: &str = "-lzstd -llz4 -lz -ldeflate -lbrotlienc -lbrotlidec -llzma -lbz2";
const PYTHON_MAIN: &str = "
import sys
for name in sys.argv[1:]:
    message = open(name, 'rb').read()
    packed = pack(message)
    assert unpack(packed) == message
    open(name + '.Python', 'wb').write(packed)
";

/// Runs a line as a user would, with ltcb on the path.
fn typed(sandbox: &Sandbox, line: &str) -> Ended {
    sandbox.shell(&format!("PATH=\"${{0%/*}}:$PATH\"; {line}"))
}

fn with_messages(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let text = prose(1, 12_000);
    (0..).zip(text.chunks(400)).for_each(|(n, part)| sandbox.write(format!("{folder}/{n}"), part));
    sandbox
}

/// Text, counters and calls, so that each stage changes the size. Its length is odd.
fn message() -> Vec<u8> {
    let counters = (0..500_u64).flat_map(|n| (n * 1000 + n % 7).to_le_bytes());
    let x86 = (0..400_i32).flat_map(|n| [&[0xe8][..], &(-5 * n).to_le_bytes()].concat());
    let arm64 = (0..500_u32).flat_map(|n| (0x9400_1000 - n).to_le_bytes());
    counters.chain(x86).chain(arm64).chain(prose(1, 8000)).chain(noise(1, 37)).collect()
}

#[needs(cc, python3, zstd, lz4, brotli, xz, bzip2, gzip, "libdeflate-gzip", libraries)]
#[test]
fn each_command_and_each_piece_of_code_gives_the_measured_size() {
    for (spec, languages) in SPECS {
        let sandbox = with_messages("data").with("FILE", message());
        let sandbox = sandbox.with("tiny", "abc").with("empty", "");
        let deployment = Deployment::of(spec);
        let mut measured = format!("--codec {}", spec.replace("trained=110K", "dictionary=d"));
        let mut define = String::new();
        if let Some(setup) = deployment.setup(&["data".into()]) {
            typed(&sandbox, &setup).ok();
            let dictionary = setup.rsplit(' ').next().unwrap();
            measured += &format!(" --dictionary d {dictionary}");
            define = format!("'-DDICTIONARY=\"{dictionary}\"'");
        }
        let rows = sandbox.sizes(&format!("FILE {measured}")).ok().csv();
        let size = number(rows.last().unwrap(), "compressed_bytes");
        // A container has a header, and a standard format starts with its window and its checks.
        let ours = sandbox.ltcb(&format!("compress {measured} FILE -")).ok().stdout;
        let check = |what: &str, packed: Vec<u8>| {
            let header = match &packed[..4] {
                b"LTCB" => ours.len() as f64 - size,
                b"\x89GLZ" => 17.0,
                _ => 0.0,
            };
            let found = packed.len() as f64 - header;
            // Debian's libraries are older than ours.
            assert!((found / size - 1.0).abs() < 0.02, "{spec}, {what}: {found}, not {size}");
            let framing = if spec.starts_with("xz") { 8 } else { 5 };
            let is_framed = ours.starts_with(b"LTCB") || spec.starts_with("gzip");
            assert!(is_framed || packed[..framing] == ours[..framing], "{spec}, {what}");
        };

        let (before, command) = (sandbox.names(), deployment.command());
        assert!(!command.contains("train"), "{command}");
        typed(&sandbox, &command).ok();
        let mut new = sandbox.names();
        assert_eq!(new.len(), before.len() + 1, "{command}");
        new.retain(|name| !before.contains(name));
        check(&command, sandbox.read(&new[0]));

        let code = deployment.code();
        assert_eq!(Vec::from_iter(code.iter().map(|code| code.0)).join(" "), *languages, "{spec}");
        for (language, code) in code {
            assert!(!code.contains('$'), "{code}");
            let run = match language {
                "C" => {
                    sandbox.write("main.c", code + include_str!("deploy/main.c"));
                    format!("cc -Wall -Wextra -Werror {define} main.c {LIBRARIES} && ./a.out")
                }
                "Python" => {
                    sandbox.write("main.py", code + PYTHON_MAIN);
                    "/usr/bin/python3 main.py".into()
                }
                _ => continue,
            };
            typed(&sandbox, &format!("{run} {MESSAGES}")).ok();
            check(language, sandbox.read(&format!("FILE.{language}")));
        }
    }
}

#[test]
fn training_takes_any_path_and_never_offers_to_replace_the_dictionary() {
    for folder in ["my data", "it's \"$HOME\" *", "-x", "--force", "a\nb"] {
        let sandbox = with_messages(folder);
        let arguments = [folder, "--exclude", "-*.tmp", "--block-size", "300"].map(String::from);
        let setup = Deployment::of("zstd:3,trained=1K").setup(&arguments).unwrap();
        typed(&sandbox, &setup).ok();
        let dictionary = sandbox.read("zstd.dict");

        fs::remove_file(sandbox.path(format!("{folder}/0"))).unwrap();
        let again = typed(&sandbox, &setup).exits(2, "keep using it");
        assert!(!again.stderr.contains("--force") && sandbox.read("zstd.dict") == dictionary);
    }
    let arguments = ["--split", "lines", "--", "--split"].map(String::from);
    let setup = Deployment::of("lz4:1,trained=1K").setup(&arguments).unwrap();
    assert_eq!(setup, "ltcb train --split lines ./--split --codec lz4:1,trained=1K --out lz4.dict");
    assert_eq!(Deployment::of("lz4:1").setup(&arguments), None);
}

#[test]
fn a_version_is_named_only_where_it_matters() {
    for (spec, version) in [("lz4:2", "1.10.0"), ("arm64+xz:6", "5.4.0")] {
        assert!(Deployment::of(spec).least_versions().unwrap().contains(version));
    }
    assert_eq!(Deployment::of("lz4:1").least_versions(), None);
}
