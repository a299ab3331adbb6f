//! Which transforms are worth trying on data that is not text.

use std::collections::BTreeSet;

use ltcb_runner::{Cutting, Harness};

use super::data::Data;
use super::sample::Draw;
use crate::error::Result;

const SAMPLE_BYTES: u64 = 512 << 10;
/// A file is tried in blocks of this size, from all over it.
const BLOCK_BYTES: u64 = 60 << 10;
/// Text has no more than this share of control characters.
const MAX_SHARE_OF_CONTROLS: f64 = 0.002;
const USUAL_WIDTHS: [usize; 3] = [2, 4, 8];
const MAX_WIDTH: usize = 255;
/// A quick codec judges the transforms.
const JUDGE: &str = "zstd:3";
/// A transform must leave at most this share of the size.
const MAX_SHARE_OF_SIZE: f64 = 0.99;
/// Another codec may prefer the second best, if that is within this factor.
const MAX_GAP: f64 = 1.25;

/// What goes before a codec, such as `delta:width=8+shuffle:width=8+`.
pub struct Prefix {
    pub stages: String,
    /// The size of its elements.
    pub width: usize,
}

/// Up to two, the best first.
pub fn worth_trying(harness: Harness, data: &Data) -> Result<Vec<Prefix>> {
    let block_size = data.cutting.block_size.map_or(BLOCK_BYTES, |size| size.min(BLOCK_BYTES));
    let (cutting, mut blocks) =
        (Cutting { at_lines: false, block_size: Some(block_size) }, Vec::new());
    Draw::of(SAMPLE_BYTES, 0.5).each(harness, data, Some(cutting), |stretch| {
        blocks.extend(stretch.iter().map(|message| message.bytes.to_vec()));
        Ok(())
    })?;
    let bytes = blocks.concat();
    let controls = bytes.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
    if controls as f64 <= MAX_SHARE_OF_CONTROLS * bytes.len() as f64 {
        return Ok(Vec::new());
    }

    let mut prefixes = Vec::from(
        [("x86+", 1), ("arm64+", 4), ("delta:width=1+", 1)]
            .map(|(stages, width)| Prefix { stages: stages.into(), width }),
    );
    for width in BTreeSet::from_iter(USUAL_WIDTHS.into_iter().chain(record_width(&blocks))) {
        for chain in ["shuffle+", "delta+", "delta+shuffle+", "bitshuffle+", "delta+bitshuffle+"] {
            prefixes
                .push(Prefix { stages: chain.replace('+', &format!(":width={width}+")), width });
        }
    }
    let size = |stages: &str| {
        let registry = harness.registry;
        let codec = registry.build(&registry.parse_one(&format!("{stages}{JUDGE}")).ok()?).ok()?;
        let size = |block: &Vec<u8>| {
            let mut output = Vec::new();
            codec.compress(block, &mut output).ok().map(|()| output.len() as f64)
        };
        blocks.iter().map(size).sum::<Option<f64>>()
    };
    let mut sized =
        Vec::from_iter(prefixes.into_iter().filter_map(|one| Some((size(&one.stages)?, one))));
    sized.sort_by(|a, b| a.0.total_cmp(&b.0));
    let best = sized.first().map_or(0.0, |(size, _)| *size);
    let most = (MAX_SHARE_OF_SIZE * size("").unwrap_or(0.0)).min(MAX_GAP * best);
    Ok(sized.into_iter().take(2).filter(|(size, _)| *size <= most).map(|(_, one)| one).collect())
}

/// The distance at which bytes are most often equal. Its multiples do as well, so the shortest that
/// is nearly the best is taken.
fn record_width(blocks: &[Vec<u8>]) -> Option<usize> {
    let equal_at = |width: usize| -> usize {
        let starts = blocks.iter().map(|block| &block[..block.len().min(8 << 10)]);
        let pairs = starts.flat_map(|start| start.iter().zip(start.iter().skip(width)));
        pairs.filter(|(a, b)| a == b).count()
    };
    let counts = Vec::from_iter((2..=MAX_WIDTH).map(|width| (width, equal_at(width))));
    let most = counts.iter().map(|(_, count)| *count).max()?;
    counts.into_iter().find(|(_, count)| *count * 100 >= most * 95).map(|(width, _)| width)
}

#[cfg(test)]
mod tests {
    use ltcb_testkit::noise;

    use super::*;

    #[test]
    fn the_width_of_records_is_found() {
        for width in [3, 12, 20, 100] {
            let mut records = noise(1, 3000 * width);
            for (number, record) in records.chunks_mut(width).enumerate() {
                (record[0], record[width - 1]) = (7, (number / 100) as u8 + 8);
            }
            assert_eq!(record_width(&[records]), Some(width));
        }
    }
}
