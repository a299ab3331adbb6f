//! The second stage of decoding under the character model: from a chunk's steps to a list of
//! copies.

use ltcb_codec::Result;
use ltcb_codec::range::Decoder;

use super::context::Features;
use super::entry::Frequency;
use super::frequency::FrequencyModel;
use super::references::{Coders, References, Use};
use crate::kernel::{Job, Kernel, dispatch};
use crate::source::wrong_length;
use crate::stream::chunk::{Chunk, Resolver, Step};
use crate::stream::expand::Copy;
use crate::stream::structure::Structure;

pub struct CharacterResolver {
    references: References,
    /// The length of the whole text.
    bytes: u32,
    /// How much of the text so far lies within definitions, and so in the expander's store.
    stored: u32,
}

/// The first two stages of a decoder for a text of `bytes` bytes.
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
        let Chunk { parts, steps, terminals, attributes, copy_list, .. } = self.chunk;
        let (mut terminals, mut frequencies) =
            (terminals.iter().copied(), attributes.iter().copied());
        let mut coders =
            Coders { leads: Decoder::new(&parts[1]), choices: Decoder::new(&parts[2]) };
        copy_list.clear();
        for step in steps.iter().copied() {
            // The commonest step is tested first: a jump table would be mispredicted more often.
            let copy = if let Step::Old(remaining) = step {
                // An entry's id is where its string starts in the store. Inside a rule, the string
                // is stored again as part of that rule's.
                let entry = references.old(kernel, &mut coders, remaining, Use::default())?;
                Copy::new(entry.id, entry.bytes, remaining > 0)
            } else if let Step::Queued(remaining) = step {
                let entry = references.queued(kernel, &mut coders, remaining, Use::default())?;
                Copy::new(entry.id, entry.bytes, remaining > 0)
            } else if let Step::Rule = step {
                // The rule's string will start at the end of the store. Its symbols follow as
                // steps.
                references.begin(stored);
                continue;
            } else if let Step::End = step {
                // The rule's text has been copied already, so only the dictionary changes. A
                // decoder ignores the last two arguments, and reads those bits.
                let frequency = frequencies.next().unwrap_or_default();
                references.end(&mut coders.choices, frequency, false, false)?;
                continue;
            } else {
                // The expander puts a new terminal at the end of the store, and copies it from
                // there.
                let terminal = terminals.next().unwrap_or_default();
                references.begin_terminal(stored, terminal);
                copy_list.terminals.push((copy_list.copies.len(), terminal));
                Copy::new(stored, terminal.bytes().len() as u32, true)
            };
            // Checking the length here bounds the memory that the expander will take.
            if references.position() > bytes {
                return Err(wrong_length());
            }
            stored += copy.bytes_stored();
            copy_list.copies.push(copy);
        }
        self.resolver.stored = stored;
        coders.leads.finish().and(coders.choices.finish())
    }
}
