//! `words`: each order-0 model as a real codec.
//!
//! After a version byte, the original's length and the model's number, one range-coded stream holds
//! the dictionary with its counts, and then the text's symbols.

mod adaptive;
mod dictionary;
mod parse;
mod remaining;

use ltcb_codec::range::{Decoder, Encoder};
use ltcb_codec::{
    Codec, Error, Family, Key, Params, Result, Stage, check_input, check_limit, check_version,
    own_version, varint,
};

use self::dictionary::Dictionary;
use self::parse::Parse;
use self::remaining::RemainingCounts;
use crate::frame::{self, append};
use crate::model::spaces::predicts_space;
use crate::model::{Method, Model, Piece, stems};

pub(crate) const FAMILY: Family =
    Family::new("words", "Mahoney's order-0 models of words and n-grams", own_version, build)
        .with_keys(&[Key::choice("model", "How the text is cut into symbols", &NAMES, "words")])
        .self_describing();

const NAMES: [&str; Model::ALL.len()] = {
    let (mut names, mut number) = ([""; Model::ALL.len()], 0);
    while number < names.len() {
        names[number] = Model::ALL[number].name();
        number += 1;
    }
    names
};

const FORMAT_VERSION: u8 = 1;
/// A byte makes at most two symbols, and the range coder's totals have 32 bits.
const MAX_INPUT_BYTES: u64 = u32::MAX as u64 / 2;

fn build(params: &Params) -> Result<Stage> {
    let name = params.choice("model")?;
    Ok(Stage::codec(Words { number: NAMES.iter().take_while(|other| **other != name).count() }))
}

struct Words {
    /// The model's place in [`Model::ALL`].
    number: usize,
}

impl Codec for Words {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        check_input(input, MAX_INPUT_BYTES)?;
        output.push(FORMAT_VERSION);
        varint::write(output, input.len() as u64);
        output.push(self.number as u8);

        let parse = Parse::new(input, Model::ALL[self.number].method)?;
        let mut encoder = Encoder::new(output);
        parse.dictionary.write(&mut encoder);
        let mut remaining = RemainingCounts::new(parse.dictionary.counts.clone());
        for &symbol in &parse.symbols {
            encoder.reserve(1)?;
            remaining.encode(&mut encoder, symbol as usize);
        }
        encoder.finish();
        Ok(())
    }

    fn decompress(&self, mut input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        check_version(*input.split_off_first().ok_or_else(Error::cut_off)?, FORMAT_VERSION)?;
        let length = check_limit(varint::read(&mut input)?, limit)?;
        let number = *input.split_off_first().ok_or_else(Error::cut_off)?;
        let method = Model::ALL.get(usize::from(number)).ok_or_else(frame::unknown_scheme)?.method;
        if length as u64 > MAX_INPUT_BYTES {
            return Err(wrong_length());
        }

        let mut decoder = Decoder::new(input);
        let dictionary = Dictionary::read(&mut decoder, method.marks(), length)?;
        let mut remaining = RemainingCounts::new(dictionary.counts.clone());
        let mut text = Text { output, length, method, marked: false };
        while let Some(symbol) = remaining.decode(&mut decoder) {
            decoder.check()?;
            text.push(dictionary.piece(symbol))?;
        }
        if text.output.len() < length || text.marked {
            return Err(wrong_length());
        }
        decoder.finish()
    }

    fn input_limit(&self) -> u64 {
        MAX_INPUT_BYTES
    }
}

fn wrong_length() -> Error {
    Error::damaged("it does not have the length that it declares")
}

/// Turns a model's symbols back into text.
struct Text<'a> {
    output: &'a mut Vec<u8>,
    length: usize,
    method: Method,
    /// Whether a special symbol waits for the next word.
    marked: bool,
}

impl Text<'_> {
    #[inline]
    fn push(&mut self, piece: Piece) -> Result<()> {
        let misplaced = || Error::damaged("a special symbol is out of place");
        match piece {
            Piece::Mark(rule) if self.method == Method::Stems => {
                let rule = stems::RULES[rule];
                let root = self.output.strip_suffix(rule.replacement.as_bytes());
                self.output.truncate(root.ok_or_else(misplaced)?.len());
                self.append(rule.suffix.as_bytes())
            }
            Piece::Mark(_) if self.marked => Err(misplaced()),
            Piece::Mark(_) => {
                self.marked = true;
                Ok(())
            }
            Piece::Text(entry) => match (self.method, std::mem::take(&mut self.marked), entry) {
                (Method::Spaces, false, [first, ..])
                    if first.is_ascii_alphabetic()
                        && self.output.last().is_some_and(|&last| predicts_space(last)) =>
                {
                    self.append(b" ")?;
                    self.append(entry)
                }
                (Method::Capitals | Method::RarerCase, true, [first, rest @ ..]) => {
                    self.append(&[first ^ b'a' ^ b'A'])?;
                    self.append(rest)
                }
                _ => self.append(entry),
            },
        }
    }

    #[inline]
    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.len() > self.length - self.output.len() {
            return Err(wrong_length());
        }
        append(self.output, bytes, self.length as u64)
    }
}
