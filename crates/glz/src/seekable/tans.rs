//! Tabled ANS. All tables have the same states, so one stream can change table at each symbol, and
//! holds plain bits between them.

use std::array::from_fn;
use std::hint::select_unpredictable;

use bytemuck::{Zeroable, zeroed_box};
use ltcb_codec::range::{Decoder, Encoder};
use ltcb_codec::{Error, Result};

use super::model::{KINDS, TABLES};
use crate::entropy::coder::{AdaptiveNumber, Coder};

const STATE_BITS: u32 = 9;
const STATES: usize = 1 << STATE_BITS;
/// A state's symbol is above this many bits, and its number among the symbol's states is in them.
const NUMBER_BITS: u32 = STATE_BITS + 1;
pub const SYMBOLS: usize = 64;
const MAX_ROOT: u32 = 63;

/// How often each table has each symbol.
pub type Histograms = Vec<[u32; SYMBOLS]>;

/// What the encoder has to write.
#[derive(Clone, Copy)]
pub enum Code {
    Symbol { table: u16, symbol: u8 },
    Bits { value: u32, count: u8 },
}

impl Code {
    pub fn symbol(table: usize, symbol: usize) -> Self {
        Self::Symbol { table: table as u16, symbol: symbol as u8 }
    }

    pub fn bits(value: usize, count: u32) -> Self {
        Self::Bits { value: value as u32, count: count as u8 }
    }

    /// One of `count` values, in a truncated binary code.
    pub fn choice(value: u32, count: u32) -> Self {
        let (bits, half) = (count.ilog2(), 1 << count.ilog2());
        match value {
            _ if value < 2 * half - count => Self::bits(value as usize, bits),
            _ if value < half => Self::bits(value as usize, bits + 1),
            _ => Self::bits((value + 2 * half - count) as usize, bits + 1),
        }
    }
}

/// The tables as they are sent: a symbol's weight is the square of its root. Chance moves the root
/// of any count about equally, so no precision is wasted.
pub struct Roots(Vec<[u32; SYMBOLS]>);

impl Roots {
    pub fn of(histograms: &Histograms) -> Self {
        let roots = |counts: &[u32; SYMBOLS]| {
            let scale = (3000.0 / counts.iter().sum::<u32>() as f32).min(0.2);
            counts.map(|count| match count {
                0 => 0,
                _ => (((count as f32 * scale).sqrt() + 0.5) as u32).clamp(1, MAX_ROOT),
            })
        };
        Self(histograms.iter().map(roots).collect())
    }

    pub fn write(&mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut encoder = Encoder::new(&mut bytes);
        self.code(&mut encoder);
        encoder.finish();
        bytes
    }

    pub fn read(bytes: &[u8]) -> Result<Self> {
        let (mut roots, mut decoder) = (Self(vec![[0; SYMBOLS]; TABLES]), Decoder::new(bytes));
        roots.code(&mut decoder);
        decoder.finish().map(|()| roots)
    }

    /// Each root is predicted from the one before it, and from the same one in the table before.
    fn code(&mut self, coder: &mut impl Coder) {
        let class = |root: u32| (u32::BITS - root.leading_zeros()).min(4) as usize;
        let mut start = 0;
        for (end, symbols) in KINDS {
            let mut is_used = AdaptiveNumber::default();
            let mut numbers: [[AdaptiveNumber; 5]; 5] = Default::default();
            let mut above = [0; SYMBOLS];
            for roots in &mut self.0[start..end] {
                if is_used.code(coder, 1 + u32::from(*roots != [0; SYMBOLS]), 2) == 1 {
                    continue;
                }
                let mut before = 0;
                for (root, above) in roots[..symbols].iter_mut().zip(above) {
                    let number = &mut numbers[class(before)][class(above)];
                    *root = number.code(coder, *root + 1, MAX_ROOT + 1) - 1;
                    before = *root;
                }
                above = *roots;
            }
            start = end;
        }
    }

    /// How many states each symbol of a table has.
    fn frequencies(&self, table: usize) -> [u32; SYMBOLS] {
        let total = self.0[table].iter().map(|root| root * root).sum::<u32>().max(1);
        let mut frequencies = self.0[table]
            .map(|root| ((root * root * STATES as u32 + total / 2) / total).max(root.min(1)));
        let mut sum = frequencies.iter().sum::<u32>();
        while sum != STATES as u32 {
            // The last of the largest takes up the difference, or as much as half of it can.
            let Some(largest) = frequencies.iter_mut().max() else { break };
            let wanted = (*largest + STATES as u32).saturating_sub(sum).max(*largest / 2);
            (sum, *largest) = (sum - *largest + wanted, wanted);
        }
        frequencies
    }
}

/// The step at which a walk that scatters each symbol's states evenly comes to each state.
const STEPS: [u16; STATES] = {
    let (mut steps, mut step) = ([0; STATES], 0);
    while step < STATES {
        steps[step * 323 % STATES] = step as u16;
        step += 1;
    }
    steps
};

/// Each entry of a table waits for the last of its symbol, so several tables are filled together.
const TABLES_AT_ONCE: usize = 7;
const _: () = assert!(TABLES.is_multiple_of(TABLES_AT_ONCE));

/// For each table and state, the symbol and the state's number, which runs from the symbol's
/// frequency to twice that.
#[derive(Zeroable)]
pub struct Tables([[u16; STATES]; TABLES]);

