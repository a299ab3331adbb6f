//! Which rows of an earlier run can be reused.

use std::collections::{HashMap, HashSet};

use crate::{FileInfo, Results};

impl Results {
    /// Takes over every row of `earlier` whose file, codec and settings are unchanged, and returns
    /// how many rows are outdated. Files and codecs that only `earlier` has keep their rows too.
    pub fn adopt(&mut self, earlier: Self) -> usize {
        let Self { mut run, codecs, files, rows } = earlier;
        if !self.run.settings.can_reuse_rows_of(&run.settings) {
            return rows.len();
        }

        let mut changed_codecs = HashSet::new();
        for old in codecs {
            match self.codecs.iter().find(|new| new.codec == old.codec) {
                Some(new) if *new != old => drop(changed_codecs.insert(old.codec)),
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

        let mut outdated = 0;
        for row in rows {
            if changed_codecs.contains(&row.codec)
                || changed_files.contains(&(&row.corpus, &row.file))
            {
                outdated += 1;
            } else if !row.retry {
                self.rows.push(row);
            }
        }
        self.files.extend(only_earlier);
        self.run.resumed = std::mem::take(&mut run.resumed);
        self.run.resumed.push(run);
        outdated
    }

    /// Whether rows have been taken over from a run by a different executable.
    pub(crate) fn has_rows_of_another_build(&self) -> bool {
        let ours = self.run.executable_sha256.as_ref();
        let mut earlier = self.run.resumed.iter().filter_map(|run| run.executable_sha256.as_ref());
        !self.rows.is_empty() && earlier.any(|theirs| Some(theirs) != ours)
    }
}
