//! The analyses of Mahoney's "About the Test Data", for any file.
//!
//! Those that read a file take it in pieces of any size, and give the same however it is cut.

mod repeats;
mod words;

pub use repeats::{Band, FileBands, LENGTHS, RepeatFinder, Repeats};
pub use words::{Facts, Growth, Lexicon, Rank, WordCounter, Zipf};
