use std::collections::BTreeSet;

use ltcb_testkit::{corpus, needs, prose};

use crate::sandbox::{Record, Sandbox, number};

fn cell<'a>(rows: &'a [Record], row: &str, column: &str) -> &'a Record {
    rows.iter().find(|cell| cell["row"] == row && cell["column"] == column).unwrap()
}

#[test]
fn with_nothing_at_hand_every_figure_is_unavailable_with_a_reason() {
    let sandbox = Sandbox::new();
    let ended = sandbox.csv("reproduce --offline");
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
    let rows = sandbox.csv("reproduce arnold-bell-5 --data data --offline").csv();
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
    let command = format!("reproduce {tables} mahoney-words --stand-in page --offline");
    let rows = sandbox.csv(&command).csv();
    for row in rows.iter().filter(|row| row["table"] != "mahoney-words") {
        assert!(row["stand_in"].contains("page for enwik"), "{row:?}");
        assert!(!row["measured"].is_empty(), "{row:?}");
        assert_eq!(row["verdict"], "unavailable");
    }
    assert_eq!(cell(&rows, "rank 1", "frequency")["measured"], "7");
    assert_eq!(cell(&rows, "suffix s", "applied")["measured"], "1");
    let clean = " cats and cats and a cat two";
    assert_eq!(cell(&rows, "digits", "bytes")["measured"], clean.len().to_string());
}

#[needs(data)]
#[test]
fn people_get_a_tally_then_the_table_as_printed_with_a_reason_for_each_difference() {
    let sandbox = Sandbox::new();
    for (name, bytes) in corpus("cantrbry").iter().filter(|(_, bytes)| bytes.len() < 12_000) {
        sandbox.write(format!("data/{name}"), bytes);
    }
    let command = "reproduce arnold-bell-5 arnold-bell-1 --data data --offline";
    let ended = sandbox.ltcb(&format!("{command} --format markdown")).ok();
    let rows = Vec::from_iter(ended.text().lines().filter(|line| line.starts_with("| ")));
    assert_eq!(rows[0], "| paper | figures | agree | differ | unavailable |");
    assert_eq!(rows[1], "| Arnold and Bell | 108 | 8 | 4 | 96 |");
    assert_eq!(rows[2], "| | pack | compress | DMC | gzip | bred | PPMC |");
    assert_eq!(rows[3], "| act.html | 5.63 | 4.68 | 3.39 | 3.00 | 3.06 | 2.85 |");
    // DMC has a stand-in, which agrees.
    assert!(rows[9].ends_with("| 2.84 / 2.85 = | 2.68 / 2.65 a | 2.69 / 2.61 b | 2.39 / 2.41 c |"));

    assert!(rows.last().unwrap().starts_with("| arnold-bell-1 | Table 1"));
    ended.prints("\na: gzip, 1 figure, -1.0%. The gzip tool stores the file's name");

    let chosen = sandbox.csv(&format!("{command} --column GZIP=gzip:1")).csv();
    assert!(cell(&chosen, "my-grammar.lisp", "gzip")["reason"].starts_with("You chose"));
}

#[test]
fn a_column_takes_the_users_program_or_is_added() {
    let sandbox = Sandbox::new().with("text", prose(1, 3000));
    let command = "reproduce glza-other glza-enwik9 --stand-in text --offline --format csv";
    let run = |more: &str| sandbox.ltcb(&format!("{command} {more}"));
    let rows =
        run("--program mine cat cat --column glza=mine --column Copy=store --codec lz4").ok().csv();
    let glza = cell(&rows, "enwik8", "GLZA");
    assert_eq!((&*glza["codec"], number(glza, "measured")), ("mine", 8.0));
    assert_eq!(glza["stand_in"], "text for enwik8");
    assert_eq!(cell(&rows, "GLZA v0.4", "bytes")["measured"], "3000");
    assert!(cell(&rows, "enwik8", "SEQUITUR")["stand_in"].starts_with("ltcb's sequitur for"));
    let added = cell(&rows, "enwik8", "Copy");
    assert_eq!((&*added["published"], number(added, "measured")), ("", 8.0));
    assert_eq!(cell(&rows, "lz4", "bytes")["codec"], "lz4");
    assert!(rows.iter().all(|row| row["column"] != "mine" && row["row"] != "mine"));

    run("--column GLAZ=store").exits(0, "GLZA");
    run("--column GLZA").exits(2, "GLZA=mine");
    run("--column GLZA=mine").exits(2, "mine");
    run("--column GLZA=zstd:1..3").exits(2, "one codec");
    run("--column GLZA=lz4 --column glza=xz").exits(2, "two columns");
    run("--column ocamyd=dmc").exits(2, "could be");
    let failed = run("--program mine false cat --column GLZA=mine").exits(1, "").csv();
    assert_eq!(cell(&failed, "enwik8", "GLZA")["measured"], "");
}

