//! Puts each page's cells back in order.

use std::io::{self, Write};

use ltcb_codec::{Error, Result};

use super::cells::Cutter;
use super::differences::Differences;
use super::layout::{Layout, PAGE_BYTES, PAGE_END, STREAM_END};

/// The output is written in pieces of about this size, which stay in the cache.
const PIECE: usize = 1 << 15;

/// Undoes [`forward`](super::forward) on the way to `output`.
pub struct Inverse<W> {
    output: W,
    cutter: Cutter,
    /// For each column, its stream and its state.
    columns: Vec<(usize, Differences)>,
    page: Vec<u8>,
    restored: Vec<u8>,
    /// From then on the text is ignored, and [`Inverse::finish`] fails.
    is_damaged: bool,
}

impl<W: Write> Inverse<W> {
    pub fn new(layout: &Layout, output: W) -> Self {
        let cutter = Cutter::new(&layout.syntax, layout.columns.len());
        let (page, restored) = Default::default();
        Self { output, cutter, columns: layout.start(), page, restored, is_damaged: false }
    }

    pub fn finish(mut self) -> Result<()> {
        if self.is_damaged || !self.page.is_empty() {
            return Err(Error::damaged("its columns do not fit together"));
        }
        Ok(self.output.write_all(&self.restored)?)
    }

    /// Takes cells until the stream that should hold the next one is empty.
    fn restore_page(&mut self) -> io::Result<()> {
        let mut streams =
            Vec::from_iter(self.page.splitn(self.columns.len() + 1, |byte| *byte == STREAM_END));
        loop {
            let (stream, differences) = &mut self.columns[self.cutter.column()];
            let Some(stream) = streams.get_mut(*stream).filter(|stream| !stream.is_empty()) else {
                break;
            };
            let coded = self.cutter.first_cell(stream);
            *stream = &stream[coded.bytes()..];
            let cell = differences.decode(coded);
            self.restored.extend_from_slice(cell.body);
            self.restored.extend(cell.separator);
            self.cutter.pass(cell);
            if self.restored.len() >= PIECE {
                self.output.write_all(&self.restored)?;
                self.restored.clear();
            }
        }
        self.is_damaged = streams.iter().any(|stream| !stream.is_empty());
        self.page.clear();
        Ok(())
    }
}

impl<W: Write> Write for Inverse<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let end = memchr::memchr(PAGE_END, bytes);
        let part = &bytes[..end.unwrap_or(bytes.len())];
        self.is_damaged |= self.page.len() + part.len() > 2 * PAGE_BYTES;
        if self.is_damaged {
            return Ok(bytes.len());
        }
        self.page.extend_from_slice(part);
        if end.is_some() {
            self.restore_page()?;
        }
        Ok(part.len() + usize::from(end.is_some()))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
