//! A symbol as the dictionary and the queues hold it.

use super::context::Ending;

/// A symbol with this many instances left is never counted down, and never leaves the dictionary.
pub const MAX_INSTANCES: u32 = (1 << 24) - 1;

/// What the end of a definition says.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frequency {
    /// The references that will take the symbol from the dictionary.
    pub instances: u32,
    /// It keeps an even frequency, and never goes to a queue.
    pub ergodic: bool,
}

/// Packed so that four share a cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(16))]
pub struct Entry {
    /// For the decoder, where its string starts in the store. For the encoder, its number.
    pub id: u32,
    /// The length of its string.
    pub bytes: u32,
    /// The tail in the low 24 bits, the space bit above it, and from bit 27 the tail's length, two
    /// bits of history and the ergodicity bit.
    flags: u32,
    /// [`Ending::last_line`] in the low 8 bits. Above it, the instances that are still to come from
    /// the dictionary.
    counts: u32,
}

impl Entry {
    #[inline(always)]
    pub fn new(id: u32, bytes: u32, ending: Ending, frequency: Frequency) -> Self {
        let (space, ergodic) = (u32::from(ending.space), u32::from(frequency.ergodic));
        let flags = ending.tail | space << 24 | ending.tail_bytes << 27 | ergodic << 31;
        Self { id, bytes, flags, counts: frequency.instances << 8 | u32::from(ending.last_line) }
    }

    #[inline(always)]
    pub fn ending(self) -> Ending {
        Ending {
            tail: self.flags & 0xff_ffff,
            space: self.flags >> 24 & 1 != 0,
            tail_bytes: self.flags >> 27 & 3,
            last_line: self.counts as u8,
        }
    }

    /// The low two bits say whether its last two uses sent it to a queue, the latest lowest. An
    /// ergodic symbol has 4.
    #[inline(always)]
    pub fn history(self) -> usize {
        (self.flags >> 29) as usize
    }

    #[inline(always)]
    pub fn record_queueing(&mut self, to_queue: bool) {
        self.flags =
            self.flags & !(3 << 29) | (self.flags & 1 << 29) << 1 | u32::from(to_queue) << 29;
    }

    #[inline(always)]
    pub fn instances(self) -> u32 {
        self.counts >> 8
    }

    /// Takes 1 or 0 from its instances, unless it has [`MAX_INSTANCES`].
    #[inline(always)]
    pub fn subtract_instances(&mut self, instances: u32) {
        self.counts -= (instances & u32::from(self.instances() != MAX_INSTANCES)) << 8;
    }
}
