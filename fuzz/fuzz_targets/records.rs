//! Any bytes, read as results, a baseline and a history, are refused with a line or read the same
//! after they are written. Results give finite figures, and pass against a baseline made of them.

#![no_main]

use std::io::{self, Write};
use std::path::Path;

use ltcb_analysis::merge::Merged;
use ltcb_analysis::pairs::{Bootstrap, Pairs};
use ltcb_analysis::summarize;
use ltcb_fuzz::{assert_located, registry, saved};
use ltcb_results::{Baseline, Direction, History, Results, RunDescription};
use ltcb_studies::check::{Check, Judge, Purpose, Rules, Tolerance};
use ltcb_studies::represent::{GroupBy, Picks};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (_folder, path) = saved("input", bytes);
    match Results::parse(bytes, &path, &|_| ()) {
        Ok(results) => {
            let read = reread(|to| results.write(to), |from| Results::read(from, &|_| panic!()));
            assert_eq!(read, results);
            check_figures(&results);
            check_gate(&results);
        }
        Err(error) => assert_located(error, &path, bytes),
    }
    match Baseline::read(&path) {
        Ok(baseline) => assert_eq!(reread(|to| baseline.write(to), Baseline::read), baseline),
        Err(error) => assert_located(error, &path, bytes),
    }
    match History::read(&path) {
        Ok(history) => assert_eq!(reread(|to| history.write(to), History::read), history),
        Err(error) => assert_located(error, &path, bytes),
    }
});

fn reread<T>(
    write: impl Fn(&mut dyn Write) -> io::Result<()>,
    read: impl Fn(&Path) -> ltcb_results::Result<T>,
) -> T {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    let (_folder, path) = saved("written", &bytes);
    read(&path).unwrap()
}

fn check_figures(results: &Results) {
    let summaries = summarize(results);
    for summary in &summaries {
        assert!(summary.files_ok <= summary.files);
        let Some(totals) = &summary.totals else { continue };
        let speeds = totals.figures.iter().filter_map(|figures| figures.time);
        let speeds =
            speeds.flat_map(|s| [s.seconds, s.bytes_per_second, s.relative.unwrap_or(1.0)]);
        let mut figures = speeds.chain([totals.mean_bpc, totals.weighted_bpc]);
        assert!(figures.all(|figure| figure.is_finite() && figure >= 0.0), "{totals:?}");
    }

    let mut twice = Merged::new(results.clone());
    twice.add(results.clone()).unwrap();
    assert_eq!(twice.results.rows.len(), results.rows.len());

    Picks::new(&registry(), results, &[], GroupBy::Folder, 1).unwrap();
    let [a, b, ..] = results.labels()[..] else { return };
    let pairs = Pairs::new([(results, a), (results, b)]);
    let bootstrap = Bootstrap::new(0.95, 1).unwrap();
    let differences = [pairs.size(bootstrap), pairs.speed(Direction::Compress, bootstrap)];
    assert!(differences.iter().flatten().all(|difference| difference.estimate.is_finite()));
}

fn check_gate(results: &Results) {
    if !results.are_ok() || results.rows.len() < (results.files.len() * results.codecs.len()).max(1)
    {
        return;
    }
    let (mut baseline, mut written) = (Baseline::default(), Vec::new());
    baseline.accept(results);
    baseline.write(&mut written).unwrap();
    let (_folder, path) = saved("baseline", &written);
    let check = Check::open(&path, RunDescription::default(), Purpose::Sizes).unwrap();
    let rules = Rules { tolerance: Tolerance::Bytes(0), judge: Judge::Rows, ratchet: true };
    assert!(check.judge(results, rules).unwrap().pass());
}
