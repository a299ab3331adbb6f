//! The files that stand for a group.
//!
//! The paper's rank is a distance from fitted lines, which says little once a file has pulled them
//! to itself. Its section 4.2 gives the aim behind the lines: a file "whose compression is closest
//! to the average in all cases". That needs no line, and extends to several files.

use statrs::statistics::Statistics;

use super::group::{Candidate, Group, mean_bpc};

/// Within this relative error, the order of the codecs counts before the distance. On folders of
/// Debian's files, 5% left more groups out of order. With no limit, odd files won for their
/// order alone.
const NEAR: f64 = 0.1;

/// How far some files' mean bpc is from their group's. Each field counts before the next.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Distance {
    /// The pairs of codecs that change places, or the most possible unless the error is [`NEAR`].
    reversals: usize,
    /// The root mean square, over codecs, of the relative error.
    error: f64,
}

impl Distance {
    fn between(picked: &[f64], group: &[f64]) -> Self {
        // A codec with a mean of zero gives zero on every file.
        let relative =
            |(picked, group): (&f64, &f64)| if *group > 0.0 { picked / group - 1.0 } else { 0.0 };
        let error = picked.iter().zip(group).map(relative).quadratic_mean();
        Self { reversals: if error < NEAR { reversals(picked, group) } else { usize::MAX }, error }
    }
}

fn reversals(picked: &[f64], group: &[f64]) -> usize {
    let pairs = (0..group.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
    pairs.filter(|(a, b)| (picked[*a] - picked[*b]) * (group[*a] - group[*b]) < 0.0).count()
}

impl<'a> Group<'a> {
    /// Up to `count` files to stand for the group, none of which pulls the line. They are picked as if
    /// the codec with the index `without` had not been measured.
    ///
    /// The first is the paper's best file, unless that pulls the line, or another does and the best
    /// file orders the codecs otherwise than the group. Each other is the file that brings the picks'
    /// mean bpc nearest to the group's.
    pub fn picks(&self, count: usize, without: Option<usize>) -> Vec<&Candidate<'a>> {
        let codecs = Vec::from_iter((0..self.lines.len()).filter(|codec| Some(*codec) != without));
        let means = Vec::from_iter(codecs.iter().map(|codec| mean_bpc(&self.files, *codec)));
        let mut rest = Vec::from_iter(self.files.iter().filter(|file| !file.pulls_the_line));
        // A tie goes by name, since the order of `files` depends on the codec that is left out.
        rest.sort_by_key(|file| file.file.key());

        let (mut picks, mut sums) = (Vec::new(), vec![0.0; codecs.len()]);
        while picks.len() < count && !codecs.is_empty() {
            let means_with = |file: &Candidate| {
                let totals = codecs.iter().zip(&sums).map(|(codec, sum)| sum + file.bpc(*codec));
                Vec::from_iter(totals.map(|total| total / (picks.len() + 1) as f64))
            };
            let papers_choice = || {
                let best = self.best_without(without)?;
                let is_sound =
                    rest.len() == self.files.len() || reversals(&means_with(best), &means) == 0;
                rest.iter().position(|file| is_sound && file.file.key() == best.file.key())
            };
            let nearest = || {
                let distances =
                    rest.iter().map(|file| Distance::between(&means_with(file), &means));
                let distances = distances.enumerate();
                Some(distances.reduce(|least, next| if next.1 < least.1 { next } else { least })?.0)
            };
            let index = picks.is_empty().then(papers_choice).flatten().or_else(nearest);
            let Some(index) = index else { break };
            let pick = rest.remove(index);
            sums.iter_mut().zip(&codecs).for_each(|(sum, codec)| *sum += pick.bpc(*codec));
            picks.push(pick);
        }
        picks
    }

    fn best_without(&self, without: Option<usize>) -> Option<&Candidate<'a>> {
        let ranked =
            self.files.iter().filter_map(|file| Some((self.deviation(file, without).ok()?, file)));
        let best =
            ranked.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.file.key().cmp(&b.1.file.key())));
        best.map(|(_, file)| file)
    }
}

#[cfg(test)]
mod tests {
    use crate::example::sizes;
    use crate::represent::group::example::{group_of, one_huge_file};
    use crate::represent::group::{Candidate, Group};

    fn picked<'a>(group: &Group<'a>, count: usize) -> Vec<&'a str> {
        group.picks(count, None).into_iter().map(|pick: &Candidate<'a>| &*pick.file.file).collect()
    }

    #[test]
    fn a_file_that_pulls_the_line_keeps_its_rank_and_is_never_picked() {
        let results = one_huge_file();
        let group = group_of(&results);
        assert_eq!(group.best().unwrap().file.file, "huge");
        assert_eq!(picked(&group, 1), ["middle"]);
        assert_eq!(picked(&group, usize::MAX).len(), group.files.len() - 1);
        assert!((0..2).all(|codec| group.predict(codec).unwrap().file.file != "huge"));
    }

    #[test]
    fn the_papers_best_file_comes_first_and_each_next_is_judged_with_the_earlier() {
        // The line is 110, 210, 310, 410. The bpc are 0.8, 0.96, 0.747 and 0.84, and their mean 0.837.
        let results = sizes(&[
            ("c:low", 1000, [100; 2]),
            ("c:high", 2000, [240; 2]),
            ("c:third", 3000, [280; 2]),
            ("c:best", 4000, [420; 2]),
        ]);
        let group = group_of(&results);
        assert_eq!(picked(&group, 1), [&group.best().unwrap().file.file]);
        assert_eq!(picked(&group, 3), ["best", "low", "high"]);
    }

    #[test]
    fn the_order_of_the_codecs_counts_before_the_distance_only_among_near_files() {
        let pick = |low: [u64; 2], high: [u64; 2]| {
            let results = sizes(&[
                ("c:near but reversed", 8000, [4100, 4090]),
                ("c:in order", 8001, low),
                ("c:far", 8002, high),
                ("c:huge", 8_000_000, [3_000_000, 3_030_000]),
            ]);
            picked(&group_of(&results), 1).concat()
        };
        // The means are 4.0 and 4.18 bpc, and then 4.0 and 4.23.
        assert_eq!(pick([3700, 4000], [5200, 5600]), "in order");
        assert_eq!(pick([2700, 3000], [6200, 6800]), "near but reversed");
    }
}
