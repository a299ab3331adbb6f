//! Goes through a file of any size, and shows how far it has got.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result};
use ltcb_corpus::{Event, Observer};

use crate::progress::Transfers;
use crate::streams;

const PIECE_BYTES: u64 = 1 << 20;

/// Calls `each` with every piece of a file, or of standard input, in turn. Returns the length.
pub fn in_pieces(path: &Path, mut each: impl FnMut(&[u8])) -> Result<u64> {
    let (mut reader, name) = (streams::open(path)?, streams::input_name(path));
    let file = path.metadata().ok().filter(|file| file.is_file() && !streams::is_standard(path));
    let (progress, task) = (Transfers::default(), format!("analyzing {name}"));
    progress.event(Event::Started { task: &task, total_bytes: file.map(|file| file.len()) });
    let (mut piece, mut done_bytes) = (Vec::new(), 0);
    loop {
        piece.clear();
        let read = reader.by_ref().take(PIECE_BYTES).read_to_end(&mut piece);
        if read.with_context(|| format!("cannot read {name}"))? == 0 {
            return Ok(done_bytes);
        }
        each(&piece);
        done_bytes += piece.len() as u64;
        progress.event(Event::Advanced { done_bytes });
    }
}
