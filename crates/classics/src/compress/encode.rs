use ltcb_codec::Result;

use super::decode::{BLOCK_MODE, CLEAR, GROUP, MAGIC, MAX_BITS, MIN_BITS, final_width};
use crate::memory::table;

/// Twice as many slots as codes, so that probes stay short.
const SLOT_BITS: u32 = MAX_BITS + 1;
const SLOTS: usize = 1 << SLOT_BITS;
const VACANT: u64 = u64::MAX;
/// How many input bytes pass between two checks of the compression ratio.
const CHECK_GAP: u64 = 10_000;

pub(super) fn encode(input: &[u8], bits: u32, output: &mut Vec<u8>) -> Result<()> {
    output.extend(MAGIC);
    output.push(BLOCK_MODE | bits as u8);
    let Some(&first) = input.first() else { return Ok(()) };

    let mut strings = Strings::new()?;
    let mut writer = CodeWriter { output, pending: 0, pending_bits: 0, width: MIN_BITS, codes: 0 };
    let mut monitor = RatioMonitor { checkpoint: CHECK_GAP, best: 0 };
    let mut prefix = u16::from(first);
    for (position, &byte) in input.iter().enumerate().skip(1) {
        let slot = match strings.find(prefix, byte) {
            Ok(code) => {
                prefix = code;
                continue;
            }
            Err(slot) => slot,
        };
        writer.write(prefix)?;
        // Each width takes a whole number of groups, so widening never has to pad.
        if strings.next_code == 1 << writer.width && writer.width < final_width(bits) {
            writer.width += 1;
        }
        if strings.next_code < 1 << bits {
            strings.insert(slot, prefix, byte);
        }
        let read = position + 1;
        if strings.next_code == 1 << bits
            && read < input.len()
            && monitor.has_fallen(read as u64, writer.output.len() as u64)
        {
            writer.write_clear()?;
            strings.clear();
        }
        prefix = byte.into();
    }
    writer.write(prefix)?;
    writer.finish()
}

/// The string table. A string is the code of its prefix and one more byte.
struct Strings {
    /// Both arrays are wider than they need be. Narrower ones would be faster than the real
    /// program.
    keys: Box<[u64; SLOTS]>,
    codes: Box<[u32; SLOTS]>,
    next_code: usize,
}

impl Strings {
    fn new() -> Result<Self> {
        Ok(Self { keys: table(VACANT)?, codes: table(0)?, next_code: CLEAR + 1 })
    }

    fn key(prefix: u16, byte: u8) -> u64 {
        u64::from(prefix) << 8 | u64::from(byte)
    }

    /// The string's code, or else the vacant slot where it belongs. Double hashing.
    fn find(&self, prefix: u16, byte: u8) -> std::result::Result<u16, usize> {
        let key = Self::key(prefix, byte);
        let mut slot = usize::from(byte) << (SLOT_BITS - 8) ^ usize::from(prefix);
        // An odd stride reaches every slot.
        let stride = (usize::from(byte) * 2 + 1) * 157;
        loop {
            match self.keys[slot] {
                found if found == key => return Ok(self.codes[slot] as u16),
                VACANT => return Err(slot),
                _ => slot = (slot + stride) % SLOTS,
            }
        }
    }

    fn insert(&mut self, slot: usize, prefix: u16, byte: u8) {
        self.keys[slot] = Self::key(prefix, byte);
        self.codes[slot] = self.next_code as u32;
        self.next_code += 1;
    }

    fn clear(&mut self) {
        self.keys.fill(VACANT);
        self.next_code = CLEAR + 1;
    }
}

/// Decides when to clear a full table: when the ratio over the whole file so far drops.
struct RatioMonitor {
    checkpoint: u64,
    /// The best ratio since the table was last cleared, in 256ths.
    best: u64,
}

impl RatioMonitor {
    fn has_fallen(&mut self, read: u64, written: u64) -> bool {
        if read < self.checkpoint {
            return false;
        }
        self.checkpoint = read + CHECK_GAP;
        // The real program rounds differently from 8M on, to stay within 32 bits. That changes the
        // output.
        let ratio =
            if read < 1 << 23 { read * 256 / written } else { read / (written / 256).max(1) };
        let fallen = ratio < self.best;
        self.best = if fallen { 0 } else { ratio };
        fallen
    }
}

struct CodeWriter<'a> {
    output: &'a mut Vec<u8>,
    /// The bits, fewer than eight, that do not yet make a byte.
    pending: u32,
    pending_bits: u32,
    width: u32,
    codes: u64,
}

impl CodeWriter<'_> {
    #[inline]
    fn write(&mut self, code: u16) -> Result<()> {
        self.output.try_reserve(2)?;
        self.pending |= u32::from(code) << self.pending_bits;
        self.pending_bits += self.width;
        // A code completes one byte or two.
        let whole = self.pending_bits / 8;
        let length = self.output.len() + whole as usize;
        self.output.extend_from_slice(&(self.pending as u16).to_le_bytes());
        self.output.truncate(length);
        self.pending >>= 8 * whole;
        self.pending_bits %= 8;
        self.codes += 1;
        Ok(())
    }

    fn write_clear(&mut self) -> Result<()> {
        self.write(CLEAR as u16)?;
        while !self.codes.is_multiple_of(GROUP) {
            self.write(0)?;
        }
        self.width = MIN_BITS;
        Ok(())
    }

    fn finish(self) -> Result<()> {
        if self.pending_bits > 0 {
            self.output.try_reserve(1)?;
            self.output.push(self.pending as u8);
        }
        Ok(())
    }
}
