//! What a run keeps on disk so that it can be resumed: its results file, and the work folder of any
//! array tasks. A local run has to do with that folder too, since it may follow a run on Slurm.

use std::collections::HashSet;
use std::path::Path;

use ltcb_results::{Existing, LockedResults, Results, ResultsFile, Row};

use crate::error::{Error, Result};
use crate::executor::Executor;
use crate::fingerprint::{Sameness, Sampler};
use crate::harness::Harness;
use crate::plan::Plan;
use crate::slurm::WorkFolder;

pub struct SavedRun {
    file: ResultsFile,
    folder: WorkFolder,
}

impl SavedRun {
    /// Fails if a file or a work folder is there that the user has said nothing of. It writes nothing.
    pub fn check(path: &Path, existing: Existing) -> Result<()> {
        let paths = [path.to_owned(), WorkFolder::beside(path)?.path().to_owned()];
        let found = paths.into_iter().find(|path| existing == Existing::Refuse && path.exists());
        found.map_or(Ok(()), |path| Err(ltcb_results::Error::ResultsExist(path).into()))
    }

    /// Locks the file, and writes `results` to it, after adding the earlier rows that still hold.
    pub fn open(
        harness: Harness,
        (path, existing): (&Path, Existing),
        executor: &dyn Executor,
        plan: &mut Plan,
        results: &mut Results,
    ) -> Result<Self> {
        let (locked, folder) = (LockedResults::take(path, existing)?, WorkFolder::beside(path)?);
        results.run.executable_sha256 = ltcb_files::executable_sha256().ok();
        if existing == Existing::Resume {
            executor.take_over(&folder, harness.caller.stop())?;
            if let outdated @ 1.. = resume(harness, path, plan, results, false)? {
                let (rows, their) =
                    if outdated == 1 { ("row is", "its") } else { ("rows are", "their") };
                harness.warn(&format!(
                    "{outdated} {rows} not reused, because {their} file, codec or settings have \
                     changed; the earlier results are kept as {}",
                    locked.keep_copy()?.display()
                ));
            }
        } else {
            take_fingerprints(harness, plan, results, None)?;
            folder.cancel()?;
            folder.remove()?;
        }
        Ok(Self { file: locked.write(results)?, folder })
    }

    pub fn append(&mut self, row: &Row) -> Result<()> {
        Ok(self.file.append(row)?)
    }

    /// Writes the rows in their final order. Then it removes the work folder, unless array tasks
    /// may still need it or it has rows of another plan.
    pub fn close(
        self,
        harness: Harness,
        executor: &dyn Executor,
        plan: &Plan,
        results: &Results,
    ) -> Result<()> {
        let Self { file, folder } = self;
        file.finish(results)?;
        let tidy = || {
            if executor.has_left_tasks() {
                // This succeeds only if it is empty, as after a refused submission.
                let _ = std::fs::remove_dir(folder.path());
            } else if folder.has_rows_outside(plan)? {
                let name = folder.path().display();
                harness.warn(&format!(
                    "{name} is kept: resume with the earlier command to collect its other rows"
                ));
            } else {
                folder.remove()?;
            }
            Ok(())
        };
        tidy().unwrap_or_else(|error: Error| harness.warn(&error.to_string()));
        Ok(())
    }
}

/// The results that a run saved at `path`, if it has saved any.
pub fn earlier_results(path: &Path, warn: &dyn Fn(&str)) -> Result<Option<Results>> {
    let has_bytes = path.metadata().is_ok_and(|file| file.len() > 0);
    Ok(has_bytes.then(|| Results::read(path, warn)).transpose()?)
}

/// Adds to `results` the rows at `path`, and in its work folder, that still hold. Returns how many
/// of the file's rows are outdated. It writes nothing.
pub fn resume(
    harness: Harness,
    path: &Path,
    plan: &mut Plan,
    results: &mut Results,
    is_dry: bool,
) -> Result<usize> {
    let earlier = earlier_results(path, &|warning| harness.warn(warning))?;
    let doubts = match &earlier {
        None if is_dry => Vec::new(),
        earlier => take_fingerprints(harness, plan, results, earlier.as_ref())?,
    };
    let outdated = earlier.map_or(0, |earlier| results.adopt(earlier));
    let finished = WorkFolder::beside(path)?.finished_rows(plan, &plan.missing(results))?;
    results.rows.extend(finished.into_iter().map(|(_, row)| row));

    let kept = HashSet::<&String>::from_iter(results.rows.iter().map(|row| &row.codec));
    let varies = "their output varies by itself, so only its size on a sample was compared";
    let unknown = "no output for a sample shows whether they have changed; if so, use --force";
    for (sameness, reason) in [(Sameness::SameSize, varies), (Sameness::Unknown, unknown)] {
        let labels =
            doubts.iter().filter(|(label, doubt)| *doubt == sameness && kept.contains(label));
        let labels = Vec::from_iter(labels.map(|(label, _)| format!("`{label}`")));
        if !labels.is_empty() {
            harness.warn(&format!("the rows of {} are kept, but {reason}", labels.join(", ")));
        }
    }
    if results.has_rows_of_another_build() {
        harness.warn(
            "the kept rows are from another build of this executable; if the speed of one of its \
             codecs has changed, use --force",
        );
    }
    Ok(outdated)
}

/// Gives each codec of the plan a fingerprint, which is the `earlier` one unless it has changed.
/// Returns what was found of each that `earlier` has.
fn take_fingerprints(
    harness: Harness,
    plan: &mut Plan,
    results: &mut Results,
    earlier: Option<&Results>,
) -> Result<Vec<(String, Sameness)>> {
    let Some(input) = plan.inputs.first() else { return Ok(Vec::new()) };
    let specs = Vec::from_iter(plan.specs.iter().map(|spec| spec.for_input(input)));
    // All are asked before any is asked again, so that they wait for the clock together.
    let samplers =
        specs.iter().map(|spec| Sampler::new(spec, &plan.settings, harness.caller.stop()));
    let samplers = samplers.collect::<Result<Vec<_>>>()?;
    let mut found = Vec::new();
    for (info, sampler) in plan.codecs.iter_mut().zip(samplers) {
        info.fingerprint.clone_from(&sampler.first);
        let mut earlier_codecs = earlier.iter().flat_map(|earlier| &earlier.codecs);
        if let Some(old) = earlier_codecs.find(|old| old.is_same_build(info)) {
            let sameness = sampler.compare(old.fingerprint.as_ref())?;
            if sameness != Sameness::Changed && old.fingerprint.is_some() {
                info.fingerprint.clone_from(&old.fingerprint);
            }
            found.push((info.codec.clone(), sameness));
        }
    }
    results.codecs.clone_from(&plan.codecs);
    Ok(found)
}
