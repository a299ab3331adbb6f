//! The codecs whose tool has another name than theirs, or another file format.

use std::fs;

use ltcb_testkit::{Tool, awkward_inputs, needs, prose};

use crate::of_spec;

fn assert_near(spec: &str, ours: usize, theirs: usize, percent: usize) {
    assert!(ours.abs_diff(theirs) <= theirs * percent / 100, "{spec}: {ours}, not {theirs}");
}

/// Each reads what the other writes, and their sizes are within `percent`.
fn check_against(spec: &str, compress: &[&str], decompress: &[&str], percent: usize) {
    let codec = of_spec(spec);
    let run = |command: &[&str], input: &[u8]| Tool::find(command[0]).pipe(&command[1..], input);
    for (name, original) in awkward_inputs().into_iter().filter(|(_, bytes)| bytes.len() <= 20_000)
    {
        assert!(run(decompress, &codec.compress(&original)) == original, "{spec} on {name}");
        codec.assert_restores(&run(compress, &original), &original, name);
    }
    let text = prose(1, 100_000);
    assert_near(spec, codec.compress(&text).len(), run(compress, &text).len(), percent);
}

const GUNZIP: &[&str] = &["gzip", "-dc"];
const UNLZ4: &[&str] = &["lz4", "-dc"];

#[needs(gzip, "libdeflate-gzip")]
#[test]
fn libdeflate() {
    for level in [1, 6, 12] {
        let compress = ["libdeflate-gzip", "-c", &format!("-{level}")];
        check_against(&format!("libdeflate:{level}"), &compress, GUNZIP, 2);
    }
}

#[cfg(feature = "zlib-rs")]
#[needs(gzip)]
#[test]
fn zlib_rs() {
    check_against("zlib-rs:9", &["gzip", "-9c"], GUNZIP, 2);
}

#[cfg(feature = "zopfli")]
#[needs(gzip, zopfli)]
#[test]
fn zopfli() {
    // The tool cannot read a pipe.
    let (path, text) = (concat!(env!("CARGO_TARGET_TMPDIR"), "/for-zopfli"), prose(1, 30_000));
    fs::write(path, &text).unwrap();
    let ours = of_spec("zopfli").compress(&text);
    assert_near("zopfli", ours.len(), Tool::find("zopfli").pipe(&["-c", path], b"").len(), 1);
    assert!(Tool::find("gzip").pipe(&["-dc"], &ours) == text);
}

#[needs(lz4)]
#[test]
fn lz4fast() {
    check_against("lz4fast", &["lz4", "-c", "--fast"], UNLZ4, 0);
    check_against("lz4fast:17", &["lz4", "-c", "--fast=16"], UNLZ4, 0);
}

#[cfg(feature = "lz4-flex")]
#[needs(lz4)]
#[test]
fn lz4_flex() {
    check_against("lz4-flex", &["lz4", "-c"], UNLZ4, 5);
}

#[needs(xz)]
#[test]
fn lzma() {
    check_against("lzma:3", &["xz", "-c3", "--format=lzma"], &["xz", "-dc", "--format=lzma"], 0);
}

/// Debian has no tool for Snappy, but has Google's library.
#[needs(python3, "libsnappy.so.1")]
#[test]
fn snappy() {
    let script = |function: &str| {
        format!(
            "import ctypes as c, sys; data = sys.stdin.buffer.read(); \
             out, size = c.create_string_buffer(1 << 20), c.c_size_t(1 << 20); \
             assert 0 == c.CDLL('libsnappy.so.1').{function}(data, c.c_size_t(len(data)), out, c.byref(size)); \
             sys.stdout.buffer.write(out.raw[:size.value])"
        )
    };
    let [compress, decompress] = ["snappy_compress", "snappy_uncompress"].map(script);
    let python = Tool::python();
    check_against("snappy:raw=on", &[&python, "-Sc", &compress], &[&python, "-Sc", &decompress], 2);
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
fn ppmd8_writes_the_stream_of_7_zip_with_either_restore_method() {
    // This fills the memory several times.
    let text = prose(1, 400_000);
    let folder = env!("CARGO_TARGET_TMPDIR");
    fs::write(format!("{folder}/for-ppmd8"), &text).unwrap();
    let streams = [(0, "restart"), (1, "cut-off")].map(|(method, restore)| {
        let archive = format!("{folder}/{restore}.zip");
        let _ = fs::remove_file(&archive);
        let options = format!("-mm=PPMd:o=16:mem=1m:a={method}");
        Tool::find("7z").pipe(&["a", &options, &archive, &format!("{folder}/for-ppmd8")], b"");
        let ours = of_spec(&format!("ppmd8:order=16,mem=1M,restore={restore}")).compress(&text);
        // Our header goes first, and 7-Zip ends with a marker.
        let stream = ours[6..ours.len() - 8].to_vec();
        let archive = fs::read(archive).unwrap();
        assert!((0..200).any(|start| archive[start..].starts_with(&stream)), "{restore}");
        stream
    });
    assert!(streams[0] != streams[1]);
}

#[needs("7z")]
#[test]
fn ppmd8_has_the_levels_of_7_zip() {
    // This fills the memory of level 1. The others show their method in the zip's header.
    let data = prose(1, 1_000_000);
    let path = format!("{}/for-ppmd8-levels", env!("CARGO_TARGET_TMPDIR"));
    fs::write(&path, &data).unwrap();
    for level in [1, 6, 7] {
        let archive = format!("{path}.zip");
        let _ = fs::remove_file(&archive);
        Tool::find("7z").pipe(&["a", "-mm=PPMd", &format!("-mx={level}"), &archive, &path], b"");
        let archive = fs::read(archive).unwrap();
        let ours = of_spec(&format!("ppmd8:{level}")).compress(&data);
        // Our header is a byte longer from 64M of memory on.
        let stream = &ours[6 + usize::from(level >= 7)..ours.len() - 8];
        let start = (2..200).find(|start| archive[*start..].starts_with(stream));
        // The zip's own header for the stream has the restore method in its top four bits.
        let restore =
            start.map(|start| ["restart", "cut-off"][usize::from(archive[start - 1] >> 4)]);
        let params = crate::family("ppmd8").params(Some(level), &[]).unwrap();
        assert_eq!(restore, params.choice("restore").ok(), "level {level}");
    }
}
