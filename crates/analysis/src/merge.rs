//! Several results files as one.

use std::collections::{BTreeSet, HashMap};

use ltcb_results::{CodecInfo, Comparability, Mismatch, Quantity, Results, Row, Run};

/// Why results cannot share a table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Conflict {
    /// One name has two checksums.
    #[error("`{0}` is a different file in two of the results")]
    File(String),
    /// The sizes mean different things.
    #[error("the results have different block sizes")]
    BlockSize,
    /// The sizes mean different things for some other reason.
    #[error("the results come from {0}")]
    Incomparable(Mismatch),
}

/// The rows of one run or more.
pub struct Merged {
    /// Every codec, file and row. Of its `run`, only the settings are true of them all.
    pub results: Results,
    /// Each run, those that were resumed too.
    pub runs: Vec<Run>,
    /// What a reader of the figures must be told.
    pub warnings: Vec<String>,
    /// What the operator could do about the last of those.
    pub advice: Option<&'static str>,
}

impl Merged {
    /// The first run alone.
    pub fn new(results: Results) -> Self {
        Self { runs: runs_of(&results), results, warnings: Vec::new(), advice: None }
    }

    /// Adds a run. Where both have a row, the later one wins, unless it gives the same size and
    /// status and has no times.
    pub fn add(&mut self, later: Results) -> Result<(), Conflict> {
        match self.results.conditions().compare(&later.conditions(), Quantity::Sizes) {
            Comparability::No(Mismatch::BlockSize(_)) => return Err(Conflict::BlockSize),
            Comparability::No(mismatch) => return Err(Conflict::Incomparable(mismatch)),
            Comparability::Yes | Comparability::WithCaveat(_) => {}
        }
        let (settings, other) = (&mut self.results.run.settings, &later.run.settings);
        settings.size_only &= other.size_only;
        settings.overlapped |= other.overlapped;
        self.runs.extend(runs_of(&later));

        let known: HashMap<_, _> =
            self.results.files.iter().map(|f| (f.key(), &f.sha256)).collect();
        let mut new_files = Vec::new();
        for file in later.files {
            match known.get(&file.key()) {
                None => new_files.push(file),
                Some(sha256) if **sha256 == file.sha256 => {}
                Some(_) => return Err(Conflict::File(format!("{}/{}", file.corpus, file.file))),
            }
        }
        let files = &mut self.results.files;
        files.extend(new_files);
        let mut corpora = Vec::from_iter(files.iter().map(|file| file.corpus.clone()));
        corpora.dedup();
        files.sort_by_cached_key(|file| corpora.iter().position(|name| *name == file.corpus));

        let labels: HashMap<_, _> =
            later.codecs.into_iter().map(|info| (info.codec.clone(), self.label(info))).collect();
        self.add_rows(later.rows.into_iter().filter_map(|mut row| {
            row.codec.clone_from(labels.get(&row.codec)?);
            Some(row)
        }));
        self.results.sort();
        self.results.share_yardsticks();
        Ok(())
    }

    /// Lists a codec. Another build under a label that is taken gets a number.
    fn label(&mut self, mut info: CodecInfo) -> String {
        let (typed, codecs) = (info.codec.clone(), &mut self.results.codecs);
        let mut number = 1;
        while let Some(listed) = codecs.iter().find(|listed| listed.codec == info.codec) {
            // The output may hold the time, so only its size can tell two codecs apart.
            let sizes = [listed, &info].map(|info| Some(info.fingerprint.as_ref()?.bytes()));
            if listed.is_same_build(&info) && (sizes.contains(&None) || sizes[0] == sizes[1]) {
                return info.codec;
            }
            number += 1;
            info.codec = format!("{typed} ({number})");
        }
        let label = info.codec.clone();
        let first = codecs.iter().find(|listed| listed.codec == typed);
        let threads = info.spread_threads.unwrap_or(1);
        self.warnings.extend(first.map(|first| {
            match first.spread_threads == info.spread_threads {
                true => format!("`{label}` is another version or build of `{typed}`."),
                false => format!("`{label}` is `{typed}` from a run with --threads {threads}."),
            }
        }));
        codecs.push(info);
        label
    }

    fn add_rows(&mut self, later: impl Iterator<Item = Row>) {
        let owned = |row: &Row| (row.corpus.clone(), row.file.clone(), row.codec.clone());
        let rows = &mut self.results.rows;
        let places: HashMap<_, _> = rows.iter().map(owned).zip(0_usize..).collect();
        let mut disputed = BTreeSet::new();
        for row in later {
            let Some(earlier) = places.get(&owned(&row)).map(|place| &mut rows[*place]) else {
                rows.push(row);
                continue;
            };
            if (earlier.status, earlier.compressed_bytes) != (row.status, row.compressed_bytes) {
                disputed.insert(row.codec.clone());
            } else if !row.is_timed() {
                continue;
            }
            *earlier = row;
        }
        self.warnings.extend(disputed.iter().map(|codec| {
            format!("The results disagree on a size or status of `{codec}`. The later is shown.")
        }));
    }

