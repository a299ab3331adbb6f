//! The codecs beside Debian's tools.

use std::fs;

use ltcb_codec::SpecText;
use ltcb_testkit::{Tool, awkward_inputs, corpus, corpus_file, needs, noise, prose};

use crate::{built, family, of_spec};

/// The output of `command`, whose words are parted by spaces.
fn run(command: &str, input: &[u8]) -> Vec<u8> {
    let words = Vec::from_iter(command.split(' '));
    Tool::find(words[0]).pipe(&words[1..], input)
}

/// Saves a tool's input. From a pipe, it would not know the size.
fn saved(name: &str, bytes: &[u8]) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    fs::write(&path, bytes).unwrap();
    path
}

fn assert_near(spec: &str, ours: usize, theirs: usize, percent: usize) {
    assert!(ours.abs_diff(theirs) <= theirs * percent / 100, "{spec}: {ours}, not {theirs}");
}

/// Holds the size of each spec within 2% of that of the tool with its name.
fn check_sizes(specs: &str, file: &str, original: &[u8]) {
    let path = saved(&format!("{}-{}", original.len(), specs.len()), original);
    for (name, level) in specs.split(' ').filter_map(|spec| spec.split_once(':')) {
        let flags = match name {
            "brotli" => ["-cq".into(), level.into()],
            "gzip" => ["-cn".into(), format!("-{level}")],
            _ => ["-c".into(), format!("-{level}")],
        };
        let theirs = Tool::find(name).pipe(&[&flags[0], &flags[1], &path], b"").len();
        let ours = of_spec(&format!("{name}:{level}")).compress(original).len();
        // At level 19 the linked libzstd beats Debian 12's older one by 7% on kennedy.xls.
        let percent = if (name, level) == ("zstd", "19") && ours < theirs { 10 } else { 2 };
        assert_near(&format!("{name}:{level} on {file}"), ours, theirs, percent);
    }
    fs::remove_file(path).unwrap();
}

fn check_corpora(max_bytes: usize) {
    for (archive, more) in [("cantrbry", ""), ("calgary", "gzip:9 xz:9")] {
        let specs = format!("gzip:1 bzip2:9 zstd:3 brotli:5 lz4:1 lz4:4 {more}");
        for (file, original) in corpus(archive) {
            let margin = original.len().saturating_sub(max_bytes) / 2;
            check_sizes(&specs, &file, &original[margin..original.len() - margin]);
        }
    }
}

#[needs(data, gzip, bzip2, xz, zstd, brotli, lz4)]
#[test]
fn sizes_are_the_tools() {
    check_corpora(50_000);
    // From 1 MiB, Brotli's encoder uses another hash table, if it is told the size.
    let bible = &corpus_file("large", "bible.txt")[..1_100_000];
    check_sizes("brotli:5 bzip2:9 zstd:3 lz4:1 gzip:6 xz:0", "bible.txt", bible);
}

#[test]
#[ignore = "slow; needs test data and the tools; set LTCB_TEST_DATA and use --release"]
fn sizes_are_the_tools_on_whole_files_and_at_the_strongest_levels() {
    check_corpora(usize::MAX);
    for (file, original) in corpus("cantrbry") {
        check_sizes("brotli:11 zstd:19 lz4:12 gzip:9 xz:9", &file, &original);
    }
}

/// Each reads what the other writes. With a `percent`, their sizes are within that.
fn check_against(spec: &str, compress: &str, decompress: &str, percent: Option<usize>) {
    let codec = of_spec(spec);
    let longest = if percent.is_some() { 20_000 } else { usize::MAX };
    for (name, original) in awkward_inputs().into_iter().filter(|it| it.1.len() <= longest) {
        assert!(run(decompress, &codec.compress(&original)) == original, "{spec} on {name}");
        codec.assert_restores(&run(compress, &original), &original, name);
    }
    if let Some(percent) = percent {
        let text = prose(1, 100_000);
        assert_near(spec, codec.compress(&text).len(), run(compress, &text).len(), percent);
    }
}

