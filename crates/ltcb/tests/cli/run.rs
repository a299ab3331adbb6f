use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::sandbox::{Run, Sandbox, number, text};

const FIXED_COLUMNS: &str = "corpus,file,codec,status,original_bytes,compressed_bytes,bpc,\
    compress_seconds,decompress_seconds,compress_relative,decompress_relative,\
    compress_peak_bytes,decompress_peak_bytes,";

#[test]
fn a_bare_run_measures_the_sample_offline_and_says_what_next() {
    let ended = Sandbox::new().ltcb("run --offline --size-only").exits(0, "--corpus canterbury");
    for expected in ["Summary of sample", "mean bpc", "compress", "xz:9", "\nSmallest: "] {
        assert!(ended.text().contains(expected), "{expected}");
    }
}

#[test]
fn a_timed_run_has_the_yardstick_and_every_figure() {
    let ended = Sandbox::with_text().times("text --codec GZIP:1").ok();
    assert!(ended.text().starts_with(FIXED_COLUMNS));
    assert_eq!(ended.column("codec"), ["compress", "gzip:1"]);
    let rows = ended.csv();
    assert_eq!(number(&rows[0], "compress_relative"), 1.0);
    assert_eq!(number(&rows[1], "bpc"), 8.0 * number(&rows[1], "compressed_bytes") / 20_000.0);
    for figure in ["seconds", "relative", "cpu_seconds", "threads"] {
        assert!(number(&rows[1], &format!("compress_{figure}")) > 0.0);
        assert!(number(&rows[1], &format!("decompress_{figure}")) > 0.0);
    }
}

#[test]
fn sizes_alone_have_no_times_and_no_yardstick() {
    let ended = Sandbox::with_text().sizes("text --codec zstd:1..3").ok();
    assert_eq!(ended.column("codec"), ["zstd:1", "zstd:2", "zstd:3"]);
    assert_eq!(ended.column("compress_seconds"), ["", "", ""]);
}

#[test]
fn the_summary_has_both_means_and_leaves_out_empty_files() {
    let sandbox = Sandbox::new().with("data/empty", "").with("data/large", text(300));
    sandbox.write("data/small", text(100));
    // Ten bytes more than the original: 8.8 bpc on the small file, and 8.267 on the large.
    let run = "run data --size-only --format csv --program pad \
               'sh -c \"printf 0123456789; cat\"' 'tail -c +11'";
    let rows = sandbox.ltcb(run).ok();
    assert_eq!(rows.column("compressed_bytes"), ["10", "310", "110"]);
    assert_eq!(rows.column("bpc")[0], "");

    let summary = &sandbox.ltcb(&format!("{run} --summary")).ok().csv()[0];
    assert!((number(summary, "mean_bpc") - (8.8 + 8.0 * 310.0 / 300.0) / 2.0).abs() < 1e-12);
    assert_eq!(number(summary, "weighted_bpc"), 8.0 * 420.0 / 400.0);
}

#[test]
fn a_codec_that_fails_on_one_file_has_no_average() {
    let sandbox = Sandbox::new().with("data/large", text(300)).with("data/small", text(100));
    let ended = sandbox
        .sizes("data --summary --codec store --program cut 'head -c 200' cat")
        .exits(1, "mismatch: cut on data/large");
    assert_eq!(ended.column("mean_bpc"), ["8", ""]);
    assert_eq!(ended.column("files_ok"), ["2", "1"]);
}

#[test]
fn blocks_are_independent_and_their_lengths_are_counted() {
    let sandbox = Sandbox::with_text();
    let size = |options: &str| {
        let ended = sandbox.sizes(&format!("text --codec gzip {options}"));
        number(&ended.ok().csv()[0], "compressed_bytes") as usize
    };
    let alone = |block| sandbox.pipe("compress --codec gzip - -", block).ok().stdout.len();
    let blocks: usize = text(20_000).chunks(8192).map(alone).sum();
    // Three blocks need two lengths, of two bytes each.
    assert_eq!(size("--block-size 8K"), blocks + 4);
    assert_eq!(size("--block-size 1M"), size(""));
}

