//! Puts the line breaks back.

use std::io::{self, Write};

use ltcb_codec::Result;
use ltcb_codec::range::Decoder;

use super::model::{Layout, LineEnd, LineModel, MAX_INDENT, WINDOW, padded_window};
use crate::kernel::{Job, Kernel, dispatch};

/// The output is written in pieces of about this size, which stay in the cache.
const PIECE: usize = 1 << 15;
/// Room for the longest line break and indentation.
const JOIN_BYTES: usize = 16 + MAX_INDENT;

/// Undoes [`forward`](super::forward) on the way to `output`.
pub struct Inverse<'a, W> {
    output: W,
    lines: Lines<'a>,
    /// The start of a line, too short to fill a window.
    pending: Vec<u8>,
}

struct Lines<'a> {
    model: LineModel,
    coder: Decoder<'a>,
    /// The line break, and then spaces.
    join: [u8; JOIN_BYTES],
    line_break_bytes: usize,
    restored: Vec<u8>,
    /// How much of `restored` is text. It is below [`PIECE`] between lines.
    filled: usize,
}

impl<'a, W: Write> Inverse<'a, W> {
    pub fn new(layout: Layout, breaks: &'a [u8], output: W) -> Self {
        let (mut join, line_break) = ([b' '; JOIN_BYTES], layout.line_break());
        join[..line_break.len()].copy_from_slice(line_break);
        let lines = Lines {
            model: LineModel::new(layout),
            coder: Decoder::new(breaks),
            join,
            line_break_bytes: line_break.len(),
            restored: vec![0; PIECE + WINDOW + JOIN_BYTES],
            filled: 0,
        };
        Self { output, lines, pending: Vec::new() }
    }

    pub fn finish(mut self) -> Result<()> {
        let mut rest = &self.pending[..];
        while !rest.is_empty() {
            let used = self.lines.restore_line(&padded_window(rest), &mut self.output)?;
            // The padding's line feed is no part of the text.
            self.lines.filled -= used.saturating_sub(rest.len());
            rest = &rest[used.min(rest.len())..];
        }
        self.output.write_all(&self.lines.restored[..self.lines.filled])?;
        self.lines.coder.finish()
    }
}

impl<W: Write> Write for Inverse<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Self { output, lines, pending } = self;
        let bytes = &bytes[..bytes.len().min(PIECE)];
        pending.extend_from_slice(bytes);
        let used = dispatch(RestoreLines { lines, text: pending, output })?;
        pending.drain(..used);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

impl Lines<'_> {
    /// Appends the line that starts `window` to `restored`, and says how many bytes of it that took.
    #[inline(always)]
    fn restore_line(&mut self, window: &[u8; WINDOW], output: &mut dyn Write) -> io::Result<usize> {
        if self.filled >= PIECE {
            output.write_all(&self.restored[..std::mem::take(&mut self.filled)])?;
        }
        let LineEnd { at, indent } = self.model.code(&mut self.coder, window, LineEnd::default());
        // Copies of fixed size need no branch. The next line overwrites their excess.
        self.restored[self.filled..][..WINDOW].copy_from_slice(window);
        self.filled += at;
        match indent {
            Some(indent) => {
                self.restored[self.filled..][..JOIN_BYTES].copy_from_slice(&self.join);
                self.filled += self.line_break_bytes + indent;
            }
            None => self.filled += 1,
        }
        Ok(at + 1)
    }
}

struct RestoreLines<'a, 'b> {
    lines: &'a mut Lines<'b>,
    text: &'a [u8],
    output: &'a mut dyn Write,
}

impl Job for RestoreLines<'_, '_> {
    /// How many bytes of the text were used.
    type Output = io::Result<usize>;

    #[inline(always)]
    fn run(self, _kernel: impl Kernel) -> io::Result<usize> {
        let mut used = 0;
        while let Some(window) = self.text[used..].first_chunk() {
            used += self.lines.restore_line(window, self.output)?;
        }
        Ok(used)
    }
}
