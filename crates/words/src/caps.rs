//! Capital conversion: capitals become lower case, behind a flag.
//!
//! | Text | Two flags | Three flags |
//! |---|---|---|
//! | `Letter` | FIRST `letter` | FIRST `letter` |
//! | `LETTER` | UPPER `letter` | UPPER `letter` |
//! | `XMLParser` | UPPER `xml` FIRST `parser` | UPPER `xmlp` LOWER `arser` |

use ltcb_codec::{Codec, Error, Family, Key, Params, Result, Stage, Transform, own_version};

use crate::frame::{self, UNCHANGED, append};
use crate::trial;

pub(crate) const FAMILY: Family =
    Family::new("caps", "Turns capitals into flags and lower case", own_version, build)
        .with_keys(&[
            Key::integer("flags", "2, or the 3 of TextFilter", 2, 3, "2"),
            Key::choice(
                "when",
                "Whether to try the next stage first, and change nothing if it does better alone",
                &["auto", "always"],
                "auto",
            ),
        ])
        .self_describing();

const FORMAT_VERSION: u8 = 1;
const SAMPLE_BYTES: usize = 256 << 10;
/// Flags save more on a longer text, so they are used even if they make a sample larger by one part
/// in this many.
const SAMPLE_TOLERANCE: usize = 200;

/// The next byte stands for itself.
const ESCAPE: u8 = 1;
/// The next letter is a capital.
const FIRST: u8 = 2;
/// All the letters that follow are capitals.
const UPPER: u8 = 3;
/// Ends the capitals within a word. With two flags it is an ordinary byte.
const LOWER: u8 = 4;

fn build(params: &Params) -> Result<Stage> {
    let (flags, runs_trial) = (params.integer("flags")?, params.choice("when")? == "auto");
    Ok(Stage::transform(Caps { flags, runs_trial }))
}

struct Caps {
    flags: u8,
    runs_trial: bool,
}

impl Transform for Caps {
    fn forward(&self, input: &[u8], output: &mut Vec<u8>, next: &dyn Codec) -> Result<()> {
        if self.runs_trial && !self.helps(input, next)? {
            return frame::write_unchanged(input, output, FORMAT_VERSION);
        }
        convert(input, output, self.flags)
    }

    fn inverse(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        match frame::read_trailer(input, FORMAT_VERSION)? {
            (UNCHANGED, body) => append(output, body, limit),
            (flags @ (2 | 3), body) => restore(body, output, flags, limit),
            _ => Err(frame::unknown_scheme()),
        }
    }

    fn forward_bound(&self, input_bytes: u64) -> u64 {
        input_bytes.saturating_mul(2).saturating_add(1)
    }
}

impl Caps {
    fn helps(&self, input: &[u8], next: &dyn Codec) -> Result<bool> {
        let sample = trial::sample(input, SAMPLE_BYTES);
        if !sample.iter().any(u8::is_ascii_uppercase) {
            return Ok(false);
        }
        let with = trial::size(next, |output| convert(&sample, output, self.flags))?;
        let without =
            trial::size(next, |output| frame::write_unchanged(&sample, output, FORMAT_VERSION))?;
        let tolerance = if sample.len() < input.len() { without / SAMPLE_TOLERANCE } else { 0 };
        Ok(with < without + tolerance)
    }
}

fn is_reserved(byte: u8, flags: u8) -> bool {
    (ESCAPE..=ESCAPE + flags).contains(&byte)
}

/// Takes the bytes that `belongs` accepts off the front of `text`.
#[inline]
fn take_while<'a>(text: &mut &'a [u8], belongs: impl Fn(u8) -> bool) -> &'a [u8] {
    // With no early exit inside a block, the compiler tests it in one step.
    let all_belong = |block: &&[u8; 16]| block.iter().fold(true, |all, &byte| all & belongs(byte));
    let skipped = 16 * text.as_chunks().0.iter().take_while(all_belong).count();
    let length = skipped + text[skipped..].iter().take_while(|&&byte| belongs(byte)).count();
    let taken;
    (taken, *text) = text.split_at(length);
    taken
}

fn convert(mut input: &[u8], output: &mut Vec<u8>, flags: u8) -> Result<()> {
    output.try_reserve(input.len() + input.len() / 16 + 1)?;
    let is_plain = |byte: u8| !byte.is_ascii_uppercase() & !is_reserved(byte, flags);
    loop {
        output.extend_from_slice(take_while(&mut input, is_plain));
        let capitals = take_while(&mut input, |byte| byte.is_ascii_uppercase());
        let is_mixed = input.first().is_some_and(u8::is_ascii_lowercase);
        let mut flag = |flag, letters: &[u8]| {
            output.push(flag);
            output.extend(letters.iter().map(u8::to_ascii_lowercase));
        };
        match capitals {
            [] => match input.split_off_first() {
                Some(&reserved) => flag(ESCAPE, &[reserved]),
                None => break,
            },
            [_] => flag(FIRST, capitals),
            _ if !is_mixed => flag(UPPER, capitals),
            [leading @ .., last] if flags == 2 => {
                flag(UPPER, leading);
                flag(FIRST, &[*last]);
            }
            _ => {
                flag(UPPER, capitals);
                flag(LOWER, &[]);
            }
        }
    }
    frame::write_trailer(output, FORMAT_VERSION, flags);
    Ok(())
}

fn restore(mut input: &[u8], output: &mut Vec<u8>, flags: u8, limit: u64) -> Result<()> {
    if output.capacity() == 0 {
        output.try_reserve_exact(limit.min(input.len() as u64) as usize)?;
    }
    loop {
        append(output, take_while(&mut input, |byte| !is_reserved(byte, flags)), limit)?;
        let Some(&flag) = input.split_off_first() else { return Ok(()) };
        let flagged = match (flag, input.first()) {
            (ESCAPE, Some(&byte)) if is_reserved(byte, flags) => input.split_off(..1),
            (FIRST, Some(b'a'..=b'z')) => input.split_off(..1),
            (UPPER, Some(b'a'..=b'z')) => Some(take_while(&mut input, |b| b.is_ascii_lowercase())),
            (LOWER, Some(b'a'..=b'z')) => continue,
            _ => None,
        };
        let start = output.len();
        append(output, flagged.ok_or_else(|| Error::damaged("a flag is out of place"))?, limit)?;
        output[start..].make_ascii_uppercase();
    }
}
