//! Roughly how common each byte is. The stream's header holds this, to build the tree from.

use ltcb_codec::{Error, Result};

/// An input that is shorter stores no weights, and all its bytes weigh the same. Storing them takes
/// about 60 bytes.
const MIN_INPUT_BYTES: usize = 8 << 10;
const HEAVIEST: u8 = 15;

/// For each byte, 0 if it does not occur, or else 1 more than the logarithm of its weight. At least
/// two are not 0, so every byte takes a choice.
pub(super) struct Weights([u8; 256]);

impl Weights {
    const EQUAL: Self = Self([1; 256]);

    /// At most 2^14.
    pub fn of(&self, byte: u8) -> u32 {
        1 << self.0[usize::from(byte)] >> 1
    }

    pub fn sum(&self, bytes: &[u8]) -> u32 {
        bytes.iter().map(|&byte| self.of(byte)).sum()
    }

    /// Counts the bytes, and appends the weights as nibbles. A 0 is followed by how many more
    /// zeros it stands for.
    pub fn write(primer: &[u8], input: &[u8], output: &mut Vec<u8>) -> Self {
        if input.len() < MIN_INPUT_BYTES {
            return Self::EQUAL;
        }
        let mut counts = [0_u64; 256];
        primer.iter().chain(input).for_each(|&byte| counts[usize::from(byte)] += 1);
        let most = counts.into_iter().fold(1, u64::max);
        let mut logs = counts.map(|count| {
            // The 3 / 2 rounds to the nearest power of two.
            let halvings = (3 * most / 2).checked_div(count).map(|ratio| ratio.ilog2() as u8);
            halvings.map_or(0, |halvings| HEAVIEST.saturating_sub(halvings).max(1))
        });
        if occurring(&logs) < 2 {
            logs[usize::from(!input[0])] = 1;
        }
        let mut nibbles = Vec::new();
        for run in logs.chunk_by(|&a, &b| a == 0 && b == 0).flat_map(|run| run.chunks(16)) {
            nibbles.push(run[0]);
            nibbles.extend((run[0] == 0).then_some(run.len() as u8 - 1));
        }
        output.extend(nibbles.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)));
        Self(logs)
    }

    /// Reads what [`write`](Self::write) wrote for an input of `length`.
    pub fn read(input: &mut &[u8], length: usize) -> Result<Self> {
        if length < MIN_INPUT_BYTES {
            return Ok(Self::EQUAL);
        }
        let mut low = None;
        let mut nibble = || match low.take() {
            Some(nibble) => Ok(nibble),
            None => input.split_off_first().ok_or_else(Error::cut_off).map(|&byte| {
                low = Some(byte & 15);
                byte >> 4
            }),
        };
        let (mut logs, mut byte) = ([0; 256], 0);
        while let Some(log) = logs.get_mut(byte) {
            *log = nibble()?;
            byte += 1 + usize::from(if *log == 0 { nibble()? } else { 0 });
        }
        if byte > logs.len() || occurring(&logs) < 2 {
            return Err(Error::damaged("its byte weights are not valid"));
        }
        Ok(Self(logs))
    }
}

fn occurring(logs: &[u8]) -> usize {
    logs.iter().filter(|&&log| log > 0).count()
}
