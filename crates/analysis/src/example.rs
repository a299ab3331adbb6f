//! Results with chosen figures, for tests whose answers can be worked out by hand.

use ltcb_results::{CodecInfo, FileInfo, Results, Row, Run, Statistic, Status, Timing};

/// Results of the codecs `a` and `b`, with no times. Each file is `corpus:name`, its size, and its
/// sizes by the two codecs. Its name stands for its checksum.
pub fn sizes(files: &[(&str, u64, [u64; 2])]) -> Results {
    let codecs = ["a", "b"].map(|label| CodecInfo::new(label, label, "1"));
    let mut results = Results::new(Run::default(), codecs.into(), Vec::new());
    results.run.settings.size_only = true;
    for (name, bytes, [a, b]) in files {
        let (corpus, file) = name.split_once(':').unwrap();
        let file = FileInfo::new(corpus, file, *bytes, name);
        results.rows.extend([Row::ok(&file, "a", *a), Row::ok(&file, "b", *b)]);
        results.files.push(file);
    }
    results
}

/// Like [`sizes`], in a run on `date` in which every pass takes 1 s, and the yardstick's too.
pub fn timed(date: &str, files: &[(&str, u64, [u64; 2])]) -> Results {
    let mut results = sizes(files);
    results.run.date = date.into();
    results.run.settings.size_only = false;
    for row in &mut results.rows {
        row.set_timings([timing(&[1.0; 3], 1.0), timing(&[1.0; 3], 1.0)]);
        (row.node, row.cpu) = ("here".into(), "EPYC".into());
    }
    results
}

/// A median, as format version 1 has it.
pub fn timing(samples: &[f64], yardstick_seconds: f64) -> Option<Timing> {
    let mut timing = Timing::new(Statistic::Median, samples.to_vec(), Vec::new());
    (timing.statistic, timing.uncertainty) = (None, None);
    timing.set_yardstick(vec![yardstick_seconds; 3]);
    Some(timing)
}

/// A best pass beside a steady yardstick of 1 s. With no uncertainty, it is the only pass.
pub fn best_pass(seconds: f64, uncertainty: Option<f64>) -> Option<Timing> {
    let passes = if uncertainty.is_some() { 5 } else { 1 };
    let mut timing = Timing::new(Statistic::Best, vec![seconds; passes], Vec::new());
    timing.uncertainty = uncertainty;
    timing.set_yardstick(vec![1.0; 5]);
    Some(timing)
}

pub fn row<'a>(results: &'a mut Results, file: &str, codec: &str) -> &'a mut Row {
    results.rows.iter_mut().find(|row| row.file == file && row.codec == codec).unwrap()
}

pub fn fail(results: &mut Results, file: &str, codec: &str) {
    let info = results.files.iter().find(|info| info.file == file).unwrap().clone();
    *row(results, file, codec) = Row::failed(&info, codec, Status::Mismatch, "on purpose".into());
}

/// Gives the compression of `codec` these times, file by file.
pub fn set_compress_seconds(results: &mut Results, codec: &str, seconds: &[f64]) {
    let rows = results.rows.iter_mut().filter(|row| row.codec == codec);
    for (row, seconds) in rows.zip(seconds) {
        row.figures[0].time = timing(&[*seconds; 3], 1.0);
    }
}
