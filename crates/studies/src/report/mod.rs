//! What `ltcb report` shows.

mod answer;
mod columns;
mod failures;
mod grid;
mod history;
mod link;
mod page;
mod pareto;
mod provenance;
mod selection;
mod sweep;
mod tables;
mod trade_off;

pub use columns::caveat_columns;
pub use selection::Selection;
pub use tables::{Report, TableKind};
