//! Move-to-front coding, with Wheeler's code for runs of rank 0.
//!
//! A run's length is written in base two with the digits 1 and 2, lowest first. These are symbols 0
//! and 1, and any other rank is its own value plus one.

use ltcb_codec::{Error, Result};

use crate::memory::reserved;

pub(super) const SYMBOLS: usize = 257;

/// Every byte, the latest first.
struct MoveToFront([u8; 256]);

impl MoveToFront {
    fn new() -> Self {
        Self(std::array::from_fn(|byte| byte as u8))
    }

    fn rank(&self, byte: u8) -> usize {
        self.0.iter().take_while(|&&other| other != byte).count()
    }

    fn move_to_front(&mut self, rank: usize) -> u8 {
        let byte = self.0[rank];
        self.0.copy_within(..rank, 1);
        self.0[0] = byte;
        byte
    }
}

pub(super) fn encode(bytes: &[u8]) -> Result<Vec<u16>> {
    let mut symbols = reserved(bytes.len())?;
    let mut list = MoveToFront::new();
    for run in bytes.chunk_by(|a, b| a == b) {
        let (rank, mut zeros) = (list.rank(run[0]), run.len());
        if rank > 0 {
            list.move_to_front(rank);
            symbols.push(rank as u16 + 1);
            zeros -= 1;
        }
        while zeros > 0 {
            symbols.push(((zeros - 1) % 2) as u16);
            zeros = (zeros - 1) / 2;
        }
    }
    Ok(symbols)
}

/// Takes symbols from `next` until they make `size` bytes.
pub(super) fn decode(size: usize, mut next: impl FnMut() -> Result<u16>) -> Result<Vec<u8>> {
    let mut bytes = reserved(size)?;
    let mut list = MoveToFront::new();
    let mut digit_weight = 1;
    while bytes.len() < size {
        match usize::from(next()?) {
            digit @ (0 | 1) => {
                let end = bytes.len() + (digit + 1) * digit_weight;
                if end > size {
                    return Err(Error::damaged("a run is longer than its block"));
                }
                bytes.resize(end, list.0[0]);
                digit_weight *= 2;
            }
            symbol => {
                bytes.push(list.move_to_front(symbol - 1));
                digit_weight = 1;
            }
        }
    }
    Ok(bytes)
}
