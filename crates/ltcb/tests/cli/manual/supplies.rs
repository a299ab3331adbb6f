//! What a reader is taken to have, and where a command is not run as written.

use ltcb_testkit::prose;

use super::pages::{Document, Help, documents, helps};
use crate::sandbox::Sandbox;

/// On this page, this text is replaced by that. `$` is the end of the line.
/// A changed `ltcb run` is also given as written to `--dry-run`.
const SUBSTITUTIONS: &[(&str, &str, &str)] = &[
    // The tests have no enwik8 or enwik9, and nothing may pass under those names.
    ("README.md", "--corpus enwik8", "book.txt"),
    (
        "docs/corpora.md",
        "--corpus enwik8-test --codec cm --codec cm:dictionary=enwik8-train",
        "book.txt --codec cm",
    ),
    ("docs/long-runs.md", "--corpus enwik9", "book.txt"),
    ("docs/reproduce.md", "mahoney-models", "mahoney-models --stand-in book.txt"),
    ("docs/dictionaries.md", "--corpus text8-test", "book.txt --dictionary text8-train book.txt"),
    // Only the default model is downloaded.
    ("docs/lm.md", "SmolLM2-360M", "SmolLM2-135M"),
    // No cluster. `slurm.rs` has one.
    ("docs/long-runs.md", "--executor slurm", "--executor slurm --dry-run"),
    ("ltcb run --help", "--executor slurm", "--executor slurm --dry-run"),
    // Too slow: a timed job makes several passes.
    ("README.md", "run --corpus canterbury", "run book.txt"),
    ("README.md", "zstd:1..19", "zstd:1..3"),
    ("docs/ci-gate.md", "run --corpus canterbury", "run book.txt"),
    ("docs/ci-gate.md", "--corpus canterbury", "--path book.txt"),
    ("docs/ci-gate.md", "--corpus sample", "--path book.txt"),
    ("docs/glz.md", "--min-time 16", "--min-time 0"),
    ("docs/reports.md", "--corpus canterbury", "book.txt"),
    ("docs/reports.md", "alice29.txt", "book.txt"),
    ("ltcb run --help", "--corpus canterbury", "book.txt"),
    ("ltcb run --help", "zstd:1..19", "zstd:1..3"),
    ("README.md", "ltcb run$", "ltcb run --codec lz4"),
    ("ltcb run --help", "ltcb run$", "ltcb run book.txt --size-only"),
    ("README.md", "--update --corpus canterbury", "--update --path book.txt"),
    // Too slow: a search takes its budget.
    ("README.md", "100MB/s", "1MB/s --budget 1"),
    ("docs/recommend.md", "100MB/s", "1MB/s --budget 1"),
    ("ltcb recommend --help", "100MB/s", "1MB/s --budget 1"),
    ("ltcb recommend --help", "50us", "1s"),
    ("ltcb recommend --help", "--budget 20", "--budget 1"),
    // Too slow: strong codecs on megabytes.
    ("ltcb analyze repeats --help", "repeats --corpus calgary", "repeats book.txt big.txt"),
    ("docs/classics.md", "--corpus canterbury", "book.txt"),
    ("docs/reproduce.md", "ltcb reproduce$", "ltcb reproduce arnold-bell-5 --out table.html"),
    ("docs/reproduce.md", "zstd:19", "zstd:1"),
    ("docs/dictionaries.md", "trained=64K", "trained=1K"),
    // With the corpora at hand, the claims take minutes. `reproduce.rs` tests them without.
    ("docs/reproduce.md", "--claims", "mahoney-cleaning"),
    ("ltcb reproduce --help", "--claims", "mahoney-cleaning"),
    ("docs/represent.md", "| head -", "| head -4 | head -"),
];

const MESSAGES: &str =
    "mkdir messages; split -n 20 book.txt messages/; head -c 999 big.txt >new.json";

