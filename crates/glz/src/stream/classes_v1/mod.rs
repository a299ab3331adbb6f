//! The decoder of format version 1's class model, which no encoder writes any more.
//!
//! It has the same buckets and rANS coder as [`classes`](super::classes). But its length codes and
//! attributes are in the range-coded [`structure`](super::structure), and its tables learn otherwise.

mod attributes;
mod probabilities;

use ltcb_codec::{Error, Result};

use self::attributes::{Attributes, ClassAttributeModel};
use self::probabilities::Model;
use crate::alphabet::Alphabet;
use crate::entropy::rans::Decoder;
use crate::grammar::LEAD_CLASSES;
use crate::kernel::{Job, Kernel, dispatch};
use crate::source::{no_such_symbol, wrong_length};
use crate::stream::chunk::{Chunk, Resolver, Step};
use crate::stream::classes::buckets::{Buckets, Entry, MAX_STRING_BYTES};
use crate::stream::expand::Copy;
use crate::stream::structure::Structure;

/// A definition that has begun.
#[derive(Clone, Copy)]
struct Open {
    /// Where its string starts in the store.
    from: u32,
    /// The lead class of its first symbol, once that is known.
    lead_class: u8,
}

/// What changes with every reference.
#[derive(Clone, Copy, Default)]
struct Cursor {
    context_class: u8,
    /// The length of the text so far.
    position: u32,
    /// How much of that lies within definitions, and so in the expander's store.
    stored: u32,
}

pub struct ClassResolver {
    model: Box<Model>,
    buckets_by_class: Box<[Buckets; LEAD_CLASSES]>,
    open: Vec<Open>,
    cursor: Cursor,
    /// The length of the whole text.
    bytes: u32,
}

/// The first two stages of a decoder for a text of `bytes` bytes.
pub fn decoder(alphabet: Alphabet, bytes: u32) -> (Structure<ClassAttributeModel>, ClassResolver) {
    let resolver = ClassResolver {
        model: bytemuck::zeroed_box(),
        buckets_by_class: Box::new(std::array::from_fn(|_| Buckets::new())),
        open: Vec::new(),
        cursor: Cursor::default(),
        bytes,
    };
    (Structure::new(alphabet, ClassAttributeModel::default()), resolver)
}

impl Resolver<Attributes> for ClassResolver {
    fn resolve(&mut self, chunk: &mut Chunk<Attributes>) -> Result<()> {
        dispatch(Resolve { resolver: self, chunk })?;
        if chunk.is_last != (self.cursor.position == self.bytes) {
            return Err(wrong_length());
        }
        Ok(())
    }
}

struct Resolve<'a> {
    resolver: &'a mut ClassResolver,
    chunk: &'a mut Chunk<Attributes>,
}

impl Job for Resolve<'_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> Result<()> {
        let ClassResolver { model, buckets_by_class, open, cursor, bytes } = self.resolver;
        let (model, buckets_by_class, bytes) = (&mut **model, &mut **buckets_by_class, *bytes);
        // Local copies can stay in registers through the loop.
        let Cursor { mut context_class, mut position, mut stored } = *cursor;
        let Chunk { parts, steps, terminals, attributes, copy_list, .. } = self.chunk;
        let (mut terminals, mut attributes) =
            (terminals.iter().copied(), attributes.iter().copied());
        let (mut leads, mut choices) = (Decoder::new(&parts[1])?, Decoder::new(&parts[2])?);

        copy_list.clear();
        for step in steps.iter().copied() {
            // The commonest step is tested first: a jump table would be mispredicted more often.
            let copy = if let Step::Old(remaining) = step {
                // 1. One rANS state holds both the lead class and the bucket. Look each up in its
                // table, and then advance the state past the two together.
                let slots = leads.slots();
                let (lead_class, class_span) =
                    model.lead_classes.choice_at(kernel, context_class.into(), slots[0]);
                let (bucket, bucket_span) = model.buckets.choice_at(kernel, lead_class, slots[1]);
                leads.pair([class_span, bucket_span]);
                // 2. The other state picks one of the bucket's symbols. Only damaged input can
                // name an empty bucket, or a slot of the ring that has not been written.
                let symbols = &mut buckets_by_class[lead_class];
                let (first, count @ 1..) = symbols.places(bucket) else {
                    return Err(no_such_symbol());
                };
                let entry = symbols.take(bucket, first + choices.uniform(count), |_, _| ());
                if entry.bytes() == 0 {
                    return Err(no_such_symbol());
                }
                // 3. The symbol sets the next context. Inside a rule, its string is stored again.
                context_class = entry.context_class();
                inherit_lead_class(open, stored, lead_class as u8);
                Copy::new(entry.id(), entry.bytes(), remaining > 0)
            } else if let Step::End = step {
                // A definition is complete, and its string is all that was stored since it began.
                // That text has been copied already, so only the dictionary changes.
                let (Some(rule), Some(attributes)) = (open.pop(), attributes.next()) else {
                    continue;
                };
                if stored - rule.from > MAX_STRING_BYTES {
                    return Err(Error::damaged("a rule is too long"));
                }
                let lead_class = attributes.lead_class.unwrap_or(rule.lead_class);
                context_class = attributes.context_class.unwrap_or(context_class);
                inherit_lead_class(open, rule.from, lead_class);
                let entry =
                    Entry::new(rule.from, stored - rule.from, context_class, attributes.ergodic);
                let buckets = &mut buckets_by_class[usize::from(lead_class) % LEAD_CLASSES];
                buckets.insert(entry, attributes.rank, |_, _| ())?;
                continue;
            } else {
                // A definition begins. A rule's symbols follow as steps, but a terminal's bytes
                // are known now.
                open.push(Open { from: stored, lead_class: 0 });
                let Step::Terminal = step else { continue };
                let terminal = terminals.next().unwrap_or_default();
                copy_list.terminals.push((copy_list.copies.len(), terminal));
                Copy::new(stored, terminal.bytes().len() as u32, true)
            };
            // Checking the length here bounds the memory that the expander will take.
            position += copy.bytes();
            if position > bytes {
                return Err(wrong_length());
            }
            stored += copy.bytes_stored();
            copy_list.copies.push(copy);
        }
        *cursor = Cursor { context_class, position, stored };
        leads.finish().and(choices.finish())
    }
}

/// Takes the lead class of a symbol whose string starts at `from` in the store. If that is the
/// first symbol of the innermost open definition, the definition inherits the class.
#[inline(always)]
fn inherit_lead_class(open: &mut [Open], from: u32, lead_class: u8) {
    if let Some(rule) = open.last_mut() {
        rule.lead_class =
            std::hint::select_unpredictable(rule.from == from, lead_class, rule.lead_class);
    }
}
