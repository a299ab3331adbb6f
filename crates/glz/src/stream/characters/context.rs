//! The context of the next symbol, and how each symbol changes it.

use std::hint::select_unpredictable;

use crate::alphabet::{Alphabet, Terminal};

const TAIL_BYTES: u32 = 3;
const TAIL_MASK: u32 = (1 << (8 * TAIL_BYTES)) - 1;

/// How a symbol's string ends: enough to update a [`Context`] without reading the string.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ending {
    /// Its last trailing characters, the latest lowest.
    pub tail: u32,
    /// How many of them there are, up to [`TAIL_BYTES`].
    pub tail_bytes: u32,
    /// If it holds a line end: the bytes from the last one on, up to 255. Otherwise 0.
    pub last_line: u8,
    /// The space bit: what follows it is very likely to start with a space.
    pub space: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Context {
    pub tail: u32,
    pub space: bool,
    /// The length of the text so far.
    pub position: u32,
    /// The position just after the last line end.
    pub line_start: u32,
    /// How many trailing characters have been added. It wraps round, so only differences are used.
    tail_bytes: u32,
}

impl Context {
    /// Moves past a symbol whose string has `bytes` bytes.
    #[inline(always)]
    pub fn advance(&mut self, bytes: u32, ending: Ending) {
        self.tail = (self.tail << (8 * ending.tail_bytes) | ending.tail) & TAIL_MASK;
        self.tail_bytes = self.tail_bytes.wrapping_add(ending.tail_bytes);
        self.space = ending.space;
        self.position += bytes;
        let new_line_start = self.position + 1 - u32::from(ending.last_line);
        self.line_start =
            select_unpredictable(ending.last_line > 0, new_line_start, self.line_start);
    }

    /// The last trailing character and the space bit, as a number below 512.
    #[inline(always)]
    pub fn order1(&self) -> usize {
        (self.tail as usize & 0xff) << 1 | usize::from(self.space)
    }

    /// The ending of the text since `start`.
    #[inline(always)]
    pub fn ending_since(&self, start: &Self) -> Ending {
        let tail_bytes = self.tail_bytes.wrapping_sub(start.tail_bytes).min(TAIL_BYTES);
        let last_line = (self.position + 1 - self.line_start).min(255) as u8;
        Ending {
            tail: self.tail & ((1 << (8 * tail_bytes)) - 1),
            tail_bytes,
            last_line: select_unpredictable(self.line_start > start.position, last_line, 0),
            space: self.space,
        }
    }
}

impl Ending {
    pub fn of_terminal(terminal: Terminal) -> Self {
        let starts_word = terminal.starts_word();
        Self {
            tail: u32::from(terminal.trail()) | if starts_word { u32::from(b' ') << 8 } else { 0 },
            tail_bytes: 1 + u32::from(starts_word),
            last_line: (terminal.bytes() == b"\n").into(),
            space: false,
        }
    }
}

/// What the model uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features {
    pub alphabet: Alphabet,
    /// In binary data, the length of a record: the model knows the place within it.
    pub period: u8,
    pub instances: bool,
    pub mtf: bool,
    pub space: bool,
    pub order1: bool,
}
