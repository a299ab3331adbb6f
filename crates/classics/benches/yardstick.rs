//! Times our `compress` beside the installed one, and fails if either direction is 25% off.
//!
//! `cargo bench -p ltcb-classics --bench yardstick -- FILE`, with FILE as an absolute path.
//!
//! Ours is timed in memory, as the harness times it, and as a process, which is this program
//! started again. Runs are interleaved, and the best of each is kept.

#![expect(clippy::unwrap_used, reason = "a panic is a failure of the bench")]

use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use ltcb_testkit::Subject;

fn main() {
    let ours = Subject::of_spec(ltcb_classics::FAMILIES, "compress");
    let call = |flag: &str, input: &[u8], output: &mut Vec<u8>| match flag {
        "-c" => ours.codec.compress(input, output).unwrap(),
        _ => ours.codec.decompress(input, output, u64::MAX).unwrap(),
    };
    let (mut input, mut output) = (Vec::new(), Vec::new());
    match env::args().nth(1).as_deref() {
        None | Some("--bench") => return eprintln!("skipped: name a file to run it on"),
        Some(flag @ ("-c" | "-dc")) => {
            io::stdin().read_to_end(&mut input).unwrap();
            call(flag, &input, &mut output);
            return io::stdout().write_all(&output).unwrap();
        }
        Some(path) => input = fs::read(path).unwrap(),
    }
    for (flag, input) in [("-c", &input), ("-dc", &ours.compress(&input))] {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, input).unwrap();
        let run = |program: &Path| {
            let mut command = Command::new(program);
            command.arg(flag).stdin(file.reopen().unwrap()).stdout(Stdio::null());
            assert!(command.status().unwrap().success(), "{command:?}");
        };
        let [mut memory, mut process, mut theirs] = [f64::INFINITY; 3];
        for _ in 0..15 {
            output.clear();
            keep_best(&mut memory, || call(flag, input, &mut output));
            keep_best(&mut process, || run(&env::current_exe().unwrap()));
            keep_best(&mut theirs, || run("compress".as_ref()));
        }
        let speeds @ [memory, process] = [memory, process].map(|ours| theirs / ours);
        println!("compress {flag}: our speed is {memory:.2} in memory, {process:.2} as a process");
        assert!(speeds.iter().all(|speed| (0.8..=1.25).contains(speed)), "it is over 25% off");
    }
}

fn keep_best(seconds: &mut f64, work: impl FnOnce()) {
    let start = Instant::now();
    work();
    *seconds = seconds.min(start.elapsed().as_secs_f64());
}
