//! The candidates, and which of them go on to the next round.

use std::collections::HashSet;

use ltcb_analysis::recommend::{Figures, Needs};
use ltcb_runner::Registry;

use super::dictionaries::TRAINED;
use crate::error::Result;

/// The first round tries every third setting of a ladder.
const FIRST_STRIDE: usize = 3;

/// For each codec, its settings from the fastest to the slowest.
pub struct Ladders(Vec<Vec<String>>);

/// How many go on from a round, and how far from the best they may be.
#[derive(Clone, Copy)]
pub struct Cut {
    /// A codec may miss a limit this many times over: its figures may change on a larger sample.
    pub slack: f64,
    /// Its cost may be this many times the best's.
    pub margin: f64,
    /// The most that go on within the limits. As many again may go on that miss one.
    pub most: usize,
    /// This many of the first also bring the settings next to theirs.
    pub with_neighbours: usize,
}

/// The name that a spec starts with.
pub fn family(spec: &str) -> &str {
    spec.split([':', ',']).next().unwrap_or(spec)
}

impl Ladders {
    /// Leaves out the codecs that this build lacks.
    pub fn new(registry: &Registry, ladders: &[&[&str]]) -> Result<Self> {
        let is_built = |spec: &&str| registry.families().iter().any(|f| f.name == family(spec));
        let mut all = Vec::new();
        for ladder in ladders {
            let specs = Vec::from_iter(ladder.iter().copied().filter(is_built));
            let specs = registry.parse_all(&specs)?;
            all.push(Vec::from_iter(specs.iter().map(|spec| spec.label().to_owned())));
        }
        all.retain(|ladder| !ladder.is_empty());
        Ok(Self(all))
    }

    pub fn families(&self) -> Vec<&str> {
        let mut families = Vec::from_iter(self.0.iter().flatten().map(|spec| family(spec)));
        families.dedup();
        families
    }

    /// Adds a copy, with a dictionary, of each ladder whose families all have one.
    pub fn add_trained(&mut self, has_dictionary: impl Fn(&str) -> bool) {
        let plain = self.0.iter().filter(|ladder| ladder.iter().all(|s| has_dictionary(family(s))));
        let trained =
            |ladder: &Vec<String>| ladder.iter().map(|s| format!("{s}{TRAINED}")).collect();
        self.0.extend(Vec::from_iter(plain.map(trained)));
    }

    /// For each ladder, the settings that the first round tries, from the fastest.
    pub fn coarse(&self) -> Vec<Vec<String>> {
        let coarse = |ladder: &Vec<String>| {
            let mut rungs = Vec::from_iter(ladder.iter().step_by(FIRST_STRIDE).cloned());
            rungs.extend(ladder.last().cloned());
            rungs.dedup();
            rungs
        };
        self.0.iter().map(coarse).collect()
    }

    /// The specs for the next round, each with the figures that predict its time. `ranked` is the
    /// last round's, in the order of [`Needs::rank`].
    pub fn contenders<'a>(
        &self,
        needs: &Needs,
        ranked: &'a [Figures],
        cut: Cut,
    ) -> Vec<(String, &'a Figures)> {
        let Some(best) = ranked.first() else { return Vec::new() };
        let (within, outside): (Vec<_>, Vec<_>) = ranked.iter().partition(|f| needs.are_met_by(f));
        let is_close = |figures: &&Figures| needs.cost(figures) <= cut.margin * needs.cost(best);
        let is_promising = |figures: &&Figures| {
            within.is_empty() || needs.shortfall(figures) <= cut.slack && is_close(figures)
        };
        let mut leaders = self.first_of_each(within.iter().copied().filter(is_close), cut.most);
        let near_misses = outside.iter().copied().filter(is_promising);
        let near_misses =
            near_misses.filter(|f| within.is_empty() || needs.cost(f) < needs.cost(best));
        let near_misses = self.first_of_each(near_misses, cut.most);

        let mut contenders = Vec::new();
        for group in [&leaders, &near_misses] {
            for figures in group.iter().take(cut.with_neighbours) {
                let neighbours = self.neighbours(&figures.codec).into_iter();
                contenders.extend(neighbours.map(|spec| (spec.clone(), *figures)));
            }
        }
        // One that is safely within the limits goes on, in case all the leaders turn out to miss.
        leaders.extend(within.iter().find(|figures| needs.shortfall(figures) * cut.slack <= 1.0));
        leaders.extend(within.get(1));
        leaders.extend(needs.step_down(best, ranked));
        // A step up that is far slower would take the others' time.
        let is_affordable = |up: &&Figures| up.seconds_per_byte() < 20.0 * best.seconds_per_byte();
        leaders.extend(needs.step_up(best, ranked).filter(is_affordable));

        let measured = leaders.into_iter().chain(near_misses).map(|f| (f.codec.clone(), f));
        let mut contenders = Vec::from_iter(measured.chain(contenders));
        let mut seen = HashSet::new();
        contenders.retain(|(spec, _)| seen.insert(spec.clone()));
        contenders
    }

    /// The first of each ladder, so that one codec's levels cannot take every place.
    fn first_of_each<'a>(
        &self,
        all: impl Iterator<Item = &'a Figures>,
        most: usize,
    ) -> Vec<&'a Figures> {
        let mut seen = HashSet::new();
        let ladder_of = |spec: &String| self.0.iter().position(|ladder| ladder.contains(spec));
        all.filter(|figures| seen.insert(ladder_of(&figures.codec))).take(most).collect()
    }

    fn neighbours(&self, spec: &String) -> Vec<&String> {
        let pairs = self.0.iter().flat_map(|ladder| ladder.windows(2));
        pairs.filter(|pair| pair.contains(spec)).flatten().filter(|other| *other != spec).collect()
    }
}
