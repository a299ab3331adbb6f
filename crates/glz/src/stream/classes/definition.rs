//! What begins each definition, and its model. Both directions share it, through [`Chooser`].

use bytemuck::Zeroable;

use super::bucket_tables::MAX_RANK;
use super::tables::Tables;
use crate::alphabet::{MAX_TERMINAL_BYTES, Terminal};
use crate::entropy::table::{Pace, Table};
use crate::grammar::LEAD_CLASSES;
use crate::kernel::TABLE_CHOICES;

/// How many context classes the format allows.
pub const CONTEXT_CLASSES: usize = 128;
/// A length from this one up is an escape, and its bits follow.
const LONG_RULE: u32 = TABLE_CHOICES as u32;
/// A long rule has fewer than 2^24 more symbols than that, as its string is no longer.
const MAX_LENGTH_BITS: usize = 23;
/// Rules of this many symbols or more share the context of their rank.
const LENGTH_CONTEXTS: usize = 4;

// The bits of a definition's flags.
const ERGODIC: usize = 1;
const OWN_LEAD_CLASS: usize = 2;
const OWN_CONTEXT_CLASS: usize = 4;

/// Codes choices. A decoder ignores the value that it is given, and returns the one that it reads.
pub trait Chooser {
    fn choice(&mut self, table: &mut Table, known: usize) -> usize;

    fn uniform(&mut self, known: u32, count: u32) -> u32;
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Definition {
    /// The length of a rule's right-hand side, or 1 for a terminal.
    pub symbols: u32,
    /// Which bucket it starts in, counting from the rarest.
    pub rank: u8,
    /// It keeps an even frequency, and never goes to the ring.
    pub ergodic: bool,
    /// Whether it is a rule whose first symbol has another lead class.
    pub has_own_lead_class: bool,
    /// `None` if it is a rule that inherits the context class of its last symbol.
    pub context_class: Option<u8>,
}

#[derive(Zeroable)]
pub struct DefinitionModel {
    pub pace: Pace,
    /// By lead class.
    length: Tables<LEAD_CLASSES, 4>,
    length_bits: Tables<1, 8>,
    /// By the length, and by whether it is inside another definition.
    rank: Tables<{ 2 * LENGTH_CONTEXTS }, 8>,
    /// These two by rank.
    rule_flags: Tables<TABLE_CHOICES, 8>,
    terminal_flags: Tables<TABLE_CHOICES, 8>,
    /// The low five bits of a context class by lead class, and the rest by those.
    context_low: Tables<LEAD_CLASSES, TABLE_CHOICES>,
    context_high: Tables<TABLE_CHOICES, 1>,
    terminal_bytes: Tables<1, 2>,
    /// By the terminal's length and the byte's index in it: the top five bits of the byte.
    spelling: [[Tables<1, TABLE_CHOICES>; MAX_TERMINAL_BYTES]; MAX_TERMINAL_BYTES],
    /// By those bits: the rest of a first byte that others follow.
    first_byte: Tables<TABLE_CHOICES, 8>,
}

impl DefinitionModel {
    #[inline(always)]
    pub fn code(
        &mut self,
        chooser: &mut impl Chooser,
        lead_class: usize,
        is_inner: bool,
        known: Definition,
    ) -> Definition {
        let symbols = self.code_length(chooser, lead_class, known.symbols);
        let is_terminal = symbols == 1;
        let length_context = (symbols as usize).min(LENGTH_CONTEXTS) - 1;
        let ranks = self.rank.table(2 * length_context + usize::from(is_inner), &self.pace);
        let rank = chooser.choice(ranks, known.rank.into()).min(MAX_RANK.into());
        let flags = ERGODIC * usize::from(known.ergodic)
            + OWN_LEAD_CLASS * usize::from(known.has_own_lead_class)
            + OWN_CONTEXT_CLASS * usize::from(known.context_class.is_some());
        let tables = if is_terminal { &mut self.terminal_flags } else { &mut self.rule_flags };
        let flags = chooser.choice(tables.table(rank, &self.pace), flags);
        let mut context_class = None;
        if flags & OWN_CONTEXT_CLASS != 0 {
            let known = usize::from(known.context_class.unwrap_or(0));
            let low = chooser
                .choice(self.context_low.table(lead_class, &self.pace), known % TABLE_CHOICES);
            let high =
                chooser.choice(self.context_high.table(low, &self.pace), known / TABLE_CHOICES);
            context_class = Some(((high * TABLE_CHOICES + low) % CONTEXT_CLASSES) as u8);
        }
        Definition {
            symbols,
            rank: rank as u8,
            ergodic: flags & ERGODIC != 0,
            has_own_lead_class: flags & OWN_LEAD_CLASS != 0,
            context_class,
        }
    }

    #[inline(always)]
    fn code_length(&mut self, chooser: &mut impl Chooser, lead_class: usize, known: u32) -> u32 {
        let choice = known.clamp(1, LONG_RULE) as usize - 1;
        let short = 1 + chooser.choice(self.length.table(lead_class, &self.pace), choice) as u32;
        if short < LONG_RULE {
            return short;
        }
        let excess = known.saturating_sub(LONG_RULE) + 1;
        let bits = chooser.choice(self.length_bits.table(0, &self.pace), excess.ilog2() as usize);
        let least = 1 << bits.min(MAX_LENGTH_BITS);
        LONG_RULE - 1 + least + chooser.uniform(excess.wrapping_sub(least), least)
    }

    /// Follows the definition of a terminal.
    #[inline(always)]
    pub fn code_terminal(&mut self, chooser: &mut impl Chooser, known: Terminal) -> Terminal {
        let known = known.bytes();
        let last = chooser
            .choice(self.terminal_bytes.table(0, &self.pace), known.len().saturating_sub(1))
            % MAX_TERMINAL_BYTES;
        let mut bytes = [0; MAX_TERMINAL_BYTES];
        for (index, byte) in bytes[..=last].iter_mut().enumerate() {
            let known = usize::from(known.get(index).copied().unwrap_or(0));
            let top = chooser.choice(self.spelling[last][index].table(0, &self.pace), known / 8);
            let low = match index == 0 && last > 0 {
                true => chooser.choice(self.first_byte.table(top, &self.pace), known % 8) % 8,
                false => chooser.uniform(known as u32 % 8, 8) as usize,
            };
            *byte = (8 * top + low) as u8;
        }
        Terminal::new(&bytes[..=last])
    }
}
