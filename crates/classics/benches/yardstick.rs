//! Times our `compress` beside the installed one, and fails if either direction is 25% off.
//!
//! `cargo bench -p ltcb-classics --bench yardstick -- FILE`, with FILE as an absolute path.
//!
//! Ours is timed in memory, as the harness times it, and as a process, which is this program
//! started again. Runs are interleaved, and the best of each is kept.

#![expect(clippy::unwrap_used, reason = "a panic is a failure of the bench")]

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::{env, fs};

use ltcb_testkit::Subject;
use ltcb_testkit::bench::{best_of, compare_files, in_memory, seconds};

const FLAGS: [&str; 2] = ["-c", "-dc"];

fn main() -> ExitCode {
    let ours = Subject::of_spec(ltcb_classics::FAMILIES, "compress");
    let Some(flag) = env::args().find(|argument| FLAGS.contains(&&**argument)) else {
        return compare_files("the yardstick is more than 25% off", |_, file| compare(&ours, file));
    };
    // It acts as `compress -c` or `compress -dc`.
    let mut input = Vec::new();
    io::stdin().read_to_end(&mut input).unwrap();
    match &*flag {
        "-c" => io::stdout().write_all(&ours.compress(&input)).unwrap(),
        _ => ours.codec.decompress_to(&input, &mut io::stdout(), u64::MAX).unwrap(),
    }
    ExitCode::SUCCESS
}

fn compare(ours: &Subject, original: &[u8]) -> bool {
    let (folder, mut buffers) = (tempfile::tempdir().unwrap(), Default::default());
    fs::write(folder.path().join("-c"), original).unwrap();
    fs::write(folder.path().join("-dc"), ours.compress(original)).unwrap();
    let as_process = |program: &Path| {
        FLAGS.map(|flag| {
            let (mut command, input) = (Command::new(program), folder.path().join(flag));
            command.arg(flag).stdin(fs::File::open(input).unwrap()).stdout(Stdio::null());
            seconds(|| assert!(command.status().is_ok_and(|it| it.success()), "{command:?}"))
        })
    };
    let (this, tool) = (env::current_exe().unwrap(), Path::new("compress"));
    let round = || [in_memory(ours, original, &mut buffers), as_process(&this), as_process(tool)];
    let [memory, process, theirs] = best_of(15, round);
    let speeds = [0, 1].map(|way| [memory, process].map(|ours| theirs[way] / ours[way]));
    for ((flag, theirs), [memory, process]) in FLAGS.iter().zip(theirs).zip(speeds) {
        println!(
            "compress {flag:3} takes {theirs:.4} s; our speed is {memory:.2} of that in memory, \
             {process:.2} as a process"
        );
    }
    speeds.as_flattened().iter().all(|speed| (0.8..=1.25).contains(speed))
}
