//! From a chunk's steps to copy orders.

use ltcb_codec::{Error, Result};

use super::lane::{Entry, LONGEST_STRING, Lane};
use super::odds::Model;
use super::rans::Decoder;
use super::traits::{ClassTraits, Traits};
use crate::alphabet::Alphabet;
use crate::kernel::{Job, Kernel, LANES, dispatch};
use crate::stream::chunk::{Chunk, Resolver, Step};
use crate::stream::errors::{no_such_symbol, wrong_length};
use crate::stream::expand::Copy;
use crate::stream::structure::Structure;

/// A definition that has begun.
#[derive(Clone, Copy)]
struct Open {
    /// Where its string starts in the store.
    from: u32,
    /// The lane of its first symbol, once that is known.
    lane: u8,
}

/// What changes with every reference.
#[derive(Clone, Copy, Default)]
struct Cursor {
    row: u8,
    /// The length of the text so far.
    position: u32,
    /// How much of that lies within definitions, and so in the expander's store.
    stored: u32,
}

pub struct ClassResolver {
    model: Box<Model>,
    lanes: Box<[Lane; LANES]>,
    open: Vec<Open>,
    cursor: Cursor,
    /// The length of the whole text.
    bytes: u32,
}

/// The two halves of a decoder for a text of `bytes` bytes.
pub fn decoder(alphabet: Alphabet, bytes: u32) -> (Structure<ClassTraits>, ClassResolver) {
    let resolver = ClassResolver {
        model: Model::new(),
        lanes: Box::new(std::array::from_fn(|_| Lane::new())),
        open: Vec::new(),
        cursor: Cursor::default(),
        bytes,
    };
    (Structure::new(alphabet, ClassTraits::default()), resolver)
}

impl Resolver<Traits> for ClassResolver {
    fn resolve(&mut self, chunk: &mut Chunk<Traits>) -> Result<()> {
        dispatch(Resolve { resolver: self, chunk })?;
        if chunk.is_last != (self.cursor.position == self.bytes) {
            return Err(wrong_length());
        }
        Ok(())
    }
}

struct Resolve<'a> {
    resolver: &'a mut ClassResolver,
    chunk: &'a mut Chunk<Traits>,
}

impl Job for Resolve<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> Result<()> {
        let ClassResolver { model, lanes, open, cursor, bytes } = self.resolver;
        let (model, lanes, bytes) = (&mut **model, &mut **lanes, *bytes);
        let Cursor { mut row, mut position, mut stored } = *cursor;
        let Chunk { parts, steps, terminals, traits, orders, .. } = self.chunk;
        let (mut terminals, mut traits) = (terminals.iter().copied(), traits.iter().copied());
        let (mut leads, mut choices) = (Decoder::new(&parts[1])?, Decoder::new(&parts[2])?);
        // Gives the lane of a symbol that starts at `from` to the definition that it is the first of.
        let note_lane = |open: &mut Vec<Open>, from: u32, lane: u8| {
            if let Some(rule) = open.last_mut() {
                rule.lane = std::hint::select_unpredictable(rule.from == from, lane, rule.lane);
            }
        };
        orders.clear();
        for step in steps.iter().copied() {
            // The commonest step is tested first: a jump table would be mispredicted more often.
            let copy = if let Step::Old(place) = step {
                let slots = leads.slots();
                let (number, lane_span) = model.lanes.choice_at(kernel, row.into(), slots[0]);
                let (bucket, bucket_span) = model.buckets.choice_at(kernel, number, slots[1]);
                leads.pair([lane_span, bucket_span]);
                let lane = &mut lanes[number];
                let (first, count @ 1..) = lane.places(bucket) else {
                    return Err(no_such_symbol());
                };
                let entry = lane.take(bucket, first + choices.uniform(count), |_, _| ());
                if entry.bytes() == 0 {
                    return Err(no_such_symbol());
                }
                row = entry.row();
                note_lane(open, stored, number as u8);
                Copy::new(entry.name(), entry.bytes(), place > 0)
            } else if let Step::End = step {
                let (Some(rule), Some(traits)) = (open.pop(), traits.next()) else { continue };
                if stored - rule.from > LONGEST_STRING {
                    return Err(Error::damaged("a rule is too long"));
                }
                let lane = traits.lane.unwrap_or(rule.lane);
                row = traits.row.unwrap_or(row);
                note_lane(open, rule.from, lane);
                let entry = Entry::new(rule.from, stored - rule.from, row, traits.ergodic);
                lanes[usize::from(lane) % LANES].insert(entry, traits.rank, |_, _| ())?;
                continue;
            } else {
                open.push(Open { from: stored, lane: 0 });
                let Step::Terminal = step else { continue };
                let terminal = terminals.next().unwrap_or_default();
                orders.terminals.push((orders.copies.len(), terminal));
                Copy::new(stored, terminal.bytes().len() as u32, true)
            };
            position += copy.bytes();
            if position > bytes {
                return Err(wrong_length());
            }
            stored += copy.bytes_stored();
            orders.copies.push(copy);
        }
        *cursor = Cursor { row, position, stored };
        leads.finish().and(choices.finish())
    }
}
