use std::collections::HashSet;

use ltcb_analysis::merge::Merged;
use ltcb_analysis::{SortKey, Summary, summarize};
use ltcb_results::Results;

/// The results that a report shows, with their summaries in the order to show them in.
#[derive(Clone, Debug)]
pub struct Selection {
    pub(super) merged: Merged,
    /// Corpus by corpus, without the codecs that have no row there.
    pub(super) summaries: Vec<Summary>,
}

impl Selection {
    /// With no `order`, the codecs are as they were run.
    pub fn new(merged: Merged, order: Option<SortKey>) -> Self {
        let measured: HashSet<_> =
            merged.results.rows.iter().map(|row| (&row.corpus, &row.codec)).collect();
        let mut summaries = summarize(&merged.results);
        summaries.retain(|summary| measured.contains(&(&summary.corpus, &summary.codec)));
        if let Some(key) = order {
            key.sort(&mut summaries);
        }
        Self { merged, summaries }
    }

    /// The merged results.
    pub fn results(&self) -> &Results {
        &self.merged.results
    }

    /// The summaries of each corpus. None is empty.
    pub(super) fn corpora(&self) -> impl Iterator<Item = &[Summary]> {
        self.summaries.chunk_by(|a, b| a.corpus == b.corpus)
    }
}
