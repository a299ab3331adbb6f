//! The last step: lower-case words, each after one space, with digits spelt out.

const DIGITS: [&str; 10] =
    ["zero ", "one ", "two ", "three ", "four ", "five ", "six ", "seven ", "eight ", "nine "];
/// The longest name, with a space on each side.
const MOST_PER_DIGIT: usize = 7;
/// Room is made for this much of a record at a time.
const PIECE_BYTES: usize = 1 << 12;

/// Appends the words of `text`. Returns how long they would be if digits counted as letters.
pub fn append(text: &[u8], clean: &mut Vec<u8>) -> usize {
    clean.push(b' ');
    let mut is_in_word = false;
    for piece in text.chunks(PIECE_BYTES) {
        let mut end = clean.len();
        clean.resize(end + MOST_PER_DIGIT * piece.len(), 0);
        let room = clean.as_mut_slice();
        for &byte in piece {
            // Always written and then kept or not, since word ends cannot be predicted.
            let is_letter = byte.is_ascii_alphabetic();
            room[end] = if is_letter { byte | 0x20 } else { b' ' };
            end += usize::from(is_letter | is_in_word);
            is_in_word = is_letter;
            if byte.is_ascii_digit() {
                let name = DIGITS[usize::from(byte - b'0')].as_bytes();
                room[end..][..name.len()].copy_from_slice(name);
                end += name.len();
            }
        }
        clean.truncate(end);
    }
    if !is_in_word {
        clean.pop();
    }
    unspelt_bytes(text)
}

/// Each letter and digit, and a space for each run of them.
fn unspelt_bytes(text: &[u8]) -> usize {
    let Some(last) = text.last() else { return 0 };
    // Sums of single bytes vectorise, and 128 pairs cannot overflow one.
    let count = |(firsts, seconds): (&[u8], &[u8])| {
        let is_kept = |(a, b): (&u8, &u8)| a.is_ascii_alphanumeric() | b.is_ascii_alphanumeric();
        usize::from(firsts.iter().zip(seconds).map(|pair| u8::from(is_kept(pair))).sum::<u8>())
    };
    // A run of n touches n + 1 pairs of neighbours, counting those over the text's two ends.
    let ends = [&text[0], last].into_iter().filter(|end| end.is_ascii_alphanumeric()).count();
    ends + text.chunks(128).zip(text[1..].chunks(128)).map(count).sum::<usize>()
}
