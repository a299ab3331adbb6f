//! `order=context`: words that have similar neighbours get codewords that begin alike.
//!
//! The paper groups words by prefix or suffix, as a guess at that. Here the neighbours are counted,
//! so the first byte of a codeword comes to stand for something like a part of speech.

use super::parsed::Parsed;

/// Each of this many commonest words is a kind of neighbour, and all other words are one more kind.
const COMMON_WORDS: usize = 47;
/// A byte outside a word is one of this many kinds, by its remainder.
const OTHER_BYTES: usize = 16;
const NEIGHBOUR_KINDS: usize = COMMON_WORDS + 1 + OTHER_BYTES;
const ROUNDS: usize = 4;

/// How often each kind of neighbour stands to a word's left, and then to its right.
type Profile = [i16; 2 * NEIGHBOUR_KINDS];

/// Arranges `ids` so that each run of `group` words has similar neighbours, and is sorted.
/// `common` is the words that come before them, the most frequent first.
pub(super) fn cluster(parsed: &Parsed, common: &[usize], ids: &mut [usize], group: usize) {
    if ids.len() > group {
        let profiles = profiles(parsed, common, ids);
        let mut members: Vec<_> = ids.iter().copied().zip(&profiles).collect();
        bisect(&mut members, group);
        ids.iter_mut().zip(members).for_each(|(id, member)| *id = member.0);
    }
    for run in ids.chunks_mut(group) {
        run.sort_by_cached_key(|&id| parsed.words.get(id).0);
    }
}

fn profiles(parsed: &Parsed, common: &[usize], ids: &[usize]) -> Vec<Profile> {
    // For each word, its kind as a neighbour and its row. Words outside `ids` share a row.
    let mut roles = vec![(COMMON_WORDS as u8, ids.len() as u32); parsed.words.len()];
    common.iter().zip(0..COMMON_WORDS as u8).for_each(|(&id, kind)| roles[id].0 = kind);
    ids.iter().zip(0..).for_each(|(&id, row)| roles[id].1 = row);

    let mut counts = vec![[0_u32; 2 * NEIGHBOUR_KINDS]; ids.len() + 1];
    let mut count = |row: u32, kind: usize| {
        let count = &mut counts[row as usize][kind];
        *count = count.saturating_add(1);
    };
    let (mut end, mut before) = (0, (COMMON_WORDS as u8, ids.len() as u32));
    parsed.for_each_word(|word, id| {
        let (kind, row) = roles[id];
        let (left, right) = match parsed.text[end..word.start] {
            [] | [b' ' | b'\n'] | [b'\r', b'\n'] => (before.0.into(), kind.into()),
            [only] | [only, b' '] | [b' ', only] => (kind_of_byte(only), kind_of_byte(only)),
            [first, .., last] => (kind_of_byte(last), kind_of_byte(first)),
        };
        count(row, left);
        count(before.1, NEIGHBOUR_KINDS + right);
        (end, before) = (word.end, (kind, row));
    });

    // Square roots of the shares, so that one common neighbour does not outweigh the rest.
    let roots = |(counts, &id): (&[u32; 2 * NEIGHBOUR_KINDS], &usize)| {
        let total = parsed.words.get(id).1;
        counts.map(|count| (((u64::from(count) << 16) / total) as u32).isqrt() as i16)
    };
    counts.iter().zip(ids).map(roots).collect()
}

fn kind_of_byte(byte: u8) -> usize {
    COMMON_WORDS + 1 + usize::from(byte) % OTHER_BYTES
}

/// Splits into two halves of whole groups by 2-means, and then each half likewise.
fn bisect(members: &mut [(usize, &Profile)], group: usize) {
    if members.len() <= group {
        return;
    }
    let middle = members.len().div_ceil(group) / 2 * group;
    for _ in 0..ROUNDS {
        let (low, high) = (mean(&members[..middle]), mean(&members[middle..]));
        let axis: Profile = std::array::from_fn(|kind| high[kind] - low[kind]);
        members.sort_by_cached_key(|(_, profile)| {
            profile.iter().zip(&axis).map(|(&a, &b)| i32::from(a) * i32::from(b)).sum::<i32>()
        });
    }
    let (low, high) = members.split_at_mut(middle);
    bisect(low, group);
    bisect(high, group);
}

fn mean(members: &[(usize, &Profile)]) -> Profile {
    let mut sums = [0; 2 * NEIGHBOUR_KINDS];
    for (_, profile) in members {
        sums.iter_mut().zip(*profile).for_each(|(sum, &share)| *sum += i32::from(share));
    }
    // A profile's values reach only 256, so the mean keeps four more bits.
    sums.map(|sum| (16.0 * sum as f32 / members.len() as f32) as i16)
}
