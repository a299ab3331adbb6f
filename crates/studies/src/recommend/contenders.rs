//! Which settings go on to the next round.

use std::collections::HashSet;

use ltcb_results::Direction;

use super::ladders::Ladders;
use super::sample::Sample;
use crate::recommend::needs::{Figures, Limit, Needs};

/// A decoder that sets up a model may be faster on a whole file by this power of how many times
/// larger that is than its excerpt. `glz`'s gains the most.
const SPEED_UP_EXPONENT: f64 = 0.35;
/// Where time is short, those that cannot win may add this share to the time of those that can.
const MAX_SHARE_FOR_EXTRAS: f64 = 0.25;
/// Sizes within this factor count as the same.
const TIE: f64 = 1.0005;

/// What one round found.
pub struct Round {
    pub sample: Sample,
    /// In the order of [`Needs::rank`].
    pub ranked: Vec<Figures>,
}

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

pub struct Contender<'a> {
    pub spec: String,
    /// Its own figures, or a neighbour's.
    pub like: &'a Figures,
    /// It is unlikely to win, and is there to be compared with.
    is_extra: bool,
}

/// How many times faster a decoder may be on whole files than on `sample`.
pub fn possible_speed_up(sample: &Sample) -> f64 {
    sample.max_shortening.powf(SPEED_UP_EXPONENT)
}

/// `tried` are the settings that any round has measured.
pub fn choose<'a>(
    ladders: &Ladders,
    needs: &Needs,
    round: &'a Round,
    tried: &HashSet<String>,
    cut: Cut,
) -> Vec<Contender<'a>> {
    let ranked = &round.ranked;
    let Some(best) = ranked.first() else { return Vec::new() };
    let (within, outside): (Vec<_>, Vec<_>) = ranked.iter().partition(|f| needs.are_met_by(f));
    let is_safe = |figures: &Figures| needs.shortfall(figures) * cut.slack <= 1.0;
    let is_close = |figures: &&Figures| needs.cost(figures) <= cut.margin * needs.cost(best);
    let may_meet_needs = |figures: &Figures| {
        needs.shortfalls(figures).into_iter().all(|(limit, times)| match limit {
            Limit::Speed(Direction::Decompress) => {
                times <= cut.slack.max(possible_speed_up(&round.sample))
            }
            _ => times <= cut.slack,
        })
    };
    let could_win = |figures: &&Figures| {
        within.is_empty() || may_meet_needs(figures) && needs.cost(figures) < needs.cost(best)
    };
    let leaders = first_of_each(ladders, within.iter().copied().filter(is_close), cut.most);
    let mut near_misses = Vec::from_iter(outside.iter().copied().filter(could_win));
    // A lower level is no cure for slow decompressing.
    let is_lower_a_cure = needs.weigh_compress_speed() || needs.max_memory_bytes.is_some();
    if !is_lower_a_cure && !within.is_empty() {
        near_misses.sort_by(|a, b| needs.cost(a).total_cmp(&needs.cost(b)));
    }
    let near_misses = first_of_each(ladders, near_misses.into_iter(), cut.most);

    let mut chosen = Vec::new();
    let mut add = |spec: &str, like: &'a Figures, is_extra: bool| {
        let like = ranked.iter().find(|figures| figures.codec == spec).unwrap_or(like);
        chosen.push(Contender { spec: spec.into(), like, is_extra });
    };
    // One that is safely within the limits goes on, in case all the leaders turn out to miss.
    let fallback = within.iter().find(|figures| is_safe(figures));
    for figures in leaders.iter().chain(&near_misses).chain(fallback) {
        add(&figures.codec, figures, false);
    }
    for figures in leaders.iter().take(cut.with_neighbours) {
        let may_be_too_slow = !is_safe(figures) || needs.link_bits_per_second.is_some();
        ladders.above(&figures.codec).inspect(|spec| add(spec, figures, false));
        ladders.below(&figures.codec).inspect(|spec| add(spec, figures, !may_be_too_slow));
        // A first round that ran out of time has left the upper part of the ladder untried.
        let untried = ladders.coarse_above(&figures.codec).filter(|spec| !tried.contains(*spec));
        untried
            .take(if is_safe(figures) { 2 } else { 0 })
            .for_each(|spec| add(spec, figures, false));
    }
    for figures in near_misses.iter().take(cut.with_neighbours) {
        ladders.below(&figures.codec).inspect(|spec| add(spec, figures, !is_lower_a_cure));
    }
    // A step up that is far slower would take the others' time.
    let step_up = needs.step_up(best, ranked);
    let step_up = step_up.filter(|up| up.seconds_per_byte() < 20.0 * best.seconds_per_byte());
    for figures in
        [within.get(1).copied(), needs.step_down(best, ranked), step_up].into_iter().flatten()
    {
        add(&figures.codec, figures, true);
    }

    chosen.sort_by_key(|contender| contender.is_extra);
    let mut seen = HashSet::new();
    chosen.retain(|contender| seen.insert(contender.spec.clone()));
    chosen
}

/// Leaves more of a round's time to those that can win.
pub fn drop_slow_extras(contenders: &mut Vec<Contender>) {
    let time = |contender: &Contender| contender.like.seconds_per_byte();
    let needed: f64 = contenders.iter().filter(|contender| !contender.is_extra).map(time).sum();
    let mut time_for_extras = 0.0;
    contenders.sort_by(|a, b| time(a).total_cmp(&time(b)));
    contenders.retain(|contender| {
        time_for_extras += if contender.is_extra { time(contender) } else { 0.0 };
        !contender.is_extra || time_for_extras <= MAX_SHARE_FOR_EXTRAS * needed
    });
}

/// Levels that tie on excerpts mostly differ in their windows, so on whole files the highest is the
/// smallest. This puts that one first, unless its time or its memory could count against it.
pub fn prefer_longer_windows(ladders: &Ladders, needs: &Needs, round: &mut Round) {
    let Some(best) = round.ranked.first().filter(|_| round.sample.has_excerpts()) else { return };
    if needs.weigh_compress_speed() || needs.max_memory_bytes.is_some() {
        return;
    }
    let ladder = |figures: &Figures| ladders.position(&figures.codec).map(|(ladder, _)| ladder);
    let ties = round.ranked.iter().enumerate().filter(|(_, other)| {
        needs.are_met_by(other) && ladder(other) == ladder(best) && other.ratio * TIE >= best.ratio
    });
    if let Some((highest, _)) = ties.max_by_key(|(_, tie)| ladders.position(&tie.codec)) {
        round.ranked[..=highest].rotate_right(1);
    }
}

/// The first of each ladder, so that one codec's levels cannot take every place.
fn first_of_each<'a>(
    ladders: &Ladders,
    all: impl Iterator<Item = &'a Figures>,
    most: usize,
) -> Vec<&'a Figures> {
    let mut seen = HashSet::new();
    let ladder = |figures: &Figures| ladders.position(&figures.codec).map(|(ladder, _)| ladder);
    all.filter(|figures| seen.insert(ladder(figures))).take(most).collect()
}
