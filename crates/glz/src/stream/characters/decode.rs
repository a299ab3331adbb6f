//! From a chunk's steps to copy orders.

use ltcb_codec::Result;
use ltcb_codec::range::Decoder;

use super::entry::Frequency;
use super::features::Features;
use super::frequency::FrequencyModel;
use super::references::{Coders, References, Use};
use crate::kernel::{Job, Kernel, dispatch};
use crate::stream::chunk::{Chunk, Resolver, Step};
use crate::stream::errors::wrong_length;
use crate::stream::expand::Copy;
use crate::stream::structure::Structure;

pub struct CharacterResolver {
    references: References,
    /// The length of the whole text.
    bytes: u32,
    /// How much of the text so far lies within definitions, and so in the expander's store.
    stored: u32,
}

/// The two halves of a decoder for a text of `bytes` bytes.
pub fn decoder(features: Features, bytes: u32) -> (Structure<FrequencyModel>, CharacterResolver) {
    let resolver = CharacterResolver { references: References::new(features, 0), bytes, stored: 0 };
    (Structure::new(features.alphabet, FrequencyModel::new(features)), resolver)
}

impl Resolver<Frequency> for CharacterResolver {
    fn resolve(&mut self, chunk: &mut Chunk<Frequency>) -> Result<()> {
        dispatch(Resolve { resolver: self, chunk })?;
        if chunk.is_last != (self.references.position() == self.bytes) {
            return Err(wrong_length());
        }
        Ok(())
    }
}

struct Resolve<'a> {
    resolver: &'a mut CharacterResolver,
    chunk: &'a mut Chunk<Frequency>,
}

impl Job for Resolve<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> Result<()> {
        let CharacterResolver { ref mut references, bytes, mut stored } = *self.resolver;
        let Chunk { parts, steps, terminals, traits, orders, .. } = self.chunk;
        let (mut terminals, mut frequencies) = (terminals.iter().copied(), traits.iter().copied());
        let mut coders =
            Coders { leads: Decoder::new(&parts[1]), choices: Decoder::new(&parts[2]) };
        orders.clear();
        for step in steps.iter().copied() {
            // The commonest step is tested first: a jump table would be mispredicted more often.
            let copy = if let Step::Old(place) = step {
                let entry = references.old(kernel, &mut coders, place, Use::default())?;
                Copy::new(entry.name, entry.bytes, place > 0)
            } else if let Step::Queued(place) = step {
                let entry = references.queued(kernel, &mut coders, place, Use::default())?;
                Copy::new(entry.name, entry.bytes, place > 0)
            } else if let Step::Rule = step {
                references.begin(stored);
                continue;
            } else if let Step::End = step {
                references.end(
                    &mut coders.choices,
                    frequencies.next().unwrap_or_default(),
                    false,
                    false,
                )?;
                continue;
            } else {
                let terminal = terminals.next().unwrap_or_default();
                references.begin_terminal(stored, terminal);
                orders.terminals.push((orders.copies.len(), terminal));
                Copy::new(stored, terminal.bytes().len() as u32, true)
            };
            if references.position() > bytes {
                return Err(wrong_length());
            }
            stored += copy.bytes_stored();
            orders.copies.push(copy);
        }
        self.resolver.stored = stored;
        coders.leads.finish().and(coders.choices.finish())
    }
}
