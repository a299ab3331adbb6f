//! The parts of a word that may be names of files.

use std::fs;
use std::path::{Path, PathBuf};

use super::shell::UNKNOWN;

/// Short options whose value is a list of folders to search.
const SEARCH_OPTIONS: [&str; 5] = ["-cp", "-classpath", "-I", "-L", "-D"];

/// Each possible name in `word`, which follows the word `previous`.
///
/// A `.` that stands alone is the folder of the call, as in `tar cf - .`, and is left out.
pub fn possible_names<'a>(word: &'a str, previous: &str) -> Vec<&'a str> {
    let is_value = SEARCH_OPTIONS.contains(&previous)
        || (previous.starts_with("--") && previous.len() > 2 && previous != "--directory");
    if [".", "./", ".."].contains(&word) && !is_value || word.starts_with("--directory=") {
        return Vec::new();
    }
    let mut names = vec![word];
    names.extend(word.match_indices('=').map(|(at, _)| &word[at + 1..]));
    // As in `-Dwords.txt`.
    names.extend(word.get(2..).filter(|_| word.starts_with('-') && !word.starts_with("--")));
    let listed = Vec::from_iter(names.iter().flat_map(|list| list.split([':', ',', ';', '@'])));
    names.extend(listed);
    // The word may be a program in another language, where dots and slashes alone mean other things.
    let in_code = word.split(|c: char| c.is_whitespace() || "'\"()[]<>=,;".contains(c));
    names.extend(in_code.filter(|name| name.contains(char::is_alphanumeric)));
    names.retain(|name| !name.is_empty() && !name.contains(UNKNOWN));
    names.sort_unstable();
    names.dedup();
    names
}

/// `name`, or the files that it matches in `base` if its last part has `*` or `?`.
pub fn matching_paths(name: &str, base: &Path) -> Vec<PathBuf> {
    let (folder, pattern) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
    if !pattern.contains(['*', '?']) {
        return vec![name.into()];
    }
    // As in `7z a {out} *`, which means the input.
    if ["", "./"].contains(&folder) && !pattern.contains(char::is_alphanumeric) {
        return Vec::new();
    }
    let entries = fs::read_dir(base.join(folder)).into_iter().flatten().flatten();
    let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
    let names = names.filter(|name| !name.starts_with('.') && matches(pattern, name));
    names.map(|name| Path::new(folder).join(name)).collect()
}

fn matches(pattern: &str, name: &str) -> bool {
    let name = Vec::from_iter(name.chars());
    // Whether the pattern so far matches each prefix of the name.
    let mut matched = Vec::from_iter((0..=name.len()).map(|length| length == 0));
    for symbol in pattern.chars() {
        let earlier = matched.clone();
        matched[0] &= symbol == '*';
        for (index, letter) in name.iter().enumerate() {
            matched[index + 1] = match symbol {
                '*' => earlier[index + 1] || matched[index],
                _ => earlier[index] && (symbol == '?' || symbol == *letter),
            };
        }
    }
    matched[name.len()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_found_wherever_it_stands() {
        for word in ["w", "--dict=w", "-Dw", "a.jar:w", "@w", "-m=a,d=w", "open('w').read()"] {
            assert!(possible_names(word, "").contains(&"w"), "{word}");
        }
        assert!(possible_names("--dict=my words", "").contains(&"my words"));
    }

    #[test]
    fn a_dot_is_the_users_folder_only_as_a_value() {
        for (previous, word, is_users) in
            [("-cp", ".", true), ("", "lib:.", true), ("-", ".", false), ("-e", "$a . $b", false)]
        {
            assert_eq!(possible_names(word, previous).contains(&"."), is_users, "{word}");
        }
    }

    #[test]
    fn patterns_match_whole_names() {
        assert!(matches("*.j?r", "a.b.jar") && matches("*", "a") && matches("a*", "a"));
        assert!(!matches("*.jar", "a.jar.old") && !matches("?", "ab"));
    }
}
