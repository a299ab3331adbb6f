//! Which settings are worth measuring next.

use std::collections::HashSet;

use ltcb_results::{Direction, median};

use super::ladders::Ladders;
use super::needs::{Figures, Limit, Needs, STORE};
use super::sample::Extent;

/// A decoder that sets up a model may be this many times faster each time that its input doubles.
/// `glz`'s gains the most.
const SPEED_UP_PER_DOUBLING: f64 = 1.27;
/// The next level up is taken to be this many times slower, until it has been measured.
const SLOWDOWN_PER_LEVEL: f64 = 1.7;
/// The leaders of this many ladders are measured whatever else is.
const LEADING_LADDERS: usize = 2;
const SETTINGS_THAT_SHOW_A_CHANGE: usize = 5;
/// What the speeds of a setting may change by in a round that it misses.
const UNCERTAINTY_OF_AN_ESTIMATE: f64 = 0.1;
/// What most people would use. With its window of 2 MiB it also finds repeats that no small sample has.
const REFERENCE: &str = "zstd:3";
/// Sizes within this factor count as the same.
const TIE: f64 = 1.0005;

/// What one round found.
#[derive(Clone, Default)]
pub struct Round {
    pub extent: Extent,
    /// In the order of [`Needs::rank`].
    pub ranked: Vec<Figures>,
}

impl Round {
    pub fn figures(&self, spec: &str) -> Option<&Figures> {
        self.ranked.iter().find(|figures| figures.codec == spec)
    }

    /// This round's figures, and an estimate of what the rest of `earlier` would have done in it.
    pub fn completed_from(&self, earlier: &Self, needs: &Needs) -> Self {
        let change = |now: &Figures| Some(now.ratio / earlier.figures(&now.codec)?.ratio);
        let coders = self.ranked.iter().filter(|one| one.codec != STORE);
        let changes = Vec::from_iter(coders.filter_map(change).take(SETTINGS_THAT_SHOW_A_CHANGE));
        let change = if changes.is_empty() { 1.0 } else { median(&changes) };
        let mut all = self.clone();
        for mut old in
            earlier.ranked.iter().filter(|old| self.figures(&old.codec).is_none()).cloned()
        {
            old.ratio *= if old.codec == STORE { 1.0 } else { change };
            old.uncertainties =
                old.uncertainties.map(|own| Some(own.unwrap_or(0.0) + UNCERTAINTY_OF_AN_ESTIMATE));
            all.ranked.push(old);
        }
        needs.rank(&mut all.ranked);
        all
    }

    /// Levels that tie on excerpts mostly differ in their windows, so on whole files the highest is
    /// the smallest. This is the highest of `rungs` that ties with `one` within the limits.
    fn highest_tie<'a>(&'a self, needs: &Needs, rungs: &[String], one: &'a Figures) -> &'a Figures {
        let is_tie = |other: &&Figures| {
            needs.are_met_by(other) && needs.cost(other) <= TIE * needs.cost(one)
        };
        let tie = rungs.iter().rev().filter_map(|rung| self.figures(rung)).find(is_tie);
        tie.filter(|_| self.extent.doublings > 0.0).unwrap_or(one)
    }

    /// Whether `figures` could be within the limits on more data, if they are so many times better.
    pub fn may_meet(&self, needs: &Needs, figures: &Figures, slack: f64) -> bool {
        let speed_up = SPEED_UP_PER_DOUBLING.powf(self.extent.doublings);
        needs.shortfalls(figures).into_iter().all(|(limit, times)| match limit {
            Limit::Speed(Direction::Decompress) => times <= slack.max(speed_up),
            _ => times <= slack,
        })
    }
}

/// How much a codec's figures may yet change.
#[derive(Clone, Copy)]
pub struct Cut {
    /// It may miss a limit this many times over.
    pub slack: f64,
    /// Its cost may be this many times the best's.
    pub margin: f64,
}

#[derive(Clone)]
pub struct Contender {
    pub spec: String,
    /// As measured, or as guessed from a neighbour's.
    pub speeds: [f64; 2],
    /// Its cost, or infinity if it was not within the limits.
    pub promise: f64,
    pub needs_exact_times: bool,
    pub standing: Standing,
}

impl Contender {
    pub fn of(needs: &Needs, figures: &Figures, standing: Standing) -> Self {
        let needs_exact_times = needs.need_exact_times_of(figures);
        let promise = if needs.are_met_by(figures) { needs.cost(figures) } else { f64::INFINITY };
        Self {
            spec: figures.codec.clone(),
            speeds: figures.speeds,
            promise,
            needs_exact_times,
            standing,
        }
    }
}

/// Why a setting is worth measuring. The first is the best reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// It is the best so far, or the best that is safely within the limits, in case that one is not.
    Needed,
    /// It leads one of the best ladders.
    Leading,
    /// It is within the cut, or next to one that is.
    Close,
    /// It leads a ladder that is behind. A small sample can be far off, as with long repeats.
    Behind,
}

