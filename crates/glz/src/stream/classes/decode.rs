//! From chunks to text.
//!
//! Each symbol's context comes from the one before, so the loop waits on one lookup after another.
//! The strings are copied in the same loop, where they cost little more than that wait.

use std::io::Write;

use ltcb_codec::{Error, Result};

use super::bucket_tables::{NEW_SYMBOL, Situation};
use super::buckets::{Buckets, Entry, MAX_STRING_BYTES};
use super::definition::{Chooser, Definition};
use super::model::{Model, first_context};
use super::text::Text;
use crate::alphabet::Terminal;
use crate::entropy::rans::{Decoder, Span};
use crate::entropy::table::Table;
use crate::grammar::LEAD_CLASSES;
use crate::kernel::{Job, Kernel, dispatch};
use crate::source::{Source, no_such_symbol, wrong_length};
use crate::stream::chunk::read_parts;
use crate::stream::structure::MAX_OPEN_RULES;

/// A definition that has begun.
#[derive(Clone, Copy)]
struct Open {
    definition: Definition,
    lead_class: u8,
    /// Where its string starts in the store.
    from: u32,
    /// The symbols that come after it in the definition around it.
    outer_symbols_left: u32,
}

/// What changes with every symbol.
#[derive(Clone, Copy)]
struct Cursor {
    context: u8,
    situation: Situation,
    /// In the innermost definition. In the main sequence it counts down from `u32::MAX`, and never
    /// reaches 0.
    symbols_left: u32,
}

struct State<'a> {
    model: Box<Model>,
    buckets_by_class: [Buckets; LEAD_CLASSES],
    open: Vec<Open>,
    cursor: Cursor,
    text: Text<'a>,
}

/// Decodes a stream that stands for `bytes` bytes.
pub fn decode(
    source: &mut Source<'_>,
    rebuilds_often: bool,
    bytes: u32,
    output: &mut dyn Write,
) -> Result<()> {
    let mut state = State {
        model: Model::new(rebuilds_often),
        buckets_by_class: std::array::from_fn(|_| Buckets::new()),
        open: Vec::new(),
        cursor: Cursor { context: 0, situation: Situation::InMainSequence, symbols_left: u32::MAX },
        text: Text::new(bytes, output),
    };
    let mut parts = [const { Vec::new() }; 3];
    loop {
        let (codes, is_last) = read_parts(source, &mut parts)?;
        dispatch(DecodeChunk { state: &mut state, parts: &parts, codes })?;
        if is_last != state.text.flush()? {
            return Err(wrong_length());
        }
        if is_last {
            let is_whole = state.open.is_empty();
            return is_whole.then_some(()).ok_or_else(|| Error::damaged("it ends inside a rule"));
        }
    }
}

struct DecodeChunk<'a, 'b> {
    state: &'a mut State<'b>,
    parts: &'a [Vec<u8>; 3],
    codes: usize,
}

impl Job for DecodeChunk<'_, '_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run(self, kernel: impl Kernel) -> Result<()> {
        let Self { state: State { model, buckets_by_class, open, cursor, text }, parts, codes } =
            self;
        // A local copy can stay in registers through the loop.
        let (model, mut at) = (&mut **model, *cursor);
        let mut definitions = Reader { kernel, rans: Decoder::new(&parts[0])? };
        let (mut leads, mut choices) = (Decoder::new(&parts[1])?, Decoder::new(&parts[2])?);

        for _ in 0..codes {
            // 1. One rANS state holds both the lead class and the bucket. Look each up in its
            // table, and then advance the state past the two together.
            let slots = leads.slots();
            let (lead_class, class_span) = model
                .lead_classes
                .table(at.context.into(), &model.pace)
                .choice_at(kernel, slots[0]);
            let buckets = &mut buckets_by_class[lead_class];
            let (bucket, bucket_span) = model
                .buckets
                .table(at.situation, (lead_class, buckets), &model.pace)
                .choice_at(kernel, slots[1]);
            leads.pair([class_span, bucket_span]);
            at.symbols_left -= 1;

            if let (first, count @ 1..) = buckets.places(bucket) {
                // 2a. The other state picks one of the bucket's symbols, which sets the next
                // context. Only damaged input can name a slot of the ring that is not written yet.
                let entry = buckets.take(bucket, first + choices.uniform(count), |_, _| ());
                if entry.bytes() == 0 {
                    return Err(no_such_symbol());
                }
                at.context = entry.context_class();
                at.situation = at.situation.min(Situation::LaterInRule);
                text.copy(entry.id(), entry.bytes(), at.situation == Situation::LaterInRule)?;
            } else if bucket == NEW_SYMBOL && open.len() < MAX_OPEN_RULES {
                // 2b. A definition begins. A rule's symbols follow, but a terminal is complete.
                let is_inner = at.situation != Situation::InMainSequence;
                let definition = model.definitions.code(
                    &mut definitions,
                    lead_class,
                    is_inner,
                    Definition::default(),
                );
                open.push(Open {
                    definition,
                    lead_class: lead_class as u8,
                    from: text.stored(),
                    outer_symbols_left: at.symbols_left,
                });
                if definition.symbols > 1 {
                    at.symbols_left = definition.symbols;
                    at.context = first_context(definition, lead_class);
                    at.situation = Situation::FirstInRule;
                    continue;
                }
                let terminal =
                    model.definitions.code_terminal(&mut definitions, Terminal::default());
                text.add_terminal(terminal.bytes())?;
                (at.symbols_left, at.context) = (0, 0);
            } else {
                return Err(no_such_symbol());
            }

            // 3. One symbol can complete several nested definitions. The string of each is all that
            // was stored since it began. That has been copied already, so only the dictionary changes.
            while at.symbols_left == 0 {
                let Open { definition, lead_class, from, outer_symbols_left } =
                    open.pop().ok_or_else(wrong_length)?;
                let bytes = text.stored() - from;
                if bytes > MAX_STRING_BYTES {
                    return Err(Error::damaged("a rule is too long"));
                }
                at.context = definition.context_class.unwrap_or(at.context);
                let entry = Entry::new(from, bytes, at.context, definition.ergodic);
                let buckets = &mut buckets_by_class[usize::from(lead_class) % LEAD_CLASSES];
                buckets.insert(entry, definition.rank, |_, _| ())?;
                at.symbols_left = outer_symbols_left;
                at.situation = if open.is_empty() {
                    Situation::InMainSequence
                } else {
                    Situation::LaterInRule
                };
            }
        }
        *cursor = at;
        definitions.rans.finish().and(leads.finish()).and(choices.finish())
    }
}

struct Reader<'a, K> {
    kernel: K,
    rans: Decoder<'a>,
}

impl<K: Kernel> Chooser for Reader<'_, K> {
    #[inline(always)]
    fn choice(&mut self, table: &mut Table, _known: usize) -> usize {
        let (choice, span) = table.choice_at(self.kernel, self.rans.slots()[0]);
        self.rans.pair([span, Span::WHOLE]);
        choice
    }

    #[inline(always)]
    fn uniform(&mut self, _known: u32, count: u32) -> u32 {
        self.rans.uniform(count)
    }
}
