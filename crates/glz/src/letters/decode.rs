//! From the letters' stream to a block.

use std::io::{BufWriter, Write};

use ltcb_codec::{Error, Result, range};

use super::model::{CHUNK_LETTERS, Exception, ExceptionModel, Letters, MAX_ORDER, TokenModel};
use crate::entropy::rans::{Decoder, Span};
use crate::kernel::{Job, Kernel, dispatch};
use crate::source::Source;

/// Decodes a stream that stands for `bytes` bytes.
pub fn decode(source: &mut Source<'_>, bytes: u64, output: &mut dyn Write) -> Result<()> {
    let [order, count] = source.array()?;
    let mut letters = Letters { bytes: Vec::new(), order };
    source.bytes(count.into(), &mut letters.bytes)?;
    let exceptions_left = source.varint()?;
    if order > MAX_ORDER || count < 2 || exceptions_left > bytes {
        return Err(Error::damaged("its letters are not valid"));
    }
    let exceptions = source.counted_bytes(bytes)?;
    let mut merger = Merger {
        output: BufWriter::new(output),
        coder: range::Decoder::new(&exceptions),
        model: ExceptionModel::new(),
        exceptions_left,
        next: None,
    };

    let (mut model, mut text) = (TokenModel::new(&letters), Vec::new());
    let mut letters_left = (bytes - exceptions_left) as usize;
    while letters_left > 0 {
        let (count, part) = (letters_left.min(CHUNK_LETTERS), source.counted_bytes(bytes + 8)?);
        text.resize(count.next_multiple_of(letters.per_token()), 0);
        let (letters, model) = (&letters, &mut model);
        dispatch(DecodeChunk { letters, model, part: &part, text: &mut text })?;
        merger.write(&text[..count])?;
        letters_left -= count;
    }
    merger.write(&[])?;
    merger.output.flush()?;
    merger.coder.finish()
}

struct DecodeChunk<'a> {
    letters: &'a Letters,
    model: &'a mut TokenModel,
    part: &'a [u8],
    text: &'a mut [u8],
}

impl Job for DecodeChunk<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> Result<()> {
        let Self { letters, model, part, text } = self;
        let (mut rans, count) = (Decoder::new(part)?, letters.bytes.len());
        if !letters.has_tables() {
            text.fill_with(|| letters.bytes[rans.uniform(count as u32) as usize]);
            return rans.finish();
        }
        // Only damaged input has a token that is too high.
        let letter = |index: usize| letters.bytes[index % count];
        let spellings: [[u8; 2]; 32] =
            std::array::from_fn(|token| [letter(token / count), letter(token)]);
        let is_pair = letters.per_token() == 2;
        for place in text.chunks_exact_mut(letters.per_token()) {
            let (token, span) = model.table(kernel).choice_at(kernel, rans.slots()[0]);
            rans.pair([span, Span::WHOLE]);
            model.pass(token);
            place[0] = spellings[token][0];
            place[usize::from(is_pair)] = spellings[token][1];
        }
        rans.finish()
    }
}

/// Puts the exceptions among the letters.
struct Merger<'a> {
    output: BufWriter<&'a mut dyn Write>,
    coder: range::Decoder<'a>,
    model: ExceptionModel,
    /// Those that are not decoded yet.
    exceptions_left: u64,
    next: Option<Exception>,
}

impl Merger<'_> {
    fn write(&mut self, mut letters: &[u8]) -> Result<()> {
        loop {
            if self.next.is_none() && self.exceptions_left > 0 {
                self.next = Some(self.model.code(&mut self.coder, Exception::default()));
                self.exceptions_left -= 1;
            }
            let Some(next) = &mut self.next else { break };
            let Some(before) = letters.split_off(..next.letters_before as usize) else {
                next.letters_before -= letters.len() as u32;
                break;
            };
            self.output.write_all(before)?;
            self.output.write_all(&[next.byte])?;
            self.next = None;
        }
        Ok(self.output.write_all(letters)?)
    }
}
