//! Follows a command through wrappers, shells and shell scripts, to all that it runs and names.

use std::collections::BTreeSet;
use std::env;
use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use super::inventory::{Contents, Inventory, is_code, is_executable, normalized};
use super::kinds::{
    BUILT_IN, INTERPRETERS, KEYWORDS, PLACES, READ_OPTIONS, SHELLS, WRAPPERS, WRITERS,
    describes_session, is_in,
};
use super::libraries::{is_systems, own_libraries};
use super::mentions::{matching_paths, possible_names};
use super::names;
use super::scope::Scope;
use super::shell::{Role, Script, UNKNOWN, Word};

const MOST_DEPTH: usize = 8;
const LONGEST_SCRIPT: u64 = 256 << 10;

/// A word that must be replaced for the command to work from another folder.
pub struct Replacement {
    pub span: Range<usize>,
    pub text: OsString,
}

#[derive(Default)]
pub struct Survey {
    pub inventory: Inventory,
    /// The commands that the user typed and that were not found.
    pub missing: Vec<String>,
    /// Whether the command that the user typed runs without a shell.
    pub is_plain: bool,
    followed: BTreeSet<PathBuf>,
}

impl Survey {
    /// Surveys a text that a shell runs, and returns it as it must be to run from another folder.
    pub fn text(&mut self, text: &str, scope: &Scope) -> String {
        if scope.depth > MOST_DEPTH {
            self.inventory.unchecked.insert("scripts that are nested deeply".into());
            return text.into();
        }
        let script = Script::read(text, scope.script.as_deref());
        let mut replacements = self.script(&script, scope);
        self.inventory.runs_shell = true;
        replacements.sort_by_key(|replacement| std::cmp::Reverse(replacement.span.start));
        let mut text = text.to_owned();
        for Replacement { span, text: new } in replacements {
            // A path that cannot be written here is still provided under its relative name.
            if let Some(quoted) = new.to_str().and_then(|new| shlex::try_quote(new).ok()) {
                text.replace_range(span, &quoted);
            }
        }
        text
    }

    pub fn script(&mut self, script: &Script, scope: &Scope) -> Vec<Replacement> {
        let variables = script.environment.clone().into_iter();
        let variables = variables.filter(|(name, _)| !is_in(PLACES, name));
        if scope.script.is_none() {
            self.inventory.environment.extend(variables);
            script.comments.iter().for_each(|comment| self.names_in(comment.trim(), "--in", scope));
        } else {
            let settings = variables.filter(|(name, _)| !describes_session(name));
            let hash =
                |(name, value): (_, String)| (name, ltcb_corpus::sha256_hex(value.as_bytes()));
            self.inventory.script_variables.extend(settings.map(hash));
        }
        let (mut scope, mut replacements) = (scope.clone(), Vec::new());
        for command in &script.commands {
            for word in command.iter().filter(|word| word.role != Role::Argument) {
                match word.role {
                    Role::Written => self.writes(&word.text, &scope),
                    _ => self.names_in(&word.text, "", &scope),
                }
            }
            let words = Vec::from_iter(command.iter().filter(|word| word.role == Role::Argument));
            self.command(&words, &mut scope, &mut replacements);
        }
        replacements
    }

    fn command(&mut self, mut words: &[&Word], scope: &mut Scope, new: &mut Vec<Replacement>) {
        while let Some((first, arguments)) = words.split_first() {
            words = arguments;
            if let Some((name, value)) = first.assignment() {
                scope.assign(name, value);
                self.names_in(&first.text, "", scope);
            } else if !is_in(KEYWORDS, &first.text) {
                let name = self.start(first, scope, new);
                if !is_in(WRAPPERS, &name) {
                    return self.arguments(&name, arguments, scope, new);
                }
                let is_command = |word: &&Word| {
                    word.assignment().is_some()
                        || word.text.contains(UNKNOWN)
                        || scope.executable(&word.text).is_some()
                };
                let options = arguments.iter().position(is_command).unwrap_or(arguments.len());
                self.operands(&arguments[..options], scope, new);
                words = &arguments[options..];
            }
        }
    }

    /// Adds the executable that `word` starts, and returns its name without a folder or a version.
    fn start(&mut self, word: &Word, scope: &Scope, new: &mut Vec<Replacement>) -> String {
        // The value of a variable may be a whole command.
        let first = word.text.split(' ').next().filter(|_| !word.is_literal);
        let name = first.filter(|_| scope.file(&word.text).is_none()).unwrap_or(&word.text);
        if name.len() < word.text.len() {
            self.names_in(&word.text, "", scope);
        }
        if name.contains(UNKNOWN) || name == "eval" {
            let script = scope.script.as_ref().and_then(|script| script.file_name());
            let owner = script.map_or("it".into(), |script| format!("`{}`", script.display()));
            self.inventory.unchecked.insert(format!("a command that {owner} chooses as it runs"));
        } else if is_in(BUILT_IN, name) {
            return name.into();
        } else if let Some(path) = scope.executable(name) {
            self.runs(word, name, &path, scope, new);
            self.follow(&path, false, !name.contains('/'), scope);
        } else if scope.depth == 0 {
            self.missing.push(name.into());
        }
        let name = name.rsplit('/').next().unwrap_or(name);
        // Such as `XZ_OPT`, which gives `xz` more options.
        for ending in ["", "OPT", "_OPT", "_DEFAULTS", "_CLEVEL", "_NBTHREADS"] {
            let variable = format!("{}{ending}", name.to_uppercase());
            let value = env::var(&variable).ok().filter(|_| is_in(READ_OPTIONS, name));
            self.inventory.environment.extend(value.map(|value| (variable, value)));
        }
        let unversioned = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.');
        (if unversioned.is_empty() { name } else { unversioned }).into()
    }

