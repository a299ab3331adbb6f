//! Times of results version 1 beside today's.

use serde_json::{Value, json};

use crate::sandbox::{Run, Sandbox, number};

const MIXED: &str = "different ways of timing";

/// Writes `old.json` as version 1 had it: a timed run of `gzip:1` on `text`, with medians of 2 s.
fn sandbox_with_version_1() -> Sandbox {
    let sandbox = Sandbox::with_text();
    let new =
        sandbox.ltcb("run text --codec gzip:1 --size-only --codec compress --out -").ok().json();
    let mut old: Value = serde_json::from_str(include_str!("../golden/results-v1.json")).unwrap();
    old["run"]["settings"]["timeout_seconds"] = Value::Null;
    let mut timing = old["rows"][0]["compress"].clone();
    (timing["seconds"], timing["samples"]) = (json!(2.0), json!([1.0, 2.0, 3.0]));
    for key in ["codecs", "files", "rows"] {
        old[key] = new[key].clone();
    }
    for row in old["rows"].as_array_mut().unwrap() {
        row.as_object_mut().unwrap().retain(|key, _| !key.contains("working"));
        (row["compress"], row["decompress"]) = (timing.clone(), timing.clone());
    }
    sandbox.write("old.json", old.to_string());
    sandbox
}

#[test]
fn its_figures_are_unchanged_and_are_called_medians() {
    let sandbox = sandbox_with_version_1();
    let row = &sandbox.ltcb("report old.json --format csv").ok().csv()[0];
    assert_eq!(number(row, "compress_seconds"), 2.0);
    assert_eq!([&row["statistic"], &row["compress_uncertainty"]], ["median", ""]);
    sandbox.ltcb("report old.json").ok().prints("median pass, from results version 1");
}

#[test]
fn no_command_mixes_them_with_best_passes_silently() {
    let sandbox = sandbox_with_version_1();
    sandbox.ltcb("run text --codec gzip:1 --runs 3 --out new.json").ok();
    sandbox.ltcb("run text --codec lz4 --runs 3 --out other.json").ok();
    sandbox.ltcb("check --baseline b.json new.json --update").ok();
    for command in [
        "report old.json other.json --format csv",
        "compare old.json new.json --format csv",
        "check --baseline b.json new.json --speed old.json --format csv",
    ] {
        assert!(sandbox.ltcb(command).stderr.contains(MIXED), "{command}");
    }
    let merged = sandbox.ltcb("report old.json other.json --table summary").ok();
    assert!(merged.text().contains("Times by gzip:1 are of the median pass"));
}

#[test]
fn a_resumed_run_keeps_them_and_goes_on_with_medians() {
    let sandbox = sandbox_with_version_1();
    let resume = "run text --codec gzip:1 --runs 3 --out old.json --resume --format csv";
    for _ in 0..2 {
        let ended = sandbox
            .ltcb(&format!("{resume} --codec lz4"))
            .exits(0, "--statistic median, so this run keeps to it");
        assert!(ended.stderr.contains(MIXED));
        assert_eq!(ended.column("statistic"), ["median"; 3]);
        assert_eq!(ended.column("compress_seconds")[..2], ["2", "2"]);
    }
    let again = sandbox.ltcb(&format!("{resume} --statistic best")).exits(0, "old.json.old");
    assert_eq!(again.column("statistic"), ["best"; 2]);
}

#[test]
fn the_rows_in_a_slurm_folder_of_version_2_are_collected() {
    let sandbox = Sandbox::new().with("text", "text").with("words", "words");
    let (batch, journal) = include_str!("../golden/slurm-v2.txt").split_once('\n').unwrap();
    for (name, bytes) in [("task.sh", ""), ("0.batch", batch), ("0.rows", journal)] {
        sandbox.write(format!("r.json.slurm/ltcb-array/{name}"), bytes);
    }
    let codecs = "--codec store --codec ppmc:dictionary=d --dictionary d words --codec pack";
    let mut run = sandbox.command(&format!("run text --size-only {codecs} --out r.json --resume"));
    // With no Slurm on the path, no controller is asked.
    run.env("PATH", "").ended().ok();
    let nodes = sandbox.ltcb("report r.json --format csv").ok().column("node");
    assert!(nodes[..2] == ["example"; 2] && nodes[2] != "example", "{nodes:?}");
    assert!(!sandbox.path("r.json.slurm").exists());
}
