//! Cuts bytes into symbols. Only the encoder does this, and any cut of them decodes.

use std::path::Path;

use ltcb_files::FileError;
use tokenizers::{EncodeOptions, Tokenizer};

use super::vocabulary::{Symbol, Vocabulary};

/// The tokenizer takes up to this much at a time.
const RUN_BYTES: usize = 1 << 11;

pub struct Cutter {
    tokenizer: Tokenizer,
    options: EncodeOptions,
}

impl Cutter {
    pub fn read(path: &Path) -> Result<Self, FileError> {
        let tokenizer = tokenizers::from_file(path).map_err(FileError::of(path))?;
        Ok(Self {
            tokenizer,
            options: EncodeOptions::no_specials().without_padding().without_truncation(),
        })
    }

    /// Symbols that spell exactly `bytes`.
    pub fn cut(&self, vocabulary: &Vocabulary, mut bytes: &[u8]) -> Vec<Symbol> {
        let symbols_of = |text: &str| {
            let encodings = self.tokenizer.encode(text, &self.options).wait().unwrap_or_default();
            let tokens = encodings.iter().flat_map(|encoding| encoding.ids()).copied();
            Vec::from_iter(tokens.take_while(|token| !vocabulary.spelling(*token).is_empty()))
        };
        let adds_space =
            symbols_of("a").first().is_some_and(|first| vocabulary.spelling(*first)[0] == b' ');
        let mut symbols = Vec::new();
        while let Some((first, others)) = bytes.split_first() {
            let (text, before) = (next_text(bytes), symbols.len());
            // A tokenizer may drop, add or change text. It starts again from where it did so.
            for symbol in symbols_of(text.strip_prefix(' ').filter(|_| adds_space).unwrap_or(text))
            {
                let Some(rest) = bytes.strip_prefix(vocabulary.spelling(symbol)) else { break };
                symbols.push(symbol);
                bytes = rest;
            }
            if symbols.len() == before {
                symbols.push(vocabulary.of_byte[usize::from(*first)]);
                bytes = others;
            }
        }
        symbols
    }
}

/// The valid UTF-8 at the start of `bytes`. If that is long, it ends with a word.
fn next_text(bytes: &[u8]) -> &str {
    let ends_word = |at: &usize| bytes[*at] == b' ' && !bytes[at - 1].is_ascii_whitespace();
    let end = match bytes.len() > RUN_BYTES {
        true => (1..RUN_BYTES).rfind(ends_word).unwrap_or(RUN_BYTES),
        false => bytes.len(),
    };
    bytes[..end].utf8_chunks().next().map_or("", |chunk| chunk.valid())
}
