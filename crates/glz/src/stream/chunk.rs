//! A chunk on its way through the decoder: from bytes to steps, and from steps to copy orders.

use ltcb_codec::range::Decoder;
use ltcb_codec::{Error, Result};

use super::CHUNK_CODES;
use super::expand::{Copy, Orders};
use super::kernel::{Job, Kernel, dispatch};
use super::references::{Coders, References, Use};
use super::structure::{Frequency, Length, Structure};
use crate::alphabet::Terminal;
use crate::source::Source;

/// Far above what a part can hold: no length code leads to more than a few dozen bytes.
const MOST_PART_BYTES: u64 = 256 * CHUNK_CODES as u64;

#[derive(Clone, Copy)]
enum Step {
    /// These two have the place in the rule.
    Old(u8),
    Queued(u8),
    Rule,
    /// The next of [`Chunk::terminals`].
    Terminal,
    /// The end of a definition, with the next of [`Chunk::frequencies`].
    End,
}

#[derive(Default)]
pub struct Chunk {
    pub is_last: bool,
    /// The bytes of the structure, the leading characters and the choices.
    parts: [Vec<u8>; 3],
    steps: Vec<Step>,
    terminals: Vec<Terminal>,
    frequencies: Vec<Frequency>,
    pub orders: Orders,
}

impl Chunk {
    /// Takes the next chunk from `source`, and decodes its structure.
    pub fn read(&mut self, source: &mut Source<'_>, structure: &mut Structure) -> Result<()> {
        let codes = source.varint()?;
        self.is_last = codes > 0;
        let lengths = [source.varint()?, source.varint()?, source.varint()?];
        if codes > CHUNK_CODES as u64 || lengths.iter().any(|length| *length > MOST_PART_BYTES) {
            return Err(Error::damaged("a chunk is too long"));
        }
        for (length, part) in lengths.into_iter().zip(&mut self.parts) {
            source.bytes(length, part)?;
        }
        let codes = if self.is_last { codes as usize } else { CHUNK_CODES };
        dispatch(ReadStructure { chunk: self, structure, codes })?;
        if self.is_last && structure.is_defining() {
            return Err(Error::damaged("it ends inside a rule"));
        }
        Ok(())
    }
}

struct ReadStructure<'a> {
    chunk: &'a mut Chunk,
    structure: &'a mut Structure,
    codes: usize,
}

impl Job for ReadStructure<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, _kernel: impl Kernel) -> Result<()> {
        let Self { chunk: Chunk { parts, steps, terminals, frequencies, .. }, structure, codes } =
            self;
        steps.clear();
        terminals.clear();
        frequencies.clear();
        let mut coder = Decoder::new(&parts[0]);
        for _ in 0..codes {
            let place = structure.place();
            steps.push(match structure.length(&mut coder, Length::Old)? {
                Length::Old => Step::Old(place),
                Length::Queued => Step::Queued(place),
                Length::NewRule(_) => Step::Rule,
                Length::NewTerminal(terminal) => {
                    terminals.push(terminal);
                    Step::Terminal
                }
            });
            while structure.definition_ends() {
                frequencies.push(structure.frequency(&mut coder, Frequency::default())?);
                steps.push(Step::End);
            }
        }
        coder.finish()
    }
}

/// Decodes the references of one chunk after another.
pub struct Resolver {
    references: References,
    /// The length of the whole text.
    bytes: u32,
    /// How much of the text so far lies within definitions, and so in the expander's store.
    stored: u32,
}

impl Resolver {
    pub fn new(references: References, bytes: u32) -> Self {
        Self { references, bytes, stored: 0 }
    }

    /// Fills in the orders of a chunk that has been read.
    pub fn resolve(&mut self, chunk: &mut Chunk) -> Result<()> {
        dispatch(Resolve { resolver: self, chunk })?;
        if chunk.is_last != (self.references.position() == self.bytes) {
            return Err(wrong_length());
        }
        if !chunk.is_last {
            self.references.next_chunk();
        }
        Ok(())
    }
}

struct Resolve<'a> {
    resolver: &'a mut Resolver,
    chunk: &'a mut Chunk,
}

impl Job for Resolve<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> Result<()> {
        let Resolver { ref mut references, bytes, mut stored } = *self.resolver;
        let Chunk { parts, steps, terminals, frequencies, orders, .. } = self.chunk;
        let (mut terminals, mut frequencies) =
            (terminals.iter().copied(), frequencies.iter().copied());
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

fn wrong_length() -> Error {
    Error::damaged("it is not as long as it declares")
}
