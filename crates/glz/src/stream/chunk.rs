//! A chunk on its way through the decoder: from bytes to steps, and from steps to copy orders.

use ltcb_codec::range::Decoder;
use ltcb_codec::{Error, Result};

use super::expand::Orders;
use super::structure::{Length, Structure, TraitsModel};
use crate::alphabet::Terminal;
use crate::kernel::{Job, Kernel, dispatch};
use crate::source::Source;

/// The coders start afresh after this many length codes, so a decoder holds one chunk at a time.
pub const CHUNK_CODES: usize = 1 << 15;
/// Far above what a part can hold: no length code leads to more than a few dozen bytes.
const MOST_PART_BYTES: u64 = 256 * CHUNK_CODES as u64;

#[derive(Clone, Copy)]
pub enum Step {
    /// These two have the place in the rule.
    Old(u8),
    Queued(u8),
    Rule,
    /// The next of [`Chunk::terminals`].
    Terminal,
    /// The end of a definition, with the next of [`Chunk::traits`].
    End,
}

#[derive(Default)]
pub struct Chunk<T> {
    pub is_last: bool,
    /// The bytes of the structure, the leads and the choices.
    pub parts: [Vec<u8>; 3],
    pub steps: Vec<Step>,
    pub terminals: Vec<Terminal>,
    pub traits: Vec<T>,
    pub orders: Orders,
}

/// Decodes the references of one chunk after another.
pub trait Resolver<T>: Send {
    /// Fills in the orders of a chunk that has been read.
    fn resolve(&mut self, chunk: &mut Chunk<T>) -> Result<()>;
}

impl<T> Chunk<T> {
    /// Takes the next chunk from `source`, and decodes its structure.
    pub fn read(
        &mut self,
        source: &mut Source<'_>,
        structure: &mut Structure<impl TraitsModel<Traits = T>>,
    ) -> Result<()> {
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

struct ReadStructure<'a, M: TraitsModel> {
    chunk: &'a mut Chunk<M::Traits>,
    structure: &'a mut Structure<M>,
    codes: usize,
}

impl<M: TraitsModel> Job for ReadStructure<'_, M> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, _kernel: impl Kernel) -> Result<()> {
        let Self { chunk: Chunk { parts, steps, terminals, traits, .. }, structure, codes } = self;
        steps.clear();
        terminals.clear();
        traits.clear();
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
                traits.push(structure.end(&mut coder, M::Traits::default())?);
                steps.push(Step::End);
            }
        }
        coder.finish()
    }
}
