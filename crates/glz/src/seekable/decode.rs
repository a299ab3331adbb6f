//! Reads a block's head, and then any of its pieces.

use std::io::Write;
use std::ops::Range;
use std::sync::mpsc::sync_channel;
use std::thread;

use ltcb_codec::{Error, Result};

use super::dictionary::{Definitions, Dictionary};
use super::model::*;
use super::piece::{Buffers, LANES, Lane, read_symbols};
use super::tans::{Roots, SLACK, Tables};
use crate::source::{Source, wrong_length};
use crate::transform::{capital, columns};

const CHECKSUM_BYTES: usize = 4;

/// All that is needed to find and decode any piece of a block.
pub struct Head {
    bytes: usize,
    /// Where each piece starts after the head, and where the last ends.
    starts: Vec<usize>,
    has_capitals: bool,
    layout: Option<columns::Layout>,
    /// `None` if the pieces are stored.
    dictionary: Option<Dictionary>,
}

/// Memory that is kept from one group of pieces to the next.
#[derive(Default)]
struct Scratch {
    lanes: [Buffers; LANES],
    text: Vec<u8>,
    restored: Vec<u8>,
    records: Vec<u8>,
}

impl Head {
    /// Reads what follows the first byte of a block that stands for `bytes` bytes.
    pub fn read(source: &mut Source<'_>, bytes: usize) -> Result<Self> {
        let head = source.counted_bytes(bytes as u64)?;
        if source.array()? != checksum(bytes, &head) {
            return Err(Error::damaged("a block's head does not match its checksum"));
        }
        let source = &mut Source(&mut &head[..]);
        let [flags] = source.array()?;
        let has_capitals = flags & CAPITALS != 0;
        let pieces = bytes.div_ceil(PIECE_BYTES);
        let mut head =
            Self { bytes, starts: vec![0], has_capitals, layout: None, dictionary: None };
        if flags == 0 {
            let end = |count: usize| (count * PIECE_BYTES).min(bytes) + count * CHECKSUM_BYTES;
            head.starts.extend((1..=pieces).map(end));
            return source.end().map(|()| head);
        }

        let [contexts] = source.array()?;
        if flags & !(CAPITALS | COLUMNS) != CODED || !(1..=CONTEXTS).contains(&contexts.into()) {
            return Err(Error::damaged("a block's header is not valid"));
        }
        head.layout = (flags & COLUMNS != 0).then(|| columns::Layout::read(source)).transpose()?;
        let mut by_piece = Vec::new();
        for index in 0..pieces {
            let length = Some(source.varint()?).filter(|length| *length <= bytes as u64);
            let end = length.and_then(|length| {
                head.starts[index].checked_add(CHECKSUM_BYTES + length as usize)
            });
            head.starts.push(
                end.filter(|end| *end <= bytes + pieces * CHECKSUM_BYTES)
                    .ok_or_else(wrong_length)?,
            );
            by_piece.push(source.varint()?);
        }
        let mut part = || source.counted_bytes(bytes as u64);
        let (roots, attributes, references) = (part()?, part()?, part()?);
        source.end()?;
        let definitions = Definitions {
            tables: Tables::new(&Roots::read(&roots)?),
            streams: &[&attributes[..], &references, &[0; SLACK]].concat(),
            attribute_bytes: attributes.len(),
            by_piece: &by_piece,
            contexts: contexts.into(),
            max_text_bytes: (MAX_GROWTH * bytes).min((1 << OFFSET_BITS) - 1),
        };
        head.dictionary = Some(definitions.read()?);
        Ok(head)
    }

    /// Where these pieces lie, after the head.
    pub fn span(&self, pieces: &Range<usize>) -> Range<usize> {
        self.starts[pieces.start]..self.starts[pieces.end]
    }

