//! `clean`, and the analyses of a text.

use std::fs;

use ltcb_testkit::{Tool, needs, noise, prose, test_data};

use crate::invented;
use crate::sandbox::{Run, Sandbox, number};

/// Pieces of markup, whole and broken, with `~` between them.
const MARKUP: &str = "<text >~<text ~</text>~<~>~\n~ ~&~;~&amp;~amp;~lt;~&lt;~&gt;~&lt;ref~&lt;/ref&gt;~\
    [~]~[[~[[~]]~]]~|~|~[http:~|Thumb~|left~|RIGHT~|20~pX~[[Image:~[[caTegory:~de~-~:~{~}~{{~}}~\
    a~Word~x y~1~3456789~é~\0~#~#ReDirect";

#[needs(data, perl)]
#[test]
fn clean_agrees_with_the_papers_program() {
    let perl = Tool::find("perl");
    let paper = fs::read_to_string(test_data("papers/mahoney-about-the-test-data.txt")).unwrap();
    let program = &paper[paper.find("#!/usr/bin/perl").unwrap()..];
    let (pieces, mut random) = (MARKUP.split('~').collect::<Vec<_>>(), fastrand::Rng::with_seed(7));
    let mut dump = String::new();
    for _ in 0..15_000 {
        // A few kinds to a page, so that they meet often.
        let kinds: Vec<_> = (0..12).map(|_| pieces[random.usize(..pieces.len())]).collect();
        dump += "<text >";
        dump.extend((0..random.usize(..40)).map(|_| kinds[random.usize(..kinds.len())]));
    }
    let expected = perl.pipe(&["-e", program], dump.as_bytes());
    assert!(expected.len() > 40_000);
    assert!(Sandbox::new().pipe("clean - -", dump.as_bytes()).ok().stdout == expected);
}

const HALVES: [&str; 2] = ["<a><text >One [[x|", "Two]] 3</text>"];

#[needs(gzip, bzip2)]
#[test]
fn clean_reads_packed_dumps() {
    let sandbox = Sandbox::new();
    for tool in ["gzip", "bzip2"].map(Tool::find) {
        let packed = HALVES.map(|half| tool.pipe(&["-c"], half.as_bytes())).concat();
        assert_eq!(sandbox.pipe("clean - -", &packed).ok().text(), " one two three");
        sandbox.pipe("clean - cut", &packed[..packed.len() - 9]).exits(1, "cannot clean");
        assert!(!sandbox.path("cut").exists());
    }
}

#[test]
fn clean_counts_its_steps() {
    let sandbox = Sandbox::new();
    let steps = sandbox.pipe("clean - out --steps --format csv", HALVES.concat().as_bytes()).ok();
    let sizes = "32 29 29 15 15 15 15 15 15 15 15 13 13 13 9 9 10 14";
    assert_eq!(steps.column("bytes").join(" "), sizes);
}

#[test]
fn every_analysis_takes_empty_tiny_and_binary_input() {
    for analysis in ["words", "repeats", "profile", "profile --codec gzip"] {
        for input in [Vec::new(), vec![b'a'], noise(1, 3000)] {
            let sandbox = Sandbox::new();
            let command = format!("analyze {analysis} - --format json --plot p.svg");
            sandbox.pipe(&command, &input).ok().json();
            assert!(sandbox.read("p.svg").starts_with(b"<svg"));
        }
    }
}

#[test]
fn ties_share_their_last_rank() {
    let ranks = Sandbox::new().pipe("analyze words - --format csv", b"to be or not to be").ok();
    assert_eq!(ranks.column("rank"), ["1", "3", "5"]);
    assert_eq!(ranks.column("tokens"), ["\\x20", "be to", "not or"]);
}

#[test]
fn a_planted_stretch_is_the_dip() {
    let text = [prose(1, 200_000), b"A town in Ohio. ".repeat(4000), prose(2, 200_000)].concat();
    for (codec, method) in [("ppmd", "one continuous stream"), ("gzip", "independent blocks")] {
        let command = format!("analyze profile - --codec {codec} --format csv");
        let rows = Sandbox::new().pipe(&command, &text).ok().csv();
        let dip = rows.iter().find(|row| row["part"] == "most compressible").unwrap();
        assert!((number(dip, "start") - 200e3).abs() < 17e3);
        assert!((number(dip, "end") - 264e3).abs() < 17e3);
        assert!(dip["excerpt"].contains("Ohio") && dip["method"] == method);
    }
}

#[test]
fn cleaning_gives_the_papers_rows_for_ppmd_and_gzip() {
    let sandbox = Sandbox::with_results(&invented::results(&[
        ("a:enwik9", 1_000_000_000, [183_964_915, 322_591_995]),
        ("a:fil9", 713_069_767, [127_644_785, 213_697_635]),
        ("a:enwik8", 100_000_000, [21_388_296, 36_445_248]),
        ("a:text8", 100_000_000, [20_029_751, 33_048_240]),
    ]));
    let figures = sandbox.csv("analyze cleaning r.json").csv().into_iter().map(|row| {
        ["prefix_clean_over_raw", "whole_clean_over_raw", "error"]
            .map(|key| format!("{:.4}", number(&row, key)))
            .join(" ")
    });
    assert_eq!(Vec::from_iter(figures), ["0.9365 0.9731 -0.0366", "0.9068 0.9290 -0.0222"]);
    sandbox.ltcb("analyze cleaning r.json --whole enwik9 nil").exits(2, "`nil`");
}

#[needs(data)]
#[test]
fn calgary_shows_its_bands() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("analyze repeats --corpus calgary --format csv");
    let ended = command.env("LTCB_MIRROR", test_data("mirror")).ended().ok();
    ended.prints_all(&["\ngeo,4,4,", "\nobj2,4,4,", "\npic,216,216,", "\nbook1,48,57,"]);
}
