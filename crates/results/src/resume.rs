//! Which rows of an earlier run can be reused.

use std::collections::{HashMap, HashSet};

use crate::{FileInfo, Results};

impl Results {
    /// Takes over every row of `earlier` whose file, codec and settings are unchanged, and returns
    /// how many rows are outdated. Files and codecs that only `earlier` has keep their rows too.
    ///
    /// A renamed file keeps its rows under its new name. A raised limit keeps the rows within it.
    pub fn adopt(&mut self, mut earlier: Self) -> usize {
        let mut outdated = earlier.follow_renames(&self.files);
        let Self { mut run, codecs, files, rows } = earlier;
        if !self.run.settings.can_resume(&run.settings) {
            return outdated + rows.len();
        }

        let mut changed_codecs = HashSet::new();
        for old in codecs {
            match self.codecs.iter().find(|new| new.codec == old.codec) {
                Some(new) if !new.can_reuse_rows_of(&old) => drop(changed_codecs.insert(old.codec)),
                Some(_) => {}
                None => self.codecs.push(old),
            }
        }

        let checksums: HashMap<_, _> = self.files.iter().map(|f| (f.key(), &f.sha256)).collect();
        let (still_planned, only_earlier): (Vec<_>, Vec<_>) =
            files.into_iter().partition(|old| checksums.contains_key(&old.key()));
        let is_changed = |old: &&FileInfo| checksums.get(&old.key()) != Some(&&old.sha256);
        let changed_files: HashSet<_> =
            still_planned.iter().filter(is_changed).map(FileInfo::key).collect();

        for row in rows {
            if changed_codecs.contains(&row.codec)
                || changed_files.contains(&(&row.corpus, &row.file))
            {
                outdated += 1;
            } else if !row.retry && !self.run.settings.may_now_pass(&row, &run.settings) {
                self.rows.push(row);
            }
        }
        self.files.extend(only_earlier);
        self.run.resumed = std::mem::take(&mut run.resumed);
        self.run.resumed.push(run);
        outdated
    }

    /// Gives a file that `planned` lacks the name of a new one in its corpus with the same bytes.
    /// Otherwise every summary of these results would count it twice. Returns how many rows that
    /// outdates.
    fn follow_renames(&mut self, planned: &[FileInfo]) -> usize {
        let known = HashSet::<_>::from_iter(self.files.iter().map(FileInfo::key));
        let mut arrivals = HashMap::<_, Vec<_>>::new();
        for new in planned.iter().rev().filter(|new| !known.contains(&new.key())) {
            arrivals.entry((new.corpus.clone(), new.sha256.clone())).or_default().push(new);
        }
        let planned = HashSet::<_>::from_iter(planned.iter().map(FileInfo::key));
        let mut new_names = HashMap::new();
        for old in self.files.iter_mut().filter(|old| !planned.contains(&old.key())) {
            if let Some(new) =
                arrivals.get_mut(&(old.corpus.clone(), old.sha256.clone())).and_then(Vec::pop)
            {
                let FileInfo { corpus, file, .. } = std::mem::replace(old, new.clone());
                new_names.insert((corpus, file), new);
            }
        }
        let programs = self.codecs.iter().filter(|info| info.program.is_some());
        let programs = HashSet::<_>::from_iter(programs.map(|info| &info.codec));
        let before = self.rows.len();
        self.rows.retain_mut(|row| {
            let Some(new) = new_names.get(&(row.corpus.clone(), row.file.clone())) else {
                return true;
            };
            row.file.clone_from(&new.file);
            // A program may act on its input's name.
            !programs.contains(&row.codec)
        });
        before - self.rows.len()
    }

    /// The results of `files` alone.
    #[must_use]
    pub fn of_files(mut self, files: &[FileInfo]) -> Self {
        let wanted = HashSet::<_>::from_iter(files.iter().map(FileInfo::key));
        self.files.retain(|file| wanted.contains(&file.key()));
        self.rows.retain(|row| wanted.contains(&(&*row.corpus, &*row.file)));
        self
    }

    /// Whether rows have been taken over from a run by a different executable.
    pub fn has_rows_of_another_build(&self) -> bool {
        let ours = self.run.executable_sha256.as_ref();
        let mut earlier = self.run.resumed.iter().filter_map(|run| run.executable_sha256.as_ref());
        !self.rows.is_empty() && earlier.any(|theirs| Some(theirs) != ours)
    }
}
