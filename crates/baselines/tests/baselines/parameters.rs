use ltcb_baselines::FAMILIES;
use ltcb_testkit::{Subject, noise, prose};

use crate::{family, of_spec};

#[test]
fn defaults_are_those_of_the_tools() {
    let expected = "store gzip:6 bzip2:9 xz:6,extreme=off,dict=8M lzma:6,extreme=off,dict=8M \
        zstd:3,window=auto,long=off,check=on brotli:11,window=24 brotli-rs:11,window=24 \
        lz4:1,check=on lz4fast:2,check=on lz4-flex:check=on libdeflate:6 zlib-rs:6 \
        zopfli:iterations=15 snappy lzo lzfse zxc:3 density:1 fsst ppmd:5,order=6,mem=16M \
        ppmd8:5,order=8,mem=16M,restore=restart shuffle:width=4 bitshuffle:width=4 delta:width=4 \
        x86 arm64";
    for spec in FAMILIES.iter().map(|family| Subject::new(family, None, &[]).to_string()) {
        assert!(expected.split(' ').any(|expected| expected == spec), "{spec}");
    }
}

#[test]
fn every_level_round_trips() {
    let original = prose(1, 3000);
    for family in FAMILIES {
        let Some(levels) = family.levels else { continue };
        for level in (levels.min.max(-2)..=levels.max).chain([levels.min]) {
            Subject::new(family, Some(level), &[]).round_trip(&original);
        }
    }
}

#[test]
fn keys_reach_the_library() {
    let far_repeat = noise(1, 1 << 20).repeat(2);
    let near_repeat = noise(1, 20_000).repeat(2);
    let text = prose(2, 50_000);
    let cases = [
        ("xz", 0, "dict", "4K", "64K", &near_repeat),
        ("xz", 0, "extreme", "off", "on", &text),
        ("zstd", 3, "window", "10", "16", &near_repeat),
        ("zstd", 1, "long", "off", "on", &far_repeat),
        ("zstd", 1, "check", "on", "off", &text),
        ("brotli", 5, "window", "10", "30", &near_repeat),
        #[cfg(feature = "brotli-rs")]
        ("brotli-rs", 5, "window", "10", "30", &near_repeat),
        ("lz4", 1, "check", "on", "off", &text),
        ("lzma", 0, "dict", "4K", "64K", &near_repeat),
        ("ppmd8", 5, "order", "2", "6", &text),
        ("ppmd", 5, "order", "2", "6", &text),
        ("ppmd", 5, "mem", "64K", "4M", &text),
    ];
    for (name, level, key, worse, better, original) in cases {
        let [larger, smaller] = [worse, better].map(|value| {
            let packed = of_spec(&format!("{name}:{level},{key}={value}")).compress(original);
            Subject::new(family(name), None, &[]).assert_restores(&packed, original, key);
            packed.len()
        });
        assert!(smaller < larger, "{name}: {key}={better} gives {smaller}, {worse} {larger}");
    }
}

#[test]
fn versions_written_in_the_source_are_the_pinned_ones() {
    let manifest = include_str!("../../Cargo.toml");
    let pinned = |library: &str| {
        let line =
            manifest.lines().rfind(|line| line.starts_with(&format!("{library} ="))).unwrap();
        line.split('"').nth(1).unwrap().strip_prefix('=').unwrap()
    };
    for (name, version) in [
        ("ppmd", pinned("ppmd-rust")),
        ("brotli-rs", pinned("brotli-decompressor")),
        // The crate's last number is its own.
        ("libdeflate", pinned("libdeflate-sys").rsplit_once('.').unwrap().0),
        ("zlib-rs", pinned("libz-rs-sys")),
        ("zopfli", pinned("zopfli")),
        ("lz4-flex", pinned("lz4_flex")),
        ("snappy", pinned("snap")),
        ("lzo", pinned("lzokay")),
        ("lzfse", pinned("lzfse-sys")),
        ("density", pinned("density-rs")),
        ("fsst", pinned("fsst-rs")),
    ] {
        for family in FAMILIES.iter().filter(|family| family.name == name) {
            assert!((family.version)().split([' ', ',']).any(|word| word == version), "{name}");
        }
    }
}

#[test]
fn every_version_has_a_number() {
    for family in FAMILIES {
        let version = (family.version)();
        let number = version.split([' ', ',']).nth(1).unwrap();
        let parts = number.split(['.', '-']).take_while(|part| part.parse::<u8>().is_ok());
        assert!(parts.count() >= 2, "{version}");
    }
}

/// An `assert` leaves the path of its C file in the executable.
#[cfg(target_os = "linux")]
#[test]
fn no_c_library_is_built_with_its_assertions() {
    let executable = std::fs::read(std::env::current_exe().unwrap()).unwrap();
    let texts = executable.split(|byte| *byte == 0).filter_map(|text| str::from_utf8(text).ok());
    let paths =
        texts.filter(|text| text.contains('/') && (text.ends_with(".c") || text.ends_with(".h")));
    // liblzma's follow the profile. The other is a dictionary trainer of libzstd that is never called.
    let is_harmless = |path: &&str| {
        cfg!(debug_assertions) && path.contains("xz/src/") || path.ends_with("divsufsort.c")
    };
    assert_eq!(Vec::from_iter(paths.filter(|path| !is_harmless(path))), [""; 0]);
}
