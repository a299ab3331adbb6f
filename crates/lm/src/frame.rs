//! The stream: a header, and then segments that are each coded alone.

use std::io::Write;
use std::ops::Range;
use std::sync::Arc;

use ltcb_codec::range::{Decoder, Encoder};
use ltcb_codec::{Error, Result, check_limit, check_version, progress, varint};
use rayon::ThreadPool;

use crate::kernel::Kernel;
use crate::model::{Model, Symbol};
use crate::parts;
use crate::stretches::{self, read_length, wrong_length};

const VERSION: u8 = 1;
/// A stream names its model by this many bytes of the hash.
const HASH_BYTES: usize = 4;
/// It bounds the memory.
pub const SEGMENT_BYTES: usize = 8 << 20;
/// A segment is coded again, without its costly stretches, if that saves one byte in this many.
const BYTES_PER_SAVED_BYTE: usize = 500;

pub struct Coder {
    pub kernel: Kernel,
    pub model: Arc<Model>,
    pub pool: ThreadPool,
    /// [`SEGMENT_BYTES`], but for a test.
    pub segment_bytes: usize,
}

/// Where a segment lies in the original.
#[derive(Clone, Copy)]
struct Span {
    start: usize,
    bytes: usize,
    total: usize,
}

impl Span {
    fn is_last(self) -> bool {
        self.start + self.bytes == self.total
    }

    fn report(self, done: usize, all: usize) {
        let bytes = self.start as f64 + self.bytes as f64 * done as f64 / all as f64;
        progress::report(bytes / self.total as f64);
    }
}

impl Coder {
    fn hash(&self) -> [u8; HASH_BYTES] {
        let digits = self.model.folder.sha256.get(..2 * HASH_BYTES).unwrap_or_default();
        u32::from_str_radix(digits, 16).unwrap_or(0).to_be_bytes()
    }

    fn spans(&self, total: usize) -> impl Iterator<Item = Span> {
        let span = move |start| Span { start, bytes: self.segment_bytes.min(total - start), total };
        (0..total).step_by(self.segment_bytes).map(span)
    }

