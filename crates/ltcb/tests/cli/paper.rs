//! Entered sizes, printed names, and tables and plots that go into a paper as they are.

use serde_json::json;

use crate::invented;
use crate::sandbox::Sandbox;

const ENTERED: &str = "report r.json --entered 'My model=2.166bpc'";

/// `a` takes 3 bpc of `book`, and `b` 2.5.
fn one_file() -> Sandbox {
    Sandbox::with_results(&invented::results(&[("c:book", 80_000, [30_000, 25_000])]))
}

#[test]
fn one_file_has_its_codecs_down_under_their_printed_names() {
    let table =
        format!("{ENTERED} --rename 'b=Mine (o=2)' --table bpc --no-notes --format markdown");
    let expected = "### Bits per character on book

| codec | bytes | bpc |
|---|--:|--:|
| a | 30,000 | 3.000 |
| Mine (o=2) | 25,000 | 2.500 |
| My model (unproved) | 21,660 | **2.166** |
";
    assert_eq!(one_file().ltcb(&table).ok().text(), expected);
}

#[test]
fn an_entered_size_is_marked_wherever_it_appears() {
    let sandbox = one_file();
    let rows = sandbox.csv(&format!("{ENTERED} --entered other=19.5kB"));
    assert_eq!(rows.column("codec"), ["a", "b", "My model", "other"]);
    assert_eq!(rows.column("status"), ["ok", "ok", "unproved", "unproved"]);
    assert_eq!(rows.column("compressed_bytes")[2..], ["21660", "19500"]);
    let summary = sandbox.csv(&format!("{ENTERED} --table summary"));
    assert_eq!(summary.column("origin"), ["measured", "measured", "entered"]);
    for output in [
        "o.txt",
        "o.md",
        "o.tex",
        "o.html",
        "o.csv --table bpc",
        "o.txt --table rows --table codecs",
    ] {
        sandbox.ltcb(&format!("{ENTERED} --plot p.svg --out {output}")).ok();
        for name in ["p.svg", output.split(' ').next().unwrap()] {
            let text = sandbox.read_text(name);
            let marked = text.matches("My model (unproved)").count();
            assert!(marked > 0 && marked == text.matches("My model").count(), "{name}: {text}");
        }
    }
}

#[test]
fn a_long_name_is_shortened_in_a_plot_but_its_mark_is_not() {
    let (sandbox, name) =
        (one_file(), "A model with a name that is far too long for a narrow plot");
    sandbox.ltcb("run r.json --size-only --codec lz4 --out s.json").ok();
    for results in ["r.json", "s.json"] {
        sandbox
            .ltcb(&format!(
                "report {results} --entered '{name}=1bpc' --plot p.svg --plot-size 7cm --no-notes"
            ))
            .ok();
        let plot = sandbox.read_text("p.svg");
        assert!(
            plot.lines().any(|line| line.contains('…') && line.ends_with(" (unproved)")),
            "{plot}"
        );
    }
}

#[test]
fn a_wrong_entry_or_name_is_refused() {
    let sandbox =
        Sandbox::with_results(&invented::results(&[("c:x", 800, [3, 2]), ("c:y", 800, [3, 2])]));
    for (arguments, cause) in [
        ("--entered m=2bpc", "the results have 2: choose one with --corpus or --file"),
        ("--file x --entered m=2.1", "write 2.1bpc or 2.1MB"),
        ("--file x --entered m=-1bpc", "is not a number of bits"),
        ("--file x --entered m=nanbpc", "is not a number of bits"),
        ("--file x --entered m=0", "cannot be 0"),
        ("--file x --entered m=1 --entered m=2", "given twice"),
        ("--entered 2bpc", "write it like"),
        ("--rename z=Z", "no codec `z`"),
        ("--rename a=", "write it like"),
        ("--rename a=b", "would call two codecs `b`"),
    ] {
        sandbox.ltcb(&format!("report r.json {arguments}")).exits(2, cause);
    }
    assert_eq!(
        sandbox.csv("report r.json --file x --rename a=b --rename b=a").column("codec"),
        ["b", "a"]
    );
}

#[test]
fn a_note_goes_only_with_a_column_or_a_mark_that_is_shown() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("run text --runs 1 --codec lz4 --out r.json").ok();
    let mut results = sandbox.json("r.json");
    for row in results["rows"].as_array_mut().unwrap() {
        let time = &mut row["decompress"];
        (time["samples"], time["uncertainty"]) = (json!([1.0, 1.0, 1.0]), json!(0.01));
    }
    sandbox.write("r.json", results.to_string());
    let says = |options: &str, word: &str| {
        sandbox.ltcb(&format!("report r.json --format latex {options}")).ok().text().contains(word)
    };
    for table in ["--table summary", "--table rows"] {
        assert!(says(&format!("{table} --direction compress"), "one-pass"));
        assert!(!says(&format!("{table} --direction decompress"), "one-pass"));
    }
    assert!(says("--table summary --columns codec,compress_mb_per_second", "one-pass"));
    assert!(!says("--table summary --columns codec,decompress_mb_per_second", "one-pass"));
    for word in ["one-pass", "Times are", "MiB", "decompressing"] {
        assert!(
            says("--table summary", word) && !says("--table summary --columns codec,ratio", word)
        );
    }
}

#[test]
fn the_leaderboard_takes_bpc() {
    let rows = Sandbox::new().csv("leaderboard --enwik8 mine=1.56bpc").csv();
    assert_eq!(
        rows.iter().find(|row| row["program"] == "mine").unwrap()["enwik8_bytes"],
        "19500000"
    );
}

#[test]
fn sizes_alone_are_bars_and_no_figure_or_latex_gives_advice() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("run text --size-only --codec store --codec gzip:1..3 --out r.json").ok();
    sandbox.ltcb("report r.json --plot p.svg --plot-title '' --no-notes").ok();
    let words = |name: &str| {
        let svg = sandbox.read_text(name);
        let texts =
            svg.split("<text").skip(1).map(|text| text.split(['>', '<']).nth(1).unwrap().trim());
        Vec::from_iter(texts.filter(|text| !text.is_empty()).map(String::from))
    };
    let mut names = words("p.svg");
    assert!(names.contains(&"8.000".into()), "{names:?}");
    names.retain(|word| word.parse::<f64>().is_err());
    names.sort();
    assert_eq!(names, ["Size (bpc)", "gzip:1", "gzip:2", "gzip:3", "store"]);

    sandbox.ltcb("run text --runs 1 --codec lz4 --out t.json").ok();
    sandbox.ltcb("report t.json --table summary --wide").ok().prints("Ask for more with --runs 3.");
    sandbox.ltcb("report t.json --table summary --out t.tex --plot t.svg").ok();
    for text in [sandbox.read_text("t.tex"), words("t.svg").join(" ")] {
        assert!(
            text.contains("one-pass") && !text.contains("Ask for") && !text.contains("-raw"),
            "{text}"
        );
    }
}

#[test]
fn no_heading_of_a_latex_table_breaks_inside_a_word() {
    let files = [("c:x", 800, [3, 2]), ("c:a-file-with-a-rather-long-name.txt", 800, [3, 2])];
    let names = ["caps+dict:order=prefix+xz:9", "Supercalifragilisticexpialidocious"];
    let results = invented::renamed(
        &invented::renamed(&invented::results(&files), "a", names[0]),
        "b",
        names[1],
    );
    Sandbox::with_results(&results)
        .ltcb("report r.json --table bpc --format latex --no-notes")
        .ok()
        .prints_all(&names);
}
