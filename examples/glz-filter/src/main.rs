//! `glz` alone, from standard input to standard output. With `-d` it decompresses.

use std::io::{stdin, stdout};

use ltcb_glz::{DecodeOptions, Options, Result, compress, decompress};

const MOST_OUTPUT: u64 = 1 << 36;

fn main() -> Result<()> {
    if std::env::args_os().any(|argument| argument == "-d") {
        decompress(stdin().lock(), stdout().lock(), DecodeOptions::new(MOST_OUTPUT, 2))
    } else {
        compress(stdin().lock(), stdout().lock(), &Options::level(9))
    }
}
