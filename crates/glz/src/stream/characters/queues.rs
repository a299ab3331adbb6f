//! The move-to-front queues, one for each leading character. They hold only symbols that the
//! encoder has said will come again soon, so they stay short.

use bytemuck::zeroed_box;
use ltcb_codec::{Error, Result};

use super::entry::Entry;
use super::leading::Masses;
use crate::alphabet::LEADS;
use crate::entropy::coder::{AdaptiveNumber, Coder};
use crate::source::no_such_symbol;

/// The most symbols that the queues may hold together.
pub const MAX_QUEUED: u32 = 4096;

pub struct Queues {
    /// The front of a queue is the last element of its vector.
    queues: Box<[Vec<Entry>; LEADS]>,
    masses: Box<Masses>,
    /// By the length of the queue.
    positions: Box<[AdaptiveNumber; 8]>,
    queued: u32,
}

impl Queues {
    pub fn new() -> Self {
        let queues = Box::new([const { Vec::new() }; LEADS]);
        Self { queues, masses: zeroed_box(), positions: Box::default(), queued: 0 }
    }

    #[inline(always)]
    pub fn masses(&self) -> &Masses {
        &self.masses
    }

    #[inline(always)]
    pub fn push(&mut self, lead: u8, entry: Entry) -> Result<()> {
        if self.queued == MAX_QUEUED {
            return Err(Error::damaged("it queues too many symbols"));
        }
        self.queued += 1;
        self.masses.add(lead, 1);
        self.queues[usize::from(lead)].push(entry);
        Ok(())
    }

    /// Codes a place in the queue of `lead`, counted from its front, and takes that symbol out.
    #[inline(always)]
    pub fn take<C: Coder>(&mut self, coder: &mut C, lead: u8, id: u32) -> Result<Entry> {
        let queue = &mut self.queues[usize::from(lead)];
        let length = queue.len() as u32;
        if length == 0 {
            return Err(no_such_symbol());
        }
        let position = match C::DECODES {
            true => 0,
            false => queue.iter().rev().take_while(|entry| entry.id != id).count() as u32 + 1,
        };
        let position = self.positions[length.ilog2().min(7) as usize].code(coder, position, length);
        self.masses.add(lead, u32::MAX);
        self.queued -= 1;
        let front = queue.pop_if(|_| position == 1);
        Ok(front.unwrap_or_else(|| queue.remove((length - position) as usize)))
    }
}
