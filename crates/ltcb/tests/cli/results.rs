use std::path::Path;

use ltcb_results::{Results, Statistic, Status, median};
use serde_json::{Value, from_value};

use crate::sandbox::Sandbox;

const GOLDEN: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden/results-v1.json");
const NEWER_SETTINGS: [&str; 2] = [r#","count":false"#, r#","split":null,"unpack":null"#];

fn read(path: &Path) -> Result<Results, String> {
    Results::read(path, &|warning| panic!("{warning}")).map_err(|error| error.to_string())
}

#[test]
fn the_file_holds_what_it_takes_to_repeat_the_run() {
    let sandbox = Sandbox::new().with("abc", "abc");
    sandbox
        .ltcb("run abc --runs 3 --statistic median --codec ppmd:order=4 --out results.json")
        .ok();
    let results = sandbox.json("results.json");
    assert_eq!(results["version"], 3);
    assert_eq!(results["run"]["paths"][0], "abc");
    assert_eq!(results["run"]["ltcb"], env!("CARGO_PKG_VERSION"));
    for pointer in
        ["/run/compiler", "/run/date", "/run/machine/cpu", "/run/machine/os", "/codecs/1/version"]
    {
        assert!(!results.pointer(pointer).unwrap().as_str().unwrap().is_empty(), "{pointer}");
    }
    assert!(results["codecs"][1]["spec"].as_str().unwrap().contains("order=4,mem="));
    // The test vector of FIPS 180-2.
    let sha256 = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
    assert_eq!(results["files"][0]["sha256"], sha256);

    let timing = &results["rows"][1]["decompress"];
    let middle = |samples: &Value| median(&from_value::<Vec<f64>>(samples.clone()).unwrap());
    assert_eq!(timing["seconds"], middle(&timing["samples"]));
    assert_eq!(
        timing["relative"],
        middle(&timing["yardstick_samples"]) / middle(&timing["samples"])
    );
}

#[test]
fn the_extension_picks_the_format_and_nothing_is_overwritten_unasked() {
    let sandbox = Sandbox::with_text();
    for (name, mark) in
        [("r.json", "\"rows\""), ("r.csv", "corpus,file,"), ("r.md", "| "), ("r.tex", "\\toprule")]
    {
        let run = format!("run text --codec store --size-only --out {name}");
        sandbox.write(name, "precious");
        sandbox.ltcb(&run).exits(2, "--force");
        assert_eq!(sandbox.read(name), b"precious");
        sandbox.ltcb(&format!("{run} --force")).ok().prints("Summary");
        assert!(sandbox.read_text(name).contains(mark), "{name}");
    }
    assert_eq!(sandbox.names(), ["r.csv", "r.json", "r.md", "r.tex", "text"]);
    sandbox.ltcb("run r.csv --out r.csv --force").exits(2, "both an input");
}

#[test]
fn no_output_replaces_an_input_or_another_output() {
    let sandbox = Sandbox::new().with("a.svg", "precious");
    let check = "check --baseline new.json --update --path a.svg --codec store";
    for (command, message) in [
        ("analyze words a.svg --plot ./a.svg".to_owned(), "both an input"),
        ("represent . --codec store --plot a.svg".to_owned(), "no file remains"),
        (format!("{check} --summary a.svg"), "both an input"),
        (format!("{check} --summary twice --benchmark-json twice"), "two outputs"),
    ] {
        sandbox.ltcb(&command).exits(2, message);
    }
    assert_eq!(sandbox.read("a.svg"), b"precious");
    assert_eq!(sandbox.names(), ["a.svg"]);
}

#[test]
fn results_can_be_piped() {
    let sandbox = Sandbox::with_text();
    let results = sandbox.ltcb("run text --codec store --size-only --out -").ok().stdout;
    assert_eq!(sandbox.pipe("report - --format csv", &results).ok().column("bpc"), ["8"]);
}

#[test]
fn rows_are_on_disk_while_later_jobs_run() {
    let sandbox = Sandbox::with_text();
    sandbox.script("peek", "cp $WORK/results.json $WORK/seen.json; cat");
    let run =
        "run text --size-only --jobs 1 --codec store --program p ./peek cat --out results.json";
    sandbox.ltcb(run).ok();
    assert_eq!(sandbox.saved_rows("seen.json").len(), 1);
}

#[test]
fn version_1_opens_whole() {
    let results = read(GOLDEN.as_ref()).unwrap();
    let statuses: Vec<Status> = results.rows.iter().map(|row| row.status).collect();
    assert_eq!(statuses, [Status::Ok, Status::Ok, Status::Mismatch]);
    assert_eq!(results.run.settings.statistic, Some(Statistic::Median));

    // Written again, it is version 2, and only the run's settings have gained anything.
    let written = as_text(&results);
    let after_run = |text: &str| text.split_once("\"codecs\":").unwrap().1.to_owned();
    assert_eq!(after_run(&written), after_run(&std::fs::read_to_string(GOLDEN).unwrap()));
    assert_eq!(Results::parse(written.as_bytes(), GOLDEN.as_ref(), &|_| ()).unwrap(), results);
}

/// Opens a golden file, and checks that writing it again only adds the newer settings.
fn open_whole(version: &str) -> Results {
    let golden = GOLDEN.replace("v1.json", &format!("{version}.json"));
    let (results, stored) =
        (read(golden.as_ref()).unwrap(), std::fs::read_to_string(golden).unwrap());
    let [written, stored] = [as_text(&results), stored]
        .map(|text| NEWER_SETTINGS.iter().fold(text, |text, new| text.replace(new, "")));
    assert_eq!(written, stored.replacen(r#""version":2"#, r#""version":3"#, 1));
    results
}

#[test]
fn versions_2_and_3_open_whole() {
    assert_eq!(open_whole("v2").rows[1].timings().next().unwrap().statistic, Some(Statistic::Best));
    assert!(open_whole("v3").codecs.iter().all(|info| info.fingerprint.is_some()));
    let rows = open_whole("v3-cycles").rows;
    assert!(rows.iter().all(|row| row.instructions().is_some()));
    assert!(rows[0].timings().all(|timing| timing.cycles().is_some()));
}

fn as_text(results: &Results) -> String {
    let mut written = Vec::new();
    results.write(&mut written).unwrap();
    String::from_utf8(written).unwrap()
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let sandbox = Sandbox::new();
    let golden = std::fs::read_to_string(GOLDEN).unwrap();
    let windows = format!("\u{feff}{}", golden.replace('\n', "\r\n\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let pretty = format!("{:#}", serde_json::from_str::<Value>(&golden).unwrap());
    for saved in [windows.as_bytes(), &utf16, pretty.as_bytes()] {
        sandbox.write("saved.json", saved);
        assert_eq!(read(&sandbox.path("saved.json")), read(GOLDEN.as_ref()));
    }
}

#[test]
fn a_wrong_file_is_refused_with_its_line() {
    let sandbox = Sandbox::new();
    let golden = std::fs::read_to_string(GOLDEN).unwrap();
    let twice = |start: &str| {
        let entry = golden.lines().find(|line| line.starts_with(start)).unwrap();
        (entry, format!("{},\n{entry}", entry.trim_end_matches(',')))
    };
    let [codec, file] = [r#"{"codec":"gzip:9""#, r#"{"corpus":"files""#].map(twice);
    for (from, to, message) in [
        (codec.0, &*codec.1, "line 6: this codec is listed twice"),
        (file.0, &file.1, "line 10: this file is listed twice"),
        (r#""seconds":0.5"#, r#""seconds":1e-320"#, "line 12: this row has a time"),
        (r#""relative":2.0"#, r#""relative":-2.0"#, "line 13: this row has a time"),
        ("[0.5,1.0,2.0]", "[0.5,1e308]", "line 13: this row has a time"),
        ("\"version\":1,", "\"version\":4,\"novelty\":1,", "upgrade ltcb"),
        ("ltcb-results", "other", "not a results file"),
        ("\"status\":\"mismatch\"", "\"status\":\"ok\"", "line 14: this row is ok but has no"),
        ("\"reason\"", "\"raeson\"", "line 14: unknown field `raeson`"),
        ("\"status\":\"ok\"", "\"status\":ok", "line 12"),
    ] {
        sandbox.write("wrong.json", golden.replacen(from, to, 1));
        sandbox.ltcb("report wrong.json").exits(2, message);
    }
    sandbox.write("table.csv", "corpus,file\n");
    sandbox.ltcb("report table.csv").exits(2, "a saved table cannot be read back");
}

#[test]
fn a_file_cut_anywhere_in_its_rows_keeps_each_whole_row() {
    let sandbox = Sandbox::new();
    let golden = std::fs::read_to_string(GOLDEN).unwrap();
    let rows_start = golden.find("\"rows\":[").unwrap() + 8;
    let row_ends: Vec<usize> =
        golden.match_indices("\"}").map(|(at, _)| at + 2).filter(|end| *end > rows_start).collect();
    for cut in rows_start..golden.len() {
        sandbox.write("cut.json", &golden[..cut]);
        let results = Results::read(&sandbox.path("cut.json"), &|_| ()).unwrap();
        assert_eq!(results.rows.len(), row_ends.iter().filter(|end| **end <= cut).count(), "{cut}");
    }
}
