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
    if [&at_once, &in_pieces]
        .iter()
        .all(|read| read.as_ref().is_none_or(|bytes| (bytes.len() as u64) < LIMIT))
    {
        assert!(at_once == in_pieces);
    }
});

fn read(reader: impl Read) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.take(LIMIT).read_to_end(&mut bytes).ok().map(|_| bytes)
}
