//! What the user asks of the tables and of the claims.

use std::path::PathBuf;

use ltcb_results::RunDescription;
use ltcb_runner::Harness;

use super::coders::Coders;
use super::measurer::Measurer;
use super::method::Programs;
use super::paper_files::PaperFiles;
use super::sizes::Sizes;
use crate::error::Result;
use crate::published::{KnownFile, Paper};

/// What to reproduce.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// The names of tables. With none, every table is taken, but no large file.
    pub tables: Vec<String>,
    /// Files and folders with some of the papers' files, which are known by checksum.
    pub data: Vec<PathBuf>,
    /// A file to measure in place of enwik8 and enwik9.
    pub stand_in: Option<PathBuf>,
    /// A program's name, and the spec to measure for it. A name that no paper has adds a column.
    pub columns: Vec<(String, String)>,
    /// The limits of the jobs, and the user's codecs and programs. Its data is not used.
    pub run: RunDescription,
}

impl Request {
    pub(super) fn coders(&self, harness: Harness, papers: &[Paper]) -> Result<Coders> {
        let tables = papers.iter().flat_map(|paper| &paper.tables);
        let published = Vec::from_iter(tables.flat_map(Programs::names));
        Coders::new(harness, &self.run, &self.columns, &published)
    }

    pub(super) fn measurer<'a>(
        &self,
        harness: Harness<'a>,
        coders: &'a Coders,
        known: &'a [KnownFile],
    ) -> Result<Measurer<'a>> {
        let mut files = PaperFiles::new(known, harness, !self.tables.is_empty());
        files.add_own(&self.data)?;
        if let Some(path) = &self.stand_in {
            files.set_stand_in(path)?;
        }
        Ok(Measurer::new(files, harness, Sizes::new(harness, &coders.registry, &self.run)))
    }
}
