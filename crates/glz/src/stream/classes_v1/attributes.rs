//! The attributes that end each definition, and their model.

use crate::entropy::coder::{AdaptiveBit, AdaptiveTree, Coder};
use crate::grammar::LEAD_CLASSES;
use crate::stream::classes::buckets::MAX_RANK;
use crate::stream::structure::{AttributeModel, Defined};

/// How many context classes the format allows.
pub const CONTEXT_CLASSES: usize = 256;

#[derive(Clone, Copy, Debug, Default)]
pub struct Attributes {
    /// Which bucket it starts in, counting from the rarest.
    pub rank: u8,
    /// It keeps an even frequency, and never goes to the ring.
    pub ergodic: bool,
    /// This and the next are `None` if the symbol inherits them. A terminal has both.
    pub lead_class: Option<u8>,
    pub context_class: Option<u8>,
}

/// A rank is coded as a group of this many ranks, and then a member of the group.
const GROUP: usize = 4;

#[derive(Default)]
pub struct ClassAttributeModel {
    /// These three by what was defined. Most ranks are in the lowest group.
    is_rare: [AdaptiveBit; 3],
    group: [AdaptiveTree<8>; 3],
    member: [[AdaptiveTree<GROUP>; 8]; 3],
    /// These four by rank. Most rules have the defaults: they inherit both classes and are not
    /// ergodic.
    has_defaults: [AdaptiveBit; 32],
    ergodic: [AdaptiveBit; 32],
    has_lead_class: [[AdaptiveBit; 2]; 32],
    has_context_class: [[AdaptiveBit; 4]; 32],
    lead_class: AdaptiveTree<LEAD_CLASSES>,
    context_class: AdaptiveTree<CONTEXT_CLASSES>,
}

impl AttributeModel for ClassAttributeModel {
    type Attributes = Attributes;

    #[inline(always)]
    fn has_queues(&self) -> bool {
        false
    }

    #[inline(always)]
    fn code(&mut self, coder: &mut impl Coder, of: Defined, _: Attributes) -> Attributes {
        // Only a decoder calls this, and it ignores the values that it is given.
        let kind = of as usize;
        let is_rare = self.is_rare[kind].code(coder, false);
        let group = if is_rare { 0 } else { self.group[kind].code(coder, 0) };
        let member = self.member[kind][group % 8].code(coder, 0);
        let rank = (group * GROUP + member).min(MAX_RANK.into());

        let is_terminal = of == Defined::Terminal;
        if !is_terminal && self.has_defaults[rank].code(coder, false) {
            return Attributes { rank: rank as u8, ..Attributes::default() };
        }
        let ergodic = self.ergodic[rank].code(coder, false);
        let has_lead_class =
            is_terminal || self.has_lead_class[rank][usize::from(ergodic)].code(coder, false);
        let has_context_class = is_terminal
            || self.has_context_class[rank][2 * usize::from(has_lead_class) + usize::from(ergodic)]
                .code(coder, false);
        Attributes {
            rank: rank as u8,
            ergodic,
            lead_class: has_lead_class.then(|| self.lead_class.code(coder, 0) as u8),
            context_class: has_context_class.then(|| self.context_class.code(coder, 0) as u8),
        }
    }
}
