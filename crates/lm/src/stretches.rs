//! The stretches of a segment that cost more to code than to store, such as a picture in an archive.

use std::ops::Range;

use ltcb_codec::{Error, Result, check_limit, varint};

/// What a stretch must save, to pay for its place in the list and for the break in the text.
const MIN_SAVED_BITS: i64 = 128;

/// `excesses` has, for each symbol, the bits that it took beyond those of its bytes. Gives the
/// stretches as ranges of symbols, and the bits that they would save.
pub fn find(excesses: impl Iterator<Item = i64>) -> (Vec<Range<usize>>, i64) {
    let (mut found, mut saved) = (Vec::new(), 0);
    let (mut current, mut sum, mut best) = (0..0, 0, 0);
    for (index, excess) in excesses.chain([-MIN_SAVED_BITS]).enumerate() {
        sum += excess;
        if sum > best {
            (current.end, best) = (index + 1, sum);
        } else if sum <= 0 || best - sum >= MIN_SAVED_BITS {
            if best >= MIN_SAVED_BITS {
                found.push(current);
                saved += best;
            }
            (current, sum, best) = (index + 1..index + 1, 0, 0);
        }
    }
    (found, saved)
}

/// Writes these ranges of `segment`, each after how far it is from the last and its length.
pub fn write(stretches: &[Range<usize>], segment: &[u8], output: &mut Vec<u8>) {
    varint::write(output, stretches.len() as u64);
    let mut end = 0;
    for stretch in stretches {
        varint::write(output, (stretch.start - end) as u64);
        varint::write(output, stretch.len() as u64);
        output.extend_from_slice(&segment[stretch.clone()]);
        end = stretch.end;
    }
}

/// Gives each stretch, and how many coded bytes lie between it and the last.
pub fn read<'a>(input: &mut &'a [u8], segment_bytes: usize) -> Result<Vec<(usize, &'a [u8])>> {
    let mut stretches = Vec::new();
    for _ in 0..read_length(input, segment_bytes)? {
        let (gap, bytes) = (read_length(input, segment_bytes)?, read_length(input, segment_bytes)?);
        stretches.push((gap, input.split_off(..bytes).ok_or_else(Error::cut_off)?));
    }
    Ok(stretches)
}

/// A number that cannot be over the length of its segment.
pub fn read_length(input: &mut &[u8], segment_bytes: usize) -> Result<usize> {
    check_limit(varint::read(input)?, segment_bytes as u64).map_err(|_| wrong_length())
}

pub fn wrong_length() -> Error {
    Error::damaged("it is not as long as it declares")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_spans_a_cheap_symbol_and_ends_at_its_last_costly_one() {
        let excesses = [-9, 100, -50, 100, -20, -200, 60, -70, 127, 1, -3];
        assert_eq!(find(excesses.into_iter()), (vec![1..4, 8..10], 278));
    }
}