#[test]
fn standard_input_and_awkward_names_are_measured() {
    let sandbox = Sandbox::new();
    sandbox.write(OsStr::from_bytes(b"data/latin-\xe9"), "abc");
    sandbox.write("data/a,\"b\"\x1b[2J", "abcd");
    let run = "run data - --codec store --size-only";
    let ended = sandbox.pipe(&format!("{run} --format csv"), b"piped").ok();
    assert_eq!(ended.column("compressed_bytes"), ["4", "3", "5"]);
    assert!(!sandbox.pipe(run, b"piped").ok().text().contains('\x1b'));
    assert_eq!(sandbox.temporary_files(), 0);
}

#[test]
fn mistakes_exit_with_2_and_name_the_cause() {
    let sandbox = Sandbox::with_text();
    for (arguments, message) in [
        ("--codec gzpi", "did you mean `gzip`?"),
        ("--codec ppmd:ordr=4", "did you mean `order`?"),
        ("--codec gzip:12", "not 12"),
        ("--codec gzip+xz", "only be the last stage"),
        ("--corpus canterbry", "did you mean `canterbury`?"),
        ("canterbury", "did you mean `--corpus canterbury`?"),
        ("nowhere", "nowhere"),
        ("text --block-size 0", "at least 64"),
        ("text --timeout 0", "above zero"),
        ("text --runs 0", "from 1 to"),
        ("text --threads 0", "from 1 to 1024"),
        ("text --min-time -1", "from 0 to"),
        ("text --min-time nan", "from 0 to"),
        ("text --statistic mean", "best or median"),
        ("text --memory-limit 512", "add M or G"),
        ("text --out results.xls", ".json"),
        ("text --out nowhere/results.json", "cannot write"),
        ("text --out results.csv --resume", ".json"),
    ] {
        let ended = sandbox.ltcb(&format!("run {arguments}")).exits(2, message);
        assert!(ended.stdout.is_empty());
    }
    assert_eq!(sandbox.names(), ["text"]);
}

#[test]
fn a_dry_run_lists_jobs_and_fetches_nothing() {
    let sandbox = Sandbox::new();
    let run = "run --corpus enwik8 --codec xz --dry-run --out results.json --format csv";
    let ended = sandbox.ltcb(run).ok();
    assert_eq!(ended.column("codec"), ["compress", "xz"]);
    assert_eq!(ended.column("original_bytes"), ["100000000", "100000000"]);
    assert!(sandbox.names().is_empty());
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::with_text();
    for arguments in
        ["codecs", "run text --codec store --size-only", "compress --codec store text -"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ended = sandbox.command(arguments).stdout(writer).ended().ok();
        assert!(!ended.stderr.contains("error"), "{arguments}");
    }
}

#[test]
fn completions_and_the_manual_cover_nested_commands() {
    let sandbox = Sandbox::new();
    sandbox.ltcb("completions bash").ok().prints("--block-size");
    sandbox.ltcb("manual").ok().prints("LTCB ANALYZE GRAMMAR");
}

#[test]
fn codecs_are_listed_with_levels_keys_and_versions() {
    let codecs = Sandbox::new().ltcb("codecs --format csv").ok().csv();
    let find = |name: &str| codecs.iter().find(|codec| codec["codec"] == name).unwrap();
    for name in ["store", "gzip", "bzip2", "xz", "zstd", "brotli", "lz4", "ppmd", "compress"] {
        assert!(find(name)["version"].contains(|c: char| c.is_ascii_digit()), "{name}");
    }
    assert_eq!(find("gzip")["levels"], "1..9");
    assert!(find("ppmd")["keys"].contains("order="));
}
