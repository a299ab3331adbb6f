use ltcb_testkit::{Tool, awkward_inputs, corpus, corpus_file, needs, noise, prose};

use crate::{of_spec, subject};

fn level_arguments(name: &str, level: i32) -> [String; 2] {
    match name {
        "brotli" => ["-cq".into(), level.to_string()],
        _ => ["-c".into(), format!("-{level}")],
    }
}

/// Holds sizes within 2% of the tool's on every file of this archive.
fn check_sizes(levels: &[(&str, i32)], archive: &str) {
    for (file, original) in corpus(archive) {
        for &(name, level) in levels {
            let tool = Tool::find(name);
            let [flags, number] = level_arguments(name, level);
            let size = format!("--stream-size={}", original.len());
            // zstd fits its parameters to the size, which it cannot know of a pipe.
            let arguments = [flags.as_str(), &number, &size];
            let theirs =
                tool.pipe(&arguments[..if name == "zstd" { 3 } else { 2 }], &original).len();
            let ours = subject(name, level, &[]).compress(&original).len();
            let excess = ours as f64 / theirs as f64 - 1.0;
            println!("{name}:{level} {file} {:+.3}%", 100.0 * excess);
            // At level 19 the linked libzstd beats Debian 12's older one by 7% on kennedy.xls.
            let least = if (name, level) == ("zstd", 19) { -0.1 } else { -0.02 };
            assert!(
                (least..=0.02).contains(&excess),
                "{name}:{level} on {file}: {ours}, not {theirs}"
            );
        }
    }
}

#[needs(data, gzip, bzip2, xz, zstd, brotli, lz4)]
#[test]
fn sizes_are_the_tools() {
    let levels = [("gzip", 1), ("bzip2", 9), ("zstd", 3), ("brotli", 5), ("lz4", 1), ("lz4", 4)];
    check_sizes(&levels, "cantrbry");
    check_sizes(&[&levels[..], &[("gzip", 9), ("xz", 9)]].concat(), "calgary");
}

/// From 1 MiB, Brotli's encoder uses another hash table, if it is told the size.
#[needs(data, brotli, zstd, lz4, gzip, xz)]
#[test]
fn sizes_are_the_tools_on_a_file_over_a_mebibyte() {
    let bible = &corpus_file("large", "bible.txt")[..1_200_000];
    // Through a pipe, the tool would not know the size.
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/bible.txt");
    std::fs::write(path, bible).unwrap();
    for (name, level) in [("brotli", 5), ("zstd", 3), ("lz4", 1), ("gzip", 6), ("xz", 0)] {
        let [flags, number] = level_arguments(name, level);
        let theirs = Tool::find(name).pipe(&[&flags, &number, path], b"").len();
        let ours = subject(name, level, &[]).compress(bible).len();
        assert!(ours.abs_diff(theirs) <= theirs / 50, "{name}:{level}: {ours}, not {theirs}");
    }
}

#[test]
#[ignore = "slow; needs test data and the tools; set LTCB_TEST_DATA and use --release"]
fn the_strongest_sizes_are_the_tools() {
    check_sizes(&[("brotli", 11), ("zstd", 19), ("lz4", 12), ("gzip", 9), ("xz", 9)], "cantrbry");
}

#[needs(gzip, bzip2, xz, zstd, brotli, lz4)]
#[test]
fn the_tools_read_ours_and_we_read_theirs() {
    for name in ["gzip", "bzip2", "xz", "zstd", "brotli", "lz4"] {
        let tool = Tool::find(name);
        let codec = subject(name, 3, &[]);
        let [flags, number] = level_arguments(name, 3);
        for (input, original) in awkward_inputs() {
            assert!(tool.pipe(&["-dc"], &codec.compress(&original)) == original, "{name}: {input}");
            codec.assert_restores(&tool.pipe(&[&flags, &number], &original), &original, input);
        }
    }
}

#[needs(gzip, bzip2, xz, zstd, lz4)]
#[test]
fn members_may_follow_each_other() {
    let parts = [prose(1, 5000), Vec::new(), noise(2, 100), Vec::new()];
    for name in ["gzip", "bzip2", "xz", "zstd", "lz4"] {
        let tool = Tool::find(name);
        let members = parts.each_ref().map(|part| tool.pipe(&["-c"], part));
        subject(name, 1, &[]).assert_restores(&members.concat(), &parts.concat(), "members");
    }
}

#[test]
fn skippable_frames_are_skipped() {
    let skippable = b"\x53\x2a\x4d\x18\x03\0\0\0abc";
    for codec in ["zstd", "lz4"].map(|name| subject(name, 1, &[])) {
        let frame = codec.compress(b"text");
        let packed = [skippable, &frame[..], skippable, &frame, skippable].concat();
        codec.assert_restores(&packed, b"texttext", "skippable frames");
    }
}

#[needs(zstd, xz, lz4, brotli)]
#[test]
fn the_tools_other_options_are_read() {
    let original = prose(1, 300_000);
    let cases: [(&str, &[&str]); 4] = [
        ("zstd", &["-c", "--long=31"]),
        ("xz", &["-c0", "--check=sha256", "--block-size=100000"]),
        ("lz4", &["-c", "-B4", "-BD", "-BX"]),
        ("brotli", &["-cq", "4", "--large_window=28"]),
    ];
    for (name, arguments) in cases {
        let tool = Tool::find(name);
        subject(name, 1, &[]).assert_restores(&tool.pipe(arguments, &original), &original, name);
    }
}

#[needs(xz)]
#[test]
fn xz_levels_have_the_tools_dictionaries() {
    let tool = Tool::find("xz");
    for level in 0..=9 {
        let theirs = tool.pipe(&["-cT1", &format!("-{level}")], b"a");
        assert_eq!(subject("xz", level, &[]).compress(b"a"), theirs, "xz:{level}");
    }
}

#[needs(zstd, xz)]
#[test]
fn a_long_input_is_cut_up_for_the_threads_and_the_tools_read_it() {
    let original = prose(1, 2_500_000);
    for (name, level, decoding_threads) in [("zstd", 1, 1), ("xz", 0, 2)] {
        let [one, two] =
            [1, 2].map(|threads| of_spec(&format!("{name}:{level},threads={threads}")));
        assert_eq!(
            (two.codec.compress_threads(), two.codec.decompress_threads()),
            (2, decoding_threads)
        );
        let packed = two.compress(&original);
        assert!(packed != one.compress(&original) && packed == two.compress(&original), "{name}");
        two.assert_restores(&packed, &original, "a long input");
        assert!(Tool::find(name).pipe(&["-dc"], &packed) == original, "{name}");
    }
}
