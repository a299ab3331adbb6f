//! From a grammar to chunks.

use ltcb_codec::{Error, Result, range};

use super::attributes::ClassAttributeModel;
use super::buckets::{Buckets, Entry, LONGEST_STRING};
use super::plan::Plan;
use super::probabilities::Model;
use super::rans::{Encoder, Span};
use crate::alphabet::Alphabet;
use crate::grammar::{Event, Grammar, LEAD_CLASSES};
use crate::options::Options;
use crate::stream::encode::{Chunker, length_of_new};
use crate::stream::structure::{Length, Structure};

/// A reference that is yet to be coded. rANS encodes backwards, so it waits for the chunk's end.
struct Reference {
    spans: [Span; 2],
    index: u32,
    count: u32,
}

/// Where a symbol is among the buckets of its lead class.
#[derive(Clone, Copy, Default)]
struct Location {
    in_dictionary: u32,
    /// [`Buckets::ring_pushes`] just after its last use.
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
    let mut structure = Structure::new(alphabet, ClassAttributeModel::default());
    let mut model = Model::new();
    let mut buckets_by_class: [Buckets; LEAD_CLASSES] = std::array::from_fn(|_| Buckets::new());
    let mut locations = vec![Location::default(); grammar.expansions.len()];
    let mut from_ring = plan.from_ring.iter();
    let mut chunker = Chunker::new(grammar);
    let (mut parts, mut references, mut context_class) = ([const { Vec::new() }; 3], Vec::new(), 0);
    loop {
        let mut structure_coder = range::Encoder::new(&mut parts[0]);
        while let Some(event) = chunker.next_event() {
            let id = match event {
                Event::Begin(id) => {
                    structure.length(&mut structure_coder, length_of_new(grammar, id))?;
                    continue;
                }
                Event::Defined(id) | Event::Reference(id) => id as usize,
            };
            let (lead_class, next_context_class) =
                (usize::from(grammar.expansions[id].lead), grammar.expansions[id].trail);
            let (symbols, Location { in_dictionary, in_ring }) =
                (&mut buckets_by_class[lead_class], locations[id]);
            let moved = |entry: Entry, to| locations[entry.id() as usize].in_dictionary = to;
            if let Event::Defined(_) = event {
                let attributes = structure.end(&mut structure_coder, plan.attributes[id])?;
                symbols.insert(
                    Entry::new(id as u32, 0, 0, attributes.ergodic),
                    attributes.rank,
                    moved,
                )?;
            } else {
                structure.length(&mut structure_coder, Length::Old)?;
                let place = match from_ring.next() {
                    Some(true) => symbols.ring_pushes() - in_ring,
                    _ => in_dictionary,
                };
                let bucket = symbols.bucket_of(place);
                let (first, count) = symbols.places(bucket);
                let spans = [
                    model.lead_classes.span_of(context_class, lead_class),
                    model.buckets.span_of(lead_class, bucket),
                ];
                references.push(Reference { spans, index: place - first, count });
                symbols.take(bucket, place, moved);
            }
            locations[id].in_ring = symbols.ring_pushes();
            context_class = next_context_class.into();
        }
        structure_coder.finish();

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
