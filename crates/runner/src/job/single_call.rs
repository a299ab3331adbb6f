//! A job that makes one call in one direction, and hands back the bytes.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use ltcb_codec::Codec;
use ltcb_results::Direction;

use super::protocol::{Message, SingleCall};
use crate::outcome::{Failure, JobOutcome, Measurement};
use crate::program::ProgramCodec;

/// `program` is the last stage of `codec`, if that is external.
pub fn run(
    call: &SingleCall,
    codec: &dyn Codec,
    program: Option<&ProgramCodec>,
    input: &[u8],
    scratch: Option<&Path>,
) -> JobOutcome {
    let transient = |error: io::Error| Failure::transient(error.to_string());
    let mut file = File::create(&call.output).map_err(transient)?;
    if let Some(sandbox) = &call.sandbox {
        sandbox.enter(scratch).map_err(transient)?;
    }
    let mut output = Vec::new();
    Message::CallBegan(0).send();
    let (direction, called) = match call.restore_limit {
        Some(limit) => (Direction::Decompress, codec.decompress(input, &mut output, limit)),
        None => (Direction::Compress, codec.compress(input, &mut output)),
    };
    Message::CallEnded.send();
    let program_cause = program.and_then(|program| program.take_usage().failure);
    called.map_err(|error| Failure::of_call(direction, &error, program_cause))?;
    file.write_all(&output).map_err(transient)?;
    Ok(Measurement::default())
}
