//! The steps from the description of a run to its rows, which every study shares.

use std::sync::atomic::Ordering;
use std::time::Instant;

use ltcb_corpus::{Cache, Event, Exclusions, Input, Listing, Manifest};
use ltcb_results::{Results, RunDescription};
use ltcb_runner::{Executor, Local, Plan, Progress, Registry, Spec};

use crate::caller::{Caller, JobEvent};
use crate::error::Result;

/// What a study works with: the built-in codecs, the cache of corpora, and its caller.
#[derive(Clone, Copy)]
pub struct Harness<'a> {
    pub(crate) registry: &'a Registry,
    pub(crate) cache: &'a Cache,
    pub(crate) caller: &'a dyn Caller,
}

impl<'a> Harness<'a> {
    /// A harness of these.
    pub fn new(registry: &'a Registry, cache: &'a Cache, caller: &'a dyn Caller) -> Self {
        Self { registry, cache, caller }
    }

    /// The specs of the codecs and programs of `description`. Other runs do not see its programs.
    pub fn specs(&self, description: &RunDescription) -> ltcb_results::Result<Vec<Spec>> {
        self.registry.clone().specs_of(description)
    }

    /// Every file of `description`, fetched and verified.
    pub fn inputs(&self, description: &RunDescription) -> Result<Vec<Input>> {
        self.gather(description, |manifest| Ok(self.cache.fetch(manifest, self.caller)?))
    }

    /// Every file, with nothing downloaded. The members of an absent corpus have no checksum.
    pub fn preview_inputs(&self, description: &RunDescription) -> Result<Vec<Input>> {
        self.gather(description, |manifest| Ok(self.preview_members(manifest)))
    }

    /// The user's own files in `description`, or as many as are found by `deadline`. None is hashed.
    pub fn list(&self, description: &RunDescription, deadline: Option<Instant>) -> Result<Listing> {
        let mut outputs = self.caller.outputs();
        outputs.push(self.cache.root().into());
        let exclusions = Exclusions::new(&description.exclude, &outputs)?;
        Ok(Listing::new(&description.paths, &exclusions, deadline)?)
    }

    /// Every one of `inputs` by every one of `specs`, with the settings of `description`.
    pub fn plan(
        &self,
        description: &RunDescription,
        inputs: Vec<Input>,
        specs: Vec<Spec>,
    ) -> Result<Plan> {
        Ok(Plan::new(self.registry, inputs, specs, description.effective_settings())?)
    }

    /// Makes the [`plan`](Self::plan), and measures it on this machine.
    pub fn measure(
        &self,
        description: &RunDescription,
        inputs: Vec<Input>,
        specs: Vec<Spec>,
    ) -> Result<Results> {
        let plan = self.plan(description, inputs, specs)?;
        let mut results = plan.empty_results(Vec::new());
        let at_once = description.jobs_at_once();
        self.complete(&plan, &mut results, &Local, at_once, |_| ltcb_results::Result::Ok(()))?;
        Ok(results)
    }

    /// Adds the rows that `results` lacks, and calls `on_row` after each. After an error or a
    /// cancellation, `results` keeps the rows that finished.
    pub fn complete<E: From<ltcb_results::Error>>(
        &self,
        plan: &Plan,
        results: &mut Results,
        executor: &dyn Executor,
        at_once: usize,
        mut on_row: impl FnMut(&Results) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        plan.doubts_about_kept_rows(results).iter().for_each(|doubt| self.warn(doubt));
        let jobs = plan.missing(results);
        self.caller.on_jobs(plan, JobEvent::Began { jobs: &jobs, at_once });
        let executed = executor.run(plan, &jobs, at_once, self.caller.stop(), |progress| {
            self.caller.on_jobs(plan, JobEvent::Progress(&progress));
            let Progress::Finished(_, row) = progress else { return Ok(()) };
            results.rows.push(*row);
            on_row(results)
        });
        self.caller.on_jobs(plan, JobEvent::Ended);
        results.sort();
        results.share_yardsticks();
        executed
    }

    pub(crate) fn warn(&self, message: &str) {
        self.caller.event(Event::Warning(message));
    }

    /// For long work outside jobs to call now and then.
    pub(crate) fn fail_if_cancelled(&self) -> Result<()> {
        match self.caller.stop().load(Ordering::Relaxed) {
            true => Err(ltcb_results::Error::Interrupted.into()),
            false => Ok(()),
        }
    }

    /// Tells the caller when `work` starts and ends. `work` reports how far it has got.
    pub(crate) fn with_progress<T>(
        &self,
        name: &str,
        total_bytes: u64,
        work: impl FnOnce() -> T,
    ) -> T {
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
        let own = self.list(description, None)?.read(self.caller)?;
        let mut inputs = Vec::new();
        for manifest in &manifests {
            self.fail_if_cancelled()?;
            inputs.extend(members(manifest)?);
        }
        inputs.extend(own);
        Ok(inputs)
    }

    fn preview_members(&self, manifest: &Manifest) -> Vec<Input> {
        if self.cache.is_present(manifest)
            && let Ok(inputs) = self.cache.verify(manifest, self.caller)
        {
            return inputs;
        }
        let unfetched = manifest.members().iter().map(|member| Input {
            corpus: manifest.name().to_owned(),
            name: member.name().to_owned(),
            path: self.cache.folder(manifest).join(member.name()),
            bytes: member.bytes(),
            sha256: String::new(),
            md5: None,
            sha1: None,
        });
        unfetched.collect()
    }
}
