//! Notices when this process has been stopped, as by Ctrl-Z or a scheduler, and for how long.
//!
//! A stopped process is told nothing until SIGCONT. So a thread looks at the clock ten times a
//! second, and a pause shows as a gap between two looks.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use crate::os;

const TICK: Duration = Duration::from_millis(100);
/// A busy machine can make the thread this late.
const MAX_ORDINARY_GAP: Duration = Duration::from_millis(250);
/// A gap this long is a pause even with no SIGCONT, which a frozen control group does not get.
const MIN_FREEZE: Duration = Duration::from_secs(2);

/// The pauses since the process started.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pauses {
    count: u64,
    total: Duration,
}

impl Pauses {
    /// The length of the pauses since `earlier`, if there were any. A brief one has length zero.
    pub fn since(self, earlier: Self) -> Option<Duration> {
        (self.count > earlier.count).then(|| self.total.saturating_sub(earlier.total))
    }

    fn note(&mut self, gap: Duration, was_continued: bool) {
        if gap > MAX_ORDINARY_GAP {
            // The pause began and ended somewhere between two looks, which are a tick apart.
            self.total += gap - TICK / 2;
        }
        self.count += u64::from(was_continued || gap >= MIN_FREEZE);
    }
}

#[derive(Clone)]
pub struct PauseWatch {
    was_continued: Arc<AtomicBool>,
    /// With the time of the last look.
    seen: Arc<Mutex<(Pauses, Instant)>>,
}

impl PauseWatch {
    pub fn new() -> io::Result<Self> {
        let seen = Arc::new(Mutex::new((Pauses::default(), Instant::now())));
        Ok(Self { was_continued: os::flag_for_continuing()?, seen })
    }

    /// Starts the thread.
    pub fn start(&self) -> io::Result<()> {
        let watcher = self.clone();
        thread::Builder::new().stack_size(64 << 10).spawn(move || {
            os::leave_continuing_to_other_threads();
            loop {
                thread::sleep(TICK);
                watcher.so_far();
            }
        })?;
        Ok(())
    }

    pub fn so_far(&self) -> Pauses {
        let (pauses, last_look) = &mut *self.seen.lock().unwrap_or_else(PoisonError::into_inner);
        let now = Instant::now();
        pauses.note(now - *last_look, self.was_continued.swap(false, Ordering::SeqCst));
        *last_look = now;
        *pauses
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pause_of(looks: &[(u64, bool)]) -> Option<u128> {
        let mut pauses = Pauses::default();
        for (gap, was_continued) in looks {
            pauses.note(Duration::from_millis(*gap), *was_continued);
        }
        pauses.since(Pauses::default()).map(|length| length.as_millis())
    }

    #[test]
    fn a_pause_needs_a_signal_or_a_long_gap() {
        assert_eq!(pause_of(&[(100, false), (700, false)]), None);
        assert_eq!(pause_of(&[(100, false), (60, true)]), Some(0));
        assert_eq!(pause_of(&[(10_050, false)]), Some(10_000));
        // The watching thread may see the gap before the signal's handler has run.
        assert_eq!(pause_of(&[(1050, false), (1, true)]), Some(1000));
    }
}