    /// Code may look for other files beside its own, so it is given its real path.
    fn runs(
        &mut self,
        word: &Word,
        name: &str,
        path: &Path,
        scope: &Scope,
        new: &mut Vec<Replacement>,
    ) {
        self.inventory.hashed.insert(path.into());
        self.inventory.run.insert(path.into());
        let is_found_from_here = scope.file(name).is_some_and(|file| file == path);
        if is_found_from_here && !name.starts_with('/') && !scope.is_installed {
            if word.is_literal && scope.script.is_none() && path.to_str().is_some() {
                new.push(Replacement { span: word.span.clone(), text: path.into() });
            } else {
                self.inventory.add(&scope.folder.join(name), &scope.base, Contents::All);
            }
        }
    }

    fn arguments(
        &mut self,
        name: &str,
        arguments: &[&Word],
        scope: &mut Scope,
        new: &mut Vec<Replacement>,
    ) {
        let first_operand = arguments.iter().position(|word| !word.text.starts_with('-'));
        if is_in(WRITERS, name) {
            return arguments.iter().for_each(|word| self.writes(&word.text, scope));
        } else if is_in(SHELLS, name) || name == "." || name == "source" {
            return self.shell(arguments, scope, new);
        } else if is_in(INTERPRETERS, name) {
            return self.interpreter(name, arguments, scope, new);
        } else if name == "tar" {
            self.tars_filter(arguments, scope);
        } else if name == "export" {
            let assignments = arguments.iter().filter_map(|word| word.assignment());
            assignments.for_each(|(name, value)| scope.assign(name, value));
        }
        self.operands(arguments, scope, new);
        if let ("cd", Some(folder)) = (name, first_operand) {
            scope.folder = scope.folder.join(&arguments[folder].text);
        }
    }

    fn shell(&mut self, arguments: &[&Word], scope: &Scope, new: &mut Vec<Replacement>) {
        let is_flag = |word: &Word, letter| {
            word.text.starts_with('-') && !word.text.starts_with("--") && word.text.contains(letter)
        };
        let is_operand = |at: &usize| {
            !arguments[*at].text.starts_with('-') && (*at == 0 || !is_flag(arguments[at - 1], 'o'))
        };
        let Some(at) = (0..arguments.len()).find(is_operand) else { return };
        let word = arguments[at];
        if arguments[..at].iter().any(|option| is_flag(option, 'c')) {
            let mut inner = scope.deeper();
            if !word.is_literal {
                // Its words cannot be replaced, any more than a file's.
                inner.script.get_or_insert_default();
            }
            let text = self.text(&word.text, &inner);
            if text != word.text && inner.script.is_none() {
                new.push(Replacement { span: word.span.clone(), text: text.into() });
            }
        } else if let Some(path) = scope.file(&word.text) {
            self.runs(word, &word.text, &path, scope, new);
            self.follow(&path, true, false, scope);
        }
        self.operands(&arguments[at + 1..], scope, new);
    }

    fn interpreter(
        &mut self,
        name: &str,
        arguments: &[&Word],
        scope: &Scope,
        new: &mut Vec<Replacement>,
    ) {
        self.inventory.unchecked.insert(format!("the code that `{name}` loads"));
        let has = |options: &str| {
            arguments.iter().any(|word| is_in(options, word.text.split('=').next().unwrap_or("")))
        };
        let names_module = |word: &&Word| {
            let is_module = |name: &str| {
                let path = scope.base.join(&scope.folder).join(name);
                !name.is_empty() && (path.with_extension("py").is_file() || path.is_dir())
            };
            word.text.split(|c: char| !c.is_alphanumeric() && c != '_').any(is_module)
        };
        let searches_here = match name {
            "java" => !has("-cp -classpath --class-path -jar"),
            "python" | "pypy" => has("-m -c") && arguments.iter().any(names_module),
            _ => false,
        };
        if searches_here && !scope.is_installed {
            self.inventory.add(&scope.folder.join("."), &scope.base, Contents::Code);
        }
        let is_script =
            |word: &&Word| !names::is_reserved(&word.text) && scope.file(&word.text).is_some();
        let Some(at) = arguments.iter().position(is_script) else {
            return self.operands(arguments, scope, new);
        };
        let (word, path) =
            (arguments[at], scope.base.join(&scope.folder).join(&arguments[at].text));
        // After code that is given inline, a file is only data.
        if has("-c -e -m") {
            return self.operands(arguments, scope, new);
        }
        self.operands(&arguments[..at], scope, new);
        self.runs(word, &word.text, &path, scope, new);
        self.operands(&arguments[at + 1..], scope, new);
    }

