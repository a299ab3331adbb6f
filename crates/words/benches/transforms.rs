//! Times the transforms with a fixed threshold beside `compress`, and fails if either direction is
//! slower.
//!
//! `cargo bench -p ltcb-words --bench transforms -- FILE...`, with absolute paths.
//!
//! All run in memory, by turns, and the best time of each is kept.

use std::error::Error;
use std::io::{self, Write};
use std::time::Instant;
use std::{env, fs};

use ltcb_testkit::Subject;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROUNDS: usize = 5;
const SPECS: [&str; 6] = [
    "compress",
    // Before `store` no flag saves anything, so by default `caps` would change nothing.
    "caps:when=always+store",
    "dict:min=25+store",
    "caps:when=always+dict:min=25+store",
    "caps:when=always+dict:min=2+store",
    "caps+dict:min=25+store",
];

fn main() -> Result<()> {
    let paths: Vec<_> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if paths.is_empty() {
        writeln!(io::stderr(), "skipped the transforms: name a file to run them on")?;
    }
    let mut within = true;
    for path in paths {
        within &= compare(&path)?;
    }
    if within { Ok(()) } else { Err("a transform is slower than compress".into()) }
}

fn compare(path: &str) -> Result<bool> {
    let families = [ltcb_words::FAMILIES, ltcb_classics::FAMILIES, ltcb_baselines::FAMILIES];
    let subjects = SPECS.map(|spec| Subject::of_spec(&families.concat(), spec));
    let original = fs::read(path)?;
    let (mut packed, mut restored) = (Vec::new(), Vec::new());
    let mut best = [[f64::INFINITY; 2]; SPECS.len()];
    for _ in 0..ROUNDS {
        for (subject, [forward, inverse]) in subjects.iter().zip(&mut best) {
            packed.clear();
            restored.clear();
            let start = Instant::now();
            subject.codec.compress(&original, &mut packed)?;
            let middle = Instant::now();
            subject.codec.decompress(&packed, &mut restored, original.len() as u64)?;
            *inverse = inverse.min(middle.elapsed().as_secs_f64());
            *forward = forward.min((middle - start).as_secs_f64());
            if restored != original {
                return Err(format!("{subject} did not restore {path}").into());
            }
        }
    }
    let mut within = true;
    for (subject, times) in subjects.iter().zip(best).skip(1) {
        let [forward, inverse] = [0, 1].map(|way| best[0][way] / times[way]);
        writeln!(io::stdout(), "{path}: {subject}: {forward:.2} forward, {inverse:.2} back")?;
        within &= forward.min(inverse) >= 1.0;
    }
    Ok(within)
}