    pub fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        output.push(VERSION);
        output.extend(self.hash());
        varint::write(output, input.len() as u64);
        for span in self.spans(input.len()) {
            let segment = &input[span.start..][..span.bytes];
            let coded = self.compress_segment(segment, span)?;
            let parts =
                if coded.len() <= segment.len() { [&coded[..], &[]] } else { [&[0][..], segment] };
            output.try_reserve(parts[0].len() + parts[1].len())?;
            parts.into_iter().for_each(|part| output.extend_from_slice(part));
        }
        Ok(())
    }

    fn compress_segment(&self, segment: &[u8], span: Span) -> Result<Vec<u8>> {
        let mut symbols = self.model.symbols(segment)?;
        let (mut code, costs) = self.encode(&mut symbols, span)?;
        let excess =
            |(symbol, bits): (&Symbol, u8)| i64::from(bits) - 8 * self.length(&[*symbol]) as i64;
        let (costly, saved_bits) = stretches::find(symbols.iter().zip(costs).map(excess));
        let mut stored = Vec::new();
        if saved_bits as usize / 8 > code.len() / BYTES_PER_SAVED_BYTE {
            stored = self.take_out(&mut symbols, &costly);
            code = self.encode(&mut symbols, span)?.0;
        }
        let mut coded = Vec::new();
        varint::write(&mut coded, symbols.len() as u64);
        stretches::write(&stored, segment, &mut coded);
        if !span.is_last() {
            varint::write(&mut coded, code.len() as u64);
        }
        coded.extend(code);
        Ok(coded)
    }

    /// Gives the code, and about how many bits each symbol took.
    fn encode(&self, symbols: &mut [Symbol], span: Span) -> Result<(Vec<u8>, Vec<u8>)> {
        let (mut code, all) = (Vec::new(), symbols.len());
        let mut encoder = Encoder::new(&mut code);
        let advanced = |_: &Encoder, done| {
            span.report(done, all);
            Ok(())
        };
        let costs = self
            .pool
            .install(|| parts::code(self.kernel, &self.model, &mut encoder, symbols, advanced))?;
        encoder.finish();
        Ok((code, costs))
    }

    fn length(&self, symbols: &[Symbol]) -> usize {
        symbols.iter().map(|symbol| self.model.vocabulary.spelling(*symbol).len()).sum()
    }

    /// Removes these ranges of `symbols`, and gives them as ranges of bytes.
    fn take_out(&self, symbols: &mut Vec<Symbol>, ranges: &[Range<usize>]) -> Vec<Range<usize>> {
        let (mut taken, mut kept, mut from, mut end) = (Vec::new(), 0, 0, 0);
        for range in ranges {
            let start = end + self.length(&symbols[from..range.start]);
            end = start + self.length(&symbols[range.clone()]);
            taken.push(start..end);
            symbols.copy_within(from..range.start, kept);
            (kept, from) = (kept + range.start - from, range.end);
        }
        symbols.drain(kept..from);
        taken
    }

    /// Gives the length of the original.
    pub fn read_header(&self, input: &mut &[u8], limit: u64) -> Result<usize> {
        check_version(*input.split_off_first().ok_or_else(Error::cut_off)?, VERSION)?;
        let hash = input.split_off(..HASH_BYTES).ok_or_else(Error::cut_off)?;
        if hash != self.hash() {
            return Err(Error::Lacks {
                needed: format!("a model whose hash starts with {}", hex::encode(hash)),
                advice: format!(", and this one's starts with {}", hex::encode(self.hash())),
            });
        }
        check_limit(varint::read(input)?, limit)
    }

    pub fn decompress(&self, mut input: &[u8], output: &mut dyn Write, limit: u64) -> Result<()> {
        for span in self.spans(self.read_header(&mut input, limit)?) {
            match read_length(&mut input, span.bytes)? {
                0 => output.write_all(input.split_off(..span.bytes).ok_or_else(Error::cut_off)?)?,
                symbols => {
                    output.write_all(&self.decompress_segment(&mut input, symbols, span)?)?
                }
            }
        }
        if input.is_empty() {
            Ok(())
        } else {
            Err(Error::damaged("it does not end where it should"))
        }
    }

    fn decompress_segment(&self, input: &mut &[u8], all: usize, span: Span) -> Result<Vec<u8>> {
        let stored = stretches::read(input, span.bytes)?;
        let code_bytes = if span.is_last() { input.len() } else { read_length(input, span.bytes)? };
        let mut decoder = Decoder::new(input.split_off(..code_bytes).ok_or_else(Error::cut_off)?);
        let advanced = |decoder: &Decoder, done| {
            span.report(done, all);
            decoder.check()
        };
        let mut symbols = vec![0; all];
        self.pool.install(|| {
            parts::code(self.kernel, &self.model, &mut decoder, &mut symbols, advanced)
        })?;
        decoder.finish()?;

        let stored_bytes: usize = stored.iter().map(|(_, bytes)| bytes.len()).sum();
        if self.length(&symbols) + stored_bytes != span.bytes {
            return Err(wrong_length());
        }
        let mut spelt = symbols.iter().flat_map(|symbol| self.model.vocabulary.spelling(*symbol));
        let mut segment = Vec::with_capacity(span.bytes);
        for (gap, bytes) in stored {
            segment.extend(spelt.by_ref().take(gap).chain(bytes));
        }
        segment.extend(spelt);
        Ok(segment)
    }
}

#[cfg(test)]
mod tests {
    use ltcb_testkit::{TinyModel, noise, prose};

    use super::*;
    use crate::model::tests::load;

    #[test]
    fn each_segment_is_coded_or_stored_alone_and_decodes_with_any_kernel() {
        let (model, kernels) = (Arc::new(load(&TinyModel::SMALLEST)), Kernel::available());
        let with = |kernel| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
            Coder { kernel, model: model.clone(), pool, segment_bytes: 1000 }
        };
        let (original, mut stream) =
            ([prose(1, 1700), noise(2, 1600), prose(3, 400)].concat(), Vec::new());
        with(kernels[kernels.len() - 1].1).compress(&original, &mut stream).unwrap();
        assert!(
            stream.len() < 3400 && stream.windows(1000).any(|part| *part == original[2000..3000])
        );
        for (name, kernel) in kernels {
            let mut restored = Vec::new();
            with(kernel).decompress(&stream, &mut restored, 3700).unwrap();
            assert!(restored == original, "{name}");
        }
    }
}
