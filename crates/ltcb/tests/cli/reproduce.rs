use std::collections::BTreeSet;

use ltcb_testkit::{corpus, needs};

use crate::sandbox::{Record, Sandbox, number};

fn cell<'a>(rows: &'a [Record], row: &str, column: &str) -> &'a Record {
    rows.iter().find(|cell| cell["row"] == row && cell["column"] == column).unwrap()
}

#[test]
fn with_nothing_at_hand_every_figure_is_unavailable_with_a_reason() {
    let sandbox = Sandbox::new();
    let ended = sandbox.ltcb("reproduce --offline --format csv").ok();
    assert!(ended.text().starts_with("table,row,column,published,measured,verdict"));
    for row in ended.csv() {
        assert_eq!((&*row["verdict"], &*row["measured"]), ("unavailable", ""));
        assert!(!row["reason"].is_empty());
    }
    let listed = sandbox.ltcb("reproduce --list --format csv").column("table");
    assert_eq!(BTreeSet::from_iter(ended.column("table")), BTreeSet::from_iter(listed));
    // A corpus that was asked for and not had is named in a warning.
    assert!(ended.stderr.contains("calgary"));
    assert!(!["enwik", "silesia", "text8", "fil9"].iter().any(|name| ended.stderr.contains(name)));
    sandbox.ltcb("reproduce mahoney-cleaning --offline").exits(0, "enwik8");
    sandbox.ltcb("reproduce glza-calgery").exits(2, "glza-calgary");
}

#[needs(data)]
#[test]
fn files_are_known_by_checksum_and_a_stand_in_codec_never_matches() {
    let files = corpus("cantrbry");
    let sandbox = Sandbox::new();
    let (_, fields) = files.iter().find(|(name, _)| name.ends_with("fields.c")).unwrap();
    sandbox.write("data/renamed", fields);
    sandbox.write("data/grammar.lsp", [b'x'; 3721]);
    let rows =
        sandbox.ltcb("reproduce arnold-bell-5 --data data --offline --format csv").ok().csv();
    assert_eq!(cell(&rows, "fields.c", "compress")["verdict"], "matches");
    assert_eq!(number(cell(&rows, "fields.c", "compress"), "measured"), 8.0 * 4964.0 / 11150.0);
    let dmc = cell(&rows, "fields.c", "DMC");
    assert!((number(dmc, "measured") - number(dmc, "published")).abs() < 0.01);
    assert_eq!([&dmc["verdict"], &dmc["stand_in"]], ["differs", "ltcb's dmc for DMC"]);
    for row in ["my-grammar.lisp", "Average"] {
        assert_eq!(cell(&rows, row, "pack")["verdict"], "unavailable");
    }
}

#[test]
fn a_stand_in_text_is_measured_and_labelled_but_not_judged() {
    let sandbox = Sandbox::new();
    sandbox.write("page", "<title>x</title><text a>Cats and cats and a cat, 2.</text>");
    let tables = "mahoney-models mahoney-stemming mahoney-cleaning preprocessing-1";
    let command =
        format!("reproduce {tables} mahoney-words --stand-in page --offline --format csv");
    let rows = sandbox.ltcb(&command).ok().csv();
    for row in rows.iter().filter(|row| row["table"] != "mahoney-words") {
        assert!(
            row["stand_in"].contains("page for enwik") && !row["measured"].is_empty(),
            "{row:?}"
        );
        assert_eq!(row["verdict"], "unavailable");
    }
    assert_eq!(cell(&rows, "rank 1", "frequency")["measured"], "7");
    assert_eq!(cell(&rows, "suffix s", "applied")["measured"], "1");
    assert_eq!(
        number(cell(&rows, "digits", "bytes"), "measured"),
        " cats and cats and a cat two".len() as f64
    );
}
