//! The incremental compression ratio along a file.

use std::mem::{replace, take};
use std::ops::Range;

use ltcb_codec::{Codec, Meter, Result};
use ltcb_report::plot::{Axis, Figure, Panel, Series};
use ltcb_report::{Cell, Format, Table};

use crate::tables::{Columns, is_for_scripts};

/// How many windows a file gets by default, and at most.
const DEFAULT_WINDOWS: u64 = 250;
const MAX_WINDOWS: u64 = 100_000;
/// Smaller windows mostly show rounding to whole bytes, and smaller blocks their codec's header.
const MIN_WINDOW_BYTES: u64 = 512;
const MIN_BLOCK_BYTES: u64 = 16 << 10;
const EXCERPT_BYTES: u64 = 60;
/// How many stretches of each extreme are listed.
const STRETCHES: usize = 3;

/// How well each part of a file compresses, found window by window.
pub struct Profile<'a> {
    codec: &'a dyn Codec,
    /// `None` if the windows are independent blocks.
    meter: Option<Box<dyn Meter>>,
    input_bytes: u64,
    done_bytes: u64,
    /// The size of the stream when the last window ended.
    counted_bytes: u64,
    /// The current window so far, if it is a block.
    block: Vec<u8>,
    excerpt: Vec<u8>,
    /// The size of every window but the last, which takes the remainder too.
    window_bytes: u64,
    /// Those that were fed whole, in order. None is empty.
    windows: Vec<Window>,
}

struct Window {
    bytes: Range<u64>,
    /// What it added to the compressed size.
    compressed_bytes: u64,
    /// Some bytes from its middle.
    excerpt: Vec<u8>,
}

impl Window {
    fn ratio(&self) -> f64 {
        self.compressed_bytes as f64 / (self.bytes.end - self.bytes.start) as f64
    }
}

impl<'a> Profile<'a> {
    /// For a file of `input_bytes`. A window too small to give at most 100,000 is widened.
    /// `as_blocks` asks for independent blocks even of a codec that allows one stream.
    pub fn new(
        codec: &'a dyn Codec,
        input_bytes: u64,
        window_bytes: Option<u64>,
        as_blocks: bool,
    ) -> Result<Self> {
        let meter = if as_blocks { None } else { codec.meter(input_bytes)? };
        let least = if meter.is_some() { MIN_WINDOW_BYTES } else { MIN_BLOCK_BYTES };
        let window_bytes = window_bytes.unwrap_or((input_bytes / DEFAULT_WINDOWS).max(least));
        let window_bytes = window_bytes.max(input_bytes.div_ceil(MAX_WINDOWS)).max(1);
        let (done_bytes, counted_bytes, block, excerpt, windows) = Default::default();
        Ok(Self {
            codec,
            meter,
            input_bytes,
            done_bytes,
            counted_bytes,
            block,
            excerpt,
            window_bytes,
            windows,
        })
    }

    /// Takes the next piece of the file. Bytes beyond its stated size are ignored.
    pub fn feed(&mut self, mut piece: &[u8]) -> Result<()> {
        while !piece.is_empty() && self.done_bytes < self.input_bytes {
            let bytes = self.current_window();
            let length = piece.len();
            let index = |at: u64| at.saturating_sub(self.done_bytes).min(length as u64) as usize;
            let start = bytes.start + (bytes.end - bytes.start).saturating_sub(EXCERPT_BYTES) / 2;
            self.excerpt.extend(&piece[index(start)..index(bytes.end.min(start + EXCERPT_BYTES))]);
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
                    Some(now) => now.saturating_sub(replace(&mut self.counted_bytes, now)),
                    None => super::proved_size(self.codec, &take(&mut self.block))?,
                };
                let excerpt = take(&mut self.excerpt);
                self.windows.push(Window { bytes, compressed_bytes, excerpt });
            }
        }
        Ok(())
    }

    fn current_window(&self) -> Range<u64> {
        let Self { windows, window_bytes, .. } = self;
        let start = windows.last().map_or(0, |last| last.bytes.end);
        let is_last = (self.input_bytes - start) / 2 < *window_bytes;
        start..if is_last { self.input_bytes } else { start + window_bytes }
    }

    /// Stretches that do not overlap, from the least `score` up to the median. Each is an extreme
    /// window, and then that as one with the neighbours that are nearer to it than to the median.
    fn stretches(&self, score: impl Fn(&Window) -> f64) -> Vec<(&Window, Window)> {
        let scores: Vec<f64> = self.windows.iter().map(score).collect();
        let mut order: Vec<usize> = (0..scores.len()).collect();
        order.sort_by(|a, b| scores[*a].total_cmp(&scores[*b]));
        let median = order.get(order.len() / 2).map_or(0.0, |index| scores[*index]);
        let (mut stretches, mut is_taken) = (Vec::new(), vec![false; scores.len()]);
        for extreme in order {
            if stretches.len() == STRETCHES || (scores[extreme] >= median && !stretches.is_empty())
            {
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
                stretches.push((&self.windows[extreme], whole));
            }
        }
        stretches
    }

    fn extremes(&self) -> [(&'static str, Vec<(&Window, Window)>); 2] {
        [
            ("most compressible", self.stretches(Window::ratio)),
            ("least compressible", self.stretches(|window| -window.ratio())),
        ]
    }

    fn method(&self) -> &'static str {
        if self.meter.is_some() { "one continuous stream" } else { "independent blocks" }
    }

    /// The extreme stretches of the file called `name`, by `codec`. Scripts get every window too.
    pub fn table(&self, name: &str, codec: &str, format: Format) -> Table {
        let (method, for_scripts, extremes) =
            (self.method(), is_for_scripts(format), self.extremes());
        let stretches =
            extremes.iter().flat_map(|(part, all)| all.iter().map(|one| (*part, &one.1)));
        let every = self.windows.iter().filter(|_| for_scripts).map(|window| ("window", window));
        let lines = Vec::from_iter(every.chain(stretches));
        let mut table = Columns::of(&lines);
        table.text("part", "part", |(part, _)| *part);
        table.number("start", "start", |(_, window)| window.bytes.start);
        table.number("end", "end", |(_, window)| window.bytes.end);
        table.number("compressed_bytes", "compressed bytes", |(_, window)| window.compressed_bytes);
        table.number("ratio", "ratio", |(_, window)| Cell::decimal(window.ratio(), 4));
        table.text("excerpt", "excerpt", |(_, window)| {
            Cell::text(String::from_utf8_lossy(&window.excerpt))
        });
        if for_scripts {
            table.text("method", "method", |_| method);
        }
        let title = format!("Incremental compression of {name}: {codec}, {method}");
        let note = format!("Windows of {} bytes. CSV and JSON list each.", self.window_bytes);
        table.finish().with_title(title).with_notes([note])
    }

    /// The ratio of each window, with the two extremes marked.
    pub fn figure(&self, name: &str, codec: &str) -> Figure {
        let point = |window: &Window| {
            (window.bytes.start.midpoint(window.bytes.end) as f64, window.ratio())
        };
        let y = Axis::from_zero("Compression ratio", "compressed / original");
        let label = format!("{codec}, {}", self.method());
        let mut panel = Panel::new("", Axis::linear("Position", "bytes"), y)
            .with([Series::line(label, self.windows.iter().map(point))]);
        for (part, stretches) in self.extremes() {
            if let Some((extreme, _)) = stretches.first() {
                panel = panel.mark(point(extreme), part);
            }
        }
        let note = format!("Windows of {} bytes.", self.window_bytes);
        Figure::new(format!("Incremental compression of {name}"), vec![panel]).with_notes([note])
    }
}