#[needs(gzip, bzip2, xz, zstd, brotli, lz4, "libdeflate-gzip")]
#[test]
fn the_tools_read_ours_and_we_read_theirs() {
    for name in ["gzip", "bzip2", "xz", "zstd", "brotli", "lz4"] {
        check_against(&format!("{name}:3"), &format!("{name} -c3"), &format!("{name} -dc"), None);
    }
    let raw = |flag| format!("xz {flag} --format=raw --lzma2=preset=1");
    check_against("xz:1,raw=on", &raw("-c"), &raw("-dc"), None);
    for (spec, compress, decompress, percent) in [
        ("libdeflate:1", "libdeflate-gzip -c -1", "gzip -dc", 2),
        ("libdeflate:6", "libdeflate-gzip -c -6", "gzip -dc", 2),
        ("libdeflate:12", "libdeflate-gzip -c -12", "gzip -dc", 2),
        ("zlib-rs:9", "gzip -c9", "gzip -dc", 2),
        ("lz4fast", "lz4 -c --fast", "lz4 -dc", 0),
        ("lz4fast:17", "lz4 -c --fast=16", "lz4 -dc", 0),
        ("lz4-flex", "lz4 -c", "lz4 -dc", 5),
        ("lzma:3", "xz -c3 --format=lzma", "xz -dc --format=lzma", 0),
    ] {
        if !built(spec).is_empty() {
            check_against(spec, compress, decompress, Some(percent));
        }
    }
}

#[needs(gzip, bzip2, xz, zstd, lz4)]
#[test]
fn members_may_follow_each_other() {
    let parts = [prose(1, 5000), Vec::new(), noise(2, 100), Vec::new()];
    for name in ["gzip", "bzip2", "xz", "zstd", "lz4"] {
        let members = parts.each_ref().map(|part| run(&format!("{name} -c"), part));
        of_spec(name).assert_restores(&members.concat(), &parts.concat(), "members");
    }
}

#[test]
fn skippable_frames_are_skipped() {
    let skippable = b"\x53\x2a\x4d\x18\x03\0\0\0abc";
    for codec in ["zstd", "lz4"].map(|name| of_spec(&format!("{name}:1"))) {
        let frame = codec.compress(b"text");
        let packed = [skippable, &frame[..], skippable, &frame, skippable].concat();
        codec.assert_restores(&packed, b"texttext", "skippable frames");
    }
}

#[needs(zstd, xz, lz4, brotli)]
#[test]
fn the_tools_other_options_are_read() {
    let original = prose(1, 300_000);
    for (name, options) in [
        ("zstd", "-c --long=31"),
        ("xz", "-c0 --check=sha256 --block-size=100000"),
        ("lz4", "-c -B4 -BD -BX"),
        ("brotli", "-cq 4 --large_window=28"),
    ] {
        let theirs = run(&format!("{name} {options}"), &original);
        of_spec(name).assert_restores(&theirs, &original, name);
    }
}

#[needs(xz)]
#[test]
fn xz_levels_have_the_tools_dictionaries() {
    for level in 0..=9 {
        let theirs = run(&format!("xz -cT1 -{level}"), b"a");
        assert_eq!(of_spec(&format!("xz:{level}")).compress(b"a"), theirs, "xz:{level}");
    }
}

#[needs(zstd, xz)]
#[test]
fn a_long_input_is_cut_up_for_the_threads_and_the_tools_read_it() {
    let original = prose(1, 20_000).repeat(125);
    for (name, level, decoding_threads) in [("zstd", 1, 1), ("xz", 0, 2)] {
        let [one, two] =
            [1, 2].map(|threads| of_spec(&format!("{name}:{level},threads={threads}")));
        let threads = (two.codec.compress_threads(), two.codec.decompress_threads());
        assert_eq!(threads, (2, decoding_threads));
        let packed = two.round_trip(&original);
        assert!(packed != one.compress(&original) && packed == two.compress(&original), "{name}");
        assert!(Tool::find(name).pipe(&["-dc"], &packed) == original, "{name}");
    }
}

