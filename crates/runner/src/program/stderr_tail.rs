//! What a program printed, as a terminal would have left it.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};

/// Far more than is shown, since a progress bar may fill it.
const BYTES_READ: u64 = 64 << 10;
const CHARACTERS_SHOWN: usize = 400;
const ESCAPE: char = '\u{1b}';

/// The end of `log` on one line. A log that cannot be read back only makes a message shorter.
pub fn of_log(mut log: &File) -> String {
    let mut tail = Vec::new();
    let length = log.metadata().map_or(0, |metadata| metadata.len());
    let _ = log
        .seek(SeekFrom::Start(length.saturating_sub(BYTES_READ)))
        .and_then(|_| log.take(BYTES_READ).read_to_end(&mut tail));
    stderr_tail(&tail)
}

/// The end of `printed` on one line.
pub fn stderr_tail(printed: &[u8]) -> String {
    let lines = readable_lines(&printed[printed.len().saturating_sub(BYTES_READ as usize)..]);
    let (mut first, mut length) = (lines.len(), 0);
    while first > 0 && (length == 0 || length + lines[first - 1].len() <= CHARACTERS_SHOWN) {
        first -= 1;
        length += lines[first].len() + 1;
    }
    let text = lines[first..].join(" ");
    text.chars().skip(text.chars().count().saturating_sub(CHARACTERS_SHOWN)).collect()
}

/// The lines that have text, without escapes, binary data, or what was written over.
pub fn readable_lines(printed: &[u8]) -> Vec<String> {
    let printed = String::from_utf8_lossy(printed);
    let mut lines = Vec::from_iter(printed.split('\n').map(as_shown));
    // Binary data has line ends too, and short runs of letters between them.
    let is_binary = Vec::from_iter(lines.iter().map(|line| line.contains(is_unprintable)));
    for (index, line) in lines.iter_mut().enumerate() {
        let is_between =
            index > 0 && is_binary[index - 1] && is_binary.get(index + 1) != Some(&false);
        if is_binary[index] || is_between {
            *line = text_after_binary(line);
        }
    }
    let tidy = |line: &String| Vec::from_iter(line.split_whitespace()).join(" ");
    lines.iter().map(tidy).filter(|line| !line.is_empty()).collect()
}

/// Whether `printed` could be messages, and not compressed data.
pub fn is_text(printed: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&printed[..printed.len().min(4096)]);
    // A character may have been cut in two.
    !start.trim_end_matches(char::REPLACEMENT_CHARACTER).contains(is_unprintable)
}

fn is_unprintable(c: char) -> bool {
    c == char::REPLACEMENT_CHARACTER || (c.is_control() && !"\t\n\r\u{7}\u{8}\u{1b}".contains(c))
}

/// A message may follow binary data on its line, or have a name in another encoding.
fn text_after_binary(line: &str) -> String {
    let is_word = |word: &&str| word.len() > 1 && word.chars().all(|c| c.is_ascii_alphabetic());
    let is_message =
        |part: &&str| part.len() >= 8 && part.split([' ', ':']).filter(is_word).count() > 1;
    Vec::from_iter(line.split(is_unprintable).filter(is_message)).join(" ")
}

fn as_shown(line: &str) -> String {
    let (mut shown, mut overwritten) = (String::new(), String::new());
    let mut characters = line.chars();
    while let Some(c) = characters.next() {
        let returns = c == '\r' || c == ESCAPE && skip_escape(&mut characters) == Some('G');
        match c {
            _ if returns && !shown.trim().is_empty() => overwritten = std::mem::take(&mut shown),
            '\u{8}' => drop(shown.pop()),
            ESCAPE | '\r' | '\u{7}' => {}
            _ => shown.push(c),
        }
    }
    if shown.trim().is_empty() { overwritten } else { shown }
}

/// Skips what follows an escape character, and returns the letter of a control sequence.
fn skip_escape(characters: &mut std::str::Chars) -> Option<char> {
    match characters.next()? {
        '[' => return characters.find(|c| !(' '..='?').contains(c)),
        // A title or a link, up to a bell or the `\` of a terminator.
        ']' => characters.find(|c| "\u{7}\\".contains(*c)),
        '(' | ')' => characters.next(),
        _ => None,
    };
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_progress_bar_leaves_only_its_last_state() {
        let bar =
            String::from_iter((0..=100).map(|done| format!("\r\x1b[K\x1b[32m{done}%\x1b[0m")));
        let printed = format!("\x1b]0;title\x07start\r\n{bar}\nno room\n");
        assert_eq!(stderr_tail(printed.as_bytes()), "start 100% no room");
        assert_eq!(stderr_tail(b"10%\x08\x08\x0820%\r   \rfailed"), "failed");
        assert_eq!(stderr_tail(b"10%\x1b[1G20%"), "20%");
    }

    #[test]
    fn binary_is_left_out_and_the_message_after_it_kept() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut printed = Vec::from_iter((0..20_000).map(|_| random.u8(..)));
        assert!(!is_text(&printed));
        printed.extend(b"\0mine: table overflow\n");
        assert_eq!(stderr_tail(&printed), "mine: table overflow");
        assert_eq!(stderr_tail("größer als erlaubt".as_bytes()), "größer als erlaubt");
    }

    #[test]
    fn a_long_log_is_cut_between_lines() {
        let words = stderr_tail("a line of twenty-five...\n".repeat(100).as_bytes());
        assert!(words.starts_with("a line") && words.len() <= CHARACTERS_SHOWN, "{words}");
        assert_eq!(stderr_tail("é".repeat(1000).as_bytes()).chars().count(), CHARACTERS_SHOWN);
    }
}
