use ltcb_testkit::prose;

use crate::invented::results;
use crate::sandbox::{Sandbox, number, text};

fn with_results(files: &[(&str, u64, [u64; 2])]) -> Sandbox {
    Sandbox::with_results(&results(files))
}

#[test]
fn deviations_and_predictions_match_a_hand_calculation() {
    // The lines are 110, 210, 310 and 40, 90, 140.
    let files = [("c:p", 1000, [100, 50]), ("c:q", 2000, [230, 70]), ("c:r", 3000, [300, 150])];
    let sandbox = with_results(&files);
    let rows = sandbox.csv("represent r.json").csv();
    let expected = [
        ("r", 1.0 / 961.0 + 1.0 / 196.0),
        ("q", 4.0 / 441.0 + 4.0 / 81.0),
        ("p", 1.0 / 121.0 + 1.0 / 16.0),
    ];
    assert_eq!(rows.len(), 3);
    for ((row, (file, deviation)), rank) in rows.iter().zip(expected).zip(["1", "2", "3"]) {
        assert_eq!([&row["group"], &row["file"], &row["rank"]], ["c", file, rank]);
        assert!((number(row, "deviation") - deviation).abs() < 1e-12);
    }
    let claim = &sandbox.csv("represent r.json --table claim").csv()[0];
    let figures = ["group_bpc", "error_bpc", "random_error_bpc"].map(|key| number(claim, key));
    assert_eq!(figures.map(|bpc| format!("{bpc:.6}")), ["0.840000", "0.040000", "0.053333"]);
}

#[test]
fn awkward_groups_have_no_false_winner() {
    let sandbox = with_results(&[
        ("c:few/1", 10, [5; 2]),
        ("c:few/2", 20, [9; 2]),
        ("c:few/3", 0, [1; 2]),
        ("c:lone/1", 10, [4; 2]),
        ("c:lone/2", 10, [6; 2]),
        ("c:lone/3", 90, [7; 2]),
        ("c:same/1", 10, [2; 2]),
        ("c:same/2", 10, [5; 2]),
        ("c:same/3", 10, [8; 2]),
        ("c:under/1", 10, [1; 2]),
        ("c:under/2", 20, [1; 2]),
        ("c:under/3", 30, [90; 2]),
    ]);
    let groups = sandbox.csv("represent r.json --table groups");
    assert_eq!(groups.column("file"), ["", "lone/1", "same/2", "under/3"]);
    let all = sandbox.ltcb("represent r.json --plot p.svg").ok();
    let all =
        all.prints_all(&["n/a", "fewer than three", "as empty", "must pass through", "below zero"]);
    assert!(!all.text().contains("NaN") && sandbox.read_text("p.svg").contains("same/2"));
    sandbox.ltcb("represent r.json --plot p.gif").exits(2, ".svg or .png");
}

#[test]
fn a_folder_and_its_results_export_the_same_corpus() {
    let sandbox = Sandbox::new();
    for (name, bytes) in [("a.c", 900), ("b.c", 2000), ("c.C", 3000), ("d.c", 900), ("e.h", 4000)] {
        sandbox.write(format!("in/it's/{name}"), text(bytes));
    }
    sandbox.ltcb("represent in --export one").ok().prints("1 left out as a duplicate");
    sandbox.ltcb("represent in --export one").exits(2, "--force");
    let six = "--codec pack --codec compress --codec dmc --codec gzip --codec bred --codec ppmc";
    sandbox.ltcb(&format!("run in --size-only {six} --out r.json")).ok();
    sandbox.ltcb("represent r.json --export two").ok();
    assert_eq!(sandbox.read("one/manifest.toml"), sandbox.read("two/manifest.toml"));
    let run = sandbox.ltcb("run --corpus two/manifest.toml --size-only --codec gzip --format csv");
    assert_eq!(run.ok().column("status"), ["ok"]);
    let by_type = sandbox.ltcb("represent r.json --group-by extension --table groups --format csv");
    assert_eq!(by_type.ok().column("files"), ["3", "1"]);
}

#[test]
fn a_file_that_pulls_the_line_is_ranked_but_neither_exported_nor_counted() {
    // Ten texts of a few kilobytes, and a huge file that is nothing like them.
    let sandbox = Sandbox::new().with("in/huge", b"0123456789".repeat(50_000));
    for number in 1..=10 {
        sandbox.write(format!("in/{number}"), prose(number, 2000 + 300 * number as usize));
    }
    sandbox.ltcb("run in --size-only --codec pack --codec gzip --codec lz4 --out r.json").ok();
    let exported = sandbox.ltcb("represent r.json --pick 3 --export out --format csv");
    let files = exported.exits(0, "The picks are 3 of 11 files").csv();
    let first = ["file", "rank", "pick", "pulls_the_line"].map(|key| &files[0][key]);
    assert_eq!(first, ["huge", "1", "", "yes"]);
    let claim = sandbox.csv("represent r.json --table claim");
    assert!(claim.column("file").iter().all(|file| file != "huge"));

    let run = "run --corpus out/manifest.toml --size-only --codec pack --codec gzip --codec lz4";
    let copied = sandbox.csv(run).column("file");
    for file in &files {
        assert_eq!(copied.contains(&file["file"]), !file["pick"].is_empty(), "{file:?}");
    }
    let manifest = sandbox.read_text("out/manifest.toml");
    assert!(manifest.contains("rank the codecs as the whole set does"));

    // What it states of the export is what a run on the export gives.
    let summary = sandbox.csv(&format!("{run} --summary")).csv();
    let stated = sandbox.csv("represent r.json --pick 3 --table prediction").csv();
    assert_eq!(stated.len(), 3);
    for row in &stated {
        let measured = summary.iter().find(|other| other["codec"] == row["codec"]).unwrap();
        let gap = |ours, theirs| (number(row, ours) - number(measured, theirs)).abs();
        assert!(gap("picked_bpc", "mean_bpc") + gap("picked_weighted_bpc", "weighted_bpc") < 1e-9);
    }
    sandbox.ltcb("represent r.json --pick 99").ok().prints("10 files can be picked");
    sandbox.ltcb("represent r.json --pick 0").exits(2, "from 1");
}

#[test]
fn sizes_that_span_decades_get_log_axes() {
    let has_log_axes = |largest: u64| {
        let files = [("c:p", 100, [50; 2]), ("c:q", 200, [90; 2]), ("c:r", largest, [999; 2])];
        let sandbox = with_results(&files);
        sandbox.ltcb("represent r.json --plot p.svg").ok();
        sandbox.read_text("p.svg").contains("Log axes")
    };
    assert_eq!([9999, 10_000].map(has_log_axes), [false, true]);
}

#[test]
fn many_groups_are_told_in_a_few_lines_and_can_be_one() {
    let sandbox = Sandbox::new();
    for (group, file) in
        (0..60).flat_map(|group| (0..1 + group % 2 * 2).map(move |file| (group, file)))
    {
        sandbox.write(format!("in/{group}/{file}"), text(100 + 10 * group + 301 * file));
    }
    sandbox.ltcb("run in --size-only --codec lz4 --codec gzip:1 --out r.json").ok();
    let ended =
        sandbox.ltcb("represent r.json").ok().prints("In 30 groups: 0 files can be picked.");
    assert!(ended.text().lines().count() < 75, "{}", ended.text());
    assert_eq!(sandbox.csv("represent r.json --table groups").csv().len(), 60);
    assert_eq!(
        sandbox.csv("represent r.json --table groups --group-by none").column("files"),
        ["120"]
    );
}
