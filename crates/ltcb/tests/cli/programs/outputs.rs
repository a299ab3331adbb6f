//! Programs that choose their own output, and the input that they are given.

use std::process::Command;

use ltcb_testkit::needs;

use super::{assert_ok, reason, row};
use crate::sandbox::{Sandbox, number, text};

fn sizes(sandbox: &Sandbox, data: &str, compress: &str, decompress: &str) -> Vec<String> {
    let commands = shlex::try_join([compress, decompress]).unwrap();
    let run = format!("run {data} --format csv --program p {commands}");
    let rows = sandbox.ltcb(&run).ok().csv().into_iter().filter(|row| row["codec"] == "p");
    rows.map(|row| row["compressed_bytes"].clone()).collect()
}

#[test]
fn the_file_that_a_program_chooses_is_the_one_that_counts() {
    let sandbox = Sandbox::with_text().with("out/earlier", "");
    let gzip = Command::new("gzip").arg("-nc").arg(sandbox.path("text")).output();
    let expected = gzip.unwrap().stdout.len() as f64;
    for (compress, decompress) in [
        ("gzip -n", "gzip -d"),
        ("gzip -nc {in}", "gzip -dc {in}"),
        ("sh -c 'echo chatter; gzip -n {in} && mv {in}.gz {out}'", "sh -c 'gzip -d >{out}'"),
        ("gzip -n {in}", "gzip -d {in}"),
        ("echo working; gzip -nk {in}; echo >log", "echo working; gzip -d {in}"),
        ("gzip -n <{in} >{out}.gz", "gzip -d {in}"),
        ("gzip -n <{in} >{out}.gz", "gzip -dc {in}.gz"),
        ("gzip -n <{in} >mine.gz", "gzip -d mine.gz"),
        ("gzip -n <{in} >out/x.gz", "gzip -dc out/x.gz"),
        ("gzip -n {in}; mv {in}.gz {in}", "gzip -d <{in} >t; mv t {in}"),
        ("gzip -nc {in}; echo >log", "mkdir {out}; gzip -d >{out}/inside"),
    ] {
        let row = assert_ok(&sandbox, compress, decompress);
        assert_eq!(number(&row, "compressed_bytes"), expected, "{compress}");
    }
    assert_eq!(sandbox.read("text"), text(20_000));
    // Text on standard output is the data, if the file beside it is not.
    let row = assert_ok(&sandbox, "gzip -c {in} >scrap; cat {in}", "cat");
    assert_eq!(row["compressed_bytes"], "20000");
    assert!(reason(&sandbox, "split -n2 {in}", "cat").contains("several files (`xaa`, `xab`)"));
    assert!(reason(&sandbox, "cat >{out}; echo >index", "cat index -").contains("not `index`"));
}

#[needs(zpaq, zip, unzip)]
#[test]
fn archivers_work_with_their_everyday_commands() {
    let sandbox = Sandbox::new();
    for (name, bytes) in [("a.txt", 3000), ("b", 1), ("c.cmp", 500), ("d.zip", 400)] {
        sandbox.write(format!("files/{name}"), text(bytes));
    }
    for (compress, decompress) in [
        ("7z a {out} {in}", "7z x {in}"),
        ("zpaq a {out} {in}", "zpaq x {in}"),
        ("zpaq a archive {in}", "zpaq x archive"),
        ("zip archive {in}", "unzip {in}"),
        ("tar cz .", "tar xzf {in} -C ."),
    ] {
        assert_eq!(sizes(&sandbox, "files --size-only", compress, decompress).len(), 4);
    }
}

#[test]
fn each_file_keeps_its_extension_in_every_pass() {
    let sandbox = Sandbox::new();
    for name in ["a.wav", "b.tar.xz", "c"] {
        sandbox.write(format!("files/{name}"), text(100));
    }
    let compress = "echo {in} >>$WORK/names; gzip -S .z {in}";
    sizes(&sandbox, "files --runs 3", compress, "gzip -S .z -d {in}");
    let names = sandbox.read_text("names");
    let count = |name| names.lines().filter(|line| *line == name).count();
    assert!(count("data") >= 3 && count("data.wav") == count("data"), "{names}");
    assert_eq!(count("data.xz") * 3, names.lines().count(), "{names}");
}

#[test]
fn the_documented_names_keep_working() {
    let sandbox = Sandbox::new().with("book.txt", text(1000)).with("data/unrelated", "");
    sandbox.script("wrapper", "gzip $1 && mv data.gz $2");
    for (compress, decompress) in [
        ("gzip -c data", "gzip -dc data.cmp"),
        ("./wrapper {in} {out}", "gzip -d"),
        ("tar cf {out} {in}", "tar xOf {in} data"),
        ("sh -c 'gzip <{in} >data.cmp # {out}'", "sh -c 'gzip -d <data.cmp >data # {out}'"),
    ] {
        sizes(&sandbox, "book.txt --size-only", compress, decompress);
    }
}

#[test]
fn the_input_has_a_fixed_time_and_mode() {
    let shown = reason(&Sandbox::with_text(), "stat -c '%n %Y %a' {in} . >&2; false", "cat");
    assert!(shown.ends_with("data 946684800 644 . 946684800 700"), "{shown}");
}

#[test]
fn an_audit_knows_the_name_that_a_program_chooses() {
    let sandbox = Sandbox::with_text();
    sandbox.ltcb("audit text --program p 'gzip -n {in}' 'gzip -d {in}'").ok();
}

#[test]
fn a_size_that_varies_is_marked_and_is_that_of_the_timed_calls() {
    let sandbox = Sandbox::with_text();
    // Its first call, and every other one, is slow and small.
    let calls = "echo >>$WORK/calls; calls=$(wc -l <$WORK/calls)";
    sandbox.script("mine", &format!("{calls}; [ $((calls % 2)) = 1 ] && sleep 0.3 || echo; cat"));
    let measured = row(&sandbox, "./mine", "tail -c 20000", "");
    assert_eq!(
        [&measured["compressed_bytes"], &measured["compress_doubt"]],
        ["20001", "size-varies"]
    );
}
