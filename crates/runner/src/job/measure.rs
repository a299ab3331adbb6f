//! The order of a job's work: prove the round trip, note the memory, then take the times.

use super::sampling::{self, Pass};
use super::subject::{Cost, Direction, Restored, Subject};
use super::{Failure, Figures, Job, Outcome};
use crate::os;

pub fn measure(job: &Job, mut subject: Subject<'_>, mut yardstick: Option<Subject<'_>>) -> Outcome {
    // The first pass each way runs before the yardstick does, so its peak is the codec's alone.
    let peak = |subject: &Subject<'_>, own_peak: Option<u64>| {
        let own_peak = own_peak.filter(|_| !job.spec.is_lone_program());
        own_peak.max(subject.program_peak_bytes)
    };
    let first_compress = subject.pass(Direction::Compress, 1, &mut Restored::new())?;
    let compressed_bytes = subject.compressed_bytes();
    if job.shares_worker {
        let mut restored = subject.room_to_restore()?;
        subject.pass(Direction::Decompress, 1, &mut restored)?;
        let compress_peak_bytes = os::peak_bytes();
        return Ok(Figures { compressed_bytes, compress_peak_bytes, ..Figures::default() });
    }
    let compress_peak_bytes = peak(&subject, os::peak_bytes());

    let was_reset = os::reset_peak();
    let mut restored = subject.room_to_restore()?;
    let first_decompress = subject.pass(Direction::Decompress, 1, &mut restored)?;
    // The original is held only to compare with, and is no cost of the decoder's.
    let own_peak =
        os::peak_bytes().filter(|_| was_reset).map(|peak| peak.saturating_sub(job.bytes));
    let decompress_peak_bytes = peak(&subject, own_peak);

    let mut time = |direction: Direction, first: Cost| -> Result<_, Failure> {
        if job.settings.size_only {
            return Ok(None);
        }
        let threads = subject.threads(direction);
        let has_yardstick = yardstick.is_some();
        let timing = sampling::sample(job.bytes, first, has_yardstick, |who, calls| {
            match (who, &mut yardstick) {
                (Pass::Yardstick, Some(yardstick)) => {
                    yardstick.pass(direction, calls, &mut restored)
                }
                _ => subject.pass(direction, calls, &mut restored),
            }
        })?;
        Ok(Some(timing.on_threads(threads)))
    };
    Ok(Figures {
        compressed_bytes,
        compress_peak_bytes,
        decompress_peak_bytes,
        compress: time(Direction::Compress, first_compress)?,
        decompress: time(Direction::Decompress, first_decompress)?,
    })
}
