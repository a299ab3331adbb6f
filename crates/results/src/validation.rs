//! What all arithmetic on results assumes, checked when they are read.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use crate::{Results, Row, Status, Timing};

/// Far wider than any clock gives, yet sums, products and ratios of these stay finite.
const FIGURES: RangeInclusive<f64> = 1e-30..=1e30;
const CLOCKS: RangeInclusive<f64> = 1.0..=1e15;

/// The first entry that cannot be true: its list, its place there, and what is wrong.
pub fn first_fault(results: &Results) -> Option<(&'static str, usize, &'static str)> {
    let (mut codecs, mut sizes, mut seen) = (HashSet::new(), HashMap::new(), HashSet::new());
    if let Some(index) = results.codecs.iter().position(|info| !codecs.insert(&*info.codec)) {
        return Some(("codecs", index, "this codec is listed twice"));
    }
    if let Some(index) = results.files.iter().position(|f| sizes.insert(f.key(), f.bytes).is_some())
    {
        return Some(("files", index, "this file is listed twice"));
    }
    results.rows.iter().enumerate().find_map(|(index, row)| {
        let cause = if sizes.get(&(&*row.corpus, &*row.file)) != Some(&row.original_bytes) {
            "this row's file and size are not in the list of files"
        } else if !codecs.contains(&*row.codec) {
            "this row's codec is not in the list of codecs"
        } else if !seen.insert(row.key()) {
            "this row repeats an earlier one's file and codec"
        } else {
            row.fault()?
        };
        Some(("rows", index, cause))
    })
}

impl Row {
    /// Why no run could have given this row, if that is so.
    pub fn fault(&self) -> Option<&'static str> {
        if self.status == Status::Ok && self.compressed_bytes.is_none() {
            Some("this row is ok but has no compressed size")
        } else if self.status != Status::Ok && (self.compressed_bytes.is_some() || self.is_timed())
        {
            Some("this row is not ok but has figures")
        } else if !self.timings().all(is_possible) || !self.training_seconds.iter().all(is_in_range)
        {
            Some("this row has a time or a speed that is negative or out of all range")
        } else {
            None
        }
    }
}

fn is_possible(timing: &Timing) -> bool {
    let samples = [&timing.samples, &timing.cpu_samples, &timing.yardstick_samples];
    let Timing { seconds, spread, cpu_seconds, relative, uncertainty, clock_hertz, .. } = *timing;
    let summaries = [Some(seconds), spread, cpu_seconds, relative, uncertainty];
    let mut figures = samples.into_iter().flatten().chain(summaries.iter().flatten());
    figures.all(is_in_range) && clock_hertz.is_none_or(|hertz| CLOCKS.contains(&hertz))
}

fn is_in_range(figure: &f64) -> bool {
    *figure == 0.0 || FIGURES.contains(figure)
}
