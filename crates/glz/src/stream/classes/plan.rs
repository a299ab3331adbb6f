//! What the encoder decides by looking ahead: each symbol's traits, and which references use the ring.
//!
//! This is selective recency modelling. The decoder is told the outcome, and knows none of these rules.

use super::lane::{HIGHEST_RANK, MOST_COUNTED, RING};
use super::traits::Traits;
use crate::grammar::{Event, Expansion, Grammar, events};
use crate::kernel::LANES;
use crate::math::log2;
use crate::options::Options;

/// The most uses of all symbols that a reference reaches back through the ring.
const HORIZON: u32 = 4000;
/// A distance counts as short only if it is under the symbol's average distance by this factor.
const BURST: u32 = 16;
/// A symbol with no more instances than this is never ergodic.
const ERGODIC_ABOVE: u32 = 4;
/// What each use in the ring costs the other symbols, which it pushes further back.
const CROWDING_BITS: f32 = 0.3;
/// How many ranks of frequent symbols share a doubling of frequency.
const RANKS_PER_OCTAVE: f32 = 1.2;

pub struct Plan {
    /// By symbol.
    pub traits: Vec<Traits>,
    /// By reference.
    pub from_ring: Vec<bool>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    instances: u32,
    /// The number of its last use among all uses, and among those in its lane's ring.
    last_use: u32,
    last_in_ring: u32,
    from_ring: u32,
    /// What the ring saves on those.
    bits_saved: f32,
    lane: u8,
    ergodic: bool,
}

impl Plan {
    pub fn new(grammar: &Grammar, options: &Options) -> Self {
        let tally = |(instances, of): (u32, &Expansion)| Tally {
            instances,
            lane: of.lead,
            ..Tally::default()
        };
        let mut tallies: Vec<Tally> =
            grammar.instances().into_iter().zip(&grammar.expansions).map(tally).collect();
        if options.mtf && options.ergodic {
            choose_from_ring(grammar, &mut tallies, true);
            for tally in &mut tallies {
                tally.ergodic = tally.instances > ERGODIC_ABOVE
                    && tally.bits_saved < CROWDING_BITS * tally.instances as f32 + 2.0;
                tally.from_ring = 0;
            }
        }
        let from_ring = choose_from_ring(grammar, &mut tallies, options.mtf);
        let traits = |(symbol, tally): (usize, &Tally)| {
            let (lane, row) = grammar.own_classes(symbol as u32);
            let rank = rank(tally.instances.saturating_sub(1 + tally.from_ring), options.instances);
            Traits { rank, ergodic: tally.ergodic, lane, row }
        };
        Self { traits: tallies.iter().enumerate().map(traits).collect(), from_ring }
    }
}

/// Says for each reference whether it uses the ring, and tallies those that do.
fn choose_from_ring(grammar: &Grammar, tallies: &mut [Tally], may_use_ring: bool) -> Vec<bool> {
    let mut lane_uses = [0_u32; LANES];
    tallies.iter().for_each(|tally| lane_uses[usize::from(tally.lane)] += tally.instances);
    let mut from_ring = Vec::with_capacity(lane_uses.iter().sum::<u32>() as usize);
    let (mut remembered, mut now) = ([0_u32; LANES], 0);
    for event in events(grammar) {
        let (Event::Defined(symbol) | Event::Reference(symbol)) = event else { continue };
        let tally = &mut tallies[symbol as usize];
        let lane = usize::from(tally.lane) % LANES;
        if let Event::Reference(_) = event {
            let distance = remembered[lane] - tally.last_in_ring;
            let odds = BURST * (distance.min(RING) + 2);
            let is_short = (distance < RING)
                & (now - tally.last_use < HORIZON)
                & (u64::from(odds) * u64::from(tally.instances) < lane_uses[lane].into())
                & !tally.ergodic
                & may_use_ring;
            if is_short {
                tally.from_ring += 1;
                tally.bits_saved += log2(lane_uses[lane] / tally.instances) - log2(odds);
            }
            from_ring.push(is_short);
        }
        remembered[lane] += u32::from(!tally.ergodic);
        (tally.last_use, tally.last_in_ring) = (now, remembered[lane]);
        now += 1;
    }
    from_ring
}

/// The rank for a symbol that is taken so many times from the dictionary.
fn rank(instances: u32, may_count: bool) -> u8 {
    let fewest = if may_count { u32::from(MOST_COUNTED) + 1 } else { 1 };
    if instances < fewest {
        return instances as u8;
    }
    (MOST_COUNTED + 1 + ((log2(instances) - log2(fewest)) * RANKS_PER_OCTAVE) as u8)
        .min(HIGHEST_RANK)
}
