//! Several results files as one.

use std::collections::{BTreeSet, HashMap};

use ltcb_runner::{CodecInfo, Results, Row, Run};

/// Why results cannot share a table.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Conflict {
    /// One name has two checksums.
    #[error("`{0}` is a different file in two of the results")]
    File(String),
    /// The sizes mean different things.
    #[error("the results have different block sizes")]
    BlockSize,
}

/// The rows of one run or more.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Merged {
    /// Every codec, file and row. Of its `run`, only the settings are true of them all.
    pub results: Results,
    /// Each run, those that were resumed too.
    pub runs: Vec<Run>,
    /// What a reader of the figures must be told.
    pub warnings: Vec<String>,
}

impl Merged {
    /// The first run alone.
    pub fn new(results: Results) -> Self {
        Self { runs: runs_of(&results), results, warnings: Vec::new() }
    }

    /// Adds a run. Its rows replace earlier ones, unless that would only lose their times.
    pub fn add(&mut self, later: Results) -> Result<(), Conflict> {
        let (settings, other) = (&mut self.results.run.settings, &later.run.settings);
        if settings.block_size != other.block_size {
            return Err(Conflict::BlockSize);
        }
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
        Ok(())
    }

    /// Lists a codec. Another build under a label that is taken gets a number.
    fn label(&mut self, mut info: CodecInfo) -> String {
        let (typed, codecs) = (info.codec.clone(), &mut self.results.codecs);
        let mut number = 1;
        while let Some(holder) = codecs.iter().find(|holder| holder.codec == info.codec) {
            if *holder == info {
                return info.codec;
            }
            number += 1;
            info.codec = format!("{typed} ({number})");
        }
        let label = info.codec.clone();
        if number > 1 {
            self.warnings.push(format!("`{label}` is another version or build of `{typed}`."));
        }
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
            } else if row.compress.is_none() {
                continue;
            }
            *earlier = row;
        }
        self.warnings.extend(disputed.iter().map(|codec| {
            format!("The results disagree on a size or status of `{codec}`. The later is shown.")
        }));
    }

    /// Drops every time if they come from different processors, unless `mix`, and warns of any
    /// mixture of machines.
    pub fn vet_machines(&mut self, mix: bool) {
        let timed = self.results.rows.iter().filter(|row| row.compress.is_some());
        let machines = BTreeSet::from_iter(timed.map(|row| (&row.cpu, &row.node)));
        if machines.len() < 2 {
            return;
        }
        let is_alike = machines.first().map(|m| m.0) == machines.last().map(|m| m.0);
        let names = machines.iter().map(|(cpu, node)| format!("{node} ({cpu})"));
        let names = Vec::from_iter(names).join("; ");
        if is_alike || mix {
            self.warnings.push(format!("The times come from different machines: {names}."));
            return;
        }
        self.warnings.push(format!(
            "Times are left out, because they come from different processors: {names}. \
             Pick one with --machine, or pass --mix-machines."
        ));
        self.results.run.settings.size_only = true;
        self.results.rows.iter_mut().for_each(drop_times);
    }
}

/// Leaves a row with its sizes.
pub fn drop_times(row: &mut Row) {
    (row.compress, row.decompress) = (None, None);
}

fn runs_of(results: &Results) -> Vec<Run> {
    results.run.resumed.iter().chain([&results.run]).cloned().collect()
}
