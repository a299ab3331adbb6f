//! Runs the commands that the README, `docs/` and `--help` show.
//!
//! Each page has a sandbox of its own, and its commands go through a shell in order. [`supplies`]
//! lists what the sandbox holds, and every way in which a command is not run as written.

#![cfg(target_os = "linux")]

mod mentions;
mod pages;
mod sources;
mod supplies;

use std::collections::BTreeSet;
use std::env;
use std::path::Path;
use std::sync::Mutex;

use ltcb_testkit::{Tool, needs, test_data};

use self::pages::{Document, Page, Step};
use crate::sandbox::{Ended, Sandbox};

/// The pages whose tables of figures are what their commands print.
const QUOTING: [&str; 2] = ["docs/compare.md", "docs/entropy.md"];

#[test]
fn the_commands_of_the_readme_and_the_docs_succeed() {
    follow_documents(Needs::is_nothing);
}

#[needs(data, gzip, zstd, compress, zpaq, xz, python3)]
#[test]
fn the_commands_of_the_pages_that_need_data_or_tools_succeed() {
    follow_documents(|needs| !needs.is_nothing());
}

#[test]
fn every_subcommand_has_examples() {
    for help in pages::helps().iter().filter(|help| help.command != "ltcb") {
        let page = help.page();
        let shows_itself = page.commands().any(|line| line.starts_with(&help.command));
        assert!(shows_itself, "{} has no example", page.name);
    }
}

#[test]
fn the_examples_of_the_subcommands_succeed() {
    follow_examples(Needs::is_nothing);
}

#[needs(data, gzip, zstd, compress)]
#[test]
fn the_examples_that_need_data_or_tools_succeed() {
    follow_examples(|needs| !needs.is_nothing());
}

fn follow_documents(is_chosen: fn(&Needs) -> bool) {
    let mut documents = pages::documents();
    assert!(documents.iter().flat_map(|document| document.page().steps).count() > 50);
    documents.retain(|document| is_chosen(&Needs::of(&document.page())));
    assert!(documents.iter().any(|document| document.page().commands().next().is_some()));
    for document in documents {
        let printed = follow(&document.page());
        if QUOTING.contains(&&*document.name) {
            assert_figures_were_printed(&document, &printed);
        }
    }
}

fn follow_examples(is_chosen: fn(&Needs) -> bool) {
    let helps = pages::helps().into_iter().filter(|help| help.command != "ltcb");
    let chosen = Vec::from_iter(helps.map(|help| help.page()).filter(|p| is_chosen(&Needs::of(p))));
    assert!(!chosen.is_empty());
    for page in chosen {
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

/// What a page's commands need beyond the sandbox.
struct Needs {
    corpora: bool,
    tools: Vec<&'static str>,
}

impl Needs {
    fn of(page: &Page) -> Self {
        let lines = page.commands().map(|line| supplies::substitute(&page.name, line));
        let script = Vec::from_iter(lines.chain([supplies::setup(&page.name).into()])).join("\n");
        let tools = supplies::TOOLS.iter().filter(|(text, _)| script.contains(text));
        Self {
            corpora: supplies::REAL_DATA.iter().any(|word| script.contains(word)),
            tools: tools.map(|(_, tool)| *tool).collect(),
        }
    }

    fn is_nothing(&self) -> bool {
        !self.corpora && self.tools.is_empty()
    }
}

/// All that the page's commands print.
fn follow(page: &Page) -> String {
    let needs = Needs::of(page);
    for tool in needs.tools {
        Tool::find(tool);
    }
    let sandbox = supplies::sandbox();
    // Other pages get an empty mirror, so that `audit` does not help itself to two corpora.
    if needs.corpora {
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
        ["cat" | "cc" | "tail" | "compress" | "find" | "head" | "mkdir", ..] => {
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
