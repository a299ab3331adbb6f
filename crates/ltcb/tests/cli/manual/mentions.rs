//! What the prose names must exist: subcommands, options, scripts, pages and headings.

use std::path::Path;

use super::pages::{Document, Help, documents, helps, root};
use super::sources;

/// Options of `sbatch`, `zstd` and `glz`.
const NOT_OURS: [&str; 7] =
    ["--array", "--exclusive", "--job-name", "--output", "--long", "--range", "--seekable"];

#[test]
fn commands_in_the_prose_exist() {
    let helps = helps();
    let mut wrong = Vec::new();
    for Document { name, prose, .. } in documents() {
        for span in prose.split('`').skip(1).step_by(2) {
            let words = Vec::from_iter(span.split_whitespace());
            let exists = match words[..] {
                ["ltcb", ..] => is_accepted(&helps, "ltcb", &words[1..]),
                [first, ..] if first.starts_with("--") => options(&words).all(|option| {
                    NOT_OURS.contains(&option) || helps.iter().any(|help| lists(help, option))
                }),
                ["cargo", _, ..] => sources::exist(&words) == Some(true),
                _ => sources::exist(&words) != Some(false),
            };
            wrong.extend((!exists).then(|| format!("{name}: {span}")));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// Subcommands may be given as `a|b`, and a word in capitals stands for any.
fn is_accepted(helps: &[Help], command: &str, words: &[&str]) -> bool {
    let Some(help) = helps.iter().find(|help| help.command == command) else { return false };
    match words {
        [word, rest @ ..]
            if help.text.contains("\nCommands:") && word.starts_with(char::is_lowercase) =>
        {
            let mut names = word.split('|').map(|name| name.trim_end_matches('\\'));
            names.all(|name| is_accepted(helps, &format!("{command} {name}"), rest))
        }
        _ => options(words).all(|option| lists(help, option)),
    }
}

fn options<'a>(words: &[&'a str]) -> impl Iterator<Item = &'a str> {
    let words = words.iter().filter_map(|word| word.trim_matches(['[', ']']).split('=').next());
    words.filter(|word| word.starts_with("--"))
}

fn lists(help: &Help, option: &str) -> bool {
    help.text.split_whitespace().any(|word| word == option)
}

#[test]
fn links_lead_to_files_and_headings() {
    let documents = documents();
    let path = |document: &Document| root().join(&document.name).canonicalize().unwrap();
    let has_heading = |file: &Path, anchor: &str| {
        let pages = documents.iter().filter(|document| path(document) == file);
        let headings = pages.flat_map(|page| page.prose.lines()).filter(|l| l.starts_with('#'));
        headings.map(anchor_of).any(|known| known == anchor)
    };
    let mut broken = Vec::new();
    for document in &documents {
        let links = document.prose.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for link in links.filter(|link| !link.contains("://")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let here = path(document);
            let file = if file.is_empty() { here } else { here.with_file_name(file) };
            if !file.canonicalize().is_ok_and(|f| anchor.is_empty() || has_heading(&f, anchor)) {
                broken.push(format!("{}: {link}", document.name));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// GitHub's rule.
fn anchor_of(heading: &str) -> String {
    let title = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
    title.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}
