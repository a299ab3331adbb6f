//! A folder is the user's files, each once.

use std::fs::{self, File};
use std::os::unix::fs::symlink;

use ltcb_runner::Registry;

use crate::sandbox::{Ended, Sandbox, text};

const RUN: &str = "run --size-only --codec store --format csv";
const CHECK: &str = "check --baseline b.json --format csv";

fn with_files(names: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    names.split(' ').for_each(|name| sandbox.write(name, name.repeat(50)));
    sandbox
}

fn measured(ended: &Ended) -> Vec<String> {
    ended.csv().iter().map(|row| format!("{}:{}", row["corpus"], row["file"])).collect()
}

fn ltcb_in(sandbox: &Sandbox, folder: &str, arguments: &str) -> Ended {
    sandbox.command(arguments).current_dir(sandbox.path(folder)).output().unwrap().into()
}

#[test]
fn version_control_is_left_out_unless_it_is_named() {
    let sandbox =
        with_files("p/.git/HEAD p/.gitignore p/CVS/mine p/a/.git p/a/.hg/x p/b/CVS/Entries");
    let ended = sandbox.ltcb(&format!("{RUN} p")).ok();
    assert_eq!(measured(&ended), ["p:.gitignore", "p:CVS/mine"]);
    assert!(ended.stderr.starts_with("Left out: p/.git and 3 more (version control).\n"));
    assert_eq!(measured(&sandbox.ltcb(&format!("{RUN} p/.git")).ok()), [".git:HEAD"]);
}

#[test]
fn what_this_and_earlier_commands_wrote_is_left_out() {
    let sandbox = with_files("Cargo.lock book");
    for earlier in [
        "run book --size-only --codec store --out r.json",
        "run book --size-only --codec lz4 --out r.json --resume --block-size 64",
        "run book --size-only --codec store --out rows.csv",
        "check --baseline gate --update --path book --codec store --history past --commit c",
        "corpus fetch sample --cache earlier-cache",
    ] {
        sandbox.ltcb(earlier).ok();
    }
    sandbox.write("pretty", format!("{:#}", sandbox.json("r.json.old")));
    sandbox.write("r.json.lock", "1");
    sandbox.write("r.json.slurm/ltcb-1/0.log", "a log");
    sandbox.write("table.md", "an earlier table");
    sandbox.write("cache/sample/by-hand", "a member");
    let mut run = sandbox.command(&format!("{RUN} . --out table.md --force --cache cache"));
    let [stdout, stderr] =
        ["printed", "said"].map(|name| File::create(sandbox.path(name)).unwrap());
    assert!(run.stdout(stdout).stderr(stderr).status().unwrap().success());
    let ended =
        Ended { code: Some(0), stdout: sandbox.read("printed"), stderr: sandbox.read_text("said") };
    assert_eq!(measured(&ended), ["work:Cargo.lock", "work:book"]);
    ended.exits(0, "Left out: work/cache and 12 more (ltcb's own output).\n");
    assert_eq!(measured(&sandbox.ltcb(&format!("{RUN} r.json")).ok()), ["files:r.json"]);
}

#[test]
fn a_file_counts_once_under_its_own_name_in_the_outermost_folder() {
    let sandbox = with_files("d/log d/v2/x outside");
    fs::copy(sandbox.path("d/log"), sandbox.path("d/copy")).unwrap();
    fs::hard_link(sandbox.path("d/log"), sandbox.path("d/same")).unwrap();
    for (target, link) in [("log", "d/a"), ("v2", "d/current"), ("../outside", "d/o"), ("d", "c")] {
        symlink(target, sandbox.path(link)).unwrap();
    }
    for paths in ["d", "d/v2 d/log c d", "d d/ c d/log d/v2"] {
        let ended =
            sandbox.ltcb(&format!("{RUN} {paths}")).exits(0, "(counted under another name)");
        assert_eq!(measured(&ended), ["d:copy", "d:log", "d:o", "d:v2/x"], "{paths}");
    }
}

#[test]
fn a_pattern_fits_the_end_of_a_path_or_all_of_it() {
    let sandbox = with_files("d/a.gz d/s/b.gz d/s/tmp d/tmp/c");
    for (pattern, kept) in [
        ("*.gz", "s/tmp tmp/c"),
        ("tmp", "a.gz s/b.gz"),
        ("tmp/", "a.gz s/b.gz s/tmp"),
        ("./*.gz", "s/b.gz s/tmp tmp/c"),
        ("/tmp", "a.gz s/b.gz s/tmp"),
        ("d/s", "a.gz tmp/c"),
        ("s/**", "a.gz tmp/c"),
        ("gz", "a.gz s/b.gz s/tmp tmp/c"),
    ] {
        let ended = sandbox.ltcb(&format!("{RUN} d --exclude '{pattern}'")).ok();
        assert_eq!(ended.column("file").join(" "), kept, "{pattern}");
    }
    let named = sandbox.ltcb(&format!("{RUN} d/a.gz d/s d/tmp --exclude '*.gz' --exclude s"));
    assert_eq!(measured(&named.ok()), ["tmp:c"]);
    sandbox.ltcb(&format!("{RUN} d --exclude '[a'")).exits(2, "cannot exclude `[a`");
}

