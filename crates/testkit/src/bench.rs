//! For the benches that time a codec beside another. Each takes turns, and keeps its best times.

use std::process::ExitCode;
use std::time::Instant;
use std::{array, env, fs};

use crate::Subject;

/// Calls `is_within` with the path and the bytes of each file on the command line.
pub fn compare_files(failure: &str, is_within: impl Fn(&str, &[u8]) -> bool) -> ExitCode {
    let paths = Vec::from_iter(env::args().skip(1).filter(|argument| argument != "--bench"));
    if paths.is_empty() {
        eprintln!("skipped: name a file to run it on");
    }
    let failed = paths.iter().filter(|path| !is_within(path, &fs::read(path).unwrap()));
    ExitCode::from(failed.inspect(|path| eprintln!("{path}: {failure}")).count().min(1) as u8)
}

/// For each subject of `round`, its least seconds to compress and to decompress.
pub fn best_of<const N: usize>(
    rounds: usize,
    mut round: impl FnMut() -> [[f64; 2]; N],
) -> [[f64; 2]; N] {
    (0..rounds).fold([[f64::INFINITY; 2]; N], |best, _| {
        let times = round();
        array::from_fn(|at| [0, 1].map(|way| best[at][way].min(times[at][way])))
    })
}

/// How long `work` takes.
pub fn seconds<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The seconds to compress and to decompress in memory, with two buffers that are used again.
pub fn in_memory(subject: &Subject, original: &[u8], buffers: &mut [Vec<u8>; 2]) -> [f64; 2] {
    buffers.iter_mut().for_each(Vec::clear);
    let ([packed, restored], limit) = (buffers, original.len() as u64);
    let compress = seconds(|| subject.codec.compress(original, packed).unwrap());
    let decompress = seconds(|| subject.codec.decompress(packed, restored, limit).unwrap());
    assert!(restored == original, "{subject} did not restore the file");
    [compress, decompress]
}
