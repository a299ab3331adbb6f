//! Turns a grammar into codes: cuts its main sequence into pieces, defines each symbol for the
//! piece that first uses it, and picks the cheapest bucket for each reference.

use super::model::*;
use super::tans::{Code, Histograms, SYMBOLS};
use crate::entropy::log2;
use crate::grammar::{Event, Expansion, Grammar, LEAD_CLASSES, Symbol, events};

/// Each pass takes its ranks and costs from the choices of the one before. Set by trial.
const PASSES: usize = 4;

#[derive(Default)]
pub struct Piece {
    pub symbols: Vec<Symbol>,
    /// How many bytes of its first symbol are in earlier pieces.
    pub skipped: usize,
    /// How many outermost definitions it brings.
    pub definitions: u32,
    pub codes: Vec<Code>,
}

pub struct Plan {
    pub pieces: Vec<Piece>,
    /// The dictionary's two streams.
    pub attributes: Vec<Code>,
    pub references: Vec<Code>,
    pub histograms: Histograms,
    pub contexts: u32,
}

impl Plan {
    /// `text_bytes` is the length of each piece's text.
    pub fn new(grammar: &Grammar, text_bytes: &[usize]) -> Self {
        let contexts = grammar.expansions.iter().map(|of| u32::from(of.trail) + 1).max();
        let mut plan = Self {
            pieces: cut(grammar, text_bytes),
            attributes: Vec::new(),
            references: Vec::new(),
            histograms: vec![[0; SYMBOLS]; TABLES],
            contexts: contexts.unwrap_or(1),
        };
        let mut uses = Vec::from_iter(grammar.instances().iter().map(|n| n.saturating_sub(1)));
        for _ in 0..PASSES {
            let entry = |(uses, of): (&u32, &Expansion)| Entry {
                rank: uses
                    .checked_sub(1)
                    .map_or(0, |less| 1 + u32::BITS - less.leading_zeros())
                    .min(LISTS as u32 - 1) as u8,
                lead: of.lead,
                context: of.trail,
                ..Entry::default()
            };
            let mut pass = Pass {
                grammar,
                entries: uses.iter().zip(&grammar.expansions).map(entry).collect(),
                bits: plan.histograms.iter().map(bits).collect(),
                counts: [[0; LISTS]; LEAD_CLASSES],
                contexts: plan.contexts,
                attributes: Vec::new(),
                references: Vec::new(),
            };
            plan.pieces.iter_mut().for_each(|piece| pass.piece(piece));
            uses = pass.entries.iter().map(|entry| entry.uses).collect();
            (plan.attributes, plan.references) = (pass.attributes, pass.references);
            plan.count();
        }
        plan
    }

    fn count(&mut self) {
        self.histograms.fill([0; SYMBOLS]);
        let pieces = self.pieces.iter().map(|piece| &piece.codes);
        for code in pieces.chain([&self.attributes, &self.references]).flatten() {
            if let Code::Symbol { table, symbol } = *code {
                self.histograms[usize::from(table)][usize::from(symbol)] += 1;
            }
        }
    }
}

/// The cost of each symbol of a table, apart from a constant.
fn bits(counts: &[u32; SYMBOLS]) -> [f32; SYMBOLS] {
    counts.map(|count| -log2(count + 1))
}

/// A symbol that crosses a cut is in both pieces. A rule that is past the format's limits is opened.
fn cut(grammar: &Grammar, text_bytes: &[usize]) -> Vec<Piece> {
    // The bytes and the depth of each symbol.
    let mut sizes = vec![(0, 0); grammar.expansions.len()];
    for event in events(grammar) {
        let Event::Defined(symbol) = event else { continue };
        sizes[symbol as usize] = match grammar.terminals.get(symbol as usize) {
            Some(terminal) => (terminal.bytes().len(), 1),
            None if grammar.body(symbol).len() < 2 => (0, MAX_DEPTH + 1),
            None => grammar.body(symbol).iter().fold((0, 0), |(bytes, depth), part| {
                let part = sizes[*part as usize];
                (bytes + part.0, (part.1 + 1).max(depth))
            }),
        };
    }
    let mut pieces = vec![Piece::default()];
    let (mut lengths, mut filled) = (text_bytes, 0);
    grammar.walk(grammar.main(), &mut Vec::new(), |symbol| {
        let (bytes, depth) = sizes[symbol as usize];
        if bytes >> LENGTH_BITS > 0 || depth > MAX_DEPTH {
            return true;
        }
        filled += bytes;
        while let Some(piece) = pieces.last_mut() {
            piece.symbols.push(symbol);
            let Some(over) = lengths.first().and_then(|length| filled.checked_sub(*length)) else {
                break;
            };
            (lengths, filled) = (&lengths[1..], over);
            pieces.push(Piece {
                skipped: if over > 0 { bytes - over } else { 0 },
                ..Piece::default()
            });
            if over == 0 {
                break;
            }
        }
        false
    });
    pieces.truncate(text_bytes.len());
    pieces
}

