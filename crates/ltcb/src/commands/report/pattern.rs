//! Patterns such as `*.txt` and `zstd:1?`.

use glob::{MatchOptions, Pattern};

/// The names that `typed` fits, whatever their case. `*` also stands for `/`. None fits a text
/// that has no wildcard or is no pattern.
pub fn matching<'a>(typed: &str, names: &[&'a str]) -> Vec<&'a str> {
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    let pattern = Pattern::new(typed).ok().filter(|_| typed.contains(['*', '?', '[']));
    let fits = |name: &&str| pattern.as_ref().is_some_and(|p| p.matches_with(name, options));
    names.iter().copied().filter(fits).collect()
}
