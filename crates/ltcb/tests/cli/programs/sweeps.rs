//! `{level}` and `{KEY}`, and how a sweep is shown.

use crate::sandbox::Sandbox;

/// `./pad N M` writes N + M bytes more than it reads, and `tail` drops them.
const PROGRAM: &str = "--program Pad './pad {level} {by}' 'tail -c 20000'";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::with_text();
    sandbox.script("pad", "head -c $(($1 + $2)) /dev/zero; cat");
    sandbox
}

#[test]
fn a_grid_is_measured_and_its_best_setting_named() {
    let sandbox = sandbox();
    let run = format!("run text --size-only {PROGRAM} --codec pad:1..2,by=9..10");
    let ended = sandbox.ltcb(&format!("{run} --format csv")).ok();
    assert_eq!(ended.column("codec"), ["Pad:1,by=9", "Pad:1,by=10", "Pad:2,by=9", "Pad:2,by=10"]);
    assert_eq!(ended.column("compressed_bytes"), ["20010", "20011", "20011", "20012"]);

    let shown = sandbox.ltcb(&format!("{run} --out r.json")).ok();
    assert!(shown.text().contains("best of 4 settings of Pad by compressed size is Pad:1,by=9."));
    assert!(shown.text().contains("*20,010"), "{}", shown.text());
    let grid = sandbox.ltcb("report r.json --table grid --format csv").ok();
    assert_eq!(grid.text(), "level,by=9,by=10\n1,20010,20011\n2,20011,20012\n");

    sandbox.ltcb("report r.json --codec pad:1..2,by=9 --plot sizes.svg").ok();
    let plot = sandbox.read_text("sizes.svg");
    assert!(plot.contains("Size against a parameter") && plot.contains("Pad:2,by=9: 8.0044 bpc"));
}

#[test]
fn sort_orders_the_rows_the_summary_and_a_saved_table() {
    let sandbox = sandbox();
    let run = format!(
        "run text --size-only {PROGRAM} --codec pad:3,by=0 --codec pad:1..2,by=0 --sort size"
    );
    let order = ["Pad:1,by=0", "Pad:2,by=0", "Pad:3,by=0"];
    let printed = sandbox.ltcb(&format!("{run} --format csv --out rows.csv")).ok();
    assert_eq!(printed.column("codec"), order);
    assert_eq!(sandbox.read_text("rows.csv"), printed.text());
    assert_eq!(sandbox.ltcb(&format!("{run} --summary --format csv")).column("codec"), order);
}

#[test]
fn plots_join_a_programs_levels() {
    let sandbox = sandbox();
    sandbox.ltcb(&format!("run text --runs 3 {PROGRAM} --codec pad:1..3,by=0 --out r.json")).ok();
    sandbox.ltcb("report r.json --plot speeds.svg").ok();
    // The legend has one name for all three.
    assert_eq!(sandbox.read_text("speeds.svg").matches("Pad:by=0").count(), 1);
}

#[test]
fn a_sweep_survives_a_suite_a_baseline_and_a_resume() {
    let sandbox = sandbox();
    let program = "name = 'pad'\ncompress = './pad {level} 0'\ndecompress = 'tail -c 20000'";
    sandbox.write("suite.toml", format!("paths = ['text']\n[[programs]]\n{program}"));
    let run = "run --suite suite.toml --size-only --out r.json --resume --codec";
    sandbox.ltcb(&format!("{run} pad:1..2")).ok();
    assert_eq!(
        sandbox.ltcb(&format!("{run} pad:1..3 --dry-run --format csv")).column("codec"),
        ["pad:3"]
    );

    sandbox.ltcb("check r.json --baseline b.json --update --path text").ok();
    sandbox.ltcb("check --baseline b.json").ok();
    sandbox.script("pad", "head -c $(($1 * $1)) /dev/zero; cat");
    sandbox.ltcb("check --baseline b.json").exits(1, "").prints("pad:2");
}

#[test]
fn a_value_keeps_its_case_and_may_choose_the_file_that_is_hashed() {
    let sandbox = Sandbox::with_text();
    sandbox.script("mine-A", "cat");
    sandbox.script("mine-B", "exec cat");
    let run = "run text --size-only --format json --program p ./mine-{build} cat";
    let results =
        sandbox.ltcb(&format!("{run} --codec p:build=A --codec caps+p:BUILD=B")).ok().json();
    let codecs = results["codecs"].as_array().unwrap();
    assert_eq!(Vec::from_iter(codecs.iter().map(|c| &c["codec"])), ["p:build=A", "caps+p:build=B"]);
    assert_ne!(codecs[0]["program"]["sha256"], codecs[1]["program"]["sha256"]);
}

#[test]
fn mistakes_in_a_sweep_say_what_to_change() {
    let sandbox = sandbox();
    for (arguments, code, message) in [
        (&*format!("{PROGRAM} --codec pad:1,bye=2"), 2, "did you mean `by`?"),
        ("--program p cat cat --codec p:1", 2, "write {level} in a command"),
        ("--program xz 'xz -{level}' cat --codec xz:1", 2, "rename the program"),
        ("--program p 'gzip -{level}' cat", 1, "No spec sets {level}"),
    ] {
        sandbox.ltcb(&format!("run text --size-only {arguments}")).exits(code, message);
    }
}
