use serde_json::{Value, json};

use crate::invented;
use crate::sandbox::{Run, Sandbox, text};

const GOLDEN: &str = include_str!("../golden/baseline-v1.json");

/// A baseline of the program `mine`, which pads its input with one byte.
fn gated() -> Sandbox {
    let sandbox = Sandbox::new().with("data/text", text(999));
    pad(&sandbox, "x");
    let what = "--path data --codec store --program mine ./pack ./unpack";
    sandbox.check(&format!("--update {what}")).ok();
    sandbox
}

fn pad(sandbox: &Sandbox, padding: &str) {
    sandbox.script("pack", &format!("echo {}; cat", &padding[1..]));
    sandbox.script("unpack", "tail -n +2");
}

#[test]
fn a_codec_made_one_byte_worse_fails_the_gate() {
    let sandbox = gated();
    assert!(sandbox.check("").ok().csv().is_empty());
    pad(&sandbox, "xx");
    let worse = sandbox.check("--summary s.md").exits(1, "--update");
    assert_eq!(worse.text().lines().nth(1), Some("data,text,mine,larger,1000,1001,1,"));
    assert!(sandbox.read_text("s.md").starts_with("### The check failed: mine is larger on text"));

    sandbox.check("--tolerance 0.09%").exits(1, "");
    for tolerance in ["1", "0.1%"] {
        let passed = sandbox.check(&format!("--tolerance {tolerance}")).ok();
        assert_eq!(passed.column("change"), ["tolerated"]);
    }
    sandbox.check("--update").ok();
    pad(&sandbox, "x");
    let better = sandbox.check("--codec lz4").ok();
    assert_eq!(better.column("change"), ["smaller", "new"]);
}

#[test]
fn a_broken_round_trip_a_lost_row_and_a_changed_input_fail() {
    let sandbox = gated();
    sandbox.script("unpack", "cat");
    assert_eq!(sandbox.check("").exits(1, "").column("change"), ["failed"]);
    sandbox.check("--update").exits(1, "left as it was");
    assert_eq!(sandbox.read_text("b.json"), GOLDEN);
    pad(&sandbox, "x");

    sandbox.ltcb("run data --size-only --codec store --out r.json").ok();
    assert_eq!(sandbox.check("r.json").exits(1, "").column("change"), ["missing"]);
    sandbox.write("data/text", [b'a'; 999]);
    assert_eq!(sandbox.check("").exits(1, "").column("change"), ["input-changed"; 2]);
}

