//! How well the picked files predict the whole set, and a codec that had no part in picking them.

use std::collections::HashMap;

use ltcb_analysis::ranking::Ranking;
use ltcb_results::FileInfo;
use statrs::statistics::Statistics;

use super::group::{Candidate, Group, Unranked, mean_bpc, weighted_bpc};
use crate::tables::counted;

/// The whole set and the picked files, in that order, as two corpora.
pub struct Agreement {
    /// How many files each has.
    pub files: [usize; 2],
    /// Whether one group has over twice the files of another, which the picks do not follow.
    pub has_uneven_groups: bool,
    /// The codecs by mean bpc, which the files are picked to match.
    pub mean: Ranking,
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
        let picks =
            |without| Vec::from_iter(groups.iter().flat_map(|group| group.picks(count, without)));
        let picked = Some(picks(None)).filter(|picked| !picked.is_empty())?;
        let ranking = |figures: &dyn Fn(usize) -> [f64; 2]| {
            Ranking::of(codecs.iter().zip(0..).map(|(name, at)| ((*name).into(), figures(at))))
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

/// How well the file chosen without a codec predicts that codec on the whole group.
pub struct Prediction<'a> {
    pub group: &'a str,
    /// The index of the codec that is left out.
    pub codec: usize,
    /// The file that the other codecs choose.
    pub file: &'a FileInfo,
    /// Its bpc by the codec.
    pub file_bpc: f64,
    /// All of the group's compressed bits over all its bytes.
    pub weighted: Average,
    /// The mean of the group's bpc, in which each file counts the same.
    pub mean: Average,
    /// The share of the other files that predict the weighted bpc worse. A tie counts as half.
    pub files_beaten: f64,
}

/// One of a group's averages.
#[derive(Clone, Copy)]
pub struct Average {
    pub bpc: f64,
    /// How far the chosen file is from it.
    pub error: f64,
    /// The mean of every file's error: what a file picked at random is expected to give.
    pub random_error: f64,
}

impl Group<'_> {
    /// Leaves out the codec with this index. None unless another codec can choose a file.
    pub(super) fn predict(&self, codec: usize) -> Option<Prediction<'_>> {
        if self.lines.len() < 2 || codec >= self.lines.len() {
            return None;
        }
        let chosen = *self.picks(1, Some(codec)).first()?;
        let error_of = |file: &Candidate, bpc: f64| (file.bpc(codec) - bpc).abs();
        let errors = |bpc| self.files.iter().map(move |file| error_of(file, bpc));
        let average =
            |bpc| Average { bpc, error: error_of(chosen, bpc), random_error: errors(bpc).mean() };
        let weighted = average(weighted_bpc(&self.files, codec));
        let mean = average(mean_bpc(&self.files, codec));
        let worse = errors(weighted.bpc).filter(|other| *other > weighted.error).count() as f64;
        let tied =
            errors(weighted.bpc).filter(|other| *other == weighted.error).count() as f64 - 1.0;
        let files_beaten = (worse + tied / 2.0) / (self.files.len() as f64 - 1.0);
        let (file, file_bpc) = (chosen.file, chosen.bpc(codec));
        Some(Prediction { group: &self.name, codec, file, file_bpc, weighted, mean, files_beaten })
    }
}

/// A sentence names no more pairs of codecs than this.
const MAX_PAIRS: usize = 3;

impl Agreement {
    /// What it shows, in a few lines.
    pub fn in_words(&self) -> Vec<String> {
        let Agreement { files: [whole, picked], mean, weighted, left_out, .. } = self;
        let codecs = Vec::from_iter(mean.standings.iter().map(|one| &*one.codec)).join(", ");
        let whole = counted(*whole, "file");
        let mut lines = vec![format!("The picks are {picked} of {whole}, chosen by {codecs}.")];
        lines.push(format!("In mean bpc {}{}.", off(mean), order(mean)));
        if let Some(ranking) = left_out {
            lines.push(format!("For a codec that is left out of the choice, {}.", off(ranking)));
        }
        let (off, order) = (off(weighted), order(weighted));
        lines.push(format!("In weighted bpc, which the largest files decide, {off}{order}."));
        let uneven = "A large group counts for more in the whole set, but not in the picks.";
        lines.extend(self.has_uneven_groups.then(|| uneven.into()));
        lines
    }
}

fn off(Ranking { standings, .. }: &Ranking) -> String {
    let errors = || standings.iter().map(|standing| (standing.bpc[1] - standing.bpc[0]).abs());
    let (mean, most) =
        (errors().sum::<f64>() / standings.len() as f64, errors().fold(0.0, f64::max));
    match standings.len() {
        1 => format!("they are off by {most:.3}"),
        _ => format!("they are off by {mean:.3} on average and {most:.3} at most"),
    }
}

fn order(Ranking { standings, reversals, .. }: &Ranking) -> String {
    let named = reversals.iter().map(|[ahead, behind]| format!("{behind} ahead of {ahead}"));
    let named = Vec::from_iter(named.take(MAX_PAIRS)).join(", ");
    match reversals.len() {
        _ if standings.len() == 1 => String::new(),
        _ if standings.iter().all(|standing| standing.rank[0] == standing.rank[1]) => {
            ", and rank the codecs as the whole set does".into()
        }
        0 => ", and rank the codecs as the whole set does but for ties".into(),
        1..=MAX_PAIRS => format!(", and wrongly put {named}"),
        count => format!(", and reverse {count} pairs of codecs, such as {named}"),
    }
}

#[cfg(test)]
mod tests {
    use ltcb_analysis::summarize;
    use ltcb_results::{FileInfo, Row};

    use super::*;
    use crate::represent::group::example::{group_of, one_huge_file};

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
