//! From a grammar to chunks.

use ltcb_codec::{Error, Result};

use super::bucket_tables::{NEW_SYMBOL, Situation};
use super::buckets::{Buckets, Entry, MAX_STRING_BYTES};
use super::definition::{Chooser, Definition};
use super::model::{Model, first_context};
use super::plan::Plan;
use crate::entropy::rans::{Queue, Span};
use crate::entropy::table::Table;
use crate::grammar::{Event, Grammar, LEAD_CLASSES, Symbol};
use crate::options::Options;
use crate::stream::chunk::Chunker;
use crate::stream::structure::MAX_OPEN_RULES;

/// Where a symbol is among the buckets of its lead class.
#[derive(Clone, Copy, Default)]
struct Location {
    in_dictionary: u32,
    /// [`Buckets::ring_pushes`] just after its last use.
    in_ring: u32,
}

struct Encoder<'a> {
    grammar: &'a Grammar,
    plan: &'a Plan,
    model: Box<Model>,
    buckets_by_class: [Buckets; LEAD_CLASSES],
    locations: Vec<Location>,
    context: u8,
    situation: Situation,
    open_definitions: usize,
    definitions: Queue,
    leads: Queue,
    choices: Queue,
}

pub fn encode(
    grammar: &Grammar,
    rebuilds_often: bool,
    options: &Options,
    output: &mut Vec<u8>,
) -> Result<()> {
    if grammar.longest_string() > MAX_STRING_BYTES {
        return Err(Error::damaged("a rule is too long"));
    }
    let plan = Plan::new(grammar, options);
    let mut encoder = Encoder {
        grammar,
        plan: &plan,
        model: Model::new(rebuilds_often),
        buckets_by_class: std::array::from_fn(|_| Buckets::new()),
        locations: vec![Location::default(); grammar.expansions.len()],
        context: 0,
        situation: Situation::InMainSequence,
        open_definitions: 0,
        definitions: Queue::default(),
        leads: Queue::default(),
        choices: Queue::default(),
    };
    let mut from_ring = plan.from_ring.iter();
    let (mut chunker, mut parts) = (Chunker::new(grammar), [const { Vec::new() }; 3]);
    loop {
        while let Some(event) = chunker.next_event() {
            match event {
                Event::Reference(symbol) => encoder.refer(symbol, from_ring.next() == Some(&true)),
                Event::Begin(symbol) => encoder.begin(symbol)?,
                Event::Defined(symbol) => encoder.end(symbol)?,
            }
        }
        let queues = [&mut encoder.definitions, &mut encoder.leads, &mut encoder.choices];
        queues.into_iter().zip(&mut parts).for_each(|(queue, part)| queue.encode(part));
        if chunker.end_chunk(&mut parts, output) {
            return Ok(());
        }
    }
}

impl Encoder<'_> {
    #[inline(always)]
    fn refer(&mut self, symbol: Symbol, is_from_ring: bool) {
        let lead_class = self.lead_class(symbol);
        let Location { in_dictionary, in_ring } = self.locations[symbol as usize];
        let buckets = &self.buckets_by_class[lead_class];
        let place = if is_from_ring { buckets.ring_pushes() - in_ring } else { in_dictionary };
        let bucket = buckets.bucket_of(place);
        let (first, count) = buckets.places(bucket);
        self.code_bucket(lead_class, bucket);
        self.choices.uniform(place - first, count);
        let moved = |entry: Entry, to| self.locations[entry.id() as usize].in_dictionary = to;
        self.buckets_by_class[lead_class].take(bucket, place, moved);
        self.pass(symbol);
    }

    fn begin(&mut self, symbol: Symbol) -> Result<()> {
        if self.open_definitions == MAX_OPEN_RULES {
            return Err(Error::damaged("its rules nest too deeply"));
        }
        let (lead_class, attributes) =
            (self.lead_class(symbol), self.plan.attributes[symbol as usize]);
        let terminal = self.grammar.terminals.get(symbol as usize);
        let (own_lead_class, context_class) = self.grammar.own_classes(symbol);
        let definition = Definition {
            symbols: if terminal.is_some() { 1 } else { self.grammar.body(symbol).len() as u32 },
            rank: attributes.rank,
            ergodic: attributes.ergodic,
            has_own_lead_class: own_lead_class.is_some() && terminal.is_none(),
            context_class,
        };
        self.code_bucket(lead_class, NEW_SYMBOL);
        let is_inner = self.open_definitions > 0;
        self.model.definitions.code(&mut self.definitions, lead_class, is_inner, definition);
        if let Some(terminal) = terminal {
            self.model.definitions.code_terminal(&mut self.definitions, *terminal);
        }
        self.open_definitions += 1;
        (self.context, self.situation) =
            (first_context(definition, lead_class), Situation::FirstInRule);
        Ok(())
    }

    fn end(&mut self, symbol: Symbol) -> Result<()> {
        let (lead_class, attributes) =
            (self.lead_class(symbol), self.plan.attributes[symbol as usize]);
        let moved = |entry: Entry, to| self.locations[entry.id() as usize].in_dictionary = to;
        let entry = Entry::new(symbol, 0, 0, attributes.ergodic);
        self.buckets_by_class[lead_class].insert(entry, attributes.rank, moved)?;
        self.open_definitions -= 1;
        self.pass(symbol);
        Ok(())
    }

    #[inline(always)]
    fn code_bucket(&mut self, lead_class: usize, bucket: usize) {
        let (model, buckets) = (&mut *self.model, &self.buckets_by_class[lead_class]);
        self.leads.pair([
            model.lead_classes.table(self.context.into(), &model.pace).span_of(lead_class),
            model.buckets.table(self.situation, (lead_class, buckets), &model.pace).span_of(bucket),
        ]);
    }

    /// Moves past a symbol that has just been used or defined.
    #[inline(always)]
    fn pass(&mut self, symbol: Symbol) {
        self.locations[symbol as usize].in_ring =
            self.buckets_by_class[self.lead_class(symbol)].ring_pushes();
        self.context = self.grammar.expansions[symbol as usize].trail;
        self.situation = if self.open_definitions > 0 {
            Situation::LaterInRule
        } else {
            Situation::InMainSequence
        };
    }

    #[inline(always)]
    fn lead_class(&self, symbol: Symbol) -> usize {
        usize::from(self.grammar.expansions[symbol as usize].lead) % LEAD_CLASSES
    }
}

impl Chooser for Queue {
    #[inline(always)]
    fn choice(&mut self, table: &mut Table, known: usize) -> usize {
        self.pair([table.span_of(known), Span::WHOLE]);
        known
    }

    #[inline(always)]
    fn uniform(&mut self, known: u32, count: u32) -> u32 {
        Queue::uniform(self, known, count);
        known
    }
}
