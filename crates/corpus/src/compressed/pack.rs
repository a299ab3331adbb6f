//! The `.z` format of `pack`, a piece at a time. The codec of that name describes it.

use std::io;

use super::source::{Source, damaged};

const PIECE_BYTES: usize = 64 << 10;

/// The nodes at one depth of the Huffman tree. The inner ones have the lowest codes.
struct Level {
    inner: usize,
    /// None is the end marker.
    leaves: Vec<Option<u8>>,
}

pub(super) struct Pack {
    levels: Vec<Level>,
    /// None after the end marker.
    bytes_left: Option<u32>,
    byte: u8,
    unread_bits: u32,
}

impl Pack {
    pub(super) fn new(source: &mut Source<'_>) -> io::Result<Self> {
        let [_, _, length @ .., depth] = source.take_array::<7>()?;
        let mut byte = || source.take_array().map(|[byte]| byte);
        let counts = (0..depth).map(|_| byte()).collect::<io::Result<Vec<_>>>()?;
        let (mut levels, mut nodes) = (Vec::new(), 2_usize);
        for (count, level) in counts.into_iter().zip(1_usize..) {
            let is_deepest = level == usize::from(depth);
            let stored = usize::from(count) + usize::from(is_deepest);
            let mut leaves =
                (0..stored).map(|_| byte().map(Some)).collect::<io::Result<Vec<_>>>()?;
            leaves.extend(is_deepest.then_some(None));
            let inner = nodes.checked_sub(leaves.len()).ok_or_else(bad_tree)?;
            nodes = inner.checked_mul(2).ok_or_else(bad_tree)?;
            levels.push(Level { inner, leaves });
        }
        if nodes > 0 {
            return Err(bad_tree());
        }
        Ok(Self { levels, bytes_left: Some(u32::from_be_bytes(length)), byte: 0, unread_bits: 0 })
    }

    /// Appends some bytes, unless the stream has ended.
    pub(super) fn decode(
        &mut self,
        source: &mut Source<'_>,
        output: &mut Vec<u8>,
    ) -> io::Result<()> {
        while let Some(left) = self.bytes_left.filter(|_| output.len() < PIECE_BYTES) {
            let leaf = self.next_leaf(source)?;
            if leaf.is_some() != (left > 0) {
                return Err(damaged("it does not end where it should"));
            }
            output.extend(leaf);
            self.bytes_left = left.checked_sub(1);
        }
        Ok(())
    }

    fn next_leaf(&mut self, source: &mut Source<'_>) -> io::Result<Option<u8>> {
        let mut code = 0;
        for level in &self.levels {
            if self.unread_bits == 0 {
                ([self.byte], self.unread_bits) = (source.take_array()?, 8);
            }
            self.unread_bits -= 1;
            code = 2 * code + usize::from(self.byte >> self.unread_bits & 1);
            if let Some(leaf) = code.checked_sub(level.inner) {
                return level.leaves.get(leaf).copied().ok_or_else(bad_tree);
            }
        }
        Err(bad_tree())
    }
}

fn bad_tree() -> io::Error {
    damaged("its Huffman tree is not valid")
}
