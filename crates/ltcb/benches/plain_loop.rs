//! The simplest sound way to time codecs, as a control for `scripts/repeatability.py`.
//!
//! One process gives each codec and direction a short turn, round and round, and keeps the best
//! pass. If its figures do not repeat either, the machine is to blame.
//!
//! `cargo bench -p ltcb --bench plain_loop -- FILE SPEC...` prints a line of CSV for each spec.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};
use std::{env, fs};

use ltcb::codec::Codec;
use ltcb_runner::Registry;

const TURN: Duration = Duration::from_millis(40);
const WHOLE_TIME: Duration = Duration::from_secs(20);

struct Entry {
    codec: Box<dyn Codec>,
    compressed: Vec<u8>,
    best: [Duration; 2],
}

/// The best pass of one turn.
fn turn(mut pass: impl FnMut() -> ltcb::codec::Result<()>) -> ltcb::codec::Result<Duration> {
    let (turn_start, mut best) = (Instant::now(), Duration::MAX);
    while turn_start.elapsed() < TURN {
        let start = Instant::now();
        pass()?;
        best = best.min(start.elapsed());
    }
    Ok(best)
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(env::args().skip(1).filter(|word| word != "--bench"));
    // A bare `cargo bench` names no file.
    let Some((path, specs @ [_, ..])) = arguments.split_first() else { return Ok(()) };
    let (input, registry) = (fs::read(path)?, Registry::new(ltcb::built_in()));
    let mut entries = Vec::new();
    for spec in specs {
        let codec = registry.build(&registry.parse_one(spec)?)?;
        entries.push(Entry { codec, compressed: Vec::new(), best: [Duration::MAX; 2] });
    }

    let (start, mut restored) = (Instant::now(), Vec::with_capacity(input.len()));
    while start.elapsed() < WHOLE_TIME {
        for Entry { codec, compressed, best } in &mut entries {
            best[0] = best[0].min(turn(|| {
                compressed.clear();
                codec.compress(black_box(&input), compressed)
            })?);
            best[1] = best[1].min(turn(|| {
                restored.clear();
                codec.decompress(black_box(compressed), &mut restored, input.len() as u64)
            })?);
            assert!(restored == input, "a codec does not round-trip");
        }
    }
    println!("codec,compress_seconds,decompress_seconds");
    for (spec, Entry { best, .. }) in specs.iter().zip(&entries) {
        println!("\"{spec}\",{},{}", best[0].as_secs_f64(), best[1].as_secs_f64());
    }
    Ok(())
}