/// What a pass knows of a symbol. Its places count from 1, and are 0 until it has one.
#[derive(Clone, Copy, Default)]
struct Entry {
    rank: u8,
    lead: u8,
    context: u8,
    in_all: u32,
    in_rank: u32,
    /// How often it was taken from the list of its rank, or would have been if it had one.
    uses: u32,
}

struct Pass<'a> {
    grammar: &'a Grammar,
    entries: Vec<Entry>,
    bits: Vec<[f32; SYMBOLS]>,
    /// The length of each list.
    counts: [[u32; LISTS]; LEAD_CLASSES],
    contexts: u32,
    attributes: Vec<Code>,
    references: Vec<Code>,
}

impl Pass<'_> {
    fn piece(&mut self, piece: &mut Piece) {
        let is_new = Vec::from_iter(piece.symbols.iter().map(|&symbol| {
            let entry = self.entries[symbol as usize];
            if entry.in_all == 0 {
                self.references.push(Code::symbol(FIRST_LEADS + NEW, entry.lead.into()));
                self.define(symbol, 0);
            }
            entry.in_all == 0
        }));
        piece.definitions = is_new.iter().filter(|is_new| **is_new).count() as u32;

        piece.codes.clear();
        let mut table = PIECE_LEADS;
        for (&symbol, is_new) in piece.symbols.iter().zip(is_new) {
            let Entry { lead, context, .. } = self.entries[symbol as usize];
            if is_new {
                piece.codes.push(Code::symbol(table, NEW));
            } else {
                piece.codes.push(Code::symbol(table, lead.into()));
                piece.codes.extend(self.refer(symbol, PIECE_BUCKETS + usize::from(lead)));
            }
            table = PIECE_LEADS + usize::from(context);
        }
    }

    /// `inside` is 1 within another definition, and otherwise 0.
    fn define(&mut self, symbol: Symbol, inside: usize) {
        let Entry { rank, lead, context, .. } = self.entries[symbol as usize];
        let mut inherited = None;
        if let Some(terminal) = self.grammar.terminals.get(symbol as usize) {
            let shape = terminal.bytes().len() - 1;
            self.attributes.push(Code::symbol(SHAPES + inside, shape));
            for (table, byte) in (BYTES + 4 * shape..).zip(terminal.bytes()) {
                let byte = usize::from(*byte);
                self.attributes.extend([Code::symbol(table, byte / 4), Code::bits(byte % 4, 2)]);
            }
        } else {
            let body = self.grammar.body(symbol);
            let shape = (FIRST_RULE_SHAPE + body.len() - 2).min(LONG_SHAPE);
            self.attributes.push(Code::symbol(SHAPES + inside, shape));
            if shape == LONG_SHAPE {
                let (more, bits) = (body.len() - 1, (body.len() - 1).ilog2());
                self.attributes
                    .extend([Code::bits(bits as usize, 5), Code::bits(more - (1 << bits), bits)]);
            }
            let (mut leads, mut buckets) =
                (FIRST_LEADS + usize::from(lead), RULE_BUCKETS + LEAD_CLASSES);
            for &part in body {
                let entry = self.entries[part as usize];
                self.references.push(Code::symbol(leads, entry.lead.into()));
                let table = buckets + usize::from(entry.lead);
                if entry.in_all == 0 {
                    self.references.push(Code::symbol(table, DEFINITION));
                    self.define(part, 1);
                } else {
                    let codes = self.refer(part, table);
                    self.references.extend(codes);
                }
                (leads, buckets) = (RULE_LEADS + usize::from(entry.context), RULE_BUCKETS);
                inherited = Some(entry.context);
            }
        }
        let has_own = inherited != Some(context);
        self.attributes
            .push(Code::symbol(RANKS + inside, 2 * usize::from(rank) + usize::from(has_own)));
        self.attributes.extend(has_own.then(|| Code::choice(context.into(), self.contexts)));

        let (entry, counts) =
            (&mut self.entries[symbol as usize], &mut self.counts[usize::from(lead)]);
        counts[0] += 1;
        counts[usize::from(rank)] += u32::from(rank > 0);
        (entry.in_all, entry.in_rank) = (counts[0], counts[usize::from(rank)]);
    }

    /// The bucket and the choice within it: by the symbol's age, or by its rank.
    fn refer(&mut self, symbol: Symbol, table: usize) -> [Code; 2] {
        let entry = &mut self.entries[symbol as usize];
        let (counts, rank) = (&self.counts[usize::from(entry.lead)], usize::from(entry.rank));
        let way = |bucket: usize, count: u32, distance: u32| {
            let choices = Bucket::ALL[bucket].choices(count);
            let choice = Code::choice(distance - u32::from(Bucket::ALL[bucket].near), choices);
            (self.bits[table][bucket] + log2(choices), bucket, choice)
        };
        let age = counts[0] - entry.in_all;
        let by_age = way(Bucket::of_age(age), counts[0], age);
        let by_rank =
            (rank > 0).then(|| way(OLDEST + rank, counts[rank], counts[rank] - entry.in_rank));
        let (_, bucket, choice) = by_rank.filter(|by_rank| by_rank.0 < by_age.0).unwrap_or(by_age);
        entry.uses += u32::from(bucket >= OLDEST);
        [Code::symbol(table, bucket), choice]
    }
}
