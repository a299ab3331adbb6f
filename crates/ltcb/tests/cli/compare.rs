use serde_json::json;

use crate::invented::results;
use crate::sandbox::{Sandbox, number};

/// At 8,000 bytes, a thousand compressed bytes are 1 bpc.
const FILES: [(&str, u64, [u64; 2]); 6] = [
    ("x:1", 8000, [3000, 2600]),
    ("x:2", 8000, [4000, 3500]),
    ("x:3", 8000, [5000, 4400]),
    ("y:1", 8000, [2000, 2700]),
    ("y:2", 8000, [2000, 1900]),
    ("y:3", 8000, [2000, 2300]),
];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("r.json", results(&FILES).to_string());
    sandbox
}

#[test]
fn two_codecs_get_an_interval_and_a_verdict() {
    let sandbox = sandbox();
    let size = &sandbox.ltcb("compare r.json --corpus x --format csv").ok().csv()[0];
    // -0.5 ± 4.3027 × 0.1 / √3
    for (column, value) in
        [("difference", -0.5), ("low", -0.7484), ("high", -0.2516), ("wins", 3.0)]
    {
        assert!((number(size, column) - value).abs() < 1e-4, "{column}: {size:?}");
    }
    assert_eq!(size["verdict"], "b is smaller");
    for pair in ["", "--codec a --codec A"] {
        let all = sandbox.ltcb(&format!("compare r.json {pair} --format csv")).ok();
        assert_eq!(all.column("verdict"), ["no real difference"; 3]);
    }
    assert!(sandbox.ltcb("compare r.json --seed 9").ok().text().contains("seed 9"));
    sandbox.ltcb("compare r.json --codec a --codec zz").exits(2, "no codec `zz`");
    sandbox.ltcb("compare r.json --confidence 95").exits(2, "0.999");
}

#[test]
fn two_runs_show_a_slowdown_and_skip_a_changed_file() {
    let (sandbox, mut later) = (sandbox(), results(&FILES));
    for row in later["rows"].as_array_mut().unwrap() {
        row["compress"]["samples"] = json!([4.9, 5.0, 5.1]);
        row["decompress"]["samples"] = json!([0.54, 0.54, 0.54]);
    }
    later["run"]["date"] = json!("2027-01-01T00:00:00Z");
    later["files"][0]["sha256"] = json!("f".repeat(64));
    sandbox.write("later.json", later.to_string());
    let rows =
        sandbox.ltcb("compare r.json later.json --codec a --format csv").exits(0, "changed").csv();
    assert_eq!([&rows[0]["ties"], &rows[1]["verdict"]], ["5", "a in r.json is faster"]);
    assert!((number(&rows[1], "difference") - 0.1).abs() < 1e-9);
    assert_eq!(rows[2]["verdict"], "no real difference");
}

#[test]
fn a_speed_must_clear_the_noise_between_processes() {
    let (sandbox, mut all) = (Sandbox::new(), results(&FILES));
    let seconds = [1.0, 1.02, 1.0, 1.04, 1.0, 1.06, 1.0, 1.08, 1.0, 1.1, 1.0, 1.12];
    for (row, seconds) in all["rows"].as_array_mut().unwrap().iter_mut().zip(seconds) {
        row["compress"]["samples"] = json!([seconds]);
    }
    sandbox.write("r.json", all.to_string());
    let speed = &sandbox.ltcb("compare r.json --format csv").ok().csv()[1];
    assert!(number(speed, "high") < 1.0 && speed["verdict"].contains("too small to matter"));
}

#[test]
fn two_corpora_may_rank_differently() {
    let sandbox = sandbox();
    let text = |second| sandbox.ltcb(&format!("compare r.json --corpus x --corpus {second}")).ok();
    assert!(text("y").text().contains("does not hold.\nb is ahead of a on x"));
    assert!(text("x").text().contains("The ranking holds."));
    assert_eq!(text("y --format csv").column("bpc_a"), ["3.5", "4"]);
}
