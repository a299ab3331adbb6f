//! The incremental compression ratio along a file.

use std::ops::Range;

use ltcb_codec::{Codec, Error, Meter, Result};

/// How many windows a file gets by default, and at most.
const USUAL_WINDOWS: u64 = 250;
const MOST_WINDOWS: u64 = 100_000;
/// Smaller windows mostly show rounding to whole bytes, and smaller blocks their codec's header.
const LEAST_WINDOW_BYTES: u64 = 512;
const LEAST_BLOCK_BYTES: u64 = 16 << 10;
const EXCERPT_BYTES: u64 = 60;

/// Compresses a file window by window.
pub struct Profiler<'a> {
    codec: &'a dyn Codec,
    /// `None` if the windows are independent blocks.
    meter: Option<Box<dyn Meter>>,
    input_bytes: u64,
    window_bytes: u64,
    done_bytes: u64,
    /// The size of the stream when the last window ended.
    counted_bytes: u64,
    /// The current window so far, if it is a block.
    block: Vec<u8>,
    excerpt: Vec<u8>,
    windows: Vec<Window>,
}

/// How well each part of a file compresses.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// Whether the windows are parts of one stream, and not independent blocks.
    pub is_continuous: bool,
    /// The size of every window but the last, which takes the remainder too.
    pub window_bytes: u64,
    /// The whole file, in order. None is empty.
    pub windows: Vec<Window>,
}

/// A part of the file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Window {
    /// Its offsets.
    pub bytes: Range<u64>,
    /// What it added to the compressed size.
    pub compressed_bytes: u64,
    /// Some bytes from its middle.
    pub excerpt: Vec<u8>,
}

/// An extreme window, with the neighbours that are nearer to its ratio than to the median's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stretch {
    /// Those windows as one, with the extreme one's excerpt.
    pub whole: Window,
    /// The extreme one's place among the profile's windows.
    pub extreme: usize,
}

impl<'a> Profiler<'a> {
    /// For a file of `input_bytes`. A window too small to give at most 100,000 is widened.
    /// `as_blocks` asks for independent blocks even of a codec that allows one stream.
    pub fn new(
        codec: &'a dyn Codec,
        input_bytes: u64,
        window_bytes: Option<u64>,
        as_blocks: bool,
    ) -> Result<Self> {
        let meter = if as_blocks { None } else { codec.meter(input_bytes)? };
        let least = if meter.is_some() { LEAST_WINDOW_BYTES } else { LEAST_BLOCK_BYTES };
        let window_bytes = window_bytes.unwrap_or((input_bytes / USUAL_WINDOWS).max(least));
        let window_bytes = window_bytes.max(input_bytes.div_ceil(MOST_WINDOWS)).max(1);
        let (done_bytes, counted_bytes, block, excerpt, windows) = Default::default();
        Ok(Self {
            codec,
            meter,
            input_bytes,
            window_bytes,
            done_bytes,
            counted_bytes,
            block,
            excerpt,
            windows,
        })
    }

    /// Takes the next piece of the file. Bytes beyond its stated size are ignored.
    pub fn feed(&mut self, mut piece: &[u8]) -> Result<()> {
        while !piece.is_empty() && self.done_bytes < self.input_bytes {
            let bytes = self.current_window();
            let length = piece.len();
            let index =
                |offset: u64| offset.saturating_sub(self.done_bytes).min(length as u64) as usize;
            let excerpt_start =
                bytes.start + (bytes.end - bytes.start).saturating_sub(EXCERPT_BYTES) / 2;
            self.excerpt.extend(
                &piece[index(excerpt_start)..index(bytes.end.min(excerpt_start + EXCERPT_BYTES))],
            );
            let (part, rest) = piece.split_at(index(bytes.end));
            piece = rest;
            self.done_bytes += part.len() as u64;
            let stream_bytes = self.meter.as_mut().map(|meter| meter.feed(part)).transpose()?;
            if stream_bytes.is_none() {
                self.block.try_reserve(part.len())?;
                self.block.extend_from_slice(part);
            }
            if self.done_bytes == bytes.end {
                let compressed_bytes = match stream_bytes {
                    Some(now) => {
                        now.saturating_sub(std::mem::replace(&mut self.counted_bytes, now))
                    }
                    None => self.compress_block()?,
                };
                let excerpt = std::mem::take(&mut self.excerpt);
                self.windows.push(Window { bytes, compressed_bytes, excerpt });
            }
        }
        Ok(())
    }

    /// The windows that were fed whole.
    pub fn finish(self) -> Profile {
        let Self { meter, window_bytes, windows, .. } = self;
        Profile { is_continuous: meter.is_some(), window_bytes, windows }
    }

    fn current_window(&self) -> Range<u64> {
        let start = self.windows.last().map_or(0, |last| last.bytes.end);
        let is_last = (self.input_bytes - start) / 2 < self.window_bytes;
        start..if is_last { self.input_bytes } else { start + self.window_bytes }
    }

    /// The block's size, once it has been seen to decode.
    fn compress_block(&mut self) -> Result<u64> {
        let (mut packed, mut restored) = (Vec::new(), Vec::new());
        self.codec.compress(&self.block, &mut packed)?;
        self.codec.decompress(&packed, &mut restored, self.block.len() as u64)?;
        if restored != self.block {
            return Err(Error::failed("a block did not decompress to itself"));
        }
        self.block.clear();
        Ok(packed.len() as u64)
    }
}

impl Window {
    /// Compressed over original size.
    pub fn ratio(&self) -> f64 {
        self.compressed_bytes as f64 / (self.bytes.end - self.bytes.start) as f64
    }
}

impl Profile {
    /// Up to `count` stretches that do not overlap, from the lowest ratio up to the median.
    pub fn most_compressible(&self, count: usize) -> Vec<Stretch> {
        self.stretches(count, Window::ratio)
    }

    /// The same, from the highest ratio down.
    pub fn least_compressible(&self, count: usize) -> Vec<Stretch> {
        self.stretches(count, |window| -window.ratio())
    }

    /// The stretches of least `score`.
    fn stretches(&self, count: usize, score: impl Fn(&Window) -> f64) -> Vec<Stretch> {
        let scores: Vec<f64> = self.windows.iter().map(score).collect();
        let mut order: Vec<usize> = (0..scores.len()).collect();
        order.sort_by(|a, b| scores[*a].total_cmp(&scores[*b]));
        let Some(median) = order.get(order.len() / 2).map(|index| scores[*index]) else {
            return Vec::new();
        };
        let (mut stretches, mut is_taken) = (Vec::new(), vec![false; scores.len()]);
        for extreme in order {
            if stretches.len() == count || (scores[extreme] >= median && !stretches.is_empty()) {
                break;
            }
            let limit = scores[extreme].midpoint(median);
            let belongs = |index: &usize| scores[*index] < limit;
            let first = (0..extreme).rev().take_while(belongs).last().unwrap_or(extreme);
            let last = (extreme + 1..scores.len()).take_while(belongs).last().unwrap_or(extreme);
            // One that overlaps an earlier stretch is only the edge of that one.
            let is_new = !is_taken[first..=last].contains(&true);
            is_taken[first..=last].fill(true);
            if is_new {
                let windows = &self.windows[first..=last];
                let whole = Window {
                    bytes: self.windows[first].bytes.start..self.windows[last].bytes.end,
                    compressed_bytes: windows.iter().map(|window| window.compressed_bytes).sum(),
                    excerpt: self.windows[extreme].excerpt.clone(),
                };
                stretches.push(Stretch { whole, extreme });
            }
        }
        stretches
    }
}
