//! Where each row's yardstick times come from.
//!
//! A job normally times the yardstick between its own repeats. On a large file that would cost
//! more than many codecs do, and noise matters less, so the file's jobs share one measurement.

use std::collections::HashMap;

use ltcb_results::{Row, Status, Timing, YARDSTICK, median};

use crate::plan::{JobId, Plan};

/// The yardstick's round trip, in seconds, from which it is measured once for a file.
const LONG_ROUND_TRIP: f64 = 1.0;

enum YardstickState {
    /// Samples of compressing and of decompressing.
    Long([Vec<f64>; 2]),
    /// It failed its own job, as by a timeout, and would make other jobs fail too.
    Failed,
}

pub struct Yardsticks<'a> {
    plan: &'a Plan,
    by_input: HashMap<usize, YardstickState>,
}

impl<'a> Yardsticks<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, by_input: HashMap::new() }
    }

    pub fn is_needed_beside(&self, job: JobId) -> bool {
        !self.plan.settings().size_only
            && !self.is_yardstick(job)
            && !self.by_input.contains_key(&job.input)
    }

    /// Gives `row` its relative speeds if it lacks them, and remembers what later rows can share.
    pub fn complete(&mut self, job: JobId, row: &mut Row) {
        let is_yardstick = self.is_yardstick(job);
        if is_yardstick && row.status != Status::Ok {
            self.by_input.insert(job.input, YardstickState::Failed);
        }
        let (Some(compress), Some(decompress)) = (&mut row.compress, &mut row.decompress) else {
            return;
        };
        let mut timings: [&mut Timing; 2] = [compress, decompress];
        for (direction, timing) in timings.iter_mut().enumerate() {
            match self.by_input.get(&job.input) {
                _ if is_yardstick => timing.set_yardstick(timing.samples.clone()),
                Some(YardstickState::Long(shared)) if timing.relative.is_none() => {
                    timing.set_yardstick(shared[direction].clone());
                }
                _ => {}
            }
        }
        let samples = timings.map(|timing| timing.yardstick_samples.clone());
        if samples.iter().map(|samples| median(samples)).sum::<f64>() >= LONG_ROUND_TRIP {
            self.by_input.entry(job.input).or_insert(YardstickState::Long(samples));
        }
    }

    fn is_yardstick(&self, job: JobId) -> bool {
        self.plan.spec(job).label() == YARDSTICK
    }
}
