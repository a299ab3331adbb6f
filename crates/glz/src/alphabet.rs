//! Terminals, and the leading and trailing characters that the order-1 model sees of them.

use crate::transform::capital::{CAPITAL, JOIN, UPPER};

/// Leading characters come in groups: the model picks a group, then a member.
pub const GROUPS: usize = 32;
pub const MEMBERS: usize = 8;
pub const LEADS: usize = GROUPS * MEMBERS;
/// In text the groups below this have one member, which saves a step for most words.
pub const SINGLE_GROUPS: usize = 19;

/// The first of the five groups for letters inside a word, and digits.
const FIRST_LETTER_GROUP: usize = SINGLE_GROUPS + 5;

/// The longest UTF-8 character.
pub const MAX_TERMINAL_BYTES: usize = 4;

/// The one member of each single group: a letter that starts a word, or the comma.
const SINGLES: &[u8; SINGLE_GROUPS] = b"tawsiohbmfcdplnreg,";
/// The other letters that start a word, which share the next group.
const SPACED: &[u8] = b"yuvkjqxz";
/// The members of the remaining groups.
const SHARED: [&[u8]; GROUPS - SINGLE_GROUPS - 1] = [
    b".;:!?",
    b"\n\r\t\0",
    b" ",
    &[CAPITAL, UPPER, JOIN],
    b"aeiouy",
    b"stnrldhm",
    b"cpgbfwvk",
    b"01234567",
    b"89xzjq%$",
    b"\"'-_/\\*`",
    b"()[]{}<>",
    b"=&|#+@^~",
];

/// How bytes are cut into terminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alphabet {
    /// A space is one terminal with the letter after it, and leads are grouped for text.
    pub text: bool,
    /// A UTF-8 character is one terminal.
    pub utf8: bool,
}

/// The bytes of one terminal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Terminal {
    bytes: [u8; MAX_TERMINAL_BYTES],
    length: u8,
}

impl Terminal {
    /// Keeps at most [`MAX_TERMINAL_BYTES`] bytes.
    pub fn new(bytes: &[u8]) -> Self {
        let length = bytes.len().min(MAX_TERMINAL_BYTES);
        let bytes = std::array::from_fn(|index| bytes.get(index).copied().unwrap_or(0));
        Self { bytes, length: length as u8 }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }

    /// Whether it is a space and more.
    pub fn starts_word(&self) -> bool {
        self.length > 1 && self.bytes[0] == b' '
    }

    /// Whether it is a to z, or a character of two bytes, which covers most other alphabets.
    #[inline]
    pub fn is_letter(&self) -> bool {
        self.bytes[0].is_ascii_lowercase() | (self.length == 2 && self.bytes[0] >= 0xc3)
    }

    /// The trailing character: the byte itself, or for a longer character a hash above 127.
    pub fn trail(&self) -> u8 {
        match &self.bytes()[self.starts_word().into()..] {
            [byte] => *byte,
            character => 128 | hash(character) as u8,
        }
    }
}

fn hash(character: &[u8]) -> usize {
    // Letters of one script differ in their low six bits, so those are the bits that are hashed.
    character.iter().fold(0, |hash, byte| (hash * 64 + usize::from(byte & 63)) % 8191)
}

impl Alphabet {
    /// The length of the terminal that `bytes`, which is not empty, starts with.
    #[inline]
    pub fn terminal_length(self, bytes: &[u8]) -> usize {
        match bytes {
            [b' ', b'a'..=b'z', ..] if self.text => 2,
            [b' ', rest @ ..] if self.text && self.utf8 && character_length(rest) == 2 => 3,
            [0x80..=0xff, ..] if self.utf8 => character_length(bytes),
            _ => 1,
        }
    }

    /// Whether a symbol with this leading character ends the word before it, as a space does.
    pub fn is_space_like(self, lead: u8) -> bool {
        self.text && usize::from(lead) / MEMBERS < FIRST_LETTER_GROUP
    }

    /// The leading character of a terminal, below [`LEADS`].
    pub fn lead(self, terminal: Terminal) -> u8 {
        let bytes = terminal.bytes();
        if !self.text {
            return bytes.first().copied().unwrap_or(0);
        }
        let known = match *bytes {
            [b','] => Some(lead_at(SINGLE_GROUPS - 1, 0)),
            [b' ', letter @ b'a'..=b'z'] => index_in(SINGLES, letter)
                .or(index_in(SPACED, letter).map(|member| SINGLE_GROUPS - 1 + member))
                .map(initial_lead),
            [b' ', _, ..] => Some(initial_lead(hash(&bytes[1..]) % 26)),
            [byte] => (SINGLE_GROUPS + 1..)
                .zip(SHARED)
                .find_map(|(group, members)| Some(lead_at(group, index_in(members, byte)?))),
            _ => None,
        };
        known.unwrap_or_else(|| hashed_lead(bytes))
    }
}

fn lead_at(group: usize, member: usize) -> u8 {
    (group * MEMBERS + member) as u8
}

fn index_in(set: &[u8], byte: u8) -> Option<usize> {
    set.iter().position(|member| *member == byte)
}

/// The leading character of a letter that starts a word. `index` is below 26.
fn initial_lead(index: usize) -> u8 {
    match index.checked_sub(SINGLE_GROUPS - 1) {
        None => lead_at(index, 0),
        Some(member) => lead_at(SINGLE_GROUPS, member),
    }
}

/// A character with no leading character of its own shares one of the 40 in the five groups of
/// letters and digits. One of over two bytes may also share one of the 26 that start a word.
fn hashed_lead(bytes: &[u8]) -> u8 {
    match hash(bytes) % if bytes.len() > 2 { 40 + 26 } else { 40 } {
        index @ ..40 => lead_at(FIRST_LETTER_GROUP + index % 5, index / 5),
        index => initial_lead(index - 40),
    }
}

/// The length of a well-formed UTF-8 character of several bytes at the start, or else 1.
fn character_length(bytes: &[u8]) -> usize {
    match bytes {
        [0xc2..=0xdf, 0x80..=0xbf, ..] => 2,
        [0xe0..=0xef, 0x80..=0xbf, 0x80..=0xbf, ..] => 3,
        [0xf0..=0xf4, 0x80..=0xbf, 0x80..=0xbf, 0x80..=0xbf, ..] => 4,
        _ => 1,
    }
}