#[test]
fn version_1_is_written_and_read_and_faults_name_their_line() {
    let sandbox = gated();
    assert_eq!(sandbox.read_text("b.json"), GOLDEN);
    let sound = GOLDEN.replace("./pack", "cat").replace("./unpack", "cat");
    for (old, new, message) in [
        ("\"version\":1", "\"version\":4", "upgrade ltcb"),
        ("\"sizes\"", "\"size\"", "unknown field `size`"),
        ("corpora", "corpra", "; did you mean `corpora`?"),
        (r#"c":"store"#, r#"c":"mine"#, "line 18: this size repeats"),
        (r#"text","bytes":999"#, r#"bytes","bytes":999"#, "line 18: this size's file"),
        (&sound, "", "line 1: the JSON is empty or cut off"),
        ("999", "x", "line 18: not valid JSON at column 56"),
        ("999", "-1", "line 18: invalid value: integer `-1`"),
        (":1,", ":1,\n\"block_size\":63,", "line 2: a block is at least 64"),
        (":1,", ":1,\n\"timeout_seconds\":5,", "line 2: `timeout_seconds` cannot change a size"),
        ("\n\"store\"", "\n\"stroe\"", "b.json, line 8: codec `stroe`"),
        ("\"corpora\":[", "\"corpora\":[\n\"calgry\"", "b.json, line 3: there is no corpus"),
        ("\"compress\":\"cat", "\"compress\":\"cat '", "b.json, line 11: program `mine`"),
    ] {
        sandbox.write("b.json", sound.replace(old, new));
        sandbox.check("--update").exits(2, message);
    }
    sandbox.write("b.json", sound);
    sandbox.check("--codec stroe").exits(2, "error: codec `stroe`");
    sandbox.write("b.json", r#"{"format":"ltcb-baseline","version":1}"#);
    sandbox.check("").exits(2, "no sizes");
    sandbox.write("b.json", format!("\u{feff}{}", GOLDEN.replace('\n', "\r\n")));
    sandbox.check("").ok();
    sandbox.check("--summary b.json").exits(2, "both the input and the output");
}

#[test]
fn a_baseline_made_from_results_reruns_alone() {
    let sandbox = Sandbox::new();
    let what = "--codec caps+cat --program cat cat cat --block-size 64K";
    sandbox.ltcb(&format!("run --size-only {what} --out r.json")).ok();
    sandbox.check("r.json --update").ok();
    assert!(sandbox.check("").ok().csv().is_empty());
    let baseline = sandbox.json("b.json");
    assert_eq!(
        [&baseline["corpora"], &baseline["codecs"]],
        [&json!(["sample"]), &json!(["caps+cat"])]
    );
}

#[test]
fn the_history_has_a_line_for_each_commit() {
    let sandbox = gated();
    let record = "--history h.jsonl --benchmark-json gab.json --tolerance 9 --commit";
    for (commit, padding) in [("one", "x"), ("two", "x"), ("two", "xxxx")] {
        pad(&sandbox, padding);
        sandbox.check(&format!("{record} {commit}")).ok();
    }
    let history = sandbox.read_text("h.jsonl");
    let lines = Vec::from_iter(history.lines().map(|l| serde_json::from_str::<Value>(l).unwrap()));
    let bpc = 8.0 * 1003.0 / 999.0;
    assert_eq!((lines.len(), &lines[1]["readings"][1]["mean_bpc"]), (2, &json!(bpc)));
    let entry = json!({"name": "mine on data", "unit": "bpc", "value": bpc});
    assert_eq!(sandbox.json("gab.json")[1], entry);
}

#[test]
fn speed_is_gated_only_when_asked_and_noise_excuses_no_slowdown() {
    let sandbox = Sandbox::new();
    let write = |name: &str, seconds: [f64; 4]| {
        let mut all = invented::results(&["c:1", "c:2", "c:3", "c:4"].map(|n| (n, 100, [9, 9])));
        all["run"]["date"] = name.into();
        for (index, row) in all["rows"].as_array_mut().unwrap().iter_mut().enumerate() {
            row["compress"]["samples"] = [seconds[index / 2]; 3].into();
            row["compress"]["yardstick_samples"] = [1.0; 3].into();
        }
        sandbox.write(name, all.to_string());
    };
    write("earlier", [1.0; 4]);
    write("slow", [1.5, 1.4, 1.5, 1.6]);
    write("noisy", [3.0, 0.7, 2.0, 0.9]);
    sandbox.check("earlier --update").ok();
    sandbox.check("slow").ok();
    sandbox.check("slow --speed earlier").exits(1, "a takes 50% longer to compress");
    sandbox.check("noisy --speed earlier").exits(1, "but that is undecided");
}

/// `new` sleeps so long that no load can change the verdict.
#[test]
fn an_old_build_is_timed_again_only_while_it_is_unchanged() {
    let sandbox = Sandbox::with_text();
    let calls = sandbox.path("calls");
    sandbox.script("old", "echo >>\"$CALLS\"; exec cat");
    sandbox.script("new", "sleep 0.2; exec cat");
    let ltcb = |line: &str| sandbox.command(line).env("CALLS", &calls).ended();
    ltcb("run text --program mine ./old cat --runs 8 --out a.json").ok();
    sandbox.ltcb("check --baseline b.json --update --path text --program mine ./new cat").ok();
    let check = || {
        let _ = std::fs::remove_file(&calls);
        let ended = ltcb("check --baseline b.json --speed a.json --confidence 0.9 --runs 5");
        let text = ended.text();
        assert!(text.starts_with("The check failed: mine "), "{text}");
        assert!(!text.contains("(earlier)") && !text.contains(" new"), "{text}");
        (text.contains("overall, in turns"), calls.exists())
    };
    assert_eq!(check(), (true, true));
    sandbox.script("old", "echo >>\"$CALLS\"; cat");
    assert_eq!(check(), (false, false));
}

#[test]
fn the_projects_baseline_names_every_built_in_codec_and_transform() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../results/baseline.json");
    let baseline: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    let codecs = baseline["sizes"].as_array().unwrap().iter().map(|s| s["codec"].as_str().unwrap());
    let stages = Vec::from_iter(codecs.flat_map(|codec| codec.split(['+', ':'])));
    // It would take hours. Golden streams hold it to its sizes.
    for family in ltcb::built_in().filter(|family| family.name != "lm") {
        assert!(stages.contains(&family.name), "add {} to results/baseline.json", family.name);
    }
}

#[test]
fn a_summary_fits_in_a_comment_however_long_its_rows() {
    let sandbox = Sandbox::new();
    let name = |file| format!("data/{0}/{0}{file}", "long_name|".repeat(20));
    (0..200).for_each(|file| sandbox.write(name(file), "before"));
    sandbox.ltcb("check --baseline b.json --update --path data --codec store").ok();
    (0..200).for_each(|file| sandbox.write(name(file), "after"));
    sandbox.ltcb("check --baseline b.json --summary s.md").exits(1, "");
    let summary = sandbox.read_text("s.md");
    assert!((50_000..65_536).contains(&summary.len()), "{}", summary.len());
    assert!(summary.contains("200 input-changed") && summary.contains("Only the first"));
}

/// A baseline of two files, which the program pads by as many bytes as `resize` says.
fn gated_on_two_files() -> Sandbox {
    let sandbox = Sandbox::new().with("data/a", "a").with("data/b", "b");
    resize(&sandbox, 100, 100);
    sandbox.script("unpack", "head -c 1");
    let what = "--path data --program mine ./pack ./unpack";
    sandbox.check(&format!("--update {what}")).ok();
    sandbox
}

fn resize(sandbox: &Sandbox, a: usize, b: usize) {
    sandbox
        .script("pack", &format!("case $(cat) in a) printf %-{a}s a;; b) printf %-{b}s b;; esac"));
}

#[test]
fn judging_the_total_lets_one_row_pay_for_another() {
    let sandbox = gated_on_two_files();
    resize(&sandbox, 103, 90);
    sandbox.check("--summary s.md").exits(1, "If the change is meant");
    assert!(sandbox.read_text("s.md").contains("| data | mine | 200 | 193 | -7 (-3.500%) |"));
    let passed = sandbox.check("--judge total").exits(0, "update is due");
    assert_eq!(passed.column("change"), ["larger", "smaller"]);

    resize(&sandbox, 111, 90);
    sandbox.check("--judge total").exits(1, "If the change is meant");
    sandbox.check("--judge total --tolerance 0.5%").ok();

    // A row that is gone is no saving.
    resize(&sandbox, 90, 90);
    std::fs::remove_file(sandbox.path("data/b")).unwrap();
    sandbox.check("--judge total").exits(1, "If the change is meant");
}

#[test]
fn the_ratchet_fails_until_a_gain_is_in_the_baseline() {
    let sandbox = gated_on_two_files();
    sandbox.check("--ratchet").ok();
    resize(&sandbox, 100, 98);
    sandbox.check("").exits(0, "update is due");
    sandbox.check("--ratchet --summary s.md").exits(1, "update is due");
    assert!(sandbox.read_text("s.md").starts_with("### The check failed"));
    sandbox.check("--ratchet --tolerance 2").ok();
    sandbox.check("--ratchet --update").ok();
    sandbox.check("--ratchet").ok();
}
