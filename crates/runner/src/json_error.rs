//! What is wrong with a JSON file, and where, in words for the person who edited it.

use std::path::Path;

use ltcb_codec::did_you_mean;
use ltcb_corpus::text_file::error_at;

use crate::Error;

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
        let quoted = format!("\"{}\"", self.key);
        let ends = text.match_indices(&quoted).map(|(at, _)| at + quoted.len());
        // Without a colon it is a value, such as a file's name.
        let offset = ends.filter(|end| text[*end..].trim_start().starts_with(':')).nth(self.index);
        error_at(path, 1 + text[..offset.unwrap_or(0)].matches('\n').count(), self.cause).into()
    }
}

/// The parser's error, in text that starts after `lines_before` lines of `path`.
pub fn located(error: &serde_json::Error, path: &Path, lines_before: usize) -> Error {
    let (message, column) = (error.to_string(), error.column());
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
    let cause = if error.is_eof() {
        "the JSON is empty or cut off".to_owned()
    } else if error.is_syntax() {
        format!("not valid JSON at column {column}: {message}")
    } else {
        let plain =
            PLAIN_TYPES.iter().fold(message.to_owned(), |m, (from, to)| m.replace(from, to));
        format!("{plain} (column {column}){}", nearest_name(message))
    };
    error_at(path, lines_before + error.line(), cause).into()
}

fn nearest_name(message: &str) -> String {
    let mut quoted = message.split('`').skip(1).step_by(2);
    match quoted.next() {
        Some(typed) if message.starts_with("unknown ") => did_you_mean(typed, quoted),
        _ => String::new(),
    }
}
