//! What the encoder decides by looking ahead: each symbol's attributes, and which references use
//! the ring.
//!
//! This is selective recency modelling. The decoder is told the outcome, and knows none of these
//! rules.

use super::bucket_tables::MAX_RANK;
use super::buckets::{MAX_COUNTED, RING_LENGTH};
use crate::entropy::log2;
use crate::grammar::{Event, Expansion, Grammar, LEAD_CLASSES, events};
use crate::options::Options;

// These numbers were set by trial, and are no part of the format. Most of them trade the bits that
// the ring saves on a symbol that comes again soon against what it adds to the cost of the others.

/// A reference uses the ring only if its symbol was among this many latest uses, of all classes.
const MAX_GAP: u32 = 2000;
/// A distance counts as short only if it is under the symbol's average distance by this factor.
const SHORT_GAP_FACTOR: u32 = 16;
/// A symbol with no more instances than this is never ergodic.
const ERGODIC_ABOVE: u32 = 4;
/// What each use in the ring costs the other symbols, whose distances it lengthens.
const RING_USE_BITS: f32 = 0.3;
/// A symbol is ergodic unless the ring saves this much more on it than it costs the others.
const MIN_SAVING_BITS: f32 = 2.0;
/// Added to a distance when its cost is estimated, since even the shortest is not free to code.
const DISTANCE_OFFSET: u32 = 2;
/// How many ranks of frequent symbols share a doubling of frequency. More give each symbol a more
/// exact probability, and reach the highest rank sooner.
const RANKS_PER_OCTAVE: f32 = 1.2;

#[derive(Clone, Copy)]
pub struct SymbolAttributes {
    pub rank: u8,
    pub ergodic: bool,
}

pub struct Plan {
    /// By symbol.
    pub attributes: Vec<SymbolAttributes>,
    /// By reference.
    pub from_ring: Vec<bool>,
}

#[derive(Clone, Copy, Default)]
struct Usage {
    instances: u32,
    /// The number of its last use among all uses, and among those in its lead class's ring.
    last_use: u32,
    last_in_ring: u32,
    from_ring: u32,
    /// What the ring saves on those.
    bits_saved: f32,
    lead_class: u8,
    ergodic: bool,
}

impl Plan {
    pub fn new(grammar: &Grammar, options: &Options) -> Self {
        let usage = |(instances, of): (u32, &Expansion)| Usage {
            instances,
            lead_class: of.lead,
            ..Usage::default()
        };
        let mut usages: Vec<Usage> =
            grammar.instances().into_iter().zip(&grammar.expansions).map(usage).collect();
        if options.mtf && options.ergodic {
            choose_from_ring(grammar, &mut usages, true);
            for usage in &mut usages {
                usage.ergodic = usage.instances > ERGODIC_ABOVE
                    && usage.bits_saved < RING_USE_BITS * usage.instances as f32 + MIN_SAVING_BITS;
                usage.from_ring = 0;
            }
        }
        let from_ring = choose_from_ring(grammar, &mut usages, options.mtf);
        let attributes = |usage: &Usage| {
            let rank = rank(usage.instances.saturating_sub(1 + usage.from_ring), options.instances);
            SymbolAttributes { rank, ergodic: usage.ergodic }
        };
        Self { attributes: usages.iter().map(attributes).collect(), from_ring }
    }
}

/// Says for each reference whether it uses the ring, and counts those that do.
fn choose_from_ring(grammar: &Grammar, usages: &mut [Usage], may_use_ring: bool) -> Vec<bool> {
    let mut class_uses = [0_u32; LEAD_CLASSES];
    usages.iter().for_each(|usage| class_uses[usize::from(usage.lead_class)] += usage.instances);
    let mut from_ring = Vec::with_capacity(class_uses.iter().sum::<u32>() as usize);
    let (mut ring_pushes, mut now) = ([0_u32; LEAD_CLASSES], 0);
    for event in events(grammar) {
        let (Event::Defined(symbol) | Event::Reference(symbol)) = event else { continue };
        let usage = &mut usages[symbol as usize];
        let lead_class = usize::from(usage.lead_class) % LEAD_CLASSES;
        if let Event::Reference(_) = event {
            let distance = ring_pushes[lead_class] - usage.last_in_ring;
            // The ring is taken to cost as much as one choice among this many. The dictionary
            // costs one among `class_uses / instances`, and the cheaper of the two is used.
            let ring_choices = SHORT_GAP_FACTOR * (distance.min(RING_LENGTH) + DISTANCE_OFFSET);
            let is_short = (distance < RING_LENGTH)
                & (now - usage.last_use < MAX_GAP)
                & (u64::from(ring_choices) * u64::from(usage.instances)
                    < class_uses[lead_class].into())
                & !usage.ergodic
                & may_use_ring;
            if is_short {
                usage.from_ring += 1;
                usage.bits_saved +=
                    log2(class_uses[lead_class] / usage.instances) - log2(ring_choices);
            }
            from_ring.push(is_short);
        }
        ring_pushes[lead_class] += u32::from(!usage.ergodic);
        (usage.last_use, usage.last_in_ring) = (now, ring_pushes[lead_class]);
        now += 1;
    }
    from_ring
}

/// The rank for a symbol that is taken so many times from the dictionary.
fn rank(instances: u32, may_count: bool) -> u8 {
    let fewest = if may_count { u32::from(MAX_COUNTED) + 1 } else { 1 };
    if instances < fewest {
        return instances as u8;
    }
    (MAX_COUNTED + 1 + ((log2(instances) - log2(fewest)) * RANKS_PER_OCTAVE) as u8).min(MAX_RANK)
}