/// The settings that `round` suggests, in the order in which they deserve time.
pub fn choose(ladders: &Ladders, needs: &Needs, round: &Round, cut: Cut) -> Vec<Contender> {
    let Some(best) = round.ranked.first() else { return Vec::new() };
    // Of each ladder: the best within the limits, and the nearest miss that would be better.
    let (mut anchors, mut far_misses) = (Vec::new(), Vec::new());
    for rungs in ladders.each() {
        let own = || round.ranked.iter().filter(|figures| rungs.contains(&figures.codec));
        let leader = own().find(|figures| needs.are_met_by(figures));
        let leader = leader.map(|leader| round.highest_tie(needs, rungs, leader));
        let would_lead = |miss: &&Figures| {
            !needs.are_met_by(miss) && leader.is_none_or(|one| needs.cost(miss) < needs.cost(one))
        };
        anchors.extend(leader.map(|figures| (figures, rungs)));
        match own().find(would_lead) {
            Some(miss) if round.may_meet(needs, miss, cut.slack) || miss.codec == best.codec => {
                anchors.push((miss, rungs));
            }
            // A slow moment, or the cost of starting, must not rule a whole ladder out.
            Some(miss) if leader.is_none() && needs.cost(miss) < needs.cost(best) => {
                far_misses.extend(round.may_meet(needs, miss, cut.slack.powi(3)).then_some(miss));
            }
            _ => {}
        }
    }
    anchors.sort_by(|a, b| needs.cost(a.0).total_cmp(&needs.cost(b.0)));
    let (close, behind): (Vec<_>, Vec<_>) =
        anchors.into_iter().partition(|(one, _)| needs.cost(one) <= cut.margin * needs.cost(best));

    let within = close.iter().map(|(one, _)| *one).filter(|one| needs.are_met_by(one));
    let safe = round.ranked.iter().find(|one| needs.are_safely_met_by(one, cut.slack));
    let needed =
        [best].into_iter().chain(safe).map(|one| Contender::of(needs, one, Standing::Needed));
    let leading =
        within.take(LEADING_LADDERS).map(|one| Contender::of(needs, one, Standing::Leading));
    let mut chosen = Vec::from_iter(needed.chain(leading));
    let guess = Figures { codec: REFERENCE.into(), speeds: [1e8; 2], ..best.clone() };
    let reference = Some(round.figures(REFERENCE).unwrap_or(&guess))
        .filter(|one| round.may_meet(needs, one, cut.slack));
    chosen.extend(reference.map(|one| Contender {
        promise: f64::INFINITY,
        ..Contender::of(needs, one, Standing::Leading)
    }));
    for steps in [0, -1, 1, -2, 2, 3] {
        chosen.extend(
            close.iter().filter_map(|(one, rungs)| neighbour(needs, round, one, rungs, steps)),
        );
    }
    chosen.extend(far_misses.into_iter().map(|one| Contender::of(needs, one, Standing::Close)));
    let behind = behind.into_iter().map(|(one, _)| one).filter(|one| needs.are_met_by(one));
    chosen.extend(behind.map(|one| Contender::of(needs, one, Standing::Behind)));

    let mut seen = HashSet::new();
    chosen.retain(|contender| seen.insert(contender.spec.clone()));
    chosen
}

/// The setting so many `steps` above `anchor`, unless that is beyond one which is too slow already.
fn neighbour(
    needs: &Needs,
    round: &Round,
    anchor: &Figures,
    rungs: &[String],
    steps: isize,
) -> Option<Contender> {
    let place = rungs.iter().position(|rung| *rung == anchor.codec)?;
    let (spec, up) = (rungs.get(place.checked_add_signed(steps)?)?, steps.max(0) as usize);
    let mut between = rungs[place..place + up].iter().filter_map(|rung| round.figures(rung));
    if needs.weigh_compress_speed() && between.any(|one| !needs.are_met_by(one)) {
        return None;
    }
    let speeds = [anchor.speeds[0] / SLOWDOWN_PER_LEVEL.powi(up as i32), anchor.speeds[1]];
    let guess = Figures { codec: spec.clone(), speeds, ..anchor.clone() };
    Some(Contender::of(needs, round.figures(spec).unwrap_or(&guess), Standing::Close))
}

/// Puts the highest level that ties with the best first, unless its time or its memory could count
/// against it.
pub fn prefer_longer_windows(ladders: &Ladders, needs: &Needs, round: &mut Round) {
    let is_free = !needs.weigh_compress_speed() && needs.max_memory_bytes.is_none();
    let Some(best) = round.ranked.first().filter(|_| is_free) else { return };
    let rungs = ladders.each().find(|rungs| rungs.contains(&best.codec)).unwrap_or_default();
    let highest = &round.highest_tie(needs, rungs, best).codec;
    if let Some(place) = round.ranked.iter().position(|one| one.codec == *highest) {
        round.ranked[..=place].rotate_right(1);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn of_levels_that_tie_on_an_excerpt_the_highest_within_the_limits_goes_on() {
        let needs = Needs { min_compress_speed: Some(20.0), ..Needs::default() };
        let levels = [("low", 30.0), ("high", 27.0), ("slow", 10.0)];
        let ranked = Vec::from(levels.map(|(codec, speed)| Figures {
            codec: codec.into(),
            ratio: 3.0,
            speeds: [speed; 2],
            ..Figures::default()
        }));
        let rungs = levels.map(|(codec, _)| codec.to_owned());
        let leader = |doublings| {
            let round =
                Round { extent: Extent { doublings, ..Extent::default() }, ranked: ranked.clone() };
            round.highest_tie(&needs, &rungs, &ranked[0]).codec.clone()
        };
        assert_eq!([0.0, 3.0].map(leader), ["low", "high"]);
    }
}
