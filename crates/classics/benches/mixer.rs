//! Runs `cm` beside the installed `zpaq -m5`, and fails if it is over 2% larger on any file, or
//! under three times as fast in either direction.
//!
//! `cargo bench -p ltcb-classics --bench mixer -- FILE...`, with absolute paths.
//!
//! Both run on one thread, by turns, and the best time of each is kept. Ours is timed in memory and
//! zpaq as a process, whose start and files cost little beside its seconds of modelling.

#![expect(clippy::unwrap_used, reason = "a panic is a failure of the bench")]

use std::fs;
use std::process::{Command, ExitCode};

use ltcb_testkit::Subject;
use ltcb_testkit::bench::{best_of, compare_files, in_memory, seconds};

fn main() -> ExitCode {
    let cm = Subject::of_spec(ltcb_classics::FAMILIES, "cm");
    compare_files("cm is over 2% larger or under 3 times as fast", |path, original| {
        let (mut buffers, mut theirs) = (Default::default(), 0);
        let [zpaq, ours] =
            best_of(3, || [zpaq(original, &mut theirs), in_memory(&cm, original, &mut buffers)]);
        let [compress, decompress] = [0, 1].map(|way| zpaq[way] / ours[way]);
        let ours = buffers[0].len();
        let excess = 100.0 * (ours as f64 / theirs as f64 - 1.0);
        println!(
            "{path}: {ours} bytes for zpaq's {theirs} ({excess:+.2}%); \
             {compress:.2} times as fast to compress, {decompress:.2} to decompress",
        );
        excess <= 2.0 && compress.min(decompress) >= 3.0
    })
}

/// It gets a new folder, since it would skip the work if it found its outputs.
fn zpaq(original: &[u8], archive_bytes: &mut u64) -> [f64; 2] {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("f"), original).unwrap();
    let times = ["add f.zpaq f -m5 -t1", "extract f.zpaq -to restored -t1"].map(|arguments| {
        let mut command = Command::new("zpaq");
        command.args(arguments.split(' ')).current_dir(&folder);
        seconds(|| assert!(command.output().is_ok_and(|it| it.status.success()), "{command:?}"))
    });
    assert!(fs::read(folder.path().join("restored/f")).unwrap() == original);
    *archive_bytes = fs::metadata(folder.path().join("f.zpaq")).unwrap().len();
    times
}
