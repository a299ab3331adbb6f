//! `--count`, and the gate on instructions.

use ltcb_testkit::needs;

use crate::libraries::build_keyed;
use crate::sandbox::{Sandbox, number};

#[needs(cc, valgrind)]
#[test]
fn only_the_codecs_calls_count_and_they_repeat() {
    let sandbox = Sandbox::with_text();
    build_keyed(&sandbox, "");
    let rows =
        sandbox.sizes("text --count --library mine mine.so --codec mine:spin=0..2").ok().csv();
    let [none, one, two] = [0, 1, 2].map(|row| number(&rows[row], "compress_instructions"));
    // The copy of 20,000 bytes is all that is left, and each turn of the loop adds the same.
    assert!(none < 40_000.0 && one - none > 60_000.0, "{none} {one}");
    assert!(((two - one) / (one - none) - 1.0).abs() < 0.001, "{none} {one} {two}");
    let [first, last] = [0, 2].map(|row| number(&rows[row], "decompress_instructions"));
    assert!((first - last).abs() <= 64.0, "{first} {last}");
}

#[needs(gzip, valgrind)]
#[test]
fn every_process_of_a_program_counts_once() {
    let sandbox = Sandbox::with_text();
    sandbox.script("twice", "gzip -9 <$1 >/dev/null; gzip -9 <$1");
    let programs = "--program once 'gzip -9' 'gzip -d' --program twice './twice {in}' 'gzip -d'";
    let rows = sandbox.sizes(&format!("text --count {programs}")).ok().csv();
    let [once, twice] = [0, 1].map(|row| number(&rows[row], "compress_instructions"));
    assert!((2.0..2.3).contains(&(twice / once)), "{once} {twice}");
    sandbox
        .ltcb(&format!("run text --count --codec caps+once {programs}"))
        .exits(2, "a transform before");
}

#[needs(cc, valgrind)]
#[test]
fn a_baseline_holds_counts_and_judges_those_of_its_own_compiler() {
    let (sandbox, check) = (Sandbox::with_text(), "check --baseline b.json");
    build_keyed(&sandbox, "-DSPIN=20");
    sandbox.ltcb(&format!("{check} --update --path text --library mine mine.so")).ok();
    sandbox.ltcb(&format!("{check} --count")).exits(2, "has no counts");
    sandbox.ltcb(&format!("{check} --count --update")).ok();
    sandbox.ltcb(check).ok().prints("of the baseline: 2 of 2");

    build_keyed(&sandbox, "-DSPIN=21");
    let failed = sandbox.ltcb(check).exits(1, "--update");
    let cause = failed.text().lines().next().unwrap();
    assert!(cause.starts_with("The check failed: mine takes "), "{cause}");
    assert!(cause.ends_with("% more instructions to compress text"), "{cause}");
    sandbox.write(
        "b.json",
        sandbox.read_text("b.json").replace("counted_with\":\"", "counted_with\":\"tcc; "),
    );
    sandbox.ltcb(check).exits(0, "The counts of mine are not judged");

    sandbox.ltcb("run text --size-only --library mine mine.so --out r.json").ok();
    sandbox.ltcb(&format!("{check} r.json --update")).exits(2, "the results have no counts");
}

#[test]
fn without_valgrind_it_says_what_to_install() {
    Sandbox::with_text().shell("PATH= $0 run text --count").exits(2, "apt install valgrind");
}
