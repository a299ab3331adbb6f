//! Which codec is set beside which.

use ltcb_results::YARDSTICK;
use ltcb_runner::Harness;

use super::runs::Runs;
use super::sides::Side;
use crate::error::{Error, Result};
use crate::names::{NamedResults, codec_in, grouped};
use crate::tables::labels::at_size;

/// A codec's label, with its run.
type Codec<'a> = (&'a NamedResults, &'a str);

/// What the user typed of codecs.
#[derive(Clone, Copy)]
pub struct Pairing<'t> {
    pub codecs: &'t [String],
    pub against: Option<&'t str>,
    pub harness: Harness<'t>,
}

impl Pairing<'_> {
    /// Each A with its B.
    pub fn sides<'a>(self, runs: &'a Runs) -> Result<Vec<[Side<'a>; 2]>> {
        let pairs = match self.against {
            Some(typed) => self.all_against(typed, runs)?,
            None => self.pairs(runs)?,
        };
        let side = |(run, codec): Codec<'a>| {
            let name: String =
                if runs.is_one() { codec.into() } else { format!("{codec} in {}", run.name) };
            let block_size = run.results.files.first().and_then(|file| file.block_size);
            Side { results: &run.results, codec, block_size, name: name + &at_size(block_size) }
        };
        Ok(pairs.into_iter().map(|pair| pair.map(side)).collect())
    }

    /// Those named, or else all that either run has.
    pub fn codecs_to_rank(self, runs: &Runs) -> Result<Vec<&str>> {
        Ok(self.chosen(runs.sides())?.into_iter().map(|(_, codec)| codec).collect())
    }

    pub fn names_no_pair(self, runs: &Runs) -> bool {
        self.codecs.is_empty() && pair_among(&runs.sides()[0].results.labels()).is_none()
    }

    /// Whether it asks about different codecs, which each of the runs has by itself.
    pub fn is_within_each(self, runs: &Runs) -> bool {
        let has_named = |run: &&NamedResults| {
            let mut named = self.codecs.iter().map(String::as_str).chain(self.against);
            named.all(|typed| self.labels(run, typed).is_ok())
        };
        (self.against.is_some() || self.codecs.len() != 1) && runs.sides().iter().all(has_named)
    }

    fn labels<'a>(self, run: &'a NamedResults, typed: &str) -> Result<Vec<&'a str>> {
        codec_in(&run.results, self.harness.registry, typed)
    }

    /// What `typed` stands for in the first of `runs` that has it.
    fn find<'a>(self, runs: [&'a NamedResults; 2], typed: &str) -> Result<Vec<Codec<'a>>> {
        let within = |run| Ok(self.labels(run, typed)?.into_iter().map(|c| (run, c)).collect());
        within(runs[0]).or_else(|unknown: Error| within(runs[1]).map_err(|_| unknown))
    }

    /// The codecs that were named, or else all. Each comes once, from the first of `runs` that has it.
    fn chosen<'a>(self, runs: [&'a NamedResults; 2]) -> Result<Vec<Codec<'a>>> {
        let all = |run: &'a NamedResults| {
            Vec::from_iter(run.results.labels().into_iter().map(|c| (run, c)))
        };
        let found: Vec<Vec<_>> = match self.codecs {
            [] => runs.map(all).into(),
            named => named.iter().map(|typed| self.find(runs, typed)).collect::<Result<_>>()?,
        };
        Ok(grouped(found.into_iter().flatten(), |codec| codec.1).iter().map(|all| all[0]).collect())
    }

    /// A is from the first run that has it, and each B from the other run if it can be.
    fn all_against<'a>(self, typed: &str, runs: &'a Runs) -> Result<Vec<[Codec<'a>; 2]>> {
        let [first, second] = runs.sides();
        let [a] = self.find([first, second], typed)?[..] else {
            let mistake = format!("--against takes one codec, and `{typed}` is several");
            return Err(Error::Request(mistake));
        };
        let order = if std::ptr::eq(a.0, first) { [second, first] } else { [first, second] };
        let is_a = |b: &Codec| std::ptr::eq(a.0, b.0) && a.1 == b.1;
        let pairs = Vec::from_iter(self.chosen(order)?.into_iter().filter(|b| !is_a(b)));
        if pairs.is_empty() {
            return Err(Error::Request(format!("there is no other codec to set beside {}", a.1)));
        }
        Ok(pairs.into_iter().map(|b| [a, b]).collect())
    }

    fn pairs(self, runs: &Runs) -> Result<Vec<[Codec<'_>; 2]>> {
        let [a, b] = runs.sides();
        let pairs: Vec<[&str; 2]> = match self.codecs {
            [first, second] => {
                let (first, second) = (self.labels(a, first)?, self.labels(b, second)?);
                first.iter().flat_map(|a| second.iter().map(move |b| [*a, *b])).collect()
            }
            [] | [_] if runs.is_one() => Vec::from_iter(pair_among(&self.codecs_to_rank(runs)?)),
            [only] => {
                let (first, second) = (self.labels(a, only)?, self.labels(b, only)?);
                first.into_iter().zip(second).map(Into::into).collect()
            }
            [] => across_runs(self.harness, &a.results.labels(), &b.results.labels()),
            _ => Vec::new(),
        };
        if pairs.is_empty() {
            let known = a.results.labels().join(", ");
            return Err(Error::Request(format!(
                "say what to compare: --corpus twice, or --against or --codec twice from {known}"
            )));
        }
        Ok(pairs.into_iter().map(|[first, second]| [(a, first), (b, second)]).collect())
    }
}

/// The only two codecs, not counting the yardstick that a timed run adds.
fn pair_among<'a>(labels: &[&'a str]) -> Option<[&'a str; 2]> {
    match labels {
        [a, b] | [YARDSTICK, a, b] => Some([a, b]),
        _ => None,
    }
}

/// Each codec with itself or, if each run has one codec of its own, those two.
fn across_runs<'a>(harness: Harness, a: &[&'a str], b: &[&'a str]) -> Vec<[&'a str; 2]> {
    if let ([a] | [YARDSTICK, a], [b] | [YARDSTICK, b]) = (a, b) {
        return vec![[a, b]];
    }
    for lone in a.iter().chain(b).filter(|codec| !a.contains(codec) || !b.contains(codec)) {
        harness.warn(&format!("only one run has {lone}"));
    }
    a.iter().filter(|codec| b.contains(codec)).map(|codec| [*codec; 2]).collect()
}
