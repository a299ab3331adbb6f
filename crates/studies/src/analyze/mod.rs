//! What `ltcb analyze` shows, with a module for each analysis.

pub mod cleaning;
pub mod cleaning_tables;
pub mod grammar;
pub mod models;
pub mod profile;
pub mod profile_tables;
pub mod repeats;
pub mod word_models;
pub mod words;
