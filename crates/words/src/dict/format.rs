//! The constants that both directions of `dict` share.

pub(super) const FORMAT_VERSION: u8 = 1;
/// A stream of [`FORMAT_VERSION`] for a text whose lines were joined, and then the breaks.
pub(super) const JOINED_VERSION: u8 = 2;
/// The only scheme of that version.
pub(super) const JOINED_SCHEME: u8 = 1;
/// Doubled, it stands for itself. It is none of the flags of `caps`.
pub(super) const ESCAPE: u8 = 5;
/// The longest word in a dictionary.
pub(super) const LONGEST: usize = 32;
/// Ends the dictionary. Every shared length is below it, and every byte of a word is above.
pub(super) const END_OF_WORDS: u8 = LONGEST as u8;
