//! One command of an external program, ready to run from any folder.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{self, Component, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::inventory::{Inventory, normalized};
use super::kinds::is_shell_word;
use super::names;
use super::scope::Scope;
use super::shell::{self, Script, UNKNOWN};
use super::survey::Survey;

pub const INPUT: &str = "{in}";
pub const OUTPUT: &str = "{out}";

const SHELL: &str = if cfg!(unix) { "/bin/sh" } else { "sh" };

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CommandLine {
    text: String,
    words: Vec<Word>,
    /// The user's folder.
    #[serde(default)]
    pub base: OsString,
    /// The user's files that the folder of a call must offer.
    #[serde(default)]
    pub provided: Vec<ProvidedFile>,
    /// Those of the user's folders that it names a new file in, which start empty.
    #[serde(default)]
    pub folders: BTreeSet<String>,
    /// The data files that it is given by their absolute paths.
    #[serde(default)]
    pub in_place: Vec<OsString>,
    /// The names in it that are of no file of the user's.
    #[serde(default)]
    pub own_names: BTreeSet<String>,
    /// Whether its exit status may be a shell's account of another process.
    #[serde(default)]
    pub runs_shell: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Word {
    /// May hold `{in}` or `{out}`.
    Text(String),
    /// Made absolute, because the command runs in a folder of its own.
    File(OsString),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ProvidedFile {
    pub relative: OsString,
    pub source: OsString,
    /// Whether the command runs it, and so needs it even if it is the file that is measured.
    pub is_run: bool,
}

impl CommandLine {
    /// The command, and all that it uses. Relative paths start at `base`.
    pub fn parse(text: &str, base: &Path) -> Result<(Self, Inventory), String> {
        let base = path::absolute(base.join(".")).map_err(|error| error.to_string())?;
        let lines = text.replace("\r\n", "\n");
        let (base, source) = after_leading_cd(&lines, base)?;
        let (scope, mut survey) = (Scope::new(&base), Survey::default());
        let script = read(text, source, &scope)?;

        let words = if script.needs_shell {
            let source = survey.text(source, &scope);
            let may_be_missing = script.has_alternatives || has_control_flow(&script);
            if let Some(name) = survey.missing.iter().find(|name| is_certainly_missing(name))
                && !may_be_missing
            {
                return Err(missing_message(name, &base));
            }
            vec![Word::File(SHELL.into()), Word::Text("-c".into()), Word::Text(source)]
        } else {
            plain_words(&script, &scope, &base, &mut survey)?
        };

        let mut inventory = survey.inventory;
        let Inventory { provided, written, hashed, run, in_place, names, .. } = &mut inventory;
        provided.retain(|relative, source| {
            let is_own = relative.ancestors().any(|path| path != "" && written.contains(path))
                || relative.to_str().is_some_and(names::is_reserved);
            if is_own {
                hashed.remove(source);
            }
            !is_own
        });
        let is_own = |name: &&String| names::is_reserved(name) || !base.join(name).is_file();
        let written = written.iter().filter_map(|path| path.to_str());
        let own_names = names.iter().filter(is_own).cloned().chain(written.map(Into::into));
        let own_names = BTreeSet::from_iter(own_names);
        let command = Self {
            text: text.to_owned(),
            words,
            provided: Vec::from_iter(provided.iter().map(|(relative, source)| ProvidedFile {
                relative: relative.into(),
                source: source.into(),
                is_run: run.contains(source),
            })),
            in_place: in_place.difference(run).map(Into::into).collect(),
            folders: own_names.iter().filter_map(|name| folder_for(name, &base)).collect(),
            own_names,
            runs_shell: inventory.runs_shell,
            base: base.into(),
        };
        Ok((command, inventory))
    }

    /// Rewords `text`, whose paths start at `base`, so that they start at the current folder.
    pub fn text_from_current_folder(text: &str, base: &Path) -> Result<String, String> {
        if base.as_os_str().is_empty() {
            return Ok(text.to_owned());
        }
        let uses = |text: &str, base: &Path| {
            let (_, inventory) = Self::parse(text, base).ok()?;
            let files = inventory.hashed.iter().chain(inventory.provided.values());
            Some(BTreeSet::from_iter(files.flat_map(|path| path.canonicalize())))
        };
        // The files that a command names may depend on what a spec sets.
        let has_parameters = text.replace(INPUT, "").replace(OUTPUT, "").contains('{');
        let wanted = uses(text, base).filter(|_| !has_parameters);
        let mut simpler =
            [Some(text.to_owned()), with_paths_joined(text, base)].into_iter().flatten();
        if let Some(text) =
            simpler.find(|text| wanted.is_some() && uses(text, "".as_ref()) == wanted)
        {
            return Ok(text);
        }
        let folder = base.to_string_lossy();
        Ok(format!("cd {} && {text}", shlex::try_quote(&folder).map_err(|e| e.to_string())?))
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn mentions(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| matches!(word, Word::Text(text) if text.contains(placeholder)))
    }

    /// The words, with these names for `{in}` and `{out}`.
    pub fn words(&self, input: &str, output: &str) -> Vec<OsString> {
        let fill = |word: &Word| match word {
            Word::Text(text) => text.replace(INPUT, input).replace(OUTPUT, output).into(),
            Word::File(path) => path.clone(),
        };
        self.words.iter().map(fill).collect()
    }
}

/// A `cd` at the start only says where the command's files are, so it needs no shell.
fn after_leading_cd(mut text: &str, mut base: PathBuf) -> Result<(PathBuf, &str), String> {
    while let Some([cd, folder]) = Script::read(text, None).commands.first().map(Vec::as_slice)
        && cd.text == "cd"
        && !folder.text.contains([UNKNOWN, '{'])
        && text[..cd.span.start].trim().is_empty()
        && let rest = text[folder.span.end..].trim_start_matches(' ')
        && let Some(rest) = ["&&", ";", "\n"].iter().find_map(|next| rest.strip_prefix(next))
    {
        base = base.join(&folder.text);
        if !base.is_dir() {
            return Err(format!("there is no folder `{}` to change to", folder.text));
        }
        text = rest;
    }
    Ok((base, text))
}

/// If the result needs no shell, it has exactly one command.
fn read(typed: &str, source: &str, scope: &Scope) -> Result<Script, String> {
    let mut script = Script::read(source, None);
    if script.has_unclosed_quote {
        return Err(format!("`{typed}` has an unclosed quote"));
    }
    if source.contains(UNKNOWN) {
        return Err("a command cannot have a zero byte".into());
    }
    if script.redirects_as_bash {
        return Err(format!("`{typed}` runs under sh, which has no `&>`: write `>FILE 2>&1`"));
    }
    let first = &script.commands.first().ok_or("a command is empty")?[0];
    let indent = |word: &shell::Word| source[..word.span.start].rsplit('\n').next().map(str::len);
    let is_only_shells = |name: &str| is_shell_word(name) && scope.executable(name).is_none();
    // A line that is indented, or does not start with a command, has more arguments.
    let starts_command = |line: &Vec<shell::Word>| {
        let name = &line[0].text;
        indent(&line[0]) <= indent(first)
            && (is_shell_word(name) || scope.executable(name).is_some())
    };
    let later_lines = &script.commands[1..];
    script.needs_shell |= is_only_shells(&first.text)
        || (!later_lines.is_empty() && later_lines.iter().all(starts_command));
    if !script.needs_shell {
        script.commands = vec![script.commands.concat()];
    }
    Ok(script)
}

fn plain_words(
    script: &Script,
    scope: &Scope,
    base: &Path,
    survey: &mut Survey,
) -> Result<Vec<Word>, String> {
    let typed = &script.commands[0];
    let name = &typed[0].text;
    let executable = match scope.executable(name) {
        Some(path) => {
            survey.inventory.hashed.insert(path.clone());
            Word::File(path.into())
        }
        None if is_certainly_missing(name) || !name.contains('{') => {
            return Err(missing_message(name, base));
        }
        None => Word::Text(name.clone()),
    };
    survey.is_plain = true;
    let replacements = survey.script(script, scope);
    let argument = |word: &shell::Word| {
        let new = replacements.iter().find(|new| new.span == word.span).map(|new| &new.text);
        match new.map(|new| (new, new.to_str().filter(|_| word.text.contains('{')))) {
            None => Word::Text(word.text.clone()),
            Some((_, Some(text))) => Word::Text(text.into()),
            Some((path, None)) => Word::File(path.clone()),
        }
    };
    Ok([executable].into_iter().chain(typed[1..].iter().map(argument)).collect())
}

/// The folder in `base` that the path `name` starts with.
fn folder_for(name: &str, base: &Path) -> Option<String> {
    let (folder, _) = name.rsplit_once('/')?;
    let path = normalized(folder.as_ref());
    let is_below = path.components().next().is_some_and(|c| matches!(c, Component::Normal(_)));
    (is_below && base.join(folder).is_dir()).then(|| path.to_string_lossy().into())
}

fn has_control_flow(script: &Script) -> bool {
    let starts = ["if", "case", "cd", ".", "source", "eval"];
    script.commands.iter().any(|words| starts.contains(&&*words[0].text))
}

/// It is not, if a spec fills it in or if it is the call's own input.
fn is_certainly_missing(name: &str) -> bool {
    !name.contains('{') && !name.trim_start_matches("./").starts_with(names::STEM)
}

/// `text` with `base` before each word that is a path, if it is only words.
fn with_paths_joined(text: &str, base: &Path) -> Option<String> {
    let script = Script::read(text, None);
    let [typed] = &script.commands[..] else { return None };
    let words = Vec::from_iter(typed.iter().enumerate().map(|(index, word)| {
        let word = &word.text;
        let names_file = word.contains(['/', '.']) && base.join(word).is_file();
        match if index == 0 { word.contains('/') } else { names_file } {
            true => base.join(word.trim_start_matches("./")).to_string_lossy().into_owned(),
            false => word.clone(),
        }
    }));
    shlex::try_join(words.iter().map(String::as_str)).ok().filter(|_| !script.needs_shell)
}

fn missing_message(executable: &str, base: &Path) -> String {
    match (base.join(executable).is_file(), executable.contains('/')) {
        (true, true) => format!("`{executable}` is not executable"),
        (true, false) => format!("`{executable}` is not on PATH; did you mean `./{executable}`?"),
        (false, true) => format!("`{executable}` does not exist"),
        (false, false) => format!("`{executable}` is not on PATH"),
    }
}
