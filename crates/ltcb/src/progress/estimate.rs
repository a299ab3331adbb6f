//! How long the rest of a run will take, from each codec's speed so far.

use std::collections::HashMap;

/// A job's time is taken to be a fixed cost for starting it, plus its share of `--min-time`, plus a
/// cost for each byte that depends on the codec.
#[derive(Default)]
pub struct Estimate {
    codecs: HashMap<String, CodecTimes>,
    jobs_left: u64,
    min_seconds_left: f64,
}

/// About what it costs to start a job.
pub const START_SECONDS: f64 = 0.002;

/// What is known of a job beforehand.
#[derive(Clone, Copy)]
pub struct Work<'a> {
    pub codec: &'a str,
    pub bytes: u64,
    pub min_seconds: f64,
}

#[derive(Default)]
struct CodecTimes {
    bytes_left: u64,
    bytes_done: u64,
    seconds: f64,
}

impl Estimate {
    pub fn expect(&mut self, work: Work) {
        self.codecs.entry(work.codec.to_owned()).or_default().bytes_left += work.bytes;
        self.jobs_left += 1;
        self.min_seconds_left += work.min_seconds;
    }

    /// The passes of a job took `seconds`.
    pub fn finished(&mut self, work: Work, seconds: f64) {
        if let Some(times) = self.codecs.get_mut(work.codec) {
            times.bytes_left = times.bytes_left.saturating_sub(work.bytes);
            times.bytes_done += work.bytes;
            times.seconds += (seconds - work.min_seconds).max(0.0);
        }
        self.jobs_left = self.jobs_left.saturating_sub(1);
        self.min_seconds_left -= work.min_seconds;
    }

    /// With one job at a time. A codec that has not run yet is assumed to be like the others.
    pub fn seconds_left(&self) -> Option<f64> {
        let rate = |times: &CodecTimes| {
            (times.bytes_done > 0).then(|| times.seconds / times.bytes_done as f64)
        };
        let rates: Vec<f64> = self.codecs.values().filter_map(rate).collect();
        if rates.is_empty() {
            return None;
        }
        let mean_rate = rates.iter().sum::<f64>() / rates.len() as f64;
        let passes =
            |times: &CodecTimes| rate(times).unwrap_or(mean_rate) * times.bytes_left as f64;
        let fixed = START_SECONDS * self.jobs_left as f64 + self.min_seconds_left;
        Some(fixed + self.codecs.values().map(passes).sum::<f64>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_codec_keeps_its_own_speed() {
        let work = |codec, bytes| Work { codec, bytes, min_seconds: 2.0 };
        let mut estimate = Estimate::default();
        for bytes in [100, 1000] {
            estimate.expect(work("fast", bytes));
            estimate.expect(work("slow", bytes));
        }
        assert_eq!(estimate.seconds_left(), None);
        estimate.finished(work("fast", 100), 1.9);
        estimate.finished(work("slow", 100), 52.0);
        assert_eq!(estimate.seconds_left().map(f64::round), Some(2.0 + 502.0));
    }
}