    /// Reads these pieces from `source`, which is at the first, and writes each once it is checked.
    pub fn decode(
        &self,
        source: &mut Source<'_>,
        pieces: Range<usize>,
        threads: usize,
        output: &mut dyn Write,
    ) -> Result<()> {
        let (span, mut coded) = (self.span(&pieces), Vec::new());
        source.bytes(span.len() as u64, &mut coded)?;
        coded.try_reserve_exact(SLACK)?;
        coded.extend([0; SLACK]);
        let groups =
            pieces.clone().step_by(LANES).map(|first| first..pieces.end.min(first + LANES));
        let decode = |group: Range<usize>, scratch: &mut Scratch, output: &mut dyn Write| {
            let coded = &coded[self.starts[group.start] - span.start..];
            self.decode_group(coded, group, scratch, output)
        };
        let threads = threads.clamp(1, groups.len().max(1));
        thread::scope(|scope| {
            // The groups are dealt out in turn. This thread takes the first, and writes them all.
            let mut helpers = Vec::new();
            for first in 1..threads {
                let (share, (sender, receiver)) =
                    (groups.clone().skip(first).step_by(threads), sync_channel(2));
                let work = move || {
                    let mut scratch = Scratch::default();
                    for group in share {
                        let mut original = Vec::with_capacity(LANES * PIECE_BYTES);
                        let outcome = decode(group, &mut scratch, &mut original);
                        if sender.send(outcome.map(|()| original)).is_err() {
                            break;
                        }
                    }
                };
                thread::Builder::new().spawn_scoped(scope, work).map_err(Error::failed)?;
                helpers.push(receiver);
            }
            let mut scratch = Scratch::default();
            for (index, group) in groups.enumerate() {
                match (index % threads).checked_sub(1) {
                    Some(helper) => {
                        output.write_all(&helpers[helper].recv().map_err(Error::failed)??)?
                    }
                    None => decode(group, &mut scratch, output)?,
                }
            }
            Ok(())
        })
    }

    /// Writes the original of at most [`LANES`] pieces, with which `coded` starts.
    fn decode_group(
        &self,
        coded: &[u8],
        group: Range<usize>,
        Scratch { lanes: buffers, text, restored, records }: &mut Scratch,
        output: &mut dyn Write,
    ) -> Result<()> {
        let (mut pieces, mut lanes) = (Vec::new(), Vec::new());
        for (index, buffers) in group.clone().zip(buffers.iter_mut()) {
            let [start, end] =
                [index, index + 1].map(|at| self.starts[at] - self.starts[group.start]);
            let (sum, piece) = coded[start..end].split_at(CHECKSUM_BYTES);
            pieces.push((sum, piece));
            if let Some(dictionary) = &self.dictionary {
                lanes.push(Lane::new(dictionary, index, (coded, start + sum.len()..end), buffers)?);
            }
        }
        if let Some(dictionary) = &self.dictionary {
            read_symbols(&mut lanes, coded, dictionary)?;
        }

        for (lane, (index, (sum, mut piece))) in group.zip(pieces).enumerate() {
            if let Some(dictionary) = &self.dictionary {
                let length = lanes[lane].expand(dictionary, text, capital::LOOKBEHIND)?;
                piece = match self.has_capitals {
                    true => capital::restore(text, length, restored),
                    false => &text[capital::LOOKBEHIND..][..length],
                };
            }
            if let Some(layout) = &self.layout {
                records.clear();
                let mut inverse = columns::Inverse::new(layout, &mut *records);
                inverse.write_all(piece).map_err(Error::damaged)?;
                inverse.finish()?;
                piece = records;
            }
            let expected = (self.bytes - index * PIECE_BYTES).min(PIECE_BYTES);
            if piece.len() != expected || checksum(index, piece) != sum {
                return Err(Error::damaged("a piece does not match its checksum"));
            }
            output.write_all(piece)?;
        }
        Ok(())
    }
}

pub fn decompress(
    source: &mut Source<'_>,
    bytes: usize,
    threads: usize,
    output: &mut dyn Write,
) -> Result<()> {
    let head = Head::read(source, bytes)?;
    head.decode(source, 0..bytes.div_ceil(PIECE_BYTES), threads, output)
}
