//! Cuts the grammar's events into chunks.

use std::iter::Peekable;

use ltcb_codec::varint;

use super::chunk::CHUNK_CODES;
use super::structure::Length;
use crate::grammar::{Event, Events, Grammar, Symbol, events};

pub struct Chunker<'a> {
    events: Peekable<Events<'a>>,
    /// The length codes in the current chunk.
    codes: usize,
}

impl<'a> Chunker<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { events: events(grammar).peekable(), codes: 0 }
    }

    /// The next event of the current chunk. A full chunk still takes the ends of the definitions
    /// that its last symbol completes.
    #[inline(always)]
    pub fn next_event(&mut self) -> Option<Event> {
        let has_room = self.codes < CHUNK_CODES;
        let event = self.events.next_if(|next| has_room || matches!(next, Event::Defined(_)))?;
        self.codes += usize::from(!matches!(event, Event::Defined(_)));
        Some(event)
    }

    /// Moves the current chunk's parts to `output`, and says whether it was the last.
    pub fn end_chunk(&mut self, parts: &mut [Vec<u8>; 3], output: &mut Vec<u8>) -> bool {
        let (codes, is_last) = (std::mem::take(&mut self.codes), self.events.peek().is_none());
        varint::write(output, if is_last { codes as u64 } else { 0 });
        parts.iter().for_each(|part| varint::write(output, part.len() as u64));
        parts.iter_mut().for_each(|part| output.append(part));
        is_last
    }
}

/// The length code that begins the definition of `symbol`.
#[inline(always)]
pub fn length_of_new(grammar: &Grammar, symbol: Symbol) -> Length {
    match grammar.terminals.get(symbol as usize) {
        Some(terminal) => Length::NewTerminal(*terminal),
        None => Length::NewRule(grammar.body(symbol).len() as u32),
    }
}
