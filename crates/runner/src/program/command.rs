//! One command of an external program, split into words. No shell is ever involved.

use std::ffi::OsString;
use std::io::{self, Read, Seek};
use std::path::{self, Path};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

pub const INPUT: &str = "{in}";
pub const OUTPUT: &str = "{out}";

const SHELL_OPERATORS: [&str; 9] = ["|", "||", "&&", ";", "<", ">", ">>", "2>", "2>&1"];
const VERSION_TIMEOUT: Duration = Duration::from_secs(10);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CommandLine {
    text: String,
    words: Vec<Word>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Word {
    /// May hold `{in}` or `{out}`.
    Text(String),
    /// Made absolute, because the command runs in a folder of its own.
    File(OsString),
}

impl CommandLine {
    pub fn parse(text: &str, base: &Path) -> Result<Self, String> {
        let words = split_words(text)?;
        let (executable, arguments) = words.split_first().ok_or("a command is empty")?;
        let is_redirection = |word: &str| {
            SHELL_OPERATORS.contains(&word) || ["<{in}", ">{out}", "2>/dev/null"].contains(&word)
        };
        if let Some(operator) = arguments.iter().find(|word| is_redirection(word)) {
            return Err(format!(
                "`{operator}` in `{text}` needs a shell, and commands get none. Without {INPUT} \
                 and {OUTPUT} a command reads standard input and writes standard output; for \
                 more, write sh -c '...'"
            ));
        }
        let base = path::absolute(base.join(".")).map_err(|error| error.to_string())?;
        let executable = which::which_in(executable, std::env::var_os("PATH"), &base)
            .map_err(|_| missing_message(executable, &base))?;
        let executable = path::absolute(executable).map_err(|error| error.to_string())?;

        let argument = |word: &String| match names_file(word, &base) {
            true => Word::File(base.join(word).into()),
            false => Word::Text(word.clone()),
        };
        let words =
            [Word::File(executable.into())].into_iter().chain(arguments.iter().map(argument));
        Ok(Self { text: text.to_owned(), words: words.collect() })
    }

    /// Rewords `text`, whose paths start at `base`, so that they start at the current folder.
    pub fn text_from_current_folder(text: &str, base: &Path) -> Result<String, String> {
        let typed = split_words(text)?;
        let mut words = typed.clone();
        for (index, word) in words.iter_mut().enumerate() {
            let is_path = if index == 0 { word.contains('/') } else { names_file(word, base) };
            if is_path && !base.as_os_str().is_empty() {
                let path = base.join(word.trim_start_matches("./"));
                *word = path.to_string_lossy().into_owned();
            }
        }
        if words == typed {
            return Ok(text.to_owned());
        }
        shlex::try_join(words.iter().map(String::as_str)).map_err(|error| error.to_string())
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// The executable, and each argument that names a file.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.words.iter().filter_map(|word| match word {
            Word::File(path) => Some(path.as_ref()),
            Word::Text(_) => None,
        })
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

    /// Runs the command and returns the first line that it prints. Its exit status is ignored,
    /// since many programs show their version only above a usage message.
    pub fn first_line(&self) -> Result<String, String> {
        let text = &self.text;
        let printed = self.printed().map_err(|error| format!("cannot run `{text}`: {error}"))?;
        let printed = String::from_utf8_lossy(&printed);
        let line = printed.lines().map(str::trim).find(|line| !line.is_empty());
        line.map(str::to_owned).ok_or_else(|| format!("`{text}` printed no version"))
    }

    fn printed(&self) -> io::Result<Vec<u8>> {
        let words = self.words(INPUT, OUTPUT);
        let mut log = tempfile::tempfile()?;
        let mut child = Command::new(&words[0])
            .args(&words[1..])
            .stdin(Stdio::null())
            .stdout(log.try_clone()?)
            .stderr(log.try_clone()?)
            .spawn()?;
        let start = Instant::now();
        while child.try_wait()?.is_none() {
            if start.elapsed() > VERSION_TIMEOUT {
                child.kill()?;
                child.wait()?;
                return Err(io::ErrorKind::TimedOut.into());
            }
            thread::sleep(Duration::from_millis(2));
        }
        let mut printed = Vec::new();
        log.rewind()?;
        log.take(4096).read_to_end(&mut printed)?;
        Ok(printed)
    }
}

fn split_words(text: &str) -> Result<Vec<String>, String> {
    shlex::split(text).ok_or_else(|| format!("`{text}` has an unclosed quote"))
}

/// Only what looks like a path counts: the `c` of `mycodec c {in} {out}` is never a file.
fn names_file(argument: &str, base: &Path) -> bool {
    argument.contains(['/', '.']) && base.join(argument).is_file()
}

fn missing_message(executable: &str, base: &Path) -> String {
    match (base.join(executable).is_file(), executable.contains('/')) {
        (true, true) => format!("`{executable}` is not executable"),
        (true, false) => format!("`{executable}` is not on PATH; did you mean `./{executable}`?"),
        (false, true) => format!("`{executable}` does not exist"),
        (false, false) => format!("`{executable}` is not on PATH"),
    }
}
