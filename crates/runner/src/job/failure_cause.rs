//! Finds the cause of a failure in what happened around the job, where it was not the codec.

use std::path::Path;

use ltcb_codec::format_size;
use ltcb_results::Status;

use crate::os::{self, InheritedLimits, Shortages};
use crate::outcome::{Cause, Failure};

/// A file system with less room than this is full for any program.
const MIN_FREE_BYTES: u64 = 64 << 10;

/// Watches the machine for as long as a worker lives.
pub struct MachineWatch {
    earlier: Shortages,
    /// In a program's temporary folder. A program that fails often deletes what filled it.
    least_free_bytes: Option<u64>,
}

/// What is known when a job has failed.
#[derive(Default)]
struct Evidence {
    limits: InheritedLimits,
    was_any_killed: bool,
    /// The memory limit that a control group has reached meanwhile.
    group_limit: Option<u64>,
    is_program: bool,
    lacked_room: bool,
}

impl MachineWatch {
    pub fn new() -> Self {
        Self { earlier: os::shortages(), least_free_bytes: None }
    }

    pub fn look_at(&mut self, scratch: &Path) {
        self.least_free_bytes =
            self.least_free_bytes.into_iter().chain(os::free_bytes(scratch)).min();
    }

    /// `scratch` is the folder of a program, which was called on up to `file_bytes`.
    pub fn explain(&self, failure: &mut Failure, scratch: Option<&Path>, file_bytes: u64) {
        let now = os::shortages();
        let mut groups = now.limits_and_hits.iter().zip(&self.earlier.limits_and_hits);
        let is_under = |free: Option<u64>, copies: u64| {
            free.is_some_and(|free| {
                free < file_bytes.saturating_mul(copies).saturating_add(MIN_FREE_BYTES)
            })
        };
        let evidence = Evidence {
            limits: os::inherited_limits(),
            was_any_killed: now.kills > self.earlier.kills,
            group_limit: groups.find(|(now, earlier)| now.1 > earlier.1).map(|(now, _)| now.0),
            is_program: scratch.is_some(),
            // A call needs room for its input and for its output.
            lacked_room: is_under(scratch.and_then(os::free_bytes), 2)
                || is_under(self.least_free_bytes, 0),
        };
        evidence.explain(failure);
    }
}

impl Evidence {
    fn explain(&self, failure: &mut Failure) {
        // A script that runs the program may report its death as any other failure.
        let may_be_killed = matches!(failure.cause, Cause::Killed | Cause::CpuLimit)
            || self.is_program && failure.cause == Cause::Codec && failure.status == Status::Failed;
        if may_be_killed && self.was_any_killed {
            let when = match self.group_limit.map(format_size) {
                Some(limit) => format!("at its control group's memory limit of {limit}"),
                None => "when the machine ran out of memory".into(),
            };
            failure.reason = match failure.cause {
                Cause::Killed => format!("the kernel killed it {when}"),
                _ => format!("the kernel killed a process {when}: {}", failure.reason),
            };
            (failure.status, failure.cause) = (Status::OutOfMemory, Cause::Killed);
        } else if let Some(cause) = self.outside_cause(failure) {
            failure.reason = format!("{cause}: {}", failure.reason);
            failure.cause = Cause::Transient;
        }
    }

    fn outside_cause(&self, failure: &Failure) -> Option<String> {
        let InheritedLimits { cpu_seconds, file_bytes, memory_bytes, .. } = self.limits;
        let under =
            |limit, option| format!("ltcb was started with a limit of {limit} (ulimit {option})");
        let full =
            || format!("the temporary folder {} was full", tempfile::env::temp_dir().display());
        match (failure.cause, failure.status) {
            (Cause::CpuLimit, _) => Some(under(format!("{} s of CPU time", cpu_seconds?), "-t")),
            (Cause::FileLimit, _) => {
                Some(under(format!("{} for a file", format_size(file_bytes?)), "-f"))
            }
            (Cause::Codec, Status::OutOfMemory) => {
                Some(under(format!("{} of memory", format_size(memory_bytes?)), "-v or -d"))
            }
            (Cause::NoRoom, _) => Some(full()),
            // A program that ignores a failed write gives a wrong round trip.
            (Cause::Codec, Status::Failed | Status::Mismatch) => self.lacked_room.then(full),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_kill_for_memory_names_whoever_lacked_it() {
        let explained = |cause, evidence: Evidence| {
            let mut failure = Failure { status: Status::Failed, reason: "it ended".into(), cause };
            evidence.explain(&mut failure);
            (failure.is_transient(), failure.status, failure.reason)
        };
        let killed = |group_limit, is_program| Evidence {
            was_any_killed: true,
            group_limit,
            is_program,
            ..Evidence::default()
        };
        for (cause, evidence, words) in [
            (Cause::Killed, killed(Some(1 << 30), false), "control group's memory limit of 1G"),
            (Cause::Codec, killed(Some(1 << 30), true), "control group's memory limit of 1G"),
            (Cause::Killed, killed(None, false), "the machine ran out"),
        ] {
            let (is_transient, status, reason) = explained(cause, evidence);
            assert!(is_transient && status == Status::OutOfMemory && reason.contains(words));
        }
        // A built-in codec's own error stays its own, and so does a kill that was not for memory.
        assert_eq!(
            explained(Cause::Codec, killed(None, false)),
            (false, Status::Failed, "it ended".into())
        );
        let at_limit = Evidence { group_limit: Some(1 << 30), ..Evidence::default() };
        assert_eq!(explained(Cause::Killed, at_limit), (true, Status::Failed, "it ended".into()));
    }
}
