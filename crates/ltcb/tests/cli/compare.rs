use serde_json::json;

use crate::invented::{renamed, results};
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
    Sandbox::with_results(&results(&FILES))
}

#[test]
fn two_codecs_get_an_interval_and_a_verdict() {
    let sandbox = sandbox();
    let size = &sandbox.csv("compare r.json --corpus x").csv()[0];
    // -0.5 ± 4.3027 × 0.1 / √3
    let figures =
        ["difference", "low", "high", "wins"].map(|key| format!("{:.4}", number(size, key)));
    assert_eq!(figures, ["-0.5000", "-0.7484", "-0.2516", "3.0000"]);
    assert_eq!(size["verdict"], "b is smaller");
    for pair in ["", "--codec a --codec A"] {
        let verdicts = sandbox.csv(&format!("compare r.json {pair}")).column("verdict");
        assert_eq!(verdicts, ["no real difference"; 3]);
    }
    sandbox.ltcb("compare r.json --seed 9").ok().prints("seed 9");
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
    let mut all = results(&FILES);
    let seconds = [1.0, 1.02, 1.0, 1.04, 1.0, 1.06, 1.0, 1.08, 1.0, 1.1, 1.0, 1.12];
    for (row, seconds) in all["rows"].as_array_mut().unwrap().iter_mut().zip(seconds) {
        row["compress"]["samples"] = json!([seconds]);
    }
    let speed = &Sandbox::with_results(&all).csv("compare r.json").csv()[1];
    assert!(number(speed, "high") < 1.0 && speed["verdict"].contains("too small to matter"));
}

#[test]
fn two_corpora_may_rank_differently() {
    let sandbox = sandbox();
    let text = |second| sandbox.ltcb(&format!("compare r.json --corpus x --corpus {second}")).ok();
    text("y").prints("does not hold.\nb is ahead of a on x");
    text("x").prints("The ranking holds.");
    assert_eq!(text("y --format csv").column("bpc_a"), ["3.5", "4"]);
}

#[test]
fn every_codec_is_set_beside_one() {
    let sandbox = sandbox();
    sandbox.write("more.json", renamed(&results(&FILES), "b", "c").to_string());
    let compared = |arguments: &str| {
        let rows = sandbox.csv(&format!("compare {arguments} --corpus x")).csv();
        let sizes = rows.iter().filter(|row| row["measure"] == "bpc");
        Vec::from_iter(sizes.map(|row| format!("{} {}: {}", row["a"], row["b"], row["verdict"])))
    };
    assert_eq!(compared("r.json --against B"), ["b a: b is smaller"]);
    let all = compared("r.json more.json --against a");
    assert_eq!(all[..2], ["a a: no real difference", "a c: c in more.json is smaller"]);
    assert_eq!(all[2..], ["a b: b in r.json is smaller"]);
    assert_eq!(compared("r.json more.json --against c --codec b"), ["c b: no real difference"]);
    sandbox.ltcb("compare r.json --against zz").exits(2, "no codec `zz`");
    sandbox.ltcb("compare r.json --against a --codec a").exits(2, "no other codec");
}

#[test]
fn the_files_that_a_change_helped_or_hurt_are_named() {
    let (sandbox, mut later) = (sandbox(), FILES);
    (later[1].2[0], later[4].2[0]) = (3000, 2008);
    sandbox.write("later.json", results(&later).to_string());
    let command = "compare r.json later.json --codec a --table files";
    let rows = sandbox.csv(command).csv();
    let found = [0, 1, 5].map(|row| {
        ["corpus", "file", "difference_bytes", "effect"].map(|key| &*rows[row][key]).join(" ")
    });
    assert_eq!(found, ["y 2 8 hurt", "x 1 0 neither", "x 2 -1000 helped"]);
    let parts = ["helped 1 and hurt 1 of 6 files", "bytes is -992", "Not listed: 4 files"];
    sandbox.ltcb(command).ok().prints_all(&parts);
}

#[test]
fn corpora_in_two_files_compare_as_they_do_in_one() {
    let sandbox = sandbox();
    for corpus in ["x", "y"] {
        let mut own = results(&FILES);
        for list in ["files", "rows"] {
            own[list].as_array_mut().unwrap().retain(|item| item["corpus"] == corpus);
        }
        sandbox.write(format!("{corpus}.json"), own.to_string());
    }
    let csv = |arguments: &str| sandbox.csv(&format!("compare {arguments}")).csv();
    assert_eq!(csv("x.json y.json"), csv("r.json --corpus x --corpus y"));
    for question in [
        "--corpus x --corpus y",
        "--corpus y --corpus x",
        "--against a",
        "--codec a --codec b --corpus y",
        "--codec b --codec a --table verdicts",
        "--table files",
    ] {
        assert_eq!(csv(&format!("x.json y.json {question}")), csv(&format!("r.json {question}")));
    }
    sandbox.write("z.json", sandbox.read_text("y.json").replace("\"b\"", "\"c\""));
    let uneven = sandbox.ltcb("compare x.json z.json --against a");
    uneven.exits(0, "was not run: 3").prints("not all on the same files");
    sandbox.ltcb("compare x.json y.json --corpus x --corpus z").exits(2, "they have x, y");
    sandbox.ltcb("compare x.json r.json --corpus x --corpus x").ok().prints("rank on x in r.json");
}
