use serde_json::{Value, json};

use crate::invented;
use crate::sandbox::{Sandbox, number};

const NAMES: [&str; 6] =
    ["<script>alert(1)</script>.txt", "=1+1", "a|b", "a_b%", "c,\"d\"\ne", "\u{1b}[31mred"];

/// `a` takes 2 and 4 bpc, and `b` 3 and 1. Each pass takes half a second.
fn two_files() -> Value {
    invented::results(&[("c:one", 800, [200, 300]), ("c:two", 2400, [1200, 300])])
}

#[test]
fn the_papers_layout_has_the_best_in_bold_and_averages_below() {
    let sandbox = Sandbox::with_results(&two_files());
    sandbox.ltcb("report r.json --table bpc --format markdown").ok().prints_all(&[
        "| one | 800 | **2.00** | 3.00 |",
        "| *Average* | *-* | *3.00* | ***2.00*** |",
        "| *By size* | *-* | *3.50* | ***1.50*** |",
        "Versions: a (1); b (1).",
    ]);
    let summary = "report r.json --table summary --format csv --sort bpc";
    assert_eq!(sandbox.ltcb(summary).ok().column("codec"), ["b", "a"]);
    assert_eq!(sandbox.ltcb(&format!("{summary} --file one --codec b")).column("mean_bpc"), ["3"]);
    sandbox.ltcb("report r.json --out r.json").exits(2, "both the input and the output");
    sandbox.ltcb("report r.json --out r.doc").exits(2, "must end in");
}

#[test]
fn merging_averages_only_whole_corpora_and_keeps_builds_and_files_apart() {
    let mut first = two_files();
    first["rows"].as_array_mut().unwrap().pop();
    let sandbox = Sandbox::with_results(&first);
    let means =
        |files: &str| sandbox.csv(&format!("report {files} --table summary")).column("mean_bpc");
    assert_eq!(means("r.json"), ["3", ""]);
    let mut second = two_files();
    sandbox.write("s.json", second.to_string());
    assert_eq!(means("r.json s.json"), ["3", "2"]);
    second["codecs"][1]["version"] = "2".into();
    sandbox.write("s.json", second.to_string());
    assert_eq!(means("r.json s.json s.json"), ["3", "", "2"]);
    second["files"][0]["sha256"] = "ff".into();
    sandbox.write("s.json", second.to_string());
    sandbox.ltcb("report r.json s.json").exits(2, "`c/one` is a different file");
}

#[test]
fn times_from_different_processors_are_not_mixed_silently() {
    let mut results = two_files();
    for row in [1, 3] {
        results["rows"][row]["cpu"] = "another".into();
    }
    let sandbox = Sandbox::with_results(&results);
    let times = |flags: &str, warning: &str| {
        let ended = sandbox.ltcb(&format!("report r.json --format csv {flags}")).exits(0, warning);
        ended.column("compress_seconds")
    };
    assert_eq!(times("", "Times are left out"), [""; 4]);
    assert_eq!(times("--mix-machines", "different machines"), ["0.5"; 4]);
    assert_eq!(times("--machine another", ""), ["", "0.5", "", "0.5"]);
    sandbox.ltcb("report r.json --plot p.svg").exits(0, "Pick one with --machine");
    let plot = sandbox.read_text("p.svg");
    assert!(plot.contains("Times are left out") && !plot.contains("--machine"), "{plot}");
    sandbox
        .ltcb("report r.json --machine another --format html")
        .ok()
        .prints("a has no times: times from another machine are left out.");
}

#[test]
fn one_tiny_file_does_not_decide_the_plot_of_a_users_folder() {
    let reported = |corpus: &str, bytes: u64| {
        let (tiny, large) = (format!("{corpus}:tiny"), format!("{corpus}:large"));
        let files = [(&*tiny, bytes, [60, 10]), (&*large, 7998, [1940, 3990])];
        Sandbox::with_results(&invented::results(&files)).ltcb("report r.json --format html").ok()
    };
    let advice = "the weighted bpc ranks better";
    reported("own", 2).prints_all(&["Weighted size", "a: 2.000 bpc", "b: 4.000 bpc", advice]);
    let standard = reported("calgary", 1000).prints_all(&["Mean size", "a: 1.210 bpc"]);
    assert!(!standard.text().contains(advice));
}

#[test]
fn the_summary_says_when_a_built_in_codec_waited_for_a_processor() {
    let summary = |cpu_seconds: f64, timed_as: &str| {
        let mut results = two_files();
        results["rows"][1]["decompress"]["cpu_seconds"] = cpu_seconds.into();
        results["rows"][1]["timed_as"] = timed_as.into();
        Sandbox::with_results(&results).ltcb("report r.json --table summary").ok().text().to_owned()
    };
    assert!(summary(0.25, "memory").contains("decompress: busy"));
    assert!(!summary(0.48, "memory").contains("busy"));
    assert!(!summary(0.25, "process").contains("busy"));
}

