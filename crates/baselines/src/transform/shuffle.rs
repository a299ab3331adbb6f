//! Blosc's shuffles, on one block. A *plane* is the same byte, or bit, of every element.

use super::vectors;

/// Work of several steps takes this many elements at a time, so that they stay in the cache.
const TILE: usize = 1024;

pub(super) fn bytes_forward(from: &[u8], to: &mut [u8], width: usize) {
    split(from, to, width, from.len() / width);
}

pub(super) fn bytes_inverse(from: &[u8], to: &mut [u8], width: usize) {
    join(from, to, width, from.len() / width);
}

/// Elements after the last whole eight stay as they are.
pub(super) fn bits_forward(from: &[u8], to: &mut [u8], width: usize) {
    let (count, mut buffer) = start_bits(from, to, width);
    for (index, tile) in from[..count * width].chunks(TILE * width).enumerate() {
        let (planes, length) = (&mut buffer[..tile.len()], tile.len() / width);
        split(tile, planes, width, length);
        transpose_bits(planes);
        for (byte, plane) in planes.chunks(length).enumerate() {
            split(plane, &mut to[byte * count + index * TILE / 8..], 8, count / 8);
        }
    }
}

pub(super) fn bits_inverse(from: &[u8], to: &mut [u8], width: usize) {
    let (count, mut buffer) = start_bits(from, to, width);
    for (index, tile) in to[..count * width].chunks_mut(TILE * width).enumerate() {
        let (planes, length) = (&mut buffer[..tile.len()], tile.len() / width);
        for (byte, plane) in planes.chunks_mut(length).enumerate() {
            join(&from[byte * count + index * TILE / 8..], plane, 8, count / 8);
        }
        transpose_bits(planes);
        join(planes, tile, width, length);
    }
}

/// Copies the elements that are left over. Gives the number of the others, and a buffer for a tile.
fn start_bits(from: &[u8], to: &mut [u8], width: usize) -> (usize, Vec<u8>) {
    let count = from.len() / width / 8 * 8;
    to[count * width..].copy_from_slice(&from[count * width..]);
    (count, vec![0; count.min(TILE) * width])
}

/// Transposes each eight bytes as a square of bits, by swapping squares of 1, 2 and 4 bits a side.
fn transpose_bits(bytes: &mut [u8]) {
    for square in bytes.as_chunks_mut().0 {
        let mut bits = u64::from_le_bytes(*square);
        for (shift, mask) in [(7, 0xaa_00aa_00aa_00aa), (14, 0xcccc_0000_cccc), (28, 0xf0f0_f0f0)] {
            let differing = (bits ^ bits >> shift) & mask;
            bits ^= differing ^ differing << shift;
        }
        *square = bits.to_le_bytes();
    }
}

/// Writes the byte planes of `elements`, which start `stride` apart.
fn split(elements: &[u8], planes: &mut [u8], width: usize, stride: usize) {
    let done = match width {
        1 => return planes[..elements.len()].copy_from_slice(elements),
        _ => vectors::split(elements, planes, width, stride),
    };
    for (index, tile) in elements[done * width..].chunks(TILE * width).enumerate() {
        for byte in 0..width {
            let plane = &mut planes[byte * stride + done + index * TILE..];
            plane.iter_mut().zip(tile.chunks_exact(width)).for_each(|(to, from)| *to = from[byte]);
        }
    }
}

fn join(planes: &[u8], elements: &mut [u8], width: usize, stride: usize) {
    let done = match width {
        1 => return elements.copy_from_slice(&planes[..elements.len()]),
        _ => vectors::join(planes, elements, width, stride),
    };
    for (index, tile) in elements[done * width..].chunks_mut(TILE * width).enumerate() {
        for byte in 0..width {
            let plane = &planes[byte * stride + done + index * TILE..];
            tile.chunks_exact_mut(width).zip(plane).for_each(|(to, from)| to[byte] = *from);
        }
    }
}
