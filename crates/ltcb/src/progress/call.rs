//! The progress of one slow call of a codec.

use std::time::{Duration, Instant};

use indicatif::HumanDuration;

use super::transfers::{LINE_INTERVAL, new_bar};
use crate::exit::note;

/// The pace of some work, since it was first heard of or last went back.
#[derive(Default)]
pub struct Pace {
    first: Option<(Instant, f64)>,
    last: f64,
}

impl Pace {
    /// Says that `fraction` is done, and how long the rest will take.
    pub fn describe(&mut self, fraction: f64) -> String {
        self.first.take_if(|_| fraction < self.last);
        self.last = fraction;
        let (since, first) = *self.first.get_or_insert((Instant::now(), fraction));
        let seconds = since.elapsed().as_secs_f64() * (1.0 - fraction) / (fraction - first);
        let left = Duration::try_from_secs_f64(seconds).ok();
        let left = left.map(|left| format!(", about {} left", HumanDuration(left)));
        format!("{:.0}%{}", 100.0 * fraction, left.unwrap_or_default())
    }
}

/// Shows what a codec reports during `work`. Most report nothing.
pub fn showing_progress<T>(work: impl FnOnce() -> T) -> T {
    let (bar, mut pace, mut last_line) =
        (new_bar(100, "[{bar:20}] {msg}"), Pace::default(), Instant::now());
    let shown = bar.clone();
    let show = move |fraction: f64| {
        let state = pace.describe(fraction);
        if !shown.is_hidden() {
            shown.set_position((100.0 * fraction) as u64);
            shown.set_message(state);
        } else if last_line.elapsed() >= LINE_INTERVAL {
            last_line = Instant::now();
            note(state);
        }
    };
    let outcome = ltcb_codec::progress::listening(show, work);
    if !bar.message().is_empty() {
        bar.finish_and_clear();
    }
    outcome
}
