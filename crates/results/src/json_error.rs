//! What is wrong with a JSON file, and where, in words for the person who edited it.

use std::path::Path;

use ltcb_codec::did_you_mean;
use ltcb_corpus::text_file::error_at;

use crate::error::{Error, line_at};

const PLAIN_TYPES: [(&str, &str); 5] = [
    ("expected u32", "expected a whole number, 0 or more"),
    ("expected u64", "expected a whole number, 0 or more"),
    ("expected usize", "expected a whole number, 0 or more"),
    ("expected f64", "expected a number"),
    ("expected a sequence", "expected a list"),
];

/// An entry that parses, but cannot be true.
pub struct Fault {
    /// A key that each entry of its kind has, and nothing else.
    pub key: &'static str,
    /// Its place among those entries.
    pub index: usize,
    pub cause: &'static str,
}

impl Fault {
    pub fn located(&self, text: &str, path: &Path) -> Error {
        error_at(path, line_of_key(text, self.key, self.index), self.cause).into()
    }
}

/// The line of occurrence `index` of `key`, counted from 0. Line 1 if there is none.
pub fn line_of_key(text: &str, key: &str, index: usize) -> usize {
    let quoted = format!("\"{key}\"");
    let ends = text.match_indices(&quoted).map(|(at, _)| at + quoted.len());
    // Without a colon it is a value, such as a file's name.
    let offset = ends.filter(|end| text[*end..].trim_start().starts_with(':')).nth(index);
    line_at(text, offset.unwrap_or(0))
}

/// The parser's error, in text that starts after `lines_before` lines of `path`.
pub fn located(error: &serde_json::Error, path: &Path, lines_before: usize) -> Error {
    let (message, column) = (without_position(error), error.column());
    let cause = if error.is_eof() {
        "the JSON is empty or cut off".to_owned()
    } else if error.is_syntax() {
        format!("not valid JSON at column {column}: {message}")
    } else {
        format!("{} (column {column}){}", in_plain_words(error), nearest_name(&message))
    };
    error_at(path, lines_before + error.line(), cause).into()
}

/// The parser's message, with Rust's names of types replaced.
pub fn in_plain_words(error: &serde_json::Error) -> String {
    PLAIN_TYPES
        .iter()
        .fold(without_position(error), |message, (from, to)| message.replace(from, to))
}

fn without_position(error: &serde_json::Error) -> String {
    let message = error.to_string();
    message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message).to_owned()
}

fn nearest_name(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next() {
        Some(typed) if message.starts_with("unknown ") => did_you_mean(typed, quoted),
        _ => String::new(),
    }
}
