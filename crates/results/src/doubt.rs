//! What makes a time less trustworthy than usual.

use std::fmt;

use serde::Serialize;

use crate::{Direction, Row, TimedAs};

/// On a quiet machine, a built-in codec's CPU time is within a few percent of its wall time.
const MIN_CPU_SHARE: f64 = 0.9;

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
        // A built-in codec does no I/O, so only other work keeps it waiting. A program may sleep.
        let was_kept_waiting = self.timed_as == TimedAs::Memory
            && timing.cpu_seconds.is_some_and(|cpu| cpu < MIN_CPU_SHARE * timing.seconds);
        let is_one_pass = timing.samples.len() == 1;
        let doubts = [
            (timing.size_varies, Doubt::SizeVaries),
            (timing.paused && is_one_pass, Doubt::PausedOnePass),
            (was_kept_waiting && is_one_pass, Doubt::BusyOnePass),
            (timing.paused, Doubt::Paused),
            (was_kept_waiting, Doubt::Busy),
            (is_one_pass, Doubt::OnePass),
            (timing.uncertainty.is_some_and(|u| u > Doubt::MAX_UNCERTAINTY), Doubt::Unsteady),
        ];
        doubts.into_iter().find_map(|(applies, doubt)| applies.then_some(doubt))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{FileInfo, Statistic, Timing};

    fn doubt(timed_as: TimedAs, wall: &[f64], cpu: &[f64]) -> Option<Doubt> {
        let mut row = Row::ok(&FileInfo::new("corpus", "file", 10, "00"), "codec", 5);
        row.figures[0].time = Some(Timing::new(Statistic::Best, wall.into(), cpu.into()));
        row.timed_as = timed_as;
        row.doubt(Direction::Compress)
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