#[test]
fn every_command_that_takes_folders_excludes() {
    let sandbox = with_files("d/a.gz");
    for command in [
        "run d",
        "check --baseline b.json --update --codec store --path d",
        "recommend d",
        "represent d",
        "audit d --codec store",
        "train d --codec zstd:trained=1K --out dictionary",
        "analyze repeats d",
        "reproduce --data d",
    ] {
        let ended = sandbox.ltcb(&format!("{command} --exclude '*.gz'"));
        ended.exits(2, "no file remains to be measured. Left out: d/a.gz (excluded)");
    }
}

#[test]
fn suites_baselines_and_results_hold_patterns() {
    let sandbox = with_files("d/a d/b.gz");
    sandbox.write("s.toml", "version = 3\npaths = ['d']\nexclude = ['*.gz']\ncodecs = ['store']");
    sandbox.ltcb("run --suite s.toml --size-only --out r.json").ok();
    assert_eq!(sandbox.json("r.json")["run"]["exclude"][0], "*.gz");
    sandbox.ltcb(&format!("{CHECK} --update --suite s.toml")).ok();
    let golden = include_str!("../golden/baseline-v3.json");
    assert_eq!(sandbox.read_text("b.json"), golden.replace("\".\"", "\"d\""));
    sandbox.write("d/c.gz", "new");
    assert!(sandbox.ltcb(CHECK).ok().csv().is_empty());
    sandbox.write("d/b.json", golden);
    assert!(ltcb_in(&sandbox, "d", CHECK).ok().csv().is_empty());
}

#[test]
fn a_log_that_grows_is_measured_as_it_was_at_the_start() {
    let sandbox = Sandbox::new().with("logs/log", text(5000));
    sandbox.script("append", "echo more >>$WORK/logs/log; cat");
    let codecs = "--program a ./append cat --program b cat cat --codec caps+b";
    let ended = sandbox.ltcb(&format!("run logs --size-only --jobs 1 --format csv {codecs}")).ok();
    assert_eq!(ended.column("original_bytes"), ["5000"; 3]);
    assert!(sandbox.read("logs/log").len() > 5000);
    sandbox.ltcb("run logs --runs 2 --program a ./append cat").ok();
}

#[test]
fn a_dictionary_is_trained_on_the_logs_as_they_were_at_the_start() {
    let sandbox = Sandbox::new();
    let write_logs =
        |more: usize| (0..20).for_each(|n| sandbox.write(format!("{n}"), text(2000 + n + more)));
    write_logs(0);
    let inputs = ltcb_corpus::scan(&[sandbox.path("")], &()).unwrap();
    let registry = Registry::new(ltcb::built_in());
    let training = registry.training(&registry.parse_one("zstd:trained=1K").unwrap()).unwrap();
    let before = registry.train(training, &inputs, &Default::default()).unwrap();
    write_logs(9000);
    assert_eq!(registry.train(training, &inputs, &Default::default()).unwrap(), before);
}

#[test]
fn a_baseline_is_the_same_in_every_checkout() {
    for (folder, paths) in [("", "--path ."), ("sub", "--path .."), ("", "--path x --path sub/x")] {
        let sandbox = Sandbox::new();
        let baselines = ["laptop", "ci"].map(|checkout| {
            sandbox.write(format!("{checkout}/x"), "one");
            sandbox.write(format!("{checkout}/sub/x"), "two");
            let here = format!("{checkout}/{folder}");
            ltcb_in(&sandbox, &here, &format!("{CHECK} --update --codec store {paths}")).ok();
            sandbox.read_text(&format!("{here}/b.json"))
        });
        assert_eq!(baselines[0], baselines[1]);
        let here = format!("ci/{folder}");
        assert!(ltcb_in(&sandbox, &here, CHECK).ok().csv().is_empty());

        // Version 1 holds the name of the checkout that wrote it.
        let older =
            baselines[0].replace(":\".", ":\"laptop").replace("\"version\":3", "\"version\":1");
        sandbox.write(format!("{here}/b.json"), older);
        assert!(ltcb_in(&sandbox, &here, CHECK).ok().csv().is_empty());
        sandbox.write("ci/x", "changed");
        let changes = ltcb_in(&sandbox, &here, CHECK).exits(1, "").column("change");
        assert_eq!(changes, ["input-changed"]);
    }
}

#[test]
fn an_older_baseline_passes_without_the_files_that_are_now_left_out() {
    let sandbox = with_files("a git/gone link r");
    sandbox.ltcb(&format!("{CHECK} --update --codec store --path .")).ok();
    let older =
        sandbox.read_text("b.json").replace(":\".\"", ":\"laptop\"").replace("git/", ".git/");
    sandbox.write("b.json", older);
    fs::remove_dir_all(sandbox.path("git")).unwrap();
    fs::remove_file(sandbox.path("link")).unwrap();
    symlink("a", sandbox.path("link")).unwrap();
    sandbox.write("r", include_str!("../golden/results-v2.json"));
    assert!(sandbox.ltcb(CHECK).ok().csv().is_empty());
    sandbox.ltcb(&format!("{RUN} . --out r.json")).ok();
    assert!(sandbox.ltcb(&format!("{CHECK} r.json")).ok().csv().is_empty());

    fs::remove_file(sandbox.path("r")).unwrap();
    assert_eq!(sandbox.ltcb(CHECK).exits(1, "").column("change"), ["missing"]);
}
