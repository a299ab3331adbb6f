//! A line on the terminal that shows how far a file has got.

use std::io::{self, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

const INTERVAL: Duration = Duration::from_millis(500);
const CLEAR_LINE: &str = "\r\x1b[K";

/// Runs `work`, and shows its progress if there is a `name`.
pub fn while_running<T>(
    name: Option<&str>,
    input: &mut dyn Read,
    output: &mut dyn Write,
    work: impl FnOnce(&mut dyn Read, &mut dyn Write) -> T,
) -> T {
    let Some(name) = name else { return work(input, output) };
    let (counts, start) = (&[0, 0].map(AtomicU64::new), Instant::now());
    let (running, ended) = mpsc::channel::<()>();
    let show = move || {
        while ended.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
            let [read, written] = counts.each_ref().map(|count| count.load(Relaxed) as f64 / 1e6);
            let seconds = start.elapsed().as_secs();
            // A line that wrapped could not be cleared, so the name is cut.
            let line =
                format!("{name:.30}: {read:.1} MB read, {written:.1} MB written, {seconds} s");
            let _ = write!(io::stderr(), "{CLEAR_LINE}{line}");
        }
        if start.elapsed() >= INTERVAL {
            let _ = write!(io::stderr(), "{CLEAR_LINE}");
        }
    };
    thread::scope(|scope| {
        // The work goes on without it, if no thread can be had.
        let _ = thread::Builder::new().spawn_scoped(scope, show);
        let _running = running;
        work(&mut Counted(input, &counts[0]), &mut Counted(output, &counts[1]))
    })
}

struct Counted<'a, T>(T, &'a AtomicU64);

impl<T: Read> Read for Counted<'_, T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|bytes| _ = self.1.fetch_add(*bytes as u64, Relaxed))
    }
}

impl<T: Write> Write for Counted<'_, T> {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        self.0.write(buffer).inspect(|bytes| _ = self.1.fetch_add(*bytes as u64, Relaxed))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
