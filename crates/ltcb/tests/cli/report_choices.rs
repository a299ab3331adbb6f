//! The options with which an author chooses what a report shows.

use crate::invented::{self, renamed};
use crate::sandbox::Sandbox;

const SUMMARY: &str = "report r.json --table summary";

/// The codecs are `zstd:3,long=on` and `gzip`.
fn sandbox() -> Sandbox {
    let files = ["c:a.txt", "c:sub/B.TXT", "c:a[1].bin", "c:a1.bin", "c:*"];
    let results = invented::results(&files.map(|name| (name, 800, [200, 300])));
    Sandbox::with_results(&renamed(&renamed(&results, "a", "zstd:3,long=on"), "b", "gzip"))
}

fn first_line(sandbox: &Sandbox, command: &str) -> String {
    sandbox.ltcb(command).ok().text().lines().next().unwrap().to_owned()
}

#[test]
fn files_and_codecs_are_chosen_by_name_or_else_by_pattern() {
    let sandbox = sandbox();
    let chosen =
        |typed: &str| sandbox.csv(&format!("report r.json --codec 'ZS*' --file '{typed}'"));
    let files = |typed| chosen(typed).column("file");
    assert_eq!(files("*.txt"), ["a.txt", "sub/B.TXT"]);
    assert_eq!(files("a[0-9].???"), ["a1.bin"]);
    assert_eq!(files("a[1].bin"), ["a[1].bin"]);
    assert_eq!(files("*"), ["*"]);
    sandbox.ltcb("report r.json --file '*.png'").exits(2, "no file `*.png`");
    sandbox.ltcb("report r.json --codec 'xz['").exits(2, "no codec `xz[`");
}

#[test]
fn columns_come_in_the_order_given() {
    let sandbox = sandbox();
    let header = |flags: &str| first_line(&sandbox, &format!("report r.json --format csv {flags}"));
    assert_eq!(header("--table summary --columns '*_bpc,codec'"), "mean_bpc,weighted_bpc,codec");
    assert_eq!(
        header("--table bpc --columns file,zstd:3,long=on --columns bytes"),
        "file,\"zstd:3,long=on\",original_bytes"
    );
    sandbox.ltcb(&format!("{SUMMARY} --columns codec,meen_bpc")).exits(2, "no column `meen_bpc`");
    sandbox.ltcb("report r.json --columns codec").exits(2, "needs a --table");
    sandbox.ltcb(&format!("{SUMMARY} --columns codec --out p.html")).exits(2, "not for the page");
}

#[test]
fn a_doubt_stays_with_its_time() {
    let sandbox = sandbox();
    let mut results = sandbox.json("r.json");
    results["rows"][0]["compress"]["cpu_seconds"] = 0.1.into();
    sandbox.write("r.json", results.to_string());
    let header = |columns: &str| {
        first_line(&sandbox, &format!("{SUMMARY} --title '' --format markdown --columns {columns}"))
    };
    assert!(header("codec,compress_mb_per_second").ends_with("MB/s | doubt |"));
    assert_eq!(header("codec,mean_bpc"), "| codec | mean bpc |");
}

#[test]
fn one_direction_leaves_the_other_out_of_tables_and_plots() {
    let sandbox = sandbox();
    let header = first_line(&sandbox, &format!("{SUMMARY} --format csv --direction decompress"));
    assert!(header.contains(",compressed_bytes,") && header.contains(",decompress_mb_per_second"));
    assert!(!header.contains(",compress_"), "{header}");
    let rows =
        "report r.json --table rows --title '' --format markdown --direction compress --plot p.svg";
    let header = first_line(&sandbox, rows);
    assert!(header.contains(" enc ") && !header.contains(" dec "), "{header}");
    let plot = sandbox.read_text("p.svg");
    assert!(plot.contains("Compression speed") && !plot.contains("Decompression"));
}

#[test]
fn a_title_names_one_table_the_plot_or_the_page() {
    let sandbox = sandbox();
    assert_eq!(first_line(&sandbox, &format!("{SUMMARY} --title Mine --plot p.svg")), "Mine");
    assert!(sandbox.read_text("p.svg").contains("\nMine\n"));
    sandbox.ltcb("report r.json --title Mine --plot p.svg --plot-title Other --out p.html").ok();
    assert!(sandbox.read_text("p.svg").contains("\nOther\n"));
    assert!(sandbox.read_text("p.html").contains("<h1>Mine</h1>"));
    sandbox.ltcb("report r.json --title Mine").exits(2, "--title names one table");
}

#[test]
fn a_plot_has_the_size_asked_for_or_says_what_it_needs() {
    let sandbox = sandbox();
    let plot = |size: &str| sandbox.ltcb(&format!("report r.json --plot p.svg --plot-size {size}"));
    for (size, start) in [
        ("7x4in", r#"<svg width="672" height="384""#),
        ("500pxx600px", r#"<svg width="500" height="600""#),
        ("12.7cm", r#"<svg width="480""#),
    ] {
        plot(size).ok();
        assert!(sandbox.read_text("p.svg").starts_with(start), "{size}");
    }
    plot("5x1in").exits(2, "need a height of at least");
    plot("1cm").exits(2, "a width of at least");
    plot("1e30in").exits(2, "no side can be over");
    for wrong in ["12", "0cm", "nanxinfin", "3x4x5in", "5cmx3in"] {
        plot(wrong).exits(2, "write it like");
    }
}

#[test]
fn an_empty_table_says_what_it_needs() {
    let sandbox = sandbox();
    let tables = "report r.json --table summary --table grid --table history --table failures";
    let ended = sandbox.ltcb(tables).exits(0, "`grid` needs a sweep of two or more parameters");
    let ended = ended.exits(0, "`history` needs --history").exits(0, "and none did");
    assert!(!ended.stderr.contains("summary"));
}

#[test]
fn the_axes_say_when_size_and_speed_are_not_weighted_alike() {
    let plot = |files: [&str; 2]| {
        let results = invented::results(&files.map(|name| (name, 800, [200, 300])));
        let sandbox = Sandbox::with_results(&results);
        // In one column of a paper, where the axes' titles must still be whole.
        sandbox.ltcb("report r.json --plot p.svg --plot-size 3.3in").ok();
        sandbox.read_text("p.svg")
    };
    let standard = plot(["calgary:one", "calgary:two"]);
    assert!(
        standard.contains("Mean size, unweighted")
            && standard.contains("Decompression speed, weighted by size (MB/s)")
    );
    assert!(!plot(["own:one", "own:two"]).contains("unweighted"));
}

#[test]
fn along_a_line_the_level_alone_labels_a_point() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("run text --codec gzip:1..3 --runs 1 --min-time 0 --out r.json").ok();
    sandbox.ltcb("report r.json --codec 'gzip:*' --direction compress --plot p.svg").ok();
    let plot = sandbox.read_text("p.svg");
    // The labels follow the axes and the panel's title.
    let (_, labels) = plot.split_once("\nCompression of").unwrap();
    let has_label = |name: &str| labels.lines().any(|line| line.split(' ').next() == Some(name));
    assert!(has_label("gzip:1") && has_label("2") && has_label("3"), "{plot}");
    assert!(!has_label("gzip:2") && plot.contains("hollow point is doubtful"));
}

#[test]
fn an_entered_size_is_renamed_and_no_notes_means_no_advice() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("run text --split lines --codec lz4 --runs 1 --out r.json").ok();
    let summary = "report r.json --table summary --no-notes --entered M=1bpc --rename M=Q";
    assert!(!sandbox.ltcb(summary).ok().prints("Q (unproved)").text().contains("--wide"));
}
