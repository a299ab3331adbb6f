//! In the character model, the part of the stream that gives the grammar's shape: length codes, new terminals, and what
//! ends each definition. It needs no dictionary, so a decoder can read it ahead on another thread.

use ltcb_codec::{Error, Result};

use crate::alphabet::{Alphabet, MAX_TERMINAL_BYTES, Terminal};
use crate::entropy::coder::{AdaptiveBit, AdaptiveNumber, AdaptiveTree, Coder};

/// How deeply definitions may nest.
pub const MAX_OPEN_RULES: usize = 1024;

/// What a length code says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Length {
    /// An old symbol follows, from the dictionary. This and the next are the paper's length of 1.
    Old,
    /// An old symbol follows, from a queue.
    Queued,
    NewTerminal(Terminal),
    /// A rule of this many symbols, at least two, follows.
    NewRule(u32),
}

/// The kind of symbol that has just been defined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Defined {
    Terminal,
    /// A rule inside another's definition.
    InnerRule,
    OuterRule,
}

/// The model of what ends each definition.
pub trait AttributeModel {
    type Attributes: Copy + Default + Send;

    /// Whether [`Length::Queued`] is in use.
    fn has_queues(&self) -> bool;

    fn code(
        &mut self,
        coder: &mut impl Coder,
        of: Defined,
        known: Self::Attributes,
    ) -> Self::Attributes;
}

#[derive(Default)]
struct Fields {
    /// This and the next are indexed by the last length code, by [`Structure::remaining`], and by
    /// the number of bits set in [`Structure::history`], up to 7.
    is_old: [[[AdaptiveBit; 8]; 4]; 4],
    is_queued: [[[AdaptiveBit; 8]; 4]; 4],
    is_terminal: AdaptiveBit,
    /// By whether it is inside another definition.
    rule_length: [AdaptiveNumber; 2],
    terminal_bytes: AdaptiveNumber,
    /// By the terminal's length and the byte's index in it: the top half of the byte.
    spelling: [AdaptiveTree<16>; MAX_TERMINAL_BYTES * (MAX_TERMINAL_BYTES + 1) / 2],
    /// By the terminal's length: the low half of a first byte that others follow.
    first_byte: [AdaptiveTree<16>; MAX_TERMINAL_BYTES - 1],
}

// Values of `Structure::last`.
const OLD: usize = 0;
const QUEUED: usize = 1;
const NEW_RULE: usize = 2;
const NEW_TERMINAL: usize = 3;

pub struct Structure<T> {
    alphabet: Alphabet,
    attributes: T,
    fields: Box<Fields>,
    last: usize,
    /// A bit for each of the last length codes, set if it was [`Length::Queued`]. With no queues,
    /// it is set for a definition.
    history: u32,
    /// The symbols still to come in the innermost definition. In the main sequence it counts down
    /// from `u32::MAX`, and never reaches 0.
    symbols_left: u32,
    /// The same for the definitions around it, and the main sequence.
    outer: Vec<u32>,
    in_terminal: bool,
}

impl<T: AttributeModel> Structure<T> {
    pub fn new(alphabet: Alphabet, attributes: T) -> Self {
        let (fields, outer) = Default::default();
        Self {
            alphabet,
            attributes,
            fields,
            last: NEW_RULE,
            history: 0,
            symbols_left: u32::MAX,
            outer,
            in_terminal: false,
        }
    }

    /// How many symbols of the current rule are left, up to 3, or 0 in the main sequence.
    #[inline(always)]
    pub fn remaining(&self) -> u8 {
        self.symbols_left.min(3) as u8 * u8::from(self.is_defining())
    }

    #[inline(always)]
    pub fn is_defining(&self) -> bool {
        !self.outer.is_empty()
    }

    /// Whether [`Structure::end`] comes next.
    #[inline(always)]
    pub fn definition_ends(&self) -> bool {
        self.symbols_left == 0
    }

    /// Codes a length code as a series of binary choices, the commonest first.
    #[inline(always)]
    pub fn length(&mut self, coder: &mut impl Coder, length: Length) -> Result<Length> {
        let (last, remaining) = (self.last % 4, usize::from(self.remaining()) % 4);
        let recent = self.history.count_ones().min(7) as usize;
        self.symbols_left -= 1;
        self.history <<= 1;
        let fields = &mut *self.fields;
        if fields.is_old[last][remaining][recent].code(coder, length == Length::Old) {
            self.last = OLD;
            return Ok(Length::Old);
        }
        if self.attributes.has_queues()
            && fields.is_queued[last][remaining][recent].code(coder, length == Length::Queued)
        {
            self.last = QUEUED;
            self.history |= 1;
            return Ok(Length::Queued);
        }

        // What is left is a new symbol, whose definition opens here.
        self.history |= u32::from(!self.attributes.has_queues());
        if self.outer.len() == MAX_OPEN_RULES {
            return Err(Error::damaged("its rules nest too deeply"));
        }
        self.outer.push(self.symbols_left);
        self.in_terminal = fields.is_terminal.code(coder, matches!(length, Length::NewTerminal(_)));
        if self.in_terminal {
            (self.last, self.symbols_left) = (NEW_TERMINAL, 0);
            let known = if let Length::NewTerminal(terminal) = length {
                terminal
            } else {
                Terminal::default()
            };
            return Ok(Length::NewTerminal(self.code_terminal(coder, known)));
        }
        let more = if let Length::NewRule(symbols) = length { symbols - 1 } else { 0 };
        self.last = NEW_RULE;
        self.symbols_left =
            1 + fields.rule_length[usize::from(remaining > 0)].code(coder, more, i32::MAX as u32);
        Ok(Length::NewRule(self.symbols_left))
    }

    /// Ends the innermost definition.
    #[inline(always)]
    pub fn end(&mut self, coder: &mut impl Coder, known: T::Attributes) -> Result<T::Attributes> {
        self.symbols_left = self.outer.pop().ok_or_else(|| Error::damaged("it never ends"))?;
        let defined = match (std::mem::take(&mut self.in_terminal), self.outer.is_empty()) {
            (true, _) => Defined::Terminal,
            (_, false) => Defined::InnerRule,
            (_, true) => Defined::OuterRule,
        };
        Ok(self.attributes.code(coder, defined, known))
    }

    #[inline(always)]
    fn code_terminal(&mut self, coder: &mut impl Coder, known: Terminal) -> Terminal {
        let (known, alphabet) = (known.bytes(), self.alphabet);
        let longest =
            if alphabet.utf8 { MAX_TERMINAL_BYTES as u32 } else { 1 + u32::from(alphabet.text) };
        let length = self.fields.terminal_bytes.code(coder, known.len() as u32, longest) as usize;
        let mut bytes = [0; MAX_TERMINAL_BYTES];
        for (index, byte) in bytes[..length].iter_mut().enumerate() {
            let known = known.get(index).copied().unwrap_or(0);
            let tree = &mut self.fields.spelling[length * (length - 1) / 2 + index];
            let top = tree.code(coder, usize::from(known >> 4));
            let low = match (index, length) {
                (0, 2..) => self.fields.first_byte[length - 2].code(coder, (known & 15).into()),
                _ => coder.uniform((known & 15).into(), 16) as usize,
            };
            *byte = (top << 4 | low) as u8;
        }
        Terminal::new(&bytes[..length])
    }
}