#[cfg(feature = "zopfli")]
#[needs(gzip, zopfli)]
#[test]
fn zopfli() {
    let text = prose(1, 30_000);
    let theirs = Tool::find("zopfli").pipe(&["-c", &saved("for-zopfli", &text)], b"");
    let ours = of_spec("zopfli").compress(&text);
    assert_near("zopfli", ours.len(), theirs.len(), 1);
    assert!(run("gzip -dc", &ours) == text);
}

/// Debian has no tool for Snappy, but has Google's library.
#[needs(python3, "libsnappy.so.1")]
#[test]
fn snappy() {
    const SCRIPT: &str = "import ctypes as c, sys; data = sys.stdin.buffer.read(); \
        out, size = c.create_string_buffer(1 << 20), c.c_size_t(1 << 20); \
        call = c.CDLL('libsnappy.so.1')['snappy_' + sys.argv[1]]; \
        assert 0 == call(data, c.c_size_t(len(data)), out, c.byref(size)); \
        sys.stdout.buffer.write(out.raw[:size.value])";
    let python = format!("{} -S {}", Tool::python(), saved("snappy.py", SCRIPT.as_bytes()));
    let [compress, decompress] = ["compress", "uncompress"].map(|way| format!("{python} {way}"));
    check_against("snappy:raw=on", &compress, &decompress, Some(2));
}

#[cfg(feature = "lzo")]
#[needs(lzop)]
#[test]
fn lzo() {
    // lzop's one block follows its header, two lengths and the original's checksum.
    const HEADER: usize = 38;
    let (codec, tool, text) = (of_spec("lzo"), Tool::find("lzop"), prose(1, 100_000));
    let file = tool.pipe(&["-c9"], &text);
    let (theirs, end) = file[HEADER + 12..].split_last_chunk::<4>().unwrap();
    codec.assert_restores(theirs, &text, "lzop's block");

    let ours = codec.compress(&text);
    assert_near("lzo", ours.len(), theirs.len(), 5);
    let (length, checksum) = ((ours.len() as u32).to_be_bytes(), &file[HEADER + 8..HEADER + 12]);
    let our_file = [&file[..HEADER + 4], &length, checksum, &ours, end].concat();
    assert!(tool.pipe(&["-dc"], &our_file) == text);
}

#[needs("7z")]
#[test]
fn ppmd8_writes_the_stream_of_7_zip_at_its_levels_and_with_either_restore_method() {
    // This fills a memory of 1M several times at order 16, and also that of level 1.
    let text = [prose(1, 100_000), noise(2, 60_000)].concat();
    let path = saved("for-ppmd8", &text);
    let streams = [
        ("order=16,mem=1M,restore=restart", "-mm=PPMd:o=16:mem=1m:a=0", 0),
        ("order=16,mem=1M,restore=cut-off", "-mm=PPMd:o=16:mem=1m:a=1", 1),
        ("1", "-mx=1", 0),
        ("6", "-mx=6", 0),
        ("7", "-mx=7", 1),
    ]
    .map(|(settings, option, method)| {
        let archive = format!("{path}.zip");
        let _ = fs::remove_file(&archive);
        Tool::find("7z").pipe(&["a", "-mm=PPMd", option, &archive, &path], b"");
        let (archive, spec) = (fs::read(archive).unwrap(), format!("ppmd8:{settings}"));
        let ours = of_spec(&spec).compress(&text);
        // Our header goes first, and is a byte longer from 64M of memory on. 7-Zip ends with a marker.
        let stream = ours[6 + usize::from(settings == "7")..ours.len() - 8].to_vec();
        let start = (2..200).find(|start| archive[*start..].starts_with(&stream));
        // The zip's own header for the stream has the restore method in its top four bits.
        assert_eq!(start.map(|start| archive[start - 1] >> 4), Some(method), "{spec}");
        let params = SpecText::from_label(&spec).unwrap().codec.params(family("ppmd8")).unwrap();
        assert_eq!(params.choice("restore").unwrap(), ["restart", "cut-off"][usize::from(method)]);
        stream
    });
    assert!(streams[0] != streams[1]);
}
