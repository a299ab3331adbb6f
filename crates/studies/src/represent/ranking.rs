//! The paper's deviations and ranks.

use super::leverage::sizes_that_do_not_pull;
use super::{Candidate, Group, Line, Unranked};

const FEWEST_FILES: usize = 3;

impl Group<'_> {
    pub(super) fn ranked(mut self, codecs: usize) -> Self {
        if self.files.len() < FEWEST_FILES {
            return self;
        }
        let fit = |codec: usize| {
            let point = |file: &Candidate| (file.file.bytes, file.compressed_bytes[codec]);
            Line::fit(&Vec::from_iter(self.files.iter().map(point)))
        };
        self.lines = (0..codecs).map(fit).collect();
        for index in 0..self.files.len() {
            self.files[index].deviation = self.deviation(&self.files[index], None);
        }
        let ordinary = sizes_that_do_not_pull(self.files.iter().map(|file| file.file.bytes));
        for file in &mut self.files {
            file.pulls_the_line = !ordinary.contains(&file.file.bytes);
        }
        // Stable, so ties stay in the order of their names.
        let order = |file: &Candidate| file.deviation.unwrap_or(f64::INFINITY);
        self.files.sort_by(|a, b| order(a).total_cmp(&order(b)));
        self
    }

    pub(super) fn deviation(
        &self,
        file: &Candidate,
        without: Option<usize>,
    ) -> Result<f64, Unranked> {
        let bytes = file.file.bytes;
        let mut sum = 0.0;
        for (codec, line) in self.lines.iter().enumerate().filter(|(c, _)| Some(*c) != without) {
            if line.leverage(bytes) > 1.0 - 1e-12 {
                return Err(Unranked::FixesTheLine);
            }
            let distance = line.relative_distance(bytes, file.compressed_bytes[codec]);
            sum += distance.ok_or(Unranked::FitNotPositive)?.powi(2);
        }
        Ok(sum)
    }
}
