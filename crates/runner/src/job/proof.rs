//! A job's first round trip, which gives its size and its memory.

use ltcb_codec::progress;
use ltcb_results::{Direction, quantiles};

use super::buffers::Buffers;
use super::protocol::Message;
use super::timed_codec::TimedCodec;
use crate::os;
use crate::outcome::{Failure, JobOutcome, Measurement, Usage};

/// Ends the reason of a failure that came after the proof.
pub const ON_A_LATER_CALL: &str = " (on a later call, after its first round trip held)";

/// Repeats cost little up to this size, and a fault of later calls does not depend on the file.
const MAX_FILE_TO_REPEAT: u64 = 1 << 20;

/// `codec` has one file. If it `shares_worker`, the only peak is that of the process's whole life.
pub fn prove(codec: &mut TimedCodec<'_>, shares_worker: bool) -> JobOutcome {
    let counts_own_memory = !shares_worker && !codec.spec.is_lone_program();
    if counts_own_memory {
        codec.files.iter_mut().try_for_each(Buffers::map_compressed)?;
    }
    codec.renews_folds = counts_own_memory;
    let (mut compress, compress_calls) = first_pass(codec, Direction::Compress, counts_own_memory)?;
    let compressed_bytes = sum(codec, Buffers::compressed_bytes);
    subtract(&mut compress.peak_bytes, sum(codec, Buffers::unused_bytes));
    subtract(&mut compress.working_bytes, sum(codec, Buffers::excess_bytes));
    include_program(&mut compress, codec);

    if !shares_worker {
        codec.drop_compressor();
    }
    codec.files.iter_mut().for_each(Buffers::release_unused);
    codec.files.iter_mut().try_for_each(Buffers::map_restored)?;
    let (mut decompress, decompress_calls) =
        first_pass(codec, Direction::Decompress, counts_own_memory)?;
    // The original is held only to compare with, so it is not the decoder's memory.
    subtract(&mut decompress.peak_bytes, sum(codec, Buffers::original_bytes));
    include_program(&mut decompress, codec);
    codec.renews_folds = false;

    if shares_worker {
        compress.peak_bytes = os::own_memory().map(|memory| memory.peak_bytes);
    }
    if !codec.settings.size_only {
        codec.proved_checksums = codec.files.iter().map(Buffers::checksum).collect();
    } else if codec.spec.library().is_some()
        && sum(codec, Buffers::original_bytes) <= MAX_FILE_TO_REPEAT
    {
        repeat_round_trip(codec)?;
    }
    let checksum = codec.proved_checksums.first().copied().unwrap_or(0);
    Ok(Measurement {
        compressed_bytes,
        messages: sum(codec, Buffers::messages),
        checksum,
        usage: [compress, decompress],
        call_nanoseconds: [compress_calls, decompress_calls],
        counts: None,
    })
}

/// What it took, and the quantiles of its single calls.
fn first_pass(
    codec: &mut TimedCodec<'_>,
    direction: Direction,
    counts_own_memory: bool,
) -> Result<(Usage, Vec<u64>), Failure> {
    // Where the peak cannot be reset, it is still right for the first direction.
    let has_peak = counts_own_memory && (os::reset_peak() || direction == Direction::Compress);
    let own_memory = || has_peak.then(os::own_memory).flatten();
    let announces_calls = codec.settings.timeout_seconds.is_some();

    let before = own_memory();
    // A codec reports on one call, which is all of the file only if that is one message.
    let is_one_call = sum(codec, Buffers::messages) == 1;
    let advanced = move |fraction| {
        if is_one_call {
            Message::Advanced(direction, fraction).send();
        }
    };
    let pass = progress::listening(advanced, || codec.pass(direction, 1, announces_calls));
    let pass = pass.map_err(|fault| fault.failure)?;
    let after = own_memory();
    let working_bytes = before.zip(after).map(|(before, after)| {
        let code_bytes = after.file_bytes.saturating_sub(before.file_bytes);
        after.peak_bytes.saturating_sub(before.resident_bytes + code_bytes)
    });
    let usage = Usage {
        peak_bytes: after.map(|memory| memory.peak_bytes),
        working_bytes,
        seconds: pass.times.first().copied().unwrap_or_default(),
        was_paused: pass.was_paused,
        threads: codec.threads(direction),
    };
    Ok((usage, quantiles(pass.call_nanoseconds.concat())))
}

/// Makes the later calls that a timed job makes anyway, since a library may do nothing on them.
fn repeat_round_trip(codec: &mut TimedCodec<'_>) -> Result<(), Failure> {
    let announces_calls = codec.settings.timeout_seconds.is_some();
    // Twice, because the proof dropped the compressor's context and the new one has had no call.
    for direction in Direction::BOTH.repeat(2) {
        codec.pass(direction, 1, announces_calls).map_err(|mut fault| {
            fault.failure.reason += ON_A_LATER_CALL;
            fault.failure
        })?;
    }
    Ok(())
}

/// All of a program's process is its own.
fn include_program(usage: &mut Usage, codec: &TimedCodec<'_>) {
    usage.peak_bytes = usage.peak_bytes.max(codec.program_peak_bytes);
    usage.working_bytes = usage.working_bytes.max(codec.program_peak_bytes);
}

fn sum(codec: &TimedCodec<'_>, bytes: fn(&Buffers) -> u64) -> u64 {
    codec.files.iter().map(bytes).sum()
}

fn subtract(figure: &mut Option<u64>, bytes: u64) {
    *figure = figure.map(|figure| figure.saturating_sub(bytes));
}
