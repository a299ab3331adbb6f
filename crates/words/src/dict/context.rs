//! `order=context`: words that keep the same company get codewords that begin alike.
//!
//! The paper groups by prefix or suffix in the hope of that. Here the company is measured, so the
//! first byte of a codeword comes to stand for something like a part of speech.

use super::parsed::Parsed;

/// The commonest words are told apart as neighbours, and the rest count as one more.
const COMMON_WORDS: usize = 47;
/// Other bytes are told apart by their remainder.
const SIGNS: usize = 16;
const SIDE: usize = COMMON_WORDS + 1 + SIGNS;
const ROUNDS: usize = 4;

/// How a word's neighbours are shared out, to its left and then to its right.
type Company = [i16; 2 * SIDE];

/// Arranges `ids` so that each run of `group` words keeps similar company, and is sorted.
/// `common` is the words that come before them, the most frequent first.
pub(super) fn cluster(parsed: &Parsed, common: &[usize], ids: &mut [usize], group: usize) {
    if ids.len() > group {
        let companies = companies(parsed, common, ids);
        let mut members: Vec<_> = ids.iter().copied().zip(&companies).collect();
        bisect(&mut members, group);
        ids.iter_mut().zip(members).for_each(|(id, member)| *id = member.0);
    }
    for run in ids.chunks_mut(group) {
        run.sort_by_cached_key(|&id| parsed.words.get(id).0);
    }
}

fn companies(parsed: &Parsed, common: &[usize], ids: &[usize]) -> Vec<Company> {
    // For each word, its kind as a neighbour and its row. Words that are not asked for share a row.
    let mut roles = vec![(COMMON_WORDS as u8, ids.len() as u32); parsed.words.len()];
    common.iter().zip(0..COMMON_WORDS as u8).for_each(|(&id, kind)| roles[id].0 = kind);
    ids.iter().zip(0..).for_each(|(&id, row)| roles[id].1 = row);

    let mut counts = vec![[0_u32; 2 * SIDE]; ids.len() + 1];
    let mut count = |row: u32, kind: usize| {
        let count = &mut counts[row as usize][kind];
        *count = count.saturating_add(1);
    };
    let sign = |byte: u8| COMMON_WORDS + 1 + usize::from(byte) % SIGNS;
    let (mut end, mut before) = (0, (COMMON_WORDS as u8, ids.len() as u32));
    parsed.for_each_word(|word, id| {
        let (kind, row) = roles[id];
        let (left, right) = match parsed.text[end..word.start] {
            [] | [b' ' | b'\n'] | [b'\r', b'\n'] => (before.0.into(), kind.into()),
            [only] | [only, b' '] | [b' ', only] => (sign(only), sign(only)),
            [first, .., last] => (sign(last), sign(first)),
        };
        count(row, left);
        count(before.1, SIDE + right);
        (end, before) = (word.end, (kind, row));
    });

    // Square roots of the shares, so that one common neighbour does not drown the rest.
    let roots = |(counts, &id): (&[u32; 2 * SIDE], &usize)| {
        let total = parsed.words.get(id).1;
        counts.map(|count| (((u64::from(count) << 16) / total) as u32).isqrt() as i16)
    };
    counts.iter().zip(ids).map(roots).collect()
}

/// Splits into two halves of whole groups by 2-means, and then each half likewise.
fn bisect(members: &mut [(usize, &Company)], group: usize) {
    if members.len() <= group {
        return;
    }
    let middle = members.len().div_ceil(group) / 2 * group;
    for _ in 0..ROUNDS {
        let (low, high) = (mean(&members[..middle]), mean(&members[middle..]));
        let axis: Company = std::array::from_fn(|kind| high[kind] - low[kind]);
        members.sort_by_cached_key(|(_, company)| {
            company.iter().zip(&axis).map(|(&a, &b)| i32::from(a) * i32::from(b)).sum::<i32>()
        });
    }
    let (low, high) = members.split_at_mut(middle);
    bisect(low, group);
    bisect(high, group);
}

fn mean(members: &[(usize, &Company)]) -> Company {
    let mut sums = [0; 2 * SIDE];
    for (_, company) in members {
        sums.iter_mut().zip(*company).for_each(|(sum, &share)| *sum += i32::from(share));
    }
    // Finer than the shares themselves, which reach 256.
    sums.map(|sum| (16.0 * sum as f32 / members.len() as f32) as i16)
}
