use std::fs;
use std::io::Cursor;
use std::os::unix::fs::PermissionsExt;

use ltcb_codec::DecodeOptions;
use ltcb_runner::Registry;
use ltcb_runner::container::Decompressor;
use ltcb_testkit::{Tool, needs};

use crate::sandbox::{Sandbox, number, text};

const GOLDEN: &[u8] = include_bytes!("../golden/container-v1.ltcb");
const GOLDEN_TEXT: &[u8] = b"to be or not to be, that is the question\n";

#[test]
fn every_codec_round_trips_through_pipes() {
    let sandbox = Sandbox::new();
    for codec in sandbox.ltcb("codecs --format csv").ok().csv() {
        let then = if codec["kind"] == "transform" { "+gzip" } else { "" };
        for input in [Vec::new(), text(5000)] {
            let compress = format!("compress --codec {}{then} - -", codec["codec"]);
            let compressed = sandbox.pipe(&compress, &input).ok().stdout;
            assert!(sandbox.pipe("decompress - -", &compressed).ok().stdout == input, "{compress}");
        }
    }
}

#[test]
fn a_standard_format_is_written_bare_and_run_does_not_count_the_container() {
    let sandbox = Sandbox::with_text();
    for (codec, start, container_bytes) in [("gzip:9", &b"\x1f\x8b"[..], 0), ("store", b"LTCB", 22)]
    {
        sandbox.ltcb(&format!("compress --codec {codec} text packed --force")).ok();
        let packed = sandbox.read("packed");
        assert!(packed.starts_with(start));
        let row =
            &sandbox.ltcb(&format!("run text --codec {codec} --size-only --format csv")).csv()[0];
        assert_eq!(number(row, "compressed_bytes") as usize + container_bytes, packed.len());
    }
}

#[test]
fn a_skippable_frame_does_not_hide_the_format() {
    let sandbox = Sandbox::new();
    for codec in ["zstd", "lz4"] {
        let frame = sandbox.pipe(&format!("compress --codec {codec} - -"), b"abc").ok().stdout;
        let file = [&b"\x50\x2a\x4d\x18\x02\0\0\0hi"[..], &frame].concat();
        assert_eq!(sandbox.pipe("decompress - -", &file).ok().stdout, b"abc");
    }
}

#[test]
fn a_refusal_or_a_failure_overwrites_nothing_and_leaves_nothing() {
    let sandbox = Sandbox::with_text().with("precious", "keep me");
    for (arguments, cause) in [
        ("xz text precious", "precious exists"),
        ("xz text ./text --force", "both the input and the output"),
        ("xz:1..2 text new", "not a sweep"),
        ("xz nowhere new", "cannot read nowhere"),
        ("zstd:3 --dictionary words text text new", "dictionary=words"),
        // The name of another format.
        ("gzip text a.xz", "in .gz"),
        ("caps+xz text a.xz", "in .ltcb"),
        ("lzma:raw=on text a.lzma", "in .ltcb"),
        ("lzo text a.lzo", "in .ltcb"),
        ("gzip:dictionary=d --dictionary d text text a.gz", "in .ltcb"),
    ] {
        sandbox.ltcb(&format!("compress --codec {arguments}")).exits(2, cause);
    }

    let whole = sandbox.pipe("compress --codec gzip - -", &text(1_200_000)).ok().stdout;
    let cut = &whole[..whole.len() - 100];
    sandbox.pipe("decompress - new", cut).exits(1, "damaged");
    sandbox.pipe("decompress - precious --force", cut).exits(1, "damaged");
    sandbox.pipe("decompress - new --max-output 1M", &whole).exits(1, "over the limit");
    sandbox.ltcb("decompress text new").exits(1, "no ltcb container");
    assert_eq!(sandbox.names(), ["precious", "text"]);
    assert_eq!(sandbox.read("precious"), b"keep me");
}

#[test]
fn a_private_file_stays_private_and_an_empty_one_is_written() {
    let sandbox = Sandbox::new().with("secret", "");
    fs::set_permissions(sandbox.path("secret"), fs::Permissions::from_mode(0o600)).unwrap();
    sandbox.ltcb("compress --codec zstd secret packed").ok();
    sandbox.ltcb("decompress packed unpacked").ok();
    let unpacked = fs::metadata(sandbox.path("unpacked")).unwrap();
    assert_eq!((unpacked.len(), unpacked.permissions().mode() & 0o777), (0, 0o600));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_named() {
    let ended = Sandbox::with_text().ltcb("compress --codec gzip text /dev/full");
    ended.exits(1, "cannot write /dev/full: No space left");
}

#[test]
fn container_version_1_opens_and_a_newer_one_is_refused() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.pipe("decompress - -", GOLDEN).ok().stdout, GOLDEN_TEXT);
    let newer = [b"LTCB\x02", &GOLDEN[5..]].concat();
    sandbox.pipe("decompress - -", &newer).exits(1, "upgrade ltcb");
}

