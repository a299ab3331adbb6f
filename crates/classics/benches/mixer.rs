//! Runs `cm` beside the installed `zpaq -m5`, and fails if it is over 2% larger on any file, or
//! under three times as fast in either direction.
//!
//! `cargo bench -p ltcb-classics --bench mixer -- FILE...`, with absolute paths.
//!
//! Both run on one thread, by turns, and the best time of each is kept. Ours is timed in memory and
//! zpaq as a process, whose start and files cost little beside its seconds of modelling.

use std::error::Error;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use ltcb_testkit::Subject;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROUNDS: usize = 3;

fn main() -> Result<()> {
    let family = ltcb_classics::FAMILIES.iter().find(|family| family.name == "cm");
    let cm = Subject::new(family.ok_or("cm is not registered")?, None, &[]);
    let paths: Vec<_> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if paths.is_empty() {
        writeln!(io::stderr(), "skipped the mixer: name a file to run it on")?;
    }
    let mut within = true;
    for path in paths {
        within &= compare(&cm, &path)?;
    }
    if within { Ok(()) } else { Err("cm is over 2% larger or under 3 times as fast".into()) }
}

fn compare(cm: &Subject, path: &str) -> Result<bool> {
    let (original, folder) = (fs::read(path)?, tempfile::tempdir()?);
    let folder = folder.path();
    fs::write(folder.join("f"), &original)?;
    let (mut packed, mut restored, mut theirs) = (Vec::new(), Vec::new(), 0);
    let mut best = [f64::INFINITY; 4];
    for _ in 0..ROUNDS {
        packed.clear();
        restored.clear();
        let times = [
            seconds(|| zpaq(folder, &["add", "f.zpaq", "f", "-m5"]))?,
            seconds(|| Ok(cm.codec.compress(&original, &mut packed)?))?,
            seconds(|| zpaq(folder, &["extract", "f.zpaq", "-to", "restored"]))?,
            seconds(|| Ok(cm.codec.decompress(&packed, &mut restored, u64::MAX)?))?,
        ];
        best = std::array::from_fn(|index| best[index].min(times[index]));
        if restored != original || fs::read(folder.join("restored/f"))? != original {
            return Err(format!("{path} was not restored").into());
        }
        theirs = fs::metadata(folder.join("f.zpaq"))?.len();
        // zpaq would skip the work if it found these.
        fs::remove_file(folder.join("f.zpaq"))?;
        fs::remove_dir_all(folder.join("restored"))?;
    }
    let (ours, compress, decompress) = (packed.len(), best[0] / best[1], best[2] / best[3]);
    let excess = 100.0 * (ours as f64 / theirs as f64 - 1.0);
    writeln!(
        io::stdout(),
        "{path}: {ours} bytes for zpaq's {theirs} ({excess:+.2}%); \
         {compress:.2} times as fast to compress, {decompress:.2} to decompress",
    )?;
    Ok(excess <= 2.0 && compress.min(decompress) >= 3.0)
}

fn zpaq(folder: &Path, arguments: &[&str]) -> Result<()> {
    let mut command = Command::new("zpaq");
    command.args(arguments).arg("-t1").current_dir(folder);
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status();
    let status = status.map_err(|error| format!("cannot run zpaq: {error}"))?;
    if status.success() { Ok(()) } else { Err(format!("{command:?}: {status}").into()) }
}

fn seconds(work: impl FnOnce() -> Result<()>) -> Result<f64> {
    let start = Instant::now();
    work()?;
    Ok(start.elapsed().as_secs_f64())
}
