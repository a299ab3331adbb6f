//! Files that are cut into lines or blocks.

use ltcb_testkit::{needs, noise};

use crate::sandbox::{Sandbox, number};

pub fn events(count: u64) -> String {
    let event = |id: u64| {
        let (user, page) = (id * 7919 % 1009, ["home", "basket", "search"][id as usize % 3]);
        format!(
            "{{\"id\":{id},\"user\":\"user{user}\",\"page\":\"/shop/{page}\",\"status\":\"accepted\"}}\n"
        )
    };
    (0..count).map(event).collect()
}

/// Random letters, and a line feed.
fn line(seed: u64, letters: usize) -> Vec<u8> {
    noise(seed, letters).iter().map(|byte| b'a' + byte % 26).chain(*b"\n").collect()
}

fn with_events(count: u64) -> Sandbox {
    Sandbox::new().with("events", events(count))
}

#[needs(split, gzip)]
#[test]
fn a_file_is_one_row_of_the_messages_that_split_cuts_it_into() {
    let sandbox = with_events(60);
    for (ours, theirs) in [("", "-l 1"), ("--block-size 200", "-C 200")] {
        sandbox.shell(&format!("rm -rf parts; mkdir parts; split {theirs} events parts/")).ok();
        let parts = sandbox.sizes("parts --codec gzip").ok().csv();
        let bytes: f64 = parts.iter().map(|row| number(row, "compressed_bytes")).sum();
        let rows = sandbox.sizes(&format!("events --codec gzip --split lines {ours}")).ok().csv();
        assert_eq!((rows.len(), number(&rows[0], "messages")), (1, parts.len() as f64));
        // Each but the last has a length of one byte.
        assert_eq!(number(&rows[0], "compressed_bytes"), bytes + parts.len() as f64 - 1.0);
    }
}

#[test]
fn any_bytes_come_back_as_lines() {
    let sandbox = Sandbox::new().with("data/noise", noise(1, 300_000)).with("data/empty", "");
    sandbox.write("data/feeds", "\n\n\r\n\nno end");
    let rows =
        sandbox.times("data --split lines --codec lz4 --threads 2 --statistic best").ok().csv();
    let messages =
        Vec::from_iter(rows.iter().skip(1).step_by(2).map(|row| number(row, "messages")));
    let feeds = noise(1, 300_000).split_inclusive(|byte| *byte == b'\n').count();
    assert_eq!(messages, [1.0, 5.0, feeds as f64]);
    sandbox.ltcb("run data --split words").exits(2, "lines");
}

#[test]
fn each_block_size_gives_what_it_gives_alone_and_a_baseline_holds_them() {
    let sandbox = with_events(300);
    let sizes = |flags| sandbox.sizes(&format!("events --codec lz4 {flags}")).ok();
    let both = sizes("--block-size 4K --block-size 1K --block-size 4096");
    assert_eq!(both.column("corpus"), ["files@1K", "files@4K"]);
    let alone =
        ["--block-size 1K", "--block-size 4K"].map(|one| sizes(one).column("compressed_bytes"));
    assert_eq!(both.column("compressed_bytes"), alone.concat());

    sandbox.write("suite.toml", "split = 'lines'\nblock_size = ['1K', 4096]");
    sandbox.check("--update --path events --codec lz4 --suite suite.toml").ok();
    assert_eq!(sandbox.json("b.json")["version"], 3);
    sandbox.check("").ok();
    sandbox.check("--block-size 1K").exits(2, "different block sizes");
    sandbox
        .ltcb("train events --codec zstd:trained=1K --out d --block-size 1K --block-size 2K")
        .exits(2, "once");
}

