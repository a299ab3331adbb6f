//! Reads enough of a shell's syntax to tell which words a command has, and whether it needs a shell.
//!
//! Nothing is run from what is read here unless it is plain words. Otherwise `sh` reads the text
//! itself, and the words only say which files it may use.

use std::collections::BTreeMap;
use std::env;
use std::ops::Range;
use std::path::Path;

/// Stands for a part of a word that is known only when the command runs.
pub const UNKNOWN: char = '\0';

/// Substitutions inside each other are not followed deeper than this.
const MOST_NESTING: usize = 16;
/// A variable may be made of others, and so double with each line of a script.
const LONGEST_VALUE: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Argument,
    /// It follows `<`.
    Read,
    /// It follows `>` or `>>`.
    Written,
}

#[derive(Clone, Debug)]
pub struct Word {
    /// Where it is in the text, with its quotes.
    pub span: Range<usize>,
    /// Without quotes, and with the values of variables.
    pub text: String,
    /// Whether nothing in it is expanded.
    pub is_literal: bool,
    pub role: Role,
}

impl Word {
    /// The name and value, if it has the form `NAME=value`.
    pub fn assignment(&self) -> Option<(&str, &str)> {
        self.text.split_once('=').filter(|(name, _)| is_variable_name(name))
    }
}

#[derive(Debug, Default)]
pub struct Script {
    /// Each simple command, those in substitutions included. None is empty.
    pub commands: Vec<Vec<Word>>,
    /// Whether it has more than words, quotes, comments and line ends.
    pub needs_shell: bool,
    /// Whether it has `||`, parentheses or a substitution, so that a command may be missing or be
    /// a function.
    pub has_alternatives: bool,
    /// Whether it has `&>`, which `sh` may take for a command to run in the background.
    pub redirects_as_bash: bool,
    pub has_unclosed_quote: bool,
    /// The variables that it takes from the environment.
    pub environment: BTreeMap<String, String>,
    pub comments: Vec<String>,
}

impl Script {
    /// `file` is the value of `$0`, if the text is a file's.
    pub fn read(text: &str, file: Option<&Path>) -> Self {
        let (script, variables) = Default::default();
        let mut reader = Reader { text, file, at: 0, nesting: 0, script, variables };
        reader.commands(None);
        reader.script
    }
}