    fn tars_filter(&mut self, arguments: &[&Word], scope: &Scope) {
        const OPTION: &str = "--use-compress-program";
        for (index, word) in arguments.iter().enumerate() {
            let filter = match &*word.text {
                "-I" | OPTION => arguments.get(index + 1).map(|filter| &*filter.text),
                text => text.strip_prefix(OPTION).and_then(|rest| rest.strip_prefix('=')),
            };
            let mut inner = scope.deeper();
            inner.script.get_or_insert_default();

            filter.map(|filter| self.text(filter, &inner));
        }
    }

    fn operands(&mut self, words: &[&Word], scope: &Scope, new: &mut Vec<Replacement>) {
        let mut previous = "";
        for word in words {
            let text = &*word.text;
            let file = scope.file(text).filter(|_| !names::is_reserved(text));
            // Only what looks like a path is replaced: the `c` of `mine c {in}` may mean anything.
            match file.filter(|_| text.contains(['/', '.'])) {
                Some(path) if is_executable(&path) => {
                    // A wrapper may run it, but it may as well be the original.
                    let is_run = self.inventory.run.contains(&path);
                    self.runs(word, text, &path, scope, new);
                    self.follow(&path, false, false, scope);
                    if !is_run {
                        self.inventory.run.remove(&path);
                        self.inventory.in_place.insert(path);
                    }
                }
                Some(path) if self.is_plain && scope.depth == 0 => {
                    // The program may look for other files beside it.
                    self.inventory.add(&path, &scope.base, Contents::All);
                    new.push(Replacement { span: word.span.clone(), text: path.into() });
                }
                _ => self.names_in(text, previous, scope),
            }
            // An unknown wrapper may run it. The system has too many names that are also plain words.
            let on_path =
                (scope.script.is_none() && !text.contains('/')).then(|| scope.executable(text));
            self.inventory.hashed.extend(on_path.flatten().filter(|path| !is_systems(path)));
            previous = text;
        }
    }

    fn names_in(&mut self, word: &str, previous: &str, scope: &Scope) {
        let is_in_file = scope.script.as_ref().is_some_and(|path| path.file_name().is_some());
        for name in possible_names(word, previous) {
            if !scope.is_installed {
                self.inventory.names.insert(name.into());
            }
            if names::is_reserved(name) {
                continue;
            }
            for path in matching_paths(name, &scope.base.join(&scope.folder)) {
                let path = scope.folder.join(path);
                if path.is_relative() && !scope.is_installed || !is_in_file {
                    self.inventory.add(&path, &scope.base, Contents::All);
                } else if path.is_absolute() && path.is_file() {
                    self.absolute_file_in_script(path);
                }
            }
        }
    }

    /// It may be a log or a counter, which changes with every call.
    fn absolute_file_in_script(&mut self, path: PathBuf) {
        if is_code(&path) {
            self.inventory.hashed.insert(path);
        } else {
            self.inventory.unchecked.insert(format!("`{}`", path.display()));
        }
    }

    fn writes(&mut self, name: &str, scope: &Scope) {
        if !scope.is_installed {
            self.inventory.names.insert(name.into());
            self.inventory.written.insert(normalized(&scope.folder.join(name)));
        }
    }

    /// Adds what the file at `path` runs in turn.
    fn follow(&mut self, path: &Path, is_given_to_shell: bool, is_installed: bool, scope: &Scope) {
        if !self.followed.insert(path.into()) {
            return;
        }
        let mut bytes = Vec::new();
        // A file that cannot be read is reported when it is hashed.
        let _ = File::open(path).and_then(|file| file.take(LONGEST_SCRIPT).read_to_end(&mut bytes));
        let name = path.file_name().unwrap_or_default().display();
        let is_binary = bytes.iter().take(256).any(|byte| *byte == 0);
        if is_binary && !bytes.starts_with(b"#!") {
            match own_libraries(path, scope.library_path.as_deref()) {
                Some(libraries) => self.inventory.hashed.extend(libraries),
                None => drop(self.inventory.unchecked.insert(format!("the libraries of `{name}`"))),
            }
            return;
        }
        let text = String::from_utf8_lossy(&bytes);
        let mut inner = scope.deeper();
        inner.script = Some(path.into());
        inner.is_installed |= is_installed;
        let first_line = text.strip_prefix("#!").and_then(|text| text.lines().next());
        let is_shell = |word: &str| is_in(SHELLS, word.rsplit('/').next().unwrap_or(word));
        match first_line.filter(|line| !is_given_to_shell && !line.split(' ').any(is_shell)) {
            Some(line) => drop(self.script(&Script::read(line, None), &inner)),
            None => drop(self.text(&text, &inner)),
        }
        if bytes.len() as u64 == LONGEST_SCRIPT {
            self.inventory.unchecked.insert(format!("what the end of `{name}` runs"));
        }
    }
}
