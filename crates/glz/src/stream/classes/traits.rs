//! What ends each definition.

use super::lane::HIGHEST_RANK;
use crate::kernel::LANES;
use crate::stream::coder::{AdaptiveBit, AdaptiveTree, Coder};
use crate::stream::structure::{Defined, TraitsModel};

/// How many context classes the format allows.
pub const ROWS: usize = 256;

#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    /// Which bucket it starts in, counting from the rarest.
    pub rank: u8,
    /// It keeps an even frequency, and never goes to the ring.
    pub ergodic: bool,
    /// These two, unless it inherits them. A terminal has both.
    pub lane: Option<u8>,
    pub row: Option<u8>,
}

/// Ranks come in groups of this many, after the lowest group.
const GROUP: usize = 4;

#[derive(Default)]
pub struct ClassTraits {
    /// These three by what was defined. Most ranks are in the lowest group.
    is_rare: [AdaptiveBit; 3],
    group: [AdaptiveTree<8>; 3],
    member: [[AdaptiveTree<GROUP>; 8]; 3],
    /// These four by rank. Most rules are plain: they inherit both classes and are not ergodic.
    is_plain: [AdaptiveBit; 32],
    ergodic: [AdaptiveBit; 32],
    has_lane: [[AdaptiveBit; 2]; 32],
    has_row: [[AdaptiveBit; 4]; 32],
    lane: AdaptiveTree<LANES>,
    row: AdaptiveTree<ROWS>,
}

impl TraitsModel for ClassTraits {
    type Traits = Traits;

    #[inline(always)]
    fn has_queues(&self) -> bool {
        false
    }

    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, of: Defined, known: Traits) -> Traits {
        let (kind, rank) = (of as usize, usize::from(known.rank));
        let group = match self.is_rare[kind].code(coder, rank < GROUP) {
            true => 0,
            false => self.group[kind].code(coder, rank / GROUP),
        };
        let member = self.member[kind][group % 8].code(coder, rank % GROUP);
        let rank = (group * GROUP + member).min(HIGHEST_RANK.into());

        let is_terminal = of == Defined::Terminal;
        let is_plain = !known.ergodic && known.lane.is_none() && known.row.is_none();
        if !is_terminal && self.is_plain[rank].code(coder, is_plain) {
            return Traits { rank: rank as u8, ..Traits::default() };
        }
        let ergodic = self.ergodic[rank].code(coder, known.ergodic);
        let has_lane = is_terminal
            || self.has_lane[rank][usize::from(ergodic)].code(coder, known.lane.is_some());
        let has_row = is_terminal
            || self.has_row[rank][2 * usize::from(has_lane) + usize::from(ergodic)]
                .code(coder, known.row.is_some());
        let class = |known: Option<u8>| usize::from(known.unwrap_or(0));
        Traits {
            rank: rank as u8,
            ergodic,
            lane: has_lane.then(|| self.lane.code(coder, class(known.lane)) as u8),
            row: has_row.then(|| self.row.code(coder, class(known.row)) as u8),
        }
    }
}
