use crate::sandbox::{Sandbox, number};

#[test]
fn generate_writes_the_corpus_and_states_the_entropy() {
    let sandbox = Sandbox::new();
    sandbox.ltcb("generate markov out --bytes 100000").ok().prints("0.807");
    sandbox.ltcb("corpus fetch markov").ok();
    assert_eq!(sandbox.read("out"), sandbox.read("../cache/markov/markov-100000"));
    let other = sandbox.ltcb("generate markov - --bytes 100000 --seed 2").exits(0, "0.807");
    assert!(other.stdout.len() == 100_000 && other.stdout != sandbox.read("out"));
    sandbox.ltcb("generate markov - --bytes 9 --seed 0").exits(2, "from 1");
    sandbox.ltcb("generate markov - --bytes 2G").exits(2, "repeats itself");
    sandbox.pipe("generate - - --bytes 9", b"1\n1\n1 1 .5 a").exits(2, "line 3");
    let hidden = b"2 1\n1 1 .5 a\n1 2 .5 a\n2 1 1 b";
    sandbox.pipe("generate - - --bytes 9", hidden).exits(0, "upper bound");
}

#[test]
fn compress_comes_nearer_the_entropy_than_gzip() {
    let sandbox = Sandbox::new();
    let rows =
        sandbox.csv("entropy --codec compress --codec gzip --plot e.png --plot-size 3in").csv();
    let excess = |row: usize| number(&rows[row], "excess_bpc");
    assert!(0.0 < excess(12) && excess(12) < excess(13) && excess(13) < excess(1));
    assert!(sandbox.read("e.png").starts_with(b"\x89PNG"));
}
