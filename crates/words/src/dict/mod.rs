//! Word replacement, with a dictionary that is built from the input and embedded in the output.
//!
//! The output is the dictionary, the text, and a trailer. Each word of the dictionary is a byte
//! that says how much it shares with the word before, and then the rest. In the text, bytes over
//! 127 are codewords. [`ESCAPE`](codewords::ESCAPE) before such a byte switches between codewords and
//! literal bytes, until the next byte under 128. So a run of UTF-8 that is not in the dictionary
//! costs one more byte. Wrapped [lines] may be joined first.

mod codewords;
mod context;
mod lines;
mod order;
mod parsed;
mod replace;
mod restore;
mod threshold;

use ltcb_codec::{Codec, Family, Key, Params, Result, Stage, Transform, own_version};

use self::codewords::{Codewords, FORMAT_VERSION, JOINED_SCHEME, JOINED_VERSION};
use self::lines::Breaks;
use self::order::Order;
use self::parsed::Parsed;
use self::replace::Dict;
use crate::frame::{self, UNCHANGED};
use crate::trial;

pub(crate) const FAMILY: Family =
    Family::new("dict", "Replaces words by codewords, and stores the list", dict_version, build)
        .with_keys(&[
            Key::integer_or_auto("min", "How often a word must occur", 1, u32::MAX as u64),
            Key::choice("order", "How the words are listed", Order::NAMES, "context"),
            Key::choice("codewords", "Groups of 80/32/16 or 64/32/16/16", &["80", "64"], "80"),
            Key::switch("prefixes", "Replace the start of a word that is not listed", true),
            Key::choice(
                "lines",
                "Whether to join wrapped lines; auto tries it if min is auto too",
                &["auto", "join", "keep"],
                "auto",
            )
            .omitted_at_default(),
        ])
        .self_describing();

/// Joining is tried on a sample of this size, with this threshold. Neither changes the answer much.
const LINES_SAMPLE_BYTES: usize = 256 << 10;
const LINES_MIN: u64 = 32;

/// It names the format, so that `--resume` keeps no size from before lines were joined.
fn dict_version() -> String {
    format!("{}, format {JOINED_VERSION}", own_version())
}

fn build(params: &Params) -> Result<Stage> {
    let min = params.integer_or_auto("min")?;
    Ok(Stage::transform(Dict {
        min,
        joins_lines: match params.choice("lines")? {
            "auto" if min.is_none() => None,
            choice => Some(choice == "join"),
        },
        order: Order::named(params.choice("order")?),
        codewords: if params.choice("codewords")? == "64" {
            Codewords::FOUR_GROUPS
        } else {
            Codewords::THREE_GROUPS
        },
        prefixes: params.switch("prefixes")?,
    }))
}

impl Dict {
    fn replace_words(&self, input: &[u8], output: &mut Vec<u8>, next: &dyn Codec) -> Result<()> {
        let min = match self.min {
            None => threshold::choose(self, input, next)?,
            fixed => fixed,
        };
        match min {
            Some(min) => Parsed::new(input)?.write(self, min, output),
            None => frame::write_unchanged(input, output, FORMAT_VERSION),
        }
    }

    /// The margin at which to join the lines, if they are to be joined.
    fn margin(&self, input: &[u8], next: &dyn Codec) -> Result<Option<u8>> {
        if self.joins_lines == Some(false) {
            return Ok(None);
        }
        let Some(margin) = lines::margin(input) else { return Ok(None) };
        if self.joins_lines == Some(true) {
            return Ok(Some(margin));
        }
        let sample = trial::sample(input, LINES_SAMPLE_BYTES);
        let write = |text: &[u8], output: &mut _| Parsed::new(text)?.write(self, LINES_MIN, output);
        let kept = trial::size(next, |output| write(&sample, output))?;
        let joined = trial::size(next, |output| write_joined(&sample, margin, output, write))?;
        Ok((joined < kept).then_some(margin))
    }
}

fn write_joined(
    input: &[u8],
    margin: u8,
    output: &mut Vec<u8>,
    write: impl FnOnce(&[u8], &mut Vec<u8>) -> Result<()>,
) -> Result<()> {
    let (joined, breaks) = lines::join(input, margin)?;
    write(&joined, output)?;
    output.try_reserve(breaks.len() + 1)?;
    output.extend(breaks);
    frame::write_trailer(output, JOINED_VERSION, JOINED_SCHEME);
    Ok(())
}

fn restore_words(input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
    match frame::read_trailer(input, FORMAT_VERSION)? {
        (UNCHANGED, body) => frame::append(output, body, limit),
        (scheme, body) => {
            let codewords = Codewords::of_scheme(scheme).ok_or_else(frame::unknown_scheme)?;
            restore::restore(body, codewords, output, limit)
        }
    }
}

impl Transform for Dict {
    fn forward(&self, input: &[u8], output: &mut Vec<u8>, next: &dyn Codec) -> Result<()> {
        let write = |text: &[u8], output: &mut _| self.replace_words(text, output, next);
        let Some(margin) = self.margin(input, next)? else { return write(input, output) };
        write_joined(input, margin, output, write)?;
        if output.len() > input.len() {
            output.clear();
            return write(input, output);
        }
        Ok(())
    }

    fn inverse(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        if input.last().is_none_or(|trailer| trailer >> 4 < JOINED_VERSION) {
            return restore_words(input, output, limit);
        }
        let (JOINED_SCHEME, mut body) = frame::read_trailer(input, JOINED_VERSION)? else {
            return Err(frame::unknown_scheme());
        };
        let (breaks, mut joined) = (Breaks::read(&mut body)?, Vec::new());
        restore_words(body, &mut joined, limit)?;
        lines::split(&joined, &breaks, output, limit)
    }

    fn forward_bound(&self, input_bytes: u64) -> u64 {
        input_bytes.saturating_add(1)
    }
}
