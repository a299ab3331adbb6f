//! Counts instructions under Valgrind's Callgrind, which gives the same figure under any load.
//!
//! For a codec in memory, the worker runs under Callgrind and marks where the codec's calls begin and
//! end. For a program, each of its processes does.

use std::collections::BTreeSet;
use std::env::consts::ARCH;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process;

use elf::ElfStream;
use elf::endian::AnyEndian;
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::spec::Spec;

/// Callgrind ends a part of its count on entering this function, whose name the C library has even
/// if ltcb is stripped.
const MARKER: &str = "getppid";

/// The instructions of one job.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Counts {
    /// Of compressing and of decompressing.
    pub instructions: [u64; 2],
    /// The type of processor and the compilers.
    pub counted_with: String,
}

/// Fails unless all of `specs` can be counted on this machine.
pub fn check(specs: &[Spec]) -> Result<()> {
    match specs.iter().find(|spec| spec.program().is_some() && !spec.is_lone_program()) {
        Some(spec) => Err(Error::Spec {
            spec: spec.label().into(),
            cause: "--count cannot count a transform before a program".into(),
        }),
        None if cfg!(target_os = "linux") && which::which("valgrind").is_ok() => Ok(()),
        None => Err(Error::NoValgrind),
    }
}

/// Starts a worker under Callgrind, which then writes to `folder`.
pub fn worker_command(folder: &Path) -> process::Command {
    let mut command = process::Command::new("valgrind");
    command.args(&callgrind(folder, MARKER)[1..]).arg(own_executable());
    command
}

/// The words to put before a program's, so that its processes write their counts to `folder`.
pub fn program_wrapper(folder: &Path) -> Vec<OsString> {
    // A forked process would otherwise begin with its parent's count.
    let mut words = callgrind(folder, "fork");
    words.push("--trace-children=yes".into());
    words
}

fn callgrind(folder: &Path, ends_part: &str) -> Vec<OsString> {
    let mut file = OsString::from("--callgrind-out-file=");
    file.push(folder.join("%p"));
    let words = "valgrind --command-line-only=yes --tool=callgrind --quiet --vgdb=no".split(' ');
    words.map(Into::into).chain([format!("--dump-before={ends_part}").into(), file]).collect()
}

/// This very executable, even if its file has since been rebuilt, by a path that holds in any process.
fn own_executable() -> PathBuf {
    format!("/proc/{}/exe", process::id()).into()
}

/// The instructions of `work`, in a worker that writes to `folder`.
pub fn of_calls<T>(folder: &Path, work: impl FnOnce() -> T) -> io::Result<(T, u64)> {
    mark();
    take_parts(folder)?;
    mark();
    let done = work();
    mark();
    // The first part is the reading of the earlier ones.
    match &take_parts(folder)?[..] {
        [_, calls @ ..] if !calls.is_empty() => Ok((done, calls.iter().sum())),
        _ => Err(io::Error::other("Valgrind wrote no count")),
    }
}

/// The instructions of the processes that have written to `folder` since this was last called.
pub fn of_processes(folder: &Path) -> io::Result<u64> {
    let total = Some(take_parts(folder)?.iter().sum()).filter(|total| *total > 0);
    total.ok_or_else(|| io::Error::other("Valgrind wrote no count"))
}

fn mark() {
    #[cfg(unix)]
    std::hint::black_box(std::os::unix::process::parent_id());
}

/// The counts in `folder`, in the order of their parts. Their files are removed.
fn take_parts(folder: &Path) -> io::Result<Vec<u64>> {
    let mut parts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let bytes = fs::read(&path)?;
        let text = String::from_utf8_lossy(&bytes);
        let field =
            |name| text.lines().find_map(|line| line.strip_prefix(name)?.parse::<u64>().ok());
        // A process that is still running has an empty file.
        if let Some(part) = field("part: ").zip(field("summary: ")) {
            parts.push(part);
            fs::remove_file(path)?;
        }
    }
    parts.sort_unstable();
    Ok(parts.into_iter().map(|(_, instructions)| instructions).collect())
}

/// What a count of `spec` depends on, apart from its source.
pub fn conditions(spec: &Spec) -> String {
    let files = match (spec.program(), spec.library()) {
        (Some(program), _) => program.files().map(PathBuf::from).collect(),
        (_, Some(library)) => vec![library.file.path().into()],
        _ => vec![own_executable()],
    };
    let compilers = BTreeSet::from_iter(files.iter().flat_map(|file| compilers_of(file)).flatten());
    Vec::from_iter([processor_type()].into_iter().chain(compilers)).join("; ")
}

/// Valgrind shows a program one of a few processors of its own, whatever the real one is called.
fn processor_type() -> String {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        return format!("{ARCH} with AVX2");
    }
    ARCH.into()
}

/// What the compilers wrote into the file. A script has none, and nor has a file that was stripped of them.
fn compilers_of(path: &Path) -> Option<Vec<String>> {
    let mut elf = ElfStream::<AnyEndian, _>::open_stream(File::open(path).ok()?).ok()?;
    let section = *elf.section_header_by_name(".comment").ok()??;
    let text = String::from_utf8_lossy(elf.section_data(&section).ok()?.0);
    let names = text.split('\0').filter(|name| !name.is_empty() && !name.starts_with("Linker"));
    Some(names.map(Into::into).collect())
}
