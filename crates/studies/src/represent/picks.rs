//! The groups of a run, with what their tables, their plot and their export share.

use std::cell::OnceCell;

use ltcb_results::{FileInfo, Results};
use ltcb_runner::Registry;

use super::group::{Group, GroupBy, Unranked, groups};
use super::prediction::Agreement;
use crate::error::Result;
use crate::names::{codec_in, distinct};

/// The files of a run in ranked groups, and how many to pick from each.
pub struct Picks<'a> {
    pub(super) results: &'a Results,
    /// Those that the groups were fitted by.
    pub(super) codecs: Vec<&'a str>,
    pub(super) groups: Vec<Group<'a>>,
    pub(super) count: usize,
    has_many_corpora: bool,
    agreement: OnceCell<Option<Agreement>>,
}

impl<'a> Picks<'a> {
    /// Ranks by the codecs that the `typed` specs stand for, or by all if there are none.
    pub fn new(
        registry: &Registry,
        results: &'a Results,
        typed: &[String],
        by: GroupBy,
        count: usize,
    ) -> Result<Self> {
        let named = typed.iter().map(|typed| codec_in(results, registry, typed));
        let named = distinct(named.collect::<Result<Vec<_>>>()?.concat());
        let codecs = if named.is_empty() { results.labels() } else { named };
        let (groups, has_many_corpora) =
            (groups(results, &codecs, by), results.corpora().len() > 1);
        Ok(Self { results, codecs, groups, count, has_many_corpora, agreement: OnceCell::new() })
    }

    /// How many files took no part because a codec is not ok on them.
    pub fn unmeasured(&self) -> usize {
        let left_out = self.groups.iter().flat_map(|group| &group.left_out);
        left_out.filter(|(_, why)| *why == Unranked::NotMeasured).count()
    }

    /// A name that no other file has: its own, after its corpus if there are several.
    pub(super) fn name(&self, FileInfo { corpus, file, .. }: &FileInfo) -> String {
        if self.has_many_corpora { format!("{corpus}/{file}") } else { file.clone() }
    }

    pub(super) fn agreement(&self) -> Option<&Agreement> {
        self.agreement
            .get_or_init(|| Agreement::new(&self.groups, &self.codecs, self.count))
            .as_ref()
    }
}
