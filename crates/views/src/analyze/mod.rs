//! What `ltcb analyze` shows, with a module for each analysis.

pub mod cleaning;
pub mod grammar;
pub mod models;
pub mod profile;
pub mod repeats;
pub mod words;
