//! Every command gives the same answer on what can be compared.

use crate::sandbox::Sandbox;

const CHECK: &str = "check --baseline b.json --format csv";
const MISMATCH: &str = "different block sizes";

#[test]
fn no_command_mixes_block_sizes_silently() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("run text --runs 5 --codec gzip:1 --out whole.json").ok();
    sandbox.ltcb("run text --runs 5 --codec gzip:1 --block-size 4K --out blocks.json").ok();
    sandbox.check("--update --path text --codec gzip:1").ok();
    for command in [
        format!("{CHECK} --speed blocks.json"),
        format!("{CHECK} whole.json --speed blocks.json"),
        format!("{CHECK} blocks.json"),
        format!("{CHECK} --block-size 4K"),
        format!("{CHECK} whole.json --block-size 4K --update"),
        "report whole.json blocks.json".into(),
        "analyze cleaning whole.json blocks.json".into(),
    ] {
        assert!(sandbox.ltcb(&command).exits(2, MISMATCH).stdout.is_empty(), "{command}");
    }
    let compared = sandbox.ltcb("compare whole.json blocks.json").exits(0, MISMATCH);
    assert!(compared.text().contains("different block sizes: none and 4K."));
    assert!(
        compared.text().contains("Speeds are left out")
            && !compared.text().contains("compress MB/s")
    );
}

#[test]
fn an_update_may_change_the_block_size_and_says_so() {
    let sandbox = Sandbox::with_text();
    let update = format!("{CHECK} --update --history h --commit c");
    let first = sandbox.ltcb(&format!("{update} --path text --codec gzip --block-size 8K"));
    assert!(!first.ok().stderr.contains(MISMATCH));
    let changed = sandbox.ltcb(&format!("{update} --block-size 1K")).exits(0, MISMATCH);
    assert_eq!(changed.exits(0, "start a new one").column("change"), ["larger"]);
    for flag in ["", "--block-size 1024"] {
        assert!(sandbox.check(flag).ok().csv().is_empty());
    }
}

#[test]
fn every_table_of_times_names_a_second_machine_once() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("run text --runs 5 --codec gzip:1 --out here.json").ok();
    let mut results = ltcb_results::Results::read(&sandbox.path("here.json"), &|_| ()).unwrap();
    results.run.date = "another day".into();
    results.rows[1].node = "elsewhere".into();
    results.write(&mut std::fs::File::create(sandbox.path("there.json")).unwrap()).unwrap();
    sandbox.check("here.json --update").ok();
    for command in [
        "check --baseline b.json here.json --speed there.json",
        "compare here.json there.json",
        "compare there.json --codec compress --codec gzip:1",
        "report there.json --table summary",
        "report there.json --table rows",
    ] {
        let ended = sandbox.ltcb(command).exits(0, "elsewhere");
        let notes = ended.text().matches("The times come from different machines: ");
        assert_eq!(notes.count(), 1, "{command}: {}", ended.text());
    }
}
