use std::io::Read;

use ltcb_corpus::{Event, Input};
use ltcb_runner::Harness;

use crate::error::{Error, Result};

const PIECE_BYTES: u64 = 1 << 20;

/// Calls `each` with every piece of `input` in turn, with progress and cancellation.
pub fn in_pieces(harness: Harness, input: &Input, mut each: impl FnMut(&[u8])) -> Result<()> {
    let name = input.path.display();
    let unreadable = || Error::io(format!("read {name}"));
    let mut file = input.open().map_err(unreadable())?;
    let (mut piece, mut done_bytes) = (Vec::new(), 0);
    harness.with_progress(&format!("analyzing {name}"), input.bytes, || -> Result<()> {
        while file.by_ref().take(PIECE_BYTES).read_to_end(&mut piece).map_err(unreadable())? > 0 {
            harness.fail_if_cancelled()?;
            each(&piece);
            done_bytes += piece.len() as u64;
            harness.caller.event(Event::Advanced { done_bytes });
            piece.clear();
        }
        Ok(())
    })?;
    if done_bytes != input.bytes {
        return Err(Error::Failed(format!("{name} changed size while it was read")));
    }
    Ok(())
}
