//! Sampling, so that detection takes a bounded time on a block of any size.

/// At most `count` slices of `length` bytes, at even steps. Each starts at a multiple of `length`.
pub fn even_slices(block: &[u8], length: usize, count: usize) -> impl Iterator<Item = &[u8]> {
    block.chunks(length).step_by(block.len().div_ceil(length * count).max(1))
}