#[test]
fn link_times_and_their_winners_follow_from_the_rows() {
    let sandbox = Sandbox::with_results(&two_files());
    let times = sandbox.csv("report r.json --table link --link 100B/s");
    assert_eq!(times.column("seconds_at_800"), ["16", "8", "32"]);
    let winners = sandbox.csv("report r.json --table winners");
    assert_eq!(winners.column("winner"), ["b", "no compression"]);
    assert_eq!(number(&winners.csv()[0], "to_bits_per_second"), 8.0 * 2600.0 / 2.0);
}

#[test]
fn enwik9_is_known_by_its_checksum_and_ranked_by_the_benchmarks_rule() {
    let mut results = invented::results(&[("c:enwik9", 1_000_000_000, [107_000_000, 300_000_000])]);
    let board = "report r.json --table leaderboard --format csv";
    let unknown = Sandbox::with_results(&results).ltcb(board);
    assert!(unknown.exits(0, "nothing for that table").csv().is_empty());
    results["files"][0]["sha256"] =
        "159b85351e5f76e60cbe32e04c677847a9ecba3adc79addab6f4c6c7aa3744bc".into();
    let ranks = |flags: &str| {
        let rows = Sandbox::with_results(&results).ltcb(&format!("{board} {flags}")).ok().csv();
        Vec::from_iter(rows.iter().filter(|r| r["kind"] == "measured").map(|r| r["rank"].clone()))
    };
    assert_eq!(ranks(""), ["17", "169"]);
    // nncp's total is 107,261,318.
    assert_eq!(ranks("--decompressor a=261317"), ["16", ""]);
    assert_eq!(ranks("--decompressor a=261319 --decompressor b=30000000"), ["17", "190"]);
}

#[test]
fn a_history_is_listed_and_plotted() {
    let sandbox = Sandbox::new();
    let line = |(commit, bpc): (&str, f64)| {
        let readings = [json!({"corpus": "c", "codec": "a", "mean_bpc": bpc})];
        json!({"format": "ltcb-history", "version": 1, "commit": commit, "date": "", "readings": readings})
            .to_string()
    };
    sandbox.write("h", [("one", 3.0), ("two", 3.0), ("three", 2.5)].map(line).join("\n"));
    let listed = sandbox.csv("report --history h --plot h.svg");
    assert_eq!(listed.column("commit"), ["one", "three"]);
    assert!(sandbox.read_text("h.svg").contains("<title>a: 2.5000 bpc at three"));
}

#[test]
fn names_are_text_in_every_format() {
    // The corpus and a codec have awkward names too.
    let names = NAMES.map(|name| format!("<b>&:{name}"));
    let files = Vec::from_iter(names.iter().zip(1..).map(|(n, i)| (&**n, 900, [1000 / i, 300])));
    let results = invented::renamed(&invented::results(&files), "b", "</title><img src=x>");
    let sandbox = Sandbox::with_results(&results);
    let forbidden: [(&str, &[&str]); 6] = [
        ("html", &["<script>alert", "<img", "<b>"]),
        ("svg", &["<img", "<b>"]),
        ("md", &["<script", "<img", "a|b"]),
        ("tex", &["a_b", "b%", "<b>"]),
        ("csv", &[",=1+1"]),
        ("txt", &["\"\ne"]),
    ];
    for (extension, texts) in forbidden {
        let flag = if extension == "svg" { "--plot" } else { "--out" };
        sandbox.ltcb(&format!("report r.json {flag} out.{extension}")).ok();
        let written = sandbox.read_text(&format!("out.{extension}"));
        assert!(written.contains("img src=x"));
        for text in texts.iter().chain(&["\u{1b}"]) {
            assert!(!written.contains(text), "`{text}` in {extension}");
        }
    }
    let rows = sandbox.ltcb("report r.json --format json").ok().json();
    assert!(NAMES.iter().enumerate().all(|(index, name)| rows[2 * index]["file"] == *name));
}

#[test]
fn every_title_calls_a_single_file_by_its_name() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("run text --codec ppmd:1..2,order=2..3 --runs 1 --out timed.json").ok();
    sandbox.ltcb("run text --codec zstd:1..2 --size-only --out sizes.json").ok();
    let tables = sandbox.ltcb("report timed.json --table grid --table link --table winners").ok();
    let tables = tables.prints("Compressed bytes of text by");
    tables.prints_all(&["and decompress text\n", "The quickest on text,"]);
    for (results, title) in [("timed", "\nCompression of text\n"), ("sizes", "\ntext\n")] {
        sandbox.ltcb(&format!("report {results}.json --plot plot.svg")).ok();
        let plot = sandbox.read_text("plot.svg");
        assert!(plot.contains(title), "no `{title}` in {plot}");
    }
}
