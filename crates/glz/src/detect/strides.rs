//! Finds whether binary data is a table of records, and which delta transform suits it.

use super::sample::spread;
use crate::alphabet::Alphabet;
use crate::block::compress_block;
use crate::math::log2;
use crate::options::{Choice, Options};
use crate::preparation::Preparation;
use crate::transform::delta::{Delta, LONGEST_STRIDE};

const STRETCHES: usize = 8;
const STRETCH_BYTES: usize = 1 << 14;
/// A stride is worth a trial if it takes the order-0 size below this share.
const PROMISING: f32 = 0.9;
/// A transform must win its trial by this much, since a small sample undersells plain repetition.
const WINNING: f32 = 0.97;

/// Order-0 counts point to a stride. What to do with it is found by compressing a sample each way.
pub fn choose_delta(block: &[u8], options: &Options) -> Delta {
    if options.delta == Choice::Off {
        return Delta::NONE;
    }
    let estimates = (1..=LONGEST_STRIDE).map(|stride| Estimate::new(block, stride));
    // A multiple of the true stride does about as well, so a longer one must do clearly better.
    let better =
        |best: Estimate, next: Estimate| if next.bits < 0.97 * best.bits { next } else { best };
    let Some(Estimate { stride, channels, bits, .. }) = estimates.reduce(better) else {
        return Delta::NONE;
    };
    let is_forced = options.delta == Choice::On;
    if !is_forced && bits >= PROMISING * Estimate::new(block, 1).plain_bits {
        return Delta::NONE;
    }

    let sample = sample(block, stride).collect::<Vec<_>>().concat();
    let quick = Options { passes: 3, rounds: 0, ..options.clone() };
    let size = |delta: Delta| {
        let alphabet = Alphabet { text: false, utf8: false };
        let mut output = Vec::new();
        let compressed = compress_block(
            &sample,
            Preparation { alphabet, capitals: false, delta },
            &quick,
            &mut output,
        );
        compressed.map_or(f32::INFINITY, |()| output.len() as f32)
    };
    let mut masks = vec![0, channels, u32::MAX >> (32 - stride)];
    masks.dedup();
    let ways = masks
        .iter()
        .flat_map(|&channels| [false, true].map(|parted| Delta { stride, channels, parted }));
    let ways = ways.filter(|way| way.channels != 0 || (way.parted && !is_forced));
    match ways.map(|way| (size(way), way)).min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((bytes, best)) if is_forced || bytes < WINNING * size(Delta::NONE) => best,
        _ => Delta::NONE,
    }
}

fn sample(block: &[u8], stride: u8) -> impl Iterator<Item = &[u8]> {
    spread(block, STRETCH_BYTES.next_multiple_of(stride.into()), STRETCHES)
}

/// The order-0 size of the sample when each channel is counted by itself, in bits per byte.
struct Estimate {
    stride: u8,
    /// The channels that are smaller as differences.
    channels: u32,
    bits: f32,
    /// With no differences.
    plain_bits: f32,
}

impl Estimate {
    fn new(block: &[u8], stride: u8) -> Self {
        let width = usize::from(stride);
        let mut counts = vec![[[0_u32; 256]; 2]; width];
        let mut bytes = 1;
        for stretch in sample(block, stride) {
            for (before, record) in stretch.chunks(width).zip(stretch.chunks(width).skip(1)) {
                for ([plain, differences], (before, byte)) in
                    counts.iter_mut().zip(before.iter().zip(record))
                {
                    plain[usize::from(*byte)] += 1;
                    differences[usize::from(byte.wrapping_sub(*before))] += 1;
                }
                bytes += record.len();
            }
        }
        let mut estimate = Self { stride, channels: 0, bits: 0.0, plain_bits: 0.0 };
        for (channel, counts) in counts.iter().enumerate() {
            let [plain, differences] =
                counts.each_ref().map(|counts| order0_bits(counts) / bytes as f32);
            estimate.channels |= u32::from(differences < plain) << channel;
            estimate.bits += plain.min(differences);
            estimate.plain_bits += plain;
        }
        estimate
    }
}

/// With a byte for each value that occurs, as the price of learning it.
fn order0_bits(counts: &[u32; 256]) -> f32 {
    let log_total = log2(counts.iter().sum());
    let present = counts.iter().filter(|count| **count > 0);
    present.map(|count| *count as f32 * (log_total - log2(*count)) + 8.0).sum()
}
