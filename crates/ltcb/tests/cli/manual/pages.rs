//! Finds the commands in Markdown and in `--help`.

use std::fs;
use std::path::{Path, PathBuf};

use crate::sandbox::Sandbox;

pub struct Page {
    /// `docs/audit.md`, or `ltcb audit --help`.
    pub name: String,
    pub steps: Vec<Step>,
}

#[derive(Debug, PartialEq)]
pub enum Step {
    /// One line, without its continuations and its comment.
    Command(String),
    /// A TOML or Python block whose first line is `# NAME`.
    File { name: String, text: String },
}

impl Page {
    pub fn commands(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().filter_map(|step| match step {
            Step::Command(line) => Some(&**line),
            Step::File { .. } => None,
        })
    }
}

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub struct Document {
    /// The path from the root.
    pub name: String,
    /// All that is outside the fences.
    pub prose: String,
    /// The language and the text of each fence.
    blocks: Vec<(String, String)>,
}

pub fn documents() -> Vec<Document> {
    let entries = fs::read_dir(root().join("docs")).unwrap();
    let names = entries.map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let mut names = Vec::from_iter(names.filter(|name| name.ends_with(".md")));
    names.push("README.md".into());
    names.sort();
    let read = |name: &String| Document::new(name, &fs::read_to_string(root().join(name)).unwrap());
    names.iter().map(read).collect()
}

impl Document {
    fn new(name: &str, text: &str) -> Self {
        let (mut prose, mut blocks, mut open) = (String::new(), Vec::new(), None);
        for line in text.split_inclusive('\n') {
            match (line.trim().strip_prefix("```"), &mut open) {
                (Some(language), None) => open = Some((language.to_owned(), String::new())),
                (Some(_), Some(_)) => blocks.extend(open.take()),
                (None, Some((_, block))) => block.push_str(line),
                (None, None) => prose.push_str(line),
            }
        }
        assert!(open.is_none(), "{name}: a fence is not closed");
        Self { name: name.into(), prose, blocks }
    }

    pub fn page(&self) -> Page {
        let mut steps = Vec::new();
        for (language, text) in &self.blocks {
            let named = text.lines().next().and_then(|line| line.strip_prefix("# "));
            match (&**language, named) {
                ("sh", _) => steps.extend(commands(text)),
                // A `run: |` comes out as the line `|`.
                ("yaml", _) => steps.extend(
                    text.lines().filter_map(|l| l.split_once("run: ")).flat_map(|l| commands(l.1)),
                ),
                ("toml" | "python", Some(name)) => {
                    steps.push(Step::File { name: name.into(), text: text.clone() })
                }
                ("" | "json" | "rust" | "text" | "toml", _) => {
                    let starts = ["$ ", "ltcb ", "cargo ", "scripts/"];
                    for line in text.lines().map(str::trim) {
                        let is_command = starts.iter().any(|start| line.starts_with(start));
                        assert!(!is_command, "{}: put this in a `sh` block: {line}", self.name);
                    }
                }
                _ => panic!("{}: no rule covers a `{language}` block", self.name),
            }
        }
        Page { name: self.name.clone(), steps }
    }
}

pub struct Help {
    /// `ltcb`, or `ltcb corpus list`.
    pub command: String,
    pub text: String,
}

/// The help of the command and of every subcommand, as it is printed and so as it is pasted.
pub fn helps() -> Vec<Help> {
    let sandbox = Sandbox::new();
    let (mut helps, mut pending) = (Vec::new(), vec![String::new()]);
    while let Some(words) = pending.pop() {
        let mut command = sandbox.command(&format!("{words} --help"));
        let text =
            String::from_utf8(command.env_remove("COLUMNS").output().unwrap().stdout).unwrap();
        let listed =
            section(&text, "Commands:").filter_map(|line| line.get(2..)?.split(' ').next());
        let listed = listed.filter(|name| !["", "help"].contains(name));
        pending.extend(listed.map(|name| format!("{words} {name}")));
        helps.push(Help { command: format!("ltcb{words}"), text });
    }
    assert!(helps.iter().any(|help| help.command == "ltcb corpus list"));
    helps
}

impl Help {
    pub fn page(&self) -> Page {
        let examples = Vec::from_iter(section(&self.text, "Example")).join("\n");
        Page { name: format!("{} --help", self.command), steps: commands(&examples) }
    }
}

fn section<'a>(help: &'a str, heading: &'a str) -> impl Iterator<Item = &'a str> {
    let lines = help.lines().skip_while(move |line| !line.starts_with(heading)).skip(1);
    lines.take_while(|line| line.is_empty() || line.starts_with(' '))
}

fn commands(script: &str) -> Vec<Step> {
    let script = script.replace("\\\n", " ").replace("|\n", "| ");
    let words = |line: &str| {
        let words = line.split_whitespace().take_while(|word| *word != "#");
        Vec::from_iter(words).join(" ")
    };
    script.lines().map(words).filter(|line| !line.is_empty()).map(Step::Command).collect()
}

#[test]
fn commands_are_found_in_lists_continued_lines_and_workflows() {
    let text = "1. So:\n   ```sh\n   # why\n   a \\\n     b   # c\n   d |\n     e\n   ```\n\
                ```yaml\n- uses: f\n- run: g\n```\n";
    let page = Document::new("page", text).page();
    assert_eq!(Vec::from_iter(page.commands()), ["a b", "d | e", "g"]);
}

#[test]
#[should_panic(expected = "put this in a `sh` block")]
fn a_command_cannot_hide_in_another_fence() {
    Document::new("page", "```\nltcb codecs\n```\n").page();
}
