//! Sends a grammar in the order of its text, with each rule defined at its first use.

use std::ops::Range;

use ltcb_codec::range::{Decoder, Encoder};
use ltcb_codec::{Error, Result};

use super::model::{MAX_CODED_SYMBOLS_PER_TOKEN, Model, Token};
use super::rules::{Event, Grammar};
use crate::header::make_room;
use crate::memory::{push, reserved};

pub(super) fn encode(grammar: &Grammar, output: &mut Vec<u8>) -> Result<()> {
    let mut numbers = reserved(grammar.symbol_count() as usize)?;
    numbers.extend(0..grammar.symbol_count());
    let (mut model, mut encoder, mut open_rules) = (Model::new()?, Encoder::new(output), 0);
    grammar.walk(|event| {
        encoder.reserve(MAX_CODED_SYMBOLS_PER_TOKEN)?;
        match event {
            Event::Begin(rule) => {
                let length = grammar.body(rule).len() as u32;
                model.encode(&mut encoder, Token::NewRule { length }, open_rules > 0);
                open_rules += 1;
            }
            Event::Defined(rule) => {
                numbers[rule as usize] = model.define_rule()?;
                open_rules -= 1;
            }
            Event::Reference(symbol) => {
                let token = Token::Reference(numbers[symbol as usize]);
                model.encode(&mut encoder, token, open_rules > 0);
            }
        }
        Ok(())
    })?;
    encoder.finish();
    Ok(())
}

/// A rule whose symbols are being decoded.
struct OpenRule {
    /// Where its text starts in the output.
    start: u32,
    symbols_left: u32,
}

/// A rule is kept as the place of its text in the output, so a reference is one copy. The main
/// sequence ends when the output has its `length`.
pub(super) fn decode(input: &[u8], output: &mut Vec<u8>, length: usize) -> Result<()> {
    let (mut model, mut decoder) = (Model::new()?, Decoder::new(input));
    let (mut texts, mut open) = (Vec::<Range<u32>>::new(), Vec::new());
    let too_long = || Error::damaged("its rules make more text than it declares");
    while output.len() < length {
        let (token, room) = (model.decode(&mut decoder, !open.is_empty())?, length - output.len());
        decoder.check()?;
        match token {
            // Each open rule adds at least a byte to the one inside it.
            Token::NewRule { .. } if open.len() >= room => return Err(too_long()),
            Token::NewRule { length } => {
                push(&mut open, OpenRule { start: output.len() as u32, symbols_left: length })?;
                continue;
            }
            Token::Reference(byte @ ..Grammar::FIRST_RULE) => {
                make_room(output, 1, length)?;
                output.push(byte as u8);
            }
            Token::Reference(rule) => {
                let text = &texts[(rule - Grammar::FIRST_RULE) as usize];
                if text.len() > room {
                    return Err(too_long());
                }
                make_room(output, text.len(), length)?;
                output.extend_from_within(text.start as usize..text.end as usize);
            }
        }
        // A symbol may be the last of its rule, and that rule the last of the one around it.
        while let Some(rule) = open.last_mut() {
            rule.symbols_left -= 1;
            if rule.symbols_left > 0 {
                break;
            }
            push(&mut texts, rule.start..output.len() as u32)?;
            model.define_rule()?;
            open.pop();
        }
    }
    if open.is_empty() { decoder.finish() } else { Err(too_long()) }
}
