use crate::invented::results;
use crate::sandbox::{Sandbox, number, text};

fn with_results(files: &[(&str, u64, [u64; 2])]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("r.json", results(files).to_string());
    sandbox
}

#[test]
fn deviations_and_predictions_match_a_hand_calculation() {
    // The lines are 110, 210, 310 and 40, 90, 140.
    let sandbox = with_results(&[
        ("c:p", 1000, [100, 50]),
        ("c:q", 2000, [230, 70]),
        ("c:r", 3000, [300, 150]),
    ]);
    let rows = sandbox.ltcb("represent r.json --format csv").ok().csv();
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
    let claim = &sandbox.ltcb("represent r.json --table claim --format csv").ok().csv()[0];
    for (column, value) in
        [("group_bpc", 0.84), ("error_bpc", 0.04), ("random_error_bpc", 0.16 / 3.0)]
    {
        assert!((number(claim, column) - value).abs() < 1e-12, "{column}");
    }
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
    let groups = sandbox.ltcb("represent r.json --table groups --format csv").ok();
    assert_eq!(groups.column("file"), ["", "lone/1", "same/2", "under/3"]);
    let all = sandbox.ltcb("represent r.json --plot p.svg").ok();
    for part in ["n/a", "fewer than three", "as empty", "must pass through", "below zero"] {
        assert!(all.text().contains(part), "{part}");
    }
    assert!(!all.text().contains("NaN") && sandbox.read_text("p.svg").contains("same/2"));
    sandbox.ltcb("represent r.json --plot p.gif").exits(2, ".svg or .png");
}

#[test]
fn a_folder_and_its_results_export_the_same_corpus() {
    let sandbox = Sandbox::new();
    for (name, bytes) in [("a.c", 900), ("b.c", 2000), ("c.C", 3000), ("d.c", 900), ("e.h", 4000)] {
        sandbox.write(format!("in/it's/{name}"), text(bytes));
    }
    assert!(
        sandbox.ltcb("represent in --export one").ok().text().contains("1 left out as a duplicate")
    );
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
