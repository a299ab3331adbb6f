//! Finds whether binary data is a table of records, and which delta transform suits it.

use crate::alphabet::Alphabet;
use crate::block::compress_block;
use crate::entropy::log2;
use crate::options::{Choice, Model, Options};
use crate::transform::Preparation;
use crate::transform::delta::{Delta, MAX_STRIDE};

// These numbers were set by trial.
/// The sample, which is compressed up to seven times. A larger one chooses better and takes longer.
const SAMPLE_SLICES: usize = 8;
const SLICE_BYTES: usize = 1 << 14;
/// A stride is worth a trial if it takes the order-0 size below this share.
const TRIAL_BELOW_SHARE: f32 = 0.9;
/// A transform must win its trial by this much, since a small sample has fewer repeats than the
/// whole block, which favours the transform.
const ACCEPT_BELOW_SHARE: f32 = 0.97;
/// A multiple of the true stride does about as well, so a longer stride must take the order-0 size
/// below this share of a shorter one's.
const LONGER_STRIDE_BELOW_SHARE: f32 = 0.97;
/// Trials only need to rank the transforms, so they take few passes and no rounds of parsing.
const TRIAL_PASSES: u32 = 3;
/// About what it costs a model to learn that a byte value occurs.
const BITS_PER_VALUE: f32 = 8.0;

/// Order-0 counts point to a stride. What to do with it is found by compressing a sample each way.
pub fn choose_delta(block: &[u8], options: &Options) -> Delta {
    if options.delta == Choice::Off {
        return Delta::NONE;
    }
    let estimates = (1..=MAX_STRIDE).map(|stride| Estimate::new(block, stride));
    let Some(Estimate { stride, channels, bits, .. }) = estimates.reduce(better_estimate) else {
        return Delta::NONE;
    };
    let is_forced = options.delta == Choice::On;
    if !is_forced && bits >= TRIAL_BELOW_SHARE * Estimate::new(block, 1).plain_bits {
        return Delta::NONE;
    }

    let sample = sample(block, stride).collect::<Vec<_>>().concat();
    let size = |delta: Delta| trial_size(&sample, delta, options);
    // Differences in no channel, in those where they helped, and in all.
    let mut masks = vec![0, channels, u32::MAX >> (32 - stride)];
    masks.dedup();
    let ways = masks.iter().flat_map(|&channels| {
        [false, true].map(|deinterleaved| Delta { stride, channels, deinterleaved })
    });
    let ways = ways.filter(|way| way.channels != 0 || (way.deinterleaved && !is_forced));
    match ways.map(|way| (size(way), way)).min_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((bytes, best)) if is_forced || bytes < ACCEPT_BELOW_SHARE * size(Delta::NONE) => best,
        _ => Delta::NONE,
    }
}

fn better_estimate(shorter: Estimate, longer: Estimate) -> Estimate {
    if longer.bits < LONGER_STRIDE_BELOW_SHARE * shorter.bits { longer } else { shorter }
}

/// The compressed size of `sample` after `delta`.
fn trial_size(sample: &[u8], delta: Delta, options: &Options) -> f32 {
    let model = if options.model == Model::Auto { Model::Characters } else { options.model };
    let quick = Options { passes: TRIAL_PASSES, rounds: 0, model, ..options.clone() };
    let alphabet = Alphabet { text: false, utf8: false };
    let preparation = Preparation { alphabet, capitals: false, records: false, delta };
    let coded = compress_block(sample.into(), preparation, &quick).ok().flatten();
    coded.map_or(usize::MAX, |coded| coded.len()).min(sample.len() + 1) as f32
}

fn sample(block: &[u8], stride: u8) -> impl Iterator<Item = &[u8]> {
    even_slices(block, SLICE_BYTES.next_multiple_of(stride.into()), SAMPLE_SLICES)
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
        for slice in sample(block, stride) {
            for (before, record) in slice.chunks(width).zip(slice.chunks(width).skip(1)) {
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

/// The entropy of bytes with these counts, and the cost of learning which values occur.
fn order0_bits(counts: &[u32; 256]) -> f32 {
    let log_total = log2(counts.iter().sum());
    let present = counts.iter().filter(|count| **count > 0);
    present.map(|count| *count as f32 * (log_total - log2(*count)) + BITS_PER_VALUE).sum()
}

/// At most `count` slices of `length` bytes, at even steps. Each starts at a multiple of `length`.
pub fn even_slices(block: &[u8], length: usize, count: usize) -> impl Iterator<Item = &[u8]> {
    block.chunks(length).step_by(block.len().div_ceil(length * count).max(1))
}
