//! From a grammar to chunks.

use ltcb_codec::{Error, Result, range};

use super::lane::{Entry, LONGEST_STRING, Lane};
use super::odds::Model;
use super::plan::Plan;
use super::rans::{Encoder, Span};
use super::traits::ClassTraits;
use crate::alphabet::Alphabet;
use crate::grammar::{Event, Grammar};
use crate::kernel::LANES;
use crate::options::Options;
use crate::stream::encode::{Chunker, length_of_new};
use crate::stream::structure::{Length, Structure};

/// A reference, which waits for the end of its chunk to be coded.
struct Reference {
    spans: [Span; 2],
    index: u32,
    count: u32,
}

/// Where a symbol can be had.
#[derive(Clone, Copy, Default)]
struct Whereabouts {
    in_dictionary: u32,
    /// What its lane had remembered after its last use.
    in_ring: u32,
}

pub fn encode(
    grammar: &Grammar,
    alphabet: Alphabet,
    options: &Options,
    output: &mut Vec<u8>,
) -> Result<()> {
    if grammar.longest_string() > LONGEST_STRING {
        return Err(Error::damaged("a rule is too long"));
    }
    let plan = Plan::new(grammar, options);
    let mut structure = Structure::new(alphabet, ClassTraits::default());
    let mut model = Model::new();
    let mut lanes: [Lane; LANES] = std::array::from_fn(|_| Lane::new());
    let mut whereabouts = vec![Whereabouts::default(); grammar.expansions.len()];
    let mut from_ring = plan.from_ring.iter();
    let mut chunker = Chunker::new(grammar);
    let (mut parts, mut references, mut row) = ([const { Vec::new() }; 3], Vec::new(), 0);
    loop {
        let mut shape = range::Encoder::new(&mut parts[0]);
        while let Some(event) = chunker.next_event() {
            let name = match event {
                Event::Begin(name) => {
                    structure.length(&mut shape, length_of_new(grammar, name))?;
                    continue;
                }
                Event::Defined(name) | Event::Reference(name) => name as usize,
            };
            let (number, next_row) =
                (usize::from(grammar.expansions[name].lead), grammar.expansions[name].trail);
            let (lane, Whereabouts { in_dictionary, in_ring }) =
                (&mut lanes[number], whereabouts[name]);
            let moved = |entry: Entry, to| whereabouts[entry.name() as usize].in_dictionary = to;
            if let Event::Defined(_) = event {
                let traits = structure.end(&mut shape, plan.traits[name])?;
                lane.insert(Entry::new(name as u32, 0, 0, traits.ergodic), traits.rank, moved)?;
            } else {
                structure.length(&mut shape, Length::Old)?;
                let place = match from_ring.next() {
                    Some(true) => lane.remembered() - in_ring,
                    _ => in_dictionary,
                };
                let bucket = lane.bucket_of(place);
                let (first, count) = lane.places(bucket);
                let spans =
                    [model.lanes.span_of(row, number), model.buckets.span_of(number, bucket)];
                references.push(Reference { spans, index: place - first, count });
                lane.take(bucket, place, moved);
            }
            whereabouts[name].in_ring = lane.remembered();
            row = next_row.into();
        }
        shape.finish();

        let (mut leads, mut choices) = (Encoder::new(), Encoder::new());
        for Reference { spans, index, count } in references.drain(..).rev() {
            leads.pair(spans);
            choices.uniform(index, count);
        }
        leads.finish(&mut parts[1]);
        choices.finish(&mut parts[2]);
        if chunker.end_chunk(&mut parts, output) {
            return Ok(());
        }
    }
}
