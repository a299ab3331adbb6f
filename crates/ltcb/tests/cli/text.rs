//! `clean`, and the analyses of a text.

use std::fs;

use ltcb_testkit::{Tool, needs, noise, prose, test_data};

use crate::invented;
use crate::sandbox::{Run, Sandbox, number, text};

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

#[test]
fn every_model_has_a_row_whose_real_size_is_its_codecs() {
    let sandbox = Sandbox::with_text();
    let ended = sandbox.csv("analyze models text --plot models.svg");
    assert!(ended.text().starts_with("model,text_bytes,dict_bytes,total_bytes,vocabulary,"));
    let rows = ended.csv();
    assert_eq!(rows.len(), 16);
    for row in &rows {
        let [text, dict, total] =
            ["text_bytes", "dict_bytes", "total_bytes"].map(|key| number(row, key));
        assert_eq!(text + dict, total);
    }
    let run = sandbox.sizes("text --codec words:model=spaces").ok();
    let spaces = rows.iter().find(|row| row["model"] == "spaces").unwrap();
    assert_eq!(run.column("compressed_bytes"), [spaces["real_bytes"].clone()]);
    assert!(sandbox.read_text("models.svg").contains("5-gram"));
}

#[test]
fn it_takes_empty_and_binary_input_from_a_pipe() {
    let sandbox = Sandbox::new();
    let empty = sandbox.csv("analyze models - --plot empty.svg");
    assert_eq!(empty.column("total_bytes"), ["0"; 16]);
    let every_byte = Vec::from_iter(0..=255).repeat(4);
    let rows = sandbox.pipe("analyze models - --format csv", &every_byte).ok().csv();
    let bytes = ["model", "text_bytes", "dict_bytes", "vocabulary"].map(|key| &*rows[1][key]);
    assert_eq!(bytes, ["1-gram", "1024", "256", "256"]);
    sandbox.ltcb("analyze models missing").exits(2, "cannot read missing");
}

#[test]
fn a_large_file_has_no_real_sizes_by_default() {
    let sandbox = Sandbox::new();
    let large = sandbox.pipe("analyze models - --format csv", &vec![0; (8 << 20) + 1]).ok();
    assert_eq!(large.column("real_bytes"), [""; 16]);
    let ideal = sandbox.pipe("analyze models - --ideal", &text(100)).ok();
    ideal.prints_all(&["Pass --real", "Stemming rules"]);
}

#[test]
fn scripts_can_have_the_stemming_rules() {
    let words = b"rotate rotating rotating rotates";
    let ended = Sandbox::new().pipe("analyze models - --rules --format csv", words).ok();
    assert!(ended.text().starts_with("suffix,replacement,applied\ning,e,2\ns,,1\ned,,0\n"));
    assert_eq!(ended.csv().len(), 23);
}

const ALL_THREE: &str = "--codec glz --codec sequitur --codec repair";

#[test]
fn the_three_figures_and_the_best_rules_are_shown_and_drawn() {
    let sandbox = Sandbox::with_text();
    let ended = sandbox.ltcb("analyze grammar text --plot grammar.svg").ok();
    ended.prints_all(&["Figure 2", "Figure 3", "Figure 4", "has the square"]);
    assert!(sandbox.read_text("grammar.svg").contains("Rules by length"));

    let points = sandbox.csv("analyze grammar text --table dictionary").csv();
    let end = points.last().unwrap();
    assert!(number(end, "created") > 10.0 && number(end, "size") == 0.0);
}

#[test]
fn any_input_has_a_grammar_but_only_three_codecs_make_one() {
    let sandbox = Sandbox::with_text();
    for input in [&b""[..], b"x", &b"\xff\x00\x1b[2J".repeat(50)] {
        let command = format!("analyze grammar - {ALL_THREE} --plot grammar.svg");
        let ended = sandbox.pipe(&command, input).ok();
        assert!(!ended.text().contains('\x1b'));
    }
    sandbox.ltcb("analyze grammar text --codec xz").exits(2, "only glz");
}

#[test]
fn three_grammars_are_set_side_by_side() {
    let sandbox = Sandbox::with_text();
    let run = |more: &str| sandbox.ltcb(&format!("analyze grammar text {ALL_THREE} {more}")).ok();
    let summary = run("--table summary --format csv");
    assert_eq!(summary.column("codec"), ["glz", "sequitur", "repair"]);
    let lengths = run("--table lengths --format csv").csv();
    let of_repair = Vec::from_iter(lengths.iter().filter(|row| row["codec"] == "repair"));
    assert_eq!((of_repair.len(), &*of_repair[0]["length"]), (1, "2"));
    assert_eq!(of_repair[0]["rules"], summary.csv()[2]["rules"]);
    run("--format markdown")
        .prints("| length | glz | share | sequitur | share | repair | share |")
        .prints("The most profitable rules of sequitur");
}

#[test]
fn a_file_is_the_same_on_any_number_of_threads() {
    let sandbox = Sandbox::new().with("text", text(400_000));
    sandbox.ltcb("compress --codec glz:threads=1 text one").ok();
    sandbox.ltcb("compress --codec glz:threads=2 text two").ok();
    assert!(sandbox.read("one") == sandbox.read("two"));
    for threads in [1, 2] {
        let restored = sandbox.ltcb(&format!("decompress --threads {threads} one -")).ok().stdout;
        assert!(restored == sandbox.read("text"));
    }
}