/// Earlier commands, whose output a page takes for granted.
const SETUPS: &[(&str, &str)] = &[
    // Where the manifest's archive is looked for, since a mirror is set.
    ("docs/corpora.md", "mkdir web; echo hello >web/monday.log; tar -czf $LTCB_MIRROR/logs.tar.gz web"),
    ("docs/ci-gate.md", "mkdir results base; cp old base/mine; ltcb check --baseline results/baseline.json --update --path book.txt --codec lz4"),
    ("docs/dictionaries.md", MESSAGES),
    ("docs/lm.md", "head -c 100 book.txt >alice29.txt"),
    ("docs/recommend.md", "head -n 99 book.txt | gzip >events.jsonl.gz"),
    ("ltcb train --help", MESSAGES),
    ("docs/libraries.md", concat!("ln -s '", env!("CARGO_MANIFEST_DIR"), "'/../../{include,examples} .")),
    ("ltcb analyze cleaning --help", "ltcb clean dump.xml clean.txt; ltcb run dump.xml clean.txt --size-only --codec gzip --out results.json"),
    ("ltcb check --help", "ltcb run --corpus canterbury --size-only --program mine './mine -c' './mine -d' --out results.json"),
    ("ltcb clean --help", "ltcb compress --codec bzip2 dump.xml pages-articles.xml.bz2"),
    (
        "ltcb compare --help",
        "ltcb run --corpus calgary --corpus canterbury --size-only --codec gzip:1 --codec zstd:3 --out results.json
         for run in before after; do ltcb run book.txt --size-only --codec gzip --out $run.json; done",
    ),
    ("ltcb corpus path --help", "ltcb corpus fetch canterbury"),
    ("ltcb corpus verify --help", "ltcb corpus fetch canterbury"),
    ("ltcb decompress --help", "ltcb compress --codec ppmd book.txt book.ltcb"),
    (
        "ltcb report --help",
        "ltcb run book.txt --codec gzip --out results.json
         ltcb run --corpus calgary --size-only --codec lz4 --out a.json
         ltcb run --corpus calgary --size-only --codec zstd --out b.json
         ltcb check a.json --baseline baseline.json --update --history history.jsonl --commit first",
    ),
    ("ltcb represent --help", "ltcb run my-files/ --size-only --codec gzip --out results.json"),
];

pub fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new().with("book.txt", prose(1, 20_000));
    sandbox.write("big.txt", prose(2, 60_000));
    for number in 1..=3 {
        sandbox.write(format!("my-files/{number}.txt"), prose(3, 2000 * number));
    }
    sandbox.write("dump.xml", [b"<title>A</title><text a>", &*prose(4, 9000), b"</text>"].concat());
    // With none of Silesia in it, every figure is `unavailable`. `reproduce.rs` tests `--data`.
    sandbox.write("some-of-silesia/notes", "no member of the corpus");
    sandbox.script("mine", r#"if [ $# = 3 ]; then exec <"$2" >"$3"; fi; exec gzip -1 "$1""#);
    // So much slower than `mine` that no load can reverse the verdict of `check --speed`.
    sandbox.script("old", r#"sleep 0.1; exec gzip "$1""#);
    sandbox
}

pub fn setup(page: &str) -> &'static str {
    SETUPS.iter().find(|(name, _)| *name == page).map_or("", |(_, script)| script)
}

pub fn substitute(page: &str, line: &str) -> String {
    let own = SUBSTITUTIONS.iter().filter(|(name, ..)| *name == page);
    own.fold(line.into(), |line, (_, from, to)| replace(&line, from, to))
}

fn replace(line: &str, from: &str, to: &str) -> String {
    match from.strip_suffix('$') {
        Some(end) => line.strip_suffix(end).map_or(line.into(), |start| format!("{start}{to}")),
        None => line.replace(from, to),
    }
}

#[test]
fn every_substitution_and_setup_is_used() {
    let mut pages = Vec::from_iter(documents().iter().map(Document::page));
    pages.extend(helps().iter().map(Help::page));
    let commands = |name| pages.iter().filter(move |p| p.name == name).flat_map(|p| p.commands());
    for (page, from, to) in SUBSTITUTIONS {
        assert!(commands(*page).any(|line| replace(line, from, to) != line), "{page}: {from}");
    }
    for (page, _) in SETUPS {
        assert!(commands(*page).next().is_some(), "{page}");
    }
}
