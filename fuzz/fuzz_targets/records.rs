//! Any bytes, read as results, a baseline and a history, are refused with a line or read the same
//! after they are written. Results give finite figures, and pass against a baseline made of them.

#![no_main]

use std::io::{self, Write};
use std::path::Path;

use ltcb_analysis::compare::{Bootstrap, Pairs, Ranking};
use ltcb_analysis::gate::{self, Change, Tolerance};
use ltcb_analysis::merge::Merged;
use ltcb_analysis::represent::{GroupBy, groups};
use ltcb_analysis::summarize;
use ltcb_fuzz::{assert_located, saved};
use ltcb_runner::Results;
use ltcb_runner::gate::{Baseline, History};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (_folder, path) = saved("input", bytes);
    match Results::parse(bytes, &path, &|_| ()) {
        Ok(results) => {
            assert_eq!(
                reread(|to| results.write(to), |from| Results::read(from, &|_| panic!())),
                results
            );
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
    read: impl Fn(&Path) -> ltcb_runner::Result<T>,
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
        let speeds = [totals.compress, totals.decompress].into_iter().flatten();
        let speeds =
            speeds.flat_map(|s| [s.seconds, s.bytes_per_second, s.relative.unwrap_or(1.0)]);
        let mut figures = speeds.chain([totals.mean_bpc, totals.weighted_bpc]);
        assert!(figures.all(|figure| figure.is_finite() && figure >= 0.0), "{totals:?}");
    }

    let mut twice = Merged::new(results.clone());
    twice.add(results.clone()).unwrap();
    assert_eq!(twice.results.rows.len(), results.rows.len());

    let codecs = Vec::from_iter(results.codecs.iter().map(|info| &*info.codec));
    for group in groups(results, &codecs, GroupBy::Folder) {
        assert!(group.average_correlation().is_none_or(f64::is_finite));
    }
    let ([a, b, ..], [first, .., last]) = (&codecs[..], &summaries[..]) else { return };
    Ranking::new([(results, &first.corpus), (results, &last.corpus)], &codecs);
    let pairs = Pairs::new([(results, a), (results, b)], None);
    let bootstrap = Bootstrap::new(0.95, 1).unwrap();
    let differences = [pairs.size(bootstrap), pairs.speed(|row| row.compress.as_ref(), bootstrap)];
    assert!(differences.iter().flatten().all(|difference| difference.estimate.is_finite()));
}

fn check_gate(results: &Results) {
    let mut baseline = Baseline::default();
    baseline.accept(results);
    let baseline = reread(|to| baseline.write(to), Baseline::read);
    for finding in gate::check(&baseline, results, Tolerance::Bytes(0)) {
        assert_eq!(finding.before.is_some(), finding.change == Change::Same);
    }
}
