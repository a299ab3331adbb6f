//! The part of the stream that says which old symbol each reference is, and where each symbol waits
//! for its next use.

use ltcb_codec::Result;

use super::context::{Context, Ending, Features};
use super::dictionary::Dictionary;
use super::entry::{Entry, Frequency};
use super::leading::LeadingModel;
use super::queues::Queues;
use crate::alphabet::Terminal;
use crate::entropy::coder::{AdaptiveBit, Coder};
use crate::kernel::{CLASSES, Kernel};
use crate::stream::structure::MAX_OPEN_RULES;

/// A symbol with fewer instances in the dictionary has no space bit, and keeps that of its last
/// part.
const SPACE_BIT_FROM: u32 = 8;
const LEAD_SLOTS: usize = 2 * MAX_OPEN_RULES;

/// Leading characters have a range coder of their own, so that a decoder can work on both at once.
pub struct Coders<C> {
    pub leads: C,
    pub choices: C,
}

/// What the encoder knows of a use of a symbol. A decoder passes the default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Use {
    pub id: u32,
    /// Its next use will be from a queue.
    pub to_queue: bool,
}

/// A definition that has begun.
#[derive(Clone, Copy)]
struct Open {
    id: u32,
    /// The index of its leading character in [`References::first_leads`].
    lead_slot: u16,
    context: Context,
}

pub struct References {
    features: Features,
    leading: LeadingModel,
    dictionary: Dictionary,
    queues: Queues,
    context: Context,
    /// After a use from the dictionary, by history and class. For ergodic symbols it learns
    /// "never".
    to_queue_old: [[AdaptiveBit; CLASSES]; 8],
    /// After a use from a queue, and after a definition, by history and instances.
    to_queue_otherwise: [[[AdaptiveBit; 8]; 8]; 2],
    /// By the space bit of the symbol's last part.
    space: [AdaptiveBit; 2],
    open: Vec<Open>,
    /// The leading character of each open definition. Those that begin together share a slot.
    first_leads: [u8; LEAD_SLOTS],
    /// The slot that the next leading character goes to. Slot 0 belongs to no definition.
    next_lead_slot: u16,
}

impl References {
    /// The encoder gives the number of its symbols, and the decoder 0.
    pub fn new(features: Features, symbols: usize) -> Self {
        Self {
            features,
            leading: LeadingModel::new(features),
            dictionary: Dictionary::new(symbols),
            queues: Queues::new(),
            context: Context::default(),
            to_queue_old: Default::default(),
            to_queue_otherwise: Default::default(),
            space: Default::default(),
            open: Vec::new(),
            first_leads: [0; LEAD_SLOTS],
            next_lead_slot: 0,
        }
    }

    /// How many bytes the symbols so far stand for.
    #[inline(always)]
    pub fn position(&self) -> u32 {
        self.context.position
    }

    /// Codes a symbol of the dictionary, and whether its next use is from a queue.
    #[inline(always)]
    pub fn old<C: Coder>(
        &mut self,
        kernel: impl Kernel,
        coders: &mut Coders<C>,
        remaining: u8,
        known: Use,
    ) -> Result<Entry> {
        // 1. The leading character, given the context and how much of the dictionary each one has.
        let lead = if C::DECODES { 0 } else { self.dictionary.location(known.id).lead };
        let situation = (&self.context, remaining << 1);
        let lead =
            self.leading.code(kernel, &mut coders.leads, situation, self.dictionary.masses(), lead);
        self.note_lead(lead);

        // 2. The symbol, among those with that leading character.
        let used_up = self.features.instances.into();
        let (entry, class) =
            self.dictionary.choose(kernel, &mut coders.choices, (lead, known.id), used_up)?;
        let used = *entry;
        self.context.advance(used.bytes, used.ending());
        // 3. Where its next use comes from. The dictionary keeps the symbol either way.
        if self.features.mtf {
            let to_queue = self.to_queue_old[used.history()][class % CLASSES]
                .code(&mut coders.choices, known.to_queue);
            entry.record_queueing(to_queue);
            if to_queue {
                self.queues.push(lead, *entry)?;
            }
        }
        Ok(used)
    }

    /// Codes a symbol of a queue, and whether its next use is from the queue too.
    #[inline(always)]
    pub fn queued<C: Coder>(
        &mut self,
        kernel: impl Kernel,
        coders: &mut Coders<C>,
        remaining: u8,
        known: Use,
    ) -> Result<Entry> {
        let lead = if C::DECODES { 0 } else { self.dictionary.location(known.id).lead };
        let situation = (&self.context, remaining << 1 | 1);
        let lead =
            self.leading.code(kernel, &mut coders.leads, situation, self.queues.masses(), lead);
        self.note_lead(lead);
        let entry = self.queues.take(&mut coders.choices, lead, known.id)?;
        self.context.advance(entry.bytes, entry.ending());
        self.maybe_queue(&mut coders.choices, (lead, entry), false, known.to_queue)
    }

    /// Begins a definition. No more than [`MAX_OPEN_RULES`] may be open.
    #[inline(always)]
    pub fn begin(&mut self, id: u32) {
        if self.next_lead_slot == 0 {
            self.next_lead_slot = self.open.len() as u16 + 1;
        }
        self.open.push(Open { id, lead_slot: self.next_lead_slot, context: self.context });
    }

    /// Begins the definition of a terminal, which is then complete.
    pub fn begin_terminal(&mut self, id: u32, terminal: Terminal) {
        self.begin(id);
        self.note_lead(self.features.alphabet.lead(terminal));
        self.context.advance(terminal.bytes().len() as u32, Ending::of_terminal(terminal));
    }

    /// Ends the innermost definition. Codes its space bit, and whether its next use is from a
    /// queue.
    #[inline(always)]
    pub fn end<C: Coder>(
        &mut self,
        coder: &mut C,
        frequency: Frequency,
        space: bool,
        to_queue: bool,
    ) -> Result<()> {
        let Some(Open { id, lead_slot, context: start }) = self.open.pop() else { return Ok(()) };
        let ends_in_letter = matches!(self.context.tail as u8, b'a'..=b'z' | 0x80..0xfd);
        if self.features.space && frequency.instances >= SPACE_BIT_FROM && ends_in_letter {
            self.context.space = self.space[usize::from(self.context.space)].code(coder, space);
        }
        let lead = self.first_leads[usize::from(lead_slot) % LEAD_SLOTS];
        let bytes = self.context.position - start.position;
        let mut entry = Entry::new(id, bytes, self.context.ending_since(&start), frequency);
        if self.features.mtf {
            entry = self.maybe_queue(coder, (lead, entry), true, to_queue)?;
        }
        self.dictionary.insert::<C>(lead, entry)
    }

    /// Gives `lead` to the definitions that have begun since the last symbol. If there are none it
    /// goes to slot 0, which saves a branch.
    #[inline(always)]
    fn note_lead(&mut self, lead: u8) {
        self.first_leads[usize::from(std::mem::take(&mut self.next_lead_slot)) % LEAD_SLOTS] = lead;
    }

    #[inline(always)]
    fn maybe_queue(
        &mut self,
        coder: &mut impl Coder,
        (lead, mut entry): (u8, Entry),
        is_new: bool,
        to_queue: bool,
    ) -> Result<Entry> {
        let bits = &mut self.to_queue_otherwise[usize::from(is_new)][entry.history()];
        let to_queue = bits[entry.instances().min(7) as usize].code(coder, to_queue);
        entry.record_queueing(to_queue);
        if to_queue {
            self.queues.push(lead, entry)?;
        }
        Ok(entry)
    }
}