#[test]
fn figures_of_several_block_sizes_are_named_and_never_pooled() {
    let sandbox = with_events(200);
    let run = "run events --split lines --size-only --codec lz4 --codec zstd:3";
    sandbox.ltcb(&format!("{run} --block-size 1K --block-size 4K --out r.json")).ok();
    let both = sandbox.ltcb("report r.json --table bpc").ok().prints("events at 1K");
    assert!(!both.prints("events at 4K").prints("up to 4KiB,").text().contains(" or "));
    let one = sandbox.ltcb("report r.json --table summary --corpus files@1K").ok();
    assert!(!one.prints("events at 1K").text().contains("4K"));

    sandbox.ltcb(&format!("{run} --block-size 4K --out alone.json")).ok();
    let compare = |file| sandbox.ltcb(&format!("compare {file} --format csv --against lz4")).ok();
    let (both, alone) = (compare("r.json"), compare("alone.json"));
    assert_eq!(both.column("block_size"), ["1K", "4K"]);
    assert_eq!(both.column("wins"), ["1", "1"]);
    assert_eq!(both.column("mean_b")[1..], alone.column("mean_b"));
    sandbox.ltcb("represent r.json").exits(2, "several block sizes");

    sandbox.check("--update r.json").ok();
    sandbox.check("").exits(2, "needs data (--corpus or --path)\n");
    sandbox.check("alone.json").exits(2, "block sizes: (1K, 4K) and 4K");
}

#[test]
fn rows_of_lines_are_not_resumed_as_rows_of_whole_files() {
    let sandbox = with_events(50);
    let run = "run events --codec lz4 --size-only --out r.json --resume";
    sandbox.ltcb(&format!("{run} --split lines")).ok();
    assert_eq!(sandbox.saved_rows("r.json")[0]["messages"], 50);
    sandbox.ltcb(run).exits(0, "1 row is not reused");
}

#[test]
fn one_file_trains_in_folds_and_gains_nothing_from_copies() {
    let sandbox = with_events(1000);
    sandbox.write("twice", Vec::from_iter((0..400).flat_map(|n| line(n, 100))).repeat(2));
    let gain = |file: &str, flags: &str| {
        let run = format!(
            "run {file} --split lines --codec lz4:1,raw=on --codec lz4:1,raw=on,trained=16K"
        );
        let rows = sandbox.ltcb(&format!("{run} --format csv {flags}")).ok().csv();
        let [.., plain, trained] = &rows[..] else { panic!("{rows:?}") };
        number(plain, "compressed_bytes") / number(trained, "compressed_bytes")
    };
    assert!(gain("events", "--size-only") > 2.0);
    assert_eq!(gain("events", "--size-only"), gain("events", "--runs 1 --threads 2"));
    assert!(gain("twice", "--size-only") < 1.1);

    let train = "train events --codec zstd:trained=2K --out d";
    sandbox.ltcb(train).exits(2, "--split lines");
    sandbox.ltcb(&format!("{train} --block-size 32K")).exits(2, "the data has 3");
    sandbox.ltcb(&format!("{train} --block-size 256")).exits(0, "Wrote a dictionary");
}

#[test]
fn the_slowest_calls_are_those_of_the_longest_messages() {
    // One message in twenty is thousands of times as long as the rest.
    let lines = (0..100).flat_map(|n| line(n, if n % 20 == 0 { 80_000 } else { 8 }));
    let sandbox = Sandbox::new().with("mixed", Vec::from_iter(lines));
    let run = "mixed --split lines --codec gzip:1 --program cat cat cat --runs 1 --summary";
    let rows = sandbox.ltcb(&format!("run {run} --format csv")).ok().csv();
    let [p50, p99] =
        ["compress_p50_seconds", "compress_p99_seconds"].map(|key| number(&rows[1], key));
    assert!(p50 > 0.0 && p99 > 5.0 * p50, "{p50} {p99}");
    assert_eq!((&*rows[2]["messages"], &*rows[2]["compress_p99_seconds"]), ("100", ""));
}

#[test]
fn a_few_short_calls_have_a_latency_too() {
    let rows = with_events(30).times("events --split lines --codec store").ok().csv();
    assert!(number(&rows[1], "decompress_p99_seconds") > 0.0);
}

#[test]
fn a_worker_that_keeps_its_dictionary_gives_the_sizes_of_a_fresh_one() {
    let (sandbox, events) = (Sandbox::new().with("known", events(40)), events(120));
    for (number, event) in events.lines().enumerate() {
        sandbox.write(format!("many/{number:03}"), event);
    }
    let codecs = "--dictionary known known --codec zstd:3,dictionary=known --codec lz4";
    let sizes =
        |data: &str| sandbox.sizes(&format!("{data} {codecs}")).ok().column("compressed_bytes");
    assert_eq!(sizes("many")[236..], sizes("many/118 many/119"));
}
