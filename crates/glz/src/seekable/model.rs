//! The numbers of the format: its sizes, its tables and its buckets.

use crate::grammar::LEAD_CLASSES;

/// A block's first byte.
pub const KIND: u8 = 16;
pub const BLOCK_BYTES: usize = 1 << 27;
/// Each piece holds this much of the original.
pub const PIECE_BYTES: usize = 1 << 15;
/// The transforms may make a piece this many times as long.
pub const MAX_GROWTH: usize = 10;

// The flags that start a head.
pub const CODED: u8 = 1;
pub const CAPITALS: u8 = 2;
pub const COLUMNS: u8 = 4;

pub const MAX_DEPTH: usize = 1024;
/// A symbol's string has fewer than 2 to this power bytes.
pub const LENGTH_BITS: u32 = 23;
/// And all the definitions fewer than 2 to this.
pub const OFFSET_BITS: u32 = 28;
pub const CONTEXTS: usize = 128;

/// In a piece, this stands in place of a lead class for the next outermost definition.
pub const NEW: usize = LEAD_CLASSES;
const LEADS: usize = LEAD_CLASSES + 1;

/// Each lead class has lists of symbols, oldest first. List 0 has them all, and each other list
/// those of one rank.
pub const LISTS: usize = 22;

/// The first buckets are parts of list 0, by age. The bucket of rank r is `OLDEST + r`.
pub const OLDEST: usize = 9;
/// In the dictionary, this stands in place of a bucket for a definition.
pub const DEFINITION: usize = OLDEST + LISTS;
pub const BUCKETS: usize = DEFINITION + 1;

/// Up to `width` neighbouring symbols of a list, of which the newest is `near` from its end.
#[derive(Clone, Copy)]
pub struct Bucket {
    pub list: u16,
    pub near: u16,
    width: u32,
}

impl Bucket {
    /// Each bucket of an age is as wide as those before it together, and the oldest has the rest.
    pub const ALL: [Self; BUCKETS] = {
        let mut buckets = [Self { list: 0, near: 0, width: 4 }; BUCKETS];
        let mut index = 1;
        while index < DEFINITION {
            let near = if index <= OLDEST { 2 << index } else { 0 };
            let width = if index < OLDEST { near as u32 } else { u32::MAX };
            buckets[index] = Self { list: index.saturating_sub(OLDEST) as u16, near, width };
            index += 1;
        }
        buckets
    };

    /// The bucket of the symbol that is `age` from the end of list 0.
    pub fn of_age(age: u32) -> usize {
        ((u32::BITS - (age / 4).leading_zeros()) as usize).min(OLDEST)
    }

    /// How many symbols it has in a list of `count`, or 1 if it has none.
    #[inline(always)]
    pub fn choices(self, count: u32) -> u32 {
        (count as i32 - i32::from(self.near)).max(1).cast_unsigned().min(self.width)
    }
}

// A definition's shape: a terminal of 1 to 4 bytes, or a rule of 2 symbols and up.
pub const FIRST_RULE_SHAPE: usize = 4;
/// The number of symbols follows.
pub const LONG_SHAPE: usize = 31;

// The first table of each kind. Those of one kind differ by what the comment says.
/// The context class.
pub const PIECE_LEADS: usize = 0;
/// The lead class. That of [`NEW`] is never used, so it reads no bits.
pub const PIECE_BUCKETS: usize = PIECE_LEADS + CONTEXTS;
/// The context class.
pub const RULE_LEADS: usize = PIECE_BUCKETS + LEADS;
/// The rule's lead class, for its first symbol. One more is for an outermost definition.
pub const FIRST_LEADS: usize = RULE_LEADS + CONTEXTS;
/// The lead class, and then the same for a rule's first symbol.
pub const RULE_BUCKETS: usize = FIRST_LEADS + LEADS;
/// Whether the definition is inside another.
pub const SHAPES: usize = RULE_BUCKETS + 2 * LEAD_CLASSES;
/// Likewise. The symbol is twice the rank, plus 1 if a context class follows.
pub const RANKS: usize = SHAPES + 2;
/// Four times a terminal's shape, plus the place of the byte. The symbol is its highest six bits.
pub const BYTES: usize = RANKS + 2;
pub const TABLES: usize = BYTES + 16;

/// For each kind, where its tables end and how many symbols each has.
pub const KINDS: [(usize, usize); 8] = [
    (PIECE_BUCKETS, LEADS),
    (RULE_LEADS, DEFINITION),
    (FIRST_LEADS, LEAD_CLASSES),
    (RULE_BUCKETS, LEAD_CLASSES),
    (SHAPES, BUCKETS),
    (RANKS, LONG_SHAPE + 1),
    (BYTES, 2 * LISTS),
    (TABLES, 64),
];

/// It starts from a number that says where the bytes belong, so that right bytes in the wrong place fail too.
pub fn checksum(start: usize, bytes: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new_with_initial(start as u32);
    hasher.update(bytes);
    hasher.finalize().to_le_bytes()
}
