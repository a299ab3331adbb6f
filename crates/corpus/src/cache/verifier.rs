//! The only way into the cache: bytes go to a temporary file, and take the member's name once they
//! have passed every checksum. Paths come from the manifest, never from an archive.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use ltcb_files::Temporary;

use crate::archive::{self, Content};
use crate::check::{Fault, check_file, check_fingerprint};
use crate::compressed::Reader;
use crate::digest::{Hasher, WhichChecksums};
use crate::error::Failure;
use crate::file_type::open_regular;
use crate::observer::Task;
use crate::{Cleaner, Error, Event, Member, Observer, open_dump};
use ltcb_files::pipe::Chunks;

/// How many members a message lists before it only counts them.
const MAX_LISTED: usize = 20;

/// Verifies members and stores those that pass. The caller must hold the lock named `key`.
pub(super) struct MemberVerifier<'a> {
    folder: &'a Path,
    temporary: PathBuf,
    observer: &'a dyn Observer,
    wanted: BTreeMap<&'a str, &'a Member>,
    /// The SHA-256 of each member that is in the cache.
    stored: BTreeMap<String, String>,
}

/// What was wrong with the entry of each member's name.
type Mismatches<'a> = BTreeMap<&'a str, String>;
/// The members that are hard links, by the name of the entry that holds their bytes.
type Links<'a> = BTreeMap<String, Vec<&'a Member>>;

/// What became of a stream that should have been a member.
enum Outcome {
    Stored,
    Unreadable(io::Error),
    /// Its size or a checksum differs from the manifest's.
    Mismatch(String),
}

