//! How long the rest of a run will take, from each codec's speed so far.

use std::collections::HashMap;

/// A job's time is taken to be a fixed cost, for starting it and repeating short passes, plus a
/// cost for each byte that depends on the codec.
#[derive(Default)]
pub struct Estimate {
    codecs: HashMap<String, CodecTimes>,
    jobs_done: u64,
    jobs_left: u64,
    fixed_seconds: f64,
}

#[derive(Default)]
struct CodecTimes {
    bytes_left: u64,
    bytes_done: u64,
    seconds: f64,
}

impl Estimate {
    pub fn expect(&mut self, codec: &str, bytes: u64) {
        self.codecs.entry(codec.to_owned()).or_default().bytes_left += bytes;
        self.jobs_left += 1;
    }

    /// A job took `seconds`, of which `pass_seconds` grow with the file.
    pub fn finished(&mut self, codec: &str, bytes: u64, seconds: f64, pass_seconds: f64) {
        if let Some(times) = self.codecs.get_mut(codec) {
            times.bytes_left = times.bytes_left.saturating_sub(bytes);
            times.bytes_done += bytes;
            times.seconds += pass_seconds;
        }
        self.fixed_seconds += (seconds - pass_seconds).max(0.0);
        self.jobs_done += 1;
        self.jobs_left = self.jobs_left.saturating_sub(1);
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
        let usual_rate = rates.iter().sum::<f64>() / rates.len() as f64;
        let passes =
            |times: &CodecTimes| rate(times).unwrap_or(usual_rate) * times.bytes_left as f64;
        let fixed = self.fixed_seconds / self.jobs_done as f64 * self.jobs_left as f64;
        Some(fixed + self.codecs.values().map(passes).sum::<f64>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_codec_keeps_its_own_speed() {
        let mut estimate = Estimate::default();
        for bytes in [100, 1000] {
            estimate.expect("fast", bytes);
            estimate.expect("slow", bytes);
        }
        assert_eq!(estimate.seconds_left(), None);
        estimate.finished("fast", 100, 1.5, 1.0);
        estimate.finished("slow", 100, 50.5, 50.0);
        assert_eq!(estimate.seconds_left(), Some(10.5 + 500.5));
    }
}
