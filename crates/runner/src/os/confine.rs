//! Permanently denies files and sockets to a thread, and to everything that it starts.

use std::io;
use std::ops::RangeInclusive;
use std::path::Path;

use landlock::{
    ABI, Access, AccessFs, AccessNet, LandlockStatus, Ruleset, RulesetAttr, RulesetCreatedAttr,
    RulesetError, path_beneath_rules,
};
use nix::libc;
use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

/// The first version of Landlock to cover TCP. An older kernel applies what it can.
const LANDLOCK_ABI: ABI = ABI::V4;

/// Ways to reach stored data that Landlock leaves open: UDP and Unix sockets, System V IPC, and
/// the kernel's keys.
const FORBIDDEN_CALLS: &[libc::c_long] = &[
    libc::SYS_socket,
    libc::SYS_io_uring_setup,
    libc::SYS_shmat,
    libc::SYS_msgrcv,
    libc::SYS_semctl,
    libc::SYS_keyctl,
    libc::SYS_request_key,
];

/// Landlock leaves extended attributes open too. Even setting or removing one tells if it exists.
/// From `setxattr` to `fremovexattr` the twelve calls are numbered in a row. The last four, such as
/// `setxattrat`, have no names in libc yet.
const ATTRIBUTE_CALLS: [RangeInclusive<libc::c_long>; 2] =
    [libc::SYS_setxattr..=libc::SYS_fremovexattr, 463..=466];

/// Returns what this kernel leaves within reach.
pub fn confine(
    readable: &[&Path],
    writable: Option<&Path>,
    may_filter_calls: bool,
) -> io::Result<Vec<&'static str>> {
    let abi = landlock(readable, writable).map_err(io::Error::other)?;
    let mut open = Vec::new();
    if abi.is_none() {
        open.push("other files");
    }
    if !(may_filter_calls && filter_calls().is_some()) {
        open.push(if abi >= Some(LANDLOCK_ABI) { "UDP and Unix sockets" } else { "sockets" });
    }
    Ok(open)
}

fn landlock(readable: &[&Path], writable: Option<&Path>) -> Result<Option<ABI>, RulesetError> {
    let writable = writable.into_iter().chain([Path::new("/dev/null")]);
    let status = Ruleset::default()
        .handle_access(AccessFs::from_all(LANDLOCK_ABI))?
        .handle_access(AccessNet::from_all(LANDLOCK_ABI))?
        .create()?
        .add_rules(path_beneath_rules(readable, AccessFs::from_read(LANDLOCK_ABI)))?
        .add_rules(path_beneath_rules(writable, AccessFs::from_all(LANDLOCK_ABI)))?
        .restrict_self()?;
    Ok(match status.landlock {
        LandlockStatus::Available { effective_abi, .. } => Some(effective_abi),
        _ => None,
    })
}

fn filter_calls() -> Option<()> {
    refuse(FORBIDDEN_CALLS, libc::EACCES)?;
    // Honest programs cope with a file system that has no attributes.
    refuse(&Vec::from_iter(ATTRIBUTE_CALLS.into_iter().flatten()), libc::ENOTSUP)
}

fn refuse(calls: &[libc::c_long], error: libc::c_int) -> Option<()> {
    #[allow(clippy::useless_conversion, reason = "a C long has 32 bits on some targets")]
    let calls = calls.iter().map(|&call| (call.into(), Vec::new())).collect();
    let refusal = SeccompAction::Errno(error.unsigned_abs());
    let architecture = std::env::consts::ARCH.try_into().ok()?;
    let filter = SeccompFilter::new(calls, SeccompAction::Allow, refusal, architecture).ok()?;
    seccompiler::apply_filter(&BpfProgram::try_from(filter).ok()?).ok()
}
