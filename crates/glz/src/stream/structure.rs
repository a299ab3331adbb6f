//! The part of the stream that gives the grammar's shape: length codes, new terminals, instance
//! codes and ergodicity bits. It needs no dictionary, so a decoder can read it ahead on another thread.

use ltcb_codec::{Error, Result};

use super::coder::{AdaptiveBit, AdaptiveNumber, Coder};
use super::dictionary::{class_of, fewest_instances};
use super::entry::MOST_INSTANCES;
use super::kernel::CLASSES;
use super::{Features, MOST_OPEN_RULES};
use crate::alphabet::{LONGEST_TERMINAL, Terminal};

/// A symbol with fewer instances in the dictionary has no ergodicity bit, and is not ergodic.
pub const ERGODICITY_FROM: u32 = 8;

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

/// What the end of a definition says.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frequency {
    /// The references that will take the symbol from the dictionary.
    pub instances: u32,
    /// It keeps an even frequency, and never goes to a queue.
    pub ergodic: bool,
}

#[derive(Default)]
struct Fields {
    /// These two by the last length code, the place in the rule, and how busy the queues have been.
    is_old: [[[AdaptiveBit; 8]; 4]; 4],
    is_queued: [[[AdaptiveBit; 8]; 4]; 4],
    is_terminal: AdaptiveBit,
    /// By whether it is inside another definition.
    rule_length: [AdaptiveNumber; 2],
    terminal_bytes: AdaptiveNumber,
    /// By the terminal's length and the place in it, then the top bits so far.
    spelling: [[AdaptiveBit; 16]; LONGEST_TERMINAL * (LONGEST_TERMINAL + 1) / 2],
    /// For terminals, for rules inside others, and for the rest.
    instances: [AdaptiveNumber; 3],
    /// By class.
    ergodic: [AdaptiveBit; CLASSES],
}

// Values of `Structure::last`.
const OLD: usize = 0;
const QUEUED: usize = 1;
const NEW_RULE: usize = 2;
const NEW_TERMINAL: usize = 3;

pub struct Structure {
    features: Features,
    fields: Box<Fields>,
    last: usize,
    /// A bit for each of the last length codes, set if it was [`Length::Queued`].
    queue_history: u32,
    /// The symbols still to come in the innermost definition, or in the main sequence a great many.
    symbols_left: u32,
    /// The same for the definitions around it, and the main sequence.
    outer: Vec<u32>,
    in_terminal: bool,
}

impl Structure {
    pub fn new(features: Features) -> Self {
        let (fields, outer) = Default::default();
        Self {
            features,
            fields,
            last: NEW_RULE,
            queue_history: 0,
            symbols_left: u32::MAX,
            outer,
            in_terminal: false,
        }
    }

    /// 1 or 2 if so many symbols of a rule are left, 3 if more, and 0 in the main sequence.
    #[inline(always)]
    pub fn place(&self) -> u8 {
        self.symbols_left.min(3) as u8 * u8::from(self.is_defining())
    }

    #[inline(always)]
    pub fn is_defining(&self) -> bool {
        !self.outer.is_empty()
    }

    /// Whether [`Structure::frequency`] comes next.
    #[inline(always)]
    pub fn definition_ends(&self) -> bool {
        self.symbols_left == 0
    }

    #[inline(always)]
    pub fn length(&mut self, coder: &mut impl Coder, length: Length) -> Result<Length> {
        let (last, place) = (self.last % 4, usize::from(self.place()) % 4);
        let busy = self.queue_history.count_ones().min(7) as usize;
        self.symbols_left -= 1;
        self.queue_history <<= 1;
        let fields = &mut *self.fields;
        if fields.is_old[last][place][busy].code(coder, length == Length::Old) {
            self.last = OLD;
            return Ok(Length::Old);
        }
        if self.features.mtf
            && fields.is_queued[last][place][busy].code(coder, length == Length::Queued)
        {
            self.last = QUEUED;
            self.queue_history |= 1;
            return Ok(Length::Queued);
        }

        if self.outer.len() == MOST_OPEN_RULES {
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
            return Ok(Length::NewTerminal(self.spell(coder, known)));
        }
        let more = if let Length::NewRule(symbols) = length { symbols - 1 } else { 0 };
        self.last = NEW_RULE;
        self.symbols_left =
            1 + fields.rule_length[usize::from(place > 0)].code(coder, more, i32::MAX as u32);
        Ok(Length::NewRule(self.symbols_left))
    }

    /// Ends the innermost definition.
    #[inline(always)]
    pub fn frequency(&mut self, coder: &mut impl Coder, known: Frequency) -> Result<Frequency> {
        self.symbols_left = self.outer.pop().ok_or_else(|| Error::damaged("it never ends"))?;
        let kind = if std::mem::take(&mut self.in_terminal) {
            0
        } else {
            1 + usize::from(self.outer.is_empty())
        };
        let (number, instances) =
            (&mut self.fields.instances[kind], known.instances.min(MOST_INSTANCES));
        let instances = if self.features.instances {
            number.code(coder, instances + 1, MOST_INSTANCES + 1) - 1
        } else {
            // Only the class is sent, as the paper does for frequent symbols, and it never changes.
            fewest_instances(
                number.code(coder, class_of(instances) as u32 + 1, CLASSES as u32) as usize - 1,
            )
        };
        let ergodic = self.features.mtf
            && instances >= ERGODICITY_FROM
            && self.fields.ergodic[class_of(instances) % CLASSES].code(coder, known.ergodic);
        Ok(Frequency { instances, ergodic })
    }

    #[inline(always)]
    fn spell(&mut self, coder: &mut impl Coder, known: Terminal) -> Terminal {
        let (known, alphabet) = (known.bytes(), self.features.alphabet);
        let longest =
            if alphabet.utf8 { LONGEST_TERMINAL as u32 } else { 1 + u32::from(alphabet.text) };
        let length = self.fields.terminal_bytes.code(coder, known.len() as u32, longest) as usize;
        let mut bytes = [0; LONGEST_TERMINAL];
        for (index, byte) in bytes[..length].iter_mut().enumerate() {
            let known = known.get(index).copied().unwrap_or(0);
            let tree = &mut self.fields.spelling[length * (length - 1) / 2 + index];
            let mut node = 1;
            for shift in (4..8).rev() {
                node = 2 * node + usize::from(tree[node].code(coder, known >> shift & 1 != 0));
            }
            *byte = (node << 4) as u8 | coder.uniform((known & 15).into(), 16) as u8;
        }
        Terminal::new(&bytes[..length])
    }
}
