use crate::sandbox::{Sandbox, number, text};

#[test]
fn the_three_figures_and_the_best_rules_are_shown_and_drawn() {
    let sandbox = Sandbox::with_text();
    let ended = sandbox.ltcb("analyze grammar text --plot grammar.svg").ok();
    for expected in ["Figure 2", "Figure 3", "Figure 4", "has the square"] {
        assert!(ended.text().contains(expected), "{expected}");
    }
    assert!(sandbox.read_text("grammar.svg").contains("Rules by length"));

    let points = sandbox.ltcb("analyze grammar text --table dictionary --format csv").ok().csv();
    let end = points.last().unwrap();
    assert!(number(end, "created") > 10.0 && number(end, "size") == 0.0);
}

#[test]
fn any_input_has_a_grammar_but_only_glz_makes_one() {
    let sandbox = Sandbox::with_text();
    for input in [&b""[..], b"x", &b"\xff\x00\x1b[2J".repeat(50)] {
        let ended = sandbox.pipe("analyze grammar - --plot grammar.png", input).ok();
        assert!(!ended.text().contains('\x1b'));
    }
    sandbox.ltcb("analyze grammar text --codec xz").exits(2, "only glz");
}

#[test]
fn a_file_is_the_same_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    sandbox.write("text", text(400_000));
    sandbox.ltcb("compress --codec glz:threads=1 text one").ok();
    sandbox.ltcb("compress --codec glz:threads=2 text two").ok();
    assert!(sandbox.read("one") == sandbox.read("two"));
    for threads in [1, 2] {
        assert!(
            sandbox.ltcb(&format!("decompress --threads {threads} one -")).ok().stdout
                == text(400_000)
        );
    }
}
