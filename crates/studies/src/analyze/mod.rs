//! Looks inside one file: the analyses of Mahoney's "About the Test Data", and a codec's grammar.

pub mod cleaning;
pub mod grammar;
pub mod models;
pub mod profile;
pub mod repeats;
pub mod words;
