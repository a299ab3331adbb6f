//! Transforms for arrays of numbers and for machine code. None has a header or changes the length.

mod branches;
mod delta;
mod shuffle;
#[cfg(target_arch = "x86_64")]
mod vectors;

/// Elsewhere the plain loops do everything.
#[cfg(not(target_arch = "x86_64"))]
mod vectors {
    pub(super) use self::split as join;

    pub(super) fn split(_: &[u8], _: &mut [u8], _: usize, _: usize) -> usize {
        0
    }

    pub(super) fn widened(work: impl FnOnce()) {
        work();
    }

    pub(super) fn sum(_: &[u8], _: &mut [u8], _: usize) -> usize {
        0
    }
}

use ltcb_codec::{Codec, Family, Key, Params, Result, Stage, Transform, check_limit, own_version};

use crate::{room, xz};

pub(crate) const SHUFFLE: Family = Family::new(
    "shuffle",
    "Puts the first bytes of all numbers together, then the second, as Blosc does",
    own_version,
    |params| of_numbers(params, shuffle::bytes_forward, shuffle::bytes_inverse),
)
.with_keys(WIDTH);

pub(crate) const BITSHUFFLE: Family =
    Family::new("bitshuffle", "The same as shuffle, for each bit", own_version, |params| {
        of_numbers(params, shuffle::bits_forward, shuffle::bits_inverse)
    })
    .with_keys(WIDTH);

pub(crate) const DELTA: Family = Family::new(
    "delta",
    "Subtracts from each little-endian integer the one before it",
    own_version,
    |params| of_numbers(params, delta::forward, delta::inverse),
)
.with_keys(WIDTH);

pub(crate) const X86: Family =
    Family::new("x86", "Makes the targets of x86 calls absolute, as xz does", xz::version, |_| {
        Ok(Stage::transform(branches::X86))
    });

pub(crate) const ARM64: Family =
    Family::new("arm64", "The same as x86, for ARM64 code", xz::version, |_| {
        Ok(Stage::transform(branches::ARM64))
    });

const WIDTH: &[Key] = &[Key::integer("width", "The bytes in one number", 1, 255, "4")];

/// Fills `to` from `from`. Both hold the same whole number of elements of `width` bytes.
type Rewrite = fn(from: &[u8], to: &mut [u8], width: usize);

struct OfNumbers {
    width: usize,
    forward: Rewrite,
    inverse: Rewrite,
}

fn of_numbers(params: &Params, forward: Rewrite, inverse: Rewrite) -> Result<Stage> {
    Ok(Stage::transform(OfNumbers { width: params.integer("width")?, forward, inverse }))
}

impl OfNumbers {
    /// Bytes after the last whole element stay as they are.
    fn apply(&self, rewrite: Rewrite, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let whole = input.len() - input.len() % self.width;
        room::append(output, input.len(), |room| {
            rewrite(&input[..whole], &mut room[..whole], self.width);
            room[whole..].copy_from_slice(&input[whole..]);
            Ok(input.len())
        })
    }
}

impl Transform for OfNumbers {
    fn forward(&self, input: &[u8], output: &mut Vec<u8>, _: &dyn Codec) -> Result<()> {
        self.apply(self.forward, input, output)
    }

    fn inverse(&self, input: &[u8], output: &mut Vec<u8>, limit: u64) -> Result<()> {
        check_limit(input.len() as u64, limit)?;
        self.apply(self.inverse, input, output)
    }

    fn forward_bound(&self, input_bytes: u64) -> u64 {
        input_bytes
    }
}