struct Reader<'a> {
    text: &'a str,
    file: Option<&'a Path>,
    at: usize,
    nesting: usize,
    script: Script,
    /// As the text has set them so far.
    variables: BTreeMap<String, String>,
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|c| self.at += c.len_utf8())
    }

    fn skip(&mut self, prefix: &str) -> bool {
        let is_there = self.rest().starts_with(prefix);
        self.at += if is_there { prefix.len() } else { 0 };
        is_there
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !is_wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Reads up to and including `closer`, or else to the end.
    fn commands(&mut self, closer: Option<char>) {
        let (mut words, mut role) = (Vec::new(), Role::Argument);
        let (mut document_ends, mut open_parentheses) = (Vec::new(), 0_usize);
        while let Some(first) = self.rest().chars().next() {
            if self.skip(" ") || self.skip("\t") || self.skip("\\\n") {
                continue;
            }
            if Some(first) == closer && (first == '`' || open_parentheses == 0) {
                self.next();
                break;
            }
            match first {
                '#' => {
                    let comment = self.take_while(|c| c != '\n');
                    self.script.comments.push(comment[1..].to_owned());
                }
                '\n' => {
                    self.next();
                    self.end_command(&mut words);
                    document_ends.drain(..).for_each(|end: String| self.skip_document(&end));
                }
                '<' if self.rest().starts_with("<<") => {
                    self.script.needs_shell = true;
                    let is_document = self.take_while(|c| "<-".contains(c)) != "<<<";
                    self.take_while(|c| c == ' ');
                    let end = self.word(closer).text;
                    document_ends.extend(is_document.then_some(end));
                }
                '<' | '>' => {
                    self.script.needs_shell = true;
                    self.drop_descriptor(&mut words);
                    let operator = self.take_while(|c| "<>&|".contains(c));
                    role = if operator == "<" { Role::Read } else { Role::Written };
                }
                '|' | '&' | ';' | '(' | ')' => {
                    self.script.needs_shell = true;
                    self.script.redirects_as_bash |= self.rest().starts_with("&>");
                    self.script.has_alternatives |= first == '(' || self.rest().starts_with("||");
                    open_parentheses += usize::from(first == '(');
                    open_parentheses = open_parentheses.saturating_sub(usize::from(first == ')'));
                    self.next();
                    self.end_command(&mut words);
                    role = Role::Argument;
                }
                _ => {
                    let role = std::mem::replace(&mut role, Role::Argument);
                    words.push(Word { role, ..self.word(closer) });
                }
            }
        }
        self.end_command(&mut words);
    }

    /// The `2` of `2>` is no argument.
    fn drop_descriptor(&self, words: &mut Vec<Word>) {
        words.pop_if(|word| word.span.end == self.at && word.text.parse::<u8>().is_ok());
    }

    fn skip_document(&mut self, end: &str) {
        loop {
            let line = self.take_while(|c| c != '\n');
            if self.next().is_none() || line.trim() == end {
                break;
            }
        }
    }

    fn end_command(&mut self, words: &mut Vec<Word>) {
        let Some(first) = words.first() else { return };
        let declares = ["export", "local", "readonly"].contains(&&*first.text);
        for (name, value) in words.iter().skip(declares.into()).map_while(Word::assignment) {
            self.script.needs_shell = true;
            let value = if value.len() > LONGEST_VALUE { UNKNOWN.into() } else { value.into() };
            self.variables.insert(name.into(), value);
        }
        self.script.commands.push(std::mem::take(words));
    }

    fn word(&mut self, closer: Option<char>) -> Word {
        let start = self.at;
        let mut word =
            Word { span: 0..0, text: String::new(), is_literal: true, role: Role::Argument };
        let is_part = |c: &char| !" \t\n|&;()<>".contains(*c) && Some(*c) != closer;
        while let Some(c) = self.rest().chars().next().filter(is_part) {
            let starts_path =
                self.at == start || word.assignment().is_some_and(|(_, v)| v.is_empty());
            self.next();
            match c {
                '\\' => match self.next() {
                    Some('\n') => {}
                    Some(escaped) => word.text.push(escaped),
                    None => self.script.has_unclosed_quote = true,
                },
                '\'' => {
                    word.text += self.take_while(|c| c != '\'');
                    self.script.has_unclosed_quote |= self.next().is_none();
                }
                '"' => self.double_quoted(&mut word),
                '$' | '`' => self.expansion(c, &mut word),
                '~' if starts_path => {
                    let is_own =
                        self.rest().chars().next().is_none_or(|c| c == '/' || !is_part(&c));
                    let home = if is_own { self.value("HOME") } else { UNKNOWN.into() };
                    self.expand_to(&home, &mut word);
                }
                '*' | '?' | '[' => self.expand_to(c.encode_utf8(&mut [0; 4]), &mut word),
                _ => word.text.push(c),
            }
        }
        Word { span: start..self.at, ..word }
    }

    fn double_quoted(&mut self, word: &mut Word) {
        while let Some(c) = self.next() {
            match c {
                '"' => return,
                '\\' if self.skip("\n") => {}
                '\\' if self.rest().starts_with(['$', '`', '"', '\\']) => {
                    word.text.extend(self.next());
                }
                '$' | '`' => self.expansion(c, word),
                _ => word.text.push(c),
            }
        }
        self.script.has_unclosed_quote = true;
    }

    fn expand_to(&mut self, value: &str, word: &mut Word) {
        word.text += value;
        word.is_literal = false;
        self.script.needs_shell = true;
    }

    /// Reads what follows `opener`, which is `$` or a backquote.
    fn expansion(&mut self, opener: char, word: &mut Word) {
        let value = if opener == '`' {
            self.substitution('`')
        } else if self.skip("((") {
            self.take_while(|c| c != ')');
            self.take_while(|c| c == ')');
            UNKNOWN.into()
        } else if self.skip("(") {
            self.substitution(')')
        } else if self.skip("{") {
            let inside = self.take_while(|c| c != '}');
            self.next();
            self.value(inside)
        } else if self.rest().starts_with(|c: char| c.is_ascii_digit() || "@*#?$!-".contains(c)) {
            let name = String::from_iter(self.next());
            self.value(&name)
        } else {
            match self.take_while(|c| c.is_ascii_alphanumeric() || c == '_') {
                "" => return word.text.push('$'),
                name => self.value(name),
            }
        };
        self.expand_to(&value, word);
    }

    /// Only the usual ways in which a script finds its own folder have a known value.
    fn substitution(&mut self, closer: char) -> String {
        self.script.has_alternatives = true;
        if self.nesting == MOST_NESTING {
            return UNKNOWN.into();
        }
        let earlier = self.script.commands.len();
        self.nesting += 1;
        self.commands(Some(closer));
        self.nesting -= 1;

        let words = self.script.commands[earlier..].iter().map(|command| {
            let operands = command.iter().filter(|word| word.role == Role::Argument);
            Vec::from_iter(operands.map(|word| &*word.text).filter(|text| !text.starts_with('-')))
        });
        let words = Vec::from_iter(words);
        match &Vec::from_iter(words.iter().map(Vec::as_slice))[..] {
            [.., ["cd", folder], ["pwd"]] => (*folder).into(),
            [["pwd"]] => ".".into(),
            [.., ["dirname", path]] => {
                path.rsplit_once('/').map_or(".", |(folder, _)| folder).into()
            }
            [.., ["readlink" | "realpath", path]] => (*path).into(),
            _ => UNKNOWN.into(),
        }
    }

    /// The value of `${expression}`.
    fn value(&mut self, expression: &str) -> String {
        let own = |path: Option<&Path>| path.and_then(Path::to_str).map(str::to_owned);
        let (name, fallback) = expression.split_once(":-").unwrap_or((expression, ""));
        let value = match name {
            "0" | "BASH_SOURCE" | "BASH_SOURCE[0]" => own(self.file),
            "0%/*" => own(self.file.and_then(Path::parent)),
            // The files that a command names are at the same paths in the folder of its call.
            "PWD" => Some(".".into()),
            _ if !is_variable_name(name) => None,
            _ => self.variables.get(name).cloned().or_else(|| {
                let value = env::var(name).ok()?;
                self.script.environment.insert(name.into(), value.clone());
                Some(value)
            }),
        };
        let fallback = (!fallback.is_empty() && !fallback.contains('$')).then(|| fallback.into());
        value.or(fallback.filter(|_| is_variable_name(name))).unwrap_or_else(|| UNKNOWN.into())
    }
}