impl<'a> MemberVerifier<'a> {
    /// Checks the cached files again, since another process may have fetched some while this one
    /// waited for the lock. Also returns one line for each file that is there but wrong.
    pub(super) fn new(
        folder: &'a Path,
        key: &str,
        members: &[&'a Member],
        observer: &'a dyn Observer,
    ) -> (Self, Vec<String>) {
        let temporary = folder.join(format!(".{key}.part"));
        observer.event(Event::Scratch(Some(&temporary)));
        let (mut wanted, mut stored, mut faults) = (BTreeMap::new(), BTreeMap::new(), Vec::new());
        let mut task = Task::start(observer, "checking the cache", None);
        for &member in members {
            let path = folder.join(&member.name);
            match check_file(&path, member, WhichChecksums::Strongest, &mut task) {
                Ok(sha256) => _ = stored.insert(member.name.clone(), sha256),
                Err(fault) => {
                    if let Fault::Wrong(cause) = fault {
                        faults.push(format!("{}: {cause}", path.display()));
                    }
                    wanted.insert(member.name(), member);
                }
            }
        }
        (MemberVerifier { folder, temporary, observer, wanted, stored }, faults)
    }

    pub(super) fn is_done(&self) -> bool {
        self.wanted.is_empty()
    }

    /// The SHA-256 of each stored member, by name.
    pub(super) fn into_checksums(mut self) -> BTreeMap<String, String> {
        std::mem::take(&mut self.stored)
    }

    pub(super) fn wants(&self, member: &Member) -> bool {
        self.wanted.contains_key(member.name())
    }

    /// The names of the members that are still wanted.
    pub(super) fn wanted_names(&self) -> String {
        shortened_list(self.wanted.keys().map(|name| (*name).to_owned()), ", ")
    }

    /// Stores up to `limit` bytes of a file, from `offset` on, as the member.
    pub(super) fn copy(
        &mut self,
        member: &Member,
        path: &Path,
        offset: u64,
        limit: u64,
    ) -> Result<(), Failure> {
        let (mut file, _) =
            open_regular(path).map_err(|cause| Failure::Source(cause.to_string()))?;
        file.seek(SeekFrom::Start(offset)).map_err(|cause| Failure::Source(cause.to_string()))?;
        self.store(member, &mut file.take(limit))
    }

    /// Stores the output of the Wikipedia filter on `dump` as the member.
    pub(super) fn clean(&mut self, member: &Member, dump: &Path) -> Result<(), Failure> {
        let (file, _) = open_regular(dump).map_err(|cause| Failure::Source(cause.to_string()))?;
        let mut unpacked = Reader::new(file).map_err(|cause| Failure::Source(cause.to_string()))?;
        let dump = open_dump(&mut unpacked).map_err(|cause| Failure::Source(cause.to_string()))?;
        self.store(member, &mut Cleaner::new(dump))
    }

    /// Stores a stream as the member.
    pub(super) fn store(&mut self, member: &Member, stream: &mut dyn Read) -> Result<(), Failure> {
        // Announce the file again: fetching the member's parent may have announced another.
        self.observer.event(Event::Scratch(Some(&self.temporary)));
        let mut task =
            Task::start(self.observer, &format!("storing {}", member.name), Some(member.bytes));
        match self.verify_and_store(member, stream, &mut task)? {
            Outcome::Stored => Ok(()),
            Outcome::Unreadable(cause) => Err(Failure::Source(cause.to_string())),
            Outcome::Mismatch(cause) => Err(Failure::Source(cause)),
        }
    }

    /// Stores every wanted member of an archive. Those that pass are kept even if others fail.
    pub(super) fn unpack(&mut self, path: &Path, name: &str) -> Result<(), Failure> {
        let total = self.wanted.values().map(|member| member.bytes).fold(0, u64::saturating_add);
        let mut task = Task::start(self.observer, &format!("unpacking {name}"), Some(total));
        let (mut wrong, mut links) = (Mismatches::new(), Links::new());
        archive::for_each_file(path, &mut |entry, content| {
            match (self.member_for(entry), content) {
                (Some(member), Content::Bytes(stream)) => {
                    self.try_entry(member, stream, &mut task, &mut wrong)?
                }
                (Some(member), Content::HardLink(target)) => {
                    links.entry(target.to_owned()).or_default().push(member);
                }
                (None, _) => {}
            }
            Ok(if self.is_done() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        if !self.is_done() && !links.is_empty() {
            self.unpack_links(path, links, &mut task, &mut wrong)?;
        }
        if self.is_done() {
            return Ok(());
        }
        let faults = self.wanted.values().map(|member| match wrong.get(member.name()) {
            Some(cause) => format!("{}: {cause}", member.name),
            None => format!("{}: expected {} bytes, not in the archive", member.name, member.bytes),
        });
        let faults = shortened_list(faults, "\n  ");
        Err(Failure::Source(format!("wrong or missing members\n  {faults}")))
    }

    /// Reads the archive again, for the entries that wanted members are hard links to.
    fn unpack_links(
        &mut self,
        path: &Path,
        mut links: Links<'a>,
        task: &mut Task<'_>,
        wrong: &mut Mismatches<'a>,
    ) -> Result<(), Failure> {
        archive::for_each_file(path, &mut |entry, content| {
            let Content::Bytes(stream) = content else { return Ok(ControlFlow::Continue(())) };
            let mut members = entry.and_then(|entry| links.remove(entry)).unwrap_or_default();
            members.retain(|member| self.wants(member));
            if let [first, others @ ..] = &members[..] {
                self.try_entry(first, stream, task, wrong)?;
                // The entry can be read only once, so the others are copied from the first.
                for member in others.iter().filter(|_| !self.wants(first)).collect::<Vec<_>>() {
                    let mut copy =
                        File::open(self.folder.join(&first.name)).map_err(archive::unreadable)?;
                    self.try_entry(member, &mut copy, task, wrong)?;
                }
            }
            Ok(if links.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })
    }

    fn try_entry(
        &mut self,
        member: &'a Member,
        stream: &mut dyn Read,
        task: &mut Task<'_>,
        wrong: &mut Mismatches<'a>,
    ) -> Result<(), Failure> {
        match self.verify_and_store(member, stream, task)? {
            Outcome::Stored => {}
            Outcome::Unreadable(cause) => return Err(archive::unreadable(cause)),
            // A later entry of the same name, in another folder, may be the right one.
            Outcome::Mismatch(cause) => drop(wrong.insert(member.name(), cause)),
        }
        Ok(())
    }

    /// The member whose name is the longest suffix of the entry's path, since a repacked archive
    /// often has an extra top-level folder.
    fn member_for(&self, entry: Option<&str>) -> Option<&'a Member> {
        let Some(entry) = entry else { return self.wanted.values().next().copied() };
        std::iter::successors(Some(entry), |path| Some(path.split_once('/')?.1))
            .find_map(|suffix| self.wanted.get(suffix).copied())
    }

    fn verify_and_store(
        &mut self,
        member: &Member,
        stream: &mut dyn Read,
        task: &mut Task<'_>,
    ) -> Result<Outcome, Error> {
        let path = self.folder.join(&member.name);
        let unwritable = Error::writing(&path);
        fs::create_dir_all(self.folder).map_err(Error::writing(self.folder))?;
        let create = || Ok((File::create(&self.temporary)?, self.temporary.clone()));
        let (mut file, _removal) = Temporary::make(create).map_err(&unwritable)?;
        let mut hasher = Hasher::new(&member.checksums, WhichChecksums::All);
        let mut chunks = Chunks::new(stream.take(member.read_limit()));
        loop {
            let chunk = match chunks.read() {
                Ok(Some(chunk)) => chunk,
                Ok(None) => break,
                Err(cause) => return Ok(Outcome::Unreadable(cause)),
            };
            file.write_all(chunk).map_err(&unwritable)?;
            hasher.update(chunk);
            task.advance(chunk.len() as u64);
        }
        let found = hasher.finish();
        if found.bytes == member.read_limit() {
            let cause = format!("expected {} bytes, got {} or more", member.bytes, found.bytes);
            return Ok(Outcome::Mismatch(cause));
        }
        let sha256 = match check_fingerprint(&self.temporary, member, found) {
            Ok(sha256) => sha256,
            Err(cause) => return Ok(Outcome::Mismatch(cause)),
        };
        // A network file system may report a full disk only now.
        file.sync_data().map_err(&unwritable)?;
        drop(file);
        move_into_place(&self.temporary, &path)?;
        self.wanted.remove(member.name());
        self.stored.insert(member.name.clone(), sha256);
        Ok(Outcome::Stored)
    }
}

impl Drop for MemberVerifier<'_> {
    fn drop(&mut self) {
        // A fetch that was killed may have left one.
        let _ = fs::remove_file(&self.temporary);
        self.observer.event(Event::Scratch(None));
    }
}

pub(super) fn move_into_place(from: &Path, to: &Path) -> Result<(), Error> {
    let folder_made = to.parent().map_or(Ok(()), fs::create_dir_all);
    folder_made.and_then(|()| fs::rename(from, to)).map_err(Error::writing(to))
}

fn shortened_list(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let rest = items.len().saturating_sub(MAX_LISTED);
    let more = (rest > 0).then(|| format!("and {rest} more"));
    items.take(MAX_LISTED).chain(more).collect::<Vec<_>>().join(separator)
}
