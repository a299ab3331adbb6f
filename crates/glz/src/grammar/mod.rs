//! A straight-line grammar, and the search for one with low entropy (sections 2 and 3).
//!
//! [`infer`] gives the order of the steps. [`seed`] makes the first grammar, [`reduce`] adds rules
//! for the repeats that [`suffix_tree`] finds, or at level 1 [`pairs`] does,
//! [`parse`] chooses again which rules to use where,
//! and [`prune`] drops those that save nothing. [`cluster`] finds the classes of the class model.
//!
//! # Tuning numbers
//!
//! The constants in these files affect only the encoder, so changing one never changes the format.
//! Each says what it trades. A change of size that is quoted beside one is the larger of two,
//! measured at level 5: on the first 2,000,000 bytes of enwik8 with the class model of format version
//! 1, and on the first 500,000 of Silesia's `dickens` with the character model.

mod cluster;
mod costs;
mod forest;
mod infer;
mod pairs;
mod parse;
mod prune;
mod reduce;
mod rules;
mod score;
mod seed;
mod suffix_tree;
mod trie;

pub use cluster::LEAD_CLASSES;
pub use rules::{Event, Events, Expansion, Grammar, Symbol, events};
