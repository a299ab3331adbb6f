//! Times the transforms with a fixed threshold beside `compress`, and fails if either direction is
//! slower.
//!
//! `cargo bench -p ltcb-words --bench transforms -- FILE...`, with absolute paths.
//!
//! All run in memory, by turns, and the best time of each is kept.

use std::process::ExitCode;

use ltcb_testkit::Subject;
use ltcb_testkit::bench::{best_of, compare_files, in_memory};

const SPECS: [&str; 6] = [
    "compress",
    // Before `store` no flag saves anything, so by default `caps` would change nothing.
    "caps:when=always+store",
    "dict:min=25+store",
    "caps:when=always+dict:min=25+store",
    "caps:when=always+dict:min=2+store",
    "caps+dict:min=25+store",
];

fn main() -> ExitCode {
    let families = [ltcb_words::FAMILIES, ltcb_classics::FAMILIES, ltcb_baselines::FAMILIES];
    let subjects = SPECS.map(|spec| Subject::of_spec(&families.concat(), spec));
    compare_files("a transform is slower than compress", |path, original| {
        let buffers = &mut Default::default();
        let best = best_of(5, || subjects.each_ref().map(|it| in_memory(it, original, buffers)));
        subjects.iter().zip(best).skip(1).fold(true, |is_within, (subject, times)| {
            let [forward, inverse] = [0, 1].map(|way| best[0][way] / times[way]);
            println!("{path}: {subject}: {forward:.2} forward, {inverse:.2} back");
            is_within && forward.min(inverse) >= 1.0
        })
    })
}
