//! A straight-line grammar, and the search for one with low entropy (sections 2 and 3).

mod cluster;
mod costs;
mod events;
mod forest;
mod infer;
mod parse;
mod prune;
mod reduce;
mod rules;
mod score;
mod seed;
mod suffix_tree;
mod trie;

pub use events::{Event, Events, events};
pub use rules::{Expansion, Grammar, Symbol};
