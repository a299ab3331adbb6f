//! How well the picked files predict the whole set.

use std::collections::HashMap;

use ltcb_analysis::compare::Ranking;

use super::group::{mean_bpc, weighted_bpc};
use super::{Candidate, Group, Unranked};

/// The whole set and the picked files, in that order, as two corpora.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Agreement {
    /// How many files each has.
    pub files: [usize; 2],
    /// Whether one group has over twice the files of another, which the picks do not follow.
    pub has_uneven_groups: bool,
    /// The codecs by mean bpc, which the files are picked to match.
    pub mean: Ranking,
    /// The codecs by weighted bpc.
    pub weighted: Ranking,
    /// Like `mean`, but each codec's second figure is on the files that the other codecs would pick.
    /// None if there is no other.
    pub left_out: Option<Ranking>,
}

impl Agreement {
    /// For `count` picks from each group. `codecs` are those that `groups` were fitted by. None if
    /// no group has a pick.
    pub fn new(groups: &[Group], codecs: &[&str], count: usize) -> Option<Self> {
        let whole = Vec::from_iter(groups.iter().flat_map(with_copies));
        let picks = |without| {
            Vec::from_iter(groups.iter().flat_map(|group| group.picks_without(count, without)))
        };
        let picked = Some(picks(None)).filter(|picked| !picked.is_empty())?;
        let ranking = |figures: &dyn Fn(usize) -> [f64; 2]| {
            Ranking::of(
                codecs.iter().zip(0..).map(|(name, codec)| ((*name).into(), figures(codec))),
            )
        };
        let mean = |files: &[&Candidate], codec| mean_bpc(files.iter().copied(), codec);
        let weighted = |files: &[&Candidate], codec| weighted_bpc(files.iter().copied(), codec);
        let counts = || groups.iter().map(|group| group.files.len());
        Some(Self {
            has_uneven_groups: counts().max() > counts().min().map(|least| 2 * least),
            files: [whole.len(), picked.len()],
            mean: ranking(&|codec| [mean(&whole, codec), mean(&picked, codec)]),
            weighted: ranking(&|codec| [weighted(&whole, codec), weighted(&picked, codec)]),
            left_out: (codecs.len() > 1)
                .then(|| ranking(&|codec| [mean(&whole, codec), mean(&picks(Some(codec)), codec)])),
        })
    }
}

/// Each file as often as the group has it, as a run on the whole set would count it.
fn with_copies<'g>(group: &'g Group) -> Vec<&'g Candidate<'g>> {
    let originals: HashMap<_, _> = group.files.iter().map(|one| (&one.file.sha256, one)).collect();
    let copies = group.left_out.iter().filter(|(_, why)| *why == Unranked::Duplicate);
    let copies = copies.filter_map(|(copy, _)| originals.get(&copy.sha256).copied());
    group.files.iter().chain(copies).collect()
}

#[cfg(test)]
mod tests {
    use ltcb_analysis::summarize;
    use ltcb_results::{FileInfo, Row};

    use super::*;
    use crate::represent::example::{group_of, one_huge_file};

    #[test]
    fn the_mean_can_agree_where_the_weighted_figure_does_not() {
        let results = one_huge_file();
        let found = Agreement::new(&[group_of(&results)], &["a", "b"], 1).unwrap();
        let means = found.mean.standings.iter().map(|standing| standing.bpc);
        assert_eq!((found.files, means.collect()), ([4, 1], vec![[3.5, 4.0], [4.0, 5.0]]));
        assert!(found.mean.reversals.is_empty());
        assert_eq!(found.weighted.reversals, [["b", "a"]]);
        // Alone, `a` picks `middle` too.
        assert_eq!(found.left_out.unwrap().standings[1].bpc, [4.0, 5.0]);
    }

    #[test]
    fn the_whole_set_has_the_figures_of_its_summary() {
        let mut results = one_huge_file();
        let copy = FileInfo::new("c", "copy", 4000, "c:low");
        results.rows.extend([Row::ok(&copy, "a", 1000), Row::ok(&copy, "b", 1500)]);
        results.files.push(copy);
        let found = Agreement::new(&[group_of(&results)], &["a", "b"], 2).unwrap();
        let totals = summarize(&results).remove(0).totals.unwrap();
        assert!((found.mean.standings[0].bpc[0] - totals.mean_bpc).abs() < 1e-12);
        assert!((found.weighted.standings[1].bpc[0] - totals.weighted_bpc).abs() < 1e-12);
    }
}