#[test]
fn every_truncation_and_bit_flip_of_a_container_is_an_error_with_no_output() {
    let registry = Registry::new(ltcb_baselines::FAMILIES.iter().copied());
    let truncations = (0..GOLDEN.len()).map(|length| GOLDEN[..length].to_vec());
    let flips = (0..8 * GOLDEN.len()).map(|bit| {
        let mut flipped = GOLDEN.to_vec();
        flipped[bit / 8] ^= 1 << (bit % 8);
        flipped
    });
    for damaged in truncations.chain(flips) {
        let mut output = Vec::new();
        let options = DecodeOptions::new(u64::MAX, 1);
        let decompressor =
            Decompressor { registry: &registry, name: "-".as_ref(), options, warn: &|_| () };
        assert!(decompressor.file(&mut Cursor::new(damaged), &mut output).is_err());
        assert!(output.is_empty());
    }
}

#[needs(brotli, xz, gzip)]
#[test]
fn a_standard_name_gets_the_standard_format() {
    let sandbox = Sandbox::with_text();
    let original = sandbox.read("text");
    for (codec, name, tool) in [
        ("brotli", "a.br", "brotli"),
        ("brotli-rs:5,window=18", "b.br", "brotli"),
        ("lzma:dict=5000", "a.lzma", "xz"),
        ("libdeflate", "a.tgz", "gzip"),
    ] {
        sandbox.ltcb(&format!("compress --codec {codec} text {name}")).ok();
        assert!(Tool::find(tool).pipe(&["-dc"], &sandbox.read(name)) == original, "{codec}");
    }
    for family in ltcb::built_in() {
        let Some(extension) = family.extension else { continue };
        let name = format!("{0}.{extension}", family.name);
        sandbox.ltcb(&format!("compress --codec {} text {name}", family.name)).ok();
        assert!(!sandbox.read(&name).starts_with(b"LTCB"), "{name}");
        assert!(sandbox.ltcb(&format!("decompress {name} -")).ok().stdout == original, "{name}");
    }
}

#[test]
fn brotli_is_told_from_other_formats_under_its_name() {
    let sandbox = Sandbox::new();
    // A stream starts with its length, which here spells the magic number of gzip.
    sandbox.pipe("compress --codec brotli - a.br", &text(0x8c)).ok();
    assert!(sandbox.read("a.br").starts_with(b"\x1f\x8b"));
    sandbox.write("gzip.br", sandbox.pipe("compress --codec gzip - -", &text(0x8c)).ok().stdout);
    sandbox.write("old.br", sandbox.pipe("compress --codec brotli - -", &text(0x8c)).ok().stdout);
    for name in ["a.br", "gzip.br", "old.br"] {
        assert_eq!(sandbox.ltcb(&format!("decompress {name} -")).ok().stdout, text(0x8c));
    }
}

#[test]
fn force_is_not_suggested_for_what_looks_like_a_second_input() {
    let sandbox = Sandbox::with_text().with("more", "keep me");
    sandbox.ltcb("compress --codec gzip text a").ok();
    sandbox.ltcb("compress --codec gzip more b").ok();
    for command in ["compress --codec xz text more", "decompress a b", "clean text more"] {
        let ended = sandbox.ltcb(command).exits(2, "the second name is the output");
        assert!(!ended.stderr.contains("--force"), "{command}");
    }
    for command in ["compress --codec gzip text a", "decompress a more"] {
        sandbox.ltcb(command).exits(2, "--force");
    }
}

#[needs(zstd, lz4)]
#[test]
fn a_frame_need_not_name_its_dictionary() {
    let sandbox = Sandbox::with_text();
    let (original, dictionary) = (sandbox.read("text"), sandbox.path("text"));
    let dictionary = dictionary.to_str().unwrap();
    sandbox.write("other", vec![b'x'; original.len()]);
    let both = "decompress --dictionary wrong other --dictionary right text - -";
    for (tool, name) in [("zstd", "a.zst"), ("lz4", "a.lz4")] {
        let file = Tool::find(tool).pipe(&["-c", "-D", dictionary], &original);
        assert!(sandbox.pipe(both, &file).ok().stdout == original, "{tool}");
        sandbox.pipe("decompress - -", &file).exits(1, "a dictionary that was not given");

        sandbox
            .ltcb(&format!("compress --codec {tool}:dictionary=d --dictionary d text text {name}"))
            .ok();
        assert!(Tool::find(tool).pipe(&["-dc", "-D", dictionary], &sandbox.read(name)) == original);
    }
    let unchecked = Tool::find("zstd").pipe(&["-c", "--no-check", "-D", dictionary], &original);
    sandbox.pipe(both, &unchecked).exits(1, "which dictionary is right");
}

#[test]
fn no_decoder_prints_a_panic() {
    let sandbox = Sandbox::with_text();
    let families = ltcb_baselines::FAMILIES.iter().filter(|family| {
        matches!(
            (family.build)(&family.params(None, &[]).unwrap()),
            Ok(ltcb_codec::Stage::Codec(_))
        )
    });
    for family in families.filter(|family| family.magic.is_none() || family.contained_by_default) {
        let whole = sandbox.pipe(&format!("compress --codec {} - -", family.name), &text(8000));
        for cut in [1, 3, 21] {
            let body = &whole.stdout[..whole.stdout.len() - 4 - cut];
            let ended = sandbox
                .pipe("decompress - out", &[body, &crc32fast::hash(body).to_le_bytes()].concat());
            assert_eq!(ended.exits(1, "damaged").stderr.lines().count(), 1, "{}", family.name);
        }
    }
}
