//! Data that is named in place of one of ltcb's own files.

use std::fs::File;

use serde_json::{Map, Value};

use crate::sandbox::{Run, Sandbox};

#[test]
fn data_is_refused_from_its_first_bytes() {
    let sandbox = Sandbox::with_text();
    for line in ["<page a=\"b\">\n", "{\"format\":\"csv\",\"version\":1}\n", "[12:00] a=b\n", "\0"]
    {
        sandbox.write("data.json", line.repeat(70_000));
        for (arguments, kind) in [
            ("leaderboard data.json", "a results file"),
            ("report -", "a results file"),
            ("run text --size-only --codec store --resume --out data.json", "a results file"),
            ("check --baseline data.json", "a baseline"),
            ("report --history data.json", "a history"),
            ("run --suite data.json", "a suite"),
            ("run --corpus data.json", "a manifest"),
            ("generate - made --bytes 9", "a source model"),
        ] {
            let data = File::open(sandbox.path("data.json")).unwrap();
            let ended = sandbox.command(arguments).stdin(data).ended();
            ended.exits(2, &format!("this is not {kind}, by its first bytes"));
        }
    }
    sandbox.ltcb("report /dev/zero").exits(2, "by its first bytes");
}

#[test]
fn a_long_file_of_the_right_kind_is_read_however_it_was_saved() {
    let sandbox = Sandbox::new();
    let results: Value = serde_json::from_str(include_str!("../golden/results-v2.json")).unwrap();
    let mut sorted: Map<_, _> = results.as_object().unwrap().clone();
    sorted.sort_keys();
    let padding = "\n".repeat(70_000);
    let sorted =
        Value::from(sorted).to_string().replacen("\"format\"", &format!("{padding}\"format\""), 1);
    for (text, arguments) in [
        (format!("{results:#}{padding}"), "report long"),
        (sorted, "report long"),
        (format!("# é\ncodecs = [\n'store']{padding}"), "run --dry-run --suite long"),
    ] {
        let utf16 =
            Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
        for bytes in [text.into_bytes(), utf16] {
            sandbox.write("long", bytes);
            sandbox.ltcb(arguments).ok();
        }
    }
}
