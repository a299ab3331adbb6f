//! Flags, a suite and a baseline describe the same run.

use crate::sandbox::{Sandbox, text};

const CHECK: &str = "check --baseline b.json --format csv";

#[test]
fn a_suite_gives_the_rows_and_settings_that_its_flags_do() {
    let sandbox = Sandbox::with_text();
    let settings =
        "block_size = '4K'\nsize_only = true\ntimeout = 50\nmemory_limit = '1G'\njobs = 1";
    sandbox
        .write("s.toml", format!("version = 2\npaths = ['text']\ncodecs = ['gzip']\n{settings}"));
    let flags = "text --codec gzip --block-size 4K --size-only --timeout 50 --memory-limit 1G -j 1";
    let run = |arguments: &str| {
        let results = sandbox.ltcb(&format!("run {arguments} --format json")).ok().json();
        (results["run"]["settings"].clone(), results["rows"][0]["compressed_bytes"].clone())
    };
    let by_suite = run("--suite s.toml");
    assert_eq!(by_suite.0["block_size"], 4096);
    assert_eq!(by_suite, run(flags));
    assert_eq!(run("--suite s.toml --block-size 1K"), run(&flags.replace("4K", "1K")));
}

#[test]
fn a_suites_codecs_and_programs_come_before_those_of_the_flags() {
    let sandbox = Sandbox::with_text();
    let program = "[[programs]]\nname = 'first'\ncompress = 'cat'\ndecompress = 'cat'";
    sandbox.write("s.toml", format!("size_only = true\ncodecs = ['store']\n{program}"));
    let run = "run text --suite s.toml --program last cat cat --codec caps+first --format csv";
    assert_eq!(sandbox.ltcb(run).ok().column("codec"), ["store", "first", "caps+first", "last"]);
}

#[test]
fn a_baseline_made_from_a_suite_in_another_folder_reruns_alone() {
    let sandbox = Sandbox::new().with("my bench/data/text", text(9000));
    sandbox.write("my bench/unpack.sh", "cat \"$1\"");
    sandbox.script("my bench/pack", "cat");
    sandbox.write(
        "my bench/s.toml",
        "paths = ['data']\ncodecs = ['gzip']\nblock_size = 1024\ntimeout = 60\n\
         [[programs]]\nname = 'mine'\ncompress = './pack'\ndecompress = 'sh unpack.sh {in}'",
    );
    let with_suite = format!("{CHECK} --suite 'my bench/s.toml'");
    let first = sandbox.ltcb(&format!("{with_suite} --update")).ok();
    assert_eq!(first.column("change"), ["new", "new"]);
    let written = sandbox.read_text("b.json");
    assert!(written.starts_with(r#"{"format":"ltcb-baseline","version":1,"block_size":1024,"#));

    assert!(sandbox.check("").ok().csv().is_empty());
    sandbox.ltcb("run --suite 'my bench/s.toml' --size-only --out r.json").ok();
    let absolute = sandbox.path("my bench/s.toml").canonicalize().unwrap();
    for again in [
        format!("{with_suite} r.json"),
        format!("{CHECK} --suite './my bench/s.toml'"),
        format!("{CHECK} --suite '{}'", absolute.display()),
    ] {
        let ended = sandbox.ltcb(&format!("{again} --update")).ok();
        assert!(!ended.stderr.contains("warning"), "{}", ended.stderr);
        assert_eq!(sandbox.read_text("b.json"), written, "{again}");
    }
}

#[test]
fn check_keeps_to_a_suites_limits_and_names_its_lines() {
    let sandbox = Sandbox::with_text();
    sandbox.script("slow", "[ -e $WORK/hang ] && sleep 600; cat");
    sandbox.check("--update --path text --program p ./slow cat").ok();
    sandbox.write("hang", "");
    sandbox.write("s.toml", "timeout = 0.2");
    sandbox.check("--suite s.toml").exits(1, "timeout of 0.2 s");
    sandbox.write("s.toml", "\ncodecs = ['gzpi']");
    sandbox.check("--suite s.toml").exits(2, "s.toml, line 2: codec `gzpi`");
    sandbox.check("--suite s.toml --summary s.toml").exits(2, "both the input");
    sandbox.write(
        "s.toml",
        "[[programs]]\nname = 'q'\ncompress = 'cat'\ndecompress = 'cat'\n".repeat(2),
    );
    sandbox.check("--suite s.toml").exits(2, "line 5: program `q`: two programs");
}

#[test]
fn a_program_among_the_flags_changes_nothing_in_the_suite() {
    let sandbox = Sandbox::with_text();
    let run = "run text --suite s.toml --size-only --format csv --program xz cat cat";
    sandbox.write("s.toml", "codecs = ['caps+xz']");
    assert_eq!(sandbox.ltcb(run).ok().column("timed_as"), ["memory", "process"]);
    sandbox.write("s.toml", "codecs = ['xz']");
    sandbox.ltcb(run).exits(2, "error: program `xz`: the suite has a codec of this name");
}

#[test]
fn a_suite_may_come_from_a_pipe() {
    let suite = b"corpora = ['sample']\ncodecs = ['store']\nsize_only = true";
    let ended = Sandbox::new().pipe("run --suite /dev/fd/0 --summary --format csv", suite).ok();
    assert_eq!(ended.column("codec"), ["store"]);
}
