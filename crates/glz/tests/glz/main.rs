//! `glz` through its public interface.

#![allow(clippy::unwrap_used)]

mod awkward;
mod features;
mod golden;
mod seekable;

use ltcb_glz::{DecodeOptions, FAMILIES, Options};
use ltcb_testkit::noise;

fn options(level: i32, keys: &str) -> Options {
    let pairs: Vec<_> = keys.split(',').filter_map(|pair| pair.split_once('=')).collect();
    Options::from_params(&FAMILIES[0].params(Some(level), &pairs).unwrap()).unwrap()
}

fn decompress(compressed: &[u8], threads: usize) -> ltcb_glz::Result<Vec<u8>> {
    let mut restored = Vec::new();
    ltcb_glz::decompress(compressed, &mut restored, DecodeOptions::new(1 << 28, threads))?;
    Ok(restored)
}

/// Compresses, and proves the round trip.
#[track_caller]
fn compress(input: &[u8], options: &Options) -> Vec<u8> {
    let mut compressed = Vec::new();
    // Idle threads spin, so only a test that asks for several gets them.
    let mut options = options.clone();
    options.threads = options.threads.max(1);
    ltcb_glz::compress(input, &mut compressed, &options).unwrap();
    assert!(decompress(&compressed, 2).unwrap() == input, "{options:?}");
    compressed
}

/// Records of six bytes: a counter, a slow walk, and a constant.
fn records(count: u32) -> Vec<u8> {
    let mut level = 0_u16;
    let steps = noise(3, count as usize);
    let record = |(number, step): (u32, u8)| {
        level = level.wrapping_add(u16::from(step % 7));
        [(number as u16).to_le_bytes(), level.to_le_bytes(), [7, 0]].concat()
    };
    (0..count).zip(steps).flat_map(record).collect()
}

/// `text` with each Latin letter turned into one from the block of Unicode that starts at `first`.
fn in_script(text: &[u8], first: u32, spacing: u32) -> Vec<u8> {
    let letter = |byte: &u8| match byte {
        b'a'..=b'z' => char::from_u32(first + spacing * u32::from(byte - b'a')).unwrap(),
        _ => char::from(*byte),
    };
    text.iter().map(letter).collect::<String>().into_bytes()
}

/// `text` with a line feed in place of each space after which the next word would pass column 70.
fn wrapped(text: &[u8]) -> Vec<u8> {
    let (mut text, mut line_start, mut last_space) = (text.to_vec(), 0, 0);
    for at in 0..text.len() {
        if at - line_start > 70 && last_space > line_start {
            (text[last_space], line_start) = (b'\n', last_space + 1);
        }
        match text[at] {
            b' ' => last_space = at,
            b'\n' => line_start = at + 1,
            _ => {}
        }
    }
    text
}

/// Lines of CSV: a counter, a rising time, one of a few names, and a price.
fn sales(seed: u64, count: usize) -> Vec<u8> {
    let mut time = 1_700_000_000_u64;
    let line = |(id, [wait, shop, price]): (usize, &[u8; 3])| {
        time += u64::from(*wait % 16);
        let shop = ["North", "South", "Harbour", "Old Town"][usize::from(*shop % 4)];
        format!("{},{time},{shop},{}.99\n", 5000 + id, price % 32)
    };
    let noise = noise(seed, 3 * count);
    String::from_iter(noise.as_chunks().0.iter().enumerate().map(line)).into_bytes()
}

/// Random bases in lines of 60, after a heading.
fn dna(seed: u64, bases: usize) -> Vec<u8> {
    let bases = Vec::from_iter(noise(seed, bases).iter().map(|n| b"ACGT"[usize::from(n % 4)]));
    [&b">sample"[..]].into_iter().chain(bases.chunks(60)).collect::<Vec<_>>().join(&b'\n')
}