fn is_variable_name(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

#[cfg(test)]
mod tests {
    use super::*;

    fn words(text: &str) -> Vec<Vec<String>> {
        let commands = Script::read(text, Some(Path::new("/opt/bin/run"))).commands;
        commands.iter().map(|words| words.iter().map(|word| word.text.clone()).collect()).collect()
    }

    #[test]
    fn quotes_and_continued_lines_need_no_shell() {
        for text in ["a 'b | c' \"d;\\$e\" f\\ g", "a \\\n  -b x=1 {in} a~b 5$ # c | d", "a\nb"] {
            assert!(!Script::read(text, None).needs_shell, "{text}");
        }
        assert_eq!(words("a \\\n  'b c'\"d\\\"\" '' # e"), [["a", "b cd\"", ""]]);
    }

    #[test]
    fn each_piece_of_syntax_needs_one() {
        for text in [
            "a|b", "a>b", "a <b", "a;b", "a&&b", "(a)", "X=1 a", "a $X", "a `b`", "a *", "~/a",
            "a \"$X\"",
        ] {
            assert!(Script::read(text, None).needs_shell, "{text}");
        }
    }

    #[test]
    fn commands_are_told_apart_from_redirections_and_documents() {
        assert_eq!(
            words("a 2>log | b $(c d)"),
            [vec!["a", "log"], vec!["c", "d"], vec!["b", "\0"]]
        );
        assert_eq!(words("a <<END\nit's\nEND\nb"), [["a"], ["b"]]);
    }

    #[test]
    fn a_script_finds_its_own_folder() {
        for folder in ["$(dirname \"$0\")", "${0%/*}", "$(cd \"$(dirname -- \"$0\")\" && pwd)"] {
            let commands = words(&format!("here={folder}\n\"$here/real\""));
            assert_eq!(commands.last().unwrap(), &["/opt/bin/real"], "{folder}");
        }
    }

    #[test]
    fn plain_words_are_split_as_shlex_splits_them_and_nothing_panics() {
        let alphabet: Vec<char> = "ab '\"\\#é{}=$(`)<>|&;~*\n0".chars().collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50_000 {
            let length = random.usize(..12);
            let text = String::from_iter((0..length).filter_map(|_| random.choice(&alphabet)));
            let script = Script::read(&text, None);
            if !script.needs_shell && !text.contains("\\\n") {
                let split = (!script.has_unclosed_quote).then(|| words(&text).concat());
                assert_eq!(split, shlex::split(&text), "{text:?}");
            }
        }
    }
}
