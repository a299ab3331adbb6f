//! One command of an external program: plain words, or else a text for the shell.

use std::ffi::OsString;
use std::path::{self, Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::named::{Named, Search, expanded};
use super::names;

pub const INPUT: &str = "{in}";
pub const OUTPUT: &str = "{out}";

const SHELL: &str = if cfg!(unix) { "/bin/sh" } else { "sh" };
const SHELL_SYNTAX: &str = "|&;<>()$`*?[";
/// The commands that only a shell knows, or that change it for the next line.
const SHELL_WORDS: &str = "! . : { } case cd command do done else esac eval exec exit export fi for if \
    set then trap ulimit umask unset until wait while";

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CommandLine {
    text: String,
    words: Vec<Word>,
    /// The user's folder.
    pub base: OsString,
    pub named: Named,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Word {
    /// May hold `{in}` or `{out}`.
    Text(String),
    /// Made absolute, because the command runs in a folder of its own.
    File(OsString),
}

impl CommandLine {
    /// Relative paths start at `base`. What `other`, the program's other command, writes is not
    /// taken for a file of the user's.
    pub fn parse(text: &str, other: &str, base: &Path) -> Result<Self, String> {
        let base = path::absolute(base.join(".")).map_err(|error| error.to_string())?;
        let joined = text.replace("\r\n", "\n");
        let (base, source) = after_leading_cd(&joined, base)?;
        if source.contains('\0') {
            return Err("a command cannot have a zero byte".into());
        } else if unquoted(source).contains("&>") {
            return Err(format!("`{text}` runs under sh, which has no `&>`: write `>FILE 2>&1`"));
        }
        let mut search = Search::new(&base, &[source, other]);
        let words = if needs_shell(source, &base) {
            search.in_shell_command(source);
            vec![Word::File(SHELL.into()), Word::Text("-c".into()), Word::Text(source.into())]
        } else {
            let typed = shlex::split(&source.replace("\\\n", ""));
            plain_words(typed.ok_or(format!("`{text}` has an unclosed quote"))?, &mut search)?
        };
        search.in_comment(source);
        let named = search.finish();
        Ok(Self { text: text.to_owned(), words, base: base.into(), named })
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

/// `text` with `_` for each byte that is quoted, escaped or in a comment.
fn unquoted(text: &str) -> String {
    let (mut bare, mut closer, mut is_escaped) = (String::new(), None, false);
    for c in text.chars() {
        let starts_word = bare.is_empty() || bare.ends_with(char::is_whitespace);
        let was_quoted = closer.is_some();
        let is_escape = c == '\\' && !is_escaped && matches!(closer, None | Some('"'));
        match (closer, c) {
            _ if is_escaped => {}
            (None, '\'' | '"') => closer = Some(c),
            (None, '#') if starts_word => closer = Some('\n'),
            (Some(end), _) if end == c => closer = None,
            _ => {}
        }
        let is_bare = match closer {
            _ if is_escape || is_escaped => false,
            None => !was_quoted || c == '\n',
            Some(end) => end == '"' && "$`".contains(c),
        };
        is_escaped = is_escape;
        match is_bare {
            true => bare.push(c),
            false => bare.push_str(&"_".repeat(c.len_utf8())),
        }
    }
    bare
}

fn needs_shell(text: &str, base: &Path) -> bool {
    let bare = unquoted(text);
    let is_shell_word = |word: &str| SHELL_WORDS.split(' ').any(|known| known == word);
    let mut start = 0;
    let mut lines = bare.split_inclusive('\n').filter_map(|line| {
        start += line.len();
        let first_word = shlex::Shlex::new(&text[start - line.len()..start]).next()?;
        Some((line.len() - line.trim_start().len(), first_word))
    });
    let Some((first_indent, first_word)) = lines.next() else { return false };
    // A line that is indented, or does not start with a command, has more arguments.
    let starts_command = |(indent, word): (usize, String)| {
        indent <= first_indent && (is_shell_word(&word) || executable(&word, base).is_some())
    };
    bare.contains(|c| SHELL_SYNTAX.contains(c))
        || bare.split_whitespace().any(|word| word.starts_with('~'))
        || is_shell_word(&first_word)
        || (first_word.contains('=') && executable(&first_word, base).is_none())
        || lines.map(starts_command).reduce(|a, b| a && b) == Some(true)
}

/// A `cd` at the start only says where the command's files are, so it needs no shell.
fn after_leading_cd(mut text: &str, mut base: PathBuf) -> Result<(PathBuf, &str), String> {
    while let Some(end) = unquoted(text).trim_end().find(['&', ';', '\n'])
        && let Some([cd, folder]) = shlex::split(&text[..end]).as_deref()
        && let folder = expanded(folder, &mut |_| ())
        && cd == "cd"
        && !folder.contains(['$', '`', '{'])
        && let Some(rest) = ["&&", ";", "\n"].iter().find_map(|next| text[end..].strip_prefix(next))
    {
        base = base.join(&folder);
        if !base.is_dir() {
            return Err(format!("there is no folder `{folder}` to change to"));
        }
        text = rest;
    }
    Ok((base, text))
}

/// Code may look for other files beside its own, so each word that is a path gets the real one.
fn plain_words(typed: Vec<String>, search: &mut Search) -> Result<Vec<Word>, String> {
    let (name, arguments) = typed.split_first().ok_or("a command is empty")?;
    let mut words = vec![match executable(name, &search.base) {
        Some(path) => {
            search.add_executable(name, &path);
            Word::File(path.into())
        }
        // A spec may fill it in, or it is the call's own input.
        None if name.contains('{') => Word::Text(name.clone()),
        None => return Err(missing_message(name, &search.base)),
    }];
    for (previous, word) in typed.iter().zip(arguments) {
        // Only what looks like a path: the `c` of `mine c {in}` may mean anything.
        let is_path = word.contains(['/', '.']) && !names::is_reserved(word);
        words.push(match is_path.then(|| search.add_by_real_path(word)).flatten() {
            Some(path) if !word.contains('{') => Word::File(path.into()),
            _ => {
                search.in_word(word, previous);
                Word::Text(word.clone())
            }
        });
    }
    Ok(words)
}

fn executable(name: &str, base: &Path) -> Option<PathBuf> {
    path::absolute(which::which_in(name, std::env::var_os("PATH"), base).ok()?).ok()
}

fn missing_message(executable: &str, base: &Path) -> String {
    match (base.join(executable).is_file(), executable.contains('/')) {
        (true, true) => format!("`{executable}` is not executable"),
        (true, false) => format!("`{executable}` is not on PATH; did you mean `./{executable}`?"),
        (false, true) => format!("`{executable}` does not exist"),
        (false, false) => format!("`{executable}` is not on PATH"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_shells_own_syntax_needs_one() {
        let plain =
            ["a 'b | c' \"d;\\$e\" f\\ g", "a \\\n  -b x=1 {in} a~b # c | d", "a\n-b", "a\n  cat"];
        assert_eq!(plain.map(|text| needs_shell(text, ".".as_ref())), [false; 4]);
        let syntax = ["a|b", "a>b", "a <b", "a;b", "a&&b", "(a)", "a `b`", "a *", "a # b\ncat"];
        for text in syntax.into_iter().chain(["X=1 a", "a $X", "~/a", "a \"$X\"", "exec a"]) {
            assert!(needs_shell(text, ".".as_ref()), "{text}");
        }
    }

    #[test]
    fn no_text_causes_a_panic() {
        let alphabet: Vec<char> = "acd '\"\\#é{}=$(`)<>|&;~*\n0/".chars().collect();
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..5_000 {
            let length = random.usize(..12);
            let text = String::from_iter((0..length).filter_map(|_| random.choice(&alphabet)));
            assert_eq!(unquoted(&text).len(), text.len());
            let _ = CommandLine::parse(&text, "", "/dev/null".as_ref());
        }
    }
}