impl Tables {
    pub fn new(roots: &Roots) -> Box<Self> {
        let mut tables: Box<Self> = zeroed_box();
        for (group, tables) in tables.0.as_chunks_mut::<TABLES_AT_ONCE>().0.iter_mut().enumerate() {
            // For each table: the symbol of each step, and each symbol's next entry.
            let mut symbols = [[0; STATES]; TABLES_AT_ONCE];
            let mut next = [[0; SYMBOLS]; TABLES_AT_ONCE];
            for table in 0..TABLES_AT_ONCE {
                let mut step = 0;
                for (symbol, frequency) in
                    (0..).zip(roots.frequencies(group * TABLES_AT_ONCE + table))
                {
                    next[table][usize::from(symbol)] =
                        u16::from(symbol) << NUMBER_BITS | frequency as u16;
                    symbols[table][step..][..frequency as usize].fill(symbol);
                    step += frequency as usize;
                }
            }
            for (state, step) in STEPS.into_iter().enumerate() {
                for table in 0..TABLES_AT_ONCE {
                    let symbol: u8 = symbols[table][usize::from(step) % STATES];
                    let next = &mut next[table][usize::from(symbol) % SYMBOLS];
                    (tables[table][state], *next) = (*next, next.wrapping_add(1));
                }
            }
        }
        tables
    }
}

/// For each table: its states in the order of their entries, and where each symbol's start.
pub struct Writer(Vec<([u16; STATES], [u16; SYMBOLS + 1])>);

impl Writer {
    pub fn new(tables: &Tables) -> Self {
        let invert = |table: &[u16; STATES]| {
            let mut states: [u16; STATES] = from_fn(|state| state as u16);
            states.sort_unstable_by_key(|state| table[usize::from(*state)]);
            let symbol = |state: &u16| usize::from(table[usize::from(*state)] >> NUMBER_BITS);
            (states, from_fn(|first| states.partition_point(|state| symbol(state) < first) as u16))
        };
        Self(tables.0.iter().map(invert).collect())
    }

    /// The stream of `codes`. It is made from its end, and so first as a list of fields.
    pub fn write(&self, codes: &[Code]) -> Vec<u8> {
        let mut state = STATES as u32;
        let field = |code: &Code| match *code {
            Code::Bits { value, count } => (value, u32::from(count)),
            Code::Symbol { table, symbol } => {
                let ((states, starts), symbol) = (&self.0[usize::from(table)], usize::from(symbol));
                let frequency = u32::from(starts[symbol + 1] - starts[symbol]);
                let most = STATE_BITS - frequency.ilog2();
                let count = most - u32::from(state >> most < frequency);
                let (value, number) = (state % (1 << count), (state >> count) - frequency);
                state = STATES as u32
                    + u32::from(states[usize::from(starts[symbol]) + number as usize]);
                (value, count)
            }
        };
        let mut fields = Vec::from_iter(codes.iter().rev().map(field));
        fields.push((state - STATES as u32, STATE_BITS));

        let (mut bytes, mut word, mut filled) = (Vec::new(), 0_u64, 0);
        for (value, count) in fields.into_iter().rev() {
            (word, filled) = (word | u64::from(value) << filled, filled + count);
            if filled >= 32 {
                bytes.extend((word as u32).to_le_bytes());
                (word, filled) = (word >> 32, filled - 32);
            }
        }
        bytes.extend(&word.to_le_bytes()[..filled.div_ceil(8) as usize]);
        bytes
    }
}

/// A stream must be followed by this many bytes, whatever they are.
pub const SLACK: usize = 16;

/// Bits come lowest first. At most 56 may be taken after each refill.
#[derive(Clone, Copy)]
pub struct Reader {
    /// In bits.
    position: usize,
    word: u64,
    state: u32,
}

impl Reader {
    pub fn new(bytes: &[u8], start: usize) -> Result<Self> {
        let mut reader = Self { position: 8 * start, word: 0, state: 0 };
        reader.refill(bytes).ok_or_else(Error::cut_off)?;
        reader.state = reader.bits(STATE_BITS) as u32;
        Ok(reader)
    }

    #[inline(always)]
    pub fn refill(&mut self, bytes: &[u8]) -> Option<()> {
        let word = bytes.get(self.position / 8..self.position / 8 + 8)?.first_chunk()?;
        self.word = u64::from_le_bytes(*word) >> (self.position % 8);
        Some(())
    }

    #[inline(always)]
    pub fn bits(&mut self, count: u32) -> usize {
        let value = self.word & ((1 << count) - 1);
        (self.word, self.position) = (self.word >> count, self.position + count as usize);
        value as usize
    }

    #[inline(always)]
    pub fn symbol(&mut self, tables: &Tables, table: usize) -> usize {
        let entry = u32::from(tables.0[table][self.state as usize % STATES]);
        let count = (entry << (u32::BITS - NUMBER_BITS)).leading_zeros();
        self.state = entry.wrapping_shl(count) | self.bits(count) as u32;
        (entry >> NUMBER_BITS) as usize
    }

    /// Reads [`Code::choice`].
    #[inline(always)]
    pub fn choice(&mut self, count: u32) -> u32 {
        let bits = 31_u32.wrapping_sub(count.leading_zeros()) % 32;
        let (word, half) = (self.word as u32, 1_u32 << bits);
        let low = word & (half - 1);
        let high = low.wrapping_add(count).wrapping_sub(half);
        let is_long = u32::from(high >= half);
        self.bits(bits + is_long);
        select_unpredictable(is_long & word >> bits == 1, high, low)
    }

    /// Fails if it has read past the byte `end`.
    pub fn check(&self, end: usize) -> Result<()> {
        if self.position.div_ceil(8) > end { Err(Error::cut_off()) } else { Ok(()) }
    }
}
