//! The reader of compressed files gives the same whatever pieces its input and output come in.

#![no_main]

use std::io::{self, Read};

use ltcb_corpus::compressed::Reader;

const LIMIT: u64 = 1 << 16;

/// Gives at most three bytes at a time.
struct Trickle<R>(R);

impl<R: Read> Read for Trickle<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(3).read(buffer)
    }
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let at_once = read(Reader::new(file).unwrap());
    let in_pieces = read(Trickle(Reader::new(Trickle(file)).unwrap()));
    // Near the limit, one may have met damage that the other has not reached.
    let is_short = |bytes: &Vec<u8>| (bytes.len() as u64) < LIMIT;
    if at_once.iter().chain(&in_pieces).all(is_short) {
        assert!(at_once == in_pieces);
    }
});

fn read(reader: impl Read) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(LIMIT).read_to_end(&mut bytes).ok().map(|_| bytes)
}
