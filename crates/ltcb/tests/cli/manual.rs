//! Runs the commands that the README, `docs/` and `--help` show.
//!
//! Each page has a sandbox of its own, and its commands go through a shell in order. [`supplies`]
//! lists what the sandbox holds, and every way in which a command is not run as written.

mod mentions;
mod pages;
mod sources;
mod supplies;

use std::collections::BTreeSet;
use std::env;
use std::path::Path;
use std::sync::Mutex;

use ltcb_testkit::{needs, test_data};

use self::pages::{Document, Page, Step};
use crate::sandbox::{Ended, Sandbox};

/// The pages whose tables of figures are what their commands print.
const QUOTING: [&str; 2] = ["docs/compare.md", "docs/entropy.md"];

#[needs(data, gzip, zstd, compress, zpaq, xz, python3, valgrind, cc)]
#[test]
fn the_commands_of_the_readme_and_the_docs_succeed() {
    let documents = pages::documents();
    assert!(documents.iter().flat_map(|document| document.page().steps).count() > 50);
    let is_built = |document: &Document| cfg!(feature = "lm") || document.name != "docs/lm.md";
    for document in documents.into_iter().filter(is_built) {
        let printed = follow(&document.page());
        if QUOTING.contains(&&*document.name) {
            assert_figures_were_printed(&document, &printed);
        }
    }
}

#[needs(data, gzip, zstd, compress)]
#[test]
fn every_subcommand_has_examples_that_succeed() {
    for help in pages::helps().iter().filter(|help| help.command != "ltcb") {
        let page = help.page();
        let shows_itself = page.commands().any(|line| line.starts_with(&help.command));
        assert!(shows_itself, "{} has no example", page.name);
        follow(&page);
    }
}

fn assert_figures_were_printed(document: &Document, printed: &str) {
    let printed = Vec::from_iter(printed.lines().map(|l| Vec::from_iter(l.split_whitespace())));
    let rows =
        document.prose.lines().filter_map(|line| line.strip_prefix("| ")?.strip_suffix(" |"));
    let rows = rows.map(|row| Vec::from_iter(row.split(" | ")));
    let rows =
        Vec::from_iter(rows.filter(|row| row.get(1).is_some_and(|c| c.parse::<f64>().is_ok())));
    assert!(!rows.is_empty(), "{} has no figures", document.name);
    for row in rows {
        assert!(printed.contains(&row), "{}: {row:?} is not in {printed:?}", document.name);
    }
}

/// All that the page's commands print.
fn follow(page: &Page) -> String {
    let sandbox = supplies::sandbox();
    // Other pages get an empty mirror, so that `audit` does not help itself to two corpora.
    let script = String::from_iter(page.commands().chain([supplies::setup(&page.name)]));
    if ["canterbury", "calgary", "arnold-bell"].iter().any(|word| script.contains(word)) {
        let mirror = test_data("mirror");
        shell(&sandbox, page, &format!("ln -s '{}'/* \"$LTCB_MIRROR\"", mirror.display()));
    }
    shell(&sandbox, page, supplies::setup(&page.name));
    let mut printed = String::new();
    for step in &page.steps {
        match step {
            Step::File { name, text } => sandbox.write(name, text),
            Step::Command(written) => {
                let line = supplies::substitute(&page.name, written);
                if is_repeated_study(&line) && !QUOTING.contains(&&*page.name) {
                    continue;
                }
                if line != *written && written.starts_with("ltcb run ") {
                    // The names that were replaced must be right too.
                    let written = written.replace(" --dry-run", "");
                    shell(&sandbox, page, &format!("{written} --dry-run"));
                }
                printed += &obey(&sandbox, page, &line);
            }
        }
    }
    printed
}

/// Whether another page has had this same slow command, whose output no later one reads.
fn is_repeated_study(line: &str) -> bool {
    static SEEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    let studies = ["analyze", "audit", "entropy", "recommend", "reproduce"];
    studies.iter().any(|study| line.starts_with(&format!("ltcb {study} ")))
        && !SEEN.lock().unwrap().insert(line.into())
}

/// The rule for each kind of line.
fn obey(sandbox: &Sandbox, page: &Page, line: &str) -> String {
    let words = shlex::split(line).unwrap_or_else(|| panic!("{}: bad quoting: {line}", page.name));
    match &Vec::from_iter(words.iter().map(String::as_str))[..] {
        ["ltcb", ..] => {
            let submits = line.contains("slurm") && !line.contains("--dry-run");
            assert!(!submits && !line.contains("--mirror"), "{line} would leave the sandbox");
            shell(sandbox, page, &format!("set -o pipefail; {line}"))
        }
        ["cargo", "run", "--release", "--", ..] => {
            obey(sandbox, page, &line.replacen("cargo run --release --", "ltcb", 1))
        }
        // Only what it would time is run, once.
        ["hyperfine", timed @ ..] => timed.iter().map(|line| obey(sandbox, page, line)).collect(),
        ["cat" | "cc" | "tail" | "compress" | "find" | "glz" | "head" | "mkdir" | "tar", ..] => {
            shell(sandbox, page, line)
        }
        // A workflow's script and its build are for a CI runner. `.ci/run` lints them.
        ["|"] | ["make", ..] => String::new(),
        // These build the project, or measure for minutes.
        words => match sources::exist(words) {
            Some(true) => String::new(),
            Some(false) => panic!("{}: this names what is not there: {line}", page.name),
            None => panic!("{}: no rule covers: {line}", page.name),
        },
    }
}

fn shell(sandbox: &Sandbox, page: &Page, script: &str) -> String {
    let first = Path::new(env!("CARGO_BIN_EXE_ltcb")).parent().unwrap().to_owned();
    let rest = env::var_os("PATH").unwrap_or_default();
    let path = env::join_paths([first].into_iter().chain(env::split_paths(&rest))).unwrap();
    let mut bash = sandbox.command_by("bash".as_ref(), "-ec");
    // The usual effort would take seconds for each codec of each example.
    let has_effort = script.contains("--min-time") || script.contains("--runs");
    let script =
        script.replace("ltcb run", if has_effort { "ltcb run" } else { "ltcb run --runs 2" });
    bash.arg(&script).env("PATH", path).env("GITHUB_STEP_SUMMARY", sandbox.path("step-summary"));
    let Ended { code, stdout, stderr } = bash.output().unwrap().into();
    let stdout = String::from_utf8_lossy(&stdout);
    assert_eq!(code, Some(0), "{}: {script}\n{stdout}{stderr}", page.name);
    stdout.into()
}
