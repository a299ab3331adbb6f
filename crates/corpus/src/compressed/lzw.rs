//! The `.Z` format of `compress`, a piece at a time.
//!
//! The codec of that name is the yardstick of all speeds, so its decoder must not change to stream.

use std::io::{self, BufRead};

use super::source::{Source, cut_off, damaged};

const PIECE_BYTES: usize = 64 << 10;
const HAS_CLEAR: u8 = 0x80;
const CLEAR: usize = 256;
const NARROWEST: usize = 9;

/// A string of the table: an earlier one and a byte.
#[derive(Clone, Copy)]
struct Entry {
    prefix: u16,
    last: u8,
}

pub(super) struct Lzw {
    widest: usize,
    has_clear: bool,
    width: usize,
    table: Vec<Entry>,
    previous: Option<u16>,
}

impl Lzw {
    pub(super) fn new(source: &mut Source<'_>) -> io::Result<Self> {
        let [_, _, flags] = source.take_array()?;
        let (widest, has_clear) = (usize::from(flags & !HAS_CLEAR), flags & HAS_CLEAR != 0);
        if !(NARROWEST..=16).contains(&widest) {
            return Err(damaged(format!("its codes have {widest} bits, not 9 to 16")));
        }
        let bytes = (0..=u8::MAX).chain(has_clear.then_some(0));
        let table = bytes.map(|last| Entry { prefix: 0, last }).collect();
        Ok(Self { widest, has_clear, width: NARROWEST, table, previous: None })
    }

    /// Appends some strings, unless the input has ended.
    pub(super) fn decode(
        &mut self,
        source: &mut Source<'_>,
        output: &mut Vec<u8>,
    ) -> io::Result<()> {
        // Codes come in groups of eight, and a change of width skips the rest of its group.
        while output.len() < PIECE_BYTES && !source.peek(1)?.is_empty() {
            let width = self.width;
            let (mut group, unread) = ([0; 16], source.peek(width)?);
            let bytes = unread.len().min(width);
            group[..bytes].copy_from_slice(&unread[..bytes]);
            source.consume(bytes);
            let mut codes = (0..8 * bytes / width).map(|index| {
                (u128::from_le_bytes(group) >> (index * width)) as usize % (1 << width)
            });
            loop {
                match codes.next() {
                    Some(code) if self.expand(code, output)? => {}
                    // An encoder pads only its last byte, so a whole one is part of a lost code.
                    None if 8 * bytes % width >= 8 => return Err(cut_off()),
                    _ => break,
                }
            }
        }
        Ok(())
    }

    /// Appends the string of `code`. Returns whether its group goes on.
    fn expand(&mut self, code: usize, output: &mut Vec<u8>) -> io::Result<bool> {
        if self.has_clear && code == CLEAR {
            self.table.truncate(CLEAR + 1);
            (self.width, self.previous) = (NARROWEST, None);
            return Ok(false);
        }
        let prefix =
            self.previous.replace(code as u16).filter(|_| self.table.len() < 1 << self.widest);
        let start = output.len();
        match prefix {
            _ if code < self.table.len() => self.spell(code, output),
            // The string that is being defined: the previous one and its own first byte.
            Some(prefix) if code == self.table.len() => {
                self.spell(prefix.into(), output);
                output.push(output[start]);
            }
            _ => return Err(damaged("a code is not in the table")),
        }
        let Some(prefix) = prefix else { return Ok(true) };
        self.table.push(Entry { prefix, last: output[start] });
        // `compress -b 9` widens once too, although its table is full.
        let widens = self.table.len() == 1 << self.width && self.width < self.widest.max(10);
        self.width += usize::from(widens);
        Ok(!widens)
    }

    /// A prefix is always a lower code, so this ends.
    fn spell(&self, mut code: usize, output: &mut Vec<u8>) {
        let start = output.len();
        while code >= CLEAR {
            let Entry { prefix, last } = self.table[code];
            output.push(last);
            code = prefix.into();
        }
        output.push(code as u8);
        output[start..].reverse();
    }
}
