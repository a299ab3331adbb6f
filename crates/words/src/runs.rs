//! The words of `dict`: runs of ASCII letters, and runs of bytes over 127.

use std::ops::Range;

use wide::u8x16;

const BLOCK: usize = u64::BITS as usize;

/// Calls `each` with the place of every word, in order.
///
/// It finds the edges of 64 bytes at a time, because a branch on each byte is mispredicted
/// at every edge.
#[inline]
pub(crate) fn for_each_word(text: &[u8], mut each: impl FnMut(Range<usize>)) {
    let (blocks, tail) = text.as_chunks::<BLOCK>();
    // Its zeros end the last word.
    let mut last = [0; BLOCK];
    last[..tail.len()].copy_from_slice(tail);

    let (mut letters_before, mut high_before) = (0_u64, 0_u64);
    let mut open = None;
    for (index, block) in blocks.iter().chain([&last]).enumerate() {
        let (letters, high) = classify(block);
        let after_letters = letters << 1 | letters_before >> 63;
        let after_high = high << 1 | high_before >> 63;
        (letters_before, high_before) = (letters, high);
        let mut starts = letters & !after_letters | high & !after_high;
        let mut ends = after_letters & !letters | after_high & !high;
        let take_first = |edges: &mut u64| {
            let position = index * BLOCK + edges.trailing_zeros() as usize;
            *edges &= *edges - 1;
            position
        };
        while ends != 0 {
            let start = open.take().unwrap_or_else(|| take_first(&mut starts));
            each(start..take_first(&mut ends));
        }
        if starts != 0 {
            open = Some(take_first(&mut starts));
        }
    }
}

/// One bit for each byte that is a letter, and one for each that is over 127.
#[inline]
fn classify(block: &[u8; BLOCK]) -> (u64, u64) {
    let (mut letters, mut high) = (0, 0);
    for (index, lanes) in block.as_chunks::<16>().0.iter().enumerate() {
        let bytes = u8x16::from_array(*lanes);
        let place = (bytes | u8x16::splat(0x20)) - u8x16::splat(b'a');
        let is_letter = place.min(u8x16::splat(25)).simd_eq(place);
        letters |= u64::from(is_letter.to_bitmask()) << (16 * index);
        high |= u64::from(bytes.to_bitmask()) << (16 * index);
    }
    (letters, high)
}

#[cfg(test)]
mod tests {
    use ltcb_testkit::{bytes, for_all};

    #[test]
    fn words_are_those_of_a_plain_scan() {
        for_all(200, bytes(), |text| {
            let class = |byte: &u8| (byte.is_ascii_alphabetic(), byte.is_ascii());
            let runs = text.chunk_by(|a, b| class(a) == class(b));
            let expected: Vec<_> = runs.filter(|run| class(&run[0]) != (false, true)).collect();
            let mut found = Vec::new();
            super::for_each_word(&text, |word| found.push(&text[word]));
            assert_eq!(found, expected);
        });
    }
}
