//! What makes a time less trustworthy than usual.

use std::fmt;

use serde::Serialize;

use crate::{Direction, Row, Statistic, TimedAs};

/// On a quiet machine, a built-in codec's CPU time is within a few percent of its wall time.
const MIN_CPU_SHARE: f64 = 0.9;
/// About the most that a core's own cache holds.
const OWN_CACHE_BYTES: u64 = 1 << 20;

/// Why a time is doubtful. Where several apply, the first counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Doubt {
    /// Other calls gave other sizes, and so did other work.
    SizeVaries,
    /// Both [`Paused`](Self::Paused) and [`OnePass`](Self::OnePass).
    PausedOnePass,
    /// Both [`Busy`](Self::Busy) and [`OnePass`](Self::OnePass).
    BusyOnePass,
    /// The job was stopped during the pass, and the length of the pause was subtracted.
    Paused,
    /// The pass had to wait for a processor.
    Busy,
    /// There is only one pass, so the uncertainty is unknown.
    OnePass,
    /// Like [`Unsteady`](Self::Unsteady), in cycles, for a codec that needs the cache which cores share.
    SharedCache,
    /// The uncertainty is over [`Doubt::MAX_UNCERTAINTY`].
    Unsteady,
}

impl Doubt {
    /// The largest uncertainty, as a fraction, that gets no mark.
    pub const MAX_UNCERTAINTY: f64 = 0.05;
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl Row {
    /// What is doubtful about the time of one direction, if it has a time and anything is.
    pub fn doubt(&self, direction: Direction) -> Option<Doubt> {
        let timing = self.timing(direction)?;
        let (is_in_memory, has_threads) =
            (self.timed_as == TimedAs::Memory, timing.threads > Some(1));
        let has_waited = timing.cpu_seconds.is_some_and(|cpu| cpu < MIN_CPU_SHARE * timing.seconds);
        // A program may sleep. So has a single thread whose wait `steady` has not left out.
        let was_kept_waiting = is_in_memory
            && has_waited
            && (has_threads || timing.statistic != Some(Statistic::Steady));
        let is_unsteady = timing.uncertainty.is_some_and(|u| u > Doubt::MAX_UNCERTAINTY);
        let used_bytes =
            self.original_bytes.saturating_add(self.figures[direction].working_bytes.unwrap_or(0));
        // With the clock and all waiting ruled out, the shared cache is what is left.
        let depends_on_cache = timing.clock_hertz.is_some()
            && is_in_memory
            && !(has_waited || has_threads)
            && used_bytes > OWN_CACHE_BYTES;
        let is_one_pass = timing.samples.len() == 1;
        let doubts = [
            (timing.size_varies, Doubt::SizeVaries),
            (timing.paused && is_one_pass, Doubt::PausedOnePass),
            (was_kept_waiting && is_one_pass, Doubt::BusyOnePass),
            (timing.paused, Doubt::Paused),
            (was_kept_waiting, Doubt::Busy),
            (is_one_pass, Doubt::OnePass),
            (is_unsteady && depends_on_cache, Doubt::SharedCache),
            (is_unsteady, Doubt::Unsteady),
        ];
        doubts.into_iter().find_map(|(applies, doubt)| applies.then_some(doubt))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{FileInfo, Timing};

    fn doubt(timed_as: TimedAs, wall: &[f64], cpu: &[f64]) -> Option<Doubt> {
        let mut row = Row::ok(&FileInfo::new("corpus", "file", 10, "00"), "codec", 5);
        row.figures[0].time = Some(Timing::new(Statistic::Best, wall.into(), cpu.into()));
        row.timed_as = timed_as;
        row.doubt(Direction::Compress)
    }

    #[test]
    fn a_steady_time_blames_the_cache_only_if_it_needs_it_and_never_sleeps() {
        let doubt = |working_bytes, cpu_share: f64| {
            let mut row = Row::ok(&FileInfo::new("corpus", "file", 10, "00"), "codec", 5);
            let samples = [1.0, 1.3, 1.4];
            let cpu = samples.map(|seconds| seconds * cpu_share);
            let timing = Timing::new(Statistic::Steady, samples.into(), cpu.into());
            row.figures[0].time = Some(Timing { clock_hertz: Some(3e9), ..timing });
            row.figures[0].working_bytes = Some(working_bytes);
            row.doubt(Direction::Compress).unwrap()
        };
        assert_eq!(doubt(8 << 20, 1.0), Doubt::SharedCache);
        assert_eq!([doubt(64 << 10, 1.0), doubt(8 << 20, 0.1)], [Doubt::Unsteady; 2]);
    }

    #[test]
    fn each_doubt_has_its_evidence() {
        use TimedAs::{Memory, Process};
        assert_eq!(doubt(Memory, &[1.0], &[1.0]), Some(Doubt::OnePass));
        assert_eq!(doubt(Memory, &[1.0, 1.3, 1.4], &[1.0, 1.3, 1.4]), Some(Doubt::Unsteady));
        assert_eq!(doubt(Memory, &[2.0; 3], &[1.0; 3]), Some(Doubt::Busy));
        assert_eq!(doubt(Memory, &[2.0], &[1.0]), Some(Doubt::BusyOnePass));
        assert_eq!(doubt(Process, &[2.0; 3], &[1.0; 3]), None);
        // Only a pass that the figure does not come from was kept waiting.
        assert_eq!(doubt(Memory, &[1.0, 1.0, 2.0, 1.0, 1.0, 1.0, 1.0, 1.0], &[1.0; 8]), None);
    }
}