    /// Drops every time if they come from different processors, unless `mix`, and warns of any
    /// mixture of machines or of statistics.
    pub fn check_machines(&mut self, mix: bool) {
        let conditions = self.results.conditions();
        match conditions.compare(&conditions, Quantity::Times) {
            Comparability::No(mismatch) if !mix => {
                self.warnings
                    .push(format!("Times are left out, because they come from {mismatch}."));
                self.advice = Some("Pick one with --machine, or pass --mix-machines.");
                self.results.run.settings.size_only = true;
                self.results.rows.iter_mut().for_each(drop_times);
            }
            _ => {
                let caveats = conditions.caveats(&conditions);
                self.warnings.extend(caveats.iter().map(|mismatch| mismatch.caveat("times")));
            }
        }
    }
}

/// Leaves a row with its sizes.
pub fn drop_times(row: &mut Row) {
    row.set_timings([None, None]);
}

fn runs_of(results: &Results) -> Vec<Run> {
    results.run.resumed.iter().chain([&results.run]).cloned().collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::example::{row, sizes, timed};

    const ONE_FILE: [(&str, u64, [u64; 2]); 1] = [("c:one", 800, [200, 300])];

    fn merged(first: Results, later: Results) -> Merged {
        let mut merged = Merged::new(first);
        merged.add(later).unwrap();
        merged
    }

    #[test]
    fn files_are_added_under_their_corpus() {
        let first = sizes(&[("x:1", 9, [1, 2]), ("y:1", 9, [3, 4])]);
        let Merged { results, runs, warnings, .. } = merged(first, sizes(&[("x:2", 9, [5, 6])]));
        let compressed = results.rows.iter().flat_map(|row| row.compressed_bytes);
        assert_eq!(Vec::from_iter(compressed), [1, 2, 5, 6, 3, 4]);
        assert_eq!((runs.len(), warnings.len()), (2, 0));
    }

    #[test]
    fn a_run_on_other_threads_keeps_its_own_rows() {
        let mut spread = timed("later", &ONE_FILE);
        spread.codecs[0].spread_threads = Some(2);
        let Merged { results, warnings, .. } = merged(timed("", &ONE_FILE), spread);
        assert_eq!(results.labels(), ["a", "b", "a (2)"]);
        assert_eq!(warnings, ["`a (2)` is `a` from a run with --threads 2."]);
    }

    #[test]
    fn a_later_row_wins_unless_it_only_lacks_the_times() {
        let later = sizes(&[("c:one", 800, [200, 299])]);
        let Merged { mut results, warnings, .. } = merged(timed("first", &ONE_FILE), later);
        assert!(row(&mut results, "one", "a").figures[0].time.is_some());
        let disputed = row(&mut results, "one", "b");
        assert_eq!((disputed.compressed_bytes, disputed.is_timed()), (Some(299), false));
        assert!(warnings.len() == 1 && warnings[0].contains("status of `b`"), "{warnings:?}");
        assert!(!results.run.settings.size_only);
    }

    #[test]
    fn another_version_of_a_codec_gets_its_own_label_once() {
        let mut rebuilt = sizes(&ONE_FILE);
        rebuilt.codecs[1].version = "2".into();
        let mut all = merged(sizes(&ONE_FILE), rebuilt.clone());
        all.add(rebuilt).unwrap();
        assert_eq!(all.results.labels(), ["a", "b", "b (2)"]);
        assert_eq!((all.results.rows.len(), all.warnings.len()), (3, 1));
    }

    #[test]
    fn another_file_of_one_name_or_another_block_size_is_a_conflict() {
        let conflict = |change: fn(&mut Results)| {
            let mut later = sizes(&ONE_FILE);
            change(&mut later);
            Merged::new(sizes(&ONE_FILE)).add(later).unwrap_err()
        };
        assert_eq!(conflict(|r| r.files[0].sha256 = "ff".into()), Conflict::File("c/one".into()));
        assert_eq!(conflict(|r| r.run.settings.block_size = vec![64]), Conflict::BlockSize);
    }

    #[test]
    fn times_are_dropped_only_for_another_processor_and_only_unless_mixed() {
        let checked = |node: &str, cpu: &str, mix: bool| {
            let mut all = Merged::new(timed("first", &ONE_FILE));
            let other = row(&mut all.results, "one", "b");
            (other.node, other.cpu) = (node.into(), cpu.into());
            all.check_machines(mix);
            (all.results.rows[0].figures[0].time.is_some(), all.warnings.len())
        };
        assert_eq!(checked("here", "EPYC", false), (true, 0));
        assert_eq!(checked("there", "EPYC", false), (true, 1));
        assert_eq!(checked("there", "Xeon", false), (false, 1));
        assert_eq!(checked("there", "Xeon", true), (true, 1));
    }
}
