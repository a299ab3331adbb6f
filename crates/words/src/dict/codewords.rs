//! Codewords: one to four bytes over 127, each from its own group.
//!
//! The byte from the first group is written last. It ends the codeword, so none is a prefix of
//! another, and neighbours in the dictionary begin alike.

use std::ops::RangeInclusive;

type Group = RangeInclusive<u8>;

/// A way to give each place in the dictionary a codeword.
#[derive(Clone, Copy)]
pub(super) struct Codewords {
    /// Its number in the trailer.
    pub scheme: u8,
    /// For each length from 1, the bytes that each position takes.
    lengths: &'static [&'static [Group]],
}

impl Codewords {
    /// 80, 32 and 16, where two-byte codewords use both later groups: 44,880 words.
    pub const THREE_GROUPS: Self = Self {
        scheme: 1,
        lengths: &[&[128..=207], &[208..=255, 128..=207], &[240..=255, 208..=239, 128..=207]],
    };

    /// TextFilter's 64, 32, 16 and 16: 559,168 words.
    pub const FOUR_GROUPS: Self = Self {
        scheme: 2,
        lengths: &[
            &[128..=191],
            &[192..=223, 128..=191],
            &[224..=239, 192..=223, 128..=191],
            &[240..=255, 224..=239, 192..=223, 128..=191],
        ],
    };

    pub fn of_scheme(scheme: u8) -> Option<Self> {
        [Self::THREE_GROUPS, Self::FOUR_GROUPS]
            .into_iter()
            .find(|codewords| codewords.scheme == scheme)
    }

    /// How many codewords there are of each length.
    pub fn tiers(self) -> impl Iterator<Item = usize> {
        self.lengths.iter().map(|groups| combinations(groups))
    }

    /// How many neighbours in the dictionary share all but the last byte of their codewords.
    pub fn group(self) -> usize {
        combinations(self.lengths[0])
    }

    /// Every codeword, in the dictionary's order.
    pub fn iter(self) -> impl Iterator<Item = Codeword> {
        self.lengths.iter().flat_map(|groups| {
            (0..combinations(groups)).map(|mut index| {
                let mut bytes = [0; 4];
                for (byte, group) in bytes.iter_mut().zip(*groups).rev() {
                    *byte = group.start() + (index % group.len()) as u8;
                    index /= group.len();
                }
                Codeword { bytes, length: groups.len() as u8 }
            })
        })
    }
}

fn combinations(groups: &[Group]) -> usize {
    groups.iter().map(ExactSizeIterator::len).product()
}

#[derive(Clone, Copy, Default)]
pub(super) struct Codeword {
    pub bytes: [u8; 4],
    pub length: u8,
}

impl Codeword {
    pub fn as_slice(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }
}

pub(super) const FORMAT_VERSION: u8 = 1;
/// A stream of [`FORMAT_VERSION`] for a text whose lines were joined, and then the breaks.
pub(super) const JOINED_VERSION: u8 = 2;
/// The only scheme of that version.
pub(super) const JOINED_SCHEME: u8 = 1;
/// Doubled, it stands for itself. It is none of the flags of `caps`.
pub(super) const ESCAPE: u8 = 5;
/// The longest word in a dictionary.
pub(super) const MAX_WORD_BYTES: usize = 32;
/// Ends the dictionary. Every shared length is below it, and every byte of a word is above.
pub(super) const END_OF_WORDS: u8 = MAX_WORD_BYTES as u8;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_are_as_many_as_the_paper_says_and_none_begins_another() {
        assert!(Codewords::THREE_GROUPS.tiers().eq([80, 80 * 32 + 80 * 16, 80 * 32 * 16]));
        for (codewords, count) in
            [(Codewords::THREE_GROUPS, 44_880), (Codewords::FOUR_GROUPS, 559_168)]
        {
            let mut all: Vec<_> = codewords.iter().collect();
            all.sort_by_key(|codeword| codeword.bytes);
            assert_eq!(all.len(), count);
            assert!(all.windows(2).all(|pair| !pair[1].as_slice().starts_with(pair[0].as_slice())));
        }
    }
}
