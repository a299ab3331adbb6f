//! Which words a dictionary holds, and in what order.

use std::cmp::Reverse;

use foldhash::HashMap;

use super::codewords::Codewords;
use super::context;
use super::parsed::{Parsed, qualifies};

/// How many letters make the prefix or suffix that words are grouped by.
const AFFIX: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// The most frequent first.
    Frequency,
    /// The most frequent word that is left, then all that begin as it does.
    Prefix,
    /// The most frequent word that is left, then all that end as it does.
    Suffix,
    /// By frequency times length.
    Weighted,
    /// Frequency decides a codeword's length, and words with the same length of codeword are
    /// sorted.
    Alphabetical,
    /// Likewise, but words with two-byte codewords are first grouped by their neighbours in the
    /// text.
    Context,
}

impl Order {
    pub const NAMES: &[&str] =
        &["frequency", "prefix", "suffix", "weighted", "alphabetical", "context"];

    pub fn named(name: &str) -> Self {
        use Order::*;
        let place = Self::NAMES.iter().position(|known| *known == name);
        place.map_or(Context, |at| [Frequency, Prefix, Suffix, Weighted, Alphabetical, Context][at])
    }

    /// The dictionary, as numbers of words. If there are too many, the rarest are left out.
    pub fn list(self, parsed: &Parsed, min: u64, codewords: Codewords) -> Vec<usize> {
        let words = &parsed.words;
        let word = |id: usize| words.get(id).0;
        let mut ids: Vec<_> =
            (0..words.len()).filter(|&id| qualifies(words.get(id), min)).collect();
        ids.sort_by_cached_key(|&id| {
            let (word, count) = words.get(id);
            Reverse(if self == Self::Weighted { count * word.len() as u64 } else { count })
        });
        ids.truncate(codewords.tiers().sum());
        match self {
            Self::Frequency | Self::Weighted => {}
            Self::Prefix => group(&mut ids, |id| &word(id)[..word(id).len().min(AFFIX)]),
            Self::Suffix => group(&mut ids, |id| &word(id)[word(id).len().saturating_sub(AFFIX)..]),
            Self::Alphabetical | Self::Context => {
                let (mut start, common) = (0, ids[..ids.len().min(codewords.group())].to_vec());
                for (size, length) in codewords.tiers().zip(1..) {
                    let end = ids.len().min(start + size);
                    let tier = &mut ids[start..end];
                    // Rarer words have too few neighbours to cluster, and cost less to list sorted.
                    let group =
                        if self == Self::Context && length == 2 { codewords.group() } else { size };
                    context::cluster(parsed, &common, tier, group);
                    start = end;
                }
            }
        }
        ids
    }
}

/// Moves each word up behind the first that has the same affix.
fn group<'a>(ids: &mut [usize], affix: impl Fn(usize) -> &'a [u8]) {
    let mut places = HashMap::default();
    for (place, &id) in ids.iter().enumerate() {
        places.entry(affix(id)).or_insert(place);
    }
    ids.sort_by_cached_key(|&id| places.get(affix(id)).copied());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_order_follows_its_rule() {
        let counts =
            [("a", 99), ("internal", 3), ("of", 9), ("eternal", 6), ("rare", 1), ("interim", 7)];
        let text = counts.map(|(word, count)| format!("{word} ").repeat(count)).concat();
        let text = text + &"the ".repeat(5);
        let parsed = Parsed::new(text.as_bytes()).unwrap();
        let expected = [
            "of interim eternal the internal",
            "of interim internal eternal the",
            "of interim eternal internal the",
            "interim eternal internal of the",
            "eternal interim internal of the",
        ];
        for (name, expected) in Order::NAMES.iter().zip(expected) {
            let ids = Order::named(name).list(&parsed, 3, Codewords::THREE_GROUPS);
            let listed: Vec<_> = ids.iter().map(|&id| parsed.words.get(id).0).collect();
            assert_eq!(listed.join(&b' '), expected.as_bytes(), "{name}");
        }
    }
}
