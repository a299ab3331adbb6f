//! The order of a job's work: prove the round trip, note the memory, then take the times.

use ltcb_results::Direction;

use super::protocol::Job;
use super::sampling::{self, Pass};
use super::timed_codec::{Restored, TimedCodec};
use crate::elapsed::Elapsed;
use crate::os;
use crate::outcome::{Failure, Measurement, Outcome};

pub fn measure(
    job: &Job,
    mut codec: TimedCodec<'_>,
    mut yardstick: Option<TimedCodec<'_>>,
) -> Outcome {
    // The first pass each way runs before the yardstick does, so its peak is the codec's alone.
    let peak = |codec: &TimedCodec<'_>, own_peak: Option<u64>| {
        let own_peak = own_peak.filter(|_| !job.spec.is_lone_program());
        own_peak.max(codec.program_peak_bytes)
    };
    let first_compress = codec.pass(Direction::Compress, 1, &mut Restored::new())?;
    let compressed_bytes = codec.compressed_bytes();
    if job.shares_worker {
        let mut restored = codec.restore_buffers()?;
        codec.pass(Direction::Decompress, 1, &mut restored)?;
        let compress_peak_bytes = os::peak_bytes();
        return Ok(Measurement { compressed_bytes, compress_peak_bytes, ..Measurement::default() });
    }
    let compress_peak_bytes = peak(&codec, os::peak_bytes());

    let was_reset = os::reset_peak();
    let mut restored = codec.restore_buffers()?;
    let first_decompress = codec.pass(Direction::Decompress, 1, &mut restored)?;
    // The original is held only to compare with, so it is not the decoder's memory.
    let own_peak =
        os::peak_bytes().filter(|_| was_reset).map(|peak| peak.saturating_sub(job.bytes));
    let decompress_peak_bytes = peak(&codec, own_peak);

    let mut time = |direction: Direction, first: Elapsed| -> Result<_, Failure> {
        if job.settings.size_only {
            return Ok(None);
        }
        let threads = codec.threads(direction);
        let has_yardstick = yardstick.is_some();
        let mut timing = sampling::sample(job.bytes, first, has_yardstick, |who, calls| {
            match (who, &mut yardstick) {
                (Pass::Yardstick, Some(yardstick)) => {
                    yardstick.pass(direction, calls, &mut restored)
                }
                _ => codec.pass(direction, calls, &mut restored),
            }
        })?;
        timing.threads = threads;
        Ok(Some(timing))
    };
    Ok(Measurement {
        compressed_bytes,
        compress_peak_bytes,
        decompress_peak_bytes,
        compress: time(Direction::Compress, first_compress)?,
        decompress: time(Direction::Decompress, first_decompress)?,
    })
}
