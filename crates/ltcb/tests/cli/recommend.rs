//! How far a search gets depends on the machine, so these tests ask only what any search must give.

use ltcb_testkit::{needs, noise, prose};

use crate::messages::events;
use crate::sandbox::{Record, Run, Sandbox, number, wait_until};

const HEADER: &str = "rank,codec,ratio,compress_mb_per_second,decompress_mb_per_second,command,\
    setup,ratio_uncertainty,sampled_bytes,sampled_messages\n";

fn with_book() -> Sandbox {
    Sandbox::new().with("book", prose(1, 4000))
}

/// The pick, and the ratio that a run of it finds.
fn pick_and_truth(sandbox: &Sandbox, data: &str, limits: &str) -> (Record, f64) {
    let ended = sandbox.ltcb(&format!("recommend {data} {limits} --budget 1 --format csv"));
    let ended = ended.exits(0, "Use ").exits(0, "for one thread of this machine");
    assert!(ended.text().starts_with(HEADER));
    let picks = ended.csv();
    assert!(picks.is_sorted_by(|a, b| number(a, "ratio") * 1.001 >= number(b, "ratio")));
    let run = format!("{data} --unpack --summary --codec {}", picks[0]["codec"]);
    (picks[0].clone(), number(&sandbox.sizes(&run).ok().csv()[0], "ratio"))
}

#[test]
fn the_pick_meets_the_limit_and_has_the_ratio_that_a_run_finds() {
    let sandbox = with_book();
    let (pick, truth) = pick_and_truth(&sandbox, "book", "--min-compress-speed 2MB/s");
    assert!(number(&pick, "compress_mb_per_second") >= 2.0);
    let stated = ["ratio", "ratio_uncertainty", "sampled_bytes"].map(|key| number(&pick, key));
    assert_eq!(stated, [truth, 0.0, 4000.0]);
    assert_eq!((sandbox.names(), sandbox.temporary_files()), (vec!["book".to_owned()], 0));
}

#[needs(gzip, zstd, lz4)]
#[test]
fn gzipped_lines_get_a_dictionary_that_is_trained_once() {
    let sandbox = Sandbox::new().with("my events", events(400));
    sandbox.shell("gzip 'my events'").ok();
    let (pick, truth) =
        pick_and_truth(&sandbox, "'my events.gz' --split lines", "--max-latency 1s");
    assert!(pick["codec"].contains("trained=") && !pick["command"].contains("train "), "{pick:?}");
    assert_eq!((number(&pick, "ratio"), &*pick["sampled_messages"]), (truth, "400"));
    sandbox.ltcb(pick["setup"].strip_prefix("ltcb ").unwrap()).exits(0, "Wrote a dictionary");
}

#[test]
fn timestamps_get_a_transform_of_their_width() {
    let jitter = noise(1, 5000).into_iter().zip(0..);
    let times = jitter
        .map(|(jitter, n): (u8, u64)| 1_700_000_000_000_000 + 977_000 * n + u64::from(jitter % 4));
    let sandbox = Sandbox::new().with("times", Vec::from_iter(times.flat_map(u64::to_le_bytes)));
    let (pick, _) = pick_and_truth(&sandbox, "times", "");
    assert!(
        pick["codec"].starts_with("delta:width=8+") && number(&pick, "ratio") > 8.0,
        "{pick:?}"
    );
}

#[test]
fn noise_is_not_worth_compressing() {
    let sandbox = Sandbox::new().with("noise", noise(1, 9000));
    let ended = sandbox.ltcb("recommend noise --budget 1").ok().prints("Do not compress");
    assert!(!ended.text().contains("FILE"));
}

#[test]
fn where_nothing_meets_the_limits_the_nearest_is_shown() {
    let ended = with_book().ltcb("recommend book --max-latency 0.001ns --budget 1").exits(1, "");
    assert!(ended.text().starts_with("Nothing meets the limits. The nearest is "));
    assert!(ended.text().contains("latency") && !ended.text().contains("FILE"));
}

#[test]
fn a_search_that_is_killed_leaves_no_copy() {
    let sandbox = with_book();
    let mut search = sandbox.command("recommend book").start();
    let holds_a_sample = || {
        let open = std::fs::read_dir(format!("/proc/{}/fd", search.id())).unwrap().flatten();
        let mut targets = open.filter_map(|entry| entry.path().read_link().ok());
        targets.any(|target| target.to_string_lossy().ends_with("(deleted)"))
    };
    wait_until(holds_a_sample);
    search.kill().and_then(|()| search.wait()).unwrap();
    assert_eq!(sandbox.temporary_files(), 0);
}

#[test]
fn bad_requests_are_refused_with_their_cause() {
    let sandbox = with_book();
    sandbox.write("empty", "");
    sandbox.ltcb("recommend empty").exits(2, "no file has any bytes");
    sandbox.ltcb("recommend absent").exits(2, "absent");
    sandbox.ltcb("recommend -").exits(2, "save standard input");
    sandbox.ltcb("recommend book --budget 0").exits(2, "from 1 to 86400");
    sandbox.ltcb("recommend book --min-compress-speed 100").exits(2, "100MB/s");
    sandbox.ltcb("recommend book --max-latency 5").exits(2, "50us");
    sandbox.ltcb("recommend book --max-memory 64").exits(2, "add K, M or G");
}
