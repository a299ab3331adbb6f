use serde_json::json;

use crate::invented::results;
use crate::sandbox::{Sandbox, number};

pub const ENWIK8_SHA256: &str = "2b49720ec4d78c3c9fabaee6e4179a5e997302b3a70029f30f2d582218c024a8";

/// Each row that is not published, as `program origin rank ranked_by`.
fn own_rows(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let rows = sandbox.csv(&format!("leaderboard {arguments}")).csv();
    let own = rows.iter().filter(|row| row["origin"] != "published");
    own.map(|row| ["program", "origin", "rank", "ranked_by"].map(|key| &*row[key]).join(" "))
        .collect()
}

#[test]
fn the_whole_benchmark_is_credited_and_dated() {
    let sandbox = Sandbox::new();
    let all = sandbox.csv("leaderboard");
    assert_eq!(all.column("rank"), Vec::from_iter((1..=238).map(|rank| rank.to_string())));
    assert_eq!(all.column("origin"), ["published"; 238]);
    assert!(all.column("source").iter().all(|s| s.contains("Mahoney") && s.contains("2026-11-17")));
    let shown = sandbox
        .ltcb("leaderboard --format markdown")
        .ok()
        .prints("Matt Mahoney's")
        .prints("2026-11-17");
    assert_eq!(shown.text().matches("| published |").count(), 238);

    // Every total that is not a sum says so.
    let rows = all.csv();
    for row in &rows {
        let sum = number(row, "enwik9_bytes") + number(row, "decompressor_bytes");
        assert_eq!(sum != number(row, "total_bytes"), row["remark"].contains("add up"), "{row:?}");
    }
    assert_eq!(rows[50]["remark"], "the parts add up to 161,734,882 bytes");
    assert_eq!(rows[107]["remark"], "ahead of a smaller total");
    assert_eq!([&rows[44]["decompress_ns_per_byte"], &rows[44]["rough"]], ["3600", "decompress"]);
}

#[test]
fn an_entered_size_is_placed_to_the_byte() {
    let sandbox = Sandbox::new();
    // The total of zpaq, which is number 37, is 142,257,365.
    let rank = |decompressor: u64| {
        own_rows(&sandbox, &format!("--enwik9 x=142,257,000 --decompressor x={decompressor}"))
    };
    assert_eq!(rank(365), ["x entered 37 total"]);
    assert_eq!(rank(366), ["x entered 38 total"]);
    assert_eq!(
        own_rows(&sandbox, "--enwik8 x=14623724 --enwik9 xz:9,lc=4=1 --enwik9 y=999999999"),
        ["xz:9,lc=4 entered 1 total", "y entered 239 total", "x entered 3 enwik8"]
    );
}

#[test]
fn people_see_the_neighbours_unless_they_ask_for_all() {
    let sandbox = Sandbox::new();
    let near = sandbox.ltcb("leaderboard --enwik9 x=142257375").ok();
    let near = near.prints("x would be number 38, 10 bytes behind zpaq 6.42. That is at best");
    assert!(!near.prints("mcm 0.83").text().contains("lzop"));
    sandbox.ltcb("leaderboard --enwik9 x=142257375 --all").ok().prints("lzop");
}

#[test]
fn measured_sizes_count_only_on_the_file_with_the_right_checksum() {
    let sandbox = Sandbox::new();
    let mut all = results(&[("c:enwik8", 100_000_000, [14_623_722, 99_642_910])]);
    sandbox.write("other.json", all.to_string());
    sandbox.ltcb("leaderboard other.json").exits(2, "known by their checksums");
    all["files"][0]["sha256"] = json!(ENWIK8_SHA256);
    sandbox.write("r.json", all.to_string());
    assert_eq!(own_rows(&sandbox, "r.json"), ["a measured 2 enwik8", "b measured 220 enwik8"]);
    sandbox.write("s.json", all.to_string());
    assert_eq!(own_rows(&sandbox, "r.json s.json")[1], "a in s.json measured 2 enwik8");
}

#[test]
fn a_wrong_entry_is_refused_with_its_cause() {
    let sandbox = Sandbox::new();
    for (arguments, message) in [
        ("--enwik8 123", "write it like"),
        ("--enwik8 =123", "write it like"),
        ("--enwik8 x=1,5M", "1,5M"),
        ("--enwik8 x=0", "cannot be 0"),
        ("--enwik9 x=5 --enwik9 x=6", "`x` twice"),
        ("--enwik9 x=5 --decompressor y=6", "not among your entries (x)"),
        ("--enwik9 x=5 --decompressor x=6 --decompressor x=7", "`x` twice"),
    ] {
        sandbox.ltcb(&format!("leaderboard {arguments}")).exits(2, message);
    }
    sandbox.ltcb("leaderboard --enwik8 x=160000000").exits(0, "more than enwik8 has");
}

#[test]
fn the_files_that_a_program_names_belong_to_its_decompressor() {
    let sandbox = Sandbox::with_text().with("words", [b'w'; 1234]);
    sandbox.script("mine", "cat");
    let run = "run text --size-only --format json --program p './mine --dict=words' cat";
    let mut all = sandbox.ltcb(run).ok().json();
    all["files"][0]["sha256"] = json!(ENWIK8_SHA256);
    sandbox.write("r.json", all.to_string());

    let remark = "its size leaves out words, of 1,234 bytes, as part of its decompressor";
    assert_eq!(sandbox.csv("leaderboard r.json").column("remark")[0], remark);
}
