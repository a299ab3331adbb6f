//! What every run and every study works with.

use std::any::Any;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use ltcb_corpus::{Cache, Event, Exclusions, Input, Listing, Manifest, Observer};
use ltcb_results::RunDescription;

use crate::error::{Error, Result};
use crate::executor::Progress;
use crate::plan::{JobId, Plan};
use crate::spec::{Registry, Spec};

/// Whoever starts a study. As an [`Observer`] it hears of warnings, and of work counted in bytes.
pub trait Caller: Observer {
    /// Raising this cancels the study, which then fails with an interruption and leaves no process
    /// behind. A download that has begun is finished first. No study changes the flag.
    fn stop(&self) -> &AtomicBool;

    /// The files that the caller writes, which are left out of any folder that is measured.
    fn outputs(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// From this call until its result is dropped, the work watches that flag and cleans up after
    /// itself.
    fn begin_stoppable_work(&self) -> Box<dyn Any> {
        Box::new(())
    }

    /// Hears of the jobs of `plan`, on the thread that started the study.
    fn on_jobs(&self, _plan: &Plan, _event: JobEvent<'_>) {}
}

/// What a [`Caller`] hears of a plan. A study may run several plans, one after another.
#[derive(Debug)]
pub enum JobEvent<'a> {
    /// Measuring is about to start.
    Began {
        /// The jobs that have no row yet.
        jobs: &'a [JobId],
        /// How many run together.
        at_once: usize,
    },
    /// The executor has something to report.
    Progress(&'a Progress),
    /// Measuring is over, even if it failed or was cancelled.
    Ended,
}

/// What a study works with: the built-in codecs, the cache of corpora, and its caller.
#[derive(Clone, Copy)]
pub struct Harness<'a> {
    /// The codecs.
    pub registry: &'a Registry,
    /// The corpora.
    pub cache: &'a Cache,
    /// It hears of progress, and can cancel.
    pub caller: &'a dyn Caller,
}

impl<'a> Harness<'a> {
    /// A harness of these.
    pub fn new(registry: &'a Registry, cache: &'a Cache, caller: &'a dyn Caller) -> Self {
        Self { registry, cache, caller }
    }

    /// The specs of the codecs and programs of `description`. Other runs do not see its programs.
    pub fn specs(&self, description: &RunDescription) -> Result<Vec<Spec>> {
        self.registry.clone().specs_of(description)
    }

    /// Every file of `description`, fetched and verified.
    pub fn inputs(&self, description: &RunDescription) -> Result<Vec<Input>> {
        self.gather(description, |manifest| Ok(self.cache.fetch(manifest, self.caller)?))
    }

    /// Every file, with nothing downloaded. The members of an absent corpus have no checksum.
    pub fn preview_inputs(&self, description: &RunDescription) -> Result<Vec<Input>> {
        self.gather(description, |manifest| Ok(self.cache.preview(manifest, self.caller)))
    }

    /// The user's own files in `description`, or as many as are found by `deadline`. None is hashed.
    pub fn list(&self, description: &RunDescription, deadline: Option<Instant>) -> Result<Listing> {
        let mut outputs = self.caller.outputs();
        outputs.push(self.cache.root().into());
        let exclusions = Exclusions::new(&description.exclude, &outputs)?;
        Ok(Listing::new(&description.paths, &exclusions, deadline)?)
    }

    /// Tells the caller of something that does not stop the work.
    pub fn warn(&self, message: &str) {
        self.caller.event(Event::Warning(message));
    }

    /// For long work outside jobs to call now and then.
    pub fn fail_if_cancelled(&self) -> Result<()> {
        match self.caller.stop().load(Ordering::Relaxed) {
            true => Err(Error::Interrupted),
            false => Ok(()),
        }
    }

    /// Tells the caller when `work` starts and ends. `work` reports how far it has got.
    pub fn with_progress<T>(&self, name: &str, total_bytes: u64, work: impl FnOnce() -> T) -> T {
        self.caller.event(Event::Started { task: name, total_bytes: Some(total_bytes) });
        let outcome = work();
        self.caller.event(Event::Finished);
        outcome
    }

    fn gather(
        &self,
        description: &RunDescription,
        members: impl Fn(&Manifest) -> Result<Vec<Input>>,
    ) -> Result<Vec<Input>> {
        // Names and paths are checked first, so that a mistake is found before a long download.
        let manifests = description.corpora.iter().map(|name| Manifest::find(name));
        let manifests = manifests.collect::<ltcb_corpus::Result<Vec<_>>>()?;
        let mut own = self.list(description, None)?.read(self.caller)?;
        self.look_into(&mut own, description.settings.unpack == Some(true))?;
        let mut inputs = Vec::new();
        for manifest in &manifests {
            self.fail_if_cancelled()?;
            inputs.extend(members(manifest)?);
        }
        inputs.extend(own);
        Ok(inputs)
    }
}