#[test]
fn out_takes_its_format_from_its_name_and_never_replaces_an_input() {
    let sandbox = Sandbox::new().with("text.txt", prose(1, 3000));
    let command = "reproduce mahoney-stemming --stand-in text.txt --offline --out";
    for (name, expected) in [
        ("a.html", "<td>7,776,340 / "),
        ("a.md", "| suffix s | 7,776,340 / "),
        ("a.tex", "\\begin{tabular}"),
        ("a.txt", "Measured on other data"),
        ("a.csv", "mahoney-stemming,suffix s,applied,7776340,"),
        ("a.json", "\"published\""),
    ] {
        assert_eq!(sandbox.ltcb(&format!("{command} {name}")).ok().text(), "");
        assert!(sandbox.read_text(name).contains(expected), "{name}");
    }
    sandbox.ltcb(&format!("{command} a.doc")).exits(2, "--out must end in");
    sandbox.ltcb(&format!("{command} text.txt")).exits(2, "both an input and an output");
}

fn claim<'a>(rows: &'a [Record], start: &str) -> [&'a str; 2] {
    let row = rows.iter().find(|row| row["claim"].starts_with(start)).unwrap();
    [&row["verdict"], &row["evidence"]]
}

#[test]
fn a_claim_follows_its_measurements_and_needs_its_data() {
    let sandbox = Sandbox::new();
    let ended = sandbox.csv("reproduce --claims --offline");
    assert!(ended.text().starts_with("paper,claim,verdict,evidence"));
    let rows = ended.csv();
    assert!(rows.len() >= 15 && rows.iter().all(|row| row["claim"].contains("(section ")));
    assert_eq!(claim(&rows, "compress beats gzip")[0], "holds");
    assert!(rows[1..].iter().all(|row| row["verdict"] == "unavailable"));
    assert!(claim(&rows, "Stemming")[1].contains("--stand-in"));

    let rows = sandbox.csv("reproduce --claims --offline --column compress=store").csv();
    let [verdict, evidence] = claim(&rows, "compress beats gzip");
    assert!(verdict == "fails" && evidence.contains("8.000 bpc") && evidence.contains("store for"));
    sandbox.ltcb("reproduce --claims --codec lz4").exits(2, "no claim is about `lz4`");
    sandbox.ltcb("reproduce --claims glza-large").exits(2, "cannot be used with");
}

#[test]
fn a_claim_says_what_stood_in_for_wikipedia() {
    let sandbox = Sandbox::new();
    // Cleaning keeps the article's letters and single spaces, and drops the title.
    let article = "the cats sat ".repeat(570);
    sandbox.write("dump", format!("<title>{}</title><text a>{article}</text>", "x".repeat(2559)));
    let rows = sandbox.csv("reproduce --claims --stand-in dump --offline --column PAQ8h=lz4").csv();
    let evidence = "It has 74.1%. Standing in: dump (0.01 MB) for enwik8.";
    assert_eq!(claim(&rows, "Cleaning leaves"), ["holds", evidence]);
    assert_eq!(claim(&rows, "Rule lengths"), ["unavailable", "dump has too few rules."]);
    sandbox.write("empty", "");
    sandbox.ltcb("reproduce --claims --stand-in empty --offline").exits(2, "is empty");
}
