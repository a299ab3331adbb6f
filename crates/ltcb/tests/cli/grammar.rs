use crate::sandbox::{Sandbox, number, text};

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
