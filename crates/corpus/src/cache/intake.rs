//! The only way into the cache: bytes go to a scratch file, and take the member's name once they
//! have passed every checksum. Paths come from the manifest, never from an archive.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::check::{Fault, check_file, judge, open_regular};
use crate::digest::{Chunks, Hasher, Rigour};
use crate::error::Failure;
use crate::observer::Task;
use crate::{Cleaner, Error, Event, Member, Observer, archive, unpacked};

/// How many members a message lists before it only counts them.
const MAX_LISTED: usize = 20;

/// Members on their way in. The caller holds the lock that `key` stands for.
pub(super) struct Intake<'a> {
    folder: &'a Path,
    scratch: PathBuf,
    observer: &'a dyn Observer,
    wanted: BTreeMap<&'a str, &'a Member>,
    /// The SHA-256 of each member that is in.
    pub admitted: BTreeMap<String, String>,
}

/// Why a stream was not admitted.
enum Refusal {
    Unreadable(io::Error),
    Wrong(String),
}

impl<'a> Intake<'a> {
    /// Also gives the faults of the files that are in the members' places now. Another process
    /// may have put some right while this one waited for the lock.
    pub(super) fn new(
        folder: &'a Path,
        key: &str,
        members: &[&'a Member],
        observer: &'a dyn Observer,
    ) -> (Self, Vec<String>) {
        let scratch = folder.join(format!(".{key}.part"));
        observer.event(Event::Scratch(Some(&scratch)));
        let (mut wanted, mut admitted, mut faults) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
        let mut task = Task::start(observer, "checking the cache", None);
        for &member in members {
            let path = folder.join(&member.name);
            match check_file(&path, member, Rigour::Strongest, &mut task) {
                Ok(sha256) => drop(admitted.insert(member.name.clone(), sha256)),
                Err(fault) => {
                    if let Fault::Wrong(cause) = fault {
                        faults.push(format!("{}: {cause}", path.display()));
                    }
                    wanted.insert(member.name(), member);
                }
            }
        }
        (Intake { folder, scratch, observer, wanted, admitted }, faults)
    }

    pub(super) fn is_done(&self) -> bool {
        self.wanted.is_empty()
    }

    pub(super) fn wants(&self, member: &Member) -> bool {
        self.wanted.contains_key(member.name())
    }

    /// The names of the members that are still wanted.
    pub(super) fn outstanding(&self) -> String {
        abridged(self.wanted.keys().map(|name| (*name).to_owned()), ", ")
    }

    /// Takes the first `limit` bytes of a file as the member.
    pub(super) fn copy(&mut self, member: &Member, path: &Path, limit: u64) -> Result<(), Failure> {
        let (file, _) = open_regular(path).map_err(|cause| Failure::Source(cause.to_string()))?;
        self.take(member, &mut file.take(limit))
    }

    /// Takes what the Wikipedia filter leaves of a file as the member.
    pub(super) fn clean(&mut self, member: &Member, dump: &Path) -> Result<(), Failure> {
        let dump = open_regular(dump).and_then(|(file, _)| unpacked(file));
        let dump = dump.map_err(|cause| Failure::Source(cause.to_string()))?;
        self.take(member, &mut Cleaner::new(dump))
    }

    /// Takes a stream as the member.
    pub(super) fn take(&mut self, member: &Member, stream: &mut dyn Read) -> Result<(), Failure> {
        // Fetching the member's parent has named other scratch files since.
        self.observer.event(Event::Scratch(Some(&self.scratch)));
        let mut task =
            Task::start(self.observer, &format!("storing {}", member.name), Some(member.bytes));
        self.admit(member, stream, &mut task)?.map_err(|refusal| match refusal {
            Refusal::Unreadable(cause) => Failure::Source(cause.to_string()),
            Refusal::Wrong(cause) => Failure::Source(cause),
        })
    }

    /// Takes every wanted member from an archive. Those that are right stay, whatever follows.
    pub(super) fn unpack(&mut self, path: &Path, name: &str) -> Result<(), Failure> {
        let total = self.wanted.values().map(|member| member.bytes).fold(0, u64::saturating_add);
        let mut task = Task::start(self.observer, &format!("unpacking {name}"), Some(total));
        let mut wrong = BTreeMap::new();
        archive::for_each_file(path, &mut |entry, stream| {
            if let Some(member) = self.member_for(entry) {
                match self.admit(member, stream, &mut task)? {
                    Ok(()) => {}
                    Err(Refusal::Unreadable(cause)) => return Err(archive::damaged(cause)),
                    // A later entry of the same name, in another folder, may be the right one.
                    Err(Refusal::Wrong(cause)) => drop(wrong.insert(member.name(), cause)),
                }
            }
            Ok(if self.is_done() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        if self.is_done() {
            return Ok(());
        }
        let faults = self.wanted.values().map(|member| match wrong.get(member.name()) {
            Some(cause) => format!("{}: {cause}", member.name),
            None => format!("{}: expected {} bytes, not in the archive", member.name, member.bytes),
        });
        Err(Failure::Source(format!("wrong or missing members\n  {}", abridged(faults, "\n  "))))
    }

    /// The member whose name is the longest ending of the entry's path: a repacked archive often
    /// has a folder on top.
    fn member_for(&self, entry: Option<&str>) -> Option<&'a Member> {
        let Some(entry) = entry else { return self.wanted.values().next().copied() };
        std::iter::successors(Some(entry), |path| Some(path.split_once('/')?.1))
            .find_map(|ending| self.wanted.get(ending).copied())
    }

    fn admit(
        &mut self,
        member: &Member,
        stream: &mut dyn Read,
        task: &mut Task<'_>,
    ) -> Result<Result<(), Refusal>, Error> {
        let path = self.folder.join(&member.name);
        let unwritable = Error::writing(&path);
        fs::create_dir_all(self.folder).map_err(Error::writing(self.folder))?;
        let mut file = File::create(&self.scratch).map_err(&unwritable)?;
        let mut hasher = Hasher::new(&member.checksums, Rigour::Every);
        let mut chunks = Chunks::new(stream.take(member.read_limit()));
        loop {
            let chunk = match chunks.next() {
                Ok(Some(chunk)) => chunk,
                Ok(None) => break,
                Err(cause) => return Ok(Err(Refusal::Unreadable(cause))),
            };
            file.write_all(chunk).map_err(&unwritable)?;
            hasher.update(chunk);
            task.advance(chunk.len() as u64);
        }
        let found = hasher.finish();
        if found.bytes == member.read_limit() {
            let cause = format!("expected {} bytes, got {} or more", member.bytes, found.bytes);
            return Ok(Err(Refusal::Wrong(cause)));
        }
        let sha256 = match judge(&self.scratch, member, found) {
            Ok(sha256) => sha256,
            Err(cause) => return Ok(Err(Refusal::Wrong(cause))),
        };
        // A network file system may report a full disk only now.
        file.sync_data().map_err(&unwritable)?;
        drop(file);
        move_into_place(&self.scratch, &path)?;
        self.wanted.remove(member.name());
        self.admitted.insert(member.name.clone(), sha256);
        Ok(Ok(()))
    }
}

impl Drop for Intake<'_> {
    fn drop(&mut self) {
        // Usually there is none. One that cannot be removed is reused by the next fetch.
        let _ = fs::remove_file(&self.scratch);
        self.observer.event(Event::Scratch(None));
    }
}

pub(super) fn move_into_place(from: &Path, to: &Path) -> Result<(), Error> {
    let folder_made = to.parent().map_or(Ok(()), fs::create_dir_all);
    folder_made.and_then(|()| fs::rename(from, to)).map_err(Error::writing(to))
}

fn abridged(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let rest = items.len().saturating_sub(MAX_LISTED);
    let more = (rest > 0).then(|| format!("and {rest} more"));
    items.take(MAX_LISTED).chain(more).collect::<Vec<_>>().join(separator)
}
