//! One process runs many studies, each with a caller of its own.
//!
//! Jobs are measured by starting this executable again, so it has its own `main`.

#![allow(clippy::unwrap_used)]

use std::cell::Cell;
use std::fs;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use libtest_mimic::{Arguments, Trial};
use ltcb_corpus::{Cache, Observer};
use ltcb_results::{CodecChoice, ProgramCommands, Results, RunDescription};
use ltcb_runner::{Caller, Harness, JobEvent, Plan, Progress, Registry, RunOptions};
use ltcb_studies::audit::{Request, audit};
use ltcb_studies::entropy;
use tempfile::TempDir;

fn registry() -> Registry {
    Registry::new(ltcb_classics::FAMILIES.iter().copied())
}

/// Counts the rows that it hears of, and may cancel at the first.
#[derive(Default)]
struct Counter {
    stop: AtomicBool,
    cancels: bool,
    rows: Cell<usize>,
    open_plans: Cell<i32>,
}

impl Observer for Counter {}

impl Caller for Counter {
    fn stop(&self) -> &AtomicBool {
        &self.stop
    }

    fn on_jobs(&self, _: &Plan, event: JobEvent<'_>) {
        match event {
            JobEvent::Began { .. } => self.open_plans.update(|plans| plans + 1),
            JobEvent::Ended => self.open_plans.update(|plans| plans - 1),
            JobEvent::Progress(Progress::Finished(..)) => {
                self.rows.update(|rows| rows + 1);
                self.stop.fetch_or(self.cancels, Ordering::Relaxed);
            }
            _ => {}
        }
    }
}

struct Setup {
    registry: Registry,
    cache: Cache,
    description: RunDescription,
    _folder: TempDir,
}

impl Setup {
    /// Three small files by `pack`, one job at a time.
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let mut description = RunDescription::default();
        for name in ["a", "b", "c"] {
            fs::write(folder.path().join(name), name.repeat(100)).unwrap();
            description.paths.push(folder.path().join(name));
        }
        description.default_to_codecs(&["pack"]);
        (description.settings.size_only, description.jobs) = (true, Some(1));
        let cache = Cache::new(Some(folder.path().join("cache")), None, true);
        Self { registry: registry(), cache, description, _folder: folder }
    }

    fn harness<'a>(&'a self, caller: &'a Counter) -> Harness<'a> {
        Harness::new(&self.registry, &self.cache, caller)
    }

    fn measure(&self, caller: &Counter) -> ltcb_runner::Result<Results> {
        let (harness, description) = (self.harness(caller), &self.description);
        harness.measure(description, harness.inputs(description)?, harness.specs(description)?)
    }
}

fn a_cancelled_study_does_not_cancel_the_next() {
    let setup = Setup::new();
    let cancelling = Counter { cancels: true, ..Counter::default() };
    let specs = setup.harness(&cancelling).specs(&setup.description).unwrap();
    let error =
        entropy::measure(setup.harness(&cancelling), None, &setup.description, specs.clone());
    assert_eq!(error.unwrap_err().to_string(), "interrupted");
    assert_eq!((cancelling.rows.get(), cancelling.open_plans.get()), (1, 0));

    let settings = &setup.description.settings;
    let request = Request { specs: &specs, claimed: Vec::new(), seed: 1, settings, allowed: &[] };
    assert_eq!(audit(setup.harness(&cancelling), request).unwrap_err().to_string(), "interrupted");

    let patient = Counter::default();
    assert!(setup.measure(&patient).unwrap().are_ok());
    assert_eq!((patient.rows.get(), patient.open_plans.get()), (3, 0));
}

fn a_failed_run_leaves_its_callers_flag_alone() {
    let (setup, caller) = (Setup::new(), Counter::default());
    let (harness, description) = (setup.harness(&caller), &setup.description);
    let (inputs, specs) =
        (harness.inputs(description).unwrap(), harness.specs(description).unwrap());
    let mut fills_disk = |results: &Results| match results.rows.len() {
        0 => Ok(()),
        _ => Err(ltcb_runner::Error::io("write")(std::io::ErrorKind::StorageFull.into())),
    };
    let ended = harness.run(description, inputs, specs, &RunOptions::default(), &mut fills_disk);
    let ended = ended.unwrap();
    assert!(ended.outcome.unwrap_err().to_string().starts_with("cannot write"));
    assert_eq!(ended.results.rows.len(), 1);
    assert_eq!(setup.measure(&caller).unwrap().rows.len(), 3);
}

fn two_runs_may_give_their_programs_one_name() {
    let mut setup = Setup::new();
    for (compress, decompress, bytes) in
        [("cat", "cat", 100), ("sh -c 'echo; cat'", "tail -c +2", 101)]
    {
        let program = ProgramCommands::new("mine", compress, decompress);
        setup.description.codecs = vec![CodecChoice::Program(program)];
        let results = setup.measure(&Counter::default()).unwrap();
        assert_eq!(results.rows[0].compressed_bytes, Some(bytes));
    }
}

fn main() -> ExitCode {
    if let Some(status) = ltcb_runner::serve_if_child(registry) {
        return status;
    }
    let trial = |name: &str, test: fn()| {
        Trial::test(name, move || {
            test();
            Ok(())
        })
    };
    let trials = vec![
        trial("a_cancelled_study", a_cancelled_study_does_not_cancel_the_next),
        trial("a_failed_run", a_failed_run_leaves_its_callers_flag_alone),
        trial("two_programs", two_runs_may_give_their_programs_one_name)
            .with_ignored_flag(!cfg!(unix)),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
