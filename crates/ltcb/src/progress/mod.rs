//! Progress on standard error: a bar on a terminal, and otherwise a plain line now and then.

mod bar;
mod console;
mod estimate;
mod jobs;
mod transfers;

pub use console::Console;
pub use transfers::Transfers;
