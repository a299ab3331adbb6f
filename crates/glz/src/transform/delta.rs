//! The strided delta transform, for tables of numbers (section 7).
//!
//! A record is `stride` bytes, and each place in it is a channel. A channel may be replaced by its
//! difference from the record before. The channels may also be deinterleaved, so that each is
//! contiguous.

use std::io::{self, Write};

pub const MAX_STRIDE: u8 = 32;
/// The transform starts afresh after this many records, so a decoder holds only that many.
const RECORDS_PER_PAGE: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Delta {
    pub stride: u8,
    /// A bit for each channel that holds differences.
    pub channels: u32,
    pub deinterleaved: bool,
}

impl Delta {
    /// Changes nothing. Its stride still tells the model where it is in a machine word.
    pub const NONE: Self = Self { stride: 4, channels: 0, deinterleaved: false };

    /// The period of the transformed bytes.
    pub fn period(self) -> u8 {
        if self.deinterleaved { 1 } else { self.stride }
    }

    fn page_bytes(self) -> usize {
        usize::from(self.stride) * RECORDS_PER_PAGE
    }

    /// Keeps a byte if `channel` holds differences, and clears it if not.
    fn mask(self, channel: usize) -> u8 {
        (self.channels >> channel & 1).wrapping_neg() as u8
    }

    /// Each channel, where its bytes start in a transformed page, and the step between them.
    fn layout(self, page_bytes: usize) -> impl Iterator<Item = (usize, usize, usize)> {
        let stride = usize::from(self.stride);
        (0..stride.min(page_bytes)).map(move |channel| match self.deinterleaved {
            true => {
                (channel, channel * (page_bytes / stride) + channel.min(page_bytes % stride), 1)
            }
            false => (channel, channel, stride),
        })
    }

    /// The transformed block, or `None` if that is the block itself.
    pub fn forward(self, block: &[u8]) -> Option<Vec<u8>> {
        if self.channels == 0 && !self.deinterleaved {
            return None;
        }
        let mut output = vec![0; block.len()];
        for (page, output) in
            block.chunks(self.page_bytes()).zip(output.chunks_mut(self.page_bytes()))
        {
            for (channel, start, step) in self.layout(page.len()) {
                let (mask, mut previous) = (self.mask(channel), 0);
                let bytes = page[channel..].iter().step_by(self.stride.into());
                for (byte, output) in bytes.zip(output[start..].iter_mut().step_by(step)) {
                    *output = byte.wrapping_sub(previous & mask);
                    previous = *byte;
                }
            }
        }
        Some(output)
    }
}

/// Undoes [`Delta::forward`] on the way to `output`. Call [`Inverse::finish`] at the end.
pub struct Inverse<W> {
    delta: Delta,
    output: W,
    page: Vec<u8>,
    restored: Vec<u8>,
}

impl<W: Write> Inverse<W> {
    pub fn new(delta: Delta, output: W) -> Self {
        Self { delta, output, page: Vec::new(), restored: Vec::new() }
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.restore_page()
    }

    fn restore_page(&mut self) -> io::Result<()> {
        self.restored.resize(self.page.len(), 0);
        for (channel, start, step) in self.delta.layout(self.page.len()) {
            let (mask, mut previous) = (self.delta.mask(channel), 0);
            let restored = self.restored[channel..].iter_mut().step_by(self.delta.stride.into());
            for (restored, byte) in restored.zip(self.page[start..].iter().step_by(step)) {
                previous = byte.wrapping_add(previous & mask);
                *restored = previous;
            }
        }
        self.page.clear();
        self.output.write_all(&self.restored)
    }
}

impl<W: Write> Write for Inverse<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let taken = bytes.len().min(self.delta.page_bytes() - self.page.len());
        self.page.extend_from_slice(&bytes[..taken]);
        if self.page.len() == self.delta.page_bytes() {
            self.restore_page()?;
        }
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

#[cfg(test)]
mod tests {
    use ltcb_testkit::noise;

    use super::*;

    #[test]
    fn channels_are_differenced_and_deinterleaved() {
        let forward = |deinterleaved| {
            Delta { stride: 2, channels: 0b01, deinterleaved }.forward(&[1, 9, 3, 8, 6]).unwrap()
        };
        assert_eq!(forward(false), [1, 9, 2, 8, 3]);
        assert_eq!(forward(true), [1, 2, 3, 9, 8]);
    }

    #[test]
    fn any_bytes_come_back_across_pages() {
        for (seed, length) in
            (0..).zip([0, 1, 5, 31, 1000, RECORDS_PER_PAGE, 3 * RECORDS_PER_PAGE + 2])
        {
            for (stride, deinterleaved) in [(1, false), (3, true), (3, false), (MAX_STRIDE, true)] {
                let (input, delta) =
                    (noise(seed, length), Delta { stride, channels: 0x8000_0005, deinterleaved });
                let mut restored = Vec::new();
                let mut inverse = Inverse::new(delta, &mut restored);
                inverse.write_all(&delta.forward(&input).unwrap()).unwrap();
                inverse.finish().unwrap();
                assert!(restored == input);
            }
        }
    }
}
