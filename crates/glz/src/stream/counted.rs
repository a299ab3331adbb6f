//! A quick model of the commonest leading characters: a table for each context, which is only
//! searched for each symbol, and worked out again from its counts now and then.

use bytemuck::{Zeroable, zeroed_box};

use super::coder::Coder;
use super::context::Context;
use super::kernel::{Kernel, LANES, TOTAL};
use super::leading::hash;
use crate::alphabet::LEADS;

const CONTEXT_BITS: u32 = 11;
/// The lane for every leading character that has none.
const ESCAPE: usize = LANES - 1;
/// A row's counts are halved when they add up to this.
const MOST_COUNTS: u32 = 1 << 12;
/// How many counts of its own a row needs to weigh as much as the order-1 counts.
const PRIOR: f32 = 48.0;
/// The most symbols between two reckonings of a table.
const LONGEST_WAIT: u32 = 512;

#[derive(Zeroable)]
#[repr(C, align(64))]
struct Tables {
    /// By context: where each lane starts.
    starts: [[i16; LANES]; 1 << CONTEXT_BITS],
    counts: [[u16; LANES]; 1 << CONTEXT_BITS],
    /// By the order-1 context: the counts that a thin row falls back on.
    order1: [[u32; LANES]; 512],
    /// By context: how many more symbols its table serves.
    waits: [u16; 1 << CONTEXT_BITS],
}

pub struct CountedModel {
    tables: Box<Tables>,
    leads: [u8; LANES],
    lanes: [u8; LEADS],
}

impl CountedModel {
    pub fn new() -> Self {
        let lanes = std::array::from_fn(|lead| lead.min(ESCAPE) as u8);
        Self { tables: zeroed_box(), leads: std::array::from_fn(|lane| lane as u8), lanes }
    }

    /// Gives a lane to each leading character that has been used twice as often as one that has a lane.
    pub fn deal_lanes(&mut self, uses: &[u32; LEADS]) {
        for lead in 0..LEADS {
            let holder_uses = |lane: &usize| uses[usize::from(self.leads[*lane])];
            if usize::from(self.lanes[lead]) == ESCAPE
                && uses[lead] > 0
                && let Some(lane) = (0..ESCAPE).min_by_key(holder_uses)
                && uses[lead] > 2 * holder_uses(&lane)
            {
                self.lanes[usize::from(self.leads[lane])] = ESCAPE as u8;
                (self.lanes[lead], self.leads[lane]) = (lane as u8, lead as u8);
            }
        }
    }

    /// Codes `lead` if it has a lane, and otherwise says that it has none.
    #[inline(always)]
    pub fn code<C: Coder>(
        &mut self,
        kernel: impl Kernel,
        coder: &mut C,
        context: &Context,
        lead: u8,
    ) -> Option<u8> {
        let (row, order1) =
            (hash(context.tail << 16 | u32::from(context.space), CONTEXT_BITS), context.order1());
        let tables = &mut *self.tables;
        if tables.waits[row] == 0 {
            tables.reckon(row, order1);
        }
        let (starts, target) = (&tables.starts[row], coder.target(TOTAL));
        let lane = if C::DECODES {
            kernel.lane_at(starts, target)
        } else {
            self.lanes[usize::from(lead)].into()
        } % LANES;
        // The first start is 0, which stands for the total when it comes round again.
        let size = starts[(lane + 1) % LANES].wrapping_sub(starts[lane]) & i16::MAX;
        coder.share(starts[lane].cast_unsigned().into(), size.cast_unsigned().into(), TOTAL);
        tables.waits[row] -= 1;
        tables.counts[row][lane] += 1;
        tables.order1[order1][lane] += 1;
        (lane != ESCAPE).then_some(self.leads[lane])
    }
}

impl Tables {
    #[inline(always)]
    fn reckon(&mut self, row: usize, order1: usize) {
        let (counts, wider) = (&mut self.counts[row], &mut self.order1[order1]);
        let seen: u32 = counts.iter().map(|count| u32::from(*count)).sum();
        let wider_seen: u32 = wider.iter().sum();
        // Each lane has its counts, a share of some more as the order-1 counts go, and at least 1.
        let unit = (TOTAL - 2 * LANES as u32) as f32 / (seen as f32 + PRIOR);
        let wider_unit = unit * PRIOR / (wider_seen as f32 + 0.25 * LANES as f32);
        let sizes: [i16; LANES] = std::array::from_fn(|lane| {
            let size = f32::from(counts[lane]) * unit
                + (wider[lane].cast_signed() as f32 + 0.25) * wider_unit;
            // The same as rounding to a whole number, which a cast would do more slowly.
            (size + 8_388_608.0).to_bits() as i16 + 1
        });
        let mut start = 0_i16;
        for (slot, size) in self.starts[row].iter_mut().zip(sizes) {
            (*slot, start) = (start, start.wrapping_add(size));
        }
        if seen >= MOST_COUNTS {
            *counts = counts.map(|count| count - count / 2);
        }
        if wider_seen >= 4 * MOST_COUNTS {
            *wider = wider.map(|count| count - count / 2);
        }
        self.waits[row] = (seen / 3 + 6).min(LONGEST_WAIT) as u16;
    }
}
