//! How the encoder cuts chunks, and the first stage of decoding one: from its bytes to its steps.

use std::iter::Peekable;

use ltcb_codec::range::Decoder;
use ltcb_codec::{Error, Result, varint};

use super::expand::CopyList;
use super::structure::{AttributeModel, Length, Structure};
use crate::alphabet::Terminal;
use crate::grammar::{Event, Events, Grammar, Symbol, events};
use crate::kernel::{Job, Kernel, dispatch};
use crate::source::Source;

/// The coders start afresh after this many length codes, so a decoder holds one chunk at a time.
pub const CHUNK_CODES: usize = 1 << 15;
/// Far above what a part can hold: no length code leads to more than a few dozen bytes.
const MAX_PART_BYTES: u64 = 256 * CHUNK_CODES as u64;

/// A length code, or the end of a definition.
#[derive(Clone, Copy)]
pub enum Step {
    /// A reference to the dictionary, with its [`Structure::remaining`].
    Old(u8),
    /// A reference to a queue, with its [`Structure::remaining`].
    Queued(u8),
    /// The start of a rule's definition.
    Rule,
    /// The next of [`Chunk::terminals`].
    Terminal,
    /// The end of a definition, with the next of [`Chunk::attributes`].
    End,
}

#[derive(Default)]
pub struct Chunk<T> {
    pub is_last: bool,
    /// The bytes of the structure, the leads and the choices.
    pub parts: [Vec<u8>; 3],
    pub steps: Vec<Step>,
    pub terminals: Vec<Terminal>,
    pub attributes: Vec<T>,
    pub copy_list: CopyList,
}

/// Decodes the references of one chunk after another.
pub trait Resolver<T>: Send {
    /// Fills in the copy list of a chunk that has been read.
    fn resolve(&mut self, chunk: &mut Chunk<T>) -> Result<()>;
}

impl<T> Chunk<T> {
    /// Takes the next chunk from `source`, and decodes its structure.
    pub fn read(
        &mut self,
        source: &mut Source<'_>,
        structure: &mut Structure<impl AttributeModel<Attributes = T>>,
    ) -> Result<()> {
        let codes;
        (codes, self.is_last) = read_parts(source, &mut self.parts)?;
        dispatch(ReadStructure { chunk: self, structure, codes })?;
        if self.is_last && structure.is_defining() {
            return Err(Error::damaged("it ends inside a rule"));
        }
        Ok(())
    }
}

/// Takes the next chunk's parts. Returns its number of length codes, and whether it is the last.
pub fn read_parts(source: &mut Source<'_>, parts: &mut [Vec<u8>; 3]) -> Result<(usize, bool)> {
    let codes = source.varint()?;
    let lengths = [source.varint()?, source.varint()?, source.varint()?];
    if codes > CHUNK_CODES as u64 || lengths.iter().any(|length| *length > MAX_PART_BYTES) {
        return Err(Error::damaged("a chunk is too long"));
    }
    for (length, part) in lengths.into_iter().zip(parts) {
        source.bytes(length, part)?;
    }
    Ok(if codes > 0 { (codes as usize, true) } else { (CHUNK_CODES, false) })
}

struct ReadStructure<'a, M: AttributeModel> {
    chunk: &'a mut Chunk<M::Attributes>,
    structure: &'a mut Structure<M>,
    codes: usize,
}

impl<M: AttributeModel> Job for ReadStructure<'_, M> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, _kernel: impl Kernel) -> Result<()> {
        let Self { chunk: Chunk { parts, steps, terminals, attributes, .. }, structure, codes } =
            self;
        steps.clear();
        terminals.clear();
        attributes.clear();
        let mut coder = Decoder::new(&parts[0]);
        for _ in 0..codes {
            let remaining = structure.remaining();
            // A decoder ignores the length that it is given, so any will do.
            steps.push(match structure.length(&mut coder, Length::Old)? {
                Length::Old => Step::Old(remaining),
                Length::Queued => Step::Queued(remaining),
                Length::NewRule(_) => Step::Rule,
                Length::NewTerminal(terminal) => {
                    terminals.push(terminal);
                    Step::Terminal
                }
            });
            // One symbol can complete several nested definitions.
            while structure.definition_ends() {
                attributes.push(structure.end(&mut coder, M::Attributes::default())?);
                steps.push(Step::End);
            }
        }
        coder.finish()
    }
}

/// Cuts the grammar's events into chunks.
pub struct Chunker<'a> {
    events: Peekable<Events<'a>>,
    /// The length codes in the current chunk.
    codes: usize,
}

impl<'a> Chunker<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        Self { events: events(grammar).peekable(), codes: 0 }
    }

    /// The next event of the current chunk. A full chunk still takes the ends of the definitions
    /// that its last symbol completes.
    #[inline(always)]
    pub fn next_event(&mut self) -> Option<Event> {
        let has_room = self.codes < CHUNK_CODES;
        let event = self.events.next_if(|next| has_room || matches!(next, Event::Defined(_)))?;
        self.codes += usize::from(!matches!(event, Event::Defined(_)));
        Some(event)
    }

    /// Moves the current chunk's parts to `output`, and says whether it was the last.
    pub fn end_chunk(&mut self, parts: &mut [Vec<u8>; 3], output: &mut Vec<u8>) -> bool {
        let (codes, is_last) = (std::mem::take(&mut self.codes), self.events.peek().is_none());
        varint::write(output, if is_last { codes as u64 } else { 0 });
        parts.iter().for_each(|part| varint::write(output, part.len() as u64));
        parts.iter_mut().for_each(|part| output.append(part));
        is_last
    }
}

/// The length code that begins the definition of `symbol`.
#[inline(always)]
pub fn length_of_new(grammar: &Grammar, symbol: Symbol) -> Length {
    match grammar.terminals.get(symbol as usize) {
        Some(terminal) => Length::NewTerminal(*terminal),
        None => Length::NewRule(grammar.body(symbol).len() as u32),
    }
}
