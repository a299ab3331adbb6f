//! How letters make up tokens, and the probabilities of the tokens and the exceptions.

use bytemuck::zeroed_vec;

use crate::entropy::coder::{AdaptiveBit, AdaptiveNumber, AdaptiveTree, Coder};
use crate::entropy::table::{Counts, Pace, Table, each_choice};
use crate::kernel::{Kernel, TABLE_CHOICES};

/// The coder starts afresh after this many letters, so a decoder holds one chunk at a time.
pub const CHUNK_LETTERS: usize = 1 << 18;
/// A context is at most this many tokens.
pub const MAX_ORDER: u8 = 2;
/// These texts hardly change as they go, so counts fade slowly.
const MEMORY: f32 = 65_536.0;
const PACE: Pace = Pace(4.0);
/// Every token starts with this count.
const PRIOR_COUNT: f32 = 4.0;

pub struct Letters {
    /// From 2 to 255 bytes.
    pub bytes: Vec<u8>,
    /// How many tokens make a context.
    pub order: u8,
}

impl Letters {
    /// A token's number has its first letter's index as its highest digit.
    pub fn per_token(&self) -> usize {
        if self.bytes.len().pow(2) <= TABLE_CHOICES { 2 } else { 1 }
    }

    pub fn tokens(&self) -> usize {
        self.bytes.len().pow(self.per_token() as u32)
    }

    /// Otherwise all tokens are equally likely.
    pub fn has_tables(&self) -> bool {
        self.tokens() <= TABLE_CHOICES
    }
}

pub struct TokenModel {
    tables: Vec<Table>,
    counts: Vec<Counts>,
    tokens: usize,
    context: usize,
}

impl TokenModel {
    pub fn new(letters: &Letters) -> Self {
        let contexts = TABLE_CHOICES.pow(letters.order.into());
        let (tables, counts) = (zeroed_vec(contexts), zeroed_vec(contexts));
        Self { tables, counts, tokens: letters.tokens(), context: 0 }
    }

    /// The table for the next token.
    #[inline(always)]
    pub fn table(&mut self, kernel: impl Kernel) -> &mut Table {
        let table = &mut self.tables[self.context];
        if table.is_due() {
            std::hint::cold_path();
            let (counts, (recent, uses)) = (&mut self.counts[self.context], table.take_recent());
            counts.add(&recent, uses, MEMORY);
            let prior = |token: usize| if token < self.tokens { PRIOR_COUNT } else { 0.0 };
            let weights = each_choice(|token| counts.each[token] + prior(token));
            table.build(kernel, &weights, PACE.uses(counts));
        }
        table
    }

    #[inline(always)]
    pub fn pass(&mut self, token: usize) {
        // The number of tables is a power of two.
        self.context = (self.context * TABLE_CHOICES + token) & (self.tables.len() - 1);
    }
}

/// A byte that is no letter, such as a line feed.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Exception {
    /// Since the exception before it.
    pub letters_before: u32,
    pub byte: u8,
}

pub struct ExceptionModel {
    last_byte: u8,
    /// By the byte of an exception: the one that came after it last time.
    follower: [Exception; 256],
    is_as_before: AdaptiveBit,
    letters_before: AdaptiveNumber,
    byte: AdaptiveTree<256>,
}

impl ExceptionModel {
    pub fn new() -> Self {
        let (is_as_before, letters_before, byte) = Default::default();
        let follower = [Exception::default(); 256];
        Self { last_byte: 0, follower, is_as_before, letters_before, byte }
    }

    pub fn code(&mut self, coder: &mut impl Coder, known: Exception) -> Exception {
        let next = &mut self.follower[usize::from(self.last_byte)];
        if !self.is_as_before.code(coder, known == *next) {
            next.letters_before =
                self.letters_before.code(coder, known.letters_before + 1, i32::MAX as u32) - 1;
            next.byte = self.byte.code(coder, known.byte.into()) as u8;
        }
        self.last_byte = next.byte;
        *next
    }
}
