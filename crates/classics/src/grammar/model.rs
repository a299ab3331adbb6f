//! The adaptive model of a grammar's symbols.
//!
//! Most rules are used only twice. So a rule joins the order-0 model at its second use, which is
//! sent as a pointer back to its definition, much as Nevill-Manning and Witten send it.

use std::ops::Range;

use ltcb_codec::range::{Decoder, Encoder};
use ltcb_codec::{Error, Result};

use super::counts::Counts;
use super::rules::{Grammar, Symbol};

/// One unit of the stream. Rules are numbered in the order in which their definitions end.
#[derive(Clone, Copy)]
pub(super) enum Token {
    /// The first use of a rule. This many symbols follow, and define it.
    NewRule { length: u32 },
    /// A byte, or a rule that has been defined.
    Reference(Symbol),
}

/// A token's kind, and the two parts of a number.
pub(super) const MAX_CODED_SYMBOLS_PER_TOKEN: usize = 3;

const NEW_RULE: u32 = 0;
const SECOND_USE: u32 = 1;
const KNOWN_SYMBOL: u32 = 2;
const KINDS: u32 = 3;
const MIN_RULE_LENGTH: u32 = 2;

pub(super) struct Model {
    /// In the main sequence, and inside a rule.
    kinds: [Counts; 2],
    lengths: Numbers,
    /// A pointer is how many of the waiting rules were defined later than its own.
    pointers: Numbers,
    /// 1 for each rule that waits for its second use, and 0 for every other symbol.
    waiting: Counts,
    /// 0 for each rule that waits.
    known: Counts,
}

impl Model {
    pub fn new() -> Result<Self> {
        Ok(Self {
            kinds: [Counts::new(KINDS, 1)?, Counts::new(KINDS, 1)?],
            lengths: Numbers::new()?,
            pointers: Numbers::new()?,
            waiting: Counts::new(Grammar::FIRST_RULE, 0)?,
            known: Counts::new(Grammar::FIRST_RULE, 1)?,
        })
    }

    /// Takes note that a definition has ended, and returns the number of its rule.
    pub fn define_rule(&mut self) -> Result<Symbol> {
        self.known.add_value(0)?;
        self.waiting.add_value(1)
    }

    pub fn encode(&mut self, encoder: &mut Encoder, token: Token, is_inside_rule: bool) {
        let kinds = &mut self.kinds[usize::from(is_inside_rule)];
        match token {
            Token::NewRule { length } => {
                kinds.encode(encoder, NEW_RULE);
                self.lengths.encode(encoder, length - MIN_RULE_LENGTH, Numbers::MAX_BOUND);
            }
            Token::Reference(rule) if self.waiting.count(rule) > 0 => {
                kinds.encode(encoder, SECOND_USE);
                let waiting = self.waiting.total();
                self.pointers.encode(encoder, waiting - 1 - self.waiting.below(rule), waiting);
                self.make_known(rule);
            }
            Token::Reference(symbol) => {
                kinds.encode(encoder, KNOWN_SYMBOL);
                self.known.encode(encoder, symbol);
            }
        }
    }

    pub fn decode(&mut self, decoder: &mut Decoder, is_inside_rule: bool) -> Result<Token> {
        Ok(match self.kinds[usize::from(is_inside_rule)].decode(decoder) {
            NEW_RULE => {
                let more = self.lengths.decode(decoder, Numbers::MAX_BOUND)?;
                Token::NewRule { length: MIN_RULE_LENGTH + more }
            }
            SECOND_USE => {
                let waiting = self.waiting.total();
                let later = self.pointers.decode(decoder, waiting)?;
                let (rule, _) = self.waiting.find(waiting - 1 - later);
                self.make_known(rule);
                Token::Reference(rule)
            }
            _ => Token::Reference(self.known.decode(decoder)),
        })
    }

    fn make_known(&mut self, rule: Symbol) {
        self.waiting.change(rule, -1);
        self.known.change(rule, 1);
    }
}

/// Codes a number under a bound: its range by a model, and its place in the range as it is.
///
/// Each power of two is cut into two ranges, so the numbers 0 to 3 have one each.
struct Numbers(Counts);

impl Numbers {
    /// No rule is longer than the largest input, and there are fewer rules.
    const MAX_BOUND: u32 = 1 << 30;
    const RANGES: u32 = 2 * Self::MAX_BOUND.ilog2();

    fn new() -> Result<Self> {
        Counts::new(Self::RANGES, 1).map(Self)
    }

    fn encode(&mut self, encoder: &mut Encoder, number: u32, bound: u32) {
        let low_bits = (number | 2).ilog2() - 1;
        let range = 2 * low_bits + (number >> low_bits);
        self.0.encode(encoder, range);
        let numbers = Self::numbers_in(range, bound);
        encoder.encode_uniform(number - numbers.start, numbers.len() as u32);
    }

    fn decode(&mut self, decoder: &mut Decoder, bound: u32) -> Result<u32> {
        let numbers = Self::numbers_in(self.0.decode(decoder), bound);
        if numbers.is_empty() {
            return Err(Error::damaged("it points to no rule"));
        }
        Ok(numbers.start + decoder.decode_uniform(numbers.len() as u32))
    }

    fn numbers_in(range: u32, bound: u32) -> Range<u32> {
        let low_bits = (range / 2).saturating_sub(1);
        let start = (range - 2 * low_bits) << low_bits;
        start..bound.min(start + (1 << low_bits))
    }
}
