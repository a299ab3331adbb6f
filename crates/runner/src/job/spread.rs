//! One pass whose blocks and files are spread over several threads, for `--threads`.

use std::cmp::Reverse;
use std::sync::{Mutex, PoisonError, RwLock};
use std::thread;
use std::time::{Duration, Instant};

use ltcb_codec::Codec;
use ltcb_codec::calls::Call;
use ltcb_results::Direction;

use super::buffers::{Buffers, make};
use super::protocol::{Message, PassPlan};
use crate::elapsed::Elapsed;
use crate::os;
use crate::outcome::{Failure, FileFailure};

/// A thread takes about this many batches of calls. More would balance the threads better, and make
/// them wait for each other more often.
const BATCHES_PER_THREAD: usize = 16;

/// Runs of calls, each with the place of its file and its fold.
type Batch<'a> = Vec<((usize, usize), Vec<Call<'a>>)>;

/// One thread's codecs, by fold.
pub type Instances = Vec<Box<dyn Codec>>;

/// When a thread began and ended its work.
type Span = (Instant, Instant);

/// Gives each of `codecs` a thread. The time runs from when all threads exist to when all are done.
pub fn pass(
    plan: PassPlan,
    codecs: &[Instances],
    files: &mut [Buffers],
) -> Result<Elapsed, FileFailure> {
    let batches = batches(files, plan.direction, codecs.len());
    let codecs = &codecs[..codecs.len().min(batches.len())];
    let (queue, gate) = (Mutex::new(batches.into_iter()), RwLock::new(()));
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let serve = |codec: &Instances| -> Result<Span, FileFailure> {
        drop(gate.read());
        let began = Instant::now();
        while let Some(batch) = next() {
            work_through(plan, batch, codec)?;
        }
        Ok((began, Instant::now()))
    };

    let no_thread = |error| Failure::transient(format!("cannot start a thread: {error}"));
    let (spans, cpu) = thread::scope(|scope| -> Result<_, FileFailure> {
        let closed = gate.write();
        let start = |codec| thread::Builder::new().spawn_scoped(scope, move || serve(codec));
        let others = codecs.iter().skip(1).map(|codec| start(codec).map_err(no_thread));
        let others = others.collect::<Result<Vec<_>, _>>()?;
        let earlier_cpu = os::cpu_time();
        drop(closed);
        let mut spans = Vec::from_iter(codecs.first().map(serve));
        for other in others {
            spans.push(other.join().map_err(|_| Failure::transient("a thread was lost"))?);
        }
        Ok((spans, os::cpu_time().saturating_sub(earlier_cpu)))
    })?;
    plan.announce(Message::CallEnded);
    let spans = spans.into_iter().collect::<Result<Vec<_>, _>>()?;
    let (began, ended) =
        (spans.iter().map(|span| span.0).min(), spans.iter().map(|span| span.1).max());
    let wall = began.zip(ended).map_or(Duration::ZERO, |(began, ended)| ended - began);
    Ok(Elapsed { wall, cpu, ..Elapsed::default() })
}

fn work_through(plan: PassPlan, batch: Batch<'_>, codecs: &Instances) -> Result<(), FileFailure> {
    for ((file, fold), mut calls) in batch {
        plan.announce(Message::CallBegan(file));
        make(plan.direction, &*codecs[fold], &mut calls, plan.calls)
            .map_err(|error| Failure::of_call(plan.direction, &error, None).on_file(file))?;
    }
    Ok(())
}

/// The largest calls go first, so that no thread starts a long one when the others are nearly done.
fn batches(files: &mut [Buffers], direction: Direction, threads: usize) -> Vec<Batch<'_>> {
    let total_bytes: u64 = files.iter().map(Buffers::original_bytes).sum();
    let batch_bytes = total_bytes as usize / (threads * BATCHES_PER_THREAD);
    let mut calls = Vec::new();
    for (place, file) in files.iter_mut().enumerate() {
        calls.extend(file.calls(direction).into_iter().map(|(fold, call)| ((place, fold), call)));
    }
    // Calls that are far smaller than a batch keep their order, which is that of the memory.
    calls.sort_by_key(|(_, call)| Reverse(call.original_bytes.max(batch_bytes / 4)));

    let (mut batches, mut bytes) = (Vec::<Batch>::new(), 0);
    for (source, call) in calls {
        bytes += call.original_bytes;
        match batches.last_mut().filter(|_| bytes <= batch_bytes) {
            Some(batch) => match batch.last_mut() {
                Some((last, run)) if *last == source => run.push(call),
                _ => batch.push((source, vec![call])),
            },
            None => {
                bytes = call.original_bytes;
                batches.push(vec![(source, vec![call])]);
            }
        }
    }
    batches
}

/// The files of one pass have no times of their own, so each gets a share by its size.
pub fn share_out(whole: Elapsed, files: &[Buffers]) -> Vec<Elapsed> {
    let weight = |file: &Buffers| file.original_bytes().max(1) as f64;
    let total: f64 = files.iter().map(weight).sum();
    let share = |file| {
        let fraction = weight(file) / total;
        Elapsed { wall: whole.wall.mul_f64(fraction), cpu: whole.cpu.mul_f64(fraction), ..whole }
    };
    files.iter().map(share).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Barrier};

    use super::*;
    use crate::messages::{Cutting, Messages};

    /// Copies, but only together with a call on another thread.
    struct Paired(Arc<Barrier>);

    impl Codec for Paired {
        fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> ltcb_codec::Result<()> {
            self.0.wait();
            output.extend_from_slice(input);
            Ok(())
        }

        fn decompress(&self, input: &[u8], output: &mut Vec<u8>, _: u64) -> ltcb_codec::Result<()> {
            self.compress(input, output)
        }
    }

    #[test]
    fn two_calls_run_at_once_and_every_block_is_restored() {
        let cutting = Cutting { at_lines: false, block_size: Some(100) };
        let mut files = [300, 100].map(|bytes| {
            let original = Vec::from_iter((0..bytes).map(|n| n as u8));
            Buffers::new(original.clone(), Messages::of_file(&original, cutting), 1, false)
        });
        files.iter_mut().for_each(|file| file.map_restored().unwrap());
        let barrier = Arc::new(Barrier::new(2));
        let codecs = [(); 2].map(|()| vec![Box::new(Paired(barrier.clone())) as _]);
        for direction in Direction::BOTH {
            pass(PassPlan { direction, calls: 1, is_announced: false }, &codecs, &mut files)
                .unwrap();
        }
        files.iter().for_each(|file| file.check().unwrap());

        let whole = Elapsed { wall: Duration::from_secs(8), ..Elapsed::default() };
        let shares = share_out(whole, &files);
        assert_eq!(Vec::from_iter(shares.iter().map(|share| share.wall.as_secs())), [6, 2]);
    }
}
