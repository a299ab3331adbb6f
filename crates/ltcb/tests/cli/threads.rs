//! `--threads`, and the key `threads`.

use crate::sandbox::{Sandbox, number, text};

#[test]
fn blocks_are_spread_and_their_sizes_stay() {
    let sandbox = Sandbox::with_text();
    let run = |options| sandbox.times(&format!("text --codec gzip {options}")).ok();
    let [one, three] = ["--block-size 1K", "--block-size 1K --threads 3"].map(run);
    assert_eq!(one.column("compressed_bytes"), three.column("compressed_bytes"));
    assert_eq!(one.column("compress_threads"), ["1", "1"]);
    assert_eq!(three.column("decompress_threads"), ["3", "3"]);
    // No more threads are claimed than there are blocks.
    assert_eq!(run("--block-size 16K --threads 3").column("compress_threads"), ["2", "2"]);
    assert_eq!(run("--threads 3").column("compress_threads"), ["1", "1"]);
}

#[test]
fn large_files_share_a_pass_and_its_time() {
    let sandbox = Sandbox::new().with("data/a", text(300_000)).with("data/b", text(600_000));
    let rows = sandbox.times("data --codec lz4 --threads 2").ok().csv();
    assert!(rows.iter().all(|row| row["compress_threads"] == "2"));
    let ratio = number(&rows[3], "compress_seconds") / number(&rows[1], "compress_seconds");
    assert!((ratio - 2.0).abs() < 0.01, "{ratio}");
}

#[test]
fn summaries_and_plots_show_the_count() {
    let sandbox = Sandbox::with_text();
    let run = "run text --codec zstd:threads=3 --runs 3 --block-size 4K --summary";
    let summary = sandbox.ltcb(&format!("{run} --threads 2 --format csv --out two.json")).ok();
    assert_eq!(summary.column("compress_threads"), ["2", "6"]);
    assert_eq!(summary.column("decompress_threads"), ["2", "2"]);
    sandbox.ltcb(&format!("{run} --out one.json --format markdown")).ok().prints("enc threads");

    sandbox.ltcb("report one.json two.json --plot p.svg").ok();
    let plot = sandbox.read_text("p.svg");
    for label in
        ["zstd:threads=3 (3 threads)", "zstd:threads=3 (2) (6 threads)", "with --threads 2"]
    {
        assert!(plot.contains(label), "{label}");
    }
}

#[test]
fn xz_keeps_its_frame_to_use_threads() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("run text --codec xz:threads=2,raw=on").exits(2, "raw must be off");
    assert_eq!(
        sandbox.sizes("text --codec xz:0,threads=2 --codec xz:0 --raw").ok().column("raw"),
        ["false", "true"]
    );
}

#[test]
fn a_run_gives_every_codec_one_thread_unless_its_spec_asks_for_more() {
    let run = "run text --runs 1 --format csv --codec glz:1 --codec glz:1,threads=2";
    let ended = Sandbox::with_text().ltcb(run).ok();
    assert_eq!(ended.column("codec")[1..], ["glz:1", "glz:1,threads=2"]);
    assert_eq!(ended.column("compress_threads"), ["1", "1", "2"]);
}
