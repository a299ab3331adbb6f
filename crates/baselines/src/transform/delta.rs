//! Differences of little-endian integers, which wrap. The first integer stays as it is.

use super::vectors;

pub(super) fn forward(from: &[u8], to: &mut [u8], width: usize) {
    let Some(later) = from.get(width..) else { return };
    let (first, to) = to.split_at_mut(width);
    first.copy_from_slice(&from[..width]);
    macro_rules! subtract {
        ($integer:ty) => {
            vectors::widened(
                #[inline(always)]
                || {
                    let pairs = later.as_chunks().0.iter().zip(from.as_chunks().0);
                    for (to, (this, last)) in to.as_chunks_mut().0.iter_mut().zip(pairs) {
                        let [this, last] = [*this, *last].map(<$integer>::from_le_bytes);
                        *to = this.wrapping_sub(last).to_le_bytes();
                    }
                },
            )
        };
    }
    match width {
        1 => subtract!(u8),
        2 => subtract!(u16),
        4 => subtract!(u32),
        8 => subtract!(u64),
        16 => subtract!(u128),
        _ => {
            let pairs = later.chunks(width).zip(from.chunks(width));
            for (to, (this, last)) in to.chunks_mut(width).zip(pairs) {
                let mut borrow = false;
                for (to, (this, last)) in to.iter_mut().zip(this.iter().zip(last)) {
                    (*to, borrow) = this.borrowing_sub(*last, borrow);
                }
            }
        }
    }
}

pub(super) fn inverse(from: &[u8], to: &mut [u8], width: usize) {
    let Some(first) = from.get(..width) else { return };
    to[..width].copy_from_slice(first);
    let done = vectors::sum(from, to, width).max(1) * width;
    let ((before, to), from) = (to.split_at_mut(done), &from[done..]);
    let mut last = &before[done - width..];
    macro_rules! add {
        ($integer:ty) => {{
            let mut sum = <$integer>::from_le_bytes(std::array::from_fn(|byte| last[byte]));
            for (to, from) in to.as_chunks_mut().0.iter_mut().zip(from.as_chunks().0) {
                sum = sum.wrapping_add(<$integer>::from_le_bytes(*from));
                *to = sum.to_le_bytes();
            }
        }};
    }
    match width {
        1 => add!(u8),
        2 => add!(u16),
        4 => add!(u32),
        8 => add!(u64),
        16 => add!(u128),
        _ => {
            for (to, this) in to.chunks_mut(width).zip(from.chunks(width)) {
                let mut carry = false;
                for (to, (this, last)) in to.iter_mut().zip(this.iter().zip(last)) {
                    (*to, carry) = this.carrying_add(*last, carry);
                }
                last = to;
            }
        }
    }
}
