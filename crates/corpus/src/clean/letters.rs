//! The last step: lower-case words, each after one space, with digits spelt out.

use std::io;

/// Padded to one size, so that each is a single store. The number counts the name and one space.
const DIGITS: [(&[u8; 6], usize); 10] = [
    (b"zero  ", 5),
    (b"one   ", 4),
    (b"two   ", 4),
    (b"three ", 6),
    (b"four  ", 5),
    (b"five  ", 5),
    (b"six   ", 4),
    (b"seven ", 6),
    (b"eight ", 6),
    (b"nine  ", 5),
];
/// The longest name, with a space on each side.
const MAX_BYTES_PER_DIGIT: usize = 7;
/// The output grows for this many input bytes at a time.
const PIECE_BYTES: usize = 1 << 11;

/// Each letter in lower case, and a space for any other byte.
static LETTER_OR_SPACE: [u8; 256] = {
    let mut plain = [b' '; 256];
    let mut letter = b'a';
    while letter <= b'z' {
        plain[letter as usize] = letter;
        plain[letter.to_ascii_uppercase() as usize] = letter;
        letter += 1;
    }
    plain
};

/// Appends the words of `text`. Returns how long they would be if digits counted as letters.
pub fn append(text: &[u8], clean: &mut Vec<u8>) -> io::Result<usize> {
    clean.try_reserve(1)?;
    clean.push(b' ');
    let mut is_in_word = false;
    for piece in text.chunks(PIECE_BYTES) {
        let mut end = clean.len();
        clean.try_reserve(MAX_BYTES_PER_DIGIT * piece.len())?;
        clean.resize(end + MAX_BYTES_PER_DIGIT * piece.len(), 0);
        let output = clean.as_mut_slice();
        for &byte in piece {
            // Every byte is written, and `end` moves past it only if it is a letter or ends a word.
            // A branch here would often be mispredicted.
            let plain = LETTER_OR_SPACE[usize::from(byte)];
            let is_letter = plain != b' ';
            output[end] = plain;
            end += usize::from(is_letter | is_in_word);
            is_in_word = is_letter;
            if byte.is_ascii_digit() {
                let (name, length) = DIGITS[usize::from(byte - b'0')];
                output[end..][..name.len()].copy_from_slice(name);
                end += length;
            }
        }
        clean.truncate(end);
    }
    if !is_in_word {
        clean.pop();
    }
    Ok(unspelt_bytes(text))
}

/// Counts the letters and digits, plus one space for each run of them.
fn unspelt_bytes(text: &[u8]) -> usize {
    let Some(last) = text.last() else { return 0 };
    // Summing in a `u8` vectorises, and a chunk of 128 pairs cannot overflow it.
    let count = |(firsts, seconds): (&[u8], &[u8])| {
        let is_kept = |(a, b): (&u8, &u8)| a.is_ascii_alphanumeric() | b.is_ascii_alphanumeric();
        usize::from(firsts.iter().zip(seconds).map(|pair| u8::from(is_kept(pair))).sum::<u8>())
    };
    // A run of n letters or digits is part of n + 1 pairs of adjacent bytes, which is the count
    // wanted. A run at either end of the text lacks one pair, which `ends` adds back.
    let ends = [&text[0], last].into_iter().filter(|end| end.is_ascii_alphanumeric()).count();
    ends + text.chunks(128).zip(text[1..].chunks(128)).map(count).sum::<usize>()
}
