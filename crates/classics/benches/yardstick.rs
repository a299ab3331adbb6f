//! Times our `compress` beside the installed one, and fails if either direction is 25% off.
//!
//! `cargo bench -p ltcb-classics --bench yardstick -- FILE`, with FILE as an absolute path.
//!
//! Ours is timed in memory, as the harness times it, and as a process, which is this program
//! started again. Runs are interleaved, and the best of each is kept.

use std::env;
use std::error::Error;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use ltcb_codec::{Codec, DecodeOptions};
use ltcb_testkit::Subject;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROUNDS: usize = 15;
const COMPRESS: &str = "-c";
const DECOMPRESS: &str = "-dc";

fn main() -> Result<()> {
    let family = ltcb_classics::FAMILIES.iter().find(|family| family.name == "compress");
    let subject = Subject::new(family.ok_or("compress is not registered")?, None, &[]);
    match env::args().skip(1).find(|argument| argument != "--bench").as_deref() {
        Some(flag @ (COMPRESS | DECOMPRESS)) => filter(&*subject.codec, flag),
        Some(path) => compare(&subject, &fs::read(path)?),
        None => Ok(writeln!(io::stderr(), "skipped the yardstick: name a file to time it on")?),
    }
}

/// Acts as `compress -c` or `compress -dc`.
fn filter(codec: &dyn Codec, flag: &str) -> Result<()> {
    let (mut input, mut output) = (Vec::new(), Vec::new());
    io::stdin().read_to_end(&mut input)?;
    if flag == DECOMPRESS {
        return Ok(codec.decompress_to(
            &input,
            &mut io::stdout(),
            DecodeOptions::new(u64::MAX, 1),
        )?);
    }
    codec.compress(&input, &mut output)?;
    Ok(io::stdout().write_all(&output)?)
}

fn compare(subject: &Subject, original: &[u8]) -> Result<()> {
    let packed = subject.compress(original);
    let file = tempfile::NamedTempFile::new()?;
    let mut output = Vec::new();
    let mut within = true;
    for (flag, input) in [(COMPRESS, original), (DECOMPRESS, &packed)] {
        fs::write(&file, input)?;
        let mut best = [f64::INFINITY; 3];
        for _ in 0..ROUNDS {
            output.clear();
            let start = Instant::now();
            match flag {
                COMPRESS => subject.codec.compress(input, &mut output)?,
                _ => subject.codec.decompress(input, &mut output, u64::MAX)?,
            }
            best[0] = best[0].min(start.elapsed().as_secs_f64());
            best[1] = best[1].min(time_process(&env::current_exe()?, flag, file.path())?);
            best[2] = best[2].min(time_process(Path::new("compress"), flag, file.path())?);
        }
        let [in_memory, process, theirs] = best;
        let speeds = [theirs / in_memory, theirs / process];
        within &= speeds.iter().all(|speed| (0.8..=1.25).contains(speed));
        writeln!(
            io::stdout(),
            "compress {flag:3} takes {theirs:.4} s; our speed is {:.2} of that in memory, {:.2} as a process",
            speeds[0],
            speeds[1],
        )?;
    }
    if within { Ok(()) } else { Err("the yardstick is more than 25% off".into()) }
}

fn time_process(program: &Path, flag: &str, input: &Path) -> Result<f64> {
    let mut command = Command::new(program);
    command.arg(flag).stdin(File::open(input)?).stdout(Stdio::null());
    let start = Instant::now();
    let status = command.status()?;
    let seconds = start.elapsed().as_secs_f64();
    if status.success() { Ok(seconds) } else { Err(format!("{command:?}: {status}").into()) }
}
