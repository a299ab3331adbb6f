//! Which files are timed together, and in what order the jobs are proved.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};

use crate::plan::{JobId, Plan};

/// One pass goes through at most this many small files, and this many bytes of them. That is far
/// more than a branch predictor can learn, and keeps a worker's memory and replies small.
const MAX_FILES: usize = 4096;
const MAX_BYTES: u64 = 32 << 20;
/// With `--threads`, large files share a pass too, and there must be enough for all the threads.
const MAX_BYTES_TO_SPREAD: u64 = 1 << 30;

/// The inputs of `jobs` in sets that a pass goes through. Each corpus has its small files first,
/// and then each large file alone. A file with fewer blocks than there are threads counts as small.
fn file_sets(plan: &Plan, jobs: &[JobId]) -> Vec<Vec<usize>> {
    let inputs = Vec::from_iter(BTreeSet::from_iter(jobs.iter().map(|job| job.input)));
    let mut sets: Vec<Vec<usize>> = Vec::new();
    let threads = plan.settings().threads.unwrap_or(1) as u64;
    let max_bytes = if threads > 1 { MAX_BYTES_TO_SPREAD } else { MAX_BYTES };
    let is_small =
        |input: &&usize| plan.is_small(**input) || plan.expected_messages(**input) < threads;
    for corpus in inputs.chunk_by(|a, b| plan.inputs[*a].corpus == plan.inputs[*b].corpus) {
        let (small, large): (Vec<usize>, _) = corpus.iter().partition(is_small);
        let (mut set, mut bytes) = (Vec::new(), 0);
        for input in small {
            if set.len() == MAX_FILES || bytes >= max_bytes {
                sets.push(std::mem::take(&mut set));
                bytes = 0;
            }
            set.push(input);
            bytes += plan.inputs[input].bytes;
        }
        sets.extend((!set.is_empty()).then_some(set));
        sets.extend(large.into_iter().map(|input| vec![input]));
    }
    sets
}

/// One codec on one set of files, or on those of them that share a trained dictionary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct WorkloadId {
    pub set: usize,
    pub spec: usize,
    fold: usize,
}

pub struct Layout<'a> {
    pub plan: &'a Plan,
    set_of_input: HashMap<usize, usize>,
    /// The inputs of each set, the largest first.
    sets: Vec<Vec<usize>>,
}

impl<'a> Layout<'a> {
    pub fn new(plan: &'a Plan, jobs: &[JobId]) -> Self {
        let (mut set_of_input, mut sets) = (HashMap::new(), file_sets(plan, jobs));
        for (set, inputs) in sets.iter_mut().enumerate() {
            set_of_input.extend(inputs.iter().map(|input| (*input, set)));
            inputs.sort_by_key(|input| Reverse(plan.inputs[*input].bytes));
        }
        Self { plan, set_of_input, sets }
    }

    pub fn workload_of(&self, job: JobId) -> WorkloadId {
        let fold = self.plan.spec(job).fold_of(self.plan.input(job));
        WorkloadId { set: self.set_of_input[&job.input], spec: job.spec, fold }
    }

    pub fn is_largest_of_its_set(&self, job: JobId) -> bool {
        self.sets[self.workload_of(job).set].first() == Some(&job.input)
    }

    pub fn is_alone_in_its_set(&self, job: JobId) -> bool {
        self.sets[self.workload_of(job).set].len() == 1
    }

    /// `jobs` in the order in which they are proved. A timed plan goes workload by workload, with
    /// the yardstick's jobs leading each set. So does one whose workers keep their codecs.
    pub fn order(&self, jobs: &[JobId]) -> Vec<JobId> {
        let (mut all, is_timed) = (jobs.to_vec(), !self.plan.settings().size_only);
        all.extend(jobs.iter().filter(|_| is_timed).map(|job| job.yardstick()));
        if is_timed || self.plan.shares_workers {
            all.sort_by_cached_key(|job| (self.workload_of(*job), job.input));
            all.dedup();
        }
        all
    }
}
