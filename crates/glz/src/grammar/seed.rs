//! The first grammar: terminals, with a rule for each word and for long runs.
//!
//! It leaves the suffix tree a sequence several times shorter, for the cost of a hash table.

use foldhash::HashMap;

use super::rules::{END, Expansion, Grammar, Symbol};
use crate::alphabet::{Alphabet, Terminal};

/// A word's rule ends after about this many bytes. Longer strings of letters seldom repeat, and
/// would fill the hash table. Set by trial.
const MAX_WORD_BYTES: usize = 32;
/// A run of one byte is cut into rules of this length, if it holds at least [`MIN_RUN_LENGTH`].
/// Longer rules leave the suffix tree less to do, and leave more bytes over at each run's end. Set
/// by trial.
const RUN_RULE: usize = 16;
const MIN_RUN_LENGTH: usize = 4 * RUN_RULE;
/// At most this many words get rules, and one more for every `BYTES_PER_WORD_RULE` of the text.
/// That bounds the memory on text that never repeats a word, and leaves later words to the passes.
/// Set by trial.
const BASE_WORD_RULES: usize = 1 << 16;
const BYTES_PER_WORD_RULE: usize = 64;
/// Until all terminals are known, rules are numbered from here.
const FIRST_RULE: Symbol = 1 << 30;

impl Grammar {
    pub(super) fn seed(text: &[u8], alphabet: Alphabet, words: bool) -> Self {
        let mut terminals = Terminals::new(alphabet);
        let mut rules: HashMap<&[u8], Symbol> = HashMap::default();
        let most_rules = BASE_WORD_RULES + text.len() / BYTES_PER_WORD_RULE;
        let mut bodies = Vec::new();
        let mut symbols = Vec::with_capacity(text.len() / if words { 2 } else { 1 } + 2);
        symbols.push(END);

        let mut rest = text;
        while !rest.is_empty() {
            let first = alphabet.terminal_length(rest);
            let (length, times) = match first {
                2.. if words && rest[0] == b' ' => (word_length(rest, first, alphabet), 1),
                1 if rest.get(MIN_RUN_LENGTH - 1) == Some(&rest[0]) => run(rest),
                _ => (first, 1),
            };
            let string = &rest[..length];
            rest = &rest[length * times..];
            if length == first {
                symbols.push(terminals.symbol(string));
            } else if let Some(rule) = rules.get(string) {
                symbols.extend(std::iter::repeat_n(*rule, times));
            } else if rules.len() < most_rules {
                let rule = FIRST_RULE + rules.len() as Symbol;
                rules.insert(string, rule);
                terminals.spell(string, &mut bodies);
                bodies.push(END);
                symbols.extend(std::iter::repeat_n(rule, times));
            } else {
                (0..times).for_each(|_| terminals.spell(string, &mut symbols));
            }
        }
        drop(rules);

        let terminals = terminals.list;
        for symbol in symbols[1..].iter_mut().filter(|symbol| **symbol >= FIRST_RULE) {
            *symbol = *symbol - FIRST_RULE + terminals.len() as Symbol;
        }
        let expansion = |terminal: &Terminal| Expansion {
            length: 1,
            lead: alphabet.lead(*terminal),
            trail: terminal.trail(),
        };
        let mut expansions: Vec<Expansion> = terminals.iter().map(expansion).collect();
        for body in bodies.split(|symbol| *symbol == END).filter(|body| !body.is_empty()) {
            Self::add_rule_symbol(&mut expansions, body);
        }
        symbols.reserve_exact(1 + bodies.len());
        symbols.push(END);
        symbols.extend(bodies);
        let mut grammar = Self { terminals, expansions, ..Self::default() };
        grammar.set_symbols(symbols);
        grammar
    }
}

/// Letters are a to z, and characters of two bytes, which covers most other alphabets.
fn word_length(text: &[u8], mut length: usize, alphabet: Alphabet) -> usize {
    while length < MAX_WORD_BYTES {
        length += match text[length..] {
            [b'a'..=b'z', ..] => 1,
            [0xc3..=0xdf, 0x80..=0xbf, ..] if alphabet.utf8 => 2,
            _ => break,
        };
    }
    length
}

/// The length of the rule for the run that starts `text`, and how many times it fits.
fn run(text: &[u8]) -> (usize, usize) {
    // The last byte is left: if it is a space, it may belong to a word.
    match text.iter().take_while(|byte| **byte == text[0]).count() {
        length @ MIN_RUN_LENGTH.. => (RUN_RULE, (length - 1) / RUN_RULE),
        _ => (1, 1),
    }
}

/// Numbers terminals in order of appearance.
struct Terminals {
    alphabet: Alphabet,
    list: Vec<Terminal>,
    single_bytes: [Symbol; 256],
    longer: HashMap<Terminal, Symbol>,
}

impl Terminals {
    fn new(alphabet: Alphabet) -> Self {
        Self { alphabet, list: Vec::new(), single_bytes: [END; 256], longer: HashMap::default() }
    }

    #[inline]
    fn symbol(&mut self, bytes: &[u8]) -> Symbol {
        let symbol = match bytes {
            [byte] => &mut self.single_bytes[usize::from(*byte)],
            _ => self.longer.entry(Terminal::new(bytes)).or_insert(END),
        };
        if *symbol == END {
            *symbol = self.list.len() as Symbol;
            self.list.push(Terminal::new(bytes));
        }
        *symbol
    }

    fn spell(&mut self, mut string: &[u8], output: &mut Vec<Symbol>) {
        while !string.is_empty() {
            let terminal;
            (terminal, string) = string.split_at(self.alphabet.terminal_length(string));
            output.push(self.symbol(terminal));
        }
    }
}
